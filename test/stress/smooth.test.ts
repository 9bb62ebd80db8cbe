import { describe, expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { SEGMENT_LENGTH, segmentsOf } from '../../src/stress/segments.js';
import { StressGrid } from '../../src/stress/stress-grid.js';
import { caseK } from '../../tools/validate/smoothing.js';
import { largestDifference, mean, quietly, randomModel, randomSystem } from '../support/models.js';
import { inRepository } from '../support/program.js';
import { enterScratchFolder, outputOf } from '../support/scripts.js';
import { AXES_OF, cells, gridOf, molecule, sum, totalOf } from '../support/stress.js';

const inBall = (profile, norms) => (x) => (Math.hypot(...x) < 1 ? norms[x.length - 1] * profile(Math.hypot(...x)) : 0);
const inCube = (factor) => (x) => x.reduce((product, part) => (Math.abs(part) < 1 ? product * factor(part) : 0), 1);
// The shares of a Gaussian within three standard deviations, in one, two and three dimensions.
const GAUSSIAN_NORMS = [0.9973002039, 0.9888910035, 0.9707091135].map(
  (share, d) => (4.5 / Math.PI) ** ((d + 1) / 2) / share,
);
const KERNELS = {
  spline: inBall((r) => 1 - 3 * r * r + 2 * r ** 3, [1, 10 / (3 * Math.PI), 15 / (4 * Math.PI)]),
  cosine: inCube((x) => (1 + Math.cos(Math.PI * x)) / 2),
  quartic: inCube((x) => (15 / 16) * (1 - x * x) ** 2),
  gaussian: inBall((r) => Math.exp(-4.5 * r * r), GAUSSIAN_NORMS),
};
const largest = (values) => Math.max(...values.map(Math.abs));

describe('smooth stress', () => {
  const tilted = new lamella.Box({ lo: [-1, 0.5, 2], hi: [2.4, 4, 6], tilt: [0.7, -0.4, 0.9] });
  const open = new lamella.Box({ hi: [3, 3.5, 4], boundaries: ['periodic', 'periodic', 'fixed'] });

  test.each([
    ['spline', tilted, [4, 3, 5]],
    ['cosine', tilted, [3, 4, 4]],
    ['quartic', open, [4, 1, 5]],
    ['gaussian', open, [3, 3, 4]],
    ['spline', open, [1, 1, 9]],
  ])('is the %s kernel, summed along every force', async (kernel, box, counts) => {
    const [radius, axes] = [1.3, [0, 1, 2].filter((axis) => counts[axis] > 1)];
    const system = randomSystem({ box, count: 12, chain: 4, gap: 0.4 });
    const { forces } = randomModel({ pairs: ['soft'], angle: 'cosine' });
    const simulation = new lamella.Simulation(system, { forces, precision: 'double', ...quietly });
    const block = await gridOf(simulation, { shape: cells(...counts), smoothing: { kernel, radius } });
    const segments = await simulation.inspect((frame) => segmentsOf(frame));
    const laps = (axis) => (axes.includes(axis) && box.isPeriodic(axis) ? [-1, 0, 1] : [0]);
    const images = laps(0).flatMap((x) => laps(1).flatMap((y) => laps(2).map((z) => [x, y, z])));
    const scale = axes.reduce((extent, axis) => (extent * box.lengths[axis]) / radius, 1 / box.volume);
    for (const cell of [0, counts[2] + 1, counts[0] * counts[1] * counts[2] - 2].filter(
      (each) => each < block.centerDensity.length,
    )) {
      const place = [
        Math.floor(cell / counts[2] / counts[1]),
        Math.floor(cell / counts[2]) % counts[1],
        cell % counts[2],
      ];
      const nodes = images.map((image) =>
        box.unwrap(
          box.lo,
          place.map((own, axis) => (own + 0.5) / counts[axis] + image[axis]),
        ),
      );
      const weightAt = (point) =>
        scale * sum(nodes.map((node) => KERNELS[kernel](axes.map((axis) => (point[axis] - node[axis]) / radius))));
      const expected = [0, 0, 0, 0, 0, 0];
      for (let at = 0; at < segments.length; at += SEGMENT_LENGTH) {
        const [x, y, z, ...apart] = segments.subarray(at, at + 7);
        const along = Array.from({ length: 200 }, (_, step) =>
          weightAt([x, y, z].map((start, axis) => start - ((step + 0.5) / 200) * apart[axis])),
        );
        for (const [part, [a, b]] of AXES_OF.entries()) expected[part] += mean(along) * apart[3] * apart[a] * apart[b];
      }
      const stress = totalOf(block, (name) => name !== 'kinetic');
      expect(largestDifference(expected, stress.subarray(6 * cell))).toBeLessThan(1e-4 * largest([...stress]));
      const points = Array.from(system.particles.ids, (_, index) => system.particles.positions.subarray(3 * index));
      expect(block.density[2 * cell] + block.density[2 * cell + 1]).toBeCloseTo(sum(points.map(weightAt)), 8);
    }
  });

  test('has the first two moments of the sharp field, once the kernel is taken out', async () => {
    enterScratchFolder();
    const simulation = molecule(
      [
        [0, 0, 0.4],
        [0.7, 0.2, 1.3],
      ],
      [lamella.bondForce(lamella.harmonicBond, [{ k: 50, r0: 1 }])],
    );
    const hybrid = { kernel: 'cosine', weight: 1.5 };
    const grids = [
      undefined,
      { kernel: 'spline', radius: 1 },
      { kernel: 'gaussian', radius: 1 },
      { kernel: 'quartic', radius: 1, hybrid },
    ];
    simulation.observers = grids.map(
      (smoothing, place) =>
        new lamella.StressRecorder(simulation.system, `${place}.h5`, {
          shape: cells(1, 1, 500),
          every: 1,
          blockSteps: 1,
          smoothing,
        }),
    );
    await simulation.run(0);
    const [sharp, ...smooth] = await Promise.all(
      grids.map((_, place) => lamella.analyseStressFile(`${place}.h5`, { middle: 0, range: 4 })),
    );
    for (const { flat } of smooth) {
      for (const moment of ['firstMoment', 'secondMoment'])
        expect(flat[moment].value / sharp.flat[moment].value).toBeCloseTo(1, 3);
    }
  });

  test('gives a force on a mesh the field that its pairs have', async () => {
    const system = randomSystem({ box: new lamella.Box({ hi: [4, 4, 5] }), count: 30 });
    const pairs = lamella.pairForce(lamella.gaussianCore, { cutoff: 2.6, coefficients: [{ strength: 5, sigma: 0.5 }] });
    const options = { shape: cells(1, 4, 5), smoothing: { kernel: 'quartic', radius: 1.8 } };
    const [direct, meshed] = await Promise.all(
      [pairs, lamella.onMesh(pairs, { accuracy: 1e-4 })].map(async (force) =>
        totalOf(
          await gridOf(new lamella.Simulation(system, { forces: [force].flat(), ...quietly }), options),
          (name) => name !== 'kinetic',
        ),
      ),
    );
    expect(largestDifference(direct, meshed)).toBeLessThan(0.02 * largest([...direct]));
  });
});

describe('displacement and strain', () => {
  test('have the errors that Yang, Wu and Li (2012) give', async () => {
    const checks = await caseK();
    expect(checks.length).toBe(10);
    expect(checks.filter(({ expected, measured, tolerance }) => !(Math.abs(measured - expected) <= tolerance))).toEqual(
      [],
    );
  });

  function crystal(height = 8) {
    const system = new lamella.System({
      box: new lamella.Box({ hi: [8, 2, height], tilt: [0, 0, 0] }),
      particleTypes: 1,
    });
    system.setMass(1, 1);
    lamella.fillLattice(system, {
      type: 1,
      lattice: new lamella.Lattice('sc', { constant: 0.5 }),
      region: lamella.blockRegion([0, 0, 0], [7.9, 1.9, 7.9]),
    });
    return system;
  }

  async function fieldAfter(system, move, options, box = system.box) {
    const blocks = [];
    const grid = new StressGrid(
      system,
      { every: 1, blockSteps: 1, strain: true, ...quietly, ...options },
      (block) => void blocks.push(block),
    );
    const { ids, positions } = system.particles;
    const moved = Float64Array.from(
      Array.from(ids, (_, index) => move(...positions.subarray(3 * index, 3 * index + 3))).flat(),
    );
    await new lamella.Simulation(system, { observers: [grid], threads: 1 }).rerun(
      [{ step: 1, box, positions: moved }],
      { temperature: 0 },
    );
    return blocks[0];
  }

  test('of a wave are its sums over the planes of a lattice, with the box strained too', async () => {
    const [system, wave, amplitude] = [crystal(), Math.PI / 4, 0.05];
    const box = system.box.resized({ hi: [8, 2.2, 8] });
    const move = (x, y, z) => [x + amplitude * Math.sin(wave * z), 1.1 * y, z];
    const { displacement, strain } = await fieldAfter(
      system,
      move,
      { shape: cells(1, 1, 8), smoothing: { kernel: 'cosine', radius: 2 } },
      box,
    );
    const offsets = [-1.5, -1, -0.5, 0, 0.5, 1, 1.5];
    const overPlanes = (term) => sum(offsets.map(term)) / sum(offsets.map((z) => 1 + Math.cos((Math.PI * z) / 2)));
    const damping = overPlanes((z) => (1 + Math.cos((Math.PI * z) / 2)) * Math.cos(wave * z));
    const steepness = overPlanes((z) => (Math.PI / 2) * Math.sin((Math.PI * z) / 2) * Math.sin(wave * z));
    for (let node = 0; node < 8; node++) {
      const slope = amplitude * steepness * Math.cos(wave * (node + 0.5));
      expect(displacement[3 * node]).toBeCloseTo(amplitude * damping * Math.sin(wave * (node + 0.5)), 12);
      expect(largestDifference([0, 0.105, slope ** 2 / 2, 0, slope / 2, 0], strain.subarray(6 * node))).toBeLessThan(
        1e-12,
      );
    }
  });

  test('are not known where there is no matter, and a drift through a face is no strain', async () => {
    const options = { shape: cells(4, 1, 10), smoothing: { kernel: 'spline', radius: 2.5 } };
    const { displacement, strain } = await fieldAfter(crystal(20), (x, y, z) => [x + 11, y, z - 1], options);
    expect([...displacement.subarray(0, 3)].map((value) => Number(value.toFixed(9)) + 0)).toEqual([11, 0, -1]);
    expect(largest([...strain.filter(Number.isFinite)])).toBeLessThan(1e-10);
    expect(strain[6 * 7]).toBeNaN();
  });

  test('a hybrid gives a lattice its density exactly', async () => {
    const smoothing = { kernel: 'spline', radius: 0.9 };
    const system = crystal();
    for (const at of system.particles.positions.keys()) system.particles.positions[at] += at % 3 === 1 ? 0.25 : 0;
    const densityWith = async (own) =>
      (await gridOf(new lamella.Simulation(system, { threads: 1 }), { shape: cells(8, 4, 8), smoothing: own }))
        .density[0];
    expect(Math.abs((await densityWith(smoothing)) - 8)).toBeGreaterThan(1e-3);
    expect(await densityWith({ ...smoothing, hybrid: { kernel: 'quartic', weight: 'density' } })).toBeCloseTo(8, 9);
  });

  const SOLID = `lattice fcc 1
region box block 0 4 0 4 0 4
create_box 1 box
create_atoms 1 box
mass 1 1
pair_style lj/cut 1.4
pair_coeff 1 1 1 1
velocity all create 0.2 1
`;
  const recording = (keywords, file = 'a.h5') =>
    `fix move all nve\nfix pull all deform 1 z erate 0.1\nfix field all stress/grid 5 4 20 5 1 5 file ${file} ${keywords}\n`;

  test('carry on through a checkpoint from the first reference state', async () => {
    enterScratchFolder();
    const keywords = 'kernel spline 2.4 hybrid cosine density strain yes';
    await outputOf(`${SOLID}${recording(keywords)}run 30 stop 60\nwrite_restart r\nrun 30 start 0`);
    await outputOf(`read_restart r\n${recording(keywords, 'b.h5')}run 30 start 0`);
    const [whole, resumed] = [
      await lamella.analyseStressFile('a.h5', { skip: 1 }),
      await lamella.analyseStressFile('b.h5'),
    ];
    expect(mean(whole.deformation.ezz.values)).toBeCloseTo(0.1 * 0.005 * 42.5, 3);
    expect(largestDifference(resumed.deformation.ezz.values, whole.deformation.ezz.values)).toBeLessThan(1e-9);
    expect(largestDifference(resumed.pressure.zz, whole.pressure.zz)).toBeLessThan(1e-9);
  });

  test.each([
    ['strain yes', /Add a kernel/],
    ['kernel spline 2 strain yes center all', /Do without "center"/],
    ['kernel spline 2 hybrid spline moment', /spline twice/],
    ['kernel spline 9000', /covers over 100000 cells/],
    ['kernel cubic 2', /cubic/],
    ['kernel spline 0.3 hybrid quartic moment', /nearly the same moment/],
  ])('"%s" is refused', async (keywords, message) => {
    enterScratchFolder();
    await expect(outputOf(SOLID + recording(keywords))).rejects.toThrow(message);
  });

  test('a file of format version 2 still reads', async () => {
    const { deformation, tension } = await lamella.analyseStressFile(inRepository('test/reference/stress-v2.h5'));
    // As h5py gives them.
    expect(tension).toBeCloseTo(-2.3406116272558877, 10);
    expect(deformation.ezz.values[0]).toBeCloseTo(0.010045026214981503, 12);
  });
});
