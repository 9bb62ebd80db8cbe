/** The Gaussian core model with smeared charges, in the standard set of Ye and others (2024). */
import * as lamella from '../../src/index.js';
import { type Check, mean, type ValidationCase, within } from './case.js';
import { sample } from './dpd.js';

const { strength, sigma, bjerrumLength } = lamella.gaussianCoreParameters();
const CUTOFF = 1.924;

interface Model {
  readonly cutoff?: number;
  /** The strength between the first two types, over that of like pairs. */
  readonly unlike?: number;
  readonly boundary?: Pick<lamella.PppmOptions, 'slab' | 'plates'>;
}

/** Relaxed from its random start, and under a weak Langevin thermostat. */
async function relaxed(
  { system, typeNames }: lamella.Mixture,
  { cutoff = CUTOFF, unlike, boundary }: Model = {},
): Promise<lamella.Simulation> {
  const wall = typeNames.indexOf('wall') + 1;
  const byType = typeNames.map((_, row) => ({
    types: [row + 1, row + 1] as const,
    radius: row + 1 === wall ? 0 : sigma,
  }));
  const cores = byType.map(({ types, radius }) => ({ types, strength, sigma: radius }));
  if (unlike) cores.push({ types: [1, 2], strength: unlike * strength, sigma });
  const forces: lamella.Force[] = [lamella.pairForce(lamella.gaussianCore, { cutoff, coefficients: cores })];
  if (system.bonds.count > 0) forces.push(lamella.bondForce(lamella.harmonicBond, [{ k: 50, r0: 0.8 }]));
  if (system.particles.charges.some((charge) => charge !== 0)) {
    const coefficients = byType.map(({ types, radius }) => ({ types, a: radius }));
    forces.push(
      lamella.pairForce(lamella.gaussianCharges, { cutoff, coefficients }),
      lamella.pppm({ accuracy: 1e-4, ...boundary }),
    );
  }
  system.dielectric = 1 / bjerrumLength;
  system.specialWeights = system.coulombWeights = [0, 1, 1];
  system.groups.add('fluid', (index) => system.particles.types[index] !== wall);
  const bath = (damping: number): lamella.IntegratorStage =>
    lamella.langevin({ group: 'fluid', temperature: 1, damping, seed: 7 });
  const simulation = new lamella.Simulation(system, {
    forces,
    timestep: 0.02,
    stages: [lamella.velocityVerlet({ group: 'fluid', longestMove: 0.1 }), bath(0.5)],
  });
  await simulation.run(500);
  simulation.stages = [lamella.velocityVerlet({ group: 'fluid' }), bath(20)];
  return simulation;
}

const energyOf = (states: readonly lamella.Thermo[], ...kinds: lamella.TermKind[]): number =>
  mean(
    states.map(({ terms }) =>
      terms.reduce((total, { kind, energy }) => total + (kinds.includes(kind) ? energy : 0), 0),
    ),
  );

/** The number of particles of a type in each slab, summed over frames. */
function histogram(
  slabs: number,
  type: number,
  shift: (state: lamella.Snapshot) => number = () => 0,
): [number[], lamella.Observer] {
  const counts = new Array<number>(slabs).fill(0);
  const observer = lamella.every(50, async (frame) => {
    const state = await frame.snapshot();
    const [{ positions, types, box }, offset] = [state, shift(state)];
    for (const [index, own] of types.entries()) {
      if (own === type) counts[Math.floor(slabs * ((positions[3 * index + 2] / box.lengths[2] + offset + 1) % 1))]++;
    }
  });
  return [counts, observer];
}

const neutral: ValidationCase = {
  name: 'gcm/G7',
  async run() {
    const simulation = await relaxed(lamella.buildMixture({ chains: [{ count: 1000, sequence: 'A' }] }), {
      cutoff: 2.4,
    });
    const [shells, width] = [new Array<number>(30).fill(0), 0.05];
    let frames = 0;
    const pairs = lamella.every(200, async (frame) => {
      const { positions, box } = await frame.snapshot();
      const apart = (at: number, other: number): number =>
        Math.abs(Math.abs(Math.abs(positions[at] - positions[other]) - box.lengths[0] / 2) - box.lengths[0] / 2);
      for (let i = 0; i < 3000; i += 3) {
        for (let j = 0; j < i; j += 3) {
          const shell = Math.round(
            Math.sqrt(apart(i, j) ** 2 + apart(i + 1, j + 1) ** 2 + apart(i + 2, j + 2) ** 2) / width,
          );
          if (shell < shells.length) shells[shell]++;
        }
      }
      frames++;
    });
    const states = await sample(simulation, [5000, 40_000], pairs);
    const correlation = shells.map(
      (count, shell) => count / (frames * 500 * 2.5 * 4 * Math.PI * (shell ** 2 + 1 / 12) * width ** 3),
    );
    const peak = Math.max(...correlation);
    return [
      within('pressure', 76.7, mean(states.map(({ pressure }) => pressure)), 0.1),
      within('energy of a bead', 21.29, energyOf(states, 'pair') / 1000, 0.03),
      within('place of the peak of g(r)', 0.8, correlation.indexOf(peak) * width, 0.051),
      within('its height', 1.28, peak, 0.02),
    ];
  },
};

const electrolyte: ValidationCase = {
  name: 'gcm/G8',
  async run() {
    const states = await sample(await relaxed(lamella.buildMixture({ salt: 500 })), [5000, 20_000]);
    return [within('Coulomb energy of an ion', -0.895, energyOf(states, 'coulomb', 'kspace') / 1000, 0.01)];
  },
};

/** The minority fraction that solves ln((1 - x) / x) = chi (1 - 2 x). */
function coexisting(chi: number): number {
  let fraction = 0;
  for (let turn = 0; turn < 200; turn++) fraction = 1 / (1 + Math.exp(chi * (1 - 2 * fraction)));
  return fraction;
}

/** It starts as two layers, mixed by half as much again as expected, and is read in the middle half of each. */
const mixing: ValidationCase = {
  name: 'gcm/G9',
  async run() {
    const checks: Check[] = [];
    for (const excess of [0.075, 0.1]) {
      const [box, count, chi] = [[20, 20, 50] as const, 25_000, 41.15 * excess];
      const mixture = lamella.buildMixture({ box, chains: ['A', 'B'].map((sequence) => ({ count, sequence })) });
      const { positions, types } = mixture.system.particles;
      for (const [index, type] of types.entries()) {
        const strays = index % count < 1.5 * coexisting(chi) * count;
        positions[3 * index + 2] = positions[3 * index + 2] / 2 + ((type === 1) === strays ? box[2] / 2 : 0);
      }
      const centre = ({ positions: own, types: kinds }: lamella.Snapshot): number => {
        const [cosine, sine] = [Math.cos, Math.sin].map((part) =>
          kinds.reduce(
            (sum, type, index) => sum + (type === 1 ? part((2 * Math.PI * own[3 * index + 2]) / box[2]) : 0),
            0,
          ),
        );
        return 0.25 - Math.atan2(sine, cosine) / (2 * Math.PI);
      };
      const [[first, one], [second, other]] = [1, 2].map((type) => histogram(8, type, centre));
      await sample(await relaxed(mixture, { unlike: 1 + excess }), [20_000, 10_000], one, other);
      const minority = mean(
        [1, 2, 5, 6].map((slab) => Math.min(first[slab], second[slab]) / (first[slab] + second[slab])),
      );
      checks.push(
        within(
          `chi from coexistence, with ${excess} more repulsion`,
          chi,
          Math.log((1 - minority) / minority) / (1 - 2 * minority),
          0.1 * chi,
        ),
      );
    }
    return checks;
  },
};

/** One chain of 60 among 12,000 beads has the bead fraction of the paper, in a box an eighth of its size. */
const adsorption: ValidationCase = {
  name: 'gcm/G10',
  async run() {
    const nearWalls = async (
      count: number,
      box: lamella.Point,
      boundary: Model['boundary'],
      steps: number,
    ): Promise<number> => {
      const mixture = lamella.buildMixture({
        chains: [{ count, sequence: 'A60' }],
        charges: { A: -1 },
        box,
        solvent: true,
        walls: true,
      });
      const [counts, observer] = histogram(box[2] / 2, 1);
      await sample(await relaxed(mixture, { boundary }), [steps, steps], observer);
      return (counts[0] + counts[counts.length - 1]) / 2 / mean(counts);
    };
    const [insulating, metal] = [{ slab: 'auto' } as const, { plates: { voltage: 0 } }];
    const [dilute, dense]: lamella.Point[] = [
      [15.5, 15.5, 20],
      [10, 10, 12],
    ];
    const crowded = await nearWalls(10, dense, insulating, 10_000);
    return [
      within(
        'dilute: monomers within 2 of an insulator, over their mean',
        0,
        await nearWalls(1, dilute, insulating, 20_000),
        1,
      ),
      within('the inverse of the same at a metal', 0, 1 / (await nearWalls(1, dilute, metal, 20_000)), 1),
      within(
        'bead fraction 0.2: at a metal, against an insulator',
        crowded,
        await nearWalls(10, dense, metal, 10_000),
        0.15 * crowded,
      ),
    ];
  },
};

export const GCM_CASES: readonly ValidationCase[] = [neutral, electrolyte, mixing, adsorption];
