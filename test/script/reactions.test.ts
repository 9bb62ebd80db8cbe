import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { runsIn } from '../../tools/programs.js';
import { enterScratchFolder, outputOf } from '../support/scripts.js';

const FLUID = `atom_style molecular
region cube block 0 5 0 5 0 5
create_box 4 cube bond/types 1 extra/bond/per/atom 2
create_atoms 1 random 300 1 NULL
create_atoms 2 random 75 2 NULL
labelmap atom 1 S 2 Na+ 3 P
mass * 1
pair_style dpd 1 1 3
pair_coeff * * 25 4.5
timestep 0.02
fix move all nve
`;
const BONDED =
  'create_atoms 4 single 1 1 1\ncreate_atoms 4 single 1.5 1 1\ncreate_bonds single/bond 1 376 377\nbond_style zero\nbond_coeff 1\n';
const srbd = (words) => `fix r all srbd 7 ${words}`;
const rowsOf = async (script, columns, run) =>
  runsIn(
    await outputOf(`${FLUID}${script}\nthermo_style custom step ${columns}\nthermo_modify format float %.15g\n${run}`),
  )
    .at(-1)
    .rows.map((row) => row.slice(1));

test.each([
  [srbd('react "1 + 5 -> 3 + 5" rate 1 radius 1'), /:12: the reaction "1 \+ 5 -> 3 \+ 5" names the unknown type "5"/],
  [srbd('react "S -> Q" rate 1'), /:12: .* unknown type "Q"[\s\S]*with the labels S, Na\+, P/],
  [srbd('react "1 -> 3" rate -1'), /:12: the rate of "1 -> 3" is -1/],
  [srbd('react "1 <-> 3" rate 1'), /the reverse rate of "1 <-> 3" is missing/],
  [srbd('react "1 -> 3"'), /has no rate/],
  [srbd('react "1 + 2 -> 3" rate 1'), /has no radius/],
  [srbd('react 1 + 2 -> 3 rate 1'), /needs one arrow[\s\S]*in quotes/],
  [srbd('react "1 2 -> 3" rate 1'), /"1 2" in the reaction/],
  [srbd('react "1 + 1 + 2 -> 3" rate 1 radius 1'), /more than two species/],
  [srbd('react "1 -> 1" rate 1'), /changes nothing/],
  [srbd('bonded no'), /there is no reaction/],
  [srbd('react "1 + 2 -> 3 + 2" rate 1 radius 3'), /more than half the box/],
  [srbd('react "1 + 2 -> 3 + 2" rate 1e12 radius 1'), /tries in one step, and the limit/],
  [
    BONDED + srbd('react "4 + 1 -> 3" rate 1 radius 1'),
    /:17: the reaction "4 \+ 1 -> 3" would create or destroy a bonded bead: particle 377/,
  ],
  [BONDED + srbd('react "0 -> 4" rate 1'), /:17: .* would create or destroy a bonded bead/],
  [
    BONDED + srbd('react "4 -> 3" rate 1 react "3 -> 0" rate 1'),
    /"3 -> 0" would create or destroy a bonded bead: .* can react to type 3/,
  ],
  [
    `${BONDED}fix t all retype 1 4 3\n${srbd('react "3 -> 0" rate 1')}`,
    /"3 -> 0" would create or destroy a bonded bead/,
  ],
  [
    `pair_style soft 1\npair_coeff * * 1\n${srbd('react "0 -> 3" rate 1')}`,
    /"0 -> 3", which gives new particles their velocities, needs a temperature/,
  ],
  [
    `pair_style hpf sigma 1 functional phi^3\n${srbd('react "1 -> 3" rate 1 boltzmann yes temperature 1')}`,
    /cannot be worked out with a functional/,
  ],
  [`fix pull all deform 1 x erate 0.01 remap v\n${srbd('react "1 -> 0" rate 1')}`, /cannot tell heat from the flow/],
])('fault %# names its place and its cause', (lines, cause) =>
  expect(outputOf(`${FLUID}${lines}\nrun 1`)).rejects.toThrow(cause),
);

test('labels, numbers and spellings give the same network', async () => {
  const spellings = ['S + Na+ -> P + Na+', '1+2->3+2', '  1 +  2 → 3 + 2 '];
  const logs = await Promise.all(
    spellings.map((text) => rowsOf(srbd(`react "${text}" rate 0.5 radius 1`), 'f_r[1] f_r[3] f_r[5] f_r', 'run 50')),
  );
  const [substrate, product, events, all] = logs[0][1];
  expect([substrate + product, events, all]).toEqual([300, product, product]);
  expect(product).toBeGreaterThan(150);
  expect(logs[1]).toEqual(logs[0]);
  expect(logs[2]).toEqual(logs[0]);
});

test('groups that are made of types follow reactions, and others keep their members', async () => {
  const groups =
    'group product type 3\ngroup fixed id 1:100\ngroup fixed type 3\ngroup rest subtract all product\ngroup both type 2\ngroup both type 3';
  const counts = ['product', 'fixed', 'rest', 'both'].map((name) => `variable ${name} equal count(${name})`).join('\n');
  const [, [made, ...sizes]] = await rowsOf(
    `${groups}\n${counts}\n${srbd('react "1 -> 3" rate 1')}`,
    'f_r[3] v_product v_fixed v_rest v_both',
    'run 30',
  );
  expect(made).toBeGreaterThan(80);
  expect(sizes).toEqual([made, 100, 375 - made, 75 + made]);
});

test('the summary and the time series give the measured rate constant', async () => {
  enterScratchFolder();
  const log = await outputOf(
    `${FLUID}labelmap atom 4 =x,y\n${srbd('react "S <-> P" rate 2 1 file species.csv 100')}\nrun 200\nrun 100`,
  );
  const [, events, constant, error] = /^S -> P +(\d+) +2 +(\S+) +(\S+) +2$/m
    .exec(log.slice(log.lastIndexOf('Reactions of r')))
    .map(Number);
  expect(Math.abs(constant - 2)).toBeLessThan(4 * error);
  const [header, ...rows] = readFileSync('species.csv', 'utf8').trim().split('\n');
  expect(header).toBe('step,time,n_S,n_Na+,n_P,n__x_y,events_1,events_2,k_1,k_2');
  expect(rows.map((row) => row.split(',')[0])).toEqual(['0', '100', '200', '300']);
  const last = rows[3].split(',').map(Number);
  expect([last[6], last[6] - last[7]]).toEqual([events, last[4]]);
  expect(last[9]).toBeCloseTo(1, 0.4);
  expect(log).not.toContain('WARNING');
});

test('a reaction that is limited by diffusion gets a warning', async () => {
  const log = await outputOf(
    `${FLUID}set type 2 type 1\nset atom 1*3 type 2\n${srbd('react "1 + 2 -> 3 + 2" rate 20 radius 1')}\nrun 100`,
  );
  expect(log).toMatch(/WARNING: "1 \+ 2 -> 3 \+ 2" is limited by diffusion/);
});

test('fix retype changes the beads in a region, or whole molecules', async () => {
  const molecules =
    'unfix move\nset atom 1*10 mol 1\nset atom 11*20 mol 2\nregion half block 0 2.5 INF INF INF INF\ngroup inside region half\ngroup new type 3\ngroup old type 1';
  const counts =
    'variable new equal count(new)\ngroup wanted intersect old inside\nvariable wanted equal count(wanted)';
  const changed = async (words) =>
    (
      await rowsOf(`${molecules}\n${counts}\nfix t all retype 2 S P ${words}`, 'f_t v_new v_wanted', 'thermo 1\nrun 2')
    ).slice(1);
  const [before, [total, members, wanted]] = await changed('region half');
  expect([before[0], total, members]).toEqual([0, wanted, wanted]);
  expect((await changed('molecule 2'))[1][0]).toBe(10);
  expect((await changed('region half molecule 1*2 whole yes'))[1][0]).toBe(20);
});

test.each([
  ['changes of type', 'react "1 + 2 <-> 3 + 2" rate 1 1 radius 1 boltzmann yes'],
  ['births and deaths', 'react "1 + 2 <-> 3" rate 1 2 radius 0.7 react "0 <-> 1" rate 0.5 0.2'],
])('a checkpoint carries %s on to the bit, with the time series', async (_, network) => {
  enterScratchFolder();
  const fixes = `${srbd(`${network} file species.csv 20`)}\nfix drag product viscous 0.5\ncompute ids all property/atom id\ncompute top all reduce max c_ids`;
  const end =
    'thermo_style custom step pe press atoms c_top f_r f_r[1][3]\nthermo_modify format float %.17g\nrun 100 upto';
  const whole = await outputOf(
    `${FLUID}pair_coeff 1 3 27 4.5\nmass 3 2\ngroup product type 3\n${fixes}\nrestart 50 half.*\n${end}`,
  );
  const series = readFileSync('species.csv', 'utf8');
  const resumed = await outputOf(`read_restart half.50\nfix move all nve\n${fixes}\n${end}`);
  expect(runsIn(resumed)[0].rows.at(-1)).toEqual(runsIn(whole)[0].rows.at(-1));
  expect(readFileSync('species.csv', 'utf8')).toBe(series);
});

test('output follows a changing number of particles', async () => {
  enterScratchFolder();
  const output = `dump all all custom 20 all.dump id type x y z\ncompute moved all msd\ncompute heat all ke/atom\nfix mean all ave/atom 5 4 20 c_heat
compute slabs all chunk/atom bin/1d z lower 1\nfix density all ave/chunk 5 4 20 slabs density/number file density.txt
fix profile all stress/grid 5 4 20 1 1 5 file stress.h5\nfix tether all spring/self 0.1\nfix warm all temp/csvr 1 1 1 1`;
  const rows = await rowsOf(
    `${srbd('react "1 + 2 <-> 3" rate 1 1 radius 0.7')}\n${output}`,
    'atoms c_moved[4] f_r[3]',
    'thermo 20\nrun 60',
  );
  const counts = [...readFileSync('all.dump', 'utf8').matchAll(/NUMBER OF ATOMS\n(\d+)/g)].map(([, count]) =>
    Number(count),
  );
  expect(counts).toEqual(rows.map(([atoms]) => atoms));
  expect(rows.map(([atoms, , joined]) => atoms + joined)).toEqual([375, 375, 375, 375]);
  expect(rows[3][1]).toBeGreaterThan(0.1);
  expect(rows[3][1]).toBeLessThan(10);
});
