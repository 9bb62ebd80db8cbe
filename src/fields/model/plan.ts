/** A model that has been checked, with everything chosen that it left open. */
import { hasStiffParts, type Mixture, partsOf, strongestChi } from '../mixture.js';
import { crystalNamed } from '../periodic/crystals.js';
import { type Post, WALL_RANGE, type Wall } from '../potentials.js';
import { type Instability, spinodalOf, spreadOf } from '../rpa.js';
import { type FieldSnapshot, GEOMETRIES } from '../snapshot.js';
import { type UniformState, uniformState } from '../uniform.js';
import { type FieldPhase, PHASES, PROPAGATORS, type PropagatorName } from './description.js';
import { readBoltzmannGrid } from './read-boltzmann-grid.js';
import { CELL_KEYS, type CellContext, type CellKeys, type Grid } from './read-cell.js';
import { readLineGrid } from './read-line-grid.js';
import { byType, MIXTURE_KEYS, readMixture, typeIndex } from './read-mixture.js';
import { readPeriodicGrid } from './read-periodic-grid.js';
import { Setting } from './setting.js';

const MODEL_VERSION = 1;
const MODEL_KEYS = [
  ...['method', 'version', ...MIXTURE_KEYS, 'cell', 'wall', 'post', 'patch', 'solver'],
  ...['sweep', 'response', 'bilayer', 'particles'],
] as const;
export type ModelKeys = Record<(typeof MODEL_KEYS)[number], Setting>;

const SOLVER_KEYS = ['propagator', 'step', 'tolerance', 'iterations', 'history', 'tau', 'refine'] as const;

export interface SolverSettings {
  readonly propagator: PropagatorName;
  readonly step: number;
  readonly tolerance: number;
  readonly iterations: number;
  readonly history: number;
}

export interface Plan {
  readonly mixture: Mixture;
  readonly uniform: UniformState;
  readonly spinodal: Instability;
  readonly grid: Grid;
  readonly relax: boolean;
  /** Missing if the run starts from stored fields and names none. */
  readonly phase: FieldPhase | undefined;
  readonly core: number | undefined;
  readonly periods: number;
  readonly seed: number;
  readonly sharpness: number;
  readonly solver: SolverSettings;
  readonly wall: Wall | undefined;
  readonly posts: readonly Post[];
}

/** Whether it has neither walls nor posts. */
export const isBulk = ({ posts, grid }: Plan): boolean =>
  posts.length === 0 && !(grid.kind === 'line' && grid.absorbing.includes(true));

/** The parts of any model, once its method and version are known to be ours. */
export function modelKeys(model: unknown): ModelKeys {
  const whole = new Setting(model ?? {});
  const version = new Map(whole.entries()).get('version');
  if (version && version.integer(1) !== MODEL_VERSION)
    throw version.wrong(`This Lamella reads version ${MODEL_VERSION} of field models. Update it.`);
  const keys = whole.table(MODEL_KEYS);
  keys.method.choice(['scft']);
  return keys;
}

/** Helfand and Tagami's (1971) width b / sqrt(6 chi), for the shortest segments, and never much above that at the onset of order. */
export function sharpnessOf(mixture: Mixture): number {
  const coils = partsOf(mixture).filter((part) => part.kind === 'coil');
  return Math.sqrt(
    Math.min(1 / 6, ...coils.map(({ spread, length }) => spread / length)) / Math.max(15, strongestChi(mixture)),
  );
}

/** That of the first wave to grow, stretched as lamellae are from weak to strong segregation. */
function wavelengthOf(mixture: Mixture, { factor, wavenumber }: Instability): number {
  const depth = Math.max(1.1, 1 / factor);
  const stretch = depth ** (1 / 6) * (1.2 - 0.2 * depth ** -1.5);
  const sizes = mixture.species.map(({ parts }) =>
    Math.sqrt(6 * parts.reduce((total, part) => total + spreadOf(part), 0)),
  );
  const typical = 1.32 * Math.max(0.1, ...sizes);
  return stretch * (wavenumber > 0 && factor < Infinity ? Math.min((2 * Math.PI) / wavenumber, 3 * typical) : typical);
}

/** `allowed` starts with the default. */
export function readSolver(solver: Setting, mixture: Mixture, allowed: readonly PropagatorName[]): SolverSettings {
  const keys = solver.table(SOLVER_KEYS);
  const propagator = keys.propagator.given?.choice(PROPAGATORS) ?? allowed[0];
  if (!allowed.includes(propagator))
    throw keys.propagator.wrong(`In this geometry, use one of: ${allowed.join(', ')}.`);
  if (!propagator.startsWith('lattice'))
    for (const key of [keys.tau, keys.refine]) key.forbid('belongs to lattice Boltzmann');
  const step = Math.min(0.01, Number((0.4 / strongestChi(mixture)).toPrecision(1))) / (allowed[0] === 'bdf4' ? 2 : 1);
  return {
    propagator,
    step: keys.step.given?.number('positive') ?? step,
    tolerance: keys.tolerance.given?.between(1e-13, 0.1) ?? 1e-6,
    iterations: keys.iterations.given?.integer(1) ?? 5000,
    history: keys.history.given?.integer(1, 200) ?? 30,
  };
}

export const LINE_PROPAGATORS = ['bdf4', 'crank-nicolson'] as const;
const BOX_PROPAGATORS = PROPAGATORS.filter((name) => !LINE_PROPAGATORS.some((other) => other === name));

function readWall({ wall }: ModelKeys, { types }: Mixture): Wall | undefined {
  const keys = wall.table(['sigma', 'strength']);
  return (
    wall.given && {
      sigma: keys.sigma.number('positive'),
      strengths: byType(keys.strength, types, 1, (entry) => entry.number('positive')),
    }
  );
}

function readPosts({ post }: ModelKeys, { types }: Mixture, dimension: number, sharpness: number): Post[] {
  return (post.given?.list('[[post]]', 0, 1000) ?? []).map((each) => {
    const keys = each.table(['center', 'radius', 'width', 'strength']);
    if (!keys.strength.given) throw keys.strength.wrong('Write it as { A = -5.0 }.');
    return {
      center: keys.center
        .list(`a list of up to ${dimension} coordinates`, 1, dimension)
        .map((coordinate) => coordinate.number()),
      radius: keys.radius.number('positive'),
      width: keys.width.given?.number('positive') ?? sharpness,
      strengths: byType(keys.strength, types, 0),
    };
  });
}

function checkPhase(cell: CellKeys, { geometry, phase, periods }: CellContext, boltzmann: boolean): void {
  if (geometry === 'periodic' ? phase === 'micelle' : phase !== 'lamellar' && crystalNamed(phase ?? ''))
    throw cell.phase.wrong(`It cannot form in a ${geometry} cell. Change cell.geometry.`);
  if (phase !== 'lamellar') cell.periods.forbid('counts lamellae', 'Set cell.phase = "lamellar".');
  if (phase !== 'random') cell.seed.forbid('belongs to a random start', 'Set cell.phase = "random".');
  if (geometry === 'periodic' && !boltzmann && !Number.isInteger(periods))
    throw cell.periods.wrong('A periodic cell holds a whole number.');
}

export function readPlan(model: unknown, start?: FieldSnapshot): Plan {
  const keys = modelKeys(model);
  const [mixture, cell] = [readMixture(keys), keys.cell.table(CELL_KEYS)];
  const [stiff, wall, sharpness] = [hasStiffParts(mixture), readWall(keys, mixture), sharpnessOf(mixture)];
  const walled = Array.isArray(cell.ends.value) && cell.ends.value.some((end) => /wall/i.test(String(end)));
  const geometry =
    cell.geometry.given?.choice(GEOMETRIES) ?? start?.geometry ?? (stiff || walled ? 'planar' : 'periodic');
  const solver = readSolver(keys.solver, mixture, geometry === 'periodic' ? BOX_PROPAGATORS : LINE_PROPAGATORS);
  const boltzmann = solver.propagator.startsWith('lattice');
  const phase = cell.phase.given?.choice(PHASES) ?? (start ? undefined : 'disordered');
  const periods = cell.periods.given?.between(0.5, 1000) ?? (geometry === 'periodic' ? 1 : 0.5);
  const free =
    !boltzmann && !walled && !stiff && !keys.post.given && (geometry === 'periodic' || geometry === 'planar');
  const relax = cell.relax.given?.flag() ?? (free && crystalNamed(phase ?? '') !== undefined);
  if (relax && keys.post.given) throw cell.relax.fault('a cell with posts cannot relax', 'Sweep cell.size instead.');
  if (!walled) keys.wall.forbid('needs an end that is a wall', 'Set cell.ends = ["wall", "wall"].');
  if (walled && !mixture.zeta)
    throw cell.ends.fault('a melt that thins out at a wall must be compressible', 'Give zetaN, such as 120.');
  if (!boltzmann) keys.patch.forbid('belongs to lattice Boltzmann', 'Set solver.propagator = "lattice-boltzmann".');
  const uniform = uniformState(mixture);
  const spinodal = spinodalOf(mixture, uniform.fractions);
  const context = {
    geometry,
    phase,
    periods,
    relax,
    start,
    sharpness,
    propagator: solver.propagator,
    posts: Boolean(keys.post.given),
    wavelength: wavelengthOf(mixture, spinodal),
  };
  checkPhase(cell, context, boltzmann);
  const grid = boltzmann
    ? readBoltzmannGrid(cell, context, keys.solver.table(SOLVER_KEYS), keys.patch)
    : geometry === 'periodic'
      ? readPeriodicGrid(cell, context)
      : readLineGrid(cell, context, WALL_RANGE * (wall?.sigma ?? 0), stiff);
  const dimension = grid.kind === 'line' ? 1 : grid.kind === 'periodic' ? grid.lattice.dimension : grid.dimension;
  return {
    ...{ mixture, uniform, spinodal, grid, relax, phase, periods, sharpness, solver, wall },
    core: cell.core.given && typeIndex(cell.core, cell.core.text(), mixture.types),
    seed: cell.seed.given?.integer(0) ?? 1,
    posts: readPosts(keys, mixture, dimension, sharpness),
  };
}
