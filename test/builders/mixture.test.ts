import { expect, test } from 'vitest';
import { expandSequence } from '../../src/builders/sequence.js';
import { buildBilayer, buildMixture } from '../../src/index.js';
import { vectorAt } from '../../src/system/particles.js';
import { sum } from '../support/stress.js';

const census = ({ system, typeNames }) =>
  Object.fromEntries(
    typeNames.map((name, row) => [name, system.particles.types.filter((type) => type === row + 1).length]),
  );

test.each([
  ['A2B3', 'AABBB'],
  ['C(AB2)2', 'CABBABB'],
  ['((AB)2C)2D', 'ABABCABABCD'],
])('%s is spelled out', (sequence, beads) => expect(expandSequence(sequence)).toBe(beads));

test.each([
  ['', 'is empty'],
  ['a12', 'stray "a12"'],
  ['12A', 'stray "12"'],
  ['A0', 'empty block'],
  ['(AB', 'lacks a ")"'],
  ['AB)2', 'stray ")2"'],
  ['((A999)999)999', 'more than 1000000 beads'],
  ['('.repeat(1e5), 'nests'],
])('the sequence %#  is refused', (sequence, fault) =>
  expect(() => expandSequence(sequence)).toThrow(sequence.length > 400 ? 'the sequence' : fault),
);

test('a melt has its density, its bonds and its counterions', () => {
  const mixture = buildMixture({ chains: [{ count: 10, sequence: 'A12B48' }], charges: { A: -1 }, density: 3 });
  const { particles, bonds, box } = mixture.system;
  expect(census(mixture)).toEqual({ A: 120, B: 480, cation: 120, anion: 0 });
  expect([particles.count / box.volume, sum(particles.charges), bonds.count]).toEqual([expect.closeTo(3, 10), 0, 590]);
  const indices = bonds.memberIndices();
  for (let at = 0; at < indices.length; at += 2) {
    expect(
      Math.hypot(...box.separation(...[0, 1].map((end) => vectorAt(particles.positions, indices[at + end])))),
    ).toBeCloseTo(0.8, 10);
    expect(particles.molecules[indices[at]]).toBe(particles.molecules[indices[at + 1]]);
  }
});

test.each([
  ['each', 45, 25],
  ['net', 25, 5],
  ['none', 5, 5],
])('counterions for %s', (counterions, cation, anion) => {
  const chains = [
    { count: 2, sequence: 'A10' },
    { count: 2, sequence: 'B10' },
  ];
  const mixture = buildMixture({
    chains,
    charges: { A: 1, B: -2 },
    counterions,
    salt: 5,
    box: [4, 5, 6],
    solvent: true,
  });
  expect(census(mixture)).toEqual({ A: 20, B: 20, cation, anion, solvent: 260 - cation - anion });
});

test('walls are hexagonal sheets in the faces, and all else lies between them', () => {
  const { system } = buildMixture({
    chains: [{ count: 4, sequence: 'A50' }],
    box: [6, 4 * Math.sqrt(3), 8],
    solvent: true,
    walls: true,
    layer: 3,
  });
  const places = (type) =>
    Array.from(
      system.particles.where((index) => system.particles.types[index] === type),
      (index) => vectorAt(system.particles.positions, index),
    );
  const reach = (type) => Math.max(...places(type).map(([, , z]) => Math.abs(z - 4)));
  expect([reach(1) <= 1.5, reach(2) <= 3.5, new Set(places(3).map(([, , z]) => z))]).toEqual([
    true,
    true,
    new Set([0, 8]),
  ]);
  const distances = places(3).map((place) => Math.hypot(...system.box.separation(place, places(3)[0])));
  expect(
    distances
      .filter((distance) => distance < 0.8)
      .map((distance) => distance.toFixed(9))
      .sort(),
  ).toEqual([0, ...Array(6).fill(0.5)].map((distance) => distance.toFixed(9)));
});

test.each([
  [{ chains: [{ count: 1, sequence: 'A3' }], charges: { B: 1 } }, '"B" has a charge, and is in no chain'],
  [{ chains: [{ count: 1, sequence: 'A3' }], charges: { A: 0.5 } }, 'no whole number of ions'],
  [{ salt: 100, box: [2, 2, 2], solvent: true }, 'the box holds 20 beads'],
  [{ box: [1e4, 1e4, 1e4], solvent: true }, 'the number of beads is'],
  [{ box: [5, 5, 1], solvent: true, walls: true }, 'leaves no room'],
])('%j is refused', (options, fault) => expect(() => buildMixture(options)).toThrow(fault));

test('a charged bilayer is neutral, with both leaflets alike', () => {
  const { charges, types, positions, count } = buildBilayer({ lipids: 100, charged: 0.3, salt: 7 }).particles;
  const heads = (side) =>
    charges.filter((charge, index) => charge === -1 && types[index] === 1 && side * (positions[3 * index + 2] - 8) > 0)
      .length;
  expect([sum(charges), heads(1), heads(-1), types.filter((type) => type === 5).length]).toEqual([0, 15, 15, 7]);
  expect(count).toBe(buildBilayer({ lipids: 100 }).particles.count);
});
