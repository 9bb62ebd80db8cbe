import { triple } from '../../kernel/vector.js';
import type { BoltzmannOptions } from '../boltzmann/boltzmann-space.js';
import { ENDS } from './description.js';
import { type CellContext, type CellKeys, countsOf, type Grid, refuse, withinLimit } from './read-cell.js';
import type { Setting } from './setting.js';

const MAX_BOLTZMANN_NODES = 2 ** 20;
/** In widths of an interface. */
const BOLTZMANN_SPACING = 0.6;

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
