/** Which types are heads and which are tails, from how deep each lies among the lipids. */

import type { Beads } from '../beads.js';
import { total } from '../block-statistics.js';
import { LEAST_MEMBERS, median, sampleOf } from './locate.js';
import type { Molecules } from './molecules.js';

export interface Roles {
  readonly heads: readonly number[];
  readonly tails: readonly number[];
}

/** On the way from the most exposed type to the most buried. */
const TAILS_FROM = 0.6;

/** The common molecules of about the greatest size, which leaves out both water and a few proteins. */
function likelyLipids(members: Molecules['members']): Molecules['members'] {
  const copies = new Map<number, number>();
  for (const { length } of members) copies.set(length, (copies.get(length) ?? 0) + 1);
  const common = [...copies].filter(([, count]) => count >= LEAST_MEMBERS).map(([size]) => size);
  if (common.length === 0) return members;
  const least = Math.max(...common) / 4;
  return members.filter(({ length }) => common.includes(length) && length >= least);
}

/** For each type: the mean number of lipid beads within about a leaflet's thickness. */
function depthsOf({ box, positions, types }: Beads, lipids: Molecules['members']): Map<number, number> {
  const squared = (a: number, b: number): number => box.squaredDistance(positions, 3 * a, positions, 3 * b);
  const spans = sampleOf(lipids.length, 31).map((at) => Math.max(...lipids[at].map((b) => squared(lipids[at][0], b))));
  const [reach, all] = [1.5 * median(spans), Int32Array.from(lipids.flat())];
  const around = (centre: number): number => {
    let count = 0;
    for (const other of all) if (squared(centre, other) < reach) count++;
    return count;
  };
  const present = [...new Set(all.map((place) => types[place]))].sort((a, b) => a - b);
  return new Map(
    present.map((type) => {
      const own = all.filter((place) => types[place] === type);
      const counts = sampleOf(own.length, 101).map((at) => around(own[at]));
      return [type, total(counts) / counts.length];
    }),
  );
}

/** Fills in what is not given. */
export function guessRoles(beads: Beads, { members }: Molecules, given: Partial<Roles>): Roles {
  if (given.heads && given.tails) return { heads: given.heads, tails: given.tails };
  const known = given.heads ?? given.tails;
  const lipids = known
    ? members.filter((places) => places.some((place) => known.includes(beads.types[place])))
    : likelyLipids(members);
  const depths = [...depthsOf(beads, lipids)];
  const [least, most] = [Math.min, Math.max].map((pick) => pick(...depths.map(([, depth]) => depth)));
  const others = depths.filter(([type]) => !known?.includes(type));
  const those = (buried: boolean): number[] => {
    const fitting = others.filter(([, depth]) => depth > least + TAILS_FROM * (most - least) === buried);
    return (fitting.length > 0 || !known ? fitting : others).map(([type]) => type);
  };
  return { heads: given.heads ?? those(false), tails: given.tails ?? those(true) };
}
