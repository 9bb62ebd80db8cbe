/** Multiple time steps: the reversible RESPA scheme of Tuckerman, Berne and Martyna (1992). */
import { checkInteger, LamellaError } from '../errors.js';
import { plus, scaled } from '../kernel/vector.js';
import type { ForceProvider } from './contracts.js';
import type { Scratch } from './operations.js';
import type { Item } from './sequence.js';
import type { Stages } from './stages.js';
import type { TermKind } from './thermo.js';

/** Divides the time step for the forces that change fastest. Stages act once for each whole step. */
export interface Substeps {
  /** From the inside out: how many steps of each level make one of the next. */
  readonly factors: readonly number[];
  /** The level of each kind of force, with 0 the innermost. Other kinds are outermost. */
  readonly levels: Readonly<Partial<Record<TermKind, number>>>;
}

const MAX_SUBSTEPS = 1000;

/** @internal The levels inside the time step. Without substeps there are none. */
export class InnerLevels {
  private readonly levels: { factor: number; forces: Scratch; kicks: Item[]; putAside: Item }[];
  private readonly drifts: Item[];

  constructor(
    private readonly stages: Stages,
    timestep: number,
    private readonly substeps: Substeps = { factors: [], levels: {} },
  ) {
    const { mass, scratch } = stages.sources.symbols;
    const factors = substeps.factors.map((factor) => checkInteger('the number of substeps', factor, 1));
    const stepsFrom = (level: number): number => factors.slice(level).reduce((a, b) => a * b, 1);
    checkInteger('the number of innermost steps', stepsFrom(0), 1, MAX_SUBSTEPS);
    if (factors.length > 0 && stages.predicts) {
      throw new LamellaError('a predicted velocity needs undivided steps', 'Use a lambda of 0.5, or no substeps.');
    }
    this.drifts = stages.drifts(timestep / stepsFrom(0));
    this.levels = factors.map((factor, level) => {
      const forces = scratch();
      const kick = scaled(forces.value, mass.pow(-1).mul(timestep / stepsFrom(level) / 2));
      return {
        factor,
        forces,
        kicks: stages.movers.map(({ group }) =>
          stages.itemOf({ update: ({ velocity }) => ({ velocity: plus(velocity, kick) }) }, group),
        ),
        putAside: stages.itemOf(
          { update: ({ force }) => ({ write: [forces, force], force: scaled(force, 0) }) },
          'all',
        ),
      };
    });
  }

  get outermost(): number {
    return this.levels.length;
  }

  /** The forces of each inner level, by slot. */
  get records(): (Float32Array | Float64Array)[] {
    return this.levels.map(({ forces }) => this.stages.sources.recordsOf(forces));
  }

  levelOf({ terms, meshTerms = [] }: ForceProvider): number {
    const { outermost } = this;
    const levels = [...terms, ...meshTerms].flatMap(({ kind }) => this.substeps.levels[kind] ?? []);
    const level = checkInteger('the level of a force', Math.min(outermost, ...levels), 0);
    if (level === outermost || !terms.some(({ kind }) => kind === 'noise')) return level;
    throw new LamellaError(
      'pair friction and noise act once in a whole step',
      'Put the pair forces on the last level.',
    );
  }

  /** The forces of every inner level, with no step. */
  setUp(forces: (level: number) => Item): Item[] {
    return this.levels.flatMap(({ putAside }, level) => [forces(level), ...this.stages.items.innerForce, putAside]);
  }

  /**
   * All that lies between the outermost half kick and the outermost forces. `move` is told whether it is the first
   * and the last of the step, and `forces` whether they are the last of their level.
   */
  advance(
    move: (drifts: Item[], first: boolean, last: boolean) => Item[],
    forces: (level: number, last: boolean) => Item,
  ): Item[] {
    const stepsOf = (level: number, first: boolean, last: boolean): Item[] => {
      if (level < 0) return move(this.drifts, first, last);
      const { factor, kicks, putAside } = this.levels[level];
      return Array.from({ length: factor }, (_, turn): Item[] => [
        ...kicks,
        ...stepsOf(level - 1, first && turn === 0, last && turn === factor - 1),
        forces(level, last && turn === factor - 1),
        ...this.stages.items.innerForce,
        putAside,
        ...kicks,
      ]).flat();
    };
    return stepsOf(this.outermost - 1, true, true);
  }
}
