import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { LamellaError, runScript } from '../../src/index.js';
import { CASES, MOLECULE_FILE } from '../../tools/reference/suites/building.js';
import { enterScratchFolder, outputOf } from '../support/scripts.js';
import { testSuite } from '../support/suites.js';

testSuite('building', CASES);

const GAS = `atom_style full
region cell block 0 6 0 6 0 6
create_box 3 cell bond/types 2 angle/types 1 dihedral/types 1 improper/types 1
create_atoms 1 random 200 1 NULL
mass * 1
region low block INF INF INF INF INF 3
group low region low
`;

/** A chain along x that closes on itself through the periodic face. */
const RING = `atom_style bond
lattice sc 1
region cell block 0 4 0 1 0 1
create_box 1 cell bond/types 1
create_atoms 1 box
change_box all y final 0 3 z final 0 3
create_bonds many all all 1 0.9 1.1
`;

const systemOf = async (script) => (await runScript(script)).system;

test.each([
  ['replicate 1000 1000 1000', 'more than the limit'],
  ['lattice sc 1e9\ncreate_atoms 1 box', 'more than the limit'],
  [
    'lattice sc 1e9\nregion a sphere 0 0 0 0.01 units box\nregion b sphere 6 6 6 0.01 units box\nregion c union 2 a b\ncreate_atoms 1 region c',
    'more than the limit',
  ],
  ['molecule m unit.mol\ncreate_atoms 0 random 5000000 1 NULL mol m 1', 'more than the limit'],
  ['molecule m unit.mol\nlattice sc 3e4\ncreate_atoms 0 box mol m 1', 'more than the limit'],
  ['molecule m unit.mol\ncreate_atoms 1 single 1 1 1 mol m 1', 'the particle type is 4'],
  ['molecule m unit.mol boff 1\ncreate_atoms 0 single 1 1 1 mol m 1', 'the bond type is 3'],
  ['create_atoms 0 single 1 1 1', 'the particle type is 0'],
  ['create_atoms 1 random 5 1 NULL ratio 0.5 1', 'cannot be used with the style random'],
  ['variable a equal 1\ncreate_atoms 1 random 5 1 NULL var a', '"var" and "set"'],
  ['lattice sc 1 orient x 1 1 0', 'not at right angles'],
  ['lattice sc 1 orient x -1 0 0', 'left-handed'],
  ['lattice custom 1', 'the basis is empty'],
  ['region a union 1 low\nregion low delete\nregion low union 1 a\ngroup g region a', 'a part of itself'],
  ['region a block 0 1 0 1 0 1 open 1', 'open faces'],
  ['region a plane 0 0 0 0 0 0', 'the normal is 0 0 0'],
  ['set group all mass 2', 'a mass of its own'],
  ['set group all type/ratio 2 1.5 1', 'the fraction is 1.5'],
  ['set group all type/subset 2 201 1', 'the number to choose is 201'],
  ['variable t atom id\nset group all type v_t', 'the particle type is 4'],
  ['delete_atoms random count 201 yes all NULL 1', 'the number to choose is 201'],
  ['velocity all create 1 1 bias yes', 'needs a temperature compute'],
  ['group all clear', 'cannot be changed'],
  ['fix move low nve\ngroup low delete', 'the fix "move" acts on'],
  ['group near dynamic all region low\ngroup far subtract all near', 'is dynamic'],
  ['change_box all xy final 1', 'not triclinic'],
  ['change_box all y volume', '"volume" follows no change'],
  ['displace_atoms all move 1e12 0 0', 'an image flag of particle 1'],
  ['create_bonds single/bond 1 1 999', 'particle 999, which does not exist'],
  ['delete_bonds all multi', 'only removed'],
  ['create_bonds single/bond 1 1 2\ndelete_bonds all multi remove', 'special pairs'],
  ['labelmap atom 4 C', 'the atom type is 4'],
])('%j is refused at once', async (lines, problem) => {
  enterScratchFolder();
  writeFileSync('unit.mol', MOLECULE_FILE);
  const start = process.cpuUsage();
  const error = await runScript(GAS + lines).catch((thrown) => thrown);
  expect(process.cpuUsage(start).user).toBeLessThan(1e6);
  expect(error).toBeInstanceOf(LamellaError);
  expect(error.problem).toContain(problem);
  expect(error.location.line).toBe((GAS + lines).split('\n').length);
});

test.each([
  [`${GAS}create_atoms 1 single 6 1 1`, 'nothing was made at 6 1 1'],
  [`${GAS}create_atoms 1 random 50 2 NULL overlap 3 maxtry 5`, 'room for only 0 of the 50'],
  [`boundary p p f\n${GAS}displace_atoms low move 0 0 -7`, 'beyond a fixed face'],
  [`${RING}group one id 1\ndelete_atoms group one`, '2 bonds lost a member'],
  [`${RING}replicate 2 1 1`, 'no matching image flags'],
])('warning %#', async (script, warning) => expect(await outputOf(script)).toContain(warning));

test('a run refuses a particle that was left beyond a fixed face', async () => {
  await expect(runScript(`boundary p p f\n${GAS}set atom 7 z -1\nrun 0`)).rejects.toThrow(/particle 7 .*lower z/);
});

test('copies of an endless chain are joined into one', async () => {
  const { bonds, box, particles } = await systemOf(`${RING}replicate 3 2 1 bond/periodic\nreset_atoms mol all`);
  const at = (id) => particles.positions.slice(3 * id - 3, 3 * id);
  const lengths = Array.from(bonds.types, (_, bond) =>
    Math.hypot(...box.separation(at(bonds.members[2 * bond]), at(bonds.members[2 * bond + 1]))),
  );
  expect(lengths).toEqual(Array(24).fill(1));
  expect([...particles.molecules]).toEqual([...Array(12).fill(1), ...Array(12).fill(2)]);
});

test("today's random deletion takes exact numbers, from the group and the region alone", async () => {
  const inLow = (system) => system.groups.indices('low').length;
  const before = inLow(await systemOf(GAS));
  for (const [words, deleted] of [
    ['count 30 yes all low 5', 30],
    ['fraction 0.25 yes low NULL 5', Math.floor(before / 4)],
    ['count 999 no low low 5', before],
  ]) {
    const system = await systemOf(`${GAS}delete_atoms random ${words}`);
    expect([inLow(system), system.particles.count]).toEqual([before - deleted, 200 - deleted]);
  }
  const [today, earlier] = await Promise.all(
    ['random fraction 0.4 no all low 5', 'porosity low 0.4 5'].map((words) => systemOf(`${GAS}delete_atoms ${words}`)),
  );
  expect(today.particles.ids).toEqual(earlier.particles.ids);
});

test('labels stand for types, and come back from the file that is written', async () => {
  enterScratchFolder();
  await runScript(`${GAS}labelmap atom 1 W 2 "C1'" 3 "N#"\nlabelmap bond 2 W-W\nlabelmap write labels.in`);
  const system = await systemOf(`${GAS}include labels.in
set atom 1*5 type "C1'"
create_atoms "N#" single 1 1 1
mass "N#" 14
group solute type "C1'" "N#"
create_bonds single/bond W-W 7 8`);
  expect([...system.groups.indices('solute')]).toEqual([0, 1, 2, 3, 4, 200]);
  expect([system.massOf(3), ...system.bonds.types]).toEqual([14, 2]);
});

test('a region follows its variables, and an ellipsoid has its volume', async () => {
  const system = await systemOf(`${GAS}create_atoms 1 random 20000 2 NULL
variable a equal 1
region egg ellipsoid 3 3 3 v_a 2 2.5
group thin region egg
variable a equal 3
group wide region egg`);
  for (const [group, half] of Object.entries({ thin: 1, wide: 3 })) {
    const expected = (20200 * (4 / 3) * Math.PI * half * 2 * 2.5) / 216;
    expect(Math.abs(system.groups.indices(group).length - expected)).toBeLessThan(4 * Math.sqrt(expected));
  }
});

test('a run goes on after particles are removed, as a fresh one would', async () => {
  const setUp = `${GAS}pair_style soft 1\npair_coeff * * 5\nvelocity all create 1 1\nfix move all nve\n`;
  const edit = 'delete_atoms group low\nreplicate 1 2 1\nrun 10';
  const [edited, fresh] = await Promise.all([`${setUp}run 0\n${edit}`, setUp + edit].map(systemOf));
  expect(edited.particles.count).toBeGreaterThan(100);
  expect(edited.particles.positions).toEqual(fresh.particles.positions);
});
