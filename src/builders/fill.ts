import { checkInteger, checkNumber, LamellaError } from '../errors.js';
import { triple } from '../kernel/vector.js';
import type { Box, Point } from '../system/box.js';
import { Column, indicesWhere } from '../system/columns.js';
import { ParkMiller } from '../system/park-miller.js';
import { vectorAt } from '../system/particles.js';
import type { Region } from '../system/regions.js';
import type { System } from '../system/system.js';
import type { Lattice } from './lattice.js';
import { MoleculeCopier, type MoleculeOptions } from './molecule.js';
import { NeighbourGrid } from './neighbour-grid.js';
import { drawSubset, type ExactChoice } from './selection.js';

export interface FillOptions {
  /** With a molecule, it is added to the template's types, and may be 0. */
  readonly type: number;
  /** The whole box, by default. */
  readonly region?: Region;
  /** What goes at each place, if not one particle. */
  readonly molecule?: MoleculeOptions;
}

export interface LatticeFillOptions extends FillOptions {
  readonly lattice: Lattice;
  /** Other types for some sites of the cell, which count from 1. */
  readonly basisTypes?: ReadonlyMap<number, number>;
  /** Fills only some of the sites. */
  readonly subset?: ExactChoice;
}

export interface RandomFillOptions extends FillOptions {
  readonly count: number;
  readonly seed: number;
  /** The least distance from any particle that is there already. */
  readonly clearance?: number;
  /** After so many places have been tried for one, it is left out. With a clearance, the default is 1000. */
  readonly tries?: number;
}

/** Yields each place that it would use, and is told whether it may. */
type Filling = Generator<Point, void, boolean>;

/** A site this near to a periodic face, as a share of the box, counts as lying on it. */
const FACE_TOLERANCE = 1e-6;
const MAX_SITES_SEARCHED = 1e9;
const SAMPLES = 10_000;
const TRIES = { withClearance: 1000, beforeFailing: 1_000_000 };
const DISCARDED_DRAWS = 30;

type Bounds = NonNullable<Region['bounds']>;

/** Nothing, if the region misses the box. */
function commonBounds(box: Box, region: Region | undefined, margins: Point = [0, 0, 0]): Bounds | undefined {
  const { bounds, lengths } = box;
  const lo = triple((axis) =>
    Math.max(bounds.lo[axis] - margins[axis] * lengths[axis], region?.bounds?.lo[axis] ?? -Infinity),
  );
  const hi = triple((axis) => Math.min(bounds.hi[axis], region?.bounds?.hi[axis] ?? Infinity));
  return box.axes.every((axis) => lo[axis] <= hi[axis]) ? { lo, hi } : undefined;
}

function drawPoint(random: ParkMiller, { lo, hi }: Bounds, dimension: number): Point {
  const point = triple((axis) => lo[axis] + random.uniform() * (hi[axis] - lo[axis]));
  if (dimension === 2) point[2] = 0;
  return point;
}

/** Of the part of the bounds that passes a test, from a sample. */
function roughVolume({ axes, dimension }: Box, bounds: Bounds, holds: (position: Point) => boolean): number {
  const random = new ParkMiller(1);
  let hits = 0;
  for (let sample = 0; sample < SAMPLES; sample++) hits += Number(holds(drawPoint(random, bounds, dimension)));
  return axes.reduce<number>((volume, axis) => volume * (bounds.hi[axis] - bounds.lo[axis]), hits / SAMPLES);
}

function copierFor(system: System, { type, molecule }: FillOptions): MoleculeCopier | undefined {
  if (molecule) return new MoleculeCopier(system, molecule, type);
  return void system.checkType(type);
}

const particlesIn = (places: number, { molecule }: FillOptions): number =>
  places * (molecule?.template.particles.length ?? 1);

function checkLatticeFits(system: System, { lattice, basisTypes, molecule }: LatticeFillOptions): void {
  if (lattice.dimension !== system.box.dimension) {
    throw new LamellaError(
      `the lattice has ${lattice.dimension} dimensions and the box has ${system.box.dimension}`,
      'Use sq, sq2 or hex in two dimensions, and the others in three.',
    );
  }
  for (const [site, type] of basisTypes ?? []) {
    if (molecule) throw new LamellaError('molecules cannot take the types of basis sites', 'Leave one of the two out.');
    checkInteger('the basis site', site, 1, lattice.basis.length);
    system.checkType(type);
  }
}

function* latticeFilling(system: System, options: LatticeFillOptions): Filling {
  const [{ box, particles }, { type, region, lattice, basisTypes, subset }] = [system, options];
  const copier = copierFor(system, options);
  checkLatticeFits(system, options);
  const margins = triple((axis) => (box.isPeriodic(axis) ? FACE_TOLERANCE : 0));
  const [bounds, { axes }] = [commonBounds(box, region, margins), box];
  if (!bounds) return;
  const holds = (position: Point): boolean => {
    if (region && !region.contains(position)) return false;
    const fractions = box.toFractions(position);
    return axes.every((axis) => fractions[axis] >= -margins[axis] && fractions[axis] < 1 - 2 * margins[axis]);
  };
  const { first, last } = lattice.cellsNear(bounds.lo, bounds.hi);
  const searched = axes.reduce<number>((sites, axis) => sites * (last[axis] - first[axis] + 1), lattice.basis.length);
  const expected = Math.min(searched, Math.round(lattice.density * roughVolume(box, bounds, holds)));
  particles.checkRoomFor(subset ? expected : particlesIn(expected, options));
  if (!(searched <= MAX_SITES_SEARCHED)) {
    throw new LamellaError(
      `${searched} sites to search are more than the limit of ${MAX_SITES_SEARCHED}`,
      'Use a smaller system, or fill its parts one at a time.',
    );
  }
  const [sites, types] = [new Column(Float64Array), new Column(Int32Array)];
  let found = 0;
  for (let k = first[2]; k <= last[2]; k++) {
    for (let j = first[1]; j <= last[1]; j++) {
      for (let i = first[0]; i <= last[0]; i++) {
        for (let site = 0; site < lattice.basis.length; site++) {
          const share = lattice.basis[site];
          const position = lattice.positionOf([i + share[0], j + share[1], k + share[2]]);
          if (!holds(position) || !(yield position)) continue;
          particles.checkRoomFor(++found);
          for (const coordinate of position) sites.push(coordinate);
          types.push(basisTypes?.get(site + 1) ?? type);
        }
      }
    }
  }
  if (subset) {
    const marks = drawSubset(found, subset);
    const chosen = indicesWhere(found, (site) => marks[site] === 1);
    sites.keep(chosen, 3);
    types.keep(chosen, 1);
  }
  // A site that rounding put just outside a periodic face stays there until a run, and so in the regions at that face.
  if (!copier) return particles.append({ types: types.values, positions: sites.values });
  particles.reserve(particlesIn(types.values.length, options));
  for (const site of types.values.keys()) copier.add(copier.positionsAround(vectorAt(sites.values, site)));
}

function* randomFilling(system: System, options: RandomFillOptions): Filling {
  const [{ box, particles }, { type, region, count, seed, clearance = 0 }] = [system, options];
  const copier = copierFor(system, options);
  const extra = particlesIn(checkInteger('the number of particles', count, 0), options);
  particles.reserve(extra);
  const [bounds, random] = [commonBounds(box, region), new ParkMiller(seed)];
  for (let draw = 0; draw < DISCARDED_DRAWS; draw++) random.uniform();
  const mayGiveUp = options.tries !== undefined || checkNumber('the clearance', clearance, 'nonNegative') > 0;
  const tries = checkInteger(
    'the number of tries',
    options.tries ?? TRIES[mayGiveUp ? 'withClearance' : 'beforeFailing'],
    1,
  );
  const grid = clearance > 0 ? new NeighbourGrid(box, clearance, particles.count + extra) : undefined;
  const isCrowded = (position: Point): boolean =>
    grid?.some(position, 0, (_, squared) => squared < clearance * clearance) ?? false;
  const holds = (position: Point): boolean =>
    (region?.contains(position) ?? true) &&
    (!box.triclinic || box.axes.every((axis) => Math.floor(box.toFractions(position)[axis]) === 0));
  for (let added = 0, listed = 0; added < count; added++) {
    while (grid && listed < particles.count) grid.add(listed++, particles.positions);
    let placed = false;
    for (let tried = 0; bounds && !placed && tried < tries; tried++) {
      const position = drawPoint(random, bounds, box.dimension);
      if (!holds(position) || !(yield position)) continue;
      const positions = copier?.positionsAround(position) ?? [position];
      if (positions.some(isCrowded)) continue;
      if (copier) copier.add(positions);
      else system.addParticle({ type, position });
      placed = true;
    }
    if (!placed && !(mayGiveUp && bounds)) {
      throw new LamellaError('the region has no room inside the box', 'Check its bounds and their units.');
    }
  }
}

function fillEverywhere({ particles }: System, filling: Filling): number {
  const before = particles.count;
  while (!filling.next(true).done);
  return particles.count - before;
}

/** Fills every site in the box, and returns how many particles that made. Sites on opposite periodic faces count once. */
export const fillLattice = (system: System, options: LatticeFillOptions): number =>
  fillEverywhere(system, latticeFilling(system, options));

/** Scatters particles or molecules evenly, and returns how many particles that made. A seed gives LAMMPS's positions. */
export const fillRandomly = (system: System, options: RandomFillOptions): number =>
  fillEverywhere(system, randomFilling(system, options));

/** Either of those, at only the places that pass a test, which may take its time. */
export async function fillWhere(
  system: System,
  options: LatticeFillOptions | RandomFillOptions,
  test: (position: Point) => boolean | Promise<boolean>,
): Promise<number> {
  const before = system.particles.count;
  const filling = 'lattice' in options ? latticeFilling(system, options) : randomFilling(system, options);
  for (let place = filling.next(); !place.done; ) place = filling.next(await test(place.value));
  return system.particles.count - before;
}
