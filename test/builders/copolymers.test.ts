import { expect, test } from 'vitest';
import { buildMicelles, buildPolymersome, clusterShape, densityProfile, unwrappedPositions } from '../../src/index.js';
import { vectorAt } from '../../src/system/particles.js';
import { mean } from '../../tools/validate/case.js';
import { copolymerSimulation, meanBond } from '../../tools/validate/shapes.js';

const stateOf = ({ box, particles: { count, ids, types, positions, images } }) => ({
  ...{ box, count, ids, types, positions, images },
  step: 0,
});
const ball = (radius) => (4 / 3) * Math.PI * radius ** 3;

function radiiOf({ box, particles }, type) {
  const middle = box.lengths[0] / 2;
  return [...particles.where((at) => particles.types[at] === type)].map((at) =>
    Math.hypot(...vectorAt(particles.positions, at).map((x) => x - middle)),
  );
}

/** The mean square distance between two beads of every chain. */
function span(state, chains, length, [first, last]) {
  const positions = unwrappedPositions(state);
  const apart = (start, axis) => positions[3 * (start + first) + axis] - positions[3 * (start + last) + axis];
  return 3 * mean(Array.from({ length: 3 * chains }, (_, at) => apart(length * Math.floor(at / 3), at % 3) ** 2));
}

test('a polymersome has an even shell of B between its radii, A on both faces by area, and no solvent in it', () => {
  const system = buildPolymersome({ innerRadius: 5, outerRadius: 8, box: 24, extraTypes: 2 });
  const [a, b, solvent] = [1, 2, 3].map((type) => radiiOf(system, type));
  expect([system.particles.count, system.masses, system.specialWeights]).toEqual([41472, [1, 1, 1, 1, 1], [1, 1, 1]]);
  expect(b.filter((r) => r < 5 || r > 8)).toEqual([]);
  expect(b.filter((r) => r < 6.5).length / b.length).toBeCloseTo((ball(6.5) - ball(5)) / (ball(8) - ball(5)), 3);
  expect([...a, ...solvent].filter((r) => r > 4.7 && r < 8.3)).toEqual([]);
  expect(a.filter((r) => r < 5).length / a.length).toBeCloseTo(25 / 89, 2);
  const [inside, outside] = [
    solvent.filter((r) => r < 3).length / ball(3),
    solvent.filter((r) => r > 10).length / (24 ** 3 - ball(10)),
  ];
  expect(inside / outside).toBeCloseTo(1, 1);
  expect([4 * a.length, system.bonds.count]).toEqual([b.length, (9 * b.length) / 8]);
});

test('any two of the radii and the chains give the same vesicle, and the seed alone changes it', () => {
  const counted = buildPolymersome({ innerRadius: 4, chains: 400, box: 22 });
  const outerRadius = Math.max(...radiiOf(counted, 2)) + 1e-4;
  expect(radiiOf(buildPolymersome({ innerRadius: 4, outerRadius, box: 22 }), 2).length).toBe(3200);
  expect(Math.min(...radiiOf(buildPolymersome({ outerRadius, chains: 400, box: 22 }), 2))).toBeCloseTo(4, 2);
  const [same, other] = [1, 2].map((seed) => buildPolymersome({ innerRadius: 4, chains: 400, box: 22, seed }));
  expect(
    [same, other].map(({ particles }) => particles.positions.join() === counted.particles.positions.join()),
  ).toEqual([true, false]);
});

test('a polymersome starts near equilibrium, runs at the full time step, and stays closed', async () => {
  const system = buildPolymersome({ innerRadius: 4, chains: 400 });
  const simulation = copolymerSimulation(system);
  await simulation.run(0);
  const [start, temperatures] = [await simulation.snapshot(), []];
  const measures = (state) => [meanBond(state, system), Math.sqrt(span(state, 400, 10, [2, 9]))];
  const before = measures(start);
  for (let step = 0; step < 10; step++) {
    await simulation.run(1);
    temperatures.push((await simulation.thermo()).temperature);
  }
  await simulation.run(400);
  const end = await simulation.snapshot();
  simulation.close();
  expect(Math.max(...temperatures)).toBeLessThan(1.2);
  for (const [place, value] of measures(end).entries()) expect(Math.abs(before[place] / value - 1)).toBeLessThan(0.1);
  const { sizes, shape } = clusterShape(end, { types: [2] });
  expect(sizes).toEqual([3200]);
  expect(shape.enclosedVolume / ball(4)).toBeGreaterThan(0.75);
  const { position, byType } = densityProfile([{ ...end, step: 0 }], { axis: 'r', center: [2], range: 8, bins: 16 });
  expect([position[10], byType[3].values[10]]).toEqual([5.25, 0]);
});

test.each([
  [{ micelles: 5, chains: 20 }, [160, 160, 160, 160, 160], [false, false, false]],
  [{ micelles: 2, chains: 20, box: [14, 30, 14], sequence: 'B6A4' }, [120, 120], [false, false, false]],
  [{ shape: 'cylinder', micelles: 2, chains: 70, box: [28, 14, 10] }, [560, 560], [false, false, true]],
  [{ shape: 'cylinder', chains: 90 }, [720], [false, false, true]],
])('micelles %j are apart, solid, and whole by their image flags', (options, sizes, wraps) => {
  const system = buildMicelles(options);
  const [state, { molecules, types }] = [stateOf(system), system.particles];
  const found = clusterShape(state, { types: [2] });
  expect([found.sizes, found.wraps, state.count]).toEqual([sizes, wraps, Math.round(3 * system.box.volume)]);
  expect(found.shape?.enclosedVolume ?? 0).toBeLessThan(1);
  expect(types[0]).toBe(options.sequence ? 2 : 1);
  expect(new Set(molecules).size).toBe(sizes.length * options.chains + 1);
  const [positions, ends] = [unwrappedPositions(state), system.bonds.memberIndices()];
  const lengths = [...system.bonds.types.keys()].map((bond) => {
    const [first, second] = [0, 1].map((end) => vectorAt(positions, ends[2 * bond + end]));
    return Math.hypot(...first.map((x, axis) => x - second[axis]));
  });
  expect(Math.max(...lengths)).toBeLessThan(1.6);
  expect(Math.abs(mean(lengths) - 0.36)).toBeLessThan(0.04);
});

test.each([
  [buildPolymersome, { sequence: 'A2B8A2' }, 'not a diblock'],
  [buildPolymersome, { sequence: 'A2C8' }, 'not a diblock'],
  [buildPolymersome, { innerRadius: 5, outerRadius: 8, chains: 490 }, 'Give two of them'],
  [buildPolymersome, { innerRadius: 8, outerRadius: 5 }, 'too thin'],
  [buildPolymersome, { outerRadius: 5 }, 'no room for the inner corona'],
  [buildPolymersome, { chains: 50 }, 'too thin'],
  [buildPolymersome, { innerShare: 2 }, 'from 0 to 1'],
  [buildPolymersome, { box: 15 }, 'cannot hold the chains'],
  [buildPolymersome, { box: 1000 }, 'the number of beads'],
  [buildPolymersome, { extraTypes: -1 }, 'extra types'],
  [buildMicelles, { chains: 500 }, 'cannot reach its middle'],
  [buildMicelles, { micelles: 27, box: 20 }, 'cannot hold the chains'],
  [buildMicelles, { micelles: 1e7 }, 'the number of beads'],
])('%o with %j is refused', (build, options, message) => {
  expect(() => build(options)).toThrow(message);
});
