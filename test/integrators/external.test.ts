import { expect, test } from 'vitest';
import { runScript } from '../../src/index.js';
import { FLUID, outputOf } from '../support/scripts.js';

const one = (z) => `boundary p p f
region cell block 0 4 0 4 0 4
create_box 1 cell
create_atoms 1 single 2 2 ${z}
mass 1 1
fix move all nve
`;

test.each(['lj93 1 1', 'lj126 1 1', 'lj1043 1 1', 'harmonic 3 1', 'morse 2 1.5 0.8'])(
  'the force of a %s wall is the slope of its energy',
  async (wall) => {
    const [style, ...parameters] = wall.split(' ');
    const at = async (z) => {
      const script = `${one(z)}fix w all wall/${style} zlo 0 ${parameters.join(' ')} 2.5\nrun 0\nprint "= $(f_w) $(fz[1])"`;
      return /^= (.*)/m
        .exec(await outputOf(script, { precision: 'double' }))[1]
        .split(' ')
        .map(Number);
    };
    const [[below], [, force], [above]] = [await at(0.9999), await at(1), await at(1.0001)];
    expect(force / ((below - above) / 2e-4)).toBeCloseTo(1, 5);
  },
);

test.each([
  [
    `${one(1)}velocity all set 0 0 -100\nfix w all wall/harmonic zlo 0.25 1 1 0.1\nrun 10`,
    /particle 1, at 2 2 .* behind a wall on step 2/,
  ],
  [`${FLUID}fix w all wall/lj93 zlo EDGE 1 1 1`, 'which is periodic'],
  [`${FLUID}fix a all nvt temp 1 1 1\nrun 1`, 'moved twice'],
  [`${FLUID}fix a all press/berendsen iso 1 1 1\nfix b all deform 1 x scale 2\nrun 1`, 'both change x'],
  [`${FLUID}fix a all deform 1 xy erate 1\nrun 1`, 'not triclinic'],
  [`${FLUID}fix a all press/berendsen iso 1e5 1e5 0.01\nrun 1`, 'would scale the box'],
  [`${FLUID}fix a all npt temp 1 1 1 tri 1 1 1`, 'tilts cannot follow'],
  [`${FLUID}fix a all temp/berendsen 1 1 1\npair_style none\nrun 1`, 'no motion to scale'],
  [`${FLUID}fix_modify move energy yes`, 'has no setting "energy"'],
  [
    `${FLUID}fix a all press/berendsen iso 1 1 1\ncompute p all pressure NULL pair\nfix_modify a press p`,
    'whole pressure',
  ],
  [`${FLUID}variable t equal 1-step\nfix a all langevin v_t 0 1 1\nrun 5`, 'the temperature on step 2 is -1'],
  [`${FLUID}variable a equal 1\nfix a all adapt 1 pair dpd b * * v_a\nrun 1`, 'cannot be adapted'],
  [`${FLUID}region r cone z 2 2 1 2 1 2\nfix a all wall/region r lj93 1 1 1`, 'cannot be a wall'],
  [
    `${one(1.5)}region r block 1 3 1 3 1 2 side out\nfix a all wall/region r lj93 1 1 1\nrun 1`,
    'particle 1, at 2 2 1.5, is on or behind a wall',
  ],
  [`${FLUID}run 5\nrun 3 upto`, 'step 3 has passed'],
])('%j is refused', async (script, problem) => {
  await expect(runScript(script)).rejects.toThrow(problem);
});

test.each([
  ['1 0 0', 'run 5\nrun 5', false],
  ['1 0 0', 'run 5\ndisplace_atoms all move 0 0 0.1\nrun 5', true],
  ['1 0 NULL', 'run 5\ndisplace_atoms all move 0 0 0.1\nrun 5', false],
  ['0 0 0', 'minimize 0 0 3 100\nrun 5', true],
  ['0 0 0', 'fix hold all setforce 0 0 0\nminimize 0 0 3 100\nrun 5', false],
])('fix move linear %s, then %j: a warning that it was moved is %s', async (velocity, lines, warns) => {
  const output = await outputOf(`${FLUID}unfix move\nfix move all move linear ${velocity}\n${lines}`);
  expect(output.includes('has been moved between runs')).toBe(warns);
});

test('a formula of a force follows its variables during a run', async () => {
  const energyWith = async (lines) =>
    (await runScript(`${FLUID}unfix move\npair_style lepton 1\n${lines}\nrun 4`, { precision: 'double' })).thermo
      .potentialEnergy;
  expect(await energyWith('variable k equal step+1\npair_coeff * * "v_k*(1-r)^2"')).toBeCloseTo(
    await energyWith('pair_coeff * * "5*(1-r)^2"'),
    9,
  );
});

test('with every kind of stage, the trajectory depends on neither threads nor output', async () => {
  const script = (
    output,
  ) => `${FLUID.replaceAll(' 4 0 4 0 4', ' 16 0 8 0 8').replace('random 100', 'random 3000')}group few type 2
    velocity all create 1 1
    fix a few langevin 1 1 1 1 zero yes\nfix b few aveforce 1 0 NULL\nfix c all momentum 3 linear 1 1 1 angular rescale
    fix d few spring tether 5 1 1 1 0\nfix e all indent 5 sphere 4 4 4 2\nfix f all temp/csvr 1 1 1 2
    fix g all press/rescale 1 1 x 20 20 1 modulus 48 every 3\nfix h all deform 2 y erate 0.1\n${output}\nrun 12`;
  const [plain, watched] = [
    await runScript(script(''), { threads: 1 }),
    await runScript(script('thermo 1'), { threads: 3 }),
  ];
  expect(watched.system.particles.positions).toEqual(plain.system.particles.positions);
});
