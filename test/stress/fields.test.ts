/** The local stress of forces between densities on a mesh. */
import { describe, expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { exactly } from '../support/charges.js';
import { asPairs, beads, randomBeads, relativeError, WATER } from '../support/fields.js';
import { largestDifference, mean } from '../support/models.js';
import { cells, columnOf, gridOf, harmonic, PARTS, sum, totalOf } from '../support/stress.js';

const { particleField } = lamella;
const TILTED = { lo: [-1, 0.5, 2], hi: [3, 5, 7], tilt: [1.1, -0.7, 1.3] };
const FLAT = { lo: [0, 0, -0.5], hi: [7, 6, 0.5], tilt: [1, 0, 0], dimension: 2 };
const FINE = { ...WATER, a: 0, accuracy: 1e-8 };
const CHI = [{ types: [1, 2], chi: 15 }];
const unlike = (i, j) => (i === j ? 0 : 15);

/** The real and imaginary parts of a wave of each component. */
function waveOf(field, counts, numbers) {
  const sums = new Array(12).fill(0);
  for (let cell = 0; cell < field.length / 6; cell++) {
    const indices = [
      Math.floor(cell / (counts[1] * counts[2])),
      Math.floor(cell / counts[2]) % counts[1],
      cell % counts[2],
    ];
    const phase = -2 * Math.PI * sum(indices.map((index, axis) => (numbers[axis] * (index + 0.5)) / counts[axis]));
    for (let at = 0; at < 12; at++)
      sums[at] += (field[6 * cell + (at >> 1)] * (at & 1 ? Math.sin(phase) : Math.cos(phase)) * 6) / field.length;
  }
  return sums;
}

describe('four Gaussian beads have the exact waves', () => {
  const FIRST_WAVE = [0.015317, -0.071422, 0.06871, -0.093886, 0.038822, -0.082223];
  const simulation = () =>
    exactly(
      beads({ hi: [4, 4, 6] }, [
        [1, 0.3, 0.4, 1],
        [1, 1.1, 0.9, 1.7],
        [1, 2.9, 3.1, 2.2],
        [1, 0.6, 3.5, 0.4],
      ]),
      [particleField({ ...FINE, kappa: 1, rho0: 1 })],
    );

  test('in slabs', async () => {
    const field = totalOf(await gridOf(simulation(), { shape: cells(1, 1, 4096) }));
    const harmonics = (wave) =>
      [0, 1, 2].flatMap((part) => harmonic(columnOf(field, 6, part), wave)).map((value) => 96 * value);
    expect(largestDifference(harmonics(0), [0.077796, 0, 0.126047, 0, 0.099083, 0])).toBeLessThan(2e-6);
    expect(largestDifference(harmonics(1), FIRST_WAVE)).toBeLessThan(2e-6);
  });

  test('on a grid in three dimensions', async () => {
    const field = totalOf(await gridOf(simulation(), { shape: cells(2, 3, 24) }));
    const window = (Math.sin(Math.PI / 24) / (Math.PI / 24)) ** 2;
    expect(
      largestDifference(
        waveOf(field, [2, 3, 24], [0, 0, 1])
          .slice(0, 6)
          .map((value) => (96 * value) / window),
        FIRST_WAVE,
      ),
    ).toBeLessThan(2e-6);
  });
});

const withGradient = lamella.definePairPotential({
  name: 'gradient',
  parameters: { chi: 'real', k: 'real' },
  energy(r, { chi, k }) {
    const { sigma, kappa, rho0 } = WATER;
    const strength = k
      .mul(
        r
          .pow(2)
          .div(-4 * sigma ** 4)
          .add(1.5 / sigma ** 2),
      )
      .add(chi)
      .add(1 / kappa);
    return strength.mul(lamella.exp(r.pow(2).div(-4 * sigma ** 2))).div(8 * Math.PI ** 1.5 * sigma ** 3 * rho0);
  },
});
const SOFT = lamella.pairForce(lamella.offsetGauss, { cutoff: 3.5, coefficients: [{ h: 2, rmh: 1.5, sigma: 0.3 }] });

describe.each([
  ['chi', [particleField({ ...FINE, coefficients: CHI })], asPairs(WATER, unlike)],
  [
    'a gradient term',
    [particleField({ ...FINE, coefficients: [{ ...CHI[0], gradient: -4 }] })],
    lamella.pairForce(withGradient, {
      cutoff: 5.5,
      coefficients: [
        { chi: 0, k: 0 },
        { types: [1, 2], chi: 15, k: -4 },
      ],
    }),
  ],
  ['a potential on the mesh', lamella.onMesh(SOFT, { accuracy: 3e-5 }), SOFT],
])('with %s, the stress is that of the same pairs', (name, mesh, pairs) => {
  const both = async (measure) => {
    const results = [];
    for (const forces of [mesh, [pairs]]) {
      const system = randomBeads(TILTED, 40);
      system.groups.add('some', (index) => index < 7);
      system.groups.add('others', (index) => index >= 7);
      results.push(await measure(exactly(system, forces)));
    }
    return results;
  };

  test.each([0, 1, 2])('in slabs along edge %i', async (axis) => {
    const shape = cells(...[0, 1, 2].map((each) => (each === axis ? 4000 : 1)));
    const [own, exact] = await both(async (simulation) => {
      const field = totalOf(await gridOf(simulation, { shape, center: 'some' }));
      return PARTS.flatMap((_, part) => [0, 1, 2, 5].flatMap((wave) => harmonic(columnOf(field, 6, part), wave)));
    });
    expect(relativeError(own, exact)).toBeLessThan(1e-4);
  });

  test('at each particle, and between groups', async () => {
    const [own, exact] = await both((simulation) =>
      simulation.inspect(async (frame) => {
        const parts = [
          await lamella.groupInteraction(frame, 'some', 'others'),
          await lamella.groupMeshInteraction(frame, 'some', 'others'),
        ];
        return [
          [...(await lamella.perParticleStress(frame))],
          [sum(parts.map(({ energy }) => energy)), sum(parts.map(({ force }) => force[1]))],
        ];
      }),
    );
    for (const place of [0, 1]) expect(relativeError(own[place], exact[place])).toBeLessThan(1e-4);
  });

  // Pairs also put waves on the grid that are shorter than the mesh knows, which bounds the agreement.
  test.skipIf(name === 'a potential on the mesh').each([[[32, 32, 36]], [[64, 1, 60]]])(
    'on a grid of %j',
    async (counts) => {
      const [own, exact] = await both(async (simulation) => {
        const field = totalOf(await gridOf(simulation, { shape: cells(...counts), center: 'some' }));
        const waves = [
          [1, 0, 0],
          [1, 0, -2],
          [2, 1, 1],
          [0, -2, 1],
          [-3, 0, 2],
        ].filter(([, y]) => y === 0 || counts[1] > 1);
        return waves.flatMap((numbers) => waveOf(field, counts, numbers));
      });
      expect(relativeError(own, exact)).toBeLessThan(2e-3);
    },
  );
});

const cubic = ([a, b]) => a.add(b).sub(2).pow(3).add(a.mul(b));

describe.each([
  ['a field', () => [particleField({ ...WATER, coefficients: CHI })]],
  ['cloud in cell', (mesh) => [particleField({ ...WATER, coefficients: CHI, mesh, window: 'cic' })]],
  ['a functional', () => [particleField({ ...WATER, functional: cubic })]],
  ['a potential', () => lamella.onMesh(SOFT, { accuracy: 1e-2 })],
])('%s', (_, forcesOf) => {
  test.each([TILTED, FLAT])('has local stresses that sum to the global tensor in box %#', async (shape) => {
    const [system, deep] = [randomBeads(shape, 100), (count) => (shape.dimension === 2 ? 1 : count)];
    const simulation = exactly(system, forcesOf([12, 12, deep(14)]));
    const { pressureTensor, box, potentialEnergy } = await simulation.thermo();
    const expectGlobal = (tensor) =>
      expect(largestDifference(tensor, Object.values(pressureTensor))).toBeLessThan(1e-9);
    for (const options of [
      { shape: cells(1, 13, 1) },
      { shape: cells(3, 6, deep(5)) },
      { shape: cells(4, 3, 1), decomposition: 'per-atom' },
    ]) {
      const field = totalOf(await gridOf(simulation, options));
      expectGlobal(PARTS.map((_, part) => mean(columnOf(field, 6, part))));
    }
    await simulation.inspect(async (frame) => {
      const stresses = await lamella.perParticleStress(frame);
      expectGlobal(PARTS.map((_, part) => -sum(columnOf(stresses, 6, part)) / box.volume));
      expect(sum(await lamella.perParticleEnergy(frame))).toBeCloseTo(potentialEnergy, 8);
    });
  });

  test('has a normal pressure that steps by the force on each plane of beads', async () => {
    const rows = [2.5, 3.5, 4.5].flatMap((z, plane) =>
      [0, 1, 2, 3].map((at) => [1 + (plane % 2), at + 0.3 * plane, 0.9 * at, z]),
    );
    const simulation = exactly(beads({ hi: [4, 4, 12] }, rows), forcesOf([12, 12, 36]));
    const { forces } = await simulation.snapshot();
    const normal = columnOf(totalOf(await gridOf(simulation, { shape: cells(1, 1, 36) })), 6, 2);
    const onPlane = sum(columnOf(forces, 3, 2).slice(0, 4));
    expect(Math.abs(onPlane)).toBeGreaterThan(0.01);
    expect(normal[6] - normal[8]).toBeCloseTo(onPlane / 16, 10);
  });
});

test('far from a cluster, every grid shows the pressure of empty space', async () => {
  const rows = Array.from({ length: 30 }, (_, at) => [
    1 + (at % 2),
    ...[2, 3, 5].map((prime) => 6.5 + ((at * at * Math.sqrt(prime)) % 1)),
  ]);
  const [empty, shells] = [-(WATER.a ** 2) / (2 * WATER.kappa * WATER.rho0), { kind: 'sphere', radius: 6, shells: 6 }];
  for (const functional of [undefined, ([a, b]) => a.add(b).pow(3)]) {
    const simulation = exactly(beads({ hi: [14, 14, 14] }, rows), [
      particleField({ ...WATER, coefficients: CHI, functional }),
    ]);
    const slabs = totalOf(await gridOf(simulation, { shape: cells(1, 1, 14) }));
    for (const part of [0, 1, 2]) expect(slabs[part]).toBeCloseTo(empty, 2);
    expect(totalOf(await gridOf(simulation, { shape: shells }))[2 * 5]).toBeCloseTo(empty, 2);
    expect(totalOf(await gridOf(simulation, { shape: cells(7, 7, 7) }))[0]).toBeCloseTo(empty, 1);
  }
});
