import type { Force, Point, System } from '../library.js';
import { BONDED_STYLES, type BondedKind, type BondedStyle } from './bonded-style.js';
import type { PairStyle } from './pair-style.js';
import { keysOf } from './words.js';

/** What the style and coefficient commands have said. */
export class ForceField {
  pairStyle: PairStyle | undefined;
  /** Null is the style "none", which is a choice; undefined is an oversight. */
  readonly bondedStyles: Partial<Record<BondedKind, BondedStyle | null>> = {};
  specialWeights: Point = [0, 0, 0];

  /** Those that pair thermostats were given. */
  get temperatures(): number[] {
    return this.pairStyle?.temperatures ?? [];
  }

  /** Gives the system its special weights. The forces are the same objects for as long as nothing changes. */
  forcesFor(system: System, warn: (message: string) => void): Force[] {
    const { pairStyle, bondedStyles } = this;
    system.specialWeights = this.specialWeights;
    const bonded = keysOf(BONDED_STYLES).flatMap((kind) => {
      const { count } = system.terms(kind);
      if (count > 0 && bondedStyles[kind] === undefined) {
        warn(`the ${count} ${kind}s exert no force, because there is no ${kind}_style`);
      }
      return (count > 0 && bondedStyles[kind]?.force()) || [];
    });
    return [...(pairStyle ? [pairStyle.force(system.typeCount)] : []), ...bonded];
  }
}
