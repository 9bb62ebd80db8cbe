/** Faults that users of other engines have met. */
import { expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { dpdFluid, mean } from '../support/models.js';
import { FLUID } from '../support/scripts.js';

const { Box, every, runScript, Simulation, velocityVerlet } = lamella;

async function meanTemperature(simulation, steps) {
  const temperatures = [];
  await simulation.run(steps / 10);
  simulation.observers = [every(10, async (frame) => void temperatures.push((await frame.thermo()).temperature))];
  await simulation.run(steps);
  return mean(temperatures);
}

// Only bonded pairs feel this thermostat. Noise that was scaled by the weight itself would give 0.3.
test('DPD holds its temperature with fractional special weights', async () => {
  const system = new lamella.System({ box: new Box({ hi: [60, 60, 60] }), particleTypes: 1, bondTypes: 1 });
  system.setMass(1, 1);
  for (let at = 0; at < 1000; at++) {
    const [x, y, z] = [at % 10, Math.floor(at / 10) % 10, Math.floor(at / 100)].map((place) => 6 * place);
    system.bonds.add(
      1,
      [0, 0.2].map((offset) => system.addParticle({ type: 1, position: [x + offset, y, z] })),
    );
  }
  system.specialWeights = [0.3, 1, 1];
  const coefficients = [{ gamma: 10, gammaT: 10, ws: 1, wsT: 1 }];
  const forces = [
    lamella.pairForce(lamella.transverseDpdThermostat, { cutoff: 1.5, temperature: 1, seed: 1, coefficients }),
    lamella.bondForce(lamella.harmonicBond, [{ k: 20, r0: 0 }]),
  ];
  // The centres of the dimers stay at rest, and they are half of the degrees of freedom.
  const temperature = await meanTemperature(
    new Simulation(system, { forces, stages: [velocityVerlet()], timestep: 0.005 }),
    4000,
  );
  expect(Math.abs(2 * temperature - 1)).toBeLessThan(0.02);
});

test('DPD holds its temperature after a change of time step', async () => {
  const simulation = dpdFluid();
  await simulation.run(300);
  simulation.timestep = 0.005;
  expect(Math.abs((await meanTemperature(simulation, 6000)) - 1)).toBeLessThan(0.02);
});

test('the skin and the delay change nothing', async () => {
  const positions = async (hints) => (await runScript(`${FLUID}${hints}\nrun 50`)).system.particles.positions;
  expect(await positions('neighbor 0 nsq\nneigh_modify delay 50 check no once yes')).toEqual(
    await positions('neighbor 2 bin'),
  );
});

test('a bond longer than the cutoff works across a face', async () => {
  const system = new lamella.System({ box: new Box({ hi: [20, 20, 20] }), particleTypes: 1, bondTypes: 1 });
  system.setMass(1, 1);
  system.bonds.add(
    1,
    [3, 16].map((x) => system.addParticle({ type: 1, position: [x, 1, 1] })),
  );
  const forces = [
    lamella.pairForce(lamella.soft, { cutoff: 1, coefficients: [{ a: 1 }] }),
    lamella.bondForce(lamella.harmonicBond, [{ k: 1, r0: 6 }]),
  ];
  const simulation = new Simulation(system, { forces, stages: [velocityVerlet()], timestep: 0.001 });
  await simulation.run(1000);
  // The stretch of 1 swings with the frequency sqrt(2 k / mu) = 2.
  expect(system.particles.positions[0]).toBeCloseTo(2.5 + Math.cos(2) / 2, 5);
});
