/** Particles that are drawn from lamellar fields stay so under the particle-field force. */
import * as lamella from '../../src/index.js';
import { type Check, mean, type ValidationCase, within } from './case.js';
import { solved } from './scft-models.js';

const [PERIODS, DENSITY] = [3, 20];
const FIELD = { sigma: 0.7, kappa: 0.3, rho0: DENSITY, coefficients: [{ types: [1, 2], chi: 3 }] } as const;
const BOND = { k: 1.5, r0: 0 };

/** The Fourier coefficient of the fraction of A, for so many waves along x. */
export function amplitudeOf({ particles, box }: lamella.System, waves: number): number {
  const parts = [Math.cos, Math.sin].map((wave) =>
    particles.types.reduce(
      (sum, type, index) =>
        sum + (type === 1 ? wave((2 * Math.PI * waves * particles.positions[3 * index]) / box.lengths[0]) : 0),
      0,
    ),
  );
  return Math.hypot(...parts) / particles.count;
}

/** The same of fields in one period. */
export const harmonicOf = ({ A }: lamella.FieldSnapshot['densities'], order: number): number =>
  Math.abs(mean([...A].map((density, node) => density * Math.cos((2 * Math.PI * order * node) / A.length))));

async function seededLamellae(): Promise<Check[]> {
  const forces = [lamella.particleField(FIELD)];
  const melt = lamella.buildMixture({ chains: [{ count: 100, sequence: 'A5B5' }], density: DENSITY }).system;
  const model = {
    ...lamella.fieldModelOf(melt, { forces, bonds: [BOND], temperature: 1 }),
    cell: { phase: 'lamellar' },
  } as const;
  const { snapshot } = await solved(model);
  const { system } = await lamella.sampleParticles(model, snapshot, { cells: [PERIODS, 2, 2] });
  const [drawn, [period]] = [amplitudeOf(system, PERIODS), system.box.lengths.map((length) => length / PERIODS)];
  lamella.drawVelocities(system, { temperature: 1, seed: 1 });
  const stages = [lamella.velocityVerlet(), lamella.langevin({ temperature: 1, damping: 2, seed: 2 })];
  const simulation = new lamella.Simulation(system, {
    timestep: 0.05,
    forces: [...forces, lamella.bondForce(lamella.harmonicBond, [BOND])],
    stages,
  });
  const pressures: number[] = [];
  await simulation.run(200);
  simulation.observers = [lamella.every(10, async (frame) => void pressures.push((await frame.thermo()).pressure))];
  await simulation.run(200);
  // At that pressure on every face, the box keeps its volume and the period is free.
  const face = { pressure: mean(pressures), damping: 1 };
  simulation.observers = [];
  simulation.stages = [
    ...stages,
    lamella.berendsenBarostat({ x: face, y: face, z: face, couple: 'yz', modulus: 30, every: 5 }),
  ];
  await simulation.run(1600);
  const [amplitudes, others, periods] = [[] as number[], [] as number[], [] as number[]];
  for (let block = 0; block < 20; block++) {
    await simulation.run(100);
    amplitudes.push(amplitudeOf(system, PERIODS));
    others.push(Math.max(amplitudeOf(system, PERIODS - 1), amplitudeOf(system, PERIODS + 1)));
    periods.push(system.box.lengths[0] / PERIODS);
  }
  simulation.close();
  const expected = harmonicOf(snapshot.densities, 1);
  return [
    within(`first harmonic of ${system.particles.count} beads as drawn`, expected, drawn, 0.02 * expected),
    within('  after 100 to 200 units of time', expected, mean(amplitudes), 0.05 * expected),
    within('  the waves beside it', 0, mean(others), 0.05 * expected),
    within('period in a box that is free to stretch', period, mean(periods), 0.03 * period),
  ];
}

export const BRIDGE_CASES: ValidationCase[] = [{ name: 'scft/particles', run: seededLamellae }];
