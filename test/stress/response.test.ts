/** Second derivatives, against differences of energies that the engine gives for moved particles. */
import { describe, expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { bornTerms } from '../../src/stress/response/born.js';
import { EVERY_STYLE, largestDifference, mean, quietly, randomModel, randomSystem } from '../support/models.js';
import { bendingOf, bentEnergy, bornByEnergies, meshlessPatch } from '../support/response.js';
import { cells, columnOf, gridOf, molecule, sum, totalOf } from '../support/stress.js';

const box = new lamella.Box({ lo: [-1, 0.5, 2], hi: [2.4, 4, 6], tilt: [0.7, -0.4, 0.9] });
const largest = (values) => Math.max(...values.map(Math.abs));
const expectClose = (values, expected, share) =>
  expect(largestDifference(values, expected)).toBeLessThan(share * largest(expected));
const inDouble = (system, forces) => new lamella.Simulation(system, { forces, precision: 'double', ...quietly });

describe('the Born term', () => {
  test.each(EVERY_STYLE.filter(({ pairs }) => !/tstat|mdpd/.test(pairs?.[0])))(
    'of %j is the slope of its stress',
    async (style) => {
      const system = randomSystem({ box, count: 40, chain: 5, gap: 0.4 });
      system.specialWeights = [0.3, 0.6, 1];
      await inDouble(system, randomModel({ ...style, cutoff: 1.5, frictionless: true }).forces).inspect(async (frame) =>
        expectClose(
          (await lamella.bornMatrix(frame)).flat(),
          (await lamella.bornMatrix(frame, { strain: 1e-7 })).flat(),
          1e-6,
        ),
      );
    },
  );

  const charged = (system) => {
    for (const index of system.particles.ids.keys()) system.particles.charges[index] = index % 2 ? 1 : -1;
    return system;
  };
  const mixed = () =>
    randomModel({ pairs: ['lj/smooth/linear'], bond: 'fene', angle: 'harmonic', dihedral: 'quadratic', cutoff: 1.5 })
      .forces;
  const coulomb = () => [
    lamella.pairForce(lamella.longCoulomb, { cutoff: 1.6, coefficients: [{}] }),
    lamella.ewald({ accuracy: 1e-10 }),
  ];
  const field = () => [
    lamella.particleField({
      sigma: 0.5,
      kappa: 0.2,
      rho0: 1,
      accuracy: 1e-5,
      coefficients: [{ types: [1, 2], chi: 3 }],
    }),
  ];

  test.each([
    ['pairs and bonded terms', mixed],
    ['an Ewald sum', coulomb, 2e-4],
    ['a particle field', field],
    ['a meshless membrane', () => [lamella.meshlessMembrane({ epsilon: 4, kAlpha: 20, sigma: 0.45 })]],
  ])('of %s is the curvature of the energy, and the mean of its slabs', async (_, forces, step = 2e-5) => {
    const system = charged(randomSystem({ box, count: 40, chain: 5, gap: 0.4 }));
    const simulation = inDouble(system, forces());
    const [born, slabs, whole] = await simulation.inspect(async (frame) => [
      await lamella.bornMatrix(frame),
      await bornTerms(frame, { slicing: { axis: 2, count: 7 } }),
      await bornTerms(frame, {}),
    ]);
    expectClose(born.flat(), (await bornByEnergies(simulation, step)).flat(), 1e-5);
    expectClose(
      [...whole.keys()].map((entry) => mean(columnOf(slabs, 36, entry))),
      [...whole],
      1e-6,
    );
  });

  test('lies in the slabs whose stress changes, in single precision too', async () => {
    const system = randomSystem({ box, count: 60, chain: 5, gap: 0.4 });
    await new lamella.Simulation(system, { forces: mixed(), ...quietly }).inspect(async (frame) => {
      const options = { slicing: { axis: 1, count: 6 }, centre: [undefined, 0.3, undefined] };
      expectClose(
        [...(await bornTerms(frame, options))],
        [...(await bornTerms(frame, { ...options, strain: 1e-6 }))],
        1e-4,
      );
    });
  });

  test('is finite for a chain that is exactly straight', async () => {
    const forces = [lamella.angleForce(lamella.harmonicAngle, [{ k: 5, theta0: 180 }])];
    const simulation = molecule(
      [
        [-1, 0, 0],
        [0, 0, 0],
        [1, 0, 0],
      ],
      forces,
    );
    expect(largest((await simulation.inspect(lamella.bornMatrix)).flat())).toBeLessThan(1e-6);
  });

  test('counts a jump of the force at the cutoff, if asked to', async () => {
    // In an ideal gas, a force that is 1 up to r = 1 has B_xxxx = 2 pi N rho / 5 x (1/4 + 1).
    const cone = lamella.definePairPotential({ name: 'cone', parameters: {}, energy: (r) => r.neg() });
    const system = randomSystem({ box: new lamella.Box({ hi: [4, 4, 4] }), count: 6000, gap: 0 });
    await inDouble(system, [lamella.pairForce(cone, { cutoff: 1, coefficients: [{}] })]).inspect(async (frame) => {
      const unit = (2 * Math.PI * (6000 / 64) ** 2) / 5;
      expect((await bornTerms(frame, {}))[0] / unit).toBeCloseTo(0.25, 2);
      expect((await bornTerms(frame, { jumps: true }))[0] / unit).toBeCloseTo(1.25, 1);
    });
  });

  test('of a group has the terms that lie wholly in it', async () => {
    const forces = [lamella.pairForce(lamella.lennardJones, { cutoff: 3, coefficients: [{ epsilon: 1, sigma: 1 }] })];
    const points = [
      [0, 0, 0],
      [1, 0.3, 0.2],
      [0.2, 1.1, 0],
      [0, 0, 1.2],
      [1, 1, 1],
    ];
    const [pair, five] = [points.slice(0, 2), points].map((own) => molecule(own, forces));
    pair.system.specialWeights = [1, 1, 1];
    five.system.groups.add('two', (index) => index < 2);
    const expected = await pair.inspect(lamella.bornMatrix);
    expectClose(
      (await five.inspect((frame) => lamella.bornMatrix(frame, { group: 'two' }))).flat(),
      expected.flat(),
      1e-12,
    );
  });

  test('is refused for a force with no energy', async () => {
    const simulation = inDouble(randomSystem({ box, count: 20 }), randomModel({ pairs: ['mdpd'] }).forces);
    await expect(simulation.inspect(lamella.bornMatrix)).rejects.toThrow(/mdpd is not the slope of an energy/);
  });
});

describe('virtual bends', () => {
  test('of one pair have the derivatives that Noguchi (2020) gives', async () => {
    const forces = [lamella.bondForce(lamella.harmonicBond, [{ k: 50, r0: 1 }])];
    const { first, second } = await bendingOf(
      molecule(
        [
          [2.15, 1.2, 1.45],
          [1.85, 0.8, 0.95],
        ],
        forces,
      ),
      0,
    );
    expectClose(first, [7.9529, 4.4735, 12.4264], 1e-5);
    expectClose(second, [-49.373, -56.078, -168.396], 1e-5);
  });

  const POINTS = [
    [0.1, 0.2, 1.3],
    [0.5, 0.1, 0.9],
    [0.7, 0.6, 1.1],
    [1.0, 0.5, 0.6],
  ];
  test.each([
    [3, { angle: 'harmonic' }],
    [3, { angle: 'cosine' }],
    [4, { dihedral: 'opls' }],
    [4, { dihedral: 'quadratic' }],
    [4, { dihedral: 'backbone' }],
    [4, { improper: 'harmonic' }],
  ])('of %i members with %j are those of a real bend', async (members, style) => {
    const simulation = molecule(POINTS.slice(0, members), randomModel(style).forces, undefined, 2);
    const { first, second, volume } = await bendingOf(simulation, 0.2);
    const expected = await bentEnergy(simulation, 0.2);
    expectClose(first, expected.first, 1e-6);
    expectClose(second, expected.second, 1e-5);
    expectClose([volume], [expected.volume], 1e-5);
  });

  test('of a meshless cluster are those of a real bend', async () => {
    // Five particles that are all neighbours share one centre.
    const points = [
      [0, 0, 1],
      [1.3, 0, 1.2],
      [0, 1.4, 0.7],
      [1.2, 1.3, 1.1],
      [0.6, 0.6, 2],
    ];
    const simulation = molecule(points, [lamella.meshlessMembrane({ epsilon: 4, kAlpha: 20 })]);
    const [{ first, second, volume }, expected] = [await bendingOf(simulation, 0.2), await bentEnergy(simulation, 0.2)];
    expectClose([...first, ...second, volume], [...expected.first, ...expected.second, expected.volume], 1e-5);
  });

  test.each([
    [
      'pairs and bonded terms',
      () => {
        const thin = new lamella.Box({ lo: [0, 0, -1], hi: [4, 3, 1], boundaries: ['periodic', 'periodic', 'fixed'] });
        const system = randomSystem({ box: thin, count: 60, chain: 5, gap: 0.4 });
        return inDouble(system, randomModel({ pairs: ['soft'], angle: 'cosine', dihedral: 'opls' }).forces);
      },
    ],
    ['a meshless membrane', () => meshlessPatch({ side: 6, precision: 'double' })],
  ])('of %s give the first moment of the stress', async (_, make) => {
    const simulation = make();
    const [{ lo, lengths }, slabs] = [simulation.system.box, 4000];
    const stress = totalOf(await gridOf(simulation, { shape: cells(1, 1, slabs) }), (name) => name !== 'kinetic');
    const [xx, yy, zz] = [0, 1, 2].map((part) => columnOf(stress, 6, part));
    const width = lengths[2] / slabs;
    const moment =
      width *
      sum(zz.map((normal, slab) => (lo[2] + (slab + 0.5) * width - 0.3) * (normal - (xx[slab] + yy[slab]) / 2)));
    const { first } = await bendingOf(simulation, 0.3);
    expectClose([moment], [(first[0] + first[1]) / (2 * lengths[0] * lengths[1])], 1e-3);
  });
});
