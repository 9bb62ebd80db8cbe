import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { stressMap } from '../../src/analysis/stress-map.js';
import { pointInCell } from '../../src/formats/cell.js';
import { fieldGrids } from '../../src/formats/field-grids.js';
import { layerOf } from '../../src/formats/grid-series.js';
import { openStressGrids } from '../../src/formats/stress-grids.js';
import { withStressFile } from '../../src/formats/stress-reader.js';
import { LamellaError, runScript } from '../../src/index.js';
import { LiveShowing } from '../../src/viewer/live-showing.js';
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

const SCRIPT = `${FLUID}compute s all stress/atom NULL
compute e all pe/atom
compute d all displace/atom
variable noise atom random(0,1,5)
minimize 0 0 3 30
velocity all create 1 7
unfix move
fix move all npt temp 1 1 1 iso 25 25 2
fix r all srbd 8 react "1 + 2 -> 2 + 2" rate 1 radius 1
thermo_style custom step temp press vol
thermo_modify format float %.17g
thermo 20
run 40
write_data end.data`;

async function outcome(onlooker) {
  let screen = '';
  await runScript(SCRIPT, { onlooker, screen: (text) => (screen += text) });
  return [screen.match(/^[ \d.e+-]{20,}$/gm), readFileSync('end.data', 'utf8')];
}

test('all that can be watched, taken on every step, changes no bit of a run', async () => {
  enterScratchFolder();
  const seen = new Map();
  const greedy = ({ columns }) => ({
    nextStep: (step) => step,
    async observe(frame) {
      await frame.snapshot();
      for (const { name, values } of columns) seen.set(name, [frame.step, (await values(frame)).length]);
    },
  });
  const plain = await outcome();
  expect(plain[0].length).toBeGreaterThan(4);
  expect(await outcome(greedy)).toEqual(plain);
  expect([...seen]).toEqual(
    [1, 2, 3, 4, 5, 6]
      .map((part) => `c_s[${part}]`)
      .concat('c_e')
      .map((name) => [name, [43, 192]]),
  );
});

test('a column that cannot be measured is a warning in the page, and the run goes on', async () => {
  const showing = new LiveShowing('in.x');
  const values = () => Promise.reject(new LamellaError('it is broken', 'Mend it.'));
  await showing.frame(0, 'c_bad');
  const onlooker = () => showing.observer({ columns: [{ name: 'c_bad', values }], stressFiles: ['absent.h5'] });
  const { system } = await runScript(`${FLUID}thermo 5\nrun 20`, { onlooker, screen: (text) => showing.hear(text) });
  showing.end('finished', system);
  expect((await showing.outline()).warnings).toEqual([expect.stringMatching(/^c_bad cannot be shown: it is broken/)]);
  expect(await showing.frame(0)).toMatchObject({ step: 20, positions: new Float32Array(system.particles.positions) });
  expect([...(await showing.charts())[0].x]).toEqual([0, 5, 10, 15, 20]);
});

test('strain is among the grids, and an even stretch has its exact value', async () => {
  enterScratchFolder();
  const crystal =
    'lattice sc 1\nregion r block 0 6 0 6 0 6\ncreate_box 1 r\ncreate_atoms 1 box\nmass 1 1\npair_style zero 1\npair_coeff * *';
  const grid = 'fix s all stress/grid 1 1 2 3 3 1 file s.h5 kernel spline 2 strain yes';
  await runScript(`${crystal}\n${grid}\nrun 2\nchange_box all x scale 1.1 remap\nrun 2`);
  const series = await openStressGrids('s.h5');
  expect(series.names).toContain('displacement: y');
  const { values } = await series.grid('strain: xx', series.frameCount - 1);
  expect(furthest(values, Array(9).fill((1.1 ** 2 - 1) / 2))).toBeLessThan(1e-5);
});
