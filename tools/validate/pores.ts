/** Collective variables, umbrella sampling and edge tension. */
import seedrandom from 'seedrandom';
import { seriesStatistics } from '../../src/analysis/pores/series.js';
import * as lamella from '../../src/index.js';
import type { Point } from '../../src/system/box.js';
import { type Check, type ValidationCase, within } from './case.js';
import { dimerBilayer } from './dimer-bilayer.js';
import { edgeChecks } from './edge-tension.js';

const CYLINDER = { polar: 'polar', tails: 'tails', slices: 8, thickness: 0.25, radius: 1 };

const evenWindows = (count: number, first: number, last: number, stiffness: number): lamella.UmbrellaWindow[] =>
  Array.from({ length: count }, (_, place) => ({ centre: first + ((last - first) * place) / (count - 1), stiffness }));

/** Beads of the types 1 and 2 in a cube, as the groups "polar" and "tails". */
function twoGroups(side: number, polar: readonly Point[], tails: readonly Point[]): lamella.System {
  const system = new lamella.System({ box: new lamella.Box({ hi: [side, side, side] }), particleTypes: 2 });
  for (const [row, points] of [polar, tails].entries()) {
    system.setMass(row + 1, 1);
    for (const position of points) system.addParticle({ type: row + 1, position });
    system.groups.setTypes(['polar', 'tails'][row], [row + 1]);
  }
  return system;
}

async function coordinateChecks(): Promise<Check[]> {
  const variable = lamella.poreCoordinate({ ...CYLINDER, smoothing: 0.25, fade: 0 });
  const stage = lamella.restraint({ variable, stiffness: 1, centre: 2 });
  const simulationOf = (system: lamella.System): lamella.Simulation =>
    new lamella.Simulation(system, { stages: [stage], precision: 'double' });
  const column = Array.from({ length: 8 }, (_, slice): Point => [3, 3, 3 + (slice - 3.5) / 4]);
  const filled = async (polar: readonly Point[]): Promise<number> => {
    await simulationOf(twoGroups(6, polar, [[1, 1, 3]])).run(0);
    return stage.reading.value;
  };
  const checks = [
    within('one bead in each slice', 0.75, await filled(column), 1e-12),
    within('two', 0.987553, await filled([...column, ...column]), 1e-6),
    within('one in half of the slices', 0.375, await filled(column.slice(4)), 1e-12),
  ];
  const random = seedrandom('8');
  const layer = (count: number, depth: number): Point[] =>
    Array.from({ length: count }, () => [6 * random(), 6 * random(), 3 + depth * (random() - 0.5)]);
  let [miss, net] = [0, 0];
  for (let frame = 0; frame < 10; frame++) {
    const simulation = simulationOf(twoGroups(6, layer(60, 3), layer(20, 2)));
    const [{ forces }, { positions }] = [await simulation.snapshot(), simulation.system.particles];
    for (const [at, start] of positions.slice().entries()) {
      const energyAt = async (shift: number): Promise<number> => {
        positions[at] = start + shift;
        return (await simulation.thermo()).potentialEnergy;
      };
      miss = Math.max(miss, Math.abs(((await energyAt(-1e-6)) - (await energyAt(1e-6))) / 2e-6 - forces[at]));
      positions[at] = start;
    }
    for (let axis = 0; axis < 3; axis++)
      net = Math.max(net, Math.abs(forces.reduce((sum, force, at) => sum + (at % 3 === axis ? force : 0), 0)));
  }
  return [...checks, within('forces less finite differences', 0, miss, 1e-6), within('net force', 0, net, 1e-12)];
}

/** Independent samples of 5 (x^2 - 1)^2 and a window, by rejection. */
function doubleWellWindow(window: lamella.UmbrellaWindow, random: () => number): lamella.SampledWindow {
  const energy = (x: number): number => 5 * (x * x - 1) ** 2 + (window.stiffness * (x - window.centre) ** 2) / 2;
  const tried = (share: number): number => window.centre + 2 * share - 1;
  const least = Math.min(...Array.from({ length: 2001 }, (_, at) => energy(tried(at / 2000))));
  const draw = (): number => {
    for (;;) {
      const x = tried(random());
      if (random() < Math.exp(least - energy(x))) return x;
    }
  };
  return { ...window, values: Float64Array.from({ length: 10_000 }, draw) };
}

async function doubleWellChecks(): Promise<Check[]> {
  const random = seedrandom('9');
  const windows = evenWindows(25, -1.5, 1.5, 100).map((window) => doubleWellWindow(window, random));
  const barriers = lamella.wham(windows, { kT: 1 }).quantities.filter(({ name }) => name.startsWith('barrier'));
  return ['left', 'right'].map((side, place) => within(`barrier from the ${side}`, 5, barriers[place]?.value, 0.2));
}

/** Opens a pore in the two-bead bilayer window by window, and closes it again. */
export async function openAndClose(): Promise<lamella.SampledWindow[][]> {
  const simulation = dimerBilayer(1);
  await simulation.run(5000);
  const variable = lamella.poreCoordinate(CYLINDER);
  const [windows, integrator] = [evenWindows(24, 0.15, 1, 1000), simulation.stages];
  const sets: lamella.SampledWindow[][] = [];
  for (const order of [windows, windows.toReversed()]) {
    const stage = lamella.umbrella({ variable, windows: order, settle: 2000, steps: 18_000 });
    simulation.stages = [...integrator, stage];
    await simulation.run(stage.stepsLeft);
    sets.push(stage.sampled());
  }
  simulation.close();
  return sets;
}

export function hysteresisChecks([opening, closing]: readonly lamella.SampledWindow[][]): Check[] {
  const { against } = lamella.wham(opening, { kT: 1, against: closing });
  return [within('closing less opening, at most (kT)', 0, against?.largestDifference.value ?? Number.NaN, 2)];
}

const DISTANCE = lamella.centreDistance({ group: 'polar', from: 'tails' });
const atUnitTemperature = (): lamella.IntegratorStage[] => [
  lamella.velocityVerlet(),
  lamella.langevin({ temperature: 1, damping: 0.5, seed: 1 }),
];

/** The free energy of two beads alone is their potential, here 20 (1 - r / 2)^2. */
async function pairChecks(): Promise<Check[]> {
  const stage = lamella.umbrella({
    variable: DISTANCE,
    windows: evenWindows(12, 0.2, 2.6, 40),
    settle: 1000,
    steps: 100_000,
  });
  const coefficients = [{ a: 20, gamma: 0 }];
  const forces = [lamella.pairForce(lamella.dpd, { cutoff: 2, temperature: 0, seed: 1, coefficients })];
  const system = twoGroups(10, [[1, 1, 1]], [[2, 1, 1]]);
  await new lamella.Simulation(system, { forces, stages: [...atUnitTemperature(), stage], timestep: 0.01 }).run(
    stage.stepsLeft,
  );
  const { position, freeEnergy } = lamella.wham(stage.sampled(), { kT: 1, radial: 3, range: [0.59, 2.41], bins: 91 });
  return [0, 20, 45].map((bin) => {
    const [rise, error] = [
      freeEnergy.values[bin] - freeEnergy.values[90],
      Math.hypot(freeEnergy.errors[bin], freeEnergy.errors[90]),
    ];
    return within(`free energy at r = ${position[bin].toFixed(1)}`, 20 * (1 - position[bin] / 2) ** 2, rise, 4 * error);
  });
}

/** Two ideal beads that a restraint holds together count as one, so the mean volume falls by kT / P. */
async function barostatChecks(): Promise<Check[]> {
  const pressure = 0.002;
  const volumes: lamella.Estimate[] = [];
  for (const stiffness of [0, 20]) {
    const system = twoGroups(15, [[1, 1, 1]], [[2, 1, 1]]);
    for (let bead = 0; bead < 4; bead++) system.addParticle({ type: 1, position: [bead, 5, 5] });
    system.groups.set('polar', (index) => index === 0);
    const target = { pressure, damping: 20 };
    const barostat = lamella.cellRescaling({
      x: target,
      y: target,
      z: target,
      couple: 'xyz',
      modulus: pressure,
      temperature: 1,
      seed: 2,
    });
    const stages = [...atUnitTemperature(), lamella.restraint({ variable: DISTANCE, stiffness, centre: 1 }), barostat];
    const seen: number[] = [];
    const observers = [lamella.every(100, ({ box }) => void seen.push(box.volume * pressure))];
    await new lamella.Simulation(system, { stages, observers, timestep: 0.04 }).run(500_000);
    volumes.push(seriesStatistics(seen));
  }
  const [free, bound] = volumes;
  return [within('fall in P V / kT', 1, free.value - bound.value, 4 * Math.hypot(free.error, bound.error))];
}

export const PORE_CASES: ValidationCase[] = [
  { name: 'membranes/M8', alsoIn: ['pores'], run: coordinateChecks },
  { name: 'membranes/M9', alsoIn: ['pores'], run: doubleWellChecks },
  { name: 'membranes/M10', alsoIn: ['pores'], run: async () => hysteresisChecks(await openAndClose()) },
  { name: 'membranes/umbrella', alsoIn: ['pores'], run: pairChecks },
  { name: 'membranes/restraint-virial', alsoIn: ['pores'], run: barostatChecks },
  { name: 'membranes/edge', alsoIn: ['pores'], run: edgeChecks },
];
