/** Which beads and bonds are drawn, and where. */
import { reciprocalEdges } from '../../formats/cell.js';
import { AXES, type Axis, type Triple } from '../../kernel/vector.js';
import type { BeadPicture } from '../../report/bead-picture.js';
import { dotProduct, type Point } from '../../system/box.js';

export interface Choice {
  readonly hiddenTypes: ReadonlySet<number>;
  /** For each edge, the fractions between which beads are kept. 0 and 1 keep those beyond the face too. */
  readonly clip: Triple<readonly [number, number]>;
  /** Whether beads are brought into the cell along periodic edges. */
  readonly wrap: boolean;
  readonly bonds: boolean;
}

export interface Selection {
  /** Of the picture. */
  readonly rows: Uint32Array;
  readonly positions: Float32Array;
  /** Pairs of places among the selected. */
  readonly bonds: Uint32Array;
}

export function select(picture: BeadPicture, { hiddenTypes, clip, wrap, bonds }: Choice): Selection {
  const { types, cell } = picture;
  const placed = wrap ? picture.positions.slice() : picture.positions;
  const [fractions, places] = [new Float32Array(placed.length), new Int32Array(types.length)];
  if (hiddenTypes.size > 0)
    for (let row = 0; row < types.length; row++) if (hiddenTypes.has(types[row])) places[row] = -1;
  for (const edge of AXES) {
    const [[from, to], wraps] = [clip[edge], wrap && cell.periodic[edge]];
    if (wraps || from > 0 || to < 1 || (bonds && picture.bonds.length > 0)) findFractions(picture, edge, fractions);
    if (wraps) wrapAlong(cell.edges[edge], edge, fractions, placed);
    if (from > 0 || to < 1) dropOutside(from > 0 ? from : -Infinity, to < 1 ? to : Infinity, edge, fractions, places);
  }
  const kept = compact(placed, places);
  return { ...kept, bonds: bonds ? shortBonds(picture, places, fractions) : new Uint32Array(0) };
}

function findFractions({ cell, positions }: BeadPicture, edge: Axis, fractions: Float32Array): void {
  const reciprocal = reciprocalEdges(cell)[edge];
  const [[x, y, z], start] = [reciprocal, dotProduct(reciprocal, cell.origin)];
  for (let at = 0; at < positions.length; at += 3)
    fractions[at + edge] = x * positions[at] + y * positions[at + 1] + z * positions[at + 2] - start;
}

function wrapAlong(vector: Point, edge: Axis, fractions: Float32Array, positions: Float32Array): void {
  for (let at = 0; at < positions.length; at += 3) {
    const laps = Math.floor(fractions[at + edge]);
    fractions[at + edge] -= laps;
    for (let axis = 0; laps !== 0 && axis < 3; axis++) positions[at + axis] -= laps * vector[axis];
  }
}

function dropOutside(least: number, most: number, edge: Axis, fractions: Float32Array, places: Int32Array): void {
  for (let row = 0; row < places.length; row++)
    if (!(fractions[3 * row + edge] >= least && fractions[3 * row + edge] <= most)) places[row] = -1;
}

/** Gives each row whose place is not -1 the next place. */
function compact(all: Float32Array, places: Int32Array): Omit<Selection, 'bonds'> {
  const [rows, positions] = [new Uint32Array(places.length), new Float32Array(all.length)];
  let count = 0;
  for (let row = 0; row < places.length; row++) {
    if (places[row] < 0) continue;
    for (let axis = 0; axis < 3; axis++) positions[3 * count + axis] = all[3 * row + axis];
    rows[count] = row;
    places[row] = count++;
  }
  return { rows: rows.subarray(0, count), positions: positions.subarray(0, 3 * count) };
}

/** Those with both ends shown, but for any that would be drawn right across the cell. */
function shortBonds({ bonds, cell }: BeadPicture, places: Int32Array, fractions: Float32Array): Uint32Array {
  const kept = new Uint32Array(bonds.length);
  let filled = 0;
  for (let at = 0; at < bonds.length; at += 2) {
    const first = places[bonds[at]];
    const second = places[bonds[at + 1]];
    let drawn = first >= 0 && second >= 0;
    for (let edge = 0; drawn && edge < 3; edge++)
      drawn =
        !cell.periodic[edge] || Math.abs(fractions[3 * bonds[at] + edge] - fractions[3 * bonds[at + 1] + edge]) <= 0.5;
    if (!drawn) continue;
    kept[filled++] = first;
    kept[filled++] = second;
  }
  return kept.subarray(0, filled);
}

const SAMPLES = 41;

/** The median distance to the nearest neighbour, over a few beads. Files do not say how large beads are. */
export function typicalSpacing({ positions, cell }: BeadPicture): number {
  const count = positions.length / 3;
  const squares = new Float64Array(Math.min(SAMPLES, count)).map((_, sample, { length }) => {
    const from = 3 * Math.floor((sample * count) / length);
    const [x, y, z] = positions.subarray(from, from + 3);
    let nearest = Infinity;
    for (let at = 0; at < positions.length; at += 3) {
      const square = (positions[at] - x) ** 2 + (positions[at + 1] - y) ** 2 + (positions[at + 2] - z) ** 2;
      if (square > 0 && square < nearest) nearest = square;
    }
    return nearest;
  });
  const most = Math.max(...cell.edges.map((edge) => Math.hypot(...edge))) / 5;
  return Math.min(most, Math.sqrt(squares.sort()[squares.length >> 1] ?? Infinity));
}
