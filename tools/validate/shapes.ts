/** The diblock copolymers of Zhu, Scott and Tree (2021), and what is built from them. */
import * as lamella from '../../src/index.js';
import { type Check, mean, type ValidationCase, within } from './case.js';
import { DPD_SETTINGS, sample } from './dpd.js';

/** The types are 1 A, 2 B and 3 solvent. */
export function copolymerSimulation(system: lamella.System): lamella.Simulation {
  const apart = (
    [
      [1, 2],
      [2, 3],
    ] as const
  ).map((types) => ({ types, a: 160, gamma: 4.5 }));
  const coefficients = [{ a: 25, gamma: 4.5 }, ...apart];
  lamella.drawVelocities(system, { temperature: 1, seed: 2 });
  return new lamella.Simulation(system, {
    timestep: 0.05,
    forces: [
      lamella.pairForce(lamella.dpd, { ...DPD_SETTINGS, coefficients }),
      lamella.bondForce(lamella.harmonicBond, [{ k: 50, r0: 0 }]),
    ],
    stages: [lamella.velocityVerlet({ lambda: 0.65 })],
  });
}

export function meanBond(state: lamella.Snapshot, { bonds }: lamella.System): number {
  const [positions, ends] = [lamella.unwrappedPositions(state), bonds.memberIndices()];
  const length = (bond: number): number =>
    Math.hypot(
      ...[0, 1, 2].map((axis) => positions[3 * ends[2 * bond] + axis] - positions[3 * ends[2 * bond + 1] + axis]),
    );
  return mean([...bonds.types.keys()].map(length));
}

async function fourChains(): Promise<Check[]> {
  const [system, bonds] = [lamella.buildMicelles({ sequence: 'A12B48', chains: 4, box: 10 }), [] as number[]];
  const observer = lamella.every(50, async (frame) => void bonds.push(meanBond(await frame.snapshot(), system)));
  const states = await sample(copolymerSimulation(system), [2000, 20_000], observer);
  return [
    within('mean bond', 0.335, mean(bonds), 0.005),
    within('temperature', 1.013, mean(states.map(({ temperature }) => temperature)), 0.01),
  ];
}

/** Solvent cannot cross a closed shell, so the amount within its middle surface stays the same. */
async function closedVesicle(): Promise<Check[]> {
  const system = lamella.buildPolymersome({ box: 24 });
  const simulation = copolymerSimulation(system);
  const measure = async (): Promise<{ clusters: number; lumen: number; trapped: number }> => {
    const state = await simulation.snapshot();
    const { sizes, shape } = lamella.clusterShape(state, { types: [2] });
    const inside = shape && lamella.sphereRegion(shape.centre, shape.radiusOfGyration);
    const trapped = inside ? lamella.selectInRegion(system, inside).filter((at) => state.types[at] === 3).length : 0;
    return { clusters: sizes.length, lumen: shape?.enclosedVolume ?? 0, trapped };
  };
  await simulation.run(500);
  const before = await measure();
  await simulation.run(10_000);
  const after = await measure();
  simulation.close();
  return [
    within('clusters', 1, after.clusters, 0),
    within('lumen, as a share of that on step 500', 1, after.lumen / before.lumen, 0.05),
    within('solvent inside, likewise', 1, after.trapped / before.trapped, 0.02),
  ];
}

export const SHAPE_CASES: ValidationCase[] = [
  { name: 'reactions/R7', run: fourChains },
  { name: 'reactions/polymersome', run: closedVesicle },
];
