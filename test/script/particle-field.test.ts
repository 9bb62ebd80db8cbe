import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { withStressFile } from '../../src/formats/stress-reader.js';
import * as lamella from '../../src/index.js';
import { runsIn } from '../../tools/programs.js';
import { mean } from '../support/models.js';
import { runExample } from '../support/program.js';
import { enterScratchFolder, outputOf } from '../support/scripts.js';

const beads = (before = '') => `${before}
region cell block 0 4 0 4 0 4
create_box 2 cell
create_atoms 1 random 260 1 NULL
create_atoms 2 random 260 2 NULL
mass 1 72
mass 2 36
velocity all create 2.5 3
timestep 0.05
`;
const HPF = 'pair_style hpf sigma 0.5 kappa 0.05';
const GAUSS = 'pair_style gauss 3\npair_coeff * * -1 2\n';
const GROW = 'fix grow all deform 1 x scale 6 remap x\nrun 50';
const EXACT = 'thermo_modify format float %.17g';
const lastRow = async (script, columns, run = 'run 0') =>
  runsIn(await outputOf(`${script}\nthermo_style custom step ${columns}\n${EXACT}\n${run}`, { precision: 'double' }))
    .at(-1)
    .rows.at(-1)
    .slice(1);

test.each([
  ['pair_style hpf kappa 0.05', /hpf has no sigma/],
  ['pair_style hpf sigma 0.5', /hpf has no kappa/],
  ['pair_style hpf sigma 0.5 kapa 0.05', /"kapa"[\s\S]*kappa/],
  [`${HPF} window 9`, /the window, if not cic, is 9/],
  [`${HPF} accuracy 2`, /the accuracy is 2/],
  [`${HPF} weight 3 1`, /a weight for type 3, and there are 2 types/],
  [`${HPF}\npair_coeff 1 3 5`, /the second type is 3/],
  [`${HPF} functional "phi3^2"`, /holds phi3, and there are 2 types/],
  [`${HPF} functional "rho^2"`, /"rho" has no value/],
  [`${HPF} functional "log(8-phi)"`, /the functional, or its slope, is not a finite number/],
  [
    'pair_style hpf sigma 0.1 kappa 0.05 mesh 8 8 8',
    /sigma = 0.1, is narrower than the spacing 0.5 of its mesh[\s\S]*Use a mesh of/,
  ],
  ['pair_style hpf sigma 0.001 kappa 0.05', /would need a mesh of .* and the limit/],
  [`${HPF} mesh 10 10 10 window cic\n${GROW}`, /on step \d+ the box has outgrown its mesh: the filter of hpf/],
  [`${HPF}\nneigh_modify exclude type 1 2`, /hpf cannot leave pairs out/],
  [`${HPF}\npair_modify accuracy 1e-4`, /hpf, which has its own/],
  [
    'pair_style hybrid/overlay hpf sigma 0.5 kappa 0.05 soft 1\npair_coeff * * soft 1\npair_coeff 1 2 hpf 3',
    /hpf acts between all types/,
  ],
  [`change_box all boundary p p f\n${HPF}`, /the box is open along z/],
  [`${GAUSS}pair_modify window 4`, /gauss, which is not on one/],
  [
    'pair_style lj/cut 2\npair_coeff * * 1 1\npair_modify mesh yes',
    /lj\/cut cannot be summed on a mesh: it is not finite at contact/,
  ],
  ['pair_style gauss 6\npair_coeff * * -1 0.5\npair_modify mesh yes', /acts up to 6, and the box is only 4 wide/],
  [`${GAUSS}calibrate_hpf 1 100`, /there are 0 hpf styles/],
  [`${HPF}\ncalibrate_hpf 1 20`, /too few to calibrate/],
  [`${HPF}\nfix move all nve\ncalibrate_hpf 1000 100`, /no a gives the pressure 1000/],
  [`${HPF}\nfix move all nph iso 1 1 5\ncalibrate_hpf 1 100`, /the volume changed/],
])('fault %# names its cause', (lines, cause) => expect(outputOf(`${beads()}${lines}\nrun 0`)).rejects.toThrow(cause));

test.each([
  [
    `clear\n${beads('atom_style charge')}set type 1 charge 3\nset type 2 charge -3\npair_style hybrid/overlay hpf sigma 0.5 kappa 0.05 rho0 8 coul/slater/cut 1 1.5\npair_coeff * * hpf 0\npair_coeff * * coul/slater/cut`,
    /can merge: .* their cores repel with 0.449/,
  ],
  [`${HPF} mesh 6 6 6 window cic`, /WARNING: the filter of hpf, sigma = 0.5, is narrower than the spacing 0.667/],
  [`${HPF} mesh 9 9 9 accuracy 1e-5`, /WARNING: a mesh of 9 x 9 x 9 is too coarse for hpf/],
  [`${HPF}\n${GROW}`, /WARNING: on step \d+ the box has outgrown its mesh: it goes on with hpf: mesh/],
  [
    'pair_style gauss 1\npair_coeff * * -1 2\npair_modify mesh yes accuracy 0.1',
    /WARNING: gauss is 0.135 at its cutoff/,
  ],
])('doubt %# gets a warning', async (lines, warning) =>
  expect(await outputOf(`${beads()}${lines}\nrun 0`)).toMatch(warning),
);

test('the moments of a membrane reach as far as the field does', async () => {
  enterScratchFolder();
  await outputOf(`${beads()}${HPF}\nfix profile all stress/grid 1 1 1 1 1 8 file stress.h5\nrun 1`);
  expect(await withStressFile('stress.h5', (field) => field.block(0).cutoff)).toBe(1.5);
});

test('a formula, with a variable, gives what the keywords give', async () => {
  const mesh = 'rho0 8 mesh 16 16 16 window 4';
  const usual = await lastRow(`${beads()}${HPF} ${mesh} a 9\npair_coeff 1 2 15`, 'pe press efield evdwl');
  const own = await lastRow(
    `${beads()}variable chi equal 15\npair_style hpf sigma 0.5 ${mesh} functional "(phi - 9)^2/(0.1*rho0) + v_chi*phi1*phi2/rho0"`,
    'pe press efield evdwl',
  );
  for (const [place, value] of usual.entries()) expect(own[place] / value).toBeCloseTo(1, 9);
  expect(usual[2]).toBe(usual[0]);
});

test('fix adapt changes chi during a run, from a value that needs fewer densities', async () => {
  const adapted = `${beads()}${HPF}\npair_coeff 1 2 0\nvariable chi equal 3*step\nfix raise all adapt 1 pair hpf chi 1 2 v_chi`;
  const [found] = await lastRow(adapted, 'pe', 'run 5');
  expect(found).toBeCloseTo((await lastRow(`${beads()}${HPF}\npair_coeff 1 2 15`, 'pe'))[0], 4);
});

test('fields overlay with a thermostat and with charges', async () => {
  const charged = `${beads('atom_style charge')}set type 1 charge 0.1\nset type 2 charge -0.1\n`;
  const field = 'hpf sigma 0.5 kappa 0.05 mesh 12 12 12 window 5';
  const ions = 'kspace_style pppm 1e-5';
  const [[ofField], [ofIons]] = [
    await lastRow(`${charged}pair_style ${field}`, 'pe'),
    await lastRow(`${charged}pair_style gcm/coul/long 1\npair_coeff * * 0 0 1\n${ions}`, 'pe'),
  ];
  const all = `${charged}pair_style hybrid/overlay ${field} dpd/tstat 2.5 2.5 1 5 gcm/coul/long 1
pair_coeff * * hpf 0\npair_coeff * * dpd/tstat 30\npair_coeff * * gcm/coul/long 0 0 1\n${ions}\nfix move all nve`;
  expect((await lastRow(all, 'pe'))[0]).toBeCloseTo(ofField + ofIons, 9);
  const log = await outputOf(`${all}\nrun 200\nthermo 10\nrun 400`);
  expect(mean(runsIn(log)[1].rows.map((row) => row[1]))).toBeCloseTo(2.5, 0.7);
  expect(log).not.toContain('WARNING');
});

test('thermostats by group, with substeps, have a conserved quantity', async () => {
  const script = `${beads()}${HPF}\npair_coeff 1 2 15\ngroup one type 1\ngroup two type 2\nrun_style respa 2 3\nfix move all nve
fix a one temp/csvr 5 5 1 1\nfix b two temp/csvr 5 5 1 2\nthermo_style custom step etotal econserve\nrun 200`;
  const [first, last] = runsIn(await outputOf(script))[0].rows;
  expect(last[1] - first[1]).toBeGreaterThan(2);
  expect(Math.abs(last[2] - first[2])).toBeLessThan(2e-3);
});

test('a calibration gives the target pressure at the target density', async () => {
  const log = await outputOf(`${beads()}${HPF}\nfix move all nve\nfix warm all temp/csvr 2.5 2.5 1 1
calibrate_hpf 3 1500 density 7\nthermo_style custom step press vol\nthermo 5\nrun 1500`);
  const { rows } = runsIn(log)[1];
  expect(log).toMatch(/For 3, hpf now has rho0 7 a \d/);
  expect(rows[0][2]).toBeCloseTo(520 / 7, 5);
  expect(Math.abs(mean(rows.map((row) => row[1])) - 3)).toBeLessThan(0.3);
});

test.each([
  ['a field under a barostat', `${HPF} weight 2 0.8\npair_coeff 1 2 15 -1\nfix move all nph iso -20 -20 5`],
  ['a calibrated a', `${HPF}\nfix move all nve\ncalibrate_hpf 1 70`],
  ['a functional', `${HPF} functional "0.01*phi1^3"\nfix move all nve`],
  ['a potential on the mesh', `${GAUSS}pair_modify mesh 16 16 18 window 4\nfix move all nve`],
])('a checkpoint carries %s on, to the bit', async (_, start) => {
  enterScratchFolder();
  const end = `thermo_style custom step pe press lx\n${EXACT}\nrun 200 upto`;
  const whole = await outputOf(`${beads()}${start}\nrestart 100 half.*\n${end}\nwrite_data end.data`);
  const resumed = await outputOf(`read_restart half.100\n${start.match(/^fix.*/m)}\n${end}`);
  expect(runsIn(resumed)[0].rows.at(-1)).toEqual(runsIn(whole).at(-1).rows.at(-1));
  expect(readFileSync('end.data', 'utf8')).toContain('520 atoms');
});

test.each([
  ['DMPC', 10, 6],
  ['DPPC', 12, 8],
  ['DOPC', 12, 8],
])('%s has %i beads and %i angles, in water of the right density', (lipid, size, angles) => {
  for (const dispersed of [false, true]) {
    const system = lamella.buildPhospholipids({ lipid, lipids: 50, dispersed });
    const { particles, box, bonds } = system;
    expect([particles.molecules.filter((id) => id === 1).length, bonds.count, system.angles.count]).toEqual([
      size,
      50 * (size - 1),
      50 * angles,
    ]);
    expect(particles.count / box.volume).toBeCloseTo(8.33, 2);
    const tails = particles.positions.filter((_, at) => at % 3 === 2 && particles.types[Math.floor(at / 3)] === 4);
    expect(tails.every((z) => Math.abs(z - 6) < 2)).toBe(!dispersed);
  }
});

describe.each([
  ['dppc', ['dppc-stress.svg']],
  ['self-assembly', ['assembly.lammpstrj']],
  ['droplet', ['droplet.lammpstrj']],
  ['crystal', []],
])('the example %s', (name, products) => {
  test('runs by the commands at its head', { timeout: 120_000 }, () => {
    const read = runExample(name, (script) => script.replace('1 2000', '1 100').replace('25 20 500', '20 1 20'));
    for (const product of products) expect(read(product).length).toBeGreaterThan(500);
    const runs = runsIn(read('log.lammps'));
    if (name === 'crystal') expect(runs[1].rows.at(-1)[2]).toBeCloseTo(runs[0].rows.at(-1)[2], 5);
  });
});
