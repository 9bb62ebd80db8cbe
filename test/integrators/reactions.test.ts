import seedrandom from 'seedrandom';
import { describe, expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { exactly } from '../support/charges.js';
import { beads, randomBeads, relativeError, WATER } from '../support/fields.js';
import { largestDifference, mean, quietly } from '../support/models.js';
import { sum } from '../support/stress.js';

const { reactions } = lamella;
const BALL = (4 / 3) * Math.PI;
const countOf = ({ types }, type) => types.filter((own) => own === type).length;
const dpd = (coefficients = [], cutoff = 1) =>
  lamella.pairForce(lamella.dpd, {
    cutoff,
    temperature: 1,
    seed: 1,
    coefficients: [{ a: 25, gamma: 4.5 }, ...coefficients],
  });
const frozen = (system, stage, timestep, options) => exactly(system, [], { stages: [stage], timestep, ...options });
const withMasses = (system, ...masses) => {
  for (let type = 1; type <= system.typeCount; type++) system.setMass(type, masses[type - 1] ?? 1);
  return system;
};
const expectBinomial = (found, trials, chance) =>
  expect(Math.abs(found / trials - chance)).toBeLessThan(4 * Math.sqrt((chance * (1 - chance)) / trials));

/** Copies of a cluster on a grid, 4 apart. Those at its corner lie across the faces. */
function clusters(cluster, side, shape = {}) {
  const rows = Array.from({ length: side ** 3 }, (_, at) => [
    at % side,
    Math.floor(at / side) % side,
    Math.floor(at / side ** 2),
  ]).flatMap((cell) =>
    cluster.map(([type, ...offset]) => [type, ...offset.map((part, axis) => part + 4 * cell[axis])]),
  );
  return withMasses(beads({ hi: [4 * side, 4 * side, 4 * side], ...shape }, rows, 4));
}

describe('on frozen beads, each pair within the radius reacts as a Poisson process', () => {
  const random = seedrandom('shell');
  const onShell = (r) => {
    const direction = [0, 1, 2].map(() => random() - 0.5);
    return [2, ...direction.map((part) => (r * part) / Math.hypot(...direction))];
  };
  const CLUSTER = [[1, 0, 0, 0], onShell(0.9), onShell(0.9), ...Array.from({ length: 10 }, () => onShell(1.2))];
  const CATALYSIS = [{ reactants: [1, 2], products: [3, 2], rate: 1, radius: 1 }];

  test.each([
    ['in one step', 1, []],
    ['in many', 0.05, []],
    [
      'in cells smaller than the radius',
      0.25,
      [lamella.pairForce(lamella.soft, { cutoff: 0.4, coefficients: [{ a: 1 }] })],
    ],
    ['in larger cells', 0.25, [lamella.pairForce(lamella.soft, { cutoff: 2.5, coefficients: [{ a: 1 }] })]],
    ['in a tilted box', 0.5, [], { tilt: [24, -16, 8] }],
  ])('%s', async (_, timestep, forces, shape) => {
    const system = clusters(CLUSTER, 16, shape);
    await frozen(system, reactions({ reactions: CATALYSIS, seed: 1 }), timestep, { forces }).run(1 / timestep);
    expectBinomial(countOf(system.particles, 1), 4096, Math.exp(-2));
    expect(countOf(system.particles, 2)).toBe(12 * 4096);
  });

  test('a pair of one type has the rate once, and either bead becomes either product', async () => {
    const system = clusters(
      [
        [1, 0, 0, 0],
        [1, -0.5, 0.3, 0],
      ],
      20,
    );
    await frozen(
      system,
      reactions({ reactions: [{ reactants: [1, 1], products: [2, 3], rate: 1, radius: 1 }], seed: 2 }),
      1,
    ).run(1);
    const { types } = system.particles;
    expectBinomial(countOf(system.particles, 1) / 2, 8000, Math.exp(-1));
    expectBinomial(types.filter((type, index) => type === 2 && index % 2).length, countOf(system.particles, 2), 0.5);
  });

  test('products react again within the step, and channels compete', async () => {
    const system = clusters(
      [
        [1, 0, 0, 0],
        [4, 0.5, 0, 0],
      ],
      20,
    );
    const network = [
      { reactants: [1, 4], products: [2, 4], rate: 3, radius: 1 },
      { reactants: [1], products: [3], rate: 1 },
      { reactants: [4, 2], products: [4, 3], rate: 2, radius: 0.6 },
    ];
    await frozen(system, reactions({ reactions: network, seed: 3 }), 0.7).run(1);
    expectBinomial(countOf(system.particles, 1), 8000, Math.exp(-2.8));
    expectBinomial(countOf(system.particles, 2), 8000, 1.5 * (Math.exp(-1.4) - Math.exp(-2.8)));
  });

  test('a pair that has just been made can join again within the step', async () => {
    const system = clusters([[3, 0, 0, 0]], 20);
    const stage = reactions({
      reactions: [{ reactants: [1, 2], products: [3], rate: 2, reverseRate: 3, radius: 1 }],
      seed: 4,
      temperature: 1,
    });
    await frozen(system, stage, 0.3).run(1);
    expectBinomial(countOf(system.particles, 3), 8000, 0.4 + 0.6 * Math.exp(-1.5));
    expect(system.particles.count).toBe(8000 + countOf(system.particles, 1));
  });

  test.each([
    [true, Math.exp(-2)],
    [false, Math.exp(-1)],
  ])('bonded partners count: %s', async (bondedPartners, survival) => {
    const system = clusters(CLUSTER.slice(0, 3), 16);
    for (let id = 1; id < system.particles.count; id += 3) system.bonds.add(1, [id, id + 1]);
    await frozen(system, reactions({ reactions: CATALYSIS, seed: 5, bondedPartners }), 1).run(1);
    expectBinomial(countOf(system.particles, 1), 4096, survival);
  });

  test('only members of the group react', async () => {
    const system = clusters(CLUSTER.slice(0, 3), 16);
    system.groups.add('some', (index) => index % 3 < 2);
    await frozen(system, reactions({ reactions: CATALYSIS, seed: 6, group: 'some' }), 1).run(1);
    expectBinomial(countOf(system.particles, 1), 4096, Math.exp(-1));
  });
});

/** Means of what `look` gives, every ten steps. */
async function averaged(simulation, [settling, steps], look) {
  const values = [];
  await simulation.run(settling);
  simulation.observers = [lamella.every(10, async (frame) => void values.push(await look(frame)))];
  await simulation.run(steps);
  return values[0].map((_, place) => mean(values.map((each) => each[place])));
}

describe('ideal particles', () => {
  const gas = (system, stage) => {
    lamella.drawVelocities(system, { temperature: 1, seed: 1 });
    return exactly(system, [], { stages: [lamella.velocityVerlet(), stage], timestep: 0.1, precision: 'mixed' });
  };

  test.each([
    [{ hi: [12, 12, 12] }, BALL * 0.8 ** 3],
    [{ lo: [0, 0, -0.5], hi: [40, 40, 0.5], tilt: [7, 0, 0], dimension: 2 }, Math.PI * 0.64],
  ])('have the equilibrium constant of A + B <-> C, and keep momentum and heat (%#)', async (shape, ball) => {
    const system = randomBeads(shape, 1500, 3);
    const stage = reactions({
      reactions: [{ reactants: [1, 2], products: [3], rate: 1, reverseRate: 0.7, radius: 0.8 }],
      seed: 1,
      temperature: 1,
    });
    const [pairs, joined, temperature] = await averaged(gas(system, stage), [200, 4000], async (frame) => [
      countOf(system.particles, 1) * countOf(system.particles, 2),
      countOf(system.particles, 3),
      (await frame.thermo()).temperature,
    ]);
    expect((joined * system.box.volume) / pairs / (ball / 0.7)).toBeCloseTo(1, 1.5);
    expect(temperature).toBeCloseTo(1, 1.4);
    const { types, velocities } = system.particles;
    expect(countOf(system.particles, 1) + countOf(system.particles, 3)).toBe(1000);
    expect(Math.abs(sum([...types].map((mass, index) => mass * velocities[3 * index])))).toBeLessThan(1e-3);
    const [forward, reverse] = stage.statistics(system);
    expect(Math.abs(forward.constant - ball)).toBeLessThan(6 * forward.error);
    expect(Math.abs(reverse.constant - 0.7)).toBeLessThan(4 * reverse.error);
    expect(forward.limitedByDiffusion).toBe(false);
  });

  test('that are born into an empty box, and die, have a Poisson number', async () => {
    const system = withMasses(beads({ hi: [5, 5, 4] }, [], 1), 2);
    const stage = reactions({
      reactions: [{ reactants: [], products: [1], rate: 0.06, reverseRate: 2 }],
      seed: 1,
      temperature: 1.5,
    });
    const simulation = exactly(system, [], { stages: [lamella.velocityVerlet(), stage], timestep: 0.1 });
    const [number, square, kinetic] = await averaged(simulation, [50, 30_000], async (frame) => [
      system.particles.count,
      system.particles.count ** 2,
      (await frame.thermo()).kineticEnergy,
    ]);
    expect(largestDifference([number, square - number ** 2, kinetic / 2.25], [3, 3, 3])).toBeLessThan(0.3);
  });

  test('that exchange mass keep momentum and kinetic energy', async () => {
    const system = withMasses(randomBeads({ hi: [6, 6, 6] }, 400, 4), 1, 5, 2, 4);
    const simulation = gas(
      system,
      reactions({ reactions: [{ reactants: [1, 2], products: [3, 4], rate: 1, radius: 1 }], seed: 1 }),
    );
    const before = await simulation.thermo();
    await simulation.run(20);
    const { types, velocities } = system.particles;
    expect(countOf(system.particles, 3)).toBeGreaterThan(150);
    expect((await simulation.thermo()).kineticEnergy / before.kineticEnergy).toBeCloseTo(1, 5);
    expect(Math.abs(sum([...types].map((type, index) => system.massOf(type) * velocities[3 * index])))).toBeLessThan(
      1e-4,
    );
  });

  test('that hardly move are found to be limited by diffusion', async () => {
    const system = withMasses(randomBeads({ hi: [20, 20, 20] }, 1500, 3));
    const stage = reactions({ reactions: [{ reactants: [1, 2], products: [3, 2], rate: 5, radius: 1 }], seed: 1 });
    await frozen(system, stage, 0.1).run(30);
    expect(stage.statistics(system)[0]).toMatchObject({ limitedByDiffusion: true, wellMixed: 5 * BALL });
  });
});

const soft = (strength) =>
  lamella.pairForce(lamella.soft, {
    cutoff: 1.3,
    coefficients: [{ a: 0.2 }, { types: [1, 2], a: strength }, { types: [2, 2], a: -0.3 }],
  });
const FIELD = {
  ...WATER,
  a: 1,
  kappa: 0.5,
  rho0: 2,
  accuracy: 1e-6,
  weights: [1, 0.8],
  coefficients: [{ types: [1, 2], chi: 5, gradient: -0.3 }],
};

test.each([
  ['pairs, with special weights', () => [soft(0.8)], 4],
  ['pairs and their images', () => [soft(0.4)], 2.2],
  ['a field', () => [lamella.particleField(FIELD)], 4],
  [
    'pairs on a mesh',
    () =>
      lamella.onMesh(
        lamella.pairForce(lamella.gauss, {
          cutoff: 3,
          coefficients: [
            { a: -1, b: 2 },
            { types: [1, 2], a: -2, b: 2 },
          ],
        }),
      ),
    4,
  ],
])(
  'with the energy factor, the types of frozen beads have the weights of Boltzmann: %s',
  async (name, forces, edge) => {
    const systemWith = (state) => {
      const places = [
        [0.2, 0.3, 0.1],
        [0.8, 0.4, 0.2],
        [0.4, 0.9, edge - 0.2],
      ];
      const system = withMasses(
        beads(
          { hi: [edge, edge, edge] },
          places.map((place, at) => [1 + ((state >> at) & 1), ...place]),
          2,
        ),
      );
      if (name.includes('special')) system.bonds.add(1, [1, 2]);
      system.specialWeights = [0.3, 1, 1];
      return system;
    };
    const weights = [];
    for (let state = 0; state < 8; state++) {
      const system = systemWith(state);
      weights.push(
        Math.exp(
          -((await exactly(system, forces()).thermo()).potentialEnergy + 0.4 * countOf(system.particles, 2)) / 1.5,
        ),
      );
    }
    const [system, found] = [systemWith(0), new Array(8).fill(0)];
    const network = [
      { reactants: [1], products: [2], rate: 1, reverseRate: 1 },
      { reactants: [1, 1], products: [2, 2], rate: 1, reverseRate: 1, radius: 1 },
    ];
    const stage = reactions({
      reactions: network,
      seed: 1,
      temperature: 1.5,
      energyFactor: true,
      energies: { 2: 0.4 },
    });
    const count = lamella.adjustEvery(1, {
      reads: {},
      value: () => void found[sum([...system.particles.types].map((type, at) => (type - 1) << at))]++,
    });
    const cheap = name === 'a field' ? [lamella.particleField({ ...FIELD, accuracy: 0.1 })] : forces();
    await exactly(system, cheap, { stages: [stage, count], timestep: 1 }).run(6000);
    for (const [state, weight] of weights.entries()) expectBinomial(found[state], sum(found), weight / sum(weights));
  },
);

test('with the energy factor, insertion has the weight of Boltzmann', async () => {
  // Particles of type 2 feel a fixed one of type 1, and not each other.
  const system = withMasses(beads({ hi: [3, 3, 3] }, [[1, 0.1, 1, 1]], 2));
  const well = lamella.pairForce(lamella.gauss, {
    cutoff: 1.5,
    coefficients: [
      { a: 0, b: 1 },
      { types: [1, 2], a: 2, b: 1 },
    ],
  });
  const stage = reactions({
    reactions: [{ reactants: [], products: [2], rate: 1, reverseRate: 1 }],
    seed: 1,
    temperature: 1,
    energyFactor: true,
  });
  const [number] = await averaged(exactly(system, [well], { stages: [stage], timestep: 0.5 }), [50, 8000], () => [
    system.particles.count - 1,
  ]);
  const shells = Array.from({ length: 1500 }, (_, at) => (at + 0.5) / 1000);
  expect(
    Math.abs(number - 27 - sum(shells.map((r) => 4e-3 * Math.PI * r * r * Math.expm1(2 * Math.exp(-r * r))))),
  ).toBeLessThan(1);
});

/** Solvent first, so that its deaths renumber the chains and the ions behind it. */
function mixture(count = 900, edge = 7) {
  const system = new lamella.System({
    box: new lamella.Box({ hi: [edge, edge, edge] }),
    particleTypes: 6,
    bondTypes: 1,
  });
  withMasses(system, 1, 1, 2, 1.5, 1, 1);
  for (const type of [1, 2]) lamella.fillRandomly(system, { type, count: count / 2, seed: type });
  const random = seedrandom('chains');
  for (let chain = 0; chain < 20; chain++) {
    const start = [0, 1, 2].map(() => edge * random());
    const ids = [0, 1, 2].map((bead) =>
      system.addParticle({
        type: 4 + (bead === 2),
        molecule: chain + 1,
        charge: bead === 0 ? 1 - 2 * (chain % 2) : 0,
        position: start.map((x) => x + 0.3 * bead),
      }),
    );
    for (const pair of [ids.slice(0, 2), ids.slice(1)]) system.bonds.add(1, pair);
  }
  system.specialWeights = system.coulombWeights = [0, 0.5, 1];
  system.groups.setTypes('joined', [3, 6]);
  lamella.drawVelocities(system, { temperature: 1, seed: 1 });
  return system;
}
const NETWORK = [
  { reactants: [1, 2], products: [3], rate: 0.3, reverseRate: 1, radius: 0.8 },
  { reactants: [4, 2], products: [6, 2], rate: 0.5, reverseRate: 0.5, radius: 1 },
  { reactants: [], products: [1], rate: 0.2, reverseRate: 0.1 },
];
const everyKindOfForce = (friction) => [
  friction
    ? dpd([{ types: [3, 6], a: 40, gamma: 4.5 }])
    : lamella.pairForce(lamella.soft, {
        cutoff: 1,
        coefficients: [{ a: 5 }, { types: [3, 6], a: 9 }],
        exclude: [{ group: 'all', molecules: 'same' }],
      }),
  lamella.bondForce(lamella.harmonicBond, [{ k: 20, r0: 0.5 }]),
  lamella.pairForce(lamella.gaussianCharges, {
    cutoff: 2,
    coefficients: [1, 2, 3, 4, 5, 6].map((type) => ({ types: [type, type], a: 0.4 + 0.05 * type })),
  }),
  lamella.pppm({ accuracy: 1e-4, mesh: [20, 20, 20], order: 5, splitting: 1.2 }),
  lamella.particleField({
    sigma: 0.6,
    kappa: 2,
    rho0: 3,
    mesh: [15, 15, 15],
    window: 4,
    coefficients: [
      { types: [1, 3], chi: 3 },
      { types: [2, 6], chi: -2 },
    ],
  }),
];
const reacting = (system, forces, options) => {
  const stages = [lamella.velocityVerlet({ lambda: 0.65 }), reactions({ reactions: NETWORK, seed: 1, temperature: 1 })];
  return new lamella.Simulation(system, { forces, stages, timestep: 0.02, ...quietly, ...options });
};

test('after every kind of event, forces, energies and groups are those of a fresh set-up', async () => {
  const [system, last] = [mixture(), {}];
  const look = async (frame) => ({
    thermo: await frame.thermo(),
    state: await frame.snapshot(),
    stress: await lamella.perParticleStress(frame),
  });
  const observers = [lamella.every(20, async (frame) => void Object.assign(last, await look(frame)))];
  await reacting(system, everyKindOfForce(false), { precision: 'double', observers }).run(60);
  const { types, ids, count } = system.particles;
  expect([countOf(system.particles, 3) > 100, countOf(system.particles, 6) > 5, ids[count - 1] > 1000]).toEqual([
    true,
    true,
    true,
  ]);
  expect([...system.groups.indices('joined')]).toEqual([...system.particles.where((index) => types[index] % 3 === 0)]);
  const fresh = await exactly(system, everyKindOfForce(false)).inspect(look);
  expect(relativeError(last.state.forces, fresh.state.forces)).toBeLessThan(1e-12);
  expect(relativeError(last.stress, fresh.stress)).toBeLessThan(1e-12);
  for (const name of ['potentialEnergy', 'pressure', 'temperature', 'bornEnergy'])
    expect(last.thermo[name]).toBeCloseTo(fresh.thermo[name], 9);
});

test('a reactive run has the same bits on any number of threads, observed or not, in one run or several', async () => {
  const ends = [];
  for (const [threads, runs, observers] of [
    [1, [40], []],
    [3, [40], [lamella.every(3, (frame) => frame.thermo())]],
    [2, [13, 27], []],
  ]) {
    const simulation = reacting(mixture(3000, 10), everyKindOfForce(true), { threads, observers });
    for (const steps of runs) await simulation.run(steps);
    ends.push({ ...(await simulation.snapshot()), box: undefined });
    simulation.close();
  }
  expect(ends[1]).toEqual(ends[0]);
  expect(ends[2]).toEqual(ends[0]);
});

test('a run that fails leaves the particles and the counts as they were', async () => {
  const system = withMasses(randomBeads({ hi: [8, 8, 8] }, 100, 2));
  const stage = reactions({
    reactions: [
      { reactants: [1], products: [1, 1], rate: 1, radius: 1 },
      { reactants: [2], products: [1], rate: 1 },
    ],
    seed: 1,
    temperature: 1,
    room: 200,
  });
  const stateOf = ({ ids, types, positions }) =>
    structuredClone({ ids: [...ids], types: [...types], positions: [...positions] });
  const before = stateOf(system.particles);
  await expect(frozen(system, stage, 0.1).run(100)).rejects.toThrow(
    /more than the 300 particles that this run has room for/,
  );
  expect(stateOf(system.particles)).toEqual(before);
  expect(stage.statistics(system)[0].events).toBe(0);
});
