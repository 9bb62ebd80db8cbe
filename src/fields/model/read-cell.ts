/** The mesh of a model. What its author leaves out is chosen from the strength of the segregation. */
import { LamellaError } from '../../errors.js';
import { triple } from '../../kernel/vector.js';
import type { Point } from '../../system/box.js';
import type { BoltzmannOptions } from '../boltzmann/boltzmann-space.js';
import { LINE_GEOMETRIES, type LineOptions } from '../line/line-space.js';
import { gradedOffsets, wallOffsets } from '../line/meshes.js';
import { type Crystal, crystalNamed } from '../periodic/crystals.js';
import {
  edgesOf,
  LATTICES,
  type Lattice,
  latticeNamed,
  latticeOf,
  lengthOf,
  parametersOf,
  volumeOf,
  waveMetric,
} from '../periodic/lattice.js';
import type { PeriodicOptions } from '../periodic/periodic-space.js';
import { fitsMesh, groupFrom, keepsLengths, type Operation, parseOperation } from '../periodic/symmetry.js';
import type { FieldSnapshot, Geometry } from '../snapshot.js';
import { ENDS, type FieldPhase, type PropagatorName } from './description.js';
import type { Setting } from './setting.js';

export const CELL_KEYS = [
  ...['phase', 'core', 'periods', 'seed', 'geometry', 'lattice', 'size', 'mesh', 'relax'],
  ...['symmetry', 'inner', 'ends', 'grading', 'adapt'],
] as const;
export type CellKeys = Record<(typeof CELL_KEYS)[number], Setting>;

export type Grid =
  | ({ readonly kind: 'periodic' } & PeriodicOptions)
  | ({ readonly kind: 'line'; readonly adapt: boolean } & LineOptions)
  | ({ readonly kind: 'boltzmann' } & BoltzmannOptions);

export interface CellContext {
  readonly geometry: Geometry;
  readonly phase: FieldPhase | undefined;
  readonly periods: number;
  readonly relax: boolean;
  readonly posts: boolean;
  readonly propagator: PropagatorName;
  /** A guess at the first reflection of an ordered phase. */
  readonly wavelength: number;
  /** About the width of the sharpest interface. */
  readonly sharpness: number;
  readonly start?: FieldSnapshot;
}

const [MAX_NODES, MAX_EDGE, MAX_INTERVALS, MAX_BOLTZMANN_NODES] = [2 ** 24, 4096, 20_000, 2 ** 20];
/** Spacings in widths of an interface. Spectral meshes of fewer dimensions can afford to be finer. */
const [SPECTRAL_SPACINGS, LINE_SPACING, BOLTZMANN_SPACING] = [[0.35, 0.75, 1.1], 0.1, 0.6];
const [WALL_SPACING, STIFF_SPACING] = [0.0008, 0.02];

const sizesOf = ({ size }: CellKeys): number[] =>
  size.oneOrMore('a number, or a list of up to six', 6).map((each) => each.number('positive'));

function refuse(keys: CellKeys, names: readonly (keyof CellKeys)[], where: string): void {
  for (const name of names) keys[name].forbid(`has no meaning ${where}`);
}

function countsOf({ mesh }: CellKeys, dimension: number): Point {
  const given = mesh.oneOrMore('a number, or one for each edge', 3).map((count) => count.integer(2, MAX_EDGE));
  if (given.length !== 1 && given.length !== dimension)
    throw mesh.wrong(`Give one number, or one for each of the ${dimension} edges.`);
  return triple((axis) => (axis < dimension ? (given[axis] ?? given[0]) : 1));
}

function withinLimit(counts: Point, most: number, { mesh }: CellKeys): Point {
  if (counts[0] * counts[1] * counts[2] <= most && Math.max(...counts) <= MAX_EDGE) return counts;
  throw mesh.fault(
    `a mesh of ${counts.join(' x ')} is beyond the limit of ${most} nodes, and of ${MAX_EDGE} along an edge`,
    'Use a smaller cell, or set a coarser cell.mesh.',
  );
}

/** The least multiple of `unit` that is this large and has no prime factor above 5. */
function quickCount(least: number, unit: number): number {
  for (let count = unit * Math.ceil(least / unit); ; count += unit) {
    let rest = count;
    for (const prime of [2, 3, 5]) while (rest % prime === 0) rest /= prime;
    if (rest === 1 || count > MAX_EDGE) return count;
  }
}

function readLattice(keys: CellKeys, crystal: Crystal | undefined, { start, phase }: CellContext): Lattice {
  const count = keys.size.given && sizesOf(keys).length;
  const dimension = crystal?.dimension ?? start?.dimension;
  if (keys.lattice.given) {
    const name = keys.lattice.choice([...new Set(LATTICES.map((each) => each.name))]);
    const named = LATTICES.filter((each) => each.name === name && (dimension ?? each.dimension) === each.dimension);
    if (named.length === 0)
      throw keys.lattice.wrong(`Name a lattice in ${dimension} dimensions, as the ${crystal ? 'phase' : 'start'} has.`);
    return named.find(({ parameters }) => parameters.length === count) ?? named[0];
  }
  const found = crystal
    ? latticeNamed(crystal.lattice, crystal.dimension)
    : start && !count && latticeOf(start.cell, start.dimension);
  if (found) return found;
  const upright = latticeNamed(['lamellar', 'rectangular', 'orthorhombic'][(count ?? 1) - 1], count ?? 1);
  if (upright && (count || phase === 'disordered')) return upright;
  throw keys.size.wrong('Give the edges of the cell, such as [8.0, 8.0], or name its lattice too.');
}

function readParameters(keys: CellKeys, lattice: Lattice, guess: readonly number[] | undefined): readonly number[] {
  const values = keys.size.given ? sizesOf(keys) : guess;
  if (values?.length !== lattice.parameters.length)
    throw keys.size.wrong(`A ${lattice.name} lattice takes [${lattice.parameters.join(', ')}].`);
  if (!(volumeOf(edgesOf(lattice, values)) > 0) || !parametersOf(lattice, edgesOf(lattice, values)))
    throw keys.size.wrong('No cell has these angles. Give them in degrees.');
  return values;
}

function readGroup({ symmetry }: CellKeys, crystal: Crystal | undefined, lattice: Lattice): Operation[] {
  const texts =
    symmetry.given?.list('["-x,-y,-z", ...]', 0, 200).map((each) => each.text()) ?? crystal?.generators ?? [];
  try {
    const group = groupFrom(texts.map((text) => parseOperation(text, lattice.dimension)));
    const general = lattice.parameters.map((name, place) => (name.length > 1 ? 77 + 3 * place : 1 + 0.1 * place));
    if (group.every((operation) => keepsLengths(operation, waveMetric(edgesOf(lattice, general))))) return group;
  } catch (error) {
    throw error instanceof LamellaError ? symmetry.fault(error.problem, error.remedy) : error;
  }
  throw symmetry.fault(
    `a ${lattice.name} lattice lacks the symmetry that is asked for`,
    'Change cell.lattice, or set cell.symmetry = [].',
  );
}

export function readPeriodicGrid(keys: CellKeys, context: CellContext): Grid {
  refuse(keys, ['inner', 'ends', 'grading', 'adapt'], 'in a periodic cell');
  const { start, phase, periods, relax, wavelength, sharpness } = context;
  const crystal = crystalNamed(phase ?? '');
  const lattice = readLattice(keys, crystal, context);
  const own = crystal && latticeNamed(crystal.lattice, crystal.dimension);
  const guess = own
    ? parametersOf(lattice, edgesOf(own, [periods * crystal.wavelengths * wavelength]))
    : phase === 'disordered'
      ? [1]
      : undefined;
  const stored = start && parametersOf(lattice, start.cell);
  const planned = readParameters(keys, lattice, guess ?? stored);
  if (context.posts) keys.symmetry.forbid('cannot be imposed beside posts');
  const group = readGroup(keys, context.posts ? undefined : crystal, lattice);
  const unit =
    [4, 12, 24].find((each) =>
      fitsMesh(
        group,
        triple((axis) => (axis < lattice.dimension ? each : 1)),
      ),
    ) ?? 24;
  const lengths = edgesOf(lattice, planned).map(lengthOf);
  const chosen = triple((axis) =>
    axis < lattice.dimension
      ? quickCount(Math.max(8, lengths[axis] / (SPECTRAL_SPACINGS[lattice.dimension - 1] * sharpness)), unit)
      : 1,
  );
  const counts = withinLimit(
    keys.mesh.given ? countsOf(keys, lattice.dimension) : start && !crystal ? start.counts : chosen,
    MAX_NODES,
    keys,
  );
  if (!fitsMesh(group, counts)) {
    throw keys.mesh.fault(
      `the symmetry does not take the nodes of a mesh of ${counts.slice(0, lattice.dimension).join(' x ')} to each other`,
      `Use multiples of ${unit}, and the same number along edges that are alike.`,
    );
  }
  const parameters = stored && (relax || !keys.size.given) ? stored : planned;
  return { kind: 'periodic', lattice, parameters, counts, group, extrapolated: context.propagator === 'richardson' };
}

/** `wallReach` is how far from a wall the density still falls. */
export function readLineGrid(keys: CellKeys, context: CellContext, wallReach: number, stiff: boolean): Grid {
  refuse(keys, ['lattice', 'symmetry'], 'on a line');
  const { geometry, start, phase, periods, relax, wavelength, sharpness } = context;
  const power = LINE_GEOMETRIES.map(String).indexOf(geometry);
  const ends = keys.ends.given?.list('["mirror", "wall"]', 2, 2).map((end) => end.choice(['mirror', 'wall'])) ?? [];
  const absorbing = [ends[0] === 'wall', ends[1] === 'wall'] as const;
  const walled = absorbing.includes(true);
  if (relax && (power > 0 || walled || stiff))
    throw keys.relax.fault(
      'a line relaxes only if it is planar, between mirrors, and has no stiff blocks',
      'Sweep cell.size instead.',
    );
  const origin = keys.inner.given?.number('nonNegative') ?? start?.positions?.[0] ?? 0;
  if (power > 0 && origin === 0 && absorbing[0])
    throw keys.ends.wrong('The centre cannot be a wall. Give cell.inner a radius.');
  const guess = phase === 'lamellar' ? periods * wavelength : phase === 'disordered' && !walled ? 1 : undefined;
  const planned = keys.size.given
    ? keys.size.oneOrMore('one number', 1)[0].number('positive')
    : (guess ?? start?.cell[0][0]);
  if (planned === undefined) throw keys.size.wrong('Give the length of the line.');
  const extent = start && (relax || !keys.size.given) ? start.cell[0][0] : planned;
  const intervals = keys.mesh.given?.oneOrMore('one number', 1)[0].integer(2, MAX_INTERVALS);
  const coarse = stiff ? STIFF_SPACING : LINE_SPACING * sharpness;
  if (intervals === undefined && planned / coarse > MAX_INTERVALS)
    throw keys.size.wrong(`That takes more than ${MAX_INTERVALS} intervals. Shorten it, or set cell.mesh.`);
  const offsets =
    walled && !keys.grading.given
      ? wallOffsets(extent, { walls: absorbing, reach: wallReach, fine: WALL_SPACING, coarse }, intervals)
      : gradedOffsets(
          extent,
          intervals ?? Math.max(8, Math.ceil(planned / coarse)),
          keys.grading.given?.between(-0.99, 0.99),
        );
  const scheme = context.propagator === 'bdf4' ? 'bdf4' : 'crank-nicolson';
  return { kind: 'line', power, origin, offsets, absorbing, scheme, adapt: keys.adapt.given?.flag() ?? false };
}

function readPatches(
  patch: Setting,
  { dimension, counts, spacing, wraps }: Pick<BoltzmannOptions, 'dimension' | 'counts' | 'spacing' | 'wraps'>,
): BoltzmannOptions['patches'] {
  const tables = patch.given?.list('[[patch]]', 0, 100) ?? [];
  const boxes = tables.map((table) => {
    const keys = table.table(['lo', 'hi']);
    const [from, to] = [keys.lo, keys.hi].map((corner) => {
      const given = corner.list(`${dimension} coordinates`, dimension, dimension).map((each) => each.number());
      const indices = triple((axis) =>
        axis < dimension ? Math.round(given[axis] / spacing - (wraps[axis] ? 0 : 0.5)) : 0,
      );
      if (given.some((_, axis) => indices[axis] < 2 || indices[axis] > counts[axis] - 3))
        throw corner.wrong(`Keep a patch three spacings, ${Number((3 * spacing).toPrecision(3))}, inside the cell.`);
      return indices;
    });
    if (from.some((index, axis) => axis < dimension && to[axis] < index + 2))
      throw keys.hi.wrong('Put it two spacings or more beyond lo.');
    return { from, to };
  });
  for (const [place, { from, to }] of boxes.entries()) {
    const touches = boxes
      .slice(0, place)
      .some((other) => from.every((index, axis) => index <= other.to[axis] + 2 && other.from[axis] <= to[axis] + 2));
    if (touches)
      throw tables[place].fault(
        `${tables[place].name} touches an earlier one`,
        'Keep patches three spacings apart, or join them.',
      );
  }
  return boxes;
}

export function readBoltzmannGrid(
  keys: CellKeys,
  context: CellContext,
  solver: Record<'tau' | 'refine', Setting>,
  patch: Setting,
): Grid {
  refuse(keys, ['lattice', 'symmetry', 'inner', 'grading', 'adapt'], 'for lattice Boltzmann');
  if (context.relax) throw keys.relax.fault('lattice Boltzmann keeps its cell', 'Leave cell.relax out.');
  if (!['lamellar', 'random', 'disordered', undefined].includes(context.phase))
    throw keys.phase.wrong(
      'Lattice Boltzmann starts from "lamellar", "random" or "disordered", or from stored fields.',
    );
  const edges = keys.size.oneOrMore('up to three edges', 3).map((edge) => edge.number('positive'));
  const dimension = edges.length;
  const chosen = triple((axis) =>
    axis < dimension
      ? Math.round((Math.ceil(edges[0] / (BOLTZMANN_SPACING * context.sharpness)) * edges[axis]) / edges[0])
      : 1,
  );
  const counts = withinLimit(keys.mesh.given ? countsOf(keys, dimension) : chosen, MAX_BOLTZMANN_NODES, keys);
  const spacing = edges[0] / counts[0];
  if (edges.some((edge, axis) => Math.abs(edge / (spacing * counts[axis]) - 1) > 1e-6))
    throw keys.mesh.fault(
      'lattice Boltzmann needs the same spacing along every edge',
      'Give cell.mesh in proportion to cell.size.',
    );
  const ends = keys.ends.given?.list('"periodic" or "mirror" for each axis', dimension, dimension);
  const wraps = edges.map((_, axis) => ends?.[axis].choice(ENDS.filter((end) => end !== 'wall')) !== 'mirror');
  const asSource = context.propagator === 'lattice-boltzmann-source';
  return {
    ...{ kind: 'boltzmann', dimension, counts, spacing, wraps, asSource },
    tau: solver.tau.given?.between(0.55, 10) ?? (asSource ? 1.7 : 1),
    refine: solver.refine.given?.integer(2, 8) ?? 2,
    patches: readPatches(patch, { dimension, counts, spacing, wraps }),
  };
}
