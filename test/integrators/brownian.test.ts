import { expect, test } from 'vitest';
import { runScript } from '../../src/index.js';
import { outputOf } from '../support/scripts.js';

const COUNT = 4000;

const gas = (header = '', depth = 10) => `${header}
region cell block -10 10 -10 10 -${depth} ${depth}
create_box 1 cell
create_atoms 1 random ${COUNT} 1 NULL
mass 1 3
compute moved all msd
`;

const printed = async (script, formula, precision = 'double') =>
  Number(/^= (.*)/m.exec(await outputOf(`${script}\nprint "= $(${formula})"`, { precision }))[1]);

/** Four standard errors of the mean square of so many Gaussians. */
const allowed = (samples) => 4 * Math.sqrt(2 / samples);

// In real units kT / friction is in m²/s with kg/mol and seconds, and 1 m²/s is 1e5 Å²/fs.
test.each([
  ['uniform noise', '', 3, 'uniform', 1.5 / 2.5],
  ['Gaussian noise', '', 3, 'gaussian', 1.5 / 2.5],
  ['two dimensions', 'dimension 2', 2, 'uniform', 1.5 / 2.5],
  ['real units', 'units real', 3, 'uniform', ((8.314462 * 1.5) / (2.5e-3 / 1e-15)) * 1e5],
])("free particles diffuse by Einstein's relation: %s", async (_, header, dimension, rng, diffusion) => {
  const script = `${gas(header, dimension === 2 ? 0.5 : 10)}timestep 0.02
fix move all brownian 1.5 7 gamma_t 2.5 rng ${rng}
run 50`;
  const measured = await printed(script, 'c_moved[4]', 'mixed');
  expect(Math.abs(measured / (2 * dimension * diffusion) - 1)).toBeLessThan(allowed(dimension * COUNT));
});

test("a tethered particle has the variance of Euler's scheme, kT / k / (1 - k dt / 2 friction)", async () => {
  const script = `${gas()}timestep 0.1\nfix tie all spring/self 8\nfix move all brownian 1.5 7 gamma_t 2\nrun 40`;
  const expected = (3 * 1.5) / 8 / (1 - (8 * 0.1) / (2 * 2));
  expect(Math.abs((await printed(script, 'c_moved[4]')) / expected - 1)).toBeLessThan(allowed(3 * COUNT));
});

test('without noise the group drifts at force / friction, and the rest stays', async () => {
  const script = `${gas()}group half id 1:${COUNT / 2}
timestep 0.1
fix pull all addforce 0 3 0
fix move half brownian 1.5 7 gamma_t 2 rng none
run 20`;
  expect(await printed(script, 'vcm(half,y)')).toBeCloseTo(1.5, 12);
  expect(await printed(script, 'c_moved[4]')).toBeCloseTo((1.5 * 2) ** 2 / 2, 10);
});

test('two runs are one', async () => {
  const script = `${gas()}pair_style soft 1\npair_coeff * * 5\nfix move all brownian 1 7 gamma_t 1\n`;
  expect(await printed(`${script}run 7\nrun 13`, 'c_moved[4]')).toBe(await printed(`${script}run 20`, 'c_moved[4]'));
});

test.each([
  ['fix move all brownian 1 7', 'no friction is given'],
  ['fix move all brownian 1 7 gamma_t 0', 'the friction is 0'],
  ['fix move all brownian 1 7 gamma_t 1\nrun_style respa 2 2\nrun 1', 'undivided steps'],
  ['fix move all brownian 1 7 gamma_t 1\nfix twice all nve\nrun 1', 'moved twice'],
])('%j is refused', async (lines, problem) => {
  await expect(runScript(gas() + lines)).rejects.toThrow(problem);
});
