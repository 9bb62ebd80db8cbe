import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { findHoles } from '../../src/analysis/pores/holes.js';
import { Box, edgeTension } from '../../src/index.js';
import { frameOf } from '../support/beads.js';
import { workspace } from '../support/program.js';

const random = seedrandom('1');
const nearest = (apart, edge) => apart - edge * Math.round(apart / edge);

/** Tails of the type 2 on a shaken grid, in a layer across the top face, wherever `isOpen` is false. */
function sheet(edge, isOpen, step = 0) {
  const [points, rows] = [[], Math.round(edge / 0.4)];
  for (let i = 0; i < rows * rows; i++) {
    const [x, y] = [i % rows, Math.floor(i / rows)].map((cell) => ((cell + random()) * edge) / rows);
    if (!isOpen(x, y)) points.push([x, y, (9 + 2 * random()) % 10]);
  }
  return frameOf(new Box({ hi: [edge, edge, 10] }), points, { types: points.map(() => 2), step });
}

const circle =
  (edge, radius, [X, Y] = [1, 0]) =>
  (x, y) =>
    Math.hypot(nearest(x - X, edge), nearest(y - Y, edge)) < radius;

/** Six frames at each area, and a tension of 8 / (R + 0.5) that scatters by 0.01. */
function run(stages) {
  const [frames, steps, values] = [[], [], []];
  for (const [place, [edge, radius, tension = 8 / (radius + 0.5)]] of stages.entries()) {
    for (let step = 60 * place + 1; step <= 60 * place + 60; step++) {
      if (step % 10 === 0) frames.push(sheet(edge, circle(edge, radius), step));
      steps.push(step);
      values.push(tension + (step % 2 ? 0.01 : -0.01));
    }
  }
  return { frames, tension: { steps, values } };
}

const TAILS = { tails: [2] };

test.each([2, 3, 5])('a round pore of radius %d is measured across the faces of the box', (radius) => {
  const found = Array.from({ length: 8 }, () => findHoles(sheet(16, circle(16, radius)), TAILS));
  expect(found.map(({ radii, isTorn }) => [radii.length, isTorn])).toEqual(Array(8).fill([1, false]));
  expect(found.reduce((sum, { radii }) => sum + radii[0], 0) / 8).toBeCloseTo(radius, 1);
});

test('a whole sheet, two pores, a ribbon and a patch are told apart', () => {
  const kinds = [
    () => false,
    (x, y) => circle(16, 2)(x, y) || circle(16, 3, [9, 8])(x, y),
    (x) => x < 4,
    (x, y) => !circle(16, 5)(x, y),
  ].map((isOpen) => findHoles(sheet(16, isOpen), TAILS));
  expect(kinds.map(({ radii, isTorn }) => [radii.map(Math.round), isTorn])).toEqual([
    [[], false],
    [[3, 2], false],
    [[], true],
    [[], true],
  ]);
});

test('the fit gives the edge tension and the offset, and the free energy is the integral of each state', () => {
  const { fit, product, stages, warnings } = edgeTension(
    [
      run([
        [17, 5],
        [16, 4],
        [15, 3],
        [14, 2],
      ]),
      run([
        [12, 0, 1],
        [13, 0, 3],
      ]),
    ],
    TAILS,
  );
  expect(Math.abs(fit.edgeTension.value - 8)).toBeLessThan(4 * fit.edgeTension.error);
  expect(fit.edgeTension.error).toBeLessThan(0.15);
  expect(Math.abs(fit.offset.value - 0.5)).toBeLessThan(4 * fit.offset.error);
  expect(product.value).toBeLessThan(7.3);
  expect(warnings).toEqual([]);
  expect(stages.map(({ state }) => state)).toEqual(['intact', 'intact', ...Array(4).fill('one pore')]);
  const rises = [0, 25 * 2, 0, (29 * (8 / 2.5 + 8 / 3.5)) / 2];
  expect(stages.slice(0, 4).map(({ freeEnergy }) => freeEnergy.value)).toEqual(
    rises.map((each) => expect.closeTo(each, 8)),
  );
});

test('one pore gives radius times tension, and no edge tension', () => {
  const { quantities, warnings } = edgeTension([run([[15, 3, 2]])], TAILS);
  expect(quantities.map(({ value }) => value)).toEqual([Number.NaN, Number.NaN, expect.closeTo(6, 0)]);
  expect(warnings).toEqual([expect.stringMatching(/offset of the rim is not known/)]);
});

const PORE = run([[12, 3]]);
const withFrames = (change) => ({ ...PORE, frames: PORE.frames.map(change) });

test.each([
  [run([[12, 0, 1]]), /no area holds one steady pore: the membrane is intact at the area 144\nStretch it more/],
  [withFrames(({ step }) => sheet(12, (x) => x < 4, step)), /is torn/],
  [withFrames(({ step }) => sheet(12, circle(12, step > 30 ? 3 : 0), step)), /is changing/],
  [withFrames(({ step }) => sheet(12 + step / 100, () => false, step)), /area is never the same/],
  [withFrames((frame) => ({ ...frame, step: 100 - frame.step })), /goes back from step 90 to 80/],
  [withFrames((frame) => ({ ...frame, step: 100 + frame.step })), /there are 0 tensions/],
  [withFrames((frame) => ({ ...frame, positions: frame.positions.map(() => 10 * random()) })), /no flat membrane/],
  [withFrames((frame) => ({ ...frame, types: frame.types.map(() => 1) })), /no frame has a bead of type 2/],
  [run([[12, 3, -2]]), /Check that the column holds/],
  [{ ...PORE, frames: [] }, /no frames/],
])('what has no pore to measure gets no number, case %#', (given, message) => {
  expect(() => edgeTension([given], TAILS)).toThrow(message);
});

test('lamella analyze edge reads a dump and the column that it is told', () => {
  const { frames, tension } = run([
    [15, 4],
    [14, 3],
    [13, 2],
  ]);
  const dump = frames.map(({ step, count, box, positions }) =>
    [
      `ITEM: TIMESTEP\n${step}\nITEM: NUMBER OF ATOMS\n${count}\nITEM: BOX BOUNDS pp pp pp`,
      ...box.hi.map((hi) => `0 ${hi}`),
      'ITEM: ATOMS id type x y z',
      ...Array.from({ length: count }, (_, at) => `${at + 1} 2 ${positions.subarray(3 * at, 3 * at + 3).join(' ')}`),
      '',
    ].join('\n'),
  );
  const table = tension.steps.map((step, row) => `${step} 23.5 ${tension.values[row]}\n`);
  const { lamella, read } = workspace({ 't.dump': dump.join(''), 's.dat': `step pzz tension\n${table.join('')}` });
  const words = 'analyze edge t.dump --tension s.dat --tails 2'.split(' ');
  expect(lamella(words).stderr).toMatch(/s.dat:2: the rows have 3 columns/);
  const { stdout } = lamella([...words, '--column', '3', '--json', '--plot', 'e.svg']);
  expect(JSON.parse(stdout).fit).toEqual(edgeTension([{ frames, tension }], TAILS).fit);
  expect(read('e.svg')).toContain('Pore radius');
});
