/**
 * Rows are grouped into tiles in four colours. A tile adds forces to its own rows, to one more row on either side in
 * y, and to one more layer up in z, so tiles of one colour never touch the same particle and can run at once.
 */

export const COLOURS = 4;

/** yFrom, yTo, zFrom, zTo, with the upper ends left out. */
export type Tile = readonly [number, number, number, number];

/** Enough tiles to balance a small team, and beyond that as many as keeps each one in cache. */
export function tileCapacity(particles: number): number {
  return Math.max(4, Math.min(64, Math.floor(particles / 128)), Math.floor(particles / 1024));
}

// Colours alternate around a periodic axis, so the number of blocks is even, or one.
const blockCount = (wanted: number, most: number): number => Math.max(1, 2 * Math.floor(Math.min(wanted, most) / 2));

/** The tiles of each colour. */
export function planTiles(rows: number, layers: number, particles: number): Tile[][] {
  const capacity = tileCapacity(particles);
  const mostAlongY = blockCount(capacity, rows / 2);
  const alongZ = blockCount(
    Math.max(Math.sqrt((capacity * layers) / rows), capacity / mostAlongY),
    Math.min(layers, capacity),
  );
  const alongY = blockCount(capacity / alongZ, mostAlongY);
  const colours: Tile[][] = Array.from({ length: COLOURS }, () => []);
  const edge = (block: number, blocks: number, length: number): number => Math.floor((block * length) / blocks);
  for (let z = 0; z < alongZ; z++) {
    for (let y = 0; y < alongY; y++) {
      colours[2 * (z % 2) + (y % 2)].push([
        edge(y, alongY, rows),
        edge(y + 1, alongY, rows),
        edge(z, alongZ, layers),
        edge(z + 1, alongZ, layers),
      ]);
    }
  }
  return colours;
}
