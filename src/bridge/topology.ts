/** The kinds of molecule in a system of particles, as trees of runs of like beads. */
import { LamellaError } from '../errors.js';
import type { System } from '../system/system.js';

export interface BeadRun {
  readonly type: number;
  beads: number;
  /** The type of the bonds that lead to its beads. A first run of one bead has none. */
  bond: number | undefined;
  /** The run, counted from 0, on whose last bead it hangs. */
  readonly parent: number | undefined;
}

export interface MoleculeKind {
  readonly runs: readonly BeadRun[];
  readonly beads: number;
  count: number;
}

interface Neighbour {
  readonly index: number;
  readonly bond: number;
}

function neighboursIn({ particles, bonds }: System): Neighbour[][] {
  const [neighbours, members] = [Array.from({ length: particles.count }, (): Neighbour[] => []), bonds.memberIndices()];
  for (const [term, bond] of bonds.types.entries()) {
    neighbours[members[2 * term]].push({ index: members[2 * term + 1], bond });
    neighbours[members[2 * term + 1]].push({ index: members[2 * term], bond });
  }
  return neighbours;
}

const ringAt = (id: number): LamellaError =>
  new LamellaError(
    `the bonds of the molecule with particle ${id} close a ring`,
    'Field theory follows chains from their ends. Remove a bond.',
  );

/** Each molecule is read from its free end of lowest id. */
export function moleculeKinds(system: System): MoleculeKind[] {
  const [{ types, ids }, neighbours] = [system.particles, neighboursIn(system)];
  const [kinds, seen] = [new Map<string, MoleculeKind>(), new Uint8Array(neighbours.length)];
  for (const [root, { length }] of neighbours.entries()) {
    if (seen[root] || length > 1) continue;
    const runs: BeadRun[] = [];
    const waiting: { index: number; from?: number; bond?: number; run?: number; forks?: boolean }[] = [{ index: root }];
    for (let bead = waiting.pop(); bead; bead = waiting.pop()) {
      const { index, from, bond, run, forks } = bead;
      if (seen[index]) throw ringAt(ids[index]);
      seen[index] = 1;
      const last = run === undefined ? undefined : runs[run];
      if (last && !forks && last.type === types[index] && (last.bond ?? bond) === bond)
        [last.beads, last.bond] = [last.beads + 1, bond];
      else runs.push({ type: types[index], beads: 1, bond, parent: run });
      const onward = neighbours[index].filter((other) => other.index !== from);
      for (const other of onward.toReversed())
        waiting.push({ ...other, from: index, run: runs.length - 1, forks: onward.length > 1 });
    }
    const key = JSON.stringify(runs);
    const kind = kinds.get(key) ?? { runs, beads: runs.reduce((total, { beads }) => total + beads, 0), count: 0 };
    kinds.set(key, kind);
    kind.count++;
  }
  if (seen.includes(0)) throw ringAt(ids[seen.indexOf(0)]);
  return [...kinds.values()];
}
