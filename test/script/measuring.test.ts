import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { analyseStressFile, runScript } from '../../src/index.js';
import { Interpreter } from '../../src/script/interpreter.js';
import { CASES } from '../../tools/reference/suites/measuring.js';
import { inRepository } from '../support/program.js';
import { enterScratchFolder, FLUID, outputOf } from '../support/scripts.js';
import { testSuite } from '../support/suites.js';

testSuite('measuring', CASES);

const CHAINS = `atom_style molecular
read_data "${inRepository('test/reference/upright.data')}"
pair_style soft 1.5
pair_coeff * * 5
bond_style harmonic
bond_coeff * 30 1
angle_style cosine
angle_coeff * 2
dihedral_style opls
dihedral_coeff * 1 2 3 4
improper_style harmonic
improper_coeff * 2 30
fix move all nve
`;

const printed = async (script, options) =>
  [...(await outputOf(script, options)).matchAll(/^= (.*)/gm)].map(([, line]) => line.split(' ').map(Number));
const rowsIn = (path) =>
  readFileSync(path, 'utf8')
    .split('\n')
    .filter((line) => /^\s*\d/.test(line))
    .map((line) => line.trim().split(' ').map(Number));

test('the mean force on planes is the virial pressure, bonded terms included', async () => {
  const [[planes, shear, pzz, pxz]] = await printed(
    `${CHAINS}compute m all stress/mop/profile z 2.000025 0.00005 conf
    compute p all pressure NULL virial
    run 0
    print "= $(ave(c_m[4])) $(ave(c_m[2])) $(c_p[3]) $(c_p[5])"`,
    { precision: 'double' },
  );
  expect(Math.abs(pzz)).toBeGreaterThan(0.1);
  expect(planes).toBeCloseTo(pzz, 3);
  expect(shear).toBeCloseTo(pxz, 3);
});

test('measuring does not change the trajectory', async () => {
  const measuring = `group some type 1
    compute g some group/group all
    compute m all stress/mop x center total
    compute t all temp/profile 1 0 0 y 3
    compute r all rdf 5
    fix a all ave/time 3 2 6 c_g c_m[1] c_t c_r[2][2]\n`;
  const [plain, watched] = [await runScript(`${FLUID}run 30`), await runScript(`${FLUID}${measuring}run 30`)];
  expect(watched.system.particles.positions).toEqual(plain.system.particles.positions);
});

test('references follow ids when particles come and go', async () => {
  const rows = await printed(`${FLUID}pair_style none
    velocity all set 0 0 0
    group late id 100:192
    velocity late set 1 0 0
    timestep 0.5
    compute d all displace/atom
    compute m late msd
    compute most all reduce max c_d[4]
    fix first all store/state 0 x
    compute unwrapped all property/atom xu
    variable moved atom c_unwrapped-f_first
    compute check late reduce ave v_moved
    run 2
    group early id 1:50
    delete_atoms group early compress no
    create_atoms 1 single 1 1 1
    run 2
    print "= $(c_m[4]) $(c_most) $(c_check)"`);
  for (const [place, value] of [4, 2, 2].entries()) expect(rows[0][place]).toBeCloseTo(value, 10);
});

test('a step number that is set back starts the sampling again', async () => {
  enterScratchFolder();
  const output = await outputOf(
    `${FLUID}variable s equal step\nfix a all ave/time 2 3 10 v_s file a\nrun 17\nreset_timestep 0\nrun 10`,
  );
  expect(output).toContain('the fix "a" dropped a block');
  expect(rowsIn('a')).toEqual([
    [10, 8],
    [10, 8],
  ]);
});

test('chunks that are compressed can be limited before or after', async () => {
  const counts = await printed(`${CHAINS}group some molecule 2 3 5 8
    compute before some chunk/atom molecule limit 5 max compress yes
    compute after some chunk/atom molecule compress yes limit 2 max discard no
    compute b all property/chunk before id
    compute a all property/chunk after count
    print "= $(c_before) $(c_b[3]) $(c_after) $(c_a[1]) $(c_a[2])"`);
  expect(counts).toEqual([[3, 5, 2, 6, 18]]);
});

test('a rerun without velocities has its stated temperature in every thermometer', async () => {
  enterScratchFolder();
  await runScript(`${FLUID}dump d all custom 5 frames id x y z\nrun 10`);
  await runScript(`${FLUID}group some type 1
    compute t some temp/partial 1 1 0
    fix a all ave/time 5 2 10 c_t c_thermo_temp c_t[1] c_t[3] file a
    rerun frames temperature 1.5 dump x y z`);
  expect(rowsIn('a')).toEqual([[10, 1.5, 1.5, 150, 0]]);
});

test.each([
  ['soft', [12, 12]],
  ['continue', [12, 15]],
])('fix halt ends the run, with error %s', async (error, steps) => {
  const script = `${FLUID}variable s equal step\nfix h all halt 3 v_s > 10 error ${error}\n`;
  const rows = await printed(`${script}${'run 100\nprint "= $s"\n'.repeat(2)}`);
  expect(rows.flat()).toEqual(steps);
});

test('thermo has the multi and yaml layouts, and renamed columns', async () => {
  const custom = 'thermo_style custom step atoms lx\nthermo_modify colname -1 Width colname atoms N';
  const output = await outputOf(
    `${FLUID}${custom} line yaml\nrun 1\nthermo_modify line multi format lx %.1f\nrun 0\nthermo_style multi\nrun 0`,
  );
  expect(output).toContain(
    "---\nkeywords: ['Step', 'N', 'Width', ]\ndata:\n  - [0, 192, 4, ]\n  - [1, 192, 4, ]\n...\n",
  );
  expect(output).toContain(
    '---------------- Step        1 ----- CPU =      0.0000 (sec) ----------------\nStep     =              1 N        =            192 Width    = 4.0 \n',
  );
  expect(output).toMatch(/\nE_coul {3}= {9}0\.0000 E_long {3}= {9}0\.0000 Press {4}= +\d+\.\d{4} \nLoop/);
});

const AVERAGE = 'fix a all ave/time 2 3 10 c_thermo_temp';

test.each([
  [`${AVERAGE}\nthermo 5\nthermo_style custom f_a\nrun 10`, 'every 5 steps, but f_a is worked out only every 10'],
  [`${AVERAGE}\nfix p all print 5 "$(f_a)"\nrun 10`, 'is read on step 5'],
  ['fix a all ave/time 3 2 10 c_thermo_temp', 'Nfreq is 10, and Nevery is 3'],
  ['fix a all ave/time 2 6 10 c_thermo_temp', 'do not fit in 10 steps'],
  [`${AVERAGE} file absent/a`, 'cannot write "absent/a"'],
  ['compute r all rdf 5\nfix a all ave/time 1 1 1 c_r[*] c_thermo_press mode vector\nrun 0', 'has 6 rows'],
  ['variable v atom c_r\ncompute r all reduce sum v_v\nprint $(c_r)', 'depends on itself'],
  ['variable v atom c_c\ncompute c all chunk/atom v_v\nprint $(c_c)', 'depends on itself'],
  ['compute c all chunk/atom bin/1d z lower 1e-9', 'the number of bins is 4000000000'],
  ['compute c all com/chunk thermo_temp', 'has the style temp'],
  ['compute p all pressure NULL', 'needs a temperature'],
  ['compute r all rdf 5 cutoff 1e6\nprint $(c_r[1][1])', 'copies of the box'],
  ['variable n equal 3\nthermo v_n\nrun 5', 'gives 3 as the next step'],
  ['fix h all halt 1 tlimit >= 0 error hard\nrun 5', 'met on step 1'],
])('%j is refused', async (lines, problem) => {
  await expect(runScript(FLUID + lines)).rejects.toThrow(problem);
});

test('averages and their files carry on from a saved state, taken in the middle of a block', async () => {
  const definitions = `variable t equal temp
    variable p equal pxy
    compute msd all msd com yes average yes
    compute bins all chunk/atom bin/1d z lower 1 ids nfreq
    compute types all chunk/atom type ids once
    compute far all msd/chunk types
    fix time all ave/time 2 4 10 v_t c_msd[4] c_far[2][4] ave window 2 format " %.17g" file time
    fix chunk all ave/chunk 2 4 10 bins temp vx ave running format " %.17g" file chunk overwrite
    fix atom all ave/atom 2 4 10 vx
    fix first all store/state 0 x
    fix histo all ave/histo 10 1 10 -1 4 9 f_atom f_first mode vector ave running file histo
    fix correlate all ave/correlate 2 4 10 v_p file correlate
    fix list all vector 2 v_p
    fix print all print 8 "$(sum(f_list))" file print
    fix grid all stress/grid 2 4 10 1 1 4 file grid.h5`.split('\n');
  const results = async () => ({
    texts: ['time', 'chunk', 'histo', 'correlate', 'print'].map((name) => readFileSync(name, 'utf8')),
    pressure: (await analyseStressFile('grid.h5')).pressure,
  });
  const start = async (...more) => {
    const interpreter = new Interpreter('script', { threads: 1 });
    for (const line of [...FLUID.split('\n'), ...more]) await interpreter.execute(line);
    return interpreter;
  };
  const stateful = ({ session }) => [...session.computes.defined.values(), ...session.fixes.values()];

  enterScratchFolder();
  const whole = await start(...definitions, 'run 16');
  const saved = stateful(whole).map((each) => each.save?.());
  await whole.execute('run 24');
  whole.session.close();
  const expected = await results();

  const resumed = await start('run 16', ...definitions);
  for (const [place, each] of stateful(resumed).entries()) each.restore?.(saved[place]);
  await resumed.execute('run 24');
  resumed.session.close();
  const { texts, pressure } = await results();
  expect(rowsIn('time').map(([step]) => step)).toEqual([10, 20, 30, 40]);
  // Two runs both print the step on which they meet, and one that is carried on prints it once.
  const [title, step0, step8, step16, again, ...later] = expected.texts[4].split('\n');
  expect(again).toBe(step16);
  expect(texts).toEqual(expected.texts.with(4, [title, step0, step8, step16, ...later].join('\n')));
  for (const [bin, value] of expected.pressure.zz.entries()) expect(pressure.zz[bin]).toBeCloseTo(value, 10);
});
