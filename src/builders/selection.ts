/** Ways to pick particles. A selection is their places in the particle arrays, in rising order. */
import { checkInteger, checkNumber, LamellaError } from '../errors.js';
import { indicesWhere } from '../system/columns.js';
import { ParkMiller } from '../system/park-miller.js';
import { vectorAt } from '../system/particles.js';
import { Ranmar } from '../system/ranmar.js';
import type { Region } from '../system/regions.js';
import type { System } from '../system/system.js';
import { exclusionTest } from '../system/topology.js';
import { NeighbourGrid } from './neighbour-grid.js';

export function selectInRegion({ particles }: System, region: Region): Int32Array {
  const { positions } = particles;
  const position: [number, number, number] = [0, 0, 0];
  return particles.where((index) => {
    for (let axis = 0; axis < 3; axis++) position[axis] = positions[3 * index + axis];
    return region.contains(position);
  });
}

/** These particles and the rest of their molecules. Molecule 0 is no molecule. */
export function selectMolecules({ particles }: System, indices: Int32Array): Int32Array {
  const { molecules } = particles;
  const wanted = new Set(indices.map((index) => molecules[index]));
  const loose = new Set(indices.filter((index) => molecules[index] === 0));
  return particles.where((index) => (molecules[index] === 0 ? loose.has(index) : wanted.has(molecules[index])));
}

/** Exactly `count`; exactly a `share` of them, rounded down; or each one with a `probability`. */
export type RandomChoice = { readonly seed: number } & (
  | { readonly count: number }
  | { readonly share: number }
  | { readonly probability: number; readonly keyedBy?: 'order' | 'position' }
);

function checkShare(share: number): number {
  if (share >= 0 && share <= 1) return share;
  throw new LamellaError(`the fraction is ${share}`, 'Give a number from 0 to 1.');
}

/** Some of these particles. A seed picks the ones that it picks in LAMMPS. */
export function selectRandomly(system: System, indices: Int32Array, choice: RandomChoice): Int32Array {
  if (!('probability' in choice)) {
    const chosen = drawSubset(indices.length, choice);
    return indices.filter((_, place) => chosen[place]);
  }
  const { seed, probability, keyedBy } = choice;
  checkShare(probability);
  const random = keyedBy === 'position' ? new ParkMiller(seed) : Ranmar.seeded(seed);
  return indices.filter((index) => {
    if (random instanceof ParkMiller) random.restart(seed, vectorAt(system.particles.positions, index));
    return random.uniform() <= probability;
  });
}

export type ExactChoice = Exclude<RandomChoice, { readonly probability: number }>;

/** No sweep flips a thing with less chance than this, or spares it with less. */
const LEAST_CHANCE = 0.01;

/**
 * @internal Marks some of `total` things. A sweep flips each undecided one at random. If that went too far, the
 * flipped ones stay undecided, and otherwise the rest do.
 */
export function drawSubset(total: number, choice: ExactChoice): Uint8Array {
  const wanted = 'count' in choice ? choice.count : Math.floor(checkShare(choice.share) * total);
  const [random, marks] = [Ranmar.seeded(choice.seed), new Uint8Array(total)];
  let undecided = indicesWhere(total, () => true);
  for (let missing = checkInteger('the number to choose', wanted, 0, total); missing !== 0; ) {
    const chance = Math.max(LEAST_CHANCE, Math.min(1 - LEAST_CHANCE, Math.abs(missing) / undecided.length));
    const change = Math.sign(missing);
    for (const place of undecided) {
      if (random.uniform() >= chance) continue;
      marks[place] += change;
      missing -= change;
    }
    const surplus = Number(missing < 0);
    undecided = undecided.filter((place) => marks[place] === surplus);
  }
  return marks;
}

export interface OverlapOptions {
  readonly distance: number;
  /** The group that gives way, and the one that it gives way to. Both are `all` by default. */
  readonly group?: string;
  readonly others?: string;
}

/** Those to remove so that no pair is nearer than a distance. Special pairs with a weight of 0 do not count. */
export function selectOverlapping(system: System, options: OverlapOptions): Int32Array {
  const { particles, groups } = system;
  const { count, positions } = particles;
  const { distance, group = 'all', others = 'all' } = options;
  const grid = new NeighbourGrid(system.box, checkNumber('the distance', distance, 'nonNegative'), count);
  for (const index of groups.indices(others)) grid.add(index, positions);
  const [givesWay, excluded] = [groups.test(group), exclusionTest(count, system.bonds, system.specialWeights)];
  const doomed = new Uint8Array(count);
  let own = 0;
  const crowds = (other: number, squared: number): boolean =>
    other !== own && !doomed[other] && squared < distance * distance && !excluded(own, other);
  for (; own < count; own++) doomed[own] = Number(givesWay(own) && grid.some(positions, own, crowds));
  return particles.where((index) => doomed[index] === 1);
}
