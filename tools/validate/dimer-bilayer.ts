/** The two-bead DPD bilayer of Noguchi (2020), which has no tension: 664 dimers and 3856 water in a cube of side 12. */
import seedrandom from 'seedrandom';
import * as lamella from '../../src/index.js';

const [HEAD, TAIL, WATER] = [1, 2, 3];
const [SIDE, DIMERS, SOLVENT, ROWS] = [12, 664, 3856, 18];

/** It has the groups "polar" and "tails", and has yet to settle. */
export function dimerBilayer(seed: number): lamella.Simulation {
  const random = seedrandom(String(seed));
  const system = new lamella.System({
    box: new lamella.Box({ hi: [SIDE, SIDE, SIDE] }),
    particleTypes: 3,
    bondTypes: 1,
  });
  for (const type of [HEAD, TAIL, WATER]) system.setMass(type, 1);
  system.specialWeights = [1, 1, 1];
  for (let dimer = 0; dimer < DIMERS; dimer++) {
    // Evenly along rows that are laid end to end: a random start traps heads among the tails.
    const along = (((dimer >> 1) + 0.5) * ROWS) / (DIMERS / 2);
    const [x, y, outwards] = [SIDE * (along % 1), (SIDE * (Math.floor(along) + 0.5)) / ROWS, dimer % 2 ? 1 : -1];
    const bead = (type: number, height: number): number =>
      system.addParticle({ type, molecule: dimer + 1, position: [x, y, SIDE / 2 + outwards * height] });
    system.bonds.add(1, [bead(HEAD, 1.25), bead(TAIL, 0.35)]);
  }
  const thickness = (SIDE * 2 * DIMERS) / (2 * DIMERS + SOLVENT);
  for (let added = 0; added < SOLVENT; added++) {
    const z = ((SIDE + thickness) / 2 + (SIDE - thickness) * random()) % SIDE;
    system.addParticle({ type: WATER, position: [SIDE * random(), SIDE * random(), z] });
  }
  system.groups.setTypes('polar', [HEAD, WATER]);
  system.groups.setTypes('tails', [TAIL]);
  lamella.drawVelocities(system, { temperature: 1, seed });
  const coefficients = [
    { a: 100, gamma: 4.5 },
    { types: [HEAD, TAIL] as const, a: 200, gamma: 4.5 },
    { types: [TAIL, WATER] as const, a: 300, gamma: 4.5 },
  ];
  return new lamella.Simulation(system, {
    timestep: 0.005,
    forces: [
      lamella.pairForce(lamella.dpd, { cutoff: 1, temperature: 1, seed, coefficients }),
      lamella.bondForce(lamella.harmonicBond, [{ k: 240, r0: 1 }]),
    ],
    stages: [lamella.velocityVerlet()],
    threads: 1,
  });
}
