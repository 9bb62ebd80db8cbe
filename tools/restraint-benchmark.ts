/** What restraints add to a step of the DPD bilayer: node dist/tools/restraint-benchmark.js [LIPIDS] */
import { getHeapSpaceStatistics } from 'node:v8';
import * as lamella from '../src/index.js';
import { asTool, median, printTable } from './programs.js';
import { lipidSimulation } from './validate/dpd.js';

const ROUNDS = 9;
const PARTICLE_STEPS = 2e6;

const youngBytes = (): number =>
  getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space')?.space_used_size ?? 0;

function bilayerWith(lipids: number, variable?: lamella.CollectiveVariable): lamella.Simulation {
  const system = lamella.buildBilayer({ lipids });
  system.groups.setTypes('polar', [1, 3]);
  system.groups.setTypes('tails', [2]);
  system.groups.set('lipid', (index) => system.particles.molecules[index] === 1);
  const { forces, stages } = lipidSimulation(system, 0.01);
  const centre = variable ? lamella.measureVariable(variable, system).value : 0;
  const restraints = variable ? [lamella.restraint({ variable, stiffness: 500, centre })] : [];
  return new lamella.Simulation(system, { forces, stages: [...stages, ...restraints], timestep: 0.01, threads: 1 });
}

/** Processor time and fresh heap for each step, between two observed steps, so that set-up is left out. */
async function measure(simulation: lamella.Simulation, steps: number): Promise<{ micros: number; bytes: number }> {
  const marks: number[][] = [];
  const observe = (): void => void marks.push([process.cpuUsage().user, youngBytes()]);
  simulation.observers = [{ nextStep: (step, run) => (step === run.firstStep ? step : run.lastStep), observe }];
  await simulation.run(steps);
  const [micros, bytes] = marks[1].map((value, part) => (value - marks[0][part]) / steps);
  return { micros, bytes };
}

await asTool(async () => {
  const lipids = Number(process.argv[2] ?? 512);
  const variables = {
    none: undefined,
    distance: lamella.centreDistance({ group: 'lipid', from: 'tails', axes: 'z' }),
    pore: lamella.poreCoordinate({ polar: 'polar', tails: 'tails', slices: 11, thickness: 0.4, radius: 1 }),
  };
  const simulations = Object.values(variables).map((variable) => bilayerWith(lipids, variable));
  const { count } = simulations[0].system.particles;
  const rounds: { micros: number; bytes: number }[][] = [];
  for (let round = -1; round < ROUNDS; round++) {
    const turns = [];
    for (const simulation of simulations) turns.push(await measure(simulation, Math.ceil(PARTICLE_STEPS / count)));
    if (round >= 0) rounds.push(turns);
  }
  printTable([
    [`${count} particles`, 'ns for each particle-step', 'added', 'heap bytes for each step'],
    ...Object.keys(variables).map((name, turn) => [
      name,
      ((1000 * median(rounds.map((round) => round[turn].micros))) / count).toFixed(0),
      `${(100 * median(rounds.map((round) => round[turn].micros / round[0].micros - 1))).toFixed(1)}%`,
      median(rounds.map((round) => round[turn].bytes).filter((bytes) => bytes >= 0)).toFixed(0),
    ]),
  ]);
});
