import { checkInteger, LamellaError } from '../errors.js';
import { triple } from '../kernel/vector.js';
import type { Point } from '../system/box.js';
import { MAX_PARTICLES } from '../system/particles.js';
import type { System } from '../system/system.js';
import {
  type Aggregate,
  type Arrangement,
  buildAggregates,
  edgesOf,
  planAggregates,
  widthsFor,
} from './copolymer/aggregates.js';
import { BOND_LENGTH, type Copolymer, type CopolymerOptions, copolymerOf } from './copolymer/model.js';
import { cylinderOf, SPHERE } from './geometry.js';

export interface MicelleOptions extends CopolymerOptions {
  /** A cylinder runs along z, and joins itself through the box. */
  readonly shape?: 'sphere' | 'cylinder';
  readonly micelles?: number;
  /** In each micelle. */
  readonly chains?: number;
  /** One edge or three. By default, solvent lies 3 deep around each corona. */
  readonly box?: number | Point;
}

export const MICELLE_DEFAULTS = {
  ...{ sequence: 'A8B8', shape: 'sphere', micelles: 1, chains: 40 },
  ...{ density: 3, extraTypes: 0, seed: 1 },
} as const;

/** Without a box, a cylinder is as long as gives its core this share of the length of a straight B block as radius. */
const CYLINDER_STRETCH = 0.6;

/** A grid with a cell for each micelle, whose cells are as near to cubes as can be. */
function cellsFor(count: number, lengths: readonly number[]): Point {
  const cells: [number, number, number] = [1, 1, 1];
  while (cells[0] * cells[1] * cells[2] < count) {
    const widths = lengths.map((length, axis) => length / (cells[axis] + 1));
    cells[widths.indexOf(Math.max(...widths))]++;
  }
  return cells;
}

function layOut(options: MicelleOptions, polymer: Copolymer): [Aggregate, Arrangement] {
  const { shape = MICELLE_DEFAULTS.shape, box } = options;
  if (shape !== 'sphere' && shape !== 'cylinder')
    throw new LamellaError(`the shape is "${shape}"`, 'Use sphere or cylinder.');
  const count = checkInteger('the number of micelles', options.micelles ?? MICELLE_DEFAULTS.micelles, 1, MAX_PARTICLES);
  const chains = checkInteger('the number of chains', options.chains ?? MICELLE_DEFAULTS.chains, 1);
  const given = box === undefined ? undefined : edgesOf(box);

  // A straight block reaches a range of the forces beyond its beads.
  const [core, reach] = [(chains * polymer.core) / polymer.meltDensity, BOND_LENGTH * polymer.core + 1];
  const length = given?.[2] ?? core / (Math.PI * (CYLINDER_STRETCH * reach) ** 2);
  const geometry = shape === 'sphere' ? SPHERE : cylinderOf(length);
  const outerRadius = geometry.radius(core);
  if (outerRadius > reach) {
    throw new LamellaError(
      `a core of ${chains} chains has the radius ${outerRadius.toFixed(2)}, and their B blocks cannot reach its middle`,
      `Give fewer than about ${Math.floor((0.9 * chains * geometry.volume(reach)) / core)} chains, or a longer B block.`,
    );
  }
  const micelle: Aggregate = { geometry, innerRadius: 0, outerRadius, innerChains: 0, outerChains: chains };
  const cells = cellsFor(count, (given ?? [1, 1, 1]).slice(0, geometry.curvedAxes));
  const { ample } = widthsFor(micelle, polymer);
  const lengths = given ?? triple((axis) => (axis < geometry.curvedAxes ? ample * cells[axis] : length));
  return [micelle, { lengths, cells, count }];
}

/** Micelles of diblock copolymers on a grid in a box of solvent. The types are 1 A, 2 B and 3 solvent. */
export function buildMicelles(options: MicelleOptions = {}): System {
  return buildAggregates(planAggregates(copolymerOf(options, MICELLE_DEFAULTS), (polymer) => layOut(options, polymer)));
}
