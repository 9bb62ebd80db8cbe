/** Thermostats and barostats, by their fluctuations. */
import * as lamella from '../../src/index.js';
import { blockError, type Check, mean, meanCheck, squaredDeviations, type ValidationCase } from './case.js';
import { lipidSimulation, sample, water } from './dpd.js';

const EDGE = 5;
const COUNT = 3 * EDGE ** 3;
const STEPS = [5000, 300_000] as const;

const verlet = lamella.velocityVerlet();
const thermostat = { temperature: 1, damping: 0.5 };

/** Whether each conserves momentum, whether DPD's friction is on, and its stages. */
const THERMOSTATS: Readonly<Record<string, () => [conserving: boolean, gamma: number, ...lamella.IntegratorStage[]]>> =
  {
    'Nose-Hoover': () => [true, 0, lamella.noseHoover({ thermostat })],
    CSVR: () => [true, 0, verlet, lamella.csvrThermostat({ ...thermostat, seed: 1 })],
    Langevin: () => [false, 0, verlet, lamella.langevin({ ...thermostat, seed: 1 })],
    DPD: () => [true, 4.5, verlet],
    Shardlow: () => [true, 4.5, lamella.shardlow(), verlet],
  };

/** The kinetic energy of f degrees of freedom has the variance f (kT)^2 / 2. */
const canonical: ValidationCase = {
  name: 'ensembles/canonical',
  async run() {
    const checks: Check[] = [];
    for (const [name, choose] of Object.entries(THERMOSTATS)) {
      const [conserving, gamma, ...stages] = choose();
      const states = await sample(water({ stages, timestep: 0.004 }, { edge: EDGE, gamma }), STEPS);
      const [kinetic, half] = [states.map(({ kineticEnergy }) => kineticEnergy), 1.5 * (COUNT - Number(conserving))];
      const relative = (values: number[]): number[] => values.map((value) => value / half);
      checks.push(
        meanCheck(`${name}: kT`, 1, relative(kinetic)),
        meanCheck(`${name}: variance`, 1, relative(squaredDeviations(kinetic))),
      );
    }
    return checks;
  },
};

/** dP / d(density), with its error, from two runs at constant volume. */
async function stiffness(): Promise<[number, number]> {
  const pressures: number[][] = [];
  const counts = [COUNT - 20, COUNT + 20];
  for (const count of counts) {
    const states = await sample(
      water({ stages: [verlet] }, { edge: EDGE, density: count / EDGE ** 3 }),
      [5000, 100_000],
    );
    pressures.push(states.map(({ pressure }) => pressure));
  }
  const gap = (counts[1] - counts[0]) / EDGE ** 3;
  return [
    (mean(pressures[1]) - mean(pressures[0])) / gap,
    Math.hypot(...pressures.map((each) => blockError(each))) / gap,
  ];
}

const target = { pressure: 23.65, damping: 1 };
const ISOTROPIC = { x: target, y: target, z: target, couple: 'xyz' } as const;
const rescaling = (options: lamella.PressureTargets & { every?: number }): lamella.IntegratorStage[] => [
  verlet,
  lamella.cellRescaling({ ...options, temperature: 1, modulus: 48, seed: 3 }),
];

const BAROSTATS: Readonly<Record<string, () => [gamma: number, ...lamella.IntegratorStage[]]>> = {
  'Cell rescaling': () => [4.5, ...rescaling(ISOTROPIC)],
  'Cell rescaling of the area, every 2 steps': () => [
    4.5,
    ...rescaling({ x: target, y: target, couple: 'xy', every: 2 }),
  ],
  'Nose-Hoover': () => [0, lamella.noseHoover({ thermostat, barostat: ISOTROPIC })],
  'Nose-Hoover along z': () => [0, lamella.noseHoover({ thermostat, barostat: { z: target } })],
  'Piston, with Shardlow splitting': () => [
    4.5,
    lamella.shardlow(),
    lamella.noseHoover({ barostat: { ...ISOTROPIC, temperature: 1 } }),
  ],
};

/** The volume has the variance kT V / (density x dP / d(density)). */
const isobaric: ValidationCase = {
  name: 'ensembles/isobaric',
  alsoIn: ['dpd'],
  async run() {
    const [[slope, error], checks] = [await stiffness(), [] as Check[]];
    const variance = EDGE ** 3 / (3 * slope);
    for (const [name, choose] of Object.entries(BAROSTATS)) {
      const [gamma, ...stages] = choose();
      const states = await sample(water({ stages }, { edge: EDGE, gamma }), STEPS);
      const volumes = states.map(({ box }) => box.volume);
      checks.push(
        { quantity: `${name}: density`, expected: 3, measured: COUNT / mean(volumes), tolerance: 0.005 },
        meanCheck(
          `${name}: printed pressure`,
          target.pressure,
          states.map(({ pressure }) => pressure),
        ),
        meanCheck(`${name}: variance of the volume`, variance, squaredDeviations(volumes), (variance * error) / slope),
      );
    }
    return checks;
  },
};

/** At constant volume this bilayer has the tensions -0.2 and 2.2 at areas of 1.26 and 1.36, each within 0.4. */
const membrane: ValidationCase = {
  name: 'ensembles/tension',
  alsoIn: ['membranes'],
  async run() {
    const checks: Check[] = [];
    for (const [tension, start, area, pressure] of [
      [0, 1.36, 1.268, 22.92],
      [2.2, 1.26, 1.36, 23.2],
    ]) {
      const simulation = lipidSimulation(lamella.buildBilayer({ lipids: 98, areaPerLipid: start, height: 16 }), 0.02);
      await simulation.run(2000);
      const own = { pressure, damping: 1 };
      const barostat = lamella.cellRescaling({
        x: own,
        y: own,
        z: own,
        couple: 'xy',
        tension,
        temperature: 1,
        modulus: 48,
        seed: 3,
      });
      simulation.stages = [verlet, barostat];
      const states = await sample(simulation, [20_000, 100_000]);
      const tensions = states.map(({ box, pressureTensor: { xx, yy, zz } }) => box.lengths[2] * (zz - (xx + yy) / 2));
      const measured = mean(states.map(({ box }) => (box.lengths[0] * box.lengths[1]) / 49));
      checks.push(
        { quantity: `area of a lipid at tension ${tension}, from ${start}`, expected: area, measured, tolerance: 0.02 },
        meanCheck('printed tension', tension, tensions),
      );
    }
    return checks;
  },
};

export const ENSEMBLE_CASES: readonly ValidationCase[] = [canonical, isobaric, membrane];
