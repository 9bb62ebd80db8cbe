import { expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { amplitudeOf, harmonicOf } from '../../tools/validate/scft-bridge.js';
import { diblock, solved } from '../../tools/validate/scft-models.js';
import { workspace } from '../support/program.js';

const BONDS = [{ k: 1.5 }];
const melt = (sequence = 'A3B2') =>
  lamella.buildMixture({ chains: [{ count: 40, sequence }], density: 3, solvent: true, box: [5, 5, 5] }).system;
const hpf = (rest = {}) =>
  lamella.particleField({ sigma: 0.6, kappa: 0.25, rho0: 3, coefficients: [{ types: [1, 2], chi: 4 }], ...rest });
const derive = (system, forces, rest = {}) =>
  lamella.fieldModelOf(system, { forces, bonds: BONDS, temperature: 1, warn: () => undefined, ...rest });
const near = (value) => expect.closeTo(value, 7);

test('a particle field gives chi N, zeta N and the smearing that its energy has', () => {
  expect(derive(melt(), [hpf()], { temperature: 2 })).toMatchObject({
    ...{ chiN: { 'A-B': near((5 * 4) / 2) }, zetaN: near(5 / 0.25 / 2), smearing: { C: near(0.6 / Math.sqrt(10)) } },
    molecule: [
      {
        fraction: near(200 / 375),
        blocks: [
          { type: 'A', beads: 3, length: 0.6 },
          { type: 'B', beads: 2, bond: near(5 ** -0.5) },
        ],
      },
      { blocks: [{ type: 'C', length: 0.2 }] },
    ],
    particles: { beads: 5, density: 3, unit: near(Math.sqrt(10)) },
  });
});

test('Gaussian cores of two sizes give a cloud for each, and A is the integral of the potential', () => {
  const system = lamella.buildMixture({ chains: [{ count: 30, sequence: 'A2B2' }], density: 2 }).system;
  const coefficients = [
    { types: [1, 1], strength: 10, sigma: 0.6 },
    { types: [2, 2], strength: 40, sigma: 0.9 },
  ];
  const warnings = [];
  const model = derive(system, [lamella.pairForce(lamella.gaussianCore, { cutoff: 3, coefficients })], {
    warn: (message) => warnings.push(message),
  });
  expect(model).toMatchObject({
    zetaN: near(80),
    chiN: { 'A-B': near(80), 'B-B': near(240) },
    smearing: { A: near(0.3 / Math.sqrt(6)), B: near(0.45 / Math.sqrt(6)) },
  });
  expect(warnings).toEqual([expect.stringMatching(/special_bonds/)]);
});

function changed(change) {
  const system = melt();
  change(system);
  return system;
}

test.each([
  [changed(({ bonds }) => bonds.add(1, [1, 5])), hpf(), /particle 1 close a ring/],
  [changed(({ bonds }) => bonds.add(1, [2, 4])), hpf(), /close a ring/],
  [changed(({ particles }) => particles.charges.fill(1)), hpf(), /have charges/],
  [melt(), hpf({ coefficients: [{ types: [1, 2], gradient: 1 }] }), /hpf is not a Gaussian/],
  [melt(), hpf({ functional: ([density]) => density.pow(3) }), /no twin/],
  [
    melt(),
    lamella.pairForce(lamella.dpd, { cutoff: 1, temperature: 1, seed: 1, coefficients: [{ a: 25, gamma: 4 }] }),
    /dpd is not a Gaussian/,
  ],
])('what has no twin is refused: %#', (system, force, message) => {
  expect(() => derive(system, [force])).toThrow(message);
});

test('chains drawn from lamellae have the densities of the fields', async () => {
  const model = diblock(
    25,
    0.4,
    { phase: 'lamellar', mesh: 48 },
    { zetaN: 60, particles: { beads: 10, density: 25, unit: 3 } },
  );
  const blocks = model.molecule[0].blocks.map((block) => ({ ...block, beads: Math.round(10 * block.length) }));
  const { snapshot } = await solved({ ...model, molecule: [{ blocks }] });
  const { system, bondLengths } = await lamella.sampleParticles(model, snapshot, { cells: [2, 2, 2] });
  expect([system.particles.count / system.box.volume, bondLengths]).toEqual([
    expect.closeTo(25, 1),
    [near(3 / Math.sqrt(10))],
  ]);
  // There are 3000 chains, whose noise is about 0.003.
  for (const order of [1, 2])
    expect(Math.abs(amplitudeOf(system, 2 * order) - harmonicOf(snapshot.densities, order))).toBeLessThan(0.008);
  expect(amplitudeOf(system, 3)).toBeLessThan(0.01);
});

const SCRIPT = `atom_style bond
read_data star.data
bond_style harmonic
bond_coeff 1 1.5 0
bond_coeff 2 6 0
pair_style hybrid/overlay hpf sigma 0.5 kappa \${kappa} dpd/tstat 1 1 1 5
pair_coeff * * hpf 0
pair_coeff 1 2 hpf 7
pair_coeff * * dpd/tstat 1
dump d all atom 1 kept.dump
run 100000000
`;

const STAR = `method = "scft"
zetaN = 45
smearing = 0.166667
[chiN]
A-B = 63
[[molecule]]
blocks = [
  { type = "A", length = 0.333333333333, beads = 3 },
  { type = "B", length = 0.333333333333, beads = 3 },
  { type = "B", length = 0.333333333333, beads = 3, after = 1, bond = 0.166666666667 },
]
[cell]
phase = "hexagonal"
mesh = 12
[particles]
beads = 9
density = 4
unit = 3
`;

test('a branched model goes to particles in a tilted box, and comes back from their script, which writes nothing', () => {
  const { lamella: run, read } = workspace({ 'star.toml': STAR, 'in.star': SCRIPT, 'kept.dump': 'old' });
  expect(run(['field', 'star.toml']).status).toBe(0);
  expect(run(['field', 'particles', 'star.toml', '--cells', '2x3x1']).stdout).toMatch(
    /type 1 is harmonic, with K = 1.5 kT.*\n.*type 2 .* K = 6 kT/,
  );
  const { stdout, stderr } = run(['field', 'derive', 'in.star', '-var', 'kappa', '0.2']);
  expect([stderr, read('kept.dump')]).toEqual(['', 'old']);
  expect(stdout).toMatch(/zetaN = 45\n\n\[chiN\]\nA-B = 63\n\n\[smearing\]\nA = 0.16666/);
  expect(stdout).toMatch(/type = "B", length = 0.33+, beads = 3, bond = 0.16+7, after = 1 },\n\]\n\n\[cell\]/);
});
