import { describe, expect, test } from 'vitest';
import { Box, Simulation } from '../../src/index.js';
import { EVERY_STYLE, quietly, randomModel, randomSystem, virialOf } from '../support/models.js';

// Thermostats hold no energy, and the force of many-body DPD is not the slope of one.
const STYLES = EVERY_STYLE.filter(({ pairs }) => !/tstat|mdpd/.test(pairs?.[0]));
const STEP = 1e-6;

describe.each(STYLES)('the energy of %j', (style) => {
  const box = new Box({ lo: [0, 0, 0], hi: [3, 3.5, 4], tilt: [0.7, -0.4, 0.9] });
  const system = randomSystem({ box, count: 50, chain: 5, gap: 0.4 });
  system.specialWeights = [0.3, 0.6, 1];
  const { forces } = randomModel({ ...style, cutoff: 1.7, frictionless: true });
  const simulation = new Simulation(system, { forces, precision: 'double', ...quietly });
  const { positions } = system.particles;
  const start = positions.slice();

  async function slopeOf(change) {
    const energies = [];
    for (const amount of [STEP, -STEP]) {
      change(amount);
      energies.push((await simulation.thermo()).potentialEnergy);
      positions.set(start);
      system.box = box;
    }
    return (energies[0] - energies[1]) / (2 * STEP);
  }

  test('falls along the force', async () => {
    const { forces: computed } = await simulation.snapshot();
    const scale = Math.max(...computed.map(Math.abs));
    for (const at of [0, 4, 8, 61, 110]) {
      const slope = await slopeOf((amount) => positions.set([start[at] + amount], at));
      expect(Math.abs(slope + computed[at])).toBeLessThan(1e-7 * scale);
    }
  });

  test('falls under strain by the virial', async () => {
    const virial = virialOf(await simulation.thermo());
    const scale = Math.max(...virial.map(Math.abs));
    for (const [part, [a, b]] of [
      [0, 0],
      [1, 1],
      [2, 2],
      [0, 1],
      [0, 2],
      [1, 2],
    ].entries()) {
      const slope = await slopeOf((amount) => {
        for (let at = 0; at < positions.length; at += 3) positions[at + a] += amount * start[at + b];
        const [[lx, xy, xz], [, ly, yz], [, , lz]] = box.matrix.map((row, axis) =>
          row.map((entry, column) => entry + (axis === a ? amount * box.matrix[b][column] : 0)),
        );
        system.box = box.resized({ hi: [lx, ly, lz], tilt: [xy, xz, yz] });
      });
      expect(Math.abs(slope + virial[part])).toBeLessThan(1e-6 * scale);
    }
  });
});
