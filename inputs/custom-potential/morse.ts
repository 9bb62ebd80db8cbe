// A potential of one's own. Its force and virial are derived from the energy, and compiled like any other.
import * as lamella from 'lamella';

const morse = lamella.definePairPotential({
  name: 'morse',
  parameters: { depth: 'positive', alpha: 'positive', r0: 'positive' },
  energy: (r, { depth, alpha, r0 }) => depth.mul(lamella.exp(r0.sub(r).mul(alpha)).sub(1).pow(2).sub(1)),
});

const system = new lamella.System({ box: new lamella.Box({ hi: [9, 9, 9] }), particleTypes: 1 });
system.setMass(1, 1);
lamella.fillLattice(system, { type: 1, lattice: new lamella.Lattice('fcc', { constant: 1.5 }) });
lamella.drawVelocities(system, { temperature: 0.5, seed: 1929 });

const simulation = new lamella.Simulation(system, {
  forces: [lamella.pairForce(morse, { cutoff: 2.5, shift: true, coefficients: [{ depth: 1, alpha: 5, r0: 1.1 }] })],
  stages: [lamella.velocityVerlet()],
  observers: [lamella.every(250, async (frame) => console.log(frame.step, (await frame.thermo()).totalEnergy))],
});
await simulation.run(1000);
