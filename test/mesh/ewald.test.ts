import { describe, expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { cores, exactly, ions, measured, OPEN, points, randomIons, smeared } from '../support/charges.js';
import { largestDifference } from '../support/models.js';
import { AXES_OF, PARTS, sum } from '../support/stress.js';

const { ewald, pppm } = lamella;
const FINE = { accuracy: 1e-10 };
const TILTED = { lo: [-1, 0.5, 2], hi: [3, 5, 7], tilt: [1.1, -0.7, 1.3] };
const SLAB = { lo: [0, 0, -1], hi: [4, 4.5, 3], tilt: [0.8, 0, 0], boundaries: OPEN };

/** To the last of six printed decimals, or a part in 1e7. */
function expectPrinted(values, expected) {
  for (const [at, value] of expected.entries())
    expect(Math.abs(values[at] - value), `${values[at]} for ${value}`).toBeLessThan(
      Math.max(6e-7, 1e-7 * Math.abs(value)),
    );
}

describe('Gaussian beads with a Bjerrum length of 1.2', () => {
  const lengths = [3.2, 3.4, 3.7];
  const hundred = (boundaries) =>
    ions(
      { hi: lengths, boundaries },
      Array.from({ length: 100 }, (_, at) => [
        at % 2 ? -1 : 1,
        ...[2, 3, 5].map((root, axis) => (((at + 1) ** 2 * Math.sqrt(root)) % 1) * lengths[axis]),
      ]),
      1.2,
    );

  test.each([
    [0, 23.329051, 2.4],
    [0.5, 11.019864, 1.895781],
    [1, 1.161485, 1.185373],
  ])('a like pair %f apart has the exact energies', async (r, core, electric) => {
    const alone = { ...lamella.gaussianCharges, charges: 'cut' };
    const law = lamella.pairForce(alone, { cutoff: 3, coefficients: [{ a: Math.SQRT1_2 }] });
    const state = await measured(
      ions(
        { hi: [9, 9, 9] },
        [
          [1, 1, 1, 1],
          [1, 1 + r, 1, 1],
        ],
        1.2,
      ),
      [cores(), law],
    );
    expectPrinted([state.core, state.electric], [core, electric]);
    if (r === 0) expect(state.forces).toEqual([0, 0, 0, 0, 0, 0]);
  });

  describe.each([ewald, pppm])('%o', (solver) => {
    test('in bulk', async () => {
      const state = await measured(hundred(), [cores(), smeared([0.5, 0.5]), solver(FINE)]);
      const { xx, yy, zz } = state.pressureTensor;
      expectPrinted(
        [state.core, state.electric, xx, yy, zz],
        [2946.639705, -53.287357, 71.066525, 79.378949, 73.96144],
      );
      expectPrinted(state.forces, [47.791663, -43.730778, 63.340311]);
      expect(state.bornEnergy).toBeCloseTo((100 * 1.2) / (2 * 0.5), 10);
    });

    test('with smaller anions', async () => {
      const state = await measured(hundred(), [cores(), smeared([0.5, 0.25]), solver(FINE)]);
      expectPrinted([state.electric, ...state.forces], [-58.889253, 47.303156, -43.59105, 62.862565]);
    });

    test('as a slab', async () => {
      const state = await measured(hundred(OPEN), [cores(), smeared([0.5, 0.5]), solver({ ...FINE, slab: 3 })]);
      expectPrinted(
        [state.core, state.electric, ...state.forces],
        [2524.516765, -33.006933, 48.347728, -44.721484, 63.849548],
      );
    });

    test('between conductors', async () => {
      const state = await measured(hundred(OPEN), [smeared([0.5, 0.5]), solver({ ...FINE, plates: { voltage: 0 } })]);
      expectPrinted(
        [state.electric, state.plateCharges[0], ...state.forces],
        [-74.224815, -3.143286, -0.388546, -1.529796, 2.725072],
      );
    });

    test.each([
      [2.5, -0.1663553],
      [1.25, -0.249533],
    ])('one ion at the height %f between wide plates', async (z, energy) => {
      const system = ions({ hi: [30, 30, 5], boundaries: OPEN }, [[1, 3, 4, z]], 1.2);
      const state = await measured(system, [smeared([0.5, 0.5]), solver({ accuracy: 1e-8, plates: { voltage: 0 } })]);
      expect(Math.abs(state.electric - energy)).toBeLessThan(1e-7);
    });
  });

  test('the standard set is that of Ye and others (2024)', () => {
    const { strength, nanometres, daltons, picoseconds, bjerrumLength, cutoff } = lamella.gaussianCoreParameters();
    const printed = [25.224, 0.59247, 72.061, 3.1845, 1.2053, 1.832];
    for (const [at, value] of [strength, nanometres, daltons, picoseconds, bjerrumLength, cutoff].entries())
      expect(Math.abs(value / printed[at] - 1)).toBeLessThan(at < 5 ? 4e-5 : 3e-4);
  });
});

test.each([ewald, pppm])('%o gives the Madelung constant of rock salt', async (solver) => {
  const sites = Array.from({ length: 8 }, (_, at) => [at & 1, (at >> 1) & 1, at >> 2]);
  const system = ions(
    { hi: [2, 2, 2] },
    sites.map((site) => [(-1) ** sum(site), ...site]),
  );
  expect((await measured(system, [points(), solver(FINE)])).electric / 4).toBeCloseTo(-1.747564594633, 8);
});

/** Chains with every kind of special pair, and a net charge. */
function chains(shape) {
  const system = randomIons(shape, 25, { charges: [1, -2, 0, 0.5, 1], between: [0.05, 0.95] });
  for (let id = 1; id < 12; id++) system.bonds.add(1, [id, id + 1]);
  system.coulombWeights = [0, 0.5, 0.8];
  return system;
}

const GEOMETRIES = [
  ['a tilted box', TILTED, {}],
  ['a slab', SLAB, { slab: 7 }],
  ['plates', SLAB, { plates: { voltage: 1.5 } }],
];
const slater = () => lamella.pairForce(lamella.longSlaterCoulomb, { cutoff: 3.9, coefficients: [{ lambda: 0.2 }] });

describe.each(GEOMETRIES)('with %s', (_, shape, boundary) => {
  test.each([
    ['points', () => points(3.9)],
    ['one radius', () => smeared([0.5, 0.5], 3.9)],
    ['two radii', () => smeared([0.5, 0], 3.9)],
    ['Slater charges', slater],
  ])('the total for %s does not depend on the splitting or the method', async (_, law) => {
    const solvers = [
      ewald({ ...FINE, ...boundary }),
      ...[1.3, Math.sqrt(Math.PI)].map((splitting) => ewald({ ...FINE, ...boundary, splitting })),
      pppm({ accuracy: 1e-9, ...boundary }),
    ];
    const states = [];
    for (const solver of solvers) {
      const { electric, pressureTensor, forces, terms } = await measured(chains(shape), [law(), solver]);
      states.push({ all: [electric, ...Object.values(pressureTensor), ...forces], modes: terms.at(-1).energy });
    }
    for (const { all } of states.slice(1)) expect(largestDifference(all, states[0].all)).toBeLessThan(2e-7);
    expect(Math.abs(states[1].modes - states[2].modes)).toBeGreaterThan(0.05);
  });

  test('forces and the virial are slopes of the energy', async () => {
    const forces = [smeared([0.5, 0.3], 3.9), ewald({ accuracy: 1e-12, splitting: 1.5, ...boundary })];
    const [state, step] = [await measured(chains(shape), forces), 1e-4];
    const slope = async (change) => {
      const energies = [];
      for (const amount of [-step, step]) {
        const system = chains(shape);
        change(system, amount);
        energies.push((await measured(system, forces)).electric);
      }
      return (energies[0] - energies[1]) / (2 * step);
    };
    for (const at of [0, 4, 5, 71]) {
      expect(await slope(({ particles }, amount) => (particles.positions[at] += amount))).toBeCloseTo(
        state.forces[at],
        6,
      );
    }
    for (const [part, [a, b]] of AXES_OF.entries()) {
      const strain = (system, amount) => {
        const [{ positions }, { lo, lengths, tilt }] = [system.particles, system.box];
        for (let at = 0; at < positions.length; at += 3) positions[at + a] += amount * (positions[at + b] - lo[b]);
        // An open box stays upright: its particles alone are sheared.
        if (a !== b && b === 2 && shape.boundaries) return;
        const matrix = [
          [lengths[0], tilt[0], tilt[1]],
          [0, lengths[1], tilt[2]],
          [0, 0, lengths[2]],
        ];
        matrix[a] = matrix[a].map((entry, column) => entry + amount * matrix[b][column]);
        system.box = system.box.resized({
          hi: lo.map((from, axis) => from + matrix[axis][axis]),
          tilt: [matrix[0][1], matrix[0][2], matrix[1][2]],
        });
      };
      expect(await slope(strain), PARTS[part]).toBeCloseTo(state.pressureTensor[PARTS[part]] * state.box.volume, 5);
    }
  });
});

test('an excluded pair loses its whole smeared force, however far apart it is', async () => {
  const energyWith = async (weight) => {
    const system = ions({ hi: [12, 12, 12] }, [
      [1, 1, 1, 1],
      [-1, 1, 1, 1.5],
      [-1, 1, 1, 6.5],
      [1, 7, 7, 7],
    ]);
    system.bonds.add(1, [1, 2]);
    system.bonds.add(1, [2, 3]);
    system.coulombWeights = [weight, 1, 1];
    return (await measured(system, [smeared([0.5, 0.5], 2), ewald(FINE)])).electric;
  };
  expect((await energyWith(1)) - (await energyWith(0))).toBeCloseTo(-1.895781 / 1.2 + 1 / 5, 6);
});

test('a voltage charges the plates as a capacitor, and pushes each ion', async () => {
  const system = () => ions({ hi: [6, 7, 5], boundaries: OPEN }, [[2, 3, 4, 1]], 1.2);
  const [grounded, charged] = await Promise.all(
    [0, 3].map((voltage) => measured(system(), [points(), ewald({ ...FINE, plates: { voltage } })])),
  );
  const capacitor = (3 * 42) / (4 * Math.PI * 1.2 * 5);
  expect(largestDifference(charged.plateCharges, [capacitor - 1.6, -capacitor - 0.4])).toBeLessThan(1e-12);
  expect(charged.forces[2] - grounded.forces[2]).toBeCloseTo((2 * 3) / 5, 10);
});

describe.each([
  ['an even mixture', { hi: [9, 10, 11] }, {}, {}],
  ['dilute ions in a tilted box', { hi: [9, 10, 11], tilt: [4, -3, 2] }, { charges: [2, 0, 0, -1, 0, -1, 0, 0] }, {}],
  ['a thin layer', { hi: [10, 10, 20] }, { between: [0.4, 0.5] }, {}],
  ['a slab', { hi: [10, 10, 6], boundaries: OPEN }, {}, { slab: 'auto' }],
  ['plates', { hi: [10, 10, 6], boundaries: OPEN }, {}, { plates: { voltage: 0 } }],
])('the accuracy is delivered for %s', (_, shape, filling, boundary) => {
  test.each([
    ['points', () => points()],
    ['Gaussians', () => smeared([0.5, 0.5])],
  ])('of %s', async (_, law) => {
    const system = () => randomIons(shape, 400, filling);
    const exact = (await measured(system(), [law(), ewald({ accuracy: 1e-9, ...boundary })])).forces;
    const cases = [1e-3, 1e-4, 1e-5, 1e-6].flatMap((accuracy) => [ewald, pppm].map((solver) => [solver, { accuracy }]));
    for (const [solver, options] of [...cases, ...[2, 3, 4, 5, 6].map((order) => [pppm, { accuracy: 2e-3, order }])]) {
      const precision = options.accuracy < 1e-4 ? 'double' : 'mixed';
      const { forces } = await measured(system(), [law(), solver({ ...options, ...boundary })], { precision });
      const error = Math.sqrt(sum(forces.map((force, at) => (force - exact[at]) ** 2)) / 400) / options.accuracy;
      expect(error, `${solver.name} ${JSON.stringify(options)}`).toBeLessThan(1);
      expect(error).toBeGreaterThan(0.01);
    }
  });
});

describe('in motion', () => {
  const electrolyte = (options, count = 3000, edge = 10.6) =>
    exactly(
      randomIons({ hi: [edge, edge, edge] }, count, { charges: [1, -1, 0] }),
      [cores(1.9), smeared([0.5, 0.4]), pppm({ accuracy: 1e-4 })],
      {
        ...{ stages: [lamella.velocityVerlet()], timestep: 0.005, ...options },
      },
    );

  test('threads, output and pauses do not change a bit', async () => {
    const ends = [];
    for (const [threads, runs, observers] of [
      [1, [12], []],
      [3, [5, 7], [lamella.every(2, lamella.perParticleStress)]],
    ]) {
      const simulation = electrolyte({ threads, observers, precision: 'mixed' });
      for (const steps of runs) await simulation.run(steps);
      simulation.close();
      ends.push(simulation.system.particles.velocities);
    }
    expect(ends[1]).toEqual(ends[0]);
  });

  test('momentum is conserved to rounding', async () => {
    const simulation = electrolyte({}, 300, 5);
    await simulation.run(50);
    const { velocities } = simulation.system.particles;
    for (const axis of [0, 1, 2])
      expect(Math.abs(sum(velocities.filter((_, at) => at % 3 === axis)))).toBeLessThan(1e-11);
  });

  test('a box that outgrows its mesh gets a finer one', async () => {
    const [warnings, growth] = [[], { kind: 'scale', factor: 1.6 }];
    const stages = [lamella.velocityVerlet(), lamella.strainBox({ x: growth, y: growth, z: growth })];
    const simulation = electrolyte({ stages, onWarning: (message) => warnings.push(message) }, 300, 5);
    await simulation.run(30);
    simulation.stages = [lamella.velocityVerlet()];
    await simulation.run(1);
    const { forces } = await simulation.snapshot();
    const exact = await measured(simulation.system, [...simulation.forces.slice(0, 2), ewald(FINE)]);
    expect(Math.sqrt(sum(exact.forces.map((force, at) => (force - forces[at]) ** 2)) / 300)).toBeLessThan(1e-4);
    expect(warnings.join()).toMatch(/on step \d+ the box has outgrown its plan: pppm: mesh/);
  });
});
