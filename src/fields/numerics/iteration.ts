/**
 * Finds where a residual vanishes. Plain mixing goes downhill, and so picks a stable solution. Anderson mixing then
 * converges on it. If that stalls in a small system, the Jacobian by differences steers it instead.
 */
import { AndersonMixer } from './anderson.js';
import { luSolver, matrixOf } from './dense.js';
import { addScaled, largestSize, norm, scale } from './vectors.js';

export interface System {
  /** Of each unknown, in the norm that is minimised. */
  readonly weights: Float64Array;
  /** A small multiple of the residual is a step towards the solution. */
  evaluate(unknowns: Float64Array): Promise<Float64Array>;
  /** How much of a step is safe. */
  allowedShare(unknowns: Float64Array, step: Float64Array): number;
}

/** Turns a residual, in place, into a better step. */
export type Preconditioner = (residual: Float64Array) => Float64Array;

export interface IterationOptions {
  /** Of the largest entry of the residual. */
  readonly tolerance: number;
  readonly iterations: number;
  readonly history: number;
  /** Steps of plain mixing to begin with. */
  readonly descent: number;
  /** Gives up at the first stall, for a caller that has a better remedy. */
  readonly impatient?: boolean;
  /** Whether evaluations are cheap enough for a Jacobian. */
  readonly dense?: boolean;
  readonly preconditioner?: Preconditioner;
  /** After each evaluation. False ends the iteration. */
  onEvaluation?(error: number): Promise<boolean>;
  /** The same after each column of a Jacobian. */
  pause?(): Promise<boolean>;
}

export interface Outcome {
  /** The system was last evaluated here. Without convergence, it is the best point that was seen. */
  readonly unknowns: Float64Array;
  readonly converged: boolean;
  readonly error: number;
  readonly iterations: number;
}

interface Trial {
  readonly unknowns: Float64Array;
  readonly residual: Float64Array;
  /** The weighted norm, or Infinity if the residual is not finite. */
  readonly size: number;
}

/** A Jacobian takes an evaluation for each unknown. */
export const MOST_DENSE_UNKNOWNS = 1600;
const PLAIN_SHARE = 0.15;
/** Anderson mixing has stalled if so many steps do not halve the residual, and has strayed if that grows this much. */
const [PATIENCE, STRAYED] = [120, 100];

export async function jacobianSolver(
  system: System,
  unknowns: Float64Array,
  pause?: () => Promise<boolean>,
): Promise<Preconditioner> {
  const [base, nudge] = [await system.evaluate(unknowns), 1e-6];
  const rows = matrixOf(base.length, base.length, () => 0);
  for (const column of unknowns.keys()) {
    const residual = await system.evaluate(unknowns.with(column, unknowns[column] + nudge));
    for (const [place, row] of rows.entries()) row[column] = (base[place] - residual[place]) / nudge;
    // A mode that costs nothing, such as a translation, must not get an endless step.
    rows[column][column] += nudge;
    if ((await pause?.()) === false) return (unchanged) => unchanged;
  }
  return luSolver(rows);
}

class Iteration {
  private count = 0;
  private stopped = false;
  private readonly roots: Float64Array;
  private last: Trial | undefined;
  private best: Trial | undefined;

  constructor(
    private readonly system: System,
    private readonly options: IterationOptions,
  ) {
    this.roots = system.weights.map(Math.sqrt);
  }

  private get converged(): boolean {
    return this.last !== undefined && largestSize(this.last.residual) < this.options.tolerance;
  }

  private get over(): boolean {
    return this.converged || this.stopped || this.count >= this.options.iterations;
  }

  private weighted(values: Float64Array): Float64Array {
    return values.map((value, at) => value * this.roots[at]);
  }

  private async try(unknowns: Float64Array): Promise<Trial> {
    const residual = await this.system.evaluate(unknowns);
    const size = norm(this.weighted(residual));
    this.last = { unknowns, residual, size: Number.isNaN(size) ? Infinity : size };
    if (!this.best || this.last.size < this.best.size) this.best = this.last;
    this.count++;
    if ((await this.options.onEvaluation?.(largestSize(residual))) === false) this.stopped = true;
    return this.last;
  }

  private move({ unknowns }: Trial, step: Float64Array): Promise<Trial> {
    const next = unknowns.slice();
    addScaled(next, this.system.allowedShare(unknowns, step), step);
    return this.try(next);
  }

  /** The step shrinks while the residual swings from side to side, and grows back while it does not. */
  private async descend(start: Trial, steps: number): Promise<Trial> {
    let [point, share] = [start, PLAIN_SHARE / 2];
    for (let step = 0; step < steps && !this.over; step++) {
      const next = await this.move(point, scale(point.residual.slice(), share));
      const turn = next.residual.reduce(
        (total, value, at) => total + this.system.weights[at] * value * point.residual[at],
        0,
      );
      share = turn > 0 && next.size < Infinity ? Math.min(PLAIN_SHARE * 4, 1.05 * share) : share / 2;
      if (next.size < 2 * point.size) point = next;
    }
    return point;
  }

  /** Returns the best point of this stretch. */
  private async accelerate(start: Trial, preconditioner?: Preconditioner): Promise<Trial> {
    const mixer = new AndersonMixer(this.options.history);
    let [point, best, mark, markedAt] = [start, start, start.size, this.count];
    const patience = PATIENCE / (preconditioner ? 6 : this.options.impatient ? 4 : 1);
    while (!this.over && this.count - markedAt < patience && point.size < STRAYED * best.size) {
      const direction = preconditioner?.(point.residual.slice()) ?? point.residual;
      const share = preconditioner ? 1 : Math.min(0.7, PLAIN_SHARE * (1 + mixer.depth / 4));
      const step = mixer.step(this.weighted(point.unknowns), this.weighted(direction), share);
      point = await this.move(
        point,
        step.map((value, at) => value / this.roots[at]),
      );
      if (point.size < best.size) best = point;
      if (point.size < mark / 2) [mark, markedAt] = [point.size, this.count];
    }
    return best;
  }

  /** Damped steps of Newton's method, for as long as each shortens the next. */
  private async newton(start: Trial): Promise<Trial> {
    const solve = await jacobianSolver(this.system, start.unknowns, this.options.pause);
    const step = solve(start.residual.slice());
    const length = norm(this.weighted(step));
    const most = this.system.allowedShare(start.unknowns, step);
    for (let share = most; share > most / 100 && !this.over; share /= 2) {
      const next = await this.move(start, scale(step.slice(), share));
      const left = norm(this.weighted(solve(next.residual.slice())));
      if (left < (1 - share / 4) * length) return left < length / 2 ? this.accelerate(next, solve) : next;
    }
    return start;
  }

  async run(unknowns: Float64Array): Promise<Outcome> {
    const { descent, impatient, preconditioner } = this.options;
    const small = this.options.dense && unknowns.length <= MOST_DENSE_UNKNOWNS;
    let point = await this.try(unknowns);
    for (let round = 0; !this.over && point.size < Infinity; round++) {
      point = await this.descend(point, round === 0 ? descent : Math.max(descent, 50) * Math.min(round, 4));
      point = await this.accelerate(point, round === 0 ? preconditioner : undefined);
      for (let steps = 0; small && steps < (impatient ? 4 : 12) && !this.over; steps++) {
        const before = point;
        point = await this.newton(point);
        if (point === before) break;
      }
      if (impatient) break;
    }
    const { converged, best = point, last = point } = this;
    const final = converged ? last : best;
    if (!converged) await this.system.evaluate(final.unknowns);
    return { unknowns: final.unknowns, converged, error: largestSize(final.residual), iterations: this.count };
  }
}

export const iterate = (system: System, start: Float64Array, options: IterationOptions): Promise<Outcome> =>
  new Iteration(system, options).run(start);
