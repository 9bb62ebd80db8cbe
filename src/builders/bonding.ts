import { checkInteger, checkNumber, LamellaError } from '../errors.js';
import { Column } from '../system/columns.js';
import { MAX_ID } from '../system/particles.js';
import type { System } from '../system/system.js';
import { exclusionTest } from '../system/topology.js';
import { NeighbourGrid } from './neighbour-grid.js';

export interface BondingOptions {
  readonly type: number;
  /** The least and the greatest length. */
  readonly between: readonly [number, number];
  /** One end is in each. Both are `all` by default. */
  readonly group?: string;
  readonly others?: string;
}

/** Bonds each pair at such a distance, unless it is bonded or has a special weight of 0. Returns how many. */
export function bondNeighbours(system: System, options: BondingOptions): number {
  const { particles, groups, bonds, specialWeights } = system;
  const { count, ids, positions, groupMasks } = particles;
  const { type, between, group = 'all', others = 'all' } = options;
  const [least, most] = between.map((length) => checkNumber('the length', length, 'nonNegative'));
  if (most < least) throw new LamellaError(`the lengths run from ${least} down to ${most}`, 'Give the lower first.');
  bonds.checkType(type);
  const [first, second] = [groups.bit(group), groups.bit(others)];
  const candidates = particles.where((index) => (groupMasks[index] & (first | second)) !== 0);
  const grid = new NeighbourGrid(system.box, most, count);
  for (const index of candidates) grid.add(index, positions);
  const excluded = exclusionTest(count, bonds, [0, specialWeights[1], specialWeights[2]]);
  const [members, lastPartner] = [new Column(Int32Array), new Int32Array(count).fill(-1)];
  let [own, added] = [0, 0];
  const bond = (other: number, squared: number): boolean => {
    const matches =
      (groupMasks[own] & first && groupMasks[other] & second) ||
      (groupMasks[own] & second && groupMasks[other] & first);
    if (other <= own || !matches || squared < least * least || lastPartner[other] === own || excluded(own, other))
      return false;
    lastPartner[other] = own;
    bonds.checkRoomFor(++added);
    members.push(ids[own]);
    members.push(ids[other]);
    return false;
  };
  for (own of candidates) grid.some(positions, own, bond);
  bonds.append(new Int32Array(added).fill(type), members.values);
  return added;
}

export interface MoleculeNumbering {
  readonly group?: string;
  /** Added to consecutive ids. By default, the largest molecule id outside the group. */
  readonly offset?: number;
  /** Whether ids count up from 1, as they do by default, or are the lowest particle id of each molecule. */
  readonly consecutive?: boolean;
  /** Whether a particle with no bond is a molecule. By default it gets the id 0. */
  readonly singles?: boolean;
}

/** Gives one molecule id to each set of particles in a group that bonds within it connect. Returns how many sets. */
export function numberMolecules(system: System, options: MoleculeNumbering = {}): number {
  const { count, ids, molecules } = system.particles;
  const { group = 'all', consecutive = true, singles = false } = options;
  const isMember = system.groups.test(group);
  const offset =
    options.offset ?? molecules.reduce((most, id, index) => (isMember(index) ? most : Math.max(most, id)), 0);
  checkInteger('the offset', offset, 0, MAX_ID - count);
  // Each particle points to a lower one of its molecule, and the lowest to itself.
  const [lower, bonded] = [system.particles.where(() => true), new Uint8Array(count)];
  const lowestOf = (start: number): number => {
    let index = start;
    while (lower[index] !== index) index = lower[index] = lower[lower[index]];
    return index;
  };
  const ends = system.bonds.memberIndices();
  for (let at = 0; at < ends.length; at += 2) {
    bonded[ends[at]] = bonded[ends[at + 1]] = 1;
    if (!isMember(ends[at]) || !isMember(ends[at + 1])) continue;
    const [a, b] = [lowestOf(ends[at]), lowestOf(ends[at + 1])];
    lower[Math.max(a, b)] = Math.min(a, b);
  }
  let found = 0;
  for (const index of system.groups.indices(group)) {
    const lowest = lowestOf(index);
    if (!singles && !bonded[index]) molecules[index] = 0;
    else if (lowest < index) molecules[index] = molecules[lowest];
    else {
      found++;
      molecules[index] = consecutive ? offset + found : ids[index];
    }
  }
  return found;
}
