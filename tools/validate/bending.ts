/** Virtual bending, against Noguchi (2020) and against the spectrum of undulations. */
import * as lamella from '../../src/index.js';
import { type BendingDerivatives, BendingInstrument } from '../../src/stress/response/bending-instrument.js';
import { slabStress } from '../../src/stress/response/slab-stress.js';
import { type Check, type ValidationCase, within } from './case.js';

const AREA_OF_PARTICLE = 1.446;

const derivativesOf = (frame: lamella.Frame): Promise<BendingDerivatives> =>
  frame.use(BendingInstrument.probe({ groupBit: 1 }), (instrument) => instrument.measure(0));

function emptySystem([x, y, z]: lamella.Point): lamella.System {
  const system = new lamella.System({
    box: new lamella.Box({ lo: [0, 0, -z / 2], hi: [x, y, z / 2] }),
    particleTypes: 1,
  });
  system.setMass(1, 1);
  return system;
}

const repulsion = (gamma: number): lamella.Force =>
  lamella.pairForce(lamella.dpd, { cutoff: 1, temperature: 1, seed: 4, coefficients: [{ a: 100, gamma }] });

async function onePair(): Promise<Check[]> {
  const system = emptySystem([6, 6, 6]);
  for (const side of [0.5, -0.5])
    system.addParticle({ type: 1, position: [2 + 0.3 * side, 2 + 0.4 * side, 1.2 + 0.5 * side] });
  const { first, second } = await new lamella.Simulation(system, { forces: [repulsion(0)] }).inspect(derivativesOf);
  const expected = [7.9529, 4.4735, 12.4264, -49.373, -56.078, -168.396];
  return [...first, ...second].map((value, place) =>
    within(
      `${place < 3 ? 'D' : 'H'}, ${['x', 'y', 'sphere'][place % 3]}`,
      expected[place],
      value,
      1e-4 * Math.abs(expected[place]),
    ),
  );
}

async function firstMoment(): Promise<Check[]> {
  const [system, count] = [emptySystem([8, 8, 10]), 2000];
  lamella.fillRandomly(system, { type: 1, count: 600, seed: 5, region: lamella.blockRegion([0, 0, -1], [8, 8, 2]) });
  return new lamella.Simulation(system, { forces: [repulsion(0)] }).inspect(async (frame) => {
    const [{ pressure }, { first }] = [
      await slabStress(frame, ['pair'], { axis: 2, count }),
      await derivativesOf(frame),
    ];
    const width = 10 / count;
    let moment = 0;
    for (let slab = 0; slab < count; slab++) {
      const [xx, yy, zz] = pressure.subarray(6 * slab);
      moment += width * ((slab + 0.5) * width - 5) * (zz - (xx + yy) / 2);
    }
    return [
      within('(Dx + Dy) / 2A against the first moment', moment, (first[0] + first[1]) / 128, 1e-3 * Math.abs(moment)),
    ];
  });
}

async function meshlessPatch(side: number): Promise<lamella.Simulation> {
  const spacing = Math.sqrt(AREA_OF_PARTICLE);
  const system = emptySystem([side * spacing, side * spacing, 16]);
  for (let site = 0; site < side ** 2; site++) {
    system.addParticle({ type: 1, position: [spacing * (site % side), spacing * Math.floor(site / side), 0] });
  }
  lamella.drawVelocities(system, { temperature: 1, seed: 6 });
  const simulation = new lamella.Simulation(system, {
    forces: [lamella.meshlessMembrane({ epsilon: 4, kAlpha: 20 })],
    stages: [lamella.velocityVerlet(), lamella.langevin({ temperature: 1, damping: 2, seed: 7 })],
    timestep: 0.005,
  });
  await simulation.run(20_000);
  return simulation;
}

async function bendMeshless(frames: number): Promise<lamella.BendingResults> {
  const simulation = await meshlessPatch(10);
  const bending = new lamella.VirtualBending(simulation.system, { every: 50, temperature: 1 });
  simulation.observers = [bending];
  await simulation.run(50 * frames);
  return bending.results();
}

async function meshlessModuli(): Promise<Check[]> {
  const { bendingModulus, saddleSplayModulus, modulusTimesCurvature } = await bendMeshless(3000);
  return [
    within('kappa', 44.1, bendingModulus.value, 1.5),
    within('saddle-splay / kappa', -1.04, saddleSplayModulus.value / bendingModulus.value, 0.1),
    within('kappa C0', 0, modulusTimesCurvature.value, 0.1),
  ];
}

async function meshlessSpectrum(): Promise<Check[]> {
  const [simulation, frames] = [await meshlessPatch(24), [] as lamella.Snapshot[]];
  simulation.observers = [lamella.every(200, async (frame) => void frames.push(await frame.snapshot()))];
  await simulation.run(400_000);
  const { spectrum } = lamella.analyseMembrane(frames, { sheet: true });
  const [{ value, error }, { bendingModulus }] = [
    spectrum?.bendingModulus as lamella.Estimate,
    await bendMeshless(500),
  ];
  return [
    within(
      'kappa by the spectrum, against bending',
      bendingModulus.value,
      value,
      3 * Math.hypot(error, bendingModulus.error),
    ),
  ];
}

/** A fluid has no stiffness, but for volume factors other than 1. */
async function fluid(): Promise<Check[]> {
  const system = emptySystem([12, 12, 12]);
  lamella.fillRandomly(system, { type: 1, count: 5184, seed: 8 });
  const simulation = new lamella.Simulation(system, {
    forces: [repulsion(4.5)],
    stages: [lamella.shardlow(), lamella.velocityVerlet()],
    timestep: 0.01,
  });
  await simulation.run(3000);
  const cuts = [2, 3, 4];
  const bendings = cuts.map((cut) => new lamella.VirtualBending(system, { every: 20, temperature: 1, cut }));
  simulation.observers = bendings;
  await simulation.run(100_000);
  simulation.close();
  const expected = { cylinder: [0.733, 0.819, 0.863], sphere: [0.695, 0.792, 0.844] };
  return (['cylinder', 'sphere'] as const).flatMap((shape, factor) =>
    bendings.map((bending, place) => {
      const { stiffness, slope } = bending.results()[shape];
      return within(
        `a${factor + 1} of no stiffness, cut ${cuts[place]}`,
        expected[shape][place],
        1 - stiffness.value / slope.value,
        0.03,
      );
    }),
  );
}

export const BENDING_CASES: ValidationCase[] = [
  { name: 'membranes/M1', run: onePair },
  { name: 'membranes/M2', run: firstMoment },
  { name: 'membranes/M3', run: meshlessModuli },
  { name: 'membranes/M4', run: fluid },
  { name: 'membranes/meshless-spectrum', run: meshlessSpectrum },
];
