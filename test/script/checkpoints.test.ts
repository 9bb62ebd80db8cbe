import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { inRepository, MAIN, workspace } from '../support/program.js';
import { enterScratchFolder, FLUID, outputOf } from '../support/scripts.js';

const { runScript } = lamella;

const water = (edge, shape = `block 0 ${edge} 0 4 0 4`) => `region cell ${shape}
create_box 2 cell
create_atoms 1 random ${40 * edge} 1 NULL
create_atoms 2 random ${8 * edge} 2 NULL
mass 1 1
mass 2 2
group heavy type 2
velocity all create 1 5
pair_style dpd 1 1 3
pair_coeff * * 25 4.5
timestep 0.01`;

const TILTED = water(4, 'prism 0 4 0 4 0 4 1.8 0 0');

const CHAINS = `atom_style molecular
special_bonds lj 0 0.5 1
read_data "${inRepository('test/reference/upright.data')}"
labelmap atom 1 head
group heavy type 2
pair_style hybrid/overlay soft 1.5 dpd/tstat 1 1 1 7
pair_coeff * * soft 5
pair_coeff * * dpd/tstat 2
bond_style hybrid harmonic lepton
bond_coeff 1 harmonic 30 1
bond_coeff 2 lepton 1 "20*r^2"
angle_style cosine
angle_coeff * 2
dihedral_style opls
dihedral_coeff * 1 2 3 4
improper_style none`;

const NVE = 'fix move all nve';

const stateOf = ({ system: { particles, box }, thermo }) => {
  const { positions, velocities, images, groupMasks } = particles;
  const { pressure, potentialEnergy, coupling, time } = thermo;
  return {
    positions,
    velocities,
    images,
    groupMasks,
    box: [box.lo, box.hi, box.tilt],
    pressure,
    potentialEnergy,
    coupling,
    time,
  };
};

describe('a run goes on from a checkpoint to the bit', () => {
  test.each([
    ['DPD', water(4), NVE],
    ['predicted velocities', water(4), 'fix move all mvv/dpd 0.65'],
    ['Shardlow splitting', water(4), `${NVE}\nfix split all shardlow`],
    ['chains', CHAINS, NVE],
    ['Langevin', CHAINS, `${NVE}\nfix t all langevin 1 2 0.5 3 tally yes zero yes`],
    ['Nose-Hoover', CHAINS, 'fix move all npt temp 1 2 0.3 x 1 1 1 y 2 2 1'],
    [
      'rescaling',
      water(4),
      `${NVE}\nfix t all temp/csvr 1 1 0.1 4\nfix p all press/rescale 1 9 iso 20 24 1 modulus 48 every 4`,
    ],
    [
      'Berendsen',
      water(4),
      `${NVE}\nfix p all press/berendsen aniso 20 20 1 modulus 50\nfix t all temp/berendsen 1 1 0.1`,
    ],
    ['Lees-Edwards shear', TILTED, `${NVE}\nfix d all deform 1 xy erate 0.3 remap v`],
    ['SLLOD', TILTED, 'fix move all nvt/sllod temp 1 1 0.3\nfix d all deform 1 xy erate 0.3 remap v'],
    ['a stretch every few steps', water(4), `${NVE}\nfix d all deform 3 x scale 1.2 y volume`],
    ['substeps', CHAINS, `${NVE}\nrun_style respa 2 3`],
    [
      'adapted coefficients',
      CHAINS,
      `${NVE}\nvariable s equal ramp(1,2)\nfix a all adapt 7 pair soft a * * v_s scale yes`,
    ],
    [
      'a dynamic group',
      water(4),
      `${NVE}\nregion low block 0 2 0 4 0 4\ngroup in dynamic all region low every 7\nfix f in addforce 0 3 0`,
    ],
    [
      'tethers',
      water(4),
      `${NVE}\nfix s heavy spring/self 5\nfix c all recenter INIT NULL NULL\nfix v all viscosity 3 x z 4`,
    ],
    ['a wiggle', water(4), 'group light type 1\nfix move light nve\nfix w heavy move wiggle 0.3 NULL 0 1'],
    ['a random force', water(4), `${NVE}\nvariable f atom random(-1,1,3)\nfix f all addforce v_f 0 0`],
  ])('with %s', async (_, system, fixes) => {
    enterScratchFolder();
    const whole = await runScript(`${system}\n${fixes}\nrestart 17 saved\nrun 40`);
    const resumed = await runScript(`read_restart saved.17\n${fixes}\nrun 40 upto start 0 stop 40`);
    expect(stateOf(resumed)).toEqual(stateOf(whole));
    // Writing changes nothing either.
    expect(stateOf(await runScript(`${system}\n${fixes}\nrun 40`))).toEqual(stateOf(whole));
  });

  test('on another number of threads, and from between two runs', async () => {
    enterScratchFolder();
    const fixes = 'fix move all nph iso 23 23 2\nfix t heavy langevin 1 1 1 2';
    const whole = await runScript(`${water(64)}\n${fixes}\nrun 10\nwrite_restart saved\nrun 10`, { threads: 1 });
    const resumed = await runScript(`read_restart saved\n${fixes}\nrun 10`, { threads: 3 });
    expect(stateOf(resumed)).toEqual(stateOf(whole));
  });

  test('with its averages, whose files carry on', async () => {
    enterScratchFolder();
    const fixes = `${NVE}\ncompute d all msd\nfix a all ave/time 2 5 10 c_thermo_temp c_d[4] ave running format " %.17g" file means`;
    await runScript(`${water(4)}\n${fixes}\nrestart 15 one two\nrun 40`);
    const expected = readFileSync('means', 'utf8');
    await runScript(`read_restart one\n${fixes}\nrun 40 upto`);
    expect(expected.trim().split('\n')).toHaveLength(6);
    expect(readFileSync('means', 'utf8')).toBe(expected);
  });

  test('in the library', async () => {
    enterScratchFolder();
    const simulationOf = (system) =>
      new lamella.Simulation(system, {
        forces: [
          lamella.pairForce(lamella.dpd, { cutoff: 1, temperature: 1, seed: 1, coefficients: [{ a: 25, gamma: 4.5 }] }),
        ],
        stages: [lamella.noseHoover({ thermostat: { temperature: 1, damping: 0.5 } })],
      });
    const whole = simulationOf((await runScript(water(4))).system);
    await whole.run(10);
    await lamella.writeCheckpoint('saved', whole);
    await whole.run(10);
    const { system, resume } = await lamella.readCheckpoint('saved');
    const resumed = simulationOf(system);
    resume(resumed);
    await resumed.run(10);
    expect(await resumed.snapshot()).toEqual(await whole.snapshot());
  });
});

test('files are named as in LAMMPS, and a * reads the latest', async () => {
  enterScratchFolder();
  await runScript(`${FLUID}variable s equal stagger(10,3)
    restart 4 a.*.x\nrestart 5 b c\nrun 12\nrestart 0\nrestart v_s d\nrun 9\nwrite_restart e.*`);
  expect(readdirSync('.').sort()).toEqual(['a.12.x', 'a.4.x', 'a.8.x', 'b', 'c', 'd.13', 'd.20', 'e.21']);
  expect(await outputOf('read_restart a.*.x')).toContain('on step 12, from a.12.x');
  await expect(runScript('read_restart f.*')).rejects.toThrow('no file is named "f.*"');
});

test('settings come with it, and a fix that is left out is named', async () => {
  enterScratchFolder();
  await runScript(`units real\n${CHAINS}\ntimestep 0.25\nfix t all nvt temp 300 300 100\nrun 2\nwrite_restart saved`);
  const output = await outputOf(`read_restart saved
    group heads type head\npair_coeff 1 1 soft 6\nprint "= $(dt) $(time) $(count(heavy))"\nrun 0\nwrite_data data`);
  expect(output).toMatch(/^= 0.25 0.5 [1-9]/m);
  expect(output).toContain('fixes that are not defined again: t (nvt)');
  expect(readFileSync('data', 'utf8')).toMatch(/units = real[\s\S]*Atoms # molecular/);
});

test.each(['SIGINT', 'SIGTERM'])('%s leaves a checkpoint, and says how to go on', async (signal) => {
  const setUp = `${water(4)}\nfix t all langevin 1 2 1 1\n${NVE}\n`;
  const { cwd, read } = workspace({
    script: `${setUp}dump d all atom 50 frames\nthermo 100\nrun 10000000\nprint after`,
  });
  const child = spawn(process.execPath, [MAIN, 'run', 'script'], { cwd });
  let [shown, advice] = ['', ''];
  child.stderr.on('data', (text) => (advice += text));
  child.stdout.on('data', (text) => {
    const before = shown;
    shown += text;
    if (!/^ +100 /m.test(before) && /^ +100 /m.test(shown)) child.kill(signal);
  });
  const [status] = await once(child, 'close');
  const [, path, step] = /read_restart (interrupted\.(\d+)\.restart)/.exec(advice);
  expect([status > 128, shown.includes('after')]).toEqual([true, false]);
  expect(advice).toContain('script:16, and put "run 10000000 upto start 0 stop 10000000"');
  expect(read('frames').match(/TIMESTEP/g)).toHaveLength(Math.floor(step / 50) + 1);
  const run = `run ${Number(step) + 5} upto start 0 stop 10000000`;
  const resumed = await runScript(`read_restart "${cwd}/${path}"\nfix t all langevin 1 2 1 1\n${NVE}\n${run}`);
  expect(stateOf(resumed)).toEqual(stateOf(await runScript(setUp + run)));
});

test.skipIf(!existsSync('/bin/sh'))('a write that fails leaves the last checkpoint whole', async () => {
  const {
    cwd,
    read,
    lamella: run,
  } = workspace({
    script: `${FLUID}restart 5 saved saved\nrun 5\nreplicate 3 3 3\nrun 5`,
    resume: 'read_restart saved',
  });
  // The limit on a file's size stands in for a full disk.
  const child = spawn(
    '/bin/sh',
    ['-c', 'ulimit -f 200; trap "" XFSZ; exec "$@"', 'sh', process.execPath, MAIN, 'script'],
    { cwd },
  );
  expect((await once(child, 'close'))[0]).toBe(1);
  expect(read('log.lammps')).toContain('ERROR: script:12: cannot write "saved"');
  expect(run(['resume']).stdout).toContain('Read 192 atoms, on step 5');
  expect(readdirSync(cwd).filter((name) => name.startsWith('saved'))).toEqual(['saved']);
});

test('other files are told apart', async () => {
  enterScratchFolder();
  writeFileSync('theirs', 'LammpS RestartT\0\x01\0\0\0');
  await expect(runScript('read_restart theirs')).rejects.toThrow('lmp -restart2data');
  await expect(runScript(`read_restart "${inRepository('test/reference/flat.data')}"`)).rejects.toThrow(
    'read with read_data',
  );
});
