/**
 * How space is cut up for the pair search: into rows along x that are a cutoff wide in y and z, and finely binned along
 * their length. The plan is a function of box, cutoff and particle count alone, so the order of every sum is too.
 *
 * The grid is always periodic. An open axis gets a period a cutoff longer than the box. A box with far more cells than
 * particles is folded onto itself, so that memory and time follow the particles and not the volume. Either may offer
 * pairs that are really far apart, and the force kernel, which measures the true distance, rejects them.
 */

import { AXES, type Triple, triple } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';
import { type Box, dotProduct, type Matrix, type Point } from '../system/box.js';

/** Cells are this much wider than the cutoff, to cover single-precision rounding in the binning. */
const CELL_MARGIN = 1.001;
/** ...which it does up to this many cells along an axis. */
const MAX_CELLS_ALONG_AXIS = 2048;
const [LONG_ROW_CELLS, FEWEST_FOLDED_ROWS, FEWEST_FOLDED_CELLS] = [48, 16, 9];
const PARTICLES_PER_BIN = 0.75;
const MAX_BINS_PER_CUTOFF = 8;

const cellBudget = (particles: number): number => Math.max(4 * particles, 216);
export const binCapacity = (particles: number): number => 2 * cellBudget(particles);

export interface GridPlan {
  /** Bins along x, and rows along y and z. An axis too short to cut in three has 1. */
  readonly counts: Point;
  /** How many bins along x cover the cutoff. */
  readonly reach: number;
  /** Grid periods in one box edge. */
  readonly repeats: Point;
  /** From fractions of the grid's period to the 16-bit coordinates of the sift. */
  readonly siftMatrix: Matrix;
  /** The cutoff in those coordinates. */
  readonly siftCutoff: number;
  /** The most bins that a cluster may lie in. Its candidates are then within half a period, and meet it in one image. */
  readonly clusterSpan: number;
}

export function planGrid(box: Box, cutoff: number, particles: number): GridPlan {
  const cell = CELL_MARGIN * cutoff;
  const { widths } = box;
  const spans = triple((axis) => (axis === box.dimension ? 0 : widths[axis] / cell + (box.isPeriodic(axis) ? 0 : 1)));
  const { folds, mostRows } = foldsWithin(spans, cellBudget(particles));
  const cells = triple((axis) => spans[axis] / folds[axis]);
  const repeats = triple((axis) => (box.isPeriodic(axis) ? folds[axis] : widths[axis] / (cell * cells[axis])));

  const [ny, nz] = [1, 2].map((axis) => (cells[axis] < 3 ? 1 : Math.min(mostRows, Math.floor(cells[axis]))));
  const perCutoff = particles / (ny * nz * Math.max(1, cells[0]));
  const fineness = Math.min(MAX_BINS_PER_CUTOFF, Math.max(1, Math.round(perCutoff / PARTICLES_PER_BIN)));
  const bins = Math.floor(cells[0] * fineness);
  const [nx, reach] = bins > 2 * fineness ? [bins, fineness] : [1, 0];
  const counts: Point = [nx, ny, nz];
  return {
    counts,
    reach,
    repeats,
    clusterSpan: Math.ceil(nx / 2) - reach,
    ...planSift(box, cutoff, counts, reach, repeats),
  };
}

/** How often each axis is folded to keep the cells within the budget. Each row has its cost, so rows stay long. */
function foldsWithin(spans: Point, budget: number): { folds: Point; mostRows: number } {
  const foldsFor = (span: number, most: number): number =>
    Math.max(1, Math.min(Math.ceil(Math.floor(span) / most), Math.floor(span / 3)));
  const longRow = Math.min(LONG_ROW_CELLS, Math.floor(budget / FEWEST_FOLDED_ROWS));
  const alongX = foldsFor(spans[0], Math.max(longRow, longestAxisWithin(spans, budget)));
  const across = longestAxisWithin(spans.slice(1), budget / Math.max(1, Math.floor(spans[0] / alongX)));
  // A tighter fold would lay a small coil over itself, so its few rows are wider than the cutoff instead.
  const [alongY, alongZ] = [1, 2].map((axis) => foldsFor(spans[axis], Math.max(across, FEWEST_FOLDED_CELLS)));
  return { folds: [alongX, alongY, alongZ], mostRows: Math.max(3, across) };
}

/** The most cells along any axis that keeps the total within the budget. */
function longestAxisWithin(spans: readonly number[], budget: number): number {
  const ascending = spans.map((span) => Math.max(1, Math.floor(span))).sort((a, b) => a - b);
  let left = budget;
  for (const [place, cells] of ascending.entries()) {
    const share = Math.floor(Portable.pow(left, 1 / (spans.length - place)) + 1e-9);
    if (cells > share) return Math.min(share, MAX_CELLS_ALONG_AXIS);
    left /= cells;
  }
  return MAX_CELLS_ALONG_AXIS;
}

function withoutComponentAlong(vector: Point, direction: Point): Point {
  const share = dotProduct(vector, direction) / dotProduct(direction, direction);
  return triple((axis) => vector[axis] - share * direction[axis]);
}

function planSift(
  box: Box,
  cutoff: number,
  counts: Point,
  reach: number,
  repeats: Point,
): Pick<GridPlan, 'siftMatrix' | 'siftCutoff'> {
  let edges: Triple<Point> = triple((column) => triple((row) => box.matrix[row][column] / repeats[column]));
  // Along an uncut axis the image is unknown. Projecting that direction out leaves a lower bound on the distance.
  for (const uncut of AXES.filter((axis) => counts[axis] === 1)) {
    const before = edges;
    edges = triple((axis) => (axis === uncut ? [0, 0, 0] : withoutComponentAlong(before[axis], before[uncut])));
  }
  const largestOver = (share: (axis: number) => number): number =>
    Math.max(...AXES.map((row) => edges.reduce((total, edge, axis) => total + Math.abs(edge[row]) * share(axis), 0)));
  const farthestCandidate = largestOver((axis) => (axis === 0 ? reach + 1 : 2) / counts[axis]);
  // The cutoff's square must stay under 2^15 and a coordinate exact in f32. A candidate's square should fit in 16 bits:
  // if it overflows, the worst outcome is a wasted evaluation.
  const scale = Math.min(120 / cutoff, 2 ** 19 / largestOver(() => 1), Math.max(32 / cutoff, 250 / farthestCandidate));
  return {
    siftMatrix: triple((row) => triple((column) => edges[column][row] * scale)),
    siftCutoff: cutoff * scale,
  };
}
