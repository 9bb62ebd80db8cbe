import { describe, expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { exactly, measured } from '../support/charges.js';
import { asPairs, beads, randomBeads, relativeError, strained, WATER } from '../support/fields.js';
import { largestDifference, virialOf } from '../support/models.js';
import { AXES_OF, sum } from '../support/stress.js';

const { particleField, onMesh, log } = lamella;
const TILTED = { lo: [-1, 0.5, 2], hi: [3, 5, 7], tilt: [1.1, -0.7, 1.3] };
const FLAT = { lo: [0, 0, -0.5], hi: [7, 6, 0.5], tilt: [1, 0, 0], dimension: 2 };
const unlike = (i, j) => (i === j ? 0 : 15);
const CHI = [{ types: [1, 2], chi: 15 }];
const diagonalOf = ({ xx, yy, zz }) => [xx, yy, zz];

describe('the five beads of Ledum and others (2023)', () => {
  const rows = [
    [1, 1.5, 0.75, 2.25],
    [1, 2.25, 0, 3],
    [2, 4.5, 1.5, 2.25],
    [3, 1.5, 1.5, 0.75],
    [3, 3, 4.5, 1.5],
  ];
  const coefficients = [
    { types: [1, 2], chi: 9.675403261681517 },
    { types: [1, 3], chi: -13.259629031591363 },
    { types: [2, 3], chi: 0.3852001771213374 },
  ];
  test.each([
    [31.482912, 5, {}],
    [-38.187623, 5, { coefficients }],
    [28.544671, 3, {}],
    [29.698731, 3, { a: 0 }],
  ])('have the energy %f', async (energy, count, options) => {
    const field = particleField({
      ...{
        sigma: 1.2095870248085026,
        kappa: 1.299759825895,
        rho0: count / 15 ** 3,
        mesh: [160, 160, 160],
        window: 'cic',
      },
      ...options,
    });
    const { potentialEnergy } = await measured(beads({ hi: [15, 15, 15] }, rows.slice(0, count)), [field]);
    expect(Math.abs(potentialEnergy - energy)).toBeLessThan(1e-6);
  });
});

describe('400 beads of two types', () => {
  const hi = [3.5, 3.6, 3.8];
  const rows = Array.from({ length: 400 }, (_, at) => [
    1 + (at % 2),
    ...[2, 3, 5].map((prime, axis) => (((at + 1) ** 2 * Math.sqrt(prime)) % 1) * hi[axis]),
  ]);
  const stateWith = (options) =>
    measured(beads({ hi }, rows), [particleField({ ...WATER, coefficients: CHI, ...options })]);
  const CIC = { mesh: [16, 16, 16], window: 'cic' };

  test.each([
    ['exact', { accuracy: 1e-9 }, [1620.442724, 13.162333, 13.917602, 13.349589, 3.079251, 0.429604, -1.152765]],
    ['cloud in cell', CIC, [1617.269955, 13.218509, 13.934874, 13.395, 2.924852, 0.434354, -1.124768]],
    [
      'with a gradient term',
      { ...CIC, coefficients: [{ ...CHI[0], gradient: -6 }] },
      [1627.838006, 13.395797, 13.703177, 13.227498, 1.269323, 1.485684, -0.915452],
    ],
  ])('%s: energy, pressure and force', async (_, options, expected) => {
    const { potentialEnergy, pressureTensor, forces } = await stateWith(options);
    expect(
      largestDifference([potentialEnergy, ...diagonalOf(pressureTensor), ...forces.slice(0, 3)], expected),
    ).toBeLessThan(1e-6);
  });

  test('the part of the pressure that is due to the filter', async () => {
    expect(largestDifference(diagonalOf((await stateWith(CIC)).filterPressure), [-1.635, -0.919, -1.459])).toBeLessThan(
      5e-4,
    );
  });

  test.each([
    ['cic', 2, [4.6e-2, 1.2e-2, 3.1e-3]],
    [4, 4, [1.3e-4, 6.9e-6, 4.2e-7]],
    [3, 3],
    [5, 5],
  ])('with the window %s, forces converge to those of Gaussian pairs at order %i', async (window, order, expected) => {
    const exact = (await measured(beads({ hi }, rows), [asPairs(WATER, unlike)])).forces;
    const errors = [];
    for (const size of [16, 32, 64])
      errors.push(relativeError((await stateWith({ mesh: [size, size, size], window })).forces, exact));
    expect(Math.log2(errors[1] / errors[2])).toBeCloseTo(order, 0.5);
    for (const [place, error] of expected?.entries() ?? []) expect(errors[place] / error).toBeCloseTo(1, 1);
  });
});

const mixing = ([a, b]) =>
  a
    .mul(log(a))
    .add(b.mul(log(b)))
    .add(a.add(b).pow(3).mul(0.1));
const FORCES = {
  'a field with gradients and weights': (mesh) => [
    particleField({
      ...WATER,
      ...mesh,
      weights: [1, 0.7],
      coefficients: [
        { ...CHI[0], gradient: -2 },
        { types: [1, 1], gradient: 1 },
      ],
    }),
  ],
  'a functional': (mesh) => [particleField({ ...WATER, ...mesh, coefficients: CHI, functional: mixing })],
  'a pair potential': (mesh) =>
    onMesh(
      lamella.pairForce(lamella.gauss, {
        cutoff: 3.7,
        coefficients: [
          { a: -3, b: 2 },
          { types: [1, 2], a: 1, b: 3 },
        ],
      }),
      mesh,
    ),
};

describe.each(Object.keys(FORCES))('%s', (name) => {
  const forcesFor = (shape, window) => FORCES[name]({ window, mesh: [20, 21, shape.dimension === 2 ? 1 : 25] });

  test.each([
    [TILTED, 4],
    [{ hi: [4, 4.5, 5] }, 'cic'],
    [FLAT, 5],
  ])('has the virial of a finite strain, and no net force, in box %#', async (shape, window) => {
    const system = randomBeads(shape, 150);
    const state = await measured(system, forcesFor(shape, window));
    const virial = virialOf(state);
    for (const [part, [a, b]] of AXES_OF.entries()) {
      if (b >= system.box.dimension) {
        expect(virial[part]).toBe(0);
        continue;
      }
      const energies = [];
      for (const strain of [-1e-5, 1e-5])
        energies.push((await measured(strained(system, a, b, strain), forcesFor(shape, window))).potentialEnergy);
      expect(Math.abs((energies[0] - energies[1]) / 2e-5 - virial[part])).toBeLessThan(1e-7 * Math.abs(virial[0]));
    }
    for (const axis of [0, 1, 2])
      expect(Math.abs(sum(state.forces.filter((_, at) => at % 3 === axis)))).toBeLessThan(1e-10);
  });

  test('has forces that are the slope of its energy', async () => {
    const forces = () => FORCES[name]({ window: 7, mesh: [48, 48, 54] });
    const system = randomBeads(TILTED, 150);
    const { forces: found } = await measured(system, forces());
    const energies = [];
    for (const step of [-1e-4, 2e-4]) {
      system.particles.positions[4] += step;
      energies.push((await measured(system, forces())).potentialEnergy);
    }
    expect((energies[0] - energies[1]) / 2e-4 / found[4]).toBeCloseTo(1, 5);
  });

  test('gives the same bits on any number of threads', async () => {
    const ends = [];
    for (const threads of [1, 3]) {
      const simulation = exactly(randomBeads({ hi: [7, 7, 8] }, 3001), FORCES[name]({ accuracy: 0.03 }), {
        ...{ threads, precision: 'mixed', timestep: 0.01 },
        stages: [lamella.velocityVerlet()],
      });
      await simulation.run(5);
      ends.push([await simulation.snapshot(), await simulation.thermo()]);
      simulation.close();
    }
    expect(ends[0]).toEqual(ends[1]);
  });
});

test('a functional that is the usual one gives its forces, energy and pressure', async () => {
  const { sigma, kappa, rho0, a } = WATER;
  const functional = ([x, y, z], { chi }) =>
    x
      .add(y)
      .add(z)
      .sub(a)
      .pow(2)
      .div(2 * kappa * rho0)
      .add(x.mul(y.add(z)).mul(chi).div(rho0));
  const mesh = { mesh: [15, 16, 18], window: 'cic' };
  const notes = [];
  const [own, usual] = [
    await measured(
      randomBeads(TILTED, 300, 3),
      [particleField({ sigma, rho0, ...mesh, functional, parameters: { chi: () => 15 } })],
      { onNote: (note) => notes.push(note) },
    ),
    await measured(randomBeads(TILTED, 300, 3), [
      particleField({ ...WATER, ...mesh, coefficients: [...CHI, { types: [1, 3], chi: 15 }] }),
    ]),
  ];
  expect(notes[0]).toContain('2 densities');
  expect(relativeError(own.forces, usual.forces)).toBeLessThan(1e-6);
  expect(
    relativeError([own.potentialEnergy, ...virialOf(own)], [usual.potentialEnergy, ...virialOf(usual)]),
  ).toBeLessThan(1e-7);
});

test.each([
  ['1 density', () => 0],
  ['2 densities', (i, j) => (i % 2 === j % 2 ? 0 : 15)],
  ['2 densities', (i, j) => 3 * i * j],
  ['3 densities', (i, j) => 2 * (i - j) ** 2],
  ['5 densities', (i, j) => (i === j ? 0 : 10 + ((7 * i * j) % 11))],
])('five types need %s, and feel the forces of pairs (%#)', async (rank, chiOf) => {
  const types = [1, 2, 3, 4, 5];
  const [notes, coefficients] = [[], types.flatMap((i) => types.map((j) => ({ types: [i, j], chi: chiOf(i, j) })))];
  const mesh = await measured(
    randomBeads(TILTED, 200, 5),
    [particleField({ ...WATER, accuracy: 1e-7, coefficients })],
    { onNote: (note) => notes.push(note) },
  );
  expect(notes[0]).toContain(rank);
  expect(
    relativeError(mesh.forces, (await measured(randomBeads(TILTED, 200, 5), [asPairs(WATER, chiOf, 5)])).forces),
  ).toBeLessThan(1e-7);
});

describe('the accuracy is delivered, and not overdone', () => {
  async function liquid() {
    const system = randomBeads({ hi: [5, 5, 6] }, 1250);
    const stages = [lamella.velocityVerlet(), lamella.langevin({ temperature: 2.5, damping: 0.3, seed: 1 })];
    await exactly(system, [particleField({ ...WATER, coefficients: CHI })], { stages, timestep: 0.02 }).run(300);
    return system;
  }

  test.each([
    ['at random', () => randomBeads(TILTED, 700)],
    ['in two dimensions', () => randomBeads(FLAT, 400)],
    ['in a liquid', liquid],
  ])('%s', async (_, make) => {
    const system = await make();
    const field = (options) => [particleField({ ...WATER, coefficients: CHI, ...options })];
    const exact = (await measured(system, field({ accuracy: 1e-9 }))).forces;
    for (const options of [
      { accuracy: 1e-2 },
      {},
      { accuracy: 1e-4 },
      { accuracy: 1e-6 },
      { accuracy: 3e-2, window: 'cic' },
    ]) {
      const share = relativeError((await measured(system, field(options))).forces, exact) / (options.accuracy ?? 1e-3);
      expect(share).toBeLessThan(1);
      expect(share).toBeGreaterThan(0.03);
    }
  });

  test('by a functional', async () => {
    const system = randomBeads(TILTED, 700);
    const forcesAt = async (accuracy) =>
      (await measured(system, [particleField({ sigma: 0.5, rho0: 1, accuracy, functional: mixing })])).forces;
    const exact = await forcesAt(1e-9);
    for (const accuracy of [1e-2, 1e-3, 1e-5])
      expect(relativeError(await forcesAt(accuracy), exact)).toBeLessThan(accuracy);
  });
});

describe('a pair potential on the mesh', () => {
  test.each([
    [
      lamella.gauss,
      1e-6,
      TILTED,
      {
        cutoff: 3.7,
        coefficients: [
          { a: -2, b: 2 },
          { types: [1, 2], a: 1, b: 3 },
        ],
      },
    ],
    [lamella.gauss, 1e-6, FLAT, { cutoff: 5, coefficients: [{ a: -2, b: 2 }] }],
    [lamella.offsetGauss, 1e-3, TILTED, { cutoff: 3.5, coefficients: [{ h: 2, rmh: 1.2, sigma: 0.3 }] }],
    [lamella.soft, 1e-2, TILTED, { cutoff: 2, coefficients: [{ a: 3 }] }],
    [lamella.dpd, 5e-2, TILTED, { cutoff: 2, coefficients: [{ a: 25, gamma: 4.5 }], temperature: 0, seed: 1 }],
  ])('$0.name agrees with its pairs to $1 (%#)', async (potential, accuracy, shape, options) => {
    const [force, system] = [lamella.pairForce(potential, options), randomBeads(shape, 300)];
    lamella.drawVelocities(system, { temperature: 1, seed: 1 });
    const [pairs, mesh] = [await measured(system, [force]), await measured(system, onMesh(force, { accuracy }))];
    expect(relativeError(mesh.forces, pairs.forces)).toBeLessThan(accuracy);
    expect(relativeError([mesh.potentialEnergy], [pairs.potentialEnergy])).toBeLessThan(accuracy / 10);
    expect(relativeError(virialOf(mesh), virialOf(pairs))).toBeLessThan(accuracy);
  });

  const CELLS = {
    fcc: [
      [0, 0, 0],
      [0, 0.5, 0.5],
      [0.5, 0, 0.5],
      [0.5, 0.5, 0],
    ],
    bcc: [
      [0, 0, 0],
      [0.5, 0.5, 0.5],
    ],
  };
  test.each([
    ['fcc', 0.12, 0.03390868],
    ['bcc', 0.25, 0.25633339],
    ['fcc', Math.PI ** -1.5, 0.11576813],
    ['bcc', Math.PI ** -1.5, 0.11576813],
  ])('gives %s at density %f the energy of the Gaussian core model', async (lattice, density, energy) => {
    const edge = Math.cbrt(CELLS[lattice].length / density);
    const rows = Array.from({ length: 64 }, (_, at) => [at & 3, (at >> 2) & 3, at >> 4]).flatMap((cell) =>
      CELLS[lattice].map((site) => [1, ...site.map((part, axis) => edge * (part + cell[axis]))]),
    );
    const core = lamella.pairForce(lamella.gauss, { cutoff: 6, coefficients: [{ a: -1, b: 1 }] });
    const { potentialEnergy } = await measured(
      beads({ hi: [4 * edge, 4 * edge, 4 * edge] }, rows),
      onMesh(core, { accuracy: 1e-8 }),
    );
    expect(Math.abs(potentialEnergy / rows.length - energy)).toBeLessThan(1e-8);
  });
});

test('substeps for bonds conserve energy and momentum, with or without a search for pairs', async () => {
  const ends = [];
  for (const search of [[], [lamella.pairForce(lamella.soft, { cutoff: 1, coefficients: [{ a: 0 }] })]]) {
    const system = randomBeads({ hi: [4, 4, 4] }, 500);
    const { positions } = system.particles;
    for (let first = 0; first < 200; first += 2) {
      positions.set([positions[3 * first] + 0.47, positions[3 * first + 1], positions[3 * first + 2]], 3 * first + 3);
      system.bonds.add(1, [first + 1, first + 2]);
    }
    system.settle();
    lamella.drawVelocities(system, { temperature: 2.5, seed: 1 });
    const forces = [
      particleField({ ...WATER, coefficients: CHI }),
      lamella.bondForce(lamella.harmonicBond, [{ k: 625, r0: 0.47 }]),
      ...search,
    ];
    const substeps = { factors: [10], levels: { bond: 0 } };
    const simulation = exactly(system, forces, {
      precision: 'mixed',
      timestep: 0.02,
      substeps,
      stages: [lamella.velocityVerlet()],
    });
    const before = await simulation.thermo();
    await simulation.run(30);
    const { velocities, types } = await simulation.snapshot();
    ends.push([...velocities]);
    expect(Math.abs((await simulation.thermo()).totalEnergy - before.totalEnergy)).toBeLessThan(
      2e-3 * before.kineticEnergy,
    );
    expect(Math.abs(sum([...types].map((mass, index) => mass * velocities[3 * index])))).toBeLessThan(1e-3);
  }
  expect(relativeError(...ends)).toBeLessThan(1e-3);
});
