import { appendFileSync, closeSync, openSync, readFileSync, statSync, writeFileSync, writeSync } from 'node:fs';
import { totalmem } from 'node:os';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { readStretch } from '../../src/cli/page-files.js';
import { dcdSizes } from '../../src/formats/dcd.js';
import { kindOfFile } from '../../src/formats/file-kind.js';
import { openBeadFrames, runHymd, runScript } from '../../src/index.js';
import { pictureOf } from '../../src/report/bead-picture.js';
import { openBeadSeries } from '../../src/report/bead-series.js';
import { select } from '../../src/web/shared/bead-selection.js';
import { beads, writeCase } from '../support/hymd.js';
import { inRepository } from '../support/program.js';
import { enterScratchFolder } from '../support/scripts.js';
import { modelIn, RECORDING } from '../support/trajectories.js';

async function open(path, options = {}) {
  const series = await openBeadSeries(path, await kindOfFile(path), { readStretch, onWarning() {}, ...options });
  onTestFinished(series.close);
  return series;
}

function openText(content) {
  enterScratchFolder();
  writeFileSync('frames', content);
  return open('frames');
}

const dump = (step, titles, rows) =>
  `ITEM: TIMESTEP\n${step}\nITEM: NUMBER OF ATOMS\n${rows.length}\nITEM: BOX BOUNDS pp pp ff\n0 10\n0 10\n0 20\nITEM: ATOMS ${titles}\n${rows.map((row) => `${row}\n`).join('')}`;
const numbered = (step, count = 2) =>
  dump(
    step,
    'id type x y z',
    Array.from({ length: count }, (_, row) => `${row + 1} 1 ${step} ${row % 10} 3`),
  );

test('frames of every format, in any order, are those that are read from the start', async () => {
  enterScratchFolder();
  const data = inRepository('test/reference/tilted.data');
  const { system } = await runScript(modelIn('tilted') + RECORDING);
  writeFileSync('frames.dcd.gz', gzipSync(readFileSync('frames.dcd')));
  for (const path of ['exact', 'frames.dump.gz', 'frames.xyz', 'frames.dcd', 'frames.dcd.gz', 'frames.h5md']) {
    const inOrder = [...(await openBeadFrames(path, { system, onWarning() {} }))];
    const series = await open(path, { data });
    expect(await series.tally(Infinity), path).toEqual({ frames: 3, complete: true });
    for (const place of [2, 0, 1, 1]) {
      const [{ step, positions, types, bonds }, expected] = [series.frame(place), inOrder[place]];
      expect([step, positions, types], path).toEqual([
        expected.step,
        new Float32Array(expected.positions),
        expected.types,
      ]);
      expect([...bonds]).toEqual([...system.bonds.members].map((id) => system.particles.indexOf(id)));
    }
  }
  const forces = async (path) => pictureOf((await open(path)).frame(0), ['|f|']).columns;
  expect(await forces('frames.h5md')).toEqual(await forces('exact'));
  expect(await forces('exact')).toHaveLength(1);
});

test('any column can colour, words can be types, and ids are not needed', async () => {
  const series = await openText(
    dump(5, 'element xs ys zs c_s[2] vx vy', ['<b>O 0.5 0 1 -nan 3 4', 'H 0 0.1 0.25 -7 0 1']),
  );
  expect(pictureOf(series.frame(0), ['c_s[2]', '|v|'])).toMatchObject({
    positions: Float32Array.of(5, 0, 20, 0, 1, 5),
    types: Int32Array.of(1, 2),
    typeNames: [
      [1, '<b>O'],
      [2, 'H'],
    ],
    cell: { periodic: [true, true, false] },
    columnNames: ['x', 'y', 'z', 'c_s[2]', 'vx', 'vy', '|v|'],
    columns: [{ values: Float32Array.of(NaN, -7) }, { values: Float32Array.of(5, 1) }],
  });
});

test.each([
  [
    ['1 1 1', '9 9 9'],
    [0, 0, 0],
  ],
  [
    ['-4 1 22', '4 9 30'],
    [-5, 0, 21],
  ],
])('a box with no corner is put around the beads %j', async (rows, origin) => {
  const series = await openText(`2\nLattice="10 0 0 0 10 0 0 0 10"\nC ${rows[0]}\nC ${rows[1]}\n`);
  expect(series.frame(0).cell.origin).toEqual(origin.map((value) => expect.closeTo(value)));
});

test("HyMD's species have their names", async () => {
  enterScratchFolder();
  await writeCase({ n_steps: 1, n_print: 1 });
  const { system } = await runHymd('config.toml', 'input.h5', { seed: 1 });
  const { types, typeNames, cell } = (await open('sim.H5')).frame(0);
  const names = new Map(typeNames);
  expect([...types].map((type) => names.get(type))).toEqual(beads().names.data);
  expect([types, cell.origin]).toEqual([system.particles.types, [0, 0, 0]]);
});

test('extended XYZ gives its further columns', async () => {
  const series = await openText('2\nProperties=species:S:1:pos:R:3:tag:S:1:pe:R:1\nC 0 0 0 a -1\nN 1 2 3 b -2\n');
  expect(pictureOf(series.frame(0), ['pe']).columns).toEqual([{ name: 'pe', values: Float32Array.of(-1, -2) }]);
});

test.each([
  ['Windows line ends', (text) => text.replaceAll('\n', '\r\n')],
  ['old Mac line ends', (text) => text.replaceAll('\n', '\r')],
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['gzip', (text) => gzipSync(text)],
  ['blank lines', (text) => text.replaceAll('\n', '\n\n')],
  ['units and time', (text) => text.replaceAll('ITEM: TIMESTEP', 'ITEM: UNITS\nlj\nITEM: TIME\n1\n$&')],
])('frames are found among %s', async (_, saved) => {
  const counts = [9000, 0, 3, 20_000, 1];
  const series = await openText(saved(counts.map((count, step) => numbered(step, count)).join('')));
  expect(await series.tally(Infinity)).toEqual({ frames: 5, complete: true });
  for (const step of [4, 3, 0, 2, 1]) {
    const { positions } = series.frame(step);
    expect([positions.length / 3, positions.at(-3) ?? step]).toEqual([counts[step], step]);
  }
});

test('a file is followed while it is written, and when it is started again', async () => {
  const series = await openText(numbered(0) + numbered(1).slice(0, -1));
  expect(await series.tally(Infinity)).toMatchObject({ frames: 1, warning: expect.stringMatching(/unfinished/) });
  appendFileSync('frames', `5\n${numbered(2)}`);
  expect(await series.tally(Infinity)).toEqual({ frames: 3, complete: true });
  expect(series.frame(1).positions.at(-1)).toBe(35);
  writeFileSync('frames', numbered(7));
  expect([(await series.tally(Infinity)).frames, series.frame(0).step]).toEqual([1, 7]);
});

test('a fault names its line, and leaves the other frames', async () => {
  const series = await openText(
    numbered(0) + numbered(1).replace('2 1 1 1 3', '2 1 1 one 3') + numbered(2).replace(/.*\n$/, '') + numbered(3),
  );
  expect(await series.tally(Infinity)).toMatchObject({
    frames: 2,
    warning: expect.stringMatching(/frames:33: a frame starts before/),
  });
  expect(() => series.frame(1)).toThrow(/frames:22: y is "one"/);
  expect(series.frame(0).step).toBe(0);
});

test('a long dump opens before it has been searched, and a frame costs its own bytes', async () => {
  enterScratchFolder();
  const frame = numbered(1, 20_000);
  writeFileSync('long', frame.repeat(40));
  let bytes = 0;
  function* counting(...stretch) {
    for (const block of readStretch(...stretch)) {
      bytes += block.length;
      yield block;
    }
  }
  const series = await open('long', { readStretch: counting });
  expect(bytes).toBeLessThan(3 * frame.length);
  expect((await series.tally(Infinity)).frames).toBe(40);
  bytes = 0;
  series.frame(31);
  expect(bytes).toBe(frame.length);
});

// Its frames between the first and the last are a hole, which takes no room on the disk.
test.skipIf(process.platform === 'win32')('a trajectory of twice the size of memory gives its last frame', async () => {
  enterScratchFolder();
  await runScript(
    'region r block 0 9 0 9 0 9\ncreate_box 1 r\ncreate_atoms 1 random 50000 1 NULL\nmass 1 1\ndump d all dcd 1 huge.dcd\nrun 0',
  );
  const { headerBytes, frameBytes } = dcdSizes('huge.dcd');
  const last = Math.ceil((2 * totalmem()) / frameBytes);
  const [only, file] = [readFileSync('huge.dcd').subarray(headerBytes), openSync('huge.dcd', 'r+')];
  writeSync(file, only, 0, frameBytes, headerBytes + last * frameBytes);
  closeSync(file);
  expect(statSync('huge.dcd').size).toBeGreaterThan(2 * totalmem());
  const series = await open('huge.dcd');
  expect((await series.tally(Infinity)).frames).toBe(last + 1);
  const [first, final] = [0, last].map((place) => series.frame(place));
  expect([final.step, Buffer.from(final.positions.buffer).equals(Buffer.from(first.positions.buffer))]).toEqual([
    last,
    true,
  ]);
});

const dataFile = (rows) =>
  `title\n${rows.length} atoms\n2 atom types\n0 9 xlo xhi\n0 9 ylo yhi\n0 9 zlo zhi\n\nAtoms\n\n${rows.join('\n')}\n`;

test('a data file that names no style is read if only one fits', async () => {
  expect((await openText(dataFile(['1 7 2 -0.5 1 2 3']))).frame(0)).toMatchObject({
    types: Int32Array.of(2),
    positions: Float32Array.of(1, 2, 3),
  });
  writeFileSync('frames', dataFile(['1 1 2 1 2 3']));
  await expect(open('frames')).rejects.toThrow(/--atom-style charge or molecular/);
});

test.each([
  ['single beads among molecules are', 'mol type', ['1 1', '1 2', '0 3', '0 3'], { type: 3, sure: true }],
  ['so are those with a molecule each', 'mol type', ['1 1', '1 1', '2 2', '3 2'], { type: 2, sure: true }],
  ['the tails of lipids are not', 'mol type', ['1 1', '1 2', '1 2', '1 2'], undefined],
  ['nor are a few ions', 'mol type', ['1 1', '1 1', '1 1', '0 2'], undefined],
  ['without molecules it is a guess', 'id type', ['1 1', '2 2', '3 2', '4 2'], { type: 2, sure: false }],
])('solvent: %s', async (_, titles, rows, solvent) => {
  const series = await openText(
    dump(
      0,
      `x y z ${titles}`,
      rows.map((row) => `1 1 1 ${row}`),
    ),
  );
  expect(pictureOf(series.frame(0), []).solvent).toEqual(solvent);
});

test('clipping and wrapping go by the fractions of a tilted cell, and no bond spans it', () => {
  const picture = {
    cell: {
      origin: [1, 1, 0],
      edges: [
        [10, 0, 0],
        [5, 10, 0],
        [0, 0, 10],
      ],
      periodic: [true, true, false],
    },
    // At the fractions (0.1, 0.9, 0.5), (0.1, 1.1, 0.5) and (0.6, 0, 1.2).
    positions: Float32Array.of(6.5, 10, 5, 7.5, 12, 5, 7, 1, 12),
    types: Int32Array.of(1, 1, 2),
    bonds: Uint32Array.of(0, 1),
  };
  const all = {
    hiddenTypes: new Set(),
    clip: [
      [0, 1],
      [0, 1],
      [0, 1],
    ],
    wrap: false,
    bonds: true,
  };
  const chosen = (choice) => Object.values(select(picture, { ...all, ...choice })).map((array) => [...array]);
  expect(chosen({})).toEqual([[0, 1, 2], [...picture.positions], [0, 1]]);
  expect(chosen({ wrap: true })).toEqual([[0, 1, 2], [6.5, 10, 5, 2.5, 2, 5, 7, 1, 12], []]);
  expect(
    chosen({
      clip: [
        [0.5, 1],
        [0, 1],
        [0, 1],
      ],
    }),
  ).toEqual([[2], [7, 1, 12], []]);
  expect(chosen({ hiddenTypes: new Set([2]) })[0]).toEqual([0, 1]);
});
