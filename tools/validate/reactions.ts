/** Reactive DPD, in the fluid of Zhu, Scott and Tree (2021). */
import * as lamella from '../../src/index.js';
import { type Check, mean, meanCheck, squaredDeviations, type ValidationCase, within } from './case.js';
import { DPD_SETTINGS } from './dpd.js';

const countOf = ({ particles }: lamella.System, type: number): number =>
  particles.types.filter((own) => own === type).length;

function emptySystem(edge: number, particleTypes: number): lamella.System {
  const system = new lamella.System({ box: new lamella.Box({ hi: [edge, edge, edge] }), particleTypes });
  for (let type = 1; type <= particleTypes; type++) system.setMass(type, 1);
  return system;
}

/** Beads of each type that are all alike, settled, and then given their reactions. */
async function reacting(
  edge: number,
  counts: readonly number[],
  options: lamella.ReactionOptions,
): Promise<lamella.Simulation> {
  const system = emptySystem(edge, counts.length);
  for (const [row, count] of counts.entries())
    lamella.fillRandomly(system, { type: row + 1, count, seed: 10 * options.seed + row });
  lamella.drawVelocities(system, { temperature: 1, seed: options.seed });
  const forces = [
    lamella.pairForce(lamella.dpd, { ...DPD_SETTINGS, seed: options.seed, coefficients: [{ a: 25, gamma: 4.5 }] }),
  ];
  const simulation = new lamella.Simulation(system, {
    forces,
    stages: [lamella.velocityVerlet({ lambda: 0.65 })],
    timestep: 0.05,
  });
  await simulation.run(500);
  simulation.stages = [...simulation.stages, lamella.reactions(options)];
  return simulation;
}

/** What `look` gives on every twentieth step. */
async function series<T>(
  simulation: lamella.Simulation,
  [settling, steps]: readonly [number, number],
  look: (system: lamella.System) => T,
): Promise<T[]> {
  const values: T[] = [];
  await simulation.run(settling);
  simulation.observers = [lamella.every(20, ({ system }) => void values.push(look(system)))];
  await simulation.run(steps);
  simulation.close();
  return values;
}

/** 47^3 copies of a cluster, 3.5 apart. The first of each row lies across a face. */
async function survival(
  cluster: readonly (readonly [type: number, distance: number])[],
  reaction: lamella.Reaction,
  timestep: number,
  cell: number,
): Promise<number> {
  const [side, gap] = [47, 3.5];
  const system = emptySystem(side * gap, 3);
  for (let copy = 0; copy < side ** 3; copy++) {
    for (const [place, [type, distance]] of cluster.entries()) {
      const [height, turn] = [1 - (2 * place + 1) / cluster.length, 2.4 * place + copy];
      const across = distance * Math.sqrt(1 - height ** 2);
      const [x, y, z] = [copy % side, Math.floor(copy / side) % side, Math.floor(copy / side ** 2)].map(
        (each) => each * gap,
      );
      system.addParticle({
        type,
        position: [x + across * Math.cos(turn), y + across * Math.sin(turn), z + distance * height],
      });
    }
  }
  const forces = [lamella.pairForce(lamella.soft, { cutoff: cell, coefficients: [{ a: 0 }] })];
  const [before, stages] = [countOf(system, 1), [lamella.reactions({ reactions: [reaction], seed: 1 })]];
  const simulation = new lamella.Simulation(system, { forces, stages, timestep, onWarning: () => undefined });
  await simulation.run(Math.round(1 / timestep));
  simulation.close();
  return countOf(system, 1) / before;
}

const catalysis = (rate: number, reverseRate?: number): lamella.Reaction => ({
  reactants: [1, 2],
  products: [3, 2],
  rate,
  reverseRate,
  radius: 1,
});

const frozen: ValidationCase = {
  name: 'reactions/R2',
  async run() {
    const cluster = [[1, 0] as const, ...Array.from({ length: 52 }, (_, place) => [2, place < 2 ? 0.9 : 1.2] as const)];
    const checks: Check[] = [];
    for (const [timestep, cell] of [
      [1, 0.7],
      [0.05, 2],
    ]) {
      checks.push(
        within(
          `survival at a step of ${timestep}, in cells of ${cell}`,
          Math.exp(-2),
          await survival(cluster, catalysis(1), timestep, cell),
          0.004,
        ),
      );
    }
    const pair = { reactants: [1, 1], products: [3, 3], rate: 1, radius: 1 };
    return [
      ...checks,
      within(
        'survival of a pair of one type',
        Math.exp(-1),
        await survival(
          [
            [1, 0],
            [1, 0.9],
          ],
          pair,
          1,
          1,
        ),
        0.005,
      ),
    ];
  },
};

const decay: ValidationCase = {
  name: 'reactions/R3',
  async run() {
    const checks: Check[] = [];
    for (const [enzymes, rate, time, expected] of [
      [71, 0.1, 80, 0.0079],
      [710, 0.01, 50, 0.0083],
    ]) {
      const rates: number[] = [];
      for (const seed of [1, 2, 3, 4, 5]) {
        const simulation = await reacting(15, [10_125 - enzymes, enzymes, 0], { reactions: [catalysis(rate)], seed });
        const left = await series(simulation, [time / 0.05, 0], (system) => countOf(system, 1));
        rates.push(-Math.log(left[0] / (10_125 - enzymes)) / time);
      }
      checks.push(within(`rate of decay with ${enzymes} enzymes`, expected, mean(rates), 0.0003));
    }
    return checks;
  },
};

const equilibrium: ValidationCase = {
  name: 'reactions/R4',
  async run() {
    const simulation = await reacting(15, [10_054, 71, 0], { reactions: [catalysis(0.1, 0.05)], seed: 1 });
    const counts = await series(simulation, [12_000, 48_000], (system) => [countOf(system, 1), countOf(system, 2)]);
    return [
      within('share of the substrate', 0.331, mean(counts.map(([substrate]) => substrate)) / 10_125, 0.004),
      within(
        'largest change in the number of enzymes',
        0,
        Math.max(...counts.map(([, enzymes]) => Math.abs(enzymes - 71))),
        0,
      ),
    ];
  },
};

const fewParticles: ValidationCase = {
  name: 'reactions/R5',
  async run() {
    const reactions = [{ reactants: [1, 2], products: [3, 4], rate: 0.4, reverseRate: 0.1, radius: 1 }];
    const numbers = await series(
      await reacting(5, [20, 20, 0, 0, 335], { reactions, seed: 1 }),
      [2000, 400_000],
      (system) => countOf(system, 3),
    );
    return [
      within('mean number of C', 13.42, mean(numbers), 0.12),
      within('its variance', 2.28, mean(squaredDeviations(numbers)), 0.25),
    ];
  },
};

const balance: ValidationCase = {
  name: 'reactions/R6',
  async run() {
    const share = async (options: Partial<lamella.ReactionOptions>): Promise<number> => {
      const reactions = [{ reactants: [1], products: [2], rate: 1, reverseRate: 1 }];
      return mean(
        await series(
          await reacting(10, [3000, 0], { reactions, seed: 1, ...options }),
          [200, 4000],
          (system) => countOf(system, 2) / 3000,
        ),
      );
    };
    return [
      within(
        'share of B with the energy factor',
        1 / (1 + Math.E),
        await share({ energyFactor: true, temperature: 1, energies: { 2: 1 } }),
        0.004,
      ),
      within('and without', 0.5, await share({}), 0.004),
    ];
  },
};

const association: ValidationCase = {
  name: 'reactions/association',
  async run() {
    const system = emptySystem(15, 3);
    system.setMass(3, 2);
    for (const type of [1, 2]) lamella.fillRandomly(system, { type, count: 1000, seed: type });
    lamella.drawVelocities(system, { temperature: 1, seed: 1 });
    const reactions = [{ reactants: [1, 2], products: [3], rate: 0.5, reverseRate: 0.4, radius: 1 }];
    const stages = [lamella.velocityVerlet(), lamella.reactions({ reactions, seed: 1, temperature: 1 })];
    const counts = await series(new lamella.Simulation(system, { stages, timestep: 0.1 }), [500, 40_000], (own) =>
      [1, 2, 3].map((type) => countOf(own, type)),
    );
    const pairs = mean(counts.map(([a, b]) => a * b));
    // To first order in the departures from the means.
    const ratios = counts.map(([a, b, c]) => ((15 ** 3 * c) / pairs) * (2 - (a * b) / pairs));
    return [meanCheck('c_C / c_A c_B of ideal particles', (0.5 * 4 * Math.PI) / 3 / 0.4, ratios)];
  },
};

/** Types: A, B, solvent and reagent. It returns the aspect ratios of the second half, and the checks of what is kept. */
async function vesicle(reagents: number): Promise<{ ratios: number[]; changes: number[] }> {
  const system = lamella.buildPolymersome({ box: 24, extraTypes: 1 });
  const { types, positions, velocities } = system.particles;
  const fromPole = (index: number): number =>
    Math.hypot(positions[3 * index] - 12, positions[3 * index + 1] - 12, positions[3 * index + 2] - 21);
  for (const index of system.particles
    .where((each) => types[each] === 3)
    .sort((a, b) => fromPole(a) - fromPole(b))
    .subarray(0, reagents))
    types[index] = 4;
  lamella.drawVelocities(system, { temperature: 1, seed: 1 });
  const coefficients = [
    { a: 25, gamma: 4.5 },
    ...[1, 3, 4].map((type) => ({ types: [2, type] as const, a: 160, gamma: 4.5 })),
  ];
  const reaction = { reactants: [4, 2], products: [3, 1], rate: 5, reverseRate: 0.2, radius: 1 };
  const simulation = new lamella.Simulation(system, {
    forces: [
      lamella.pairForce(lamella.dpd, { ...DPD_SETTINGS, coefficients }),
      lamella.bondForce(lamella.harmonicBond, [{ k: 50, r0: 0 }]),
    ],
    stages: [
      lamella.velocityVerlet({ lambda: 0.65 }),
      ...(reagents > 0 ? [lamella.reactions({ reactions: [reaction], seed: 1 })] : []),
    ],
    timestep: 0.05,
  });
  const kept = (): number[] => [
    countOf(system, 1) + countOf(system, 2),
    countOf(system, 1) + countOf(system, 4),
    system.bonds.count,
  ];
  const [before, ratios] = [kept(), [] as number[]];
  await simulation.run(10_000);
  const measure = async (frame: lamella.Frame): Promise<void> =>
    void ratios.push(lamella.clusterShape(await frame.snapshot(), { types: [2] }).shape?.aspectRatio ?? Number.NaN);
  simulation.observers = [lamella.every(250, measure)];
  await simulation.run(10_000);
  simulation.close();
  const momentum = Math.hypot(
    ...[0, 1, 2].map((axis) => velocities.reduce((sum, part, at) => sum + (at % 3 === axis ? part : 0), 0)),
  );
  return {
    ratios,
    changes: [...kept().map((value, place) => Math.abs(value - before[place])), momentum / types.length],
  };
}

const reagent: ValidationCase = {
  name: 'reactions/R8',
  async run() {
    const [reacted, control] = [await vesicle(400), await vesicle(0)];
    const [polymer, converted, bonds, momentum] = reacted.changes;
    return [
      within('change in A + B, and in the bonds', 0, polymer + bonds, 0),
      within('change in A + reagent', 0, converted, 0),
      within('momentum of a bead', 0, momentum, 1e-6),
      within(
        `aspect ratio, over that of a control, ${mean(control.ratios).toFixed(3)}`,
        0,
        mean(reacted.ratios) / mean(control.ratios),
        1,
      ),
    ];
  },
};

export const REACTION_CASES: readonly ValidationCase[] = [
  frozen,
  decay,
  equilibrium,
  fewParticles,
  balance,
  association,
  reagent,
];
