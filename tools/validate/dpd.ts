import * as lamella from '../../src/index.js';
import { vectorAt } from '../../src/system/particles.js';
import { type Check, mean, type ValidationCase } from './case.js';

export const DPD_SETTINGS = { cutoff: 1, temperature: 1, seed: 1997 };

/** Runs to equilibrium, and then keeps the thermodynamic state of every tenth step. */
export async function sample(
  simulation: lamella.Simulation,
  [settling, steps]: readonly [number, number],
  ...observers: lamella.Observer[]
): Promise<lamella.Thermo[]> {
  const states: lamella.Thermo[] = [];
  await simulation.run(settling);
  simulation.observers = [lamella.every(10, async (frame) => void states.push(await frame.thermo())), ...observers];
  await simulation.run(steps);
  simulation.close();
  return states;
}

/** The mean of a pressure over the kinetic and conservative terms. */
const meanPressure = (states: readonly lamella.Thermo[], part: (term: lamella.ThermoTerm) => number): number =>
  mean(
    states.map(({ terms }) =>
      terms.reduce((total, term) => total + (['drag', 'noise'].includes(term.kind) ? 0 : part(term)), 0),
    ),
  );

/** The fluid of Groot and Warren (1997) in a cube. */
export function water(
  options: lamella.SimulationOptions,
  { edge = 10, density = 3, gamma = 4.5, shape = {} as lamella.BoxShape } = {},
): lamella.Simulation {
  const system = new lamella.System({ box: new lamella.Box({ hi: [edge, edge, edge], ...shape }), particleTypes: 1 });
  system.setMass(1, 1);
  lamella.fillRandomly(system, { type: 1, count: Math.round(density * edge ** 3), seed: 1 });
  lamella.drawVelocities(system, { temperature: 1, seed: 2 });
  const forces = [lamella.pairForce(lamella.dpd, { ...DPD_SETTINGS, coefficients: [{ a: 25, gamma }] })];
  return new lamella.Simulation(system, { forces, timestep: 0.01, ...options });
}

const atLongSteps = (lambda: number): lamella.Simulation =>
  water({ timestep: 0.05, stages: [lamella.velocityVerlet({ lambda })] });

function neighboursWithinOne({ count, positions, box }: lamella.Snapshot): number {
  const [edge] = box.lengths;
  let pairs = 0;
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < i; j++) {
      let squared = 0;
      for (let axis = 0; axis < 3 && squared < 1; axis++) {
        const apart = Math.abs(positions[3 * i + axis] - positions[3 * j + axis]);
        squared += Math.min(apart, edge - apart) ** 2;
      }
      if (squared < 1) pairs++;
    }
  }
  return (2 * pairs) / count;
}

/** A sixth of the slope of the mean squared displacement, from one frame apart to five. */
function diffusivity(frames: readonly lamella.Snapshot[]): number {
  const paths = frames.map(({ box, ids, positions, images }) =>
    [...ids.keys()].flatMap((index) => box.unwrap(vectorAt(positions, index), vectorAt(images, index))),
  );
  const spread = (lag: number): number =>
    3 * mean(paths.slice(lag).map((later, origin) => mean(later.map((x, at) => (x - paths[origin][at]) ** 2))));
  return (spread(5) - spread(1)) / (6 * (frames[5].time - frames[1].time));
}

const fluid: ValidationCase = {
  name: 'reactions/R1',
  alsoIn: ['dpd'],
  async run() {
    const frames: lamella.Snapshot[] = [];
    const keepFrames = lamella.every(100, async (frame) => void frames.push(await frame.snapshot()));
    const states = await sample(atLongSteps(0.65), [500, 20_000], keepFrames);
    const plain = await sample(atLongSteps(0.5), [500, 20_000]);
    const temperatureOf = (all: lamella.Thermo[]): number => mean(all.map((state) => state.temperature));
    const energy = mean(states.map((state) => state.potentialEnergy)) / 3000;
    return [
      { quantity: 'kT', expected: 1.004, measured: temperatureOf(states), tolerance: 0.006 },
      {
        quantity: 'pressure',
        expected: 23.65,
        measured: meanPressure(states, (term) => term.pressure),
        tolerance: 0.06,
      },
      { quantity: 'energy of a bead', expected: 4.576, measured: energy, tolerance: 0.015 },
      { quantity: 'neighbours', expected: 12.02, measured: mean(frames.map(neighboursWithinOne)), tolerance: 0.04 },
      { quantity: 'diffusivity', expected: 0.3, measured: diffusivity(frames), tolerance: 0.02 },
      { quantity: 'kT with lambda 0.5', expected: 1.044, measured: temperatureOf(plain), tolerance: 0.01 },
    ];
  },
};

/** The model of Shillcock and Lipowsky (2002), with fresh velocities. */
export function lipidSimulation(system: lamella.System, timestep: number): lamella.Simulation {
  const unlike = (i: number, j: number, a: number) => ({ types: [i, j] as const, a, gamma: 4.5 });
  const solvents = [3, 4, 5].filter((type) => type <= system.typeCount);
  const coefficients = [
    { a: 25, gamma: 4.5 },
    unlike(1, 2, 50),
    ...solvents.flatMap((type) => [unlike(1, type, 35), unlike(2, type, 75)]),
  ];
  lamella.drawVelocities(system, { temperature: 1, seed: 2 });
  return new lamella.Simulation(system, {
    timestep,
    forces: [
      lamella.pairForce(lamella.dpd, { ...DPD_SETTINGS, coefficients }),
      lamella.bondForce(lamella.harmonicBond, [{ k: 64, r0: 0.5 }]),
      lamella.angleForce(lamella.cosineAngle, [{ k: 20 }]),
    ],
    stages: [lamella.velocityVerlet()],
  });
}

async function membraneChecks(areaPerLipid: number, tension: number, normalPressure: number): Promise<Check[]> {
  const height = 16;
  const system = lamella.buildBilayer({ lipids: 98, areaPerLipid, height });
  const simulation = lipidSimulation(system, 0.02);
  const states = await sample(simulation, [10_000, 100_000]);
  const normal = meanPressure(states, ({ pressureTensor }) => pressureTensor.zz);
  const lateral = meanPressure(states, ({ pressureTensor }) => (pressureTensor.xx + pressureTensor.yy) / 2);
  return [
    {
      quantity: `tension at area ${areaPerLipid}`,
      expected: tension,
      measured: height * (normal - lateral),
      tolerance: 0.4,
    },
    { quantity: `Pzz at area ${areaPerLipid}`, expected: normalPressure, measured: normal, tolerance: 0.2 },
  ];
}

const membrane: ValidationCase = {
  name: 'membranes/M6',
  alsoIn: ['dpd'],
  run: async () => [...(await membraneChecks(1.26, -0.2, 22.9)), ...(await membraneChecks(1.36, 2.2, 23.2))],
};

export const DPD_CASES: readonly ValidationCase[] = [fluid, membrane];
