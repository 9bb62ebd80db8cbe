/** Which beads and bonds are drawn, and where. */
import { reciprocalEdges } from '../../formats/cell.js';
import type { Triple } from '../../kernel/vector.js';
import type { BeadPicture } from '../../report/bead-picture.js';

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
  const { types, positions: given, cell } = picture;
  const [{ origin, edges, periodic }, reciprocal] = [cell, reciprocalEdges(cell)];
  const lowest = clip.map(([from]) => (from > 0 ? from : -Infinity));
  const highest = clip.map(([, to]) => (to < 1 ? to : Infinity));
  const [rows, places] = [new Uint32Array(types.length), new Int32Array(types.length).fill(-1)];
  const [positions, fractions] = [new Float32Array(given.length), new Float32Array(given.length)];
  let count = 0;
  for (let row = 0; row < types.length; row++) {
    if (hiddenTypes.has(types[row])) continue;
    const x = given[3 * row] - origin[0];
    const y = given[3 * row + 1] - origin[1];
    const z = given[3 * row + 2] - origin[2];
    let inside = true;
    for (let axis = 0; axis < 3; axis++) positions[3 * count + axis] = given[3 * row + axis];
    for (let edge = 0; edge < 3; edge++) {
      let fraction = reciprocal[edge][0] * x + reciprocal[edge][1] * y + reciprocal[edge][2] * z;
      const laps = wrap && periodic[edge] ? Math.floor(fraction) : 0;
      for (let axis = 0; laps !== 0 && axis < 3; axis++) positions[3 * count + axis] -= laps * edges[edge][axis];
      fraction -= laps;
      fractions[3 * count + edge] = fraction;
      inside &&= fraction >= lowest[edge] && fraction <= highest[edge];
    }
    if (!inside) continue;
    rows[count] = row;
    places[row] = count++;
  }
  return {
    rows: rows.subarray(0, count),
    positions: positions.subarray(0, 3 * count),
    bonds: bonds ? shortBonds(picture, places, fractions) : new Uint32Array(0),
  };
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
      drawn = !cell.periodic[edge] || Math.abs(fractions[3 * first + edge] - fractions[3 * second + edge]) <= 0.5;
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
