import { checkInteger, LamellaError } from '../errors.js';
import { triple } from '../kernel/vector.js';
import type { Point } from '../system/box.js';
import { ParkMiller } from '../system/park-miller.js';
import type { Region } from '../system/regions.js';
import type { System } from '../system/system.js';
import type { Lattice } from './lattice.js';

export interface FillOptions {
  readonly type: number;
  /** The whole box, by default. */
  readonly region?: Region;
}

/** A site this near to a periodic face, as a share of the box, counts as lying on it. */
const FACE_TOLERANCE = 1e-6;
const MAX_TRIES = 1_000_000;
const DISCARDED_DRAWS = 30;

function commonBounds({ box }: System, region: Region | undefined): { lo: Point; hi: Point } {
  const { lo, hi } = box.bounds;
  return {
    lo: triple((axis) => Math.max(lo[axis], region?.bounds?.lo[axis] ?? -Infinity)),
    hi: triple((axis) => Math.min(hi[axis], region?.bounds?.hi[axis] ?? Infinity)),
  };
}

/** Puts a particle on every site in the box, and returns how many. Sites on opposite periodic faces count once. */
export function fillLattice(
  system: System,
  { type, region, lattice }: FillOptions & { readonly lattice: Lattice },
): number {
  const { box, particles } = system;
  system.checkType(type);
  if (lattice.dimension !== box.dimension) {
    throw new LamellaError(
      `the lattice has ${lattice.dimension} dimensions and the box has ${box.dimension}`,
      'Use sq, sq2 or hex in two dimensions, and the others in three.',
    );
  }
  const { lo, hi } = commonBounds(system, region);
  const expected = box.axes.reduce<number>((sites, axis) => sites * Math.max(0, hi[axis] - lo[axis]), lattice.density);
  particles.checkRoomFor(Math.round(expected));
  const margins = triple((axis) => (box.isPeriodic(axis) ? FACE_TOLERANCE : 0));
  const before = particles.count;
  lattice.forSitesNear(
    triple((axis) => lo[axis] - margins[axis] * box.lengths[axis]),
    hi,
    (position) => {
      const fractions = box.toFractions(position);
      const inside = box.axes.every(
        (axis) => fractions[axis] >= -margins[axis] && fractions[axis] < 1 - 2 * margins[axis],
      );
      if (inside && (region?.contains(position) ?? true)) system.addParticle({ type, position });
    },
  );
  return particles.count - before;
}

/** Scatters particles evenly, with no regard for overlaps. A seed gives the positions that it gives in LAMMPS. */
export function fillRandomly(
  system: System,
  { type, region, count, seed }: FillOptions & { readonly count: number; readonly seed: number },
): void {
  const { box, particles } = system;
  system.checkType(type);
  particles.reserve(checkInteger('the number of particles', count, 0));
  const { lo, hi } = commonBounds(system, region);
  const random = new ParkMiller(seed);
  for (let draw = 0; draw < DISCARDED_DRAWS; draw++) random.uniform();
  const fits = (position: Point): boolean =>
    (region?.contains(position) ?? true) &&
    (!box.triclinic || box.toFractions(position).every((share) => share >= 0 && share < 1));
  const overlaps = box.axes.every((axis) => lo[axis] <= hi[axis]);
  const drawPosition = (): Point => {
    for (let tries = 0; overlaps && tries < MAX_TRIES; tries++) {
      const position = triple((axis) => lo[axis] + random.uniform() * (hi[axis] - lo[axis]));
      if (box.dimension === 2) position[2] = 0;
      if (fits(position)) return position;
    }
    throw new LamellaError('the region has no room inside the box', 'Check its bounds and their units.');
  };
  for (let added = 0; added < count; added++) system.addParticle({ type, position: drawPosition() });
}
