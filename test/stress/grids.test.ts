import { describe, expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { SEGMENT_LENGTH, segmentsOf } from '../../src/stress/segments.js';
import { shellVolume } from '../../src/stress/shells.js';
import { StressGrid } from '../../src/stress/stress-grid.js';
import { dpdFluid, largestDifference, mean, quietly, randomModel, randomSystem } from '../support/models.js';
import { AXES_OF, cells, columnOf, gridOf, molecule, sum, totalOf } from '../support/stress.js';

const { Box, Simulation } = lamella;
const dot = (a, b) => sum(a.map((part, axis) => part * b[axis]));
const relativeDifference = (measured, expected) =>
  largestDifference(measured, expected) / Math.max(...expected.map(Math.abs));

function polymer(box, precision = 'double') {
  const system = randomSystem({ box, count: 30, chain: 5 });
  return new Simulation(system, {
    forces: randomModel({ pairs: ['soft'], bond: 'harmonic', angle: 'cosine', cutoff: 1.2 }).forces,
    precision,
    ...quietly,
  });
}

/** Walks along each central force in small steps, and hands each piece of tensor to `deposit`. */
async function byQuadrature(simulation, pieces, deposit) {
  const [segments, { positions, velocities, types }] = await simulation.inspect(async (frame) => [
    await segmentsOf(frame),
    await frame.snapshot(),
  ]);
  for (let at = 0; at < segments.length; at += SEGMENT_LENGTH) {
    const [x, y, z, dx, dy, dz, strength] = segments.subarray(at);
    for (let piece = 0.5; piece < pieces; piece++) {
      deposit(
        [x - (dx * piece) / pieces, y - (dy * piece) / pieces, z - (dz * piece) / pieces],
        [dx, dy, dz],
        strength / pieces,
      );
    }
  }
  for (const [index, type] of types.entries()) {
    deposit(
      ...[positions, velocities].map((values) => [...values.subarray(3 * index, 3 * index + 3)]),
      simulation.system.massOf(type),
    );
  }
}

const TILTED = new Box({ lo: [-1, 0, 1], hi: [2, 3.5, 5], tilt: [0.5, -0.8, 0.3] });
const WALLED = new Box({ hi: [3, 3, 4], boundaries: ['periodic', 'fixed', 'fixed'] });
const FLAT = new Box({ lo: [0, 0, -1], hi: [5, 4, 1], dimension: 2 });

test.each([
  [[5, 4, 6], TILTED],
  [[1, 7, 2], TILTED],
  [[40, 1, 1], TILTED],
  [[3, 5, 4], WALLED],
  [[1, 1, 9], WALLED],
  [[6, 5, 1], FLAT],
])('each cell of a %j grid holds what quadrature gives', async (counts, box) => {
  const simulation = polymer(box);
  const slabs = counts.filter((count) => count > 1).length === 1;
  const expected = new Float64Array(6 * counts[0] * counts[1] * counts[2]);
  await byQuadrature(simulation, slabs ? 4000 : 400, (position, vector, weight) => {
    const [xs, ys, zs] = box.toFractions(position).map((fraction, axis) => {
      const count = counts[axis];
      const cell = (whole) =>
        box.isPeriodic(axis) ? ((whole % count) + count) % count : Math.max(0, Math.min(count - 1, whole));
      const [below, share] = [
        Math.floor(fraction * count - 0.5),
        fraction * count - 0.5 - Math.floor(fraction * count - 0.5),
      ];
      return slabs
        ? [[cell(Math.floor(fraction * count)), 1]]
        : [
            [cell(below), 1 - share],
            [cell(below + 1), share],
          ];
    });
    for (const [[i, u], [j, v], [k, w]] of xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => [x, y, z])))) {
      for (const [part, [a, b]] of AXES_OF.entries()) {
        expected[6 * ((i * counts[1] + j) * counts[2] + k) + part] +=
          (u * v * w * weight * vector[a] * vector[b] * expected.length) / 6 / box.volume;
      }
    }
  });
  expect(relativeDifference(totalOf(await gridOf(simulation, { shape: cells(...counts) })), expected)).toBeLessThan(
    slabs ? 2e-3 : 2e-5,
  );
});

test.each([
  { kind: 'sphere', shells: 5, radius: 2.25 },
  { kind: 'cylinder', shells: 6, radius: 2.25, axis: 'y' },
])('each shell of a $kind holds what quadrature gives', async (shape) => {
  const box = new Box({ lo: [-1, 0, 0], hi: [3.5, 4.6, 4.8] });
  const simulation = polymer(box);
  const width = shape.kind === 'sphere' ? 2 : 3;
  const expected = new Float64Array(width * shape.shells);
  await byQuadrature(simulation, 8000, (position, vector, weight) => {
    const offset = box
      .separation(position, [1.25, 2.3, 2.4])
      .map((part, axis) => (width === 3 && axis === 1 ? 0 : part));
    const shell = Math.floor((Math.hypot(...offset) * shape.shells) / shape.radius);
    const [radial, axial] = [dot(vector, offset) ** 2 / dot(offset, offset), width === 3 ? vector[1] ** 2 : 0];
    const parts = [radial, (dot(vector, vector) - radial - axial) / (4 - width), axial].slice(0, width);
    for (const [part, value] of shell < shape.shells ? parts.entries() : []) {
      expected[width * shell + part] += (weight * value) / shellVolume(shape, shell) / (width === 3 ? 4.6 : 1);
    }
  });
  expect(relativeDifference(totalOf(await gridOf(simulation, { shape })), expected)).toBeLessThan(1e-3);
});

const spring = [lamella.bondForce(lamella.harmonicBond, [{ k: 0.5, r0: 3 }])];

test('a bond along the axis of a cylinder, or through the centre of a sphere, is handled', async () => {
  const simulation = molecule(
    [
      [0, 0, -1],
      [0, 0, 1],
    ],
    spring,
  );
  const [sphere, cylinder] = [
    { kind: 'sphere', shells: 2, radius: 3 },
    { kind: 'cylinder', shells: 2, radius: 3, axis: 'z' },
  ];
  expect(
    largestDifference(totalOf(await gridOf(simulation, { shape: sphere })), [2 / shellVolume(sphere, 0), 0, 0, 0]),
  ).toBeLessThan(1e-12);
  expect(
    largestDifference(totalOf(await gridOf(simulation, { shape: cylinder })), [
      0,
      0,
      0.2 / shellVolume(cylinder, 0),
      0,
      0,
      0,
    ]),
  ).toBeLessThan(1e-12);
});

test('a cutoff longer than the box wraps around the slabs', async () => {
  const forces = [lamella.pairForce(lamella.soft, { cutoff: 2.5, coefficients: [{ a: 1 }] })];
  const simulation = molecule([[1, 1, 0.3]], forces, new Box({ hi: [9, 9, 1] }));
  const profile = columnOf(totalOf(await gridOf(simulation, { shape: cells(1, 1, 7) })), 6, 2);
  expect(
    relativeDifference(
      profile,
      profile.map(() => mean(profile)),
    ),
  ).toBeLessThan(1e-12);
  expect(mean(profile)).toBeCloseTo((await simulation.thermo()).pressureTensor.zz, 12);
});

describe('many-body terms split into central forces', () => {
  const strengths = async (simulation) => {
    const segments = await simulation.inspect((frame) => segmentsOf(frame));
    const rows = Array.from({ length: segments.length / SEGMENT_LENGTH }, (_, row) =>
      segments.subarray(SEGMENT_LENGTH * row),
    );
    return rows
      .map(([, , , x, y, z, strength]) => [Math.hypot(x, y, z), strength * Math.hypot(x, y, z)])
      .filter(([, force]) => Math.abs(force) > 1e-12);
  };

  test('an angle', async () => {
    const simulation = molecule(
      [
        [1, 0, 0],
        [0, 0, 0],
        [0, 2, 0],
      ],
      [lamella.angleForce(lamella.cosineAngle, [{ k: 1 }])],
    );
    expect(
      largestDifference((await strengths(simulation)).flat(), [1, -0.5, 2, -1, Math.sqrt(5), Math.sqrt(5) / 2]),
    ).toBeLessThan(1e-12);
  });

  test('a dihedral', async () => {
    const forces = [lamella.dihedralForce(lamella.harmonicDihedral, [{ k: 1, d: 1, n: 1 }])];
    const measured = await strengths(
      molecule(
        [
          [1, 0, 0],
          [0, 0, 0],
          [0, 0, 1],
          [0, 1, 1],
        ],
        forces,
      ),
    );
    const [two, three] = [Math.SQRT2, Math.sqrt(3)];
    expect(measured).toHaveLength(4);
    expect(largestDifference(measured.flat(), [1, 1, two, -two, two, -two, three, three])).toBeLessThan(1e-12);
  });

  test('a flat improper under torque is capped and counted', async () => {
    const forces = [lamella.improperForce(lamella.harmonicImproper, [{ k: 1, chi0: 35 }])];
    const block = await gridOf(
      molecule(
        [
          [1, 0, 0],
          [0, 0, 0],
          [0, 0, 1],
          [1, 0, 1],
        ],
        forces,
      ),
      { shape: cells(1, 1, 8) },
    );
    expect(block.capped).toBe(1);
    expect(totalOf(block).every(Number.isFinite)).toBe(true);
  });
});

test('a frame is centred across the periodic faces', async () => {
  const grids = [];
  for (const shift of [0, 4.3]) {
    const system = lamella.buildBilayer({ lipids: 32, height: 10 });
    for (let at = 2; at < 3 * system.particles.count; at += 3) system.particles.positions[at] += shift;
    system.groups.add('tails', (index) => system.particles.types[index] === 2);
    const simulation = new Simulation(system, {
      forces: [lamella.bondForce(lamella.harmonicBond, [{ k: 64, r0: 0.4 }])],
      precision: 'double',
    });
    grids.push(await gridOf(simulation, { shape: cells(1, 1, 20), center: 'tails' }));
    if (shift)
      await expect(gridOf(simulation, { shape: cells(1, 1, 20), center: 'all' })).rejects.toThrow('is spread along z');
  }
  expect(relativeDifference(totalOf(grids[1]), totalOf(grids[0]))).toBeLessThan(1e-9);
  expect([...grids[1].centerDensity]).toEqual(columnOf(grids[1].density, 3, 1));
  expect(sum(grids[1].centerDensity.slice(6, 14)) / sum(grids[1].centerDensity)).toBeCloseTo(1, 12);
});

test('the shares of groups add up to the whole, and densities count each type', async () => {
  const box = new Box({ hi: [4, 4, 4] });
  const system = new lamella.System({ box, particleTypes: 8 });
  for (let type = 1; type <= 8; type++) {
    system.setMass(type, type);
    lamella.fillRandomly(system, { type, count: 3 * type + 1, seed: type });
  }
  lamella.drawVelocities(system, { temperature: 1, seed: 1 });
  const simulation = new Simulation(system, {
    forces: [lamella.pairForce(lamella.soft, { cutoff: 1, coefficients: [{ a: 9 }] })],
    precision: 'double',
  });
  const whole = await gridOf(simulation, { shape: cells(3, 1, 4) });
  const parts = [];
  for (const parity of [0, 1]) {
    system.groups.add(`half${parity}`, (index) => index % 2 === parity);
    parts.push(totalOf(await gridOf(simulation, { shape: cells(3, 1, 4), group: `half${parity}` })));
  }
  expect(
    relativeDifference(
      parts[0].map((value, at) => value + parts[1][at]),
      totalOf(whole),
    ),
  ).toBeLessThan(1e-12);
  for (let row = 0; row < 8; row++)
    expect(mean(columnOf(whole.density, 8, row)) * box.volume).toBeCloseTo(3 * row + 4, 10);
});

test('under shear, drag carries the viscous stress, and streaming can be taken out of the kinetic one', async () => {
  const rate = 0.5;
  const system = new lamella.System({
    box: new Box({ hi: [25, 25, 16], boundaries: ['periodic', 'periodic', 'fixed'] }),
    particleTypes: 1,
  });
  system.setMass(1, 1);
  lamella.fillRandomly(system, { type: 1, count: 30_000, seed: 1 });
  for (let at = 0; at < 90_000; at += 3) system.particles.velocities[at] = rate * system.particles.positions[at + 2];
  const forces = [
    lamella.pairForce(lamella.dpdThermostat, { cutoff: 1, temperature: 0, seed: 1, coefficients: [{ gamma: 4.5 }] }),
  ];
  const block = await gridOf(new Simulation(system, { forces }), {
    shape: cells(1, 1, 16),
    thermostat: true,
    subtractStreaming: true,
  });
  const inside = (name, part) => mean(columnOf(block.pressure.get(name), 6, part).slice(1, -1));
  expect(Math.abs(inside('drag_dpd_tstat', 4) / ((-2 * Math.PI * 4.5 * 9 * rate) / 1575) - 1)).toBeLessThan(0.02);
  // What is left is the spread of the velocity within a slab.
  expect(Math.abs(inside('kinetic', 0) / ((3 * rate ** 2) / 12) - 1)).toBeLessThan(0.02);
  expect(block.velocity[3 * 5]).toBeCloseTo(rate * 5.5, 1);
});

describe('during a run', () => {
  async function recorded(simulation, options, ...runs) {
    const blocks = [];
    const grid = new StressGrid(
      simulation.system,
      { shape: cells(1, 4, 5), ...quietly, ...options },
      (block) => void blocks.push(block),
    );
    simulation.observers = [...simulation.observers, grid];
    for (const run of runs) await (typeof run === 'number' ? simulation.run(run) : run());
    simulation.close();
    return blocks;
  }

  test('blocks hold the steps that LAMMPS would average', async () => {
    const seen = async (options, before, ...runs) => {
      const pressures = new Map();
      const simulation = dpdFluid({ edge: 4, precision: 'double' });
      await simulation.run(before);
      simulation.observers = [
        lamella.every(1, async (frame) => void pressures.set(frame.step, (await frame.thermo()).pressureTensor.xx)),
      ];
      const blocks = await recorded(simulation, { thermostat: true, ...options }, ...runs);
      return { blocks, meanOver: (...steps) => mean(steps.map((step) => pressures.get(step))) };
    };
    const { blocks, meanOver } = await seen({ every: 2, framesPerBlock: 3, blockSteps: 10 }, 7, 11, 0, 14);
    expect(blocks.map(({ step, frames }) => [step, frames])).toEqual([
      [20, 3],
      [30, 3],
    ]);
    expect(mean(columnOf(totalOf(blocks[0]), 6, 0))).toBeCloseTo(meanOver(16, 18, 20), 10);
    expect((await seen({ every: 5, blockSteps: 5 }, 0, 5, 5)).blocks.map(({ step }) => step)).toEqual([0, 5, 10]);
  });

  test('a block survives a change of forces, and follows a changing box', async () => {
    const simulation = dpdFluid({ edge: 4, precision: 'double' });
    simulation.stages = [
      ...simulation.stages,
      lamella.deformBox((time) => ({ hi: [4, 4 - time, 4 + 2 * time], tilt: [time, 0, 0] })),
    ];
    const change = () =>
      Object.assign(simulation, { forces: [lamella.pairForce(lamella.soft, { cutoff: 1, coefficients: [{ a: 9 }] })] });
    const [block] = await recorded(simulation, { every: 2, blockSteps: 20 }, 11, change, 9);
    expect([...block.pressure.keys()]).toEqual(['kinetic', 'pair_dpd', 'pair_soft']);
    expect(block.lengths[2]).toBeCloseTo(4 + 2 * 0.02 * 11, 12);
    expect(mean(columnOf(totalOf(block), 6, 2))).toBeCloseTo(block.globalPressure[2], 10);
  });

  test('the result does not depend on threads, and the trajectory does not depend on the measurement', async () => {
    const [plain, one, three] = [1, 1, 3].map((threads) => dpdFluid({ edge: 11, threads }));
    await plain.run(30);
    const [[a], [b]] = [
      await recorded(one, { every: 3, blockSteps: 15, thermostat: true }, 30),
      await recorded(three, { every: 3, blockSteps: 15, thermostat: true }, 30),
    ];
    expect(relativeDifference(totalOf(a), totalOf(b))).toBeLessThan(1e-12);
    expect(largestDifference(three.system.particles.positions, plain.system.particles.positions)).toBe(0);
  });

  test('with half-step velocities, every step keeps the books of momentum exactly', async () => {
    const [count, steps] = [6, 40];
    const simulation = dpdFluid({ edge: 4, precision: 'double', timestep: 0.04 });
    // The momentum under a tent about each plane, after the kick that precedes a move.
    const momenta = async () => {
      const { positions, velocities, forces } = await simulation.snapshot();
      const tent = (z, plane) =>
        Math.max(0, 1 - Math.abs((((z / 4) * count - plane + 1.5 * count) % count) - count / 2));
      return [...new Array(count).keys()].map((plane) =>
        sum(
          columnOf(positions, 3, 2).map(
            (z, at) => tent(z, plane) * (velocities[3 * at + 2] + 0.02 * forces[3 * at + 2]),
          ),
        ),
      );
    };
    await simulation.run(1);
    const before = await momenta();
    simulation.resetStep(0);
    const [block] = await recorded(
      simulation,
      { shape: cells(1, 1, count), every: 1, blockSteps: steps, thermostat: true, halfStep: true },
      steps,
      async () => {
        for (const [plane, momentum] of (await momenta()).entries()) before[plane] -= momentum;
      },
    );
    const profile = columnOf(totalOf(block), 6, 2);
    // Forces push with the slope of the profile, and moves carry momentum down it.
    const gained = profile.map((value, slab) => 16 * 0.04 * steps * (profile.at(slab - 1) - value));
    expect(
      largestDifference(
        gained,
        before.map((lost) => -lost),
      ),
    ).toBeLessThan(1e-9);
  });
});

test.each([
  [{ shape: cells(2000, 2000, 2000) }, 'needs at least'],
  [{ shape: cells(240, 240, 240) }, 'needs at least'],
  [{ shape: cells(1, 0, 5) }, 'the number of cells is 0'],
  [{ shape: cells(1, 1, 5), center: 'nobody' }, 'the group "nobody" is empty'],
  [{ shape: cells(1, 1, 5), every: 3, blockSteps: 10 }, 'do not end on a frame'],
  [{ shape: { kind: 'sphere', shells: 5, radius: 3.1 } }, 'within half the box'],
])('the grid %j is refused', (options, message) => {
  const simulation = dpdFluid();
  simulation.system.groups.add('nobody', () => false);
  return expect(gridOf(simulation, options)).rejects.toThrow(message);
});
