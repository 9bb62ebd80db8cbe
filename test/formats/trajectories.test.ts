import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { openTrajectory, readTrajectory, runScript } from '../../src/index.js';
import { runsIn } from '../../tools/programs.js';
import { largestDifference } from '../support/models.js';
import { workspace } from '../support/program.js';
import { enterScratchFolder, FLUID, outputOf } from '../support/scripts.js';
import { modelIn, RECORDING } from '../support/trajectories.js';

const DOUBLE = { precision: 'double' };
const quietly = { onWarning: () => undefined };
const framesOf = async (path, system, options = quietly) => [...(await openTrajectory(path, system, options))];
const stepsOf = async (...words) => (await framesOf(...words)).map(({ step }) => step);

test.each(['upright', 'tilted'])('each format gives rerun and read_dump the run that wrote it: %s', async (box) => {
  enterScratchFolder();
  const live = runsIn(await outputOf(modelIn(box) + RECORDING, DOUBLE))[1].rows;
  const digits = { 'frames.dump.gz': 4, 'frames.xyz': 4, 'frames.dcd': 5, 'frames.h5md': 9 };
  const reruns = Object.keys(digits).map((name) => `rerun ${name} temperature 1 dump x y z\n`);
  const reads = Object.keys(digits).map((name) => `read_dump exact 10 x y z\nread_dump ${name} 20 x y z\nrun 0\n`);
  const runs = runsIn(await outputOf([modelIn(box), ...reruns, ...reads].join(''), DOUBLE));
  for (const [place, each] of Object.values(digits).entries()) {
    const near = ([step, energy]) => [step, expect.closeTo(energy, each - 1)];
    expect(runs[place].rows).toEqual(live.map(near));
    expect(runs[4 + place].rows).toEqual([near(live[1])]);
  }
  const { system } = await runScript(modelIn(box));
  expect(await framesOf('frames.h5md', system)).toEqual(
    (await framesOf('exact', system)).map((frame) => ({
      ...frame,
      box: expect.objectContaining({ lo: system.box.lo }),
    })),
  );
  expect(() => [...readTrajectory('frames.h5md', system)]).toThrow('openTrajectory');
});

test('DCD and H5MD unwrap, append after a frame that was cut, and keep to their particles', async () => {
  enterScratchFolder();
  const dumps = (more) =>
    ['d all dcd 5 a.dcd', 'h all h5md 5 a.h5md position image']
      .map((dump) => `dump ${dump}\ndump_modify ${dump[0]} unwrap yes ${more}\n`)
      .join('');
  await runScript(`${modelIn('tilted')}${dumps('')}run 10`);
  writeFileSync('a.dcd', readFileSync('a.dcd').subarray(0, -9));
  const { system } = await runScript(`${modelIn('tilted')}reset_timestep 10\n${dumps('append yes')}run 5`);
  expect([await stepsOf('a.dcd', system), await stepsOf('a.h5md', system)]).toEqual([
    [0, 5, 10, 15],
    [0, 5, 10, 10, 15],
  ]);
  for (const name of ['a.dcd', 'a.h5md']) {
    const { positions, images } = (await framesOf(name, system)).at(-1);
    expect(largestDifference(positions, system.unwrappedPositions())).toBeLessThan(1e-6);
    expect(images.some(Boolean)).toBe(false);
  }
  for (const style of ['dcd 1 b', 'h5md 1 b position'])
    await expect(
      runScript(`${FLUID}dump d all ${style}\nrun 0\ndump_modify d thresh type == 1\nrun 1`),
    ).rejects.toThrow('on step 1 the particles are not those');
  expect(await outputOf(`${FLUID}dump d all dcd 2 c\nrun 2\nreset_timestep 10\nrun 2`)).toContain('from step 10 on');
});

test('a compressed dump that was cut short gives its whole frames, with a warning', async () => {
  enterScratchFolder();
  const { system } = await runScript(`${FLUID}dump d all atom/gz 1 a.gz\ndump e all atom 1 a\nrun 3`);
  expect(gunzipSync(readFileSync('a.gz'))).toEqual(readFileSync('a'));
  writeFileSync('a.gz', readFileSync('a.gz').subarray(0, -300));
  const warnings = [];
  expect(await stepsOf('a.gz', system, { onWarning: (text) => warnings.push(text) })).toEqual([0, 1, 2]);
  expect(warnings).toEqual([expect.stringContaining('is cut short')]);
});

test('keywords of newer LAMMPS choose frames, files and names', async () => {
  enterScratchFolder();
  const labels = '\n2 atom types\n0 4 xlo xhi\n0 4 ylo yhi\n0 4 zlo zhi\nAtom Type Labels\n1 W\n2 Oil\n';
  writeFileSync('labels', labels);
  const output = await outputOf(`${FLUID}read_data labels add merge
    variable odd equal step%2
    group last id 192
    dump d last custom 1 f.* id typelabel x
    dump_modify d skip v_odd maxfiles 2 colname -1 east format line "%d,%s,%.0f" format x %.0e
    dump p all image 1 p.*.jpg type type zoom 1.6
    dump_modify p pad 3 backcolor white
    run 6
    write_dump last xyz x modify types labels header no`);
  expect(readdirSync('.')).toEqual(['f.4', 'f.6', 'labels', 'x']);
  expect(readFileSync('f.6', 'utf8')).toMatch(/ATOMS id typelabel east\n192,Oil \de.0\d\n$/);
  expect(readFileSync('x', 'utf8')).toMatch(/^Oil \S+ \S+ \S+\n$/);
  expect(output).toContain('draws no pictures');
});

test('extended XYZ gives its box, and fractions are scaled on request', async () => {
  enterScratchFolder();
  writeFileSync('a', '1\nLattice="2 0 0 1 4 0 0 0 6" Origin="1 1 1" Properties=species:S:1:pos:R:3\nAr 0.5 0.5 1.25\n');
  const read = 'read_dump a 0 x y z scaled yes wrapped no';
  await expect(runScript(FLUID + read)).rejects.toThrow('1 particles without ids');
  const { system } = await runScript(`${FLUID}group rest id 2:192\ndelete_atoms group rest\n${read}`);
  const { particles, box } = system;
  expect([[...particles.positions], [...particles.images], box.hi, box.tilt]).toEqual([
    [2.5, 3, 2.5],
    [0, 0, 1],
    [3, 5, 7],
    [1, 0, 0],
  ]);
});

test.each([
  ['dump d all local 1 x index', 'no local value is named'],
  ['dump d all atom/gz 1 x', 'ends in .gz'],
  ['dump d all dcd 1 x.gz', 'DCD, uncompressed'],
  ['dump d all atom 1 x.dcd', 'would hold plain text'],
  ['dump d all custom 1 x id\ndump_modify d unwrap yes', '"unwrap" is for dump dcd or h5md'],
  ['dump d all custom 1 x id\ndump_modify d sort 2', 'the column to sort by is 2'],
  ['dump d all custom 1 x id x\ndump_modify d format line "%d %n"', '"%n" is not a format'],
  ['variable n equal 0\ndump d all atom 1 x\ndump_modify d every v_n\nrun 1', 'is set for step 0'],
  ['write_dump all custom x typelabel', 'type 1 has no label'],
  ['write_dump all atom x\nread_dump x 5 x', 'no frame of step 5'],
  ['write_dump all atom x\nread_dump x 0 vx', 'x:9: the frame of step 0 lacks the field vx'],
  ['write_dump all atom x\nrerun x dump x y z format dcd', 'is not a DCD file'],
  ['write_dump all atom x\nrerun x dump x y z format h5md', 'is not an H5MD file'],
  ['rerun x dump x y z add yes', 'adds or removes none'],
])('%j is refused', (lines, message) => {
  enterScratchFolder();
  return expect(runScript(FLUID + lines)).rejects.toThrow(message);
});

test.runIf(existsSync('/dev/full')).each(['atom 1 full', 'xyz 1 full.gz', 'dcd 1 full', 'h5md 1 full position'])(
  'a full disk stops "dump %s" with a message',
  async (dump) => {
    enterScratchFolder();
    for (const name of ['full', 'full.gz']) symlinkSync('/dev/full', name);
    await expect(runScript(`${FLUID}dump d all ${dump}\nrun 5`)).rejects.toThrow(
      /cannot write "full.*(is full|No space)/,
    );
  },
);

test.runIf(existsSync('/dev/full'))('a full disk stops the log with a message', () => {
  const { status, stderr } = workspace().lamella(['-log', '/dev/full'], `${FLUID}run 5`);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^ERROR: .*"\/dev\/full": the disk is full\n(.*\n){1,2}$/),
  ]);
});
