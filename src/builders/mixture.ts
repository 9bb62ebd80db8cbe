/** Melts and solutions of bead-spring chains, placed at random. Beads overlap, which suits soft potentials. */

import seedrandom from 'seedrandom';
import { checkInteger, checkNumber, LamellaError } from '../errors.js';
import { triple } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';
import { Box, type Point } from '../system/box.js';
import { System } from '../system/system.js';
import { expandSequence } from './sequence.js';

export interface MixtureOptions {
  /** Each kind of bead is a capital letter, and a sequence is written as A12B48 or C(AB2)10. */
  readonly chains?: readonly { readonly count: number; readonly sequence: string }[];
  /** By letter. */
  readonly charges?: Readonly<Record<string, number>>;
  /** Monovalent ions that neutralise `each` chain by itself, only the `net` charge, or `none`. */
  readonly counterions?: 'each' | 'net' | 'none';
  /** Further pairs of monovalent ions. */
  readonly salt?: number;
  /** Beads in a unit of volume, apart from those of walls. */
  readonly density?: number;
  /** By default, the cube that the chains and ions fill at that density. */
  readonly box?: Point;
  /** Whether solvent fills the box up to that density. */
  readonly solvent?: boolean;
  /** Whether hexagonal sheets of beads lie in the two z faces, which are then fixed. */
  readonly walls?: boolean;
  /** Chains start within a layer this thick, across the middle of z. */
  readonly layer?: number;
  readonly bondLength?: number;
  readonly seed?: number;
}

export interface Mixture {
  readonly system: System;
  /** By type: the letters in order, then those of cation, anion, solvent and wall that apply. */
  readonly typeNames: readonly string[];
}

export const MIXTURE_DEFAULTS = { counterions: 'each', salt: 0, density: 2.5, bondLength: 0.8, seed: 1 } as const;

const MAX_PARTICLES = 20_000_000;
/** Between the beads of a wall, and from a wall to the nearest other bead. */
const WALL_SPACING = 0.5;

interface Chain {
  readonly count: number;
  readonly beads: readonly string[];
}

const total = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

/** The numbers of cations and anions. */
function ionCounts(chains: readonly Chain[], options: MixtureOptions): number[] {
  const { charges = {}, counterions = MIXTURE_DEFAULTS.counterions, salt = MIXTURE_DEFAULTS.salt } = options;
  const each = chains.map(({ count, beads }) => count * total(beads.map((bead) => charges[bead] ?? 0)));
  const parts = { each, net: [total(each)], none: [] }[counterions];
  if (!parts) throw new LamellaError(`counterions is "${counterions}"`, 'Use each, net or none.');
  return [-1, 1].map((sign) => {
    const charge = total(parts.map((part) => Math.max(0, sign * part)));
    if (Math.abs(charge - Math.round(charge)) < 1e-6)
      return Math.round(charge) + checkInteger('the number of salt pairs', salt, 0);
    throw new LamellaError(
      `no whole number of ions makes up for a charge of ${sign * charge}`,
      'Change the charges, or the number of chains.',
    );
  });
}

export function buildMixture(options: MixtureOptions): Mixture {
  const { charges = {}, solvent = false, walls = false } = options;
  const setting = (name: 'density' | 'bondLength'): number =>
    checkNumber(name, options[name] ?? MIXTURE_DEFAULTS[name], 'positive');
  const chains = (options.chains ?? []).map(({ count, sequence }) => ({
    count: checkInteger('the number of chains', count, 1),
    beads: [...expandSequence(sequence)],
  }));
  const letters = [...new Set(chains.flatMap(({ beads }) => beads))].sort();
  for (const [letter, charge] of Object.entries(charges)) {
    checkNumber(`the charge of ${letter}`, charge);
    if (!letters.includes(letter))
      throw new LamellaError(
        `"${letter}" has a charge, and is in no chain`,
        `The beads are: ${letters.join(' ') || 'none'}.`,
      );
  }
  const [cations, anions] = ionCounts(chains, options);
  const solutes = total([cations, anions, ...chains.map(({ count, beads }) => count * beads.length)]);
  if (solvent && !options.box) throw new LamellaError('a solution has no size', 'Give it a box.');
  if (!solvent && solutes === 0)
    throw new LamellaError('there is nothing to build', 'Name a chain, such as 100xA12B48.');
  const lengths = options.box ?? triple(() => Portable.cbrt(solutes / setting('density')));
  const box = new Box({ hi: lengths, boundaries: ['periodic', 'periodic', walls ? 'fixed' : 'periodic'] });
  const beads = solvent ? Math.round(setting('density') * box.volume) : solutes;
  if (beads < solutes)
    throw new LamellaError(
      `the box holds ${beads} beads, and chains and ions are ${solutes}`,
      'Enlarge it, or raise the density.',
    );
  checkInteger(
    'the number of beads',
    beads + (walls ? Math.round((2.4 * lengths[0] * lengths[1]) / WALL_SPACING ** 2) : 0),
    1,
    MAX_PARTICLES,
  );

  const typeNames = [
    ...letters,
    ...(cations + anions > 0 ? ['cation', 'anion'] : []),
    ...(solvent ? ['solvent'] : []),
    ...(walls ? ['wall'] : []),
  ];
  const system = new System({
    box,
    particleTypes: typeNames.length,
    bondTypes: Number(chains.some((chain) => chain.beads.length > 1)),
  });
  for (const row of typeNames.keys()) system.setMass(row + 1, 1);
  system.particles.reserve(beads);
  const typeOf = (name: string): number => typeNames.indexOf(name) + 1;
  const random = seedrandom(String(checkInteger('the seed', options.seed ?? MIXTURE_DEFAULTS.seed, 0)));
  const free = walls ? lengths[2] - 2 * WALL_SPACING : Infinity;
  const [everywhere, layer] = [free, Math.min(free, options.layer ?? free)].map(
    (height) => new Layer(lengths, height, setting('bondLength'), random),
  );
  let molecule = 0;
  for (const { count, beads: sequence } of chains) {
    for (let added = 0; added < count; added++) {
      molecule++;
      let position = layer.anywhere();
      for (const [place, letter] of sequence.entries()) {
        if (place > 0) position = layer.stepFrom(position);
        const id = system.addParticle({ type: typeOf(letter), molecule, position, charge: charges[letter] });
        if (place > 0) system.bonds.add(1, [id - 1, id]);
      }
    }
  }
  for (const [name, count, charge] of [
    ['cation', cations, 1],
    ['anion', anions, -1],
    ['solvent', beads - solutes, 0],
  ] as const) {
    for (let added = 0; added < count; added++)
      system.addParticle({ type: typeOf(name), charge, position: everywhere.anywhere() });
  }
  if (walls) addWalls(system, typeOf('wall'));
  return { system, typeNames };
}

/** The part of a box within a height about its middle. */
class Layer {
  constructor(
    private readonly lengths: Point,
    private readonly height: number,
    private readonly step: number,
    private readonly random: () => number,
  ) {
    if (!(height >= step))
      throw new LamellaError(`a layer ${height} thick leaves no room for beads`, `Give them at least ${step}.`);
  }

  anywhere(): Point {
    const { lengths, random } = this;
    return [
      lengths[0] * random(),
      lengths[1] * random(),
      lengths[2] / 2 + Math.min(this.height, lengths[2]) * (random() - 0.5),
    ];
  }

  stepFrom([x, y, z]: Point): Point {
    for (;;) {
      const [rise, turn] = [2 * this.random() - 1, 2 * Math.PI * this.random()];
      const across = this.step * Math.sqrt(1 - rise ** 2);
      const next: Point = [x + across * Portable.cos(turn), y + across * Portable.sin(turn), z + this.step * rise];
      if (Math.abs(next[2] - this.lengths[2] / 2) <= this.height / 2) return next;
    }
  }
}

function addWalls(system: System, type: number): void {
  const [width, depth, height] = system.box.lengths;
  const [columns, rows] = [
    Math.round(width / WALL_SPACING) || 1,
    2 * (Math.round(depth / (Math.sqrt(3) * WALL_SPACING)) || 1),
  ];
  for (const z of [0, height]) {
    for (let site = 0; site < rows * columns; site++) {
      const row = Math.floor(site / columns);
      system.addParticle({
        type,
        position: [(width * ((site % columns) + (row % 2) / 2)) / columns, (depth * row) / rows, z],
      });
    }
  }
}
