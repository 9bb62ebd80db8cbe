import { LamellaError } from '../../errors.js';
import { triple } from '../../kernel/vector.js';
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
import { fitsMesh, groupFrom, keepsLengths, type Operation, parseOperation } from '../periodic/symmetry.js';
import { type CellContext, type CellKeys, countsOf, type Grid, MAX_EDGE, refuse, withinLimit } from './read-cell.js';

const MAX_NODES = 2 ** 24;
/** In widths of an interface. Meshes of fewer dimensions can afford to be finer. */
const SPECTRAL_SPACINGS = [0.35, 0.75, 1.1];

const sizesOf = ({ size }: CellKeys): number[] =>
  size.oneOrMore('a number, or a list of up to six', 6).map((each) => each.number('positive'));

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
