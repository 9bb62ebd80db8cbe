/** A pair search in plain TypeScript, for analyses with a range of their own. */
import { checkNumber, LamellaError } from '../errors.js';
import { type Axis, triple } from '../kernel/vector.js';
import { type Box, type Point, transform } from '../system/box.js';
import type { System } from '../system/system.js';
import type { Configuration } from '../system/thermometer.js';
import { type ListsByParticle, specialPairs } from '../system/topology.js';
import { fractionsAlong, type Points } from './attributes.js';

const PARTICLES_IN_A_CELL = 4;
const MAX_COPIES = 4096;

/** The members in order of cell, with z fastest. Those of cell c are from `starts[c]` up to `starts[c + 1]`. */
interface Cells {
  readonly counts: Point;
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly positions: Float64Array;
}

function cellCounts(box: Box, members: number, cutoff: number): Point {
  const { widths } = box;
  // Cells grow until there are few enough, so that a nearly empty box costs no memory.
  for (let edge = cutoff / 2; ; edge *= 1.25) {
    const counts = triple((axis) => (axis < box.dimension ? Math.max(1, Math.floor(widths[axis] / edge)) : 1));
    if (counts[0] * counts[1] * counts[2] <= Math.max(1, members / PARTICLES_IN_A_CELL)) return counts;
  }
}

function sortIntoCells(state: Points, members: Int32Array, cutoff: number): Cells {
  const counts = cellCounts(state.box, members.length, cutoff);
  const cells = new Int32Array(members.length);
  for (const axis of state.box.axes) {
    const [fractions, count] = [fractionsAlong(state, axis), counts[axis]];
    for (let at = 0; at < members.length; at++) {
      cells[at] = cells[at] * count + Math.max(0, Math.min(count - 1, Math.floor(fractions[members[at]] * count)));
    }
  }
  const starts = new Int32Array(counts[0] * counts[1] * counts[2] + 2);
  for (const cell of cells) starts[cell + 2]++;
  for (let cell = 2; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
  const [indices, positions] = [new Int32Array(members.length), new Float64Array(3 * members.length)];
  for (let at = 0; at < members.length; at++) {
    const place = starts[cells[at] + 1]++;
    indices[place] = members[at];
    for (let axis = 0; axis < 3; axis++) positions[3 * place + axis] = state.positions[3 * members[at] + axis];
  }
  return { counts, starts, indices, positions };
}

/** The steps from a cell to half of those within reach, and to itself. */
function halfStencil(box: Box, counts: Point, cutoff: number): Point[] {
  const { widths } = box;
  const wraps = (axis: Axis): boolean => axis < box.dimension && box.isPeriodic(axis);
  const copies = triple((axis) => (wraps(axis) ? 2 * Math.ceil(cutoff / widths[axis]) + 1 : 1));
  if (copies[0] * copies[1] * copies[2] > MAX_COPIES) {
    throw new LamellaError(`a range of ${cutoff} spans over ${MAX_COPIES} copies of the box`, 'Use a shorter one.');
  }
  const [a, b, c] = triple((axis) =>
    Math.min(Math.ceil((cutoff * counts[axis]) / widths[axis]), wraps(axis) ? Infinity : counts[axis] - 1),
  );
  const steps: Point[] = [];
  for (let i = 0; i <= a; i++) {
    for (let j = i ? -b : 0; j <= b; j++) for (let k = i || j ? -c : 0; k <= c; k++) steps.push([i, j, k]);
  }
  return steps;
}

/** The pairs that `specialWeights` takes out altogether. */
function excludedPairs({ bonds, particles, specialWeights }: System): ListsByParticle | undefined {
  if (bonds.count === 0 || !specialWeights.includes(0)) return undefined;
  const weights = specialWeights.map((weight) => Number(weight !== 0));
  return specialPairs(particles.count, bonds, weights);
}

function isListed({ starts, entries }: ListsByParticle, lower: number, higher: number): boolean {
  for (let at = starts[lower]; at < starts[lower + 1]; at++) if (entries[at] >> 2 === higher) return true;
  return false;
}

export interface NeighbourOptions {
  readonly cutoff: number;
  readonly group?: string;
  /** Whether bonded neighbours count even if their special weight is zero. */
  readonly keepExcluded?: boolean;
}

/** The two indices, the distance squared, and the way from the first to the second. */
type PairVisit = (first: number, second: number, distanceSquared: number, dx: number, dy: number, dz: number) => void;

/** Visits each pair within the cutoff once for each periodic image. */
export function forEachPair(
  state: Configuration,
  system: System,
  { cutoff, group = 'all', keepExcluded = false }: NeighbourOptions,
  visit: PairVisit,
): void {
  const [{ box }, members] = [state, system.groups.indices(group)];
  const excluded = keepExcluded ? undefined : excludedPairs(system);
  if (!excluded) return void forEachPairAmong(state, members, cutoff, visit);
  // A farther image of a bonded neighbour is an ordinary particle.
  const [halfX, halfY, halfZ] = triple((axis) => (box.isPeriodic(axis) ? box.lengths[axis] / 2 : Infinity));
  forEachPairAmong(state, members, cutoff, (first, second, squared, dx, dy, dz) => {
    const bonded = isListed(excluded, Math.min(first, second), Math.max(first, second));
    if (!bonded || Math.abs(dx) > halfX || Math.abs(dy) > halfY || Math.abs(dz) > halfZ)
      visit(first, second, squared, dx, dy, dz);
  });
}

/** @internal The same for the points at some indices, which lie inside the box along periodic axes. */
export function forEachPairAmong(state: Points, members: Int32Array, cutoff: number, visit: PairVisit): void {
  const { box } = state;
  const limit = checkNumber('the cutoff', cutoff, 'positive') ** 2;
  const { counts, starts, indices, positions } = sortIntoCells(state, members, cutoff);

  const meet = (cell: number, other: number, [shiftX, shiftY, shiftZ]: Point, itself: boolean): void => {
    for (let own = starts[cell]; own < starts[cell + 1]; own++) {
      const x = positions[3 * own] - shiftX;
      const y = positions[3 * own + 1] - shiftY;
      const z = positions[3 * own + 2] - shiftZ;
      for (let at = itself ? own + 1 : starts[other], end = starts[other + 1]; at < end; at++) {
        const dx = positions[3 * at] - x;
        const dy = positions[3 * at + 1] - y;
        const dz = positions[3 * at + 2] - z;
        const squared = dx * dx + dy * dy + dz * dz;
        if (squared < limit) visit(indices[own], indices[at], squared, dx, dy, dz);
      }
    }
  };

  for (const step of halfStencil(box, counts, cutoff)) {
    // Along each axis: every cell that has a partner, that partner, and how many times round the box it lies.
    const [alongA, alongB, alongC] = triple((axis) =>
      Array.from({ length: counts[axis] }, (_, own) => {
        const laps = Math.floor((own + step[axis]) / counts[axis]);
        return { own, other: own + step[axis] - laps * counts[axis], laps };
      }).filter(({ laps }) => laps === 0 || box.isPeriodic(axis)),
    );
    const itself = step.every((along) => along === 0);
    for (const a of alongA) {
      for (const b of alongB) {
        const [row, otherRow] = [(a.own * counts[1] + b.own) * counts[2], (a.other * counts[1] + b.other) * counts[2]];
        const level = transform(box.matrix, [a.laps, b.laps, 0]);
        for (const c of alongC) {
          meet(row + c.own, otherRow + c.other, c.laps ? box.unwrap(level, [0, 0, c.laps]) : level, itself);
        }
      }
    }
  }
}
