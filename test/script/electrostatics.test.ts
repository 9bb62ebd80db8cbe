import { describe, expect, test } from 'vitest';
import { runsIn } from '../../tools/programs.js';
import { runExample, workspace } from '../support/program.js';
import { enterScratchFolder, outputOf } from '../support/scripts.js';

const ions = (before = '') => `${before}
atom_style charge
region cell block 0 5 0 5 0 5
region inner block 0 5 0 5 1 4
create_box 2 cell
create_atoms 1 random 20 1 inner
create_atoms 2 random 20 2 inner
mass * 1
set type 1 charge 1
set type 2 charge -1
`;
const BEADS = 'pair_style gcm/coul/long 2.5\npair_coeff * * 25 0.7 0.7\n';
const PPPM = 'kspace_style pppm 1e-4\n';
const SLAB = ions('boundary p p f');

test.each([
  [ions() + BEADS, /gcm\/coul\/long is only the part .* at short range\n.*\n.*kspace_style pppm/],
  [
    `${ions()}pair_style coul/cut 2\npair_coeff * *\n${PPPM}`,
    /types 1 and 1 are charged, and have no long-range Coulomb force/,
  ],
  [
    `${ions()}pair_style dpd/coul/slater/long 1 1 5 0.25 3\npair_coeff * * 25 4.5 yes\npair_coeff 1 2 25 4.5\n${PPPM}`,
    /types 1 and 2 are charged/,
  ],
  [
    `${ions()}pair_style hybrid/overlay coul/long 2 coul/slater/long 1 2\npair_coeff * * coul/long\npair_coeff * * coul/slater/long\n${PPPM}`,
    /have 2 long-range/,
  ],
  [SLAB + BEADS + PPPM, /not along z\n.*\n.*kspace_modify slab 3.0/],
  [`${ions() + BEADS + PPPM}kspace_modify plates 0`, /plates need fixed z faces/],
  [`${SLAB + BEADS + PPPM}kspace_modify slab 1`, /:14: the slab's cell is 1 times as high/],
  [`${ions()}kspace_modify order 4`, /there is no kspace style/],
  [`${ions() + BEADS + PPPM}kspace_modify mesh 5000 5000 5000`, /5000 x 5000 x 5000 modes, and the limit/],
  [`${ions() + BEADS + PPPM}thermo_style custom step qlower`, /there are no plates/],
  [`${ions()}kspace_style msm 1e-4`, /Ewald and PPPM alone/],
])('fault %# names its cause', (script, cause) => expect(outputOf(`${script}\nrun 0`)).rejects.toThrow(cause));

test.each([
  [
    `${ions()}pair_style gcm/coul/long 2.5\npair_coeff * * 2 0.7 0.2\n${PPPM}`,
    /opposite ions of types 1 and 2 can merge: at contact they attract with the energy 7.07/,
  ],
  [
    `${ions()}pair_style hybrid/overlay soft 1 coul/cut 2\npair_coeff * * soft 50\npair_coeff * * coul/cut`,
    /can merge: .* without limit/,
  ],
  [`${ions() + BEADS + PPPM}kspace_modify mesh 4 4 4`, /a mesh of 4 x 4 x 4 is too coarse/],
  [
    `${ions() + BEADS + PPPM}kspace_modify mesh 8 8 8 gewald $(sqrt(PI/2)/0.7)`,
    /too coarse for the smearing of the charges/,
  ],
  [`${ions() + BEADS + PPPM}kspace_modify gewald 0.5`, /the sum over pairs ends at 2.5, too soon/],
  [`${ions() + BEADS + PPPM}set atom 1 charge 3`, /the net charge is 2, so a uniform background/],
  [`${SLAB + BEADS + PPPM}kspace_modify slab 1.3`, /the slab may feel its copies/],
  [`${ions() + BEADS}kspace_style ewald 1e-8`, /mixed precision rounds forces/],
  [`${ions() + BEADS + PPPM}set type * charge 0`, /no particle has a charge/],
])('doubt %# gets a warning', async (script, cause) => expect(await outputOf(`${script}\nrun 0`)).toMatch(cause));

test('a sound model gets its plan, and no warning', async () => {
  const output = await outputOf(`${SLAB + BEADS + PPPM}kspace_modify slab 3\nrun 0`);
  expect(output).toMatch(/^pppm: mesh \d+ x \d+ x \d+, order \d, splitting [\d.]+, .*estimated relative force error/m);
  expect(output).not.toContain('WARNING');
});

const rowOf = async (script, columns) =>
  runsIn(
    await outputOf(`${script}\nthermo_style custom step ${columns}\nthermo_modify norm no format float %.13g\nrun 0`, {
      precision: 'double',
    }),
  )
    .at(-1)
    .rows[0].slice(1);

test('radii mix by their squares, and the Born energy is reported apart', async () => {
  const like = `${ions()}pair_style gcm/coul/long 3\npair_coeff 1 1 16 0.7 0.1\npair_coeff 2 2 25 0.1 0.7\nkspace_style ewald 1e-10\n`;
  const [mixed, given] = await Promise.all(
    [like, `${like}pair_coeff 1 2 20 0.5 0.5`].map((script) => rowOf(script, 'pe evdwl ecoul elong eborn')),
  );
  expect(mixed).toEqual(given.map((value) => expect.closeTo(value, 8)));
  expect(mixed[0]).toBeCloseTo(mixed[1] + mixed[2] + mixed[3], 8);
  expect(mixed[4]).toBeCloseTo((20 / 0.1 + 20 / 0.7) / Math.SQRT2, 8);
});

test('dpd/coul/slater/long is dpd and coul/slater/long', async () => {
  const styles = [
    'dpd/coul/slater/long 1 1 5 0.25 3\npair_coeff * * 25 4.5 yes',
    'hybrid/overlay dpd 1 1 5 coul/slater/long 0.25 3\npair_coeff * * dpd 25 4.5\npair_coeff * * coul/slater/long',
  ];
  const [joined, overlaid] = await Promise.all(
    styles.map((style) => rowOf(`${ions() + PPPM}pair_style ${style}`, 'evdwl ecoul elong press')),
  );
  expect(joined).toEqual(overlaid);
  expect(joined.includes(0)).toBe(false);
});

test('the voltage follows a variable', async () => {
  const script = `${SLAB + BEADS + PPPM}variable volts equal 2*step\nkspace_modify plates v_volts\nthermo_style custom step qlower\nthermo_modify format float %.13g\nrun 3`;
  const [first, last] = runsIn(await outputOf(script))[0].rows;
  expect(last[1] - first[1]).toBeCloseTo((6 * 25) / (4 * Math.PI * 5), 10);
});

test('a bead that passes a wall is named, with the cause', () => {
  const { lamella } = workspace();
  lamella(['build', 'solution', '--box', '4', '--walls']);
  const script = `atom_style full\nboundary p p f\nread_data solution.data\npair_style gcm 2\npair_coeff 1 1 25 0.7\npair_coeff 2 2 0.01 0\ngroup fluid type 1\nfix move fluid nve\nrun 500`;
  expect(lamella([], script)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(
      /particle \d+ crossed the wall that particle \d+ is part of, .* z face on step \d+\n.*\nSoft cores/,
    ),
  });
});

test.each([
  ['a barostat', `${ions() + BEADS + PPPM}fix move all nph iso 0 0 0.3`],
  [
    'plates',
    `${SLAB + BEADS}kspace_style ewald 1e-3\nkspace_modify plates 2\nfix walls all wall/reflect zlo EDGE zhi EDGE\nfix move all nve`,
  ],
])('a checkpoint carries the plan with %s, to the bit', async (_, start) => {
  enterScratchFolder();
  const end = 'thermo_style custom step pe press lx\nthermo_modify format float %.17g\nrun 200 upto';
  const whole = await outputOf(`${start}\nrestart 100 half.*\n${end}`);
  const resumed = await outputOf(`read_restart half.100\n${start.match(/^fix.*/gm).join('\n')}\n${end}`);
  expect(runsIn(resumed)[0].rows.at(-1)).toEqual(runsIn(whole)[0].rows.at(-1));
});

describe.each([
  ['electrodes', ['electrodes.svg']],
  ['adsorption', ['adsorption-metal.profile', 'adsorption-insulator.profile']],
  ['coacervate', ['coacervate.svg']],
  ['charged-bilayer', ['charged-stress.svg']],
])('the example %s', (name, products) => {
  test('runs by the commands at its head', { timeout: 120_000 }, () => {
    const read = runExample(name, (script) =>
      script.replace(/^run +\d+/gm, 'run 100').replace('20 100 2000', '20 1 20'),
    );
    for (const product of products) expect(read(product).length).toBeGreaterThan(500);
  });
});
