import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Arena } from '../../src/kernel/arena.js';
import { COLOURS, Tiles } from '../../src/pairs/tiles.js';

const arena = new Arena();
const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);

/** The rows of each tile of each colour, on a grid with one bin to a row. */
function drawn(ny, nz, particlesAt, earlier = () => 1) {
  const startsOf = (count) => {
    const starts = new Int32Array(ny * nz + 1);
    for (let row = 0; row < ny * nz; row++) starts[row + 1] = starts[row] + count(row % ny, Math.floor(row / ny));
    return starts;
  };
  const starts = startsOf(particlesAt);
  const tiles = new Tiles(arena, starts.at(-1));
  tiles.setGrid([1, ny, nz], starts.at(-1));
  tiles.draw(startsOf(earlier));
  tiles.draw(starts);
  return range(0, COLOURS).map((colour) =>
    range(tiles.colourStarts[colour], tiles.colourStarts[colour + 1]).map((tile) => {
      const [yFrom, yTo, zFrom, zTo] = tiles.bounds.subarray(4 * tile, 4 * tile + 4);
      return range(zFrom, zTo).flatMap((z) => range(yFrom, yTo).map((y) => [y, z]));
    }),
  );
}

const droplet = (y0, z0, radius) => (y, z) =>
  Math.round(40 * Math.sqrt(Math.max(0, radius ** 2 - (y - y0) ** 2 - (z - z0) ** 2)));

test('tiles hold each row once, those of a colour touch no row in common, and none depends on the past', () => {
  const count = fc.oneof(fc.constant(1), fc.integer({ min: 3, max: 30 }));
  fc.assert(
    fc.property(count, count, fc.nat(30), fc.nat(30), fc.nat(20), (ny, nz, y0, z0, radius) => {
      const colours = drawn(ny, nz, droplet(y0 % ny, z0 % nz, radius));
      const numberOf = ([y, z]) => ((y + ny) % ny) + ny * (z % nz);
      expect(
        colours
          .flat(2)
          .map(numberOf)
          .sort((a, b) => a - b),
      ).toEqual(range(0, ny * nz));
      for (const tiles of colours) {
        const around = ([y, z]) => [-1, 0, 1].flatMap((dy) => [0, 1].map((dz) => numberOf([y + dy, z + dz])));
        const touched = tiles.flatMap((rows) => [...new Set(rows.flatMap(around))]);
        expect(new Set(touched).size).toBe(touched.length);
      }
      expect(drawn(ny, nz, droplet(y0 % ny, z0 % nz, radius), droplet(0, 0, 2))).toEqual(colours);
    }),
    { seed: 1, numRuns: 150 },
  );
});

test.each([
  ['a droplet', droplet(25, 30, 9)],
  ['a slab across z', (_, z) => (z >= 30 && z < 34 ? 300 : 0)],
  ['a slab across y', (y) => (y >= 30 && y < 38 ? 150 : 0)],
])('%s in a large box has work for several threads', (_, particlesAt) => {
  const loads = drawn(64, 64, particlesAt).map((tiles) =>
    tiles.map((rows) => rows.reduce((total, [y, z]) => total + particlesAt(y, z), 0)),
  );
  const sum = (values) => values.reduce((a, b) => a + b);
  expect(sum(loads.flat()) / sum(loads.map((own) => Math.max(...own)))).toBeGreaterThan(6);
});
