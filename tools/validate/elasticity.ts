/** Elastic constants by fluctuations: against Lips and Maass (2018), and against straining the box. */
import * as lamella from '../../src/index.js';
import { blockError, type Check, mean, type ValidationCase, within } from './case.js';

const TEMPERATURE = 0.3;
const SCHEDULE = { every: 10, temperature: TEMPERATURE };
const CUBIC = { H11: ['00', '11', '22'], H12: ['01', '02', '12'], H44: ['33', '44', '55'] };
const NAMES = ['H11', 'H12', 'H44'] as const;

const neighbourBond = lamella.defineBondPotential({
  name: 'lj',
  parameters: {},
  energy: (r) => r.pow(-12).sub(r.pow(-6)).mul(4),
});

/** 500 sites of an fcc lattice, with bonds between nearest neighbours or with pairs up to a cutoff. */
function crystal(constant: number, cutoff?: number, barostat: lamella.IntegratorStage[] = []): lamella.Simulation {
  const box = new lamella.Box({ hi: [5 * constant, 5 * constant, 5 * constant], tilt: [0, 0, 0] });
  const system = new lamella.System({ box, particleTypes: 1, bondTypes: 1 });
  system.setMass(1, 1);
  system.specialWeights = [1, 1, 1];
  lamella.fillLattice(system, { type: 1, lattice: new lamella.Lattice('fcc', { constant }) });
  if (!cutoff) lamella.bondNeighbours(system, { type: 1, between: [0, 0.8 * constant] });
  lamella.drawVelocities(system, { temperature: 2 * TEMPERATURE, seed: 1 });
  const force = cutoff
    ? lamella.pairForce(lamella.lennardJones, { cutoff, coefficients: [{ epsilon: 1, sigma: 1 }] })
    : lamella.bondForce(neighbourBond, [{}]);
  const heat = lamella.langevin({ temperature: TEMPERATURE, damping: 0.5, seed: 2 });
  return new lamella.Simulation(system, {
    forces: [force],
    stages: [lamella.velocityVerlet(), heat, ...barostat],
    timestep: 0.005,
  });
}

async function fluctuate(
  simulation: lamella.Simulation,
  steps: number,
  slabs?: lamella.ElasticOptions['slabs'],
): Promise<lamella.ElasticResults> {
  await simulation.run(5000);
  const constants = new lamella.ElasticConstants(simulation.system, { ...SCHEDULE, slabs });
  simulation.observers = [constants];
  await simulation.run(steps);
  return constants.results();
}

/** The three constants of a cubic crystal. Entries that are alike may be correlated, so their errors are averaged. */
const cubic = (matrix: lamella.ElasticTensors['hooke']): lamella.Estimate[] =>
  NAMES.map((name) => {
    const alike = CUBIC[name].map(([row, column]) => matrix[Number(row)][Number(column)]);
    return { value: mean(alike.map(({ value }) => value)), error: mean(alike.map(({ error }) => error)) };
  });

function published(
  label: string,
  results: lamella.ElasticResults,
  expected: readonly number[],
  pressure: number,
  slack = 1,
): Check[] {
  return [
    ...cubic(results.hooke).map(({ value }, place) =>
      within(`${NAMES[place]}, ${label}`, expected[place], value, slack * [0.6, 0.6, 0.15][place]),
    ),
    within(`pressure, ${label}`, pressure, mean(results.pressure.slice(0, 3).map(({ value }) => value)), 0.02),
  ];
}

async function caseL(): Promise<Check[]> {
  const [free, pressed] = [
    [44.25, 19.5, 23.04],
    [60.22, 29.65, 30.24],
  ];
  const target = { pressure: 0, damping: 0.5 };
  const barostat = lamella.cellRescaling({
    x: target,
    y: target,
    z: target,
    couple: 'xyz',
    modulus: 28,
    temperature: TEMPERATURE,
    seed: 3,
  });
  const relaxed = await fluctuate(crystal(1.6241), 300_000);
  const isobaric = await fluctuate(crystal(1.6241, undefined, [barostat]), 300_000);
  const [bulk] = isobaric.quantities.filter(({ name }) => name.endsWith('from the volume'));
  const { slabs = [], hooke } = await fluctuate(crystal(1.6241), 10_000, { axis: 'z', count: 7 });
  return [
    ...published('p = 0', relaxed, free, 0),
    ...cubic(relaxed.born)
      .slice(0, 2)
      .map(({ value }, place) => within(`B1${place + 1}, p = 0`, [59.12, 29.09][place], value, 0.1)),
    ...published('p = 1.4', await fluctuate(crystal(1.6016), 300_000), pressed, 1.4),
    ...published('NPT', isobaric, free, 0, 2),
    within('bulk modulus from the volume', (free[0] + 2 * free[1]) / 3, bulk.value, 4 * bulk.error),
    within('H11, mean of 7 slabs', hooke[0][0].value, mean(slabs.map((slab) => slab.hooke[0][0].value)), 1e-8),
  ];
}

/** A stretch along x and a shear in yz change different stresses, so they are made at once. */
async function byStrain(make: () => lamella.Simulation, steps: number, strain = 0.005): Promise<lamella.Estimate[]> {
  const sides: number[][][] = [];
  for (const amount of [-strain, strain]) {
    const simulation = make();
    const { box, particles } = simulation.system;
    const [edge, { positions }] = [box.lengths[0], particles];
    simulation.system.box = box.resized({ hi: [edge * (1 + amount), edge, edge], tilt: [0, 0, edge * amount] });
    for (let at = 0; at < positions.length; at += 3) {
      positions[at] *= 1 + amount;
      positions[at + 1] += amount * positions[at + 2];
    }
    await simulation.run(5000);
    const series: number[][] = [[], [], []];
    const observe = async (frame: lamella.Frame): Promise<void> => {
      const { xx, yy, zz, yz } = (await frame.thermo()).pressureTensor;
      for (const [place, value] of [xx, (yy + zz) / 2, yz].entries()) series[place].push(value / (2 * strain));
    };
    simulation.observers = [lamella.every(10, observe)];
    await simulation.run(steps);
    sides.push(series);
  }
  // The two runs have the same noise, so the error is that of their difference.
  return NAMES.map((_, place) => {
    const slopes = sides[0][place].map((value, at) => value - sides[1][place][at]);
    return { value: mean(slopes), error: blockError(slopes, 20) };
  });
}

async function twoRoutes(): Promise<Check[]> {
  const checks: Check[] = [];
  // The cutoff lies on the flank of the second shell of neighbours, so the jump of the force there matters.
  const models = { bonded: () => crystal(1.6241), 'cut at 1.7': () => crystal(1.58, 1.7) };
  for (const [label, make] of Object.entries(models)) {
    const [measured, strained] = [cubic((await fluctuate(make(), 150_000)).hooke), await byStrain(make, 50_000)];
    for (const [place, { value, error }] of measured.entries()) {
      checks.push(
        within(
          `${NAMES[place]} by strain, ${label}`,
          strained[place].value,
          value,
          3 * Math.hypot(error, strained[place].error),
        ),
      );
    }
  }
  return checks;
}

export const ELASTIC_CASES: ValidationCase[] = [
  { name: 'membranes/L', run: caseL },
  { name: 'membranes/strained-crystal', run: twoRoutes },
];
