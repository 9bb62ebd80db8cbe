/** What can be said of a state beyond its free energy, and how far it can be trusted. */
import { type Equations, LEAST_AMPLITUDE } from './equations.js';
import { LineSpace } from './line/line-space.js';
import { interpolate } from './line/meshes.js';
import { hasStiffParts, isClosed, sum } from './mixture.js';
import { isBulk, type Plan } from './model/plan.js';
import { departureFromName } from './named-structure.js';
import { combination } from './numerics/dense.js';
import { tabulate } from './numerics/vectors.js';
import { lengthOf } from './periodic/lattice.js';
import { PeriodicSpace } from './periodic/periodic-space.js';
import type { FieldResult } from './result.js';
import { type Solution, Solver } from './solver.js';
import { average, type Space } from './space.js';

type Measures = Pick<FieldResult, 'period' | 'spinodal' | 'film' | 'nematicOrder'>;

/** Errors of the free energy above these get a warning. Phases differ by 1e-3 and less, and lines are of second order. */
const [LARGE_STEP_ERROR, LARGE_MESH_ERROR] = [1e-4, 5e-3];
/** The same for the share of the amplitude in the last quarter of the waves of a mesh. */
const LARGE_TAIL = 0.025;

/** Lamellae are counted along the first edge, since a run may end with another number than it began with. */
function periodOf(space: Space, densities: readonly Float64Array[], wraps: boolean): number | undefined {
  const [count] = space.layout().counts;
  const crossings = densities.map((density) => {
    const [row, mean] = [[...space.toNodes(density).subarray(0, count)], average(space, density)];
    const sides = row.flatMap((value) => (Math.abs(value - mean) > LEAST_AMPLITUDE / 2 ? Math.sign(value - mean) : []));
    const changes = sides.filter((side, node) => node > 0 && side !== sides[node - 1]).length;
    return wraps ? changes + (changes % 2) : changes;
  });
  // The middle block of a triblock appears twice in a period.
  const fewest = Math.min(...crossings.filter(Boolean));
  return fewest < Infinity ? (2 * space.parameters[0]) / fewest : undefined;
}

export function measuresOf({ space, densities, mixture }: Equations, plan: Plan): Measures {
  const { phase, spinodal, grid } = plan;
  const { length } = mixture.types;
  const walls = grid.kind === 'line' && grid.power === 0 ? grid.absorbing.filter(Boolean).length : 0;
  const measures: { -readonly [Key in keyof Measures]: Measures[Key] } = {};
  if (phase === 'lamellar' && isBulk(plan) && !(grid.kind === 'line' && grid.power > 0))
    measures.period = periodOf(
      space,
      densities.slice(0, length),
      grid.kind === 'boltzmann' ? grid.wraps[0] : grid.kind === 'periodic',
    );
  if (spinodal.factor < Infinity && !hasStiffParts(mixture))
    measures.spinodal = { factor: spinodal.factor, wavenumber: spinodal.wavenumber };
  if (walls && space instanceof LineSpace) {
    const total = combination(
      densities,
      densities.map((_, channel) => Number(channel < length)),
    );
    const centre = walls === 2 ? space.extent / 2 : space.setup.absorbing[0] ? space.extent : 0;
    const [centralDensity] = interpolate(space.offsets, total, Float64Array.of(centre));
    measures.film = { centralDensity, depletion: ((centralDensity - average(space, total)) * space.extent) / walls };
  }
  if (mixture.eta > 0) {
    const stiff = mixture.species.map(
      ({ parts, size }) => sum(parts.map((part) => (part.kind === 'stiff' ? part.length : 0))) / size,
    );
    measures.nematicOrder =
      average(space, densities[length]) / sum(stiff.map((share, place) => share * plan.uniform.fractions[place]));
  }
  return measures;
}

async function meshWarnings({ densities }: Equations, space: PeriodicSpace): Promise<string[]> {
  const [{ counts, lattice }, lengths] = [space.setup, space.edges.map(lengthOf)];
  const shortest = Math.min(
    ...counts.slice(0, lattice.dimension).map((count, axis) => (Math.PI * count) / lengths[axis]),
  );
  const [filter, part] = [space.filter((k2) => Number(Math.sqrt(k2) > 0.74 * shortest)), space.field()];
  let [short, all] = [0, 0];
  for (const density of densities) {
    await filter(density, part);
    short += average(space, part, part);
    all += average(space, density, density) - average(space, density) ** 2;
  }
  const tail = Math.sqrt(short / all);
  return tail > LARGE_TAIL
    ? [`the mesh is coarse: ${(100 * tail).toFixed(1)}% of the amplitude is in its shortest waves. Raise cell.mesh.`]
    : [];
}

/** The free energy is stationary, so the same fields on other steps or nodes give its error without a new solution. */
async function errorsOf(
  solver: Solver,
  plan: Plan,
  { state, unknowns }: Solution,
): Promise<Pick<FieldResult, 'stepError' | 'meshError'>> {
  const [{ space, watch }, { propagator, step }] = [solver, plan.solver];
  const fields = solver.equations.fields.map((field) => field.slice());
  const change = async (equations: Equations, at: Float64Array): Promise<number> => {
    await equations.evaluate(at);
    return Math.abs(equations.thermodynamics.freeEnergy - state.freeEnergy);
  };
  if (propagator.startsWith('lattice')) return {};
  const continuous = plan.mixture.species.some(({ parts }) => parts[0].kind !== 'beads');
  const order = (propagator === 'richardson' || propagator === 'bdf4') && !hasStiffParts(plan.mixture) ? 4 : 2;
  const longer = { ...plan, solver: { ...plan.solver, step: 2 * step } };
  const stepError = continuous ? (await change(solver.pose(longer), unknowns)) / (2 ** order - 1) : undefined;
  if (!(space instanceof LineSpace)) return { stepError };
  const offsets = tabulate(
    2 * space.size - 1,
    (node) => (space.offsets[node >> 1] + space.offsets[(node + 1) >> 1]) / 2,
  );
  const finer = new Solver(new LineSpace({ ...space.setup, offsets }), watch).pose(plan);
  return {
    stepError,
    meshError:
      (4 / 3) *
      (await change(finer, finer.unknownsFrom(fields.map((field) => interpolate(space.offsets, field, offsets))))),
  };
}

/** The solver is left with other equations. */
export async function assess(
  solver: Solver,
  plan: Plan,
  solution: Solution,
): Promise<Pick<FieldResult, 'stepError' | 'meshError' | 'warnings'>> {
  const [{ space, equations }, { state }, warnings] = [solver, solution, [] as string[]];
  const { mixture, phase, spinodal } = plan;
  if (!state.converged) return { warnings };

  if (!state.ordered && phase !== 'disordered')
    warnings.push('the fields have fallen to the disordered state, whose cell means nothing.');
  if (!state.ordered && spinodal.factor < 1 && !hasStiffParts(mixture))
    warnings.push(
      `the disordered state is unstable here, to waves of the wavenumber ${spinodal.wavenumber.toPrecision(4)}. Name an ordered cell.phase, or enlarge the cell.`,
    );
  if (state.ordered && isBulk(plan) && isClosed(mixture) && state.freeEnergy > state.uniformFreeEnergy)
    warnings.push('the disordered state has a lower free energy than this one.');
  if (state.ordered && space instanceof PeriodicSpace) warnings.push(...(await meshWarnings(equations, space)));
  const departure = state.ordered && (await departureFromName(equations, plan));
  if (departure)
    warnings.push(
      `this is not the ${phase} phase but another structure: ${departure}. Change cell.size or cell.core, or sweep here from an easier model.`,
    );
  const { stepError, meshError } = await errorsOf(solver, plan, solution);
  const uncertain = (cause: string, error: number, remedy: string): number =>
    warnings.push(`the ${cause} leaves an error of about ${error.toPrecision(1)} in the free energy. ${remedy}`);
  if (stepError && stepError > Math.max(LARGE_STEP_ERROR, meshError ?? 0))
    uncertain('step along the contour', stepError, 'Lower solver.step.');
  if (meshError && meshError > LARGE_MESH_ERROR) uncertain('mesh', meshError, 'Raise cell.mesh, or set cell.adapt.');
  return { stepError, meshError, warnings };
}
