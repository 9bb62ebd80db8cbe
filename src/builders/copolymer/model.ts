/** The diblock copolymer of Zhu, Scott and Tree (2021): DPD beads on springs of zero rest length, in a solvent. */
import { checkInteger, checkNumber, LamellaError } from '../../errors.js';
import { expandSequence } from '../sequence.js';

export const [SOLVOPHILIC, SOLVOPHOBIC, SOLVENT] = [1, 2, 3];

/** The mean length of a bond in the melt, and the mean cosine between one bond and the next. */
export const BOND_LENGTH = 0.34;
export const BOND_COSINE = 0.62;
/** The empty layer that a repulsion of 160 keeps between B and the rest. */
export const INTERFACE_GAP = 0.4;
/** Springs pull beads together, so a melt of long chains is denser by this much than solvent at the same pressure. */
const MELT_EXCESS = 1.32;

export const meltDensityBeside = (solventDensity: number, chainLength: number): number =>
  solventDensity + MELT_EXCESS * (1 - 1 / chainLength);

export interface CopolymerOptions {
  /** A diblock of solvophilic A and solvophobic B, such as A2B8. */
  readonly sequence?: string;
  /** Beads of all kinds in a unit of volume, over the whole box. */
  readonly density?: number;
  /** Further types, from 4 on, that have a mass and no beads. */
  readonly extraTypes?: number;
  readonly seed?: number;
}

export interface Copolymer {
  /** The lengths of the two blocks. */
  readonly corona: number;
  readonly core: number;
  readonly coreFirst: boolean;
  readonly density: number;
  /** That of the chains without solvent. */
  readonly meltDensity: number;
  readonly extraTypes: number;
  readonly seed: number;
}

export function copolymerOf(options: CopolymerOptions, defaults: Required<CopolymerOptions>): Copolymer {
  const sequence = options.sequence ?? defaults.sequence;
  const beads = expandSequence(sequence);
  if (!/^(A+B+|B+A+)$/.test(beads)) {
    throw new LamellaError(
      `the sequence "${sequence}" is not a diblock of A and B`,
      'Write one solvophilic block A and one solvophobic block B, such as A2B8.',
    );
  }
  const corona = beads.lastIndexOf('A') - beads.indexOf('A') + 1;
  const density = checkNumber('the density', options.density ?? defaults.density, 'positive');
  return {
    corona,
    core: beads.length - corona,
    coreFirst: beads[0] === 'B',
    density,
    meltDensity: meltDensityBeside(density, beads.length),
    extraTypes: checkInteger('the number of extra types', options.extraTypes ?? defaults.extraTypes, 0, 100),
    seed: checkInteger('the seed', options.seed ?? defaults.seed, 0),
  };
}
