/**
 * How far from the centre the beads of grafted blocks lie. Each block follows the path of a strongly stretched brush
 * with a thermal walk on top. The beads then keep their order by radius, and take the wanted profile.
 */
import * as Portable from '../../portable/math.js';
import { BOND_COSINE, BOND_LENGTH } from './model.js';

export interface Brush {
  readonly chains: number;
  readonly beads: number;
  /** The radius of the grafting surface, and that which the longest path reaches. */
  readonly from: number;
  readonly to: number;
}

/** By chain, and then by bead from the grafted end. */
export function brushRadii({ chains, beads, from, to }: Brush, random: () => number): Float64Array {
  const [radii, walk] = [new Float64Array(chains * beads), new Float64Array(beads)];
  // Uniform from -1 to 1, as one component of a unit vector is.
  const kick = (): number => BOND_LENGTH * (2 * random() - 1);
  for (let chain = 0; chain < chains; chain++) {
    for (let bead = 0, step = kick(), sum = 0; bead < beads; bead++) {
      step = BOND_COSINE * step + Math.sqrt(1 - BOND_COSINE ** 2) * kick();
      walk[bead] = sum += step;
    }
    // With the ends spread so, the paths fill a flat layer evenly.
    const end = Math.abs(to - from) * Math.sqrt(1 - random() ** 2);
    for (let bead = 0; bead < beads; bead++) {
      const path = end * Portable.sin((Math.PI * (bead + 0.5)) / (2 * beads));
      const depth = Math.abs(path + walk[bead] - (walk[beads - 1] * (bead + 1)) / beads);
      radii[chain * beads + bead] = from + Math.sign(to - from) * depth;
    }
  }
  return radii;
}

/** Moves each bead to `radiusAt` the share of all the beads that lie farther in. */
export function imposeProfile(sets: readonly Float64Array[], radiusAt: (share: number) => number): void {
  const all = new Float64Array(sets.reduce((count, { length }) => count + length, 0));
  let filled = 0;
  for (const radii of sets) {
    all.set(radii, filled);
    filled += radii.length;
  }
  all.sort();
  const rankOf = (radius: number): number => {
    let [low, high] = [0, all.length - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (all[middle] < radius) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  for (const radii of sets) radii.set(radii.map((radius) => radiusAt((rankOf(radius) + 0.5) / all.length)));
}
