/**
 * Bonded terms are cut into tiles of neighbours along the molecules, and the tiles are coloured so that those of one
 * colour share no particle and can run at once. The plan follows from the topology alone.
 */

export interface BondedTiling {
  /** The terms of each tile. Tiles of one colour are consecutive. */
  readonly tiles: readonly Int32Array[];
  /** The number of tiles in each colour. */
  readonly colourSizes: readonly number[];
}

const TERMS_PER_TILE = 256;
const MAX_TILES = 4096;

/** `members` holds `arity` particle indices for each term. */
export function planBondedTiles(members: Int32Array, arity: number, particles: number): BondedTiling {
  const count = members.length / arity;
  const lowest = new Int32Array(count).map((_, term) =>
    Math.min(...members.subarray(arity * term, arity * (term + 1))),
  );
  const order = lowest.map((_, term) => term).sort((a, b) => lowest[a] - lowest[b] || a - b);
  const size = Math.max(TERMS_PER_TILE, 4 * Math.ceil(count / (4 * MAX_TILES)));
  let waiting: Int32Array[] = Array.from({ length: Math.ceil(count / size) }, (_, tile) =>
    order.subarray(size * tile, size * (tile + 1)),
  );

  const tiles: Int32Array[] = [];
  const colourSizes: number[] = [];
  const takenByColour = new Int32Array(particles).fill(-1);
  const isFree = (term: number): boolean =>
    members.subarray(arity * term, arity * (term + 1)).every((index) => takenByColour[index] < colourSizes.length);
  while (waiting.length > 0) {
    const postponed: Int32Array[] = [];
    for (const tile of waiting) {
      if (!tile.every(isFree)) {
        postponed.push(tile);
        continue;
      }
      tiles.push(tile);
      for (const term of tile) {
        for (let at = arity * term; at < arity * (term + 1); at++) takenByColour[members[at]] = colourSizes.length;
      }
    }
    colourSizes.push(waiting.length - postponed.length);
    waiting = postponed;
  }
  return { tiles, colourSizes };
}
