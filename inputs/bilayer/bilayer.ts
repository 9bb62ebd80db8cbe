// The same bilayer as a program, through the library.
import * as lamella from 'lamella';

const system = lamella.buildBilayer({ lipids: 200 });
lamella.drawVelocities(system, { temperature: 1, seed: 1997 });
const repel = (i: number, j: number, a: number) => ({ types: [i, j] as const, a, gamma: 4.5 });
const coefficients = [{ a: 25, gamma: 4.5 }, repel(1, 2, 50), repel(1, 3, 35), repel(2, 3, 75)];

const simulation = new lamella.Simulation(system, {
  timestep: 0.02,
  forces: [
    lamella.pairForce(lamella.dpd, { cutoff: 1, temperature: 1, seed: 2002, coefficients }),
    lamella.bondForce(lamella.harmonicBond, [{ k: 64, r0: 0.5 }]),
    lamella.angleForce(lamella.cosineAngle, [{ k: 20 }]),
  ],
  stages: [lamella.velocityVerlet()],
  observers: [new lamella.Trajectory(system, 'bilayer.lammpstrj', { every: 500 })],
});

await simulation.run(2000);
const { temperature, pressure } = await simulation.thermo();
console.log(`temperature ${temperature.toFixed(3)}, pressure ${pressure.toFixed(2)}`);
