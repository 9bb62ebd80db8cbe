import seedrandom from 'seedrandom';
import * as lamella from '../../src/index.js';
import { quietly } from './models.js';

export const OPEN = ['periodic', 'periodic', 'fixed'];

/** Each particle is [charge, x, y, z]. Positive ones are of type 1, negative of type 2, and neutral of type 3. */
export function ions(box, particles, bjerrumLength = 1) {
  const system = new lamella.System({ box: new lamella.Box(box), particleTypes: 3, bondTypes: 1 });
  for (const type of [1, 2, 3]) system.setMass(type, 1);
  for (const [charge, ...position] of particles)
    system.addParticle({ type: charge > 0 ? 1 : charge < 0 ? 2 : 3, charge, position });
  system.dielectric = 1 / bjerrumLength;
  return system;
}

/** `charges` is repeated, and the particles fill the heights between two fractions of the box. */
export function randomIons(shape, count, { charges = [1, -1], between = [0, 1], seed = 1 } = {}) {
  const [box, random] = [new lamella.Box(shape), seedrandom(String(seed))];
  const height = () => between[0] + (between[1] - between[0]) * random();
  const particles = Array.from({ length: count }, (_, at) => [
    charges[at % charges.length],
    ...box.unwrap(box.lo, [random(), random(), height()]),
  ]);
  return ions(shape, particles);
}

/** By the charge radius of each type. */
export const smeared = (radii, cutoff = 3) =>
  lamella.pairForce(lamella.gaussianCharges, {
    cutoff,
    coefficients: [...radii, 0.5].map((radius, row) => ({ types: [row + 1, row + 1], a: Math.SQRT2 * radius })),
  });

export const points = (cutoff = 3) => lamella.pairForce(lamella.longCoulomb, { cutoff, coefficients: [{}] });

export const cores = (cutoff = 4) =>
  lamella.pairForce(lamella.gaussianCore, { cutoff, coefficients: [{ strength: 25, sigma: Math.SQRT1_2 }] });

export const exactly = (system, forces, options = {}) =>
  new lamella.Simulation(system, { forces, precision: 'double', threads: 1, ...quietly, ...options });

/** The state of a system, with the energy of the Coulomb force apart. */
export async function measured(system, forces, options) {
  const simulation = exactly(system, forces, options);
  const [thermo, snapshot] = [await simulation.thermo(), await simulation.snapshot()];
  simulation.close();
  const energyOf = (...kinds) =>
    thermo.terms.reduce((sum, { kind, energy }) => sum + (kinds.includes(kind) ? energy : 0), 0);
  return { ...thermo, forces: [...snapshot.forces], core: energyOf('pair'), electric: energyOf('coulomb', 'kspace') };
}
