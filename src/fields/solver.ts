/** Finds self-consistent states on one mesh, one after another. */
import { LamellaError } from '../errors.js';
import { BoltzmannSpace } from './boltzmann/boltzmann-space.js';
import { amplitudeOf, Equations, LEAST_AMPLITUDE, type Thermodynamics } from './equations.js';
import { channelsOf } from './ideal-gas.js';
import { LineSpace } from './line/line-space.js';
import type { Plan } from './model/plan.js';
import type { Grid } from './model/read-cell.js';
import { iterate, type Outcome } from './numerics/iteration.js';
import { PeriodicSpace } from './periodic/periodic-space.js';
import { potentialsOn } from './potentials.js';
import { resample } from './resample.js';
import type { FieldSnapshot } from './snapshot.js';
import { average, type Space } from './space.js';
import type { UniformState } from './uniform.js';
import type { Watch } from './watch.js';

export interface FieldState extends Thermodynamics {
  readonly converged: boolean;
  /** False for a uniform melt, whose cell means nothing. */
  readonly ordered: boolean;
  readonly iterations: number;
  /** The largest entry of the residual. */
  readonly error: number;
  /** The parameters of the lattice, or the length of a line. */
  readonly cell: readonly number[];
  /** The root mean square departure of a density from its mean, for the type that has most. */
  readonly amplitude: number;
  /** Of the uniform, isotropic melt of the same model, without external potentials. */
  readonly uniformFreeEnergy: number;
}

export interface Solution {
  readonly state: FieldState;
  readonly unknowns: Float64Array;
}

export async function openSpace(grid: Grid, threads?: number): Promise<Space> {
  if (grid.kind === 'periodic') return new PeriodicSpace({ ...grid, threads }).load();
  return grid.kind === 'line' ? new LineSpace(grid) : new BoltzmannSpace(grid);
}

/** Keeps the nodes, and takes the size of another grid of the same kind. */
export function resize(space: Space, grid: Grid): void {
  if (space instanceof PeriodicSpace && grid.kind === 'periodic') space.parameters = grid.parameters;
  if (space instanceof LineSpace && grid.kind === 'line') space.parameters = [grid.offsets[grid.offsets.length - 1]];
}

/** Copies what was last evaluated. */
export function snapshotOf({ space, mixture, densities, fields, speciesDensities }: Equations): FieldSnapshot {
  const named = (arrays: readonly Float64Array[], from: number, to?: number): Record<string, Float64Array> =>
    Object.fromEntries(
      channelsOf(mixture)
        .map((name, channel) => [name, space.toNodes(arrays[channel])] as const)
        .slice(from, to),
    );
  const { length } = mixture.types;
  return {
    ...space.layout(),
    densities: named(densities, 0, length),
    fields: named(fields, 0),
    others: {
      ...named(densities, length),
      ...Object.fromEntries(
        speciesDensities.map((density, place) => [`molecule ${place + 1}`, space.toNodes(density)]),
      ),
    },
  };
}

export function stateOf(
  equations: Equations,
  uniform: UniformState,
  { converged, iterations, error }: Outcome,
): FieldState {
  const amplitude = amplitudeOf(equations);
  return {
    ...{ converged, ordered: amplitude > LEAST_AMPLITUDE, iterations, error, amplitude },
    ...equations.thermodynamics,
    cell: [...equations.space.parameters],
    uniformFreeEnergy: uniform.freeEnergy,
  };
}

export class Solver {
  private present: Equations | undefined;

  constructor(
    readonly space: Space,
    readonly watch: Watch,
  ) {}

  get equations(): Equations {
    if (!this.present) throw new Error('No plan has been posed.');
    return this.present;
  }

  /** Replaces the equations. A cell that does not relax takes the size of the plan. */
  pose(plan: Plan): Equations {
    const [{ space }, { mixture, grid, relax, solver, wall, posts }] = [this, plan];
    space.release();
    if (!relax) resize(space, grid);
    this.present = new Equations(space, mixture, {
      ...{ relax, step: solver.step, fractions: plan.uniform.fractions },
      graininess: grid.kind === 'periodic' ? 0.6 : 0,
      potentials: () => potentialsOn(space, grid, mixture.types.length, wall, posts),
    });
    return this.present;
  }

  /** The fields of a snapshot, by name, on this mesh. */
  fieldsFrom(start: FieldSnapshot, { mixture }: Plan): Float64Array[] {
    const [{ space }, layout] = [this, this.space.layout()];
    const missing = mixture.types.find((type) => !Object.hasOwn(start.fields, type));
    if (missing)
      throw new LamellaError(
        `the starting fields have none for the monomer "${missing}"`,
        `Give the model the same monomers: ${Object.keys(start.fields).join(', ')}.`,
      );
    if (start.dimension > layout.dimension)
      throw new LamellaError(
        `the starting fields have ${start.dimension} dimensions, and the cell has ${layout.dimension}`,
        'Change the cell.',
      );
    return channelsOf(mixture).map((name) => {
      if (!Object.hasOwn(start.fields, name)) return new Float64Array(space.size);
      const nodes = resample(start.fields[name], start, layout);
      const field = space.fromNodes(nodes);
      const spread = average(space, field, field) - average(space, field) ** 2;
      const lost =
        space.toNodes(field).reduce((total, value, node) => total + (value - nodes[node]) ** 2, 0) / nodes.length;
      if (space instanceof PeriodicSpace && lost > 0.25 * spread + 1e-12)
        throw new LamellaError(
          'the starting fields lack the symmetry of the cell, or have another origin',
          'Set cell.symmetry = [], or leave cell.phase out.',
        );
      return field;
    });
  }

  /** The plan has been posed. */
  async solve(plan: Plan, start: Float64Array, effort: { descent: number; impatient?: boolean }): Promise<Solution> {
    const outcome = await iterate(this.equations, start, {
      ...plan.solver,
      ...effort,
      dense: plan.grid.kind === 'line',
      onEvaluation: this.watch.tick,
      pause: this.watch.pause,
    });
    return { state: stateOf(this.equations, plan.uniform, outcome), unknowns: outcome.unknowns };
  }
}
