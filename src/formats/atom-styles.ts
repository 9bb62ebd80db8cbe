import { BONDED_KINDS, type BondedKind } from '../system/topology.js';

export type AtomStyle = 'atomic' | 'charge' | 'bond' | 'angle' | 'molecular' | 'full';

/** @internal */
export interface AtomLayout {
  /** The columns of the Atoms section before x, y and z. */
  readonly columns: readonly ('id' | 'molecule' | 'type' | 'charge')[];
  readonly holds: readonly BondedKind[];
}

/** @internal In order of how much they hold. */
export const ATOM_STYLES: Readonly<Record<AtomStyle, AtomLayout>> = {
  atomic: { columns: ['id', 'type'], holds: [] },
  charge: { columns: ['id', 'type', 'charge'], holds: [] },
  bond: { columns: ['id', 'molecule', 'type'], holds: ['bond'] },
  angle: { columns: ['id', 'molecule', 'type'], holds: ['bond', 'angle'] },
  molecular: { columns: ['id', 'molecule', 'type'], holds: BONDED_KINDS },
  full: { columns: ['id', 'molecule', 'type', 'charge'], holds: BONDED_KINDS },
};

/** @internal */
export const ATOM_STYLE_NAMES = Object.keys(ATOM_STYLES) as AtomStyle[];

/** @internal As it starts the title of a section: Bonds, Bond Coeffs. */
export const titleOf = (kind: BondedKind): string => kind[0].toUpperCase() + kind.slice(1);
