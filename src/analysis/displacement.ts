/** Comparing the particles with how they were. */

/** The same number of values for each particle, with the ids that they belong to. */
export type RowsById = { readonly ids: Int32Array; readonly rows: Float64Array };

/** The stored rows in the order of the present ids. A particle that is new since then gets its row of `fresh`. */
export function alignRows(stored: RowsById, ids: Int32Array, fresh: Float64Array): Float64Array {
  const [aligned, width] = [fresh.slice(), fresh.length / ids.length];
  for (let index = 0, old = 0; index < ids.length; index++) {
    while (old < stored.ids.length && stored.ids[old] < ids[index]) old++;
    if (stored.ids[old] !== ids[index]) continue;
    for (let part = 0; part < width; part++) aligned[width * index + part] = stored.rows[width * old + part];
  }
  return aligned;
}

/** The means of a b along x, y and z over the particles at some indices, and their sum. */
export function meanProducts(a: Float64Array, b: Float64Array, members: Int32Array): Float64Array {
  const means = new Float64Array(4);
  for (const index of members) {
    for (let axis = 0; axis < 3; axis++) means[axis] += a[3 * index + axis] * b[3 * index + axis];
  }
  means[3] = means[0] + means[1] + means[2];
  return means.map((sum) => sum / Math.max(1, members.length));
}

/** Along x, y and z, and in all, between two sets of unwrapped positions. */
export function meanSquareDisplacement(from: Float64Array, to: Float64Array, members: Int32Array): Float64Array {
  const moves = to.map((value, at) => value - from[at]);
  return meanProducts(moves, moves, members);
}
