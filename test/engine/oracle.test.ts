import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Box, deformBox, Simulation, velocityVerlet } from '../../src/index.js';
import {
  ANGLE_NAMES,
  BOND_NAMES,
  largestDifference,
  PAIR_NAMES,
  quietly,
  randomModel,
  randomSystem,
  virialOf,
} from '../support/models.js';
import { oracle } from '../support/oracle.js';

const TOLERANCES = { double: 1e-10, mixed: 1e-5 };

const between = (min, max) =>
  fc.noBias(fc.integer({ min: 0, max: 2 ** 20 })).map((step) => min + ((max - min) * step) / 2 ** 20);
const three = (arbitrary) => fc.tuple(arbitrary, arbitrary, arbitrary);

const boxes = (length, faces = ['periodic', 'periodic', 'periodic', 'fixed', 'shrink']) =>
  fc
    .record({
      lo: three(between(-20, 20)),
      lengths: three(length),
      lean: fc.option(three(between(-0.6, 0.6)), { freq: 2 }),
      boundaries: three(fc.constantFrom(...faces)),
      dimension: fc.constantFrom(3, 3, 2),
    })
    .map(({ lo, lengths, lean, boundaries: drawn, dimension }) => {
      const boundaries = drawn.map((face, axis) => (axis === dimension ? 'periodic' : face));
      const mayLean = (edge) => Number(edge < dimension && boundaries[edge] !== 'shrink');
      const tilt = lean?.map((share, place) => share * lengths[place < 2 ? 0 : 1] * mayLean(place === 0 ? 1 : 2));
      const corner = dimension === 2 ? [lo[0], lo[1], -lengths[2] / 2] : lo;
      return new Box({ lo: corner, hi: corner.map((low, axis) => low + lengths[axis]), tilt, boundaries, dimension });
    });

const pairStyles = fc.uniqueArray(fc.constantFrom(...PAIR_NAMES), { minLength: 1, maxLength: 3 });
const seeds = fc.integer({ min: 1, max: 1e6 });

async function expectAgreement(simulation, model) {
  const tolerance = TOLERANCES[simulation.precision];
  const [thermo, snapshot] = [await simulation.thermo(), await simulation.snapshot()];
  const expected = oracle(simulation.system, model, snapshot, snapshot.box);
  simulation.close();
  fc.pre(expected.closestToCutoff > tolerance);
  // A lone pair near its cutoff has almost no force, and an error set by the strength of the potential.
  const [force, energy, virial] = [
    Math.max(0, ...expected.sizes.forces),
    expected.sizes.energy,
    expected.sizes.virial,
  ].map((size) => tolerance * Math.max(size, 10));
  expect(largestDifference(snapshot.forces, expected.forces)).toBeLessThan(force);
  expect(Math.abs(thermo.potentialEnergy - expected.energy)).toBeLessThan(energy);
  expect(largestDifference(virialOf(thermo), expected.virial)).toBeLessThan(virial);
}

const holds = (numRuns, inputs, check) =>
  fc.assert(fc.asyncProperty(fc.record(inputs), check), { seed: 1997, numRuns, endOnFailure: true });

describe.each(['double', 'mixed'])('against all pairs, in %s precision', (precision) => {
  const compare = ({ weights = [0, 0, 0], ...input }) => {
    const system = randomSystem(input);
    system.specialWeights = weights;
    const { model, forces } = randomModel({ ...input, transverse: true });
    return expectAgreement(new Simulation(system, { forces, precision, ...quietly }), model);
  };
  const molecules = {
    chain: fc.integer({ min: 2, max: 24 }),
    bond: fc.constantFrom(...BOND_NAMES),
    angle: fc.constantFrom(...ANGLE_NAMES),
    weights: three(fc.constantFrom(0, 0.4, 1)),
    idStep: fc.constantFrom(1, 7),
  };

  test('fluids in boxes of every shape', () =>
    holds(
      40,
      {
        box: boxes(between(2, 12)),
        count: fc.integer({ min: 0, max: 350 }),
        pairs: pairStyles,
        cutoff: between(0.5, 2),
        seed: seeds,
      },
      compare,
    ));

  test('boxes narrower than two cutoffs, or than one', () =>
    holds(
      40,
      {
        box: boxes(between(0.6, 3)),
        count: fc.integer({ min: 1, max: 30 }),
        pairs: pairStyles,
        cutoff: between(1, 2.5),
        seed: seeds,
      },
      compare,
    ));

  // Sift coordinates have 16 bits, which span 546 cutoffs.
  test('rods and sheets, whose rows are long and sparse or short and many', () =>
    holds(
      6,
      {
        box: boxes(between(2.2, 4.5)),
        stretch: fc.constantFrom([150, 1, 1], [40, 1, 1], [1, 60, 1], [1, 12, 12]),
        pairs: pairStyles,
        seed: seeds,
      },
      ({ box, stretch, ...input }) => {
        const lengths = box.lengths.map((length, axis) => length * stretch[axis]);
        const long = new Box({ ...box, lo: [0, 0, -lengths[2] / 2], hi: [lengths[0], lengths[1], lengths[2] / 2] });
        return compare({ ...input, box: long, count: 400 });
      },
    ));

  test('a dense lump, which crowds its tiles and overfills the buffers', () =>
    holds(1, { box: boxes(between(14, 20)), pairs: pairStyles, seed: seeds }, (input) =>
      compare({ ...input, count: 400, spread: 0.2, cutoff: 2, gap: 0.25 }),
    ));

  test('molecules with special weights', () =>
    holds(
      40,
      {
        box: boxes(between(4, 9)),
        count: fc.constant(150),
        pairs: pairStyles,
        cutoff: between(0.7, 1.2),
        seed: seeds,
        ...molecules,
      },
      compare,
    ));

  test('excluded pairs still meet through their farther images', () =>
    holds(
      15,
      {
        ...molecules,
        box: boxes(between(1.6, 2.5), ['periodic']).map((box) => box.resized({ tilt: [0, 0, 0] })),
        count: fc.constant(20),
        pairs: pairStyles,
        cutoff: between(1.5, 2.5),
        seed: seeds,
      },
      compare,
    ));

  test('a cluster at the corner of a huge box', () =>
    holds(
      25,
      { box: boxes(between(1, 2)), size: fc.constantFrom(100, 1e3, 1e4), pairs: pairStyles, seed: seeds, ...molecules },
      ({ box, size, ...input }) => {
        const scaled = (values) => values.map((value) => value * size);
        const huge = new Box({ ...box, lo: [0, 0, -1], hi: scaled(box.lengths), tilt: scaled(box.tilt) });
        return compare({ ...input, box: huge, count: 120, spread: 4 / size });
      },
    ));

  test('after the box has been sheared, and squeezed below two cutoffs', () =>
    holds(8, { seed: seeds, squeeze: between(0.3, 0.9), shear: between(-2, 2) }, async ({ seed, squeeze, shear }) => {
      const system = randomSystem({ box: new Box({ hi: [4, 5, 6] }), count: 100, seed });
      const { model, forces } = randomModel({ pairs: ['soft'], seed });
      const squeezed = deformBox((time) => ({
        hi: [4 - 4 * (1 - squeeze) * time, 5, 6 + time],
        tilt: [shear * time, 0, time],
      }));
      const simulation = new Simulation(system, {
        forces,
        precision,
        stages: [velocityVerlet(), squeezed],
        timestep: 0.01,
      });
      await simulation.run(100);
      expect(system.box.lengths[0]).toBeCloseTo(4 * squeeze, 12);
      await expectAgreement(simulation, model);
    }));
});

test.each([0.5, 0.65])('a run follows velocity Verlet with lambda %s', async (lambda) => {
  const timestep = 0.01;
  const system = randomSystem({ box: new Box({ hi: [3, 4, 3], tilt: [1, 0, -0.5] }), count: 60, chain: 3 });
  const { model, forces } = randomModel({ pairs: ['dpd'], bond: 'harmonic', angle: 'cosine' });
  const { types, ids } = system.particles;
  const unwrapped = ({ positions, images }) =>
    Float64Array.from(
      [...ids.keys()].flatMap((at) => system.box.unwrap(positions.slice(3 * at), images.slice(3 * at))),
    );
  const kicked = (velocities, force, share) =>
    velocities.map((v, at) => v + (share * timestep * force[at]) / system.massOf(types[Math.floor(at / 3)]));
  let [positions, velocities] = [unwrapped(system.particles), system.particles.velocities.slice()];
  let force = oracle(system, model).forces;
  for (let step = 0; step < 30; step++) {
    const [half, predicted] = [kicked(velocities, force, 0.5), kicked(velocities, force, lambda)];
    positions = positions.map((x, at) => x + timestep * half[at]);
    force = oracle(system, model, { positions, velocities: predicted }).forces;
    velocities = kicked(half, force, 0.5);
  }
  const imagesBefore = system.particles.images.slice();
  await new Simulation(system, { forces, timestep, precision: 'double', stages: [velocityVerlet({ lambda })] }).run(30);
  expect(system.particles.images).not.toEqual(imagesBefore);
  expect(largestDifference(unwrapped(system.particles), positions)).toBeLessThan(1e-10);
  expect(largestDifference(system.particles.velocities, velocities)).toBeLessThan(1e-10);
});
