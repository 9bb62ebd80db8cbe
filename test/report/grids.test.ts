import { expect, test } from 'vitest';
import { stressMap } from '../../src/analysis/stress-map.js';
import { pointInCell } from '../../src/formats/cell.js';
import { fieldGrids } from '../../src/formats/field-grids.js';
import { layerOf } from '../../src/formats/grid-series.js';
import { openStressGrids } from '../../src/formats/stress-grids.js';
import { withStressFile } from '../../src/formats/stress-reader.js';
import { runScript } from '../../src/index.js';
import { enterScratchFolder, FLUID } from '../support/scripts.js';

const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;
const furthest = (first, second) => Math.max(...Array.from(first, (value, at) => Math.abs(value - second[at])));

test('the grids of a stress file are those of lamella stress, in a tilted box too', async () => {
  enterScratchFolder();
  const tilted = FLUID.replace('block 0 4 0 4 0 4', 'prism 0 4 0 4 0 4 1 0.5 -1');
  await runScript(`${tilted}fix s all stress/grid 2 5 10 4 3 1 file s.h5\nrun 30`);
  const series = await openStressGrids('s.h5');
  expect(series.frameCount).toBe(3);
  for (const [name, options] of [
    ['pressure: normal (y) − lateral', { quantity: 'difference' }],
    ['pressure: xz', { quantity: 'xz' }],
    ['pair dpd pressure: yy', { quantity: 'yy', terms: ['pair'] }],
  ]) {
    const { values } = await withStressFile('s.h5', (field) => stressMap(field, options));
    expect(furthest((await series.mean(name)).values, values), name).toBeLessThan(1e-5);
  }
  const { values, moment, cell } = await series.grid('density: type 2', 1);
  expect([moment, cell.edges[2]]).toEqual(['step 20', [0.5, -1, 4]]);
  expect(64 * mean(values)).toBeCloseTo(92, 4);
  const last = await (await openStressGrids('s.h5', 2)).mean('pressure: mean');
  expect(last).toEqual(await series.grid('pressure: mean', 2));
});

test('each value of a field is drawn around its own node, in every slice', async () => {
  const [counts, edges] = [
    [2, 3, 4],
    [
      [2, 0, 0],
      [-1, 3, 0],
      [0, 1, 4],
    ],
  ];
  const at = ([x, y, z]) => x + 10 * y + 100 * z;
  const node = (place) => [(place % 2) / 2, (Math.floor(place / 2) % 3) / 3, Math.floor(place / 6) / 4];
  const A = new Float64Array(24).map((_, place) => at(pointInCell({ origin: [0, 0, 0], edges }, node(place))));
  const grid = await fieldGrids({ geometry: 'periodic', cell: edges, counts, densities: { A }, fields: {} }).grid(
    'density: A',
    0,
  );
  for (const normal of [0, 1, 2]) {
    const {
      cell,
      values,
      counts: [nx, ny, nz],
    } = layerOf(grid, normal, 1);
    const middle = (place) => [
      (Math.floor(place / (ny * nz)) + 0.5) / nx,
      ((Math.floor(place / nz) % ny) + 0.5) / ny,
      ((place % nz) + 0.5) / nz,
    ];
    expect(values).toHaveLength(24 / counts[normal]);
    expect(
      furthest(
        values,
        values.map((_, place) => at(pointInCell(cell, middle(place)))),
      ),
    ).toBeLessThan(1e-4);
  }
});
