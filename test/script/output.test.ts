import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { runScript } from '../../src/index.js';
import { runsIn } from '../../tools/programs.js';
import { FLUID, outputOf, scratchFolder } from '../support/scripts.js';

const tables = async (script) => runsIn(await outputOf(FLUID + script)).map(({ rows }) => rows);
const stepsIn = (text) => [...text.matchAll(/TIMESTEP\n(\d+)/g)].map(([, step]) => Number(step));

test('thermo prints the ends of a run and the multiples between', async () => {
  const runs = await tables('run 7\nthermo 10\nrun 25\nrun 40 upto');
  expect(runs.map((rows) => rows.map(([step]) => step))).toEqual([
    [0, 7],
    [7, 10, 20, 30, 32],
    [32, 40],
  ]);
});

test('the log has the lines that LAMMPS log parsers look for', async () => {
  expect(await outputOf(`${FLUID}run 5`)).toMatch(
    /^Per MPI rank memory .*\nStep +Temp +E_pair +E_mol +TotEng +Press\n.*\n.*\nLoop time of \S+ on 1 procs for 5 steps with 192 atoms$[\s\S]*^Pair +\|/m,
  );
});

test('extensive columns are for one particle in lj units, until norm is turned off or the style is set again', async () => {
  const style = 'thermo_style custom step pe v_pe press\n';
  const [[divided], [whole], [again]] = await tables(
    `variable pe equal pe\n${style}run 0\nthermo_modify norm no\nrun 0\n${style}run 0`,
  );
  expect(whole[1] / divided[1]).toBeCloseTo(192, 4);
  expect([divided[2], whole[2], whole[3]]).toEqual([divided[1], whole[1], divided[3]]);
  expect(again).toEqual(divided);
});

test('time follows a change of time step', async () => {
  const runs = await tables('thermo_style custom step elapsed time\ntimestep 0.01\nrun 10\ntimestep 0.02\nrun 10');
  expect(runs[1]).toEqual([
    [10, 0, 0.1],
    [20, 10, 0.3],
  ]);
});

test('time starts again when the step is set back, unless it is given', async () => {
  const script =
    'thermo_style custom step time\ntimestep 0.001\nrun 10\ntimestep 0.01\nreset_timestep 0\nrun 0\nreset_timestep 5 time 3\nrun 0';
  expect((await tables(script)).slice(1)).toEqual([[[0, 0]], [[5, 3]]]);
});

test('a shrink-wrapped box has shrunk after a run of no steps', async () => {
  const atoms = 'create_atoms 1 single 2 2 2\ncreate_atoms 1 single 4 4 4';
  const script = `boundary s s s\nregion b block 0 10 0 10 0 10\ncreate_box 1 b\n${atoms}\nmass 1 1\nrun 0\nprint $(lx:%.6f)`;
  expect(await outputOf(script)).toMatch(/\n2.002000\n$/);
});

test('output commands between runs do not change the trajectory', async () => {
  const folder = scratchFolder();
  const interlude = `group some type 1\ndump d some atom 3 ${folder}/x\nthermo 7\nwrite_data ${folder}/y\n`;
  const [plain, watched] = [await runScript(`${FLUID}run 60`), await runScript(`${FLUID}run 25\n${interlude}run 35`)];
  expect(watched.system.particles.positions).toEqual(plain.system.particles.positions);
});

test('a dump writes each multiple once, until it is removed', async () => {
  const path = join(scratchFolder(), 'frames');
  await runScript(`${FLUID}run 3\ndump d all atom 10 ${path}\nrun 17\nrun 10\nundump d\nrun 10`);
  expect(stepsIn(readFileSync(path, 'utf8'))).toEqual([10, 20, 30]);
  await runScript(`${FLUID}run 3\ndump d all atom 10 ${path}\ndump_modify d append yes first yes every 5\nrun 8`);
  expect(stepsIn(readFileSync(path, 'utf8'))).toEqual([10, 20, 30, 3, 5, 10]);
});

test('computes reach thermo and dumps through wildcards, and all Voronoi cells hold the global pressure', async () => {
  const path = join(scratchFolder(), 'frames');
  const [[, row]] = await tables(`compute s all stress/atom NULL
    compute t all reduce sum c_s[*3]
    compute v all stress/voronoi
    dump d all custom 5 ${path} id c_s[*]
    thermo_style custom step press vol c_t[*] c_v[7] c_v[9]
    thermo_modify norm no
    run 5`);
  const [, pressure, volume, xx, yy, zz, inCells, cellVolume] = row;
  expect(-(xx + yy + zz) / (3 * volume) / pressure).toBeCloseTo(1, 5);
  expect(inCells / pressure).toBeCloseTo(1, 5);
  expect(cellVolume).toBe(volume);
  expect(readFileSync(path, 'utf8')).toContain('ITEM: ATOMS id c_s[1] c_s[2] c_s[3] c_s[4] c_s[5] c_s[6]\n');
});

test('a * gives each frame a file', async () => {
  const folder = scratchFolder();
  await runScript(`${FLUID}dump d all atom 5 ${folder}/f.*\ndump_modify d pad 3 delay 5\nrun 10`);
  expect(readdirSync(folder).sort()).toEqual(['f.005', 'f.010']);
});

test('the three dump styles have the layouts of LAMMPS', async () => {
  const folder = scratchFolder();
  await runScript(`boundary p f p
    region cell prism 0 4 0 2 0 8 0 -1 0
    create_box 2 cell
    create_atoms 2 single 3.5 1 2
    mass * 1.5
    velocity all set 1 0 0
    fix move all nve
    timestep 0.5
    run 2
    dump a all atom 1 ${folder}/atom
    dump_modify a image yes
    dump c all custom 1 ${folder}/custom id element mass x xu xsu vx
    dump_modify c element C N format 4 %.3f
    dump x all xyz 1 ${folder}/xyz
    run 0`);
  const header = `ITEM: TIMESTEP
2
ITEM: NUMBER OF ATOMS
1
ITEM: BOX BOUNDS xy xz yz pp ff pp
-1.0000000000000000e+00 4.0000000000000000e+00 0.0000000000000000e+00
0.0000000000000000e+00 2.0000000000000000e+00 -1.0000000000000000e+00
0.0000000000000000e+00 8.0000000000000000e+00 0.0000000000000000e+00
`;
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  expect(read('atom')).toBe(`${header}ITEM: ATOMS id type xs ys zs ix iy iz\n1 2 0.1875 0.5 0.25 1 0 0\n`);
  expect(read('custom')).toBe(`${header}ITEM: ATOMS id element mass x xu xsu vx\n1 N 1.5 0.500 4.5 1.1875 1\n`);
  expect(read('xyz')).toBe('1\nAtoms. Timestep: 2\n2 0.5 1 2\n');
});

test.each(['', 'pair ij'])(
  'write_data %s and read_data carry a system over whole, coefficients too',
  async (keywords) => {
    const path = join(scratchFolder(), 'saved.data');
    const styles =
      'atom_style molecular\npair_style lj/cut 2\nbond_style harmonic\nangle_style cosine\ndihedral_style opls\n';
    const before = await runScript(
      `${styles}read_data "${fileURLToPath(new URL('../reference/tilted.data', import.meta.url))}"
    pair_coeff 1 1 1 0.9 1.5
    pair_coeff 2 2 0.5 0.8
    pair_coeff 3 3 2 0.7
    bond_coeff * 30 1
    angle_coeff * 2
    dihedral_coeff * 1 2 3 4
    fix move all nve
    run 50
    write_data ${path} ${keywords}`,
      { precision: 'double' },
    );
    const after = await runScript(`${styles}read_data ${path}\nrun 0`, { precision: 'double' });
    for (const name of ['ids', 'types', 'molecules', 'positions', 'images', 'velocities']) {
      expect(after.system.particles[name]).toEqual(before.system.particles[name]);
    }
    expect(after.thermo.totalEnergy).toBeCloseTo(before.thermo.totalEnergy, 10);
    await expect(runScript(`atom_style molecular\nread_data ${path}`)).rejects.toThrow(
      /saved.data:\d+: the file has pair coefficients/,
    );
  },
);
