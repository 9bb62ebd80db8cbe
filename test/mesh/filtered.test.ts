/** The electrostatics of particle-field models: charges, and the dipoles of peptides. */
import seedrandom from 'seedrandom';
import { describe, expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { exactly, ions, measured, randomIons } from '../support/charges.js';
import { largestDifference, mean, virialOf } from '../support/models.js';
import { AXES_OF, cells, columnOf, gridOf, PARTS, sum, totalOf } from '../support/stress.js';

const { filteredCoulomb, peptideDipoles } = lamella;
const SHAPE = { lo: [-1, 0.5, 2], hi: [2.5, 4.1, 5.8] };
const SIGMA = 0.5;
const dot = (a, b) => sum(a.map((part, axis) => part * b[axis]));
const largest = (values) => Math.max(...values.map(Math.abs));

/** The law that a fine mesh tends to, by the sum of Ewald. */
const continuum = () => [
  lamella.pairForce(lamella.gaussianCharges, { cutoff: 1.5, coefficients: [{ a: SIGMA * Math.sqrt(Math.PI) }] }),
  lamella.ewald({ accuracy: 1e-10 }),
];

/** The definition, mode by mode. */
function plainSum({ box, particles: { charges, positions } }, mesh) {
  const forces = new Array(positions.length).fill(0);
  let energy = -sum([...charges].map((charge) => charge ** 2)) / (Math.sqrt(2 * Math.PI) * SIGMA);
  const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
  for (let mode = 1; mode < mesh[0] * mesh[1] * mesh[2]; mode++) {
    const indices = [mode % mesh[0], Math.floor(mode / mesh[0]) % mesh[1], Math.floor(mode / mesh[0] / mesh[1])];
    const numbers = indices.map((index, axis) => (2 * index > mesh[axis] ? index - mesh[axis] : index));
    const k = numbers.map((number, axis) => (2 * Math.PI * number) / box.lengths[axis]);
    const kernel = (4 * Math.PI * Math.exp((-(SIGMA ** 2) * dot(k, k)) / 2)) / dot(k, k) / box.volume;
    const waves = [...charges].map((charge, index) =>
      numbers.reduce(
        (wave, number, axis) => {
          const place = ((positions[3 * index + axis] - box.lo[axis]) / box.lengths[axis]) * mesh[axis];
          const [node, turn] = [Math.floor(place), (-2 * Math.PI * number) / mesh[axis]];
          const between = (part) => (node + 1 - place) * part(turn * node) + (place - node) * part(turn * (node + 1));
          return times(wave, [between(Math.cos), between(Math.sin)]);
        },
        [charge, 0],
      ),
    );
    const [re, im] = [0, 1].map((part) => sum(waves.map((wave) => wave[part])));
    energy += (kernel * (re * re + im * im)) / 2;
    for (const at of forces.keys()) {
      const [wave, axis] = [waves[Math.floor(at / 3)], at % 3];
      if (2 * numbers[axis] !== mesh[axis]) forces[at] += kernel * k[axis] * (im * wave[0] - re * wave[1]);
    }
  }
  return { energy, forces };
}

/** Minus the slope of the energy under each strain. */
async function virialByStrain(system, energy) {
  const [{ box }, { positions }, step] = [system, system.particles, 1e-6];
  const [start, virial] = [positions.slice(), []];
  for (const [a, b] of AXES_OF) {
    const energies = [];
    for (const amount of [step, -step]) {
      for (let at = 0; at < start.length; at += 3) positions[at + a] += amount * (start[at + b] - box.lo[b]);
      const hi = box.hi.map((end, axis) => end + (a === b && axis === a ? amount * box.lengths[a] : 0));
      const tilt = [0, 1, 2].map((place) => (a !== b && place === a + b - 1 ? amount * box.lengths[b] : 0));
      system.box = new lamella.Box({ lo: box.lo, hi, tilt });
      energies.push(await energy());
      positions.set(start);
      system.box = box;
    }
    virial.push((energies[1] - energies[0]) / (2 * step));
  }
  return virial;
}

async function expectLocalStress(simulation) {
  const { pressureTensor, box, potentialEnergy } = await simulation.thermo();
  const expected = PARTS.map((part) => pressureTensor[part]);
  const expectGlobal = (tensor) => expect(largestDifference(tensor, expected)).toBeLessThan(1e-10 * largest(expected));
  for (const shape of [cells(1, 1, 13), cells(7, 1, 1), cells(4, 3, 5)]) {
    const field = totalOf(await gridOf(simulation, { shape }));
    expectGlobal(PARTS.map((_, part) => mean(columnOf(field, 6, part))));
  }
  const [stress, energies, { positions, forces }] = await simulation.inspect(async (frame) => [
    await lamella.perParticleStress(frame),
    await lamella.perParticleEnergy(frame),
    await frame.snapshot(),
  ]);
  expectGlobal(PARTS.map((_, part) => -sum(columnOf(stress, 6, part)) / box.volume));
  expect(sum(energies)).toBeCloseTo(potentialEnergy, 11);

  // Between two planes, the normal pressure changes by the force on what lies between them.
  const slabs = 2000;
  const normal = columnOf(totalOf(await gridOf(simulation, { shape: cells(1, 1, slabs) })), 6, 2);
  const heights = columnOf(positions, 3, 2).map((z) => ((z - box.lo[2]) / box.lengths[2]) * slabs);
  const between = sum(columnOf(forces, 3, 2).filter((_, index) => heights[index] > 300 && heights[index] < 1100));
  expect(Math.abs(between)).toBeGreaterThan(1e-3 * largest([...forces]));
  expect(((normal[1100] - normal[300]) * box.volume) / box.lengths[2]).toBeCloseTo(-between, 10);
}

describe('filtered charges', () => {
  const salt = (charges = [1, -2, 0, 0.5, 0.5]) => randomIons(SHAPE, 20, { charges });

  test.each([
    ['double', [6, 5, 8], 1e-12],
    ['mixed', [6, 7, 4], 2e-6],
  ])('follow their definition in %s precision on the mesh %j', async (precision, mesh, tolerance) => {
    const system = salt([1, -2, 0, 0.5]);
    const { potentialEnergy, forces } = await measured(system, [filteredCoulomb({ sigma: SIGMA, mesh })], {
      precision,
    });
    const expected = plainSum(system, mesh);
    expect(Math.abs(potentialEnergy / expected.energy - 1)).toBeLessThan(tolerance);
    expect(largestDifference(forces, expected.forces)).toBeLessThan(tolerance * largest(forces));
    for (const axis of [0, 1, 2]) expect(Math.abs(sum(columnOf(forces, 3, axis)))).toBeLessThan(10 * tolerance);
  });

  test('tend to Gaussian charges as the square of the spacing', async () => {
    const exact = await measured(salt(), continuum());
    const errors = [];
    for (const nodes of [24, 48, 96]) {
      const found = await measured(salt(), [filteredCoulomb({ sigma: SIGMA, mesh: [nodes, nodes, nodes] })]);
      errors.push(
        Math.hypot(...found.forces.map((force, at) => force - exact.forces[at])) / Math.hypot(...exact.forces),
      );
      if (nodes === 96) expect(found.potentialEnergy / exact.potentialEnergy).toBeCloseTo(1, 2);
    }
    for (const place of [0, 1]) expect(Math.log2(errors[place] / errors[place + 1])).toBeCloseTo(2, 0);
    // The window takes (k h)^2 / 6 from a mode, and the modes that count have k near 1 / sigma.
    expect(Math.log2(errors[2] / ((3.6 / 96 / SIGMA) ** 2 / 6))).toBeCloseTo(0, 0);
  });

  test.each([
    [[6, 8, 4], 3],
    [[7, 5, 9], 6],
  ])('have the virial of a finite strain on the mesh %j', async (mesh, parts) => {
    const system = salt([1, -2, 0, 0.5]);
    const simulation = exactly(system, [filteredCoulomb({ sigma: SIGMA, mesh })]);
    const virial = virialOf(await simulation.thermo());
    const slopes = await virialByStrain(system, async () => (await simulation.thermo()).potentialEnergy);
    expect(largestDifference(virial.slice(0, parts), slopes.slice(0, parts))).toBeLessThan(1e-7 * largest(virial));
  });

  test('have a local stress that is in balance', () =>
    expectLocalStress(exactly(salt([1, -2, 0, 0.5]), [filteredCoulomb({ sigma: SIGMA, mesh: [12, 10, 14] })])));

  test('have the lateral profile of Gaussian charges', async () => {
    const [exact, found] = await Promise.all(
      [continuum(), [filteredCoulomb({ sigma: SIGMA, mesh: [48, 48, 48] })]].map(async (forces) =>
        columnOf(totalOf(await gridOf(exactly(salt(), forces), { shape: cells(1, 1, 12) })), 6, 0),
      ),
    );
    expect(largestDifference(found, exact)).toBeLessThan(0.01 * (Math.max(...exact) - Math.min(...exact)));
  });

  test('refuse a mesh that is too coarse, and an open box', async () => {
    const force = filteredCoulomb({ sigma: 0.1, mesh: [20, 20, 8] });
    await expect(measured(salt(), [force])).rejects.toThrow(/much narrower .* 0.475 along z\nUse 38 nodes/);
    const slab = randomIons({ ...SHAPE, boundaries: ['periodic', 'periodic', 'fixed'] }, 4);
    await expect(measured(slab, [force])).rejects.toThrow(/periodic in three dimensions/);
  });
});

describe('peptide dipoles', () => {
  const cross = (a, b) => [0, 1, 2].map((axis) => a.at(axis - 2) * b.at(axis - 1) - a.at(axis - 1) * b.at(axis - 2));
  const unit = (vector) => vector.map((part) => part / Math.hypot(...vector));

  /** Three chains of five beads. The first angle of each is of another type, and has no dipole. */
  function peptides(chains = 3) {
    const [random, box] = [seedrandom('peptides'), new lamella.Box(SHAPE)];
    const system = new lamella.System({ box, particleTypes: 1, angleTypes: 2 });
    system.setMass(1, 1);
    for (let chain = 0; chain < chains; chain++) {
      let [position, step] = [box.unwrap(box.lo, [random(), random(), 0.3 * chain]), [0, 0, 1]];
      for (let bead = 0; bead < 5; bead++) {
        const [aside, turn] = [unit(cross(step, [random() - 0.5, random() - 0.5, 0.1])), 0.9 + 0.7 * random()];
        step = step.map((part, axis) => part * Math.cos(turn) + aside[axis] * Math.sin(turn));
        position = position.map((part, axis) => part + 0.38 * step[axis]);
        const id = system.addParticle({ type: 1, position });
        if (bead > 1) system.angles.add(bead === 2 ? 1 : 2, [id - 2, id - 1, id]);
      }
    }
    return system;
  }

  /** Each is [charge, x, y, z]. */
  function chargesOf({ box, angles, particles }) {
    const at = (id) => [...particles.positions.subarray(3 * id - 3, 3 * id)];
    return [...angles.types.keys()].flatMap((term) => {
      if (angles.types[term] !== 2) return [];
      const [a, b, c] = [...angles.members.subarray(3 * term, 3 * term + 3)].map(at);
      const [w, v, bond] = [unit(box.separation(a, b)), unit(box.separation(c, b)), box.separation(c, b)];
      const [gamma, n] = [Math.acos(dot(w, v)), unit(cross(w, v))];
      const theta = 0.094 - 1.607 * gamma + 1.883 / (1 + Math.exp((gamma - 1.73) / 0.025));
      const across = (axis) => Math.cos(theta) * n[axis] + Math.sin(theta) * cross(n, v)[axis];
      const along = (axis) => Math.cos(1.392947) * v[axis] + Math.sin(1.392947) * across(axis);
      return [1, -1].map((side) => [side / 4, ...b.map((x, axis) => x + bond[axis] / 2 + 0.15 * side * along(axis))]);
    });
  }

  const dipolesOn = (mesh) => [peptideDipoles({ sigma: SIGMA, mesh, angleTypes: [2] })];
  const asIons = (system) => ions(system.box, chargesOf(system));

  test.each([
    ['double', 1e-8],
    ['mixed', 1e-4],
  ])('hand the forces on their charges to the beads, in %s precision', async (precision, tolerance) => {
    const [system, mesh, step] = [peptides(), [14, 12, 15], 1e-6];
    const { forces } = await measured(system, dipolesOn(mesh), { precision });
    const onCharges = (await measured(asIons(system), [filteredCoulomb({ sigma: SIGMA, mesh })])).forces;
    const { positions } = system.particles;
    const expected = [...positions].map((start, at) => {
      const [ahead, behind] = [step, -step].map((amount) => {
        positions[at] = start + amount;
        return chargesOf(system).flatMap((site) => site.slice(1));
      });
      positions[at] = start;
      return sum(onCharges.map((force, part) => (force * (ahead[part] - behind[part])) / (2 * step)));
    });
    expect(largestDifference(forces, expected)).toBeLessThan(tolerance * largest(expected));
  });

  test('tend to the energy and the virial of Gaussian charges that follow the beads', async () => {
    const system = peptides();
    const found = await measured(system, dipolesOn([96, 96, 96]));
    const energy = async () => (await measured(asIons(system), continuum())).potentialEnergy;
    // erf(0.3 / sqrt(2) sigma) = 0.451493764
    const withinDipoles = (-6 * 0.451493764) / 16 / 0.3;
    expect(found.potentialEnergy / ((await energy()) - withinDipoles)).toBeCloseTo(1, 1);
    const virial = await virialByStrain(system, energy);
    expect(largestDifference(virialOf(found), virial)).toBeLessThan(0.01 * largest(virial));
  });

  test('have a local stress that is in balance', () => expectLocalStress(exactly(peptides(), dipolesOn([12, 10, 14]))));

  test('put no lateral stress far from themselves', async () => {
    const system = peptides(1);
    system.box = new lamella.Box({ lo: [-1, 0.5, -6], hi: [2.5, 4.1, 12] });
    for (const at of system.particles.positions.keys())
      if (at % 3 === 2) system.particles.positions[at] = 2 + (at % 7) / 20;
    const field = totalOf(await gridOf(exactly(system, dipolesOn([40, 40, 200])), { shape: cells(1, 1, 18) }));
    const lateral = columnOf(field, 6, 0);
    expect(largest([...lateral.slice(0, 3), ...lateral.slice(-3)])).toBeLessThan(0.02 * largest(lateral));
  });

  test('stay finite on a straight chain', async () => {
    const system = peptides(2);
    for (let bead = 0; bead < 5; bead++) system.particles.positions.set([0, 1, 3 + 0.4 * bead], 3 * bead);
    const { forces, pressure } = await measured(system, dipolesOn([12, 12, 12]));
    expect([...forces, pressure].every(Number.isFinite)).toBe(true);
  });
});
