import { Box, Simulation, System } from '../../src/index.js';
import { StressGrid } from '../../src/stress/stress-grid.js';
import { mean, quietly } from './models.js';

export const PARTS = ['xx', 'yy', 'zz', 'xy', 'xz', 'yz'];
export const AXES_OF = [
  [0, 0],
  [1, 1],
  [2, 2],
  [0, 1],
  [0, 2],
  [1, 2],
];

/** The grid of the current state alone. */
export function gridOf(simulation, options) {
  return simulation.inspect(async (frame) => {
    const blocks = [];
    await new StressGrid(
      simulation.system,
      { every: 1, blockSteps: 1, ...quietly, ...options },
      (block) => void blocks.push(block),
    ).observe(frame);
    return blocks[0];
  });
}

export const cells = (...counts) => ({ kind: 'box', counts });

/** The sum of all terms, or of those whose names pass the test. */
export const totalOf = ({ pressure }, chosen = () => true) =>
  [...pressure]
    .filter(([name]) => chosen(name))
    .map(([, values]) => values)
    .reduce((a, b) => a.map((value, at) => value + b[at]));

export const columnOf = (values, width, place) => [...values.filter((_, at) => at % width === place)];
export const sum = (values) => values.reduce((a, b) => a + b, 0);

/** Particles at rest, joined in order by every kind of bonded term that they are enough for. */
export function molecule(positions, forces, box = new Box({ lo: [-5, -5, -5], hi: [5, 5, 5] }), types = 1) {
  const system = new System({
    box,
    particleTypes: 1,
    bondTypes: 1,
    angleTypes: types,
    dihedralTypes: types,
    improperTypes: types,
  });
  system.setMass(1, 1);
  const ids = positions.map((position) => system.addParticle({ type: 1, position }));
  const terms = [[], [], [system.bonds], [system.angles], [system.dihedrals, system.impropers]][ids.length];
  for (const each of terms ?? []) each.add(1, ids);
  return new Simulation(system, { forces, precision: 'double', ...quietly });
}

/** The real and the imaginary part of a harmonic of slab means, with the width of the slabs taken out. */
export function harmonic(values, wave) {
  const half = (Math.PI * wave) / values.length;
  return [Math.cos, Math.sin].map(
    (part) =>
      mean(values.map((value, slab) => value * part(-half * (2 * slab + 1)))) * (wave ? half / Math.sin(half) : 1),
  );
}
