/** The flexible parts of a molecule, in any medium. */
import { LamellaError } from '../errors.js';
import type { Pending } from '../parallel/team.js';
import type { Part, PartOfKind } from './mixture.js';
import type { Medium, Operator, Propagator, Stepper, Tally } from './space.js';

const MAX_STEPS = 100_000;

/** Even, for Simpson's rule. A step may be a little longer than was asked for, so that rounding adds no pair. */
export function stepsAlong(length: number, step: number): number {
  const steps = 2 * Math.max(1, Math.ceil(length / (2 * step) - 1e-6));
  if (steps <= MAX_STEPS) return steps;
  throw new LamellaError(`a block would take ${steps} steps, and the limit is ${MAX_STEPS}`, 'Raise solver.step.');
}

const simpsonWeight = (index: number, steps: number): number =>
  (index === 0 || index === steps ? 1 : index % 2 ? 4 : 2) / (3 * steps);

abstract class Flexible {
  protected readonly scratch: Float64Array;

  constructor(protected readonly medium: Medium) {
    this.scratch = medium.field();
  }

  newSlice(): Float64Array {
    return this.medium.field();
  }

  enter(start: Float64Array, first: Float64Array): undefined {
    first.set(start);
  }

  leave(last: Float64Array, end: Float64Array): Pending {
    return void end.set(last);
  }

  /** Adds scale x opposite x (dk^2/dt slice). */
  protected async strain(scale: number, slice: Float64Array, opposite: Float64Array, tally: Tally): Promise<void> {
    for (const [place, total] of tally.strains.entries()) {
      await this.medium.strains[place](slice, this.scratch);
      await this.medium.accumulate(total, scale, this.scratch, opposite);
    }
  }
}

class Coil extends Flexible implements Propagator {
  readonly slices: number;
  private readonly stepper: Stepper;

  constructor(
    medium: Medium,
    private readonly part: PartOfKind<'coil'>,
    step: number,
  ) {
    super(medium);
    const steps = stepsAlong(part.length, step);
    this.slices = steps + 1;
    this.stepper = medium.stepper(part.spread / steps, part.length / steps);
  }

  setFields(fields: readonly Float64Array[]): void {
    this.stepper.setField(fields[this.part.type]);
  }

  step(from: Float64Array, to: Float64Array, index: number): Pending {
    return this.stepper.step(from, to, index);
  }

  collect(index: number, slice: Float64Array, opposite: Float64Array, copies: number, tally: Tally): Pending {
    const [{ type, length, spread }, weight] = [this.part, copies * simpsonWeight(index, this.slices - 1)];
    const density = this.medium.accumulate(tally.densities[type], weight * length, slice, opposite);
    if (tally.strains.length === 0) return density;
    return Promise.resolve(density).then(() => this.strain(weight * spread, slice, opposite, tally));
  }
}

/** A slice leaves out the Boltzmann factor of its own bead, so that nothing is ever divided by one. */
class Beads extends Flexible implements Propagator {
  readonly slices: number;
  private readonly factor: Float64Array;
  private readonly weighted: Float64Array;
  private readonly spring: Operator;

  constructor(
    medium: Medium,
    private readonly part: PartOfKind<'beads'>,
  ) {
    super(medium);
    this.slices = part.count;
    [this.factor, this.weighted] = [medium.field(), medium.field()];
    this.spring = part.count > 1 ? medium.blur(part.spread) : () => undefined;
  }

  setFields(fields: readonly Float64Array[]): void {
    this.medium.exponential(this.factor, fields[this.part.type], -this.part.length / this.part.count);
  }

  async step(from: Float64Array, to: Float64Array): Promise<void> {
    await this.leave(from, to);
    await this.spring(to, to);
  }

  override leave(last: Float64Array, end: Float64Array): Pending {
    return this.medium.multiply(end, last, this.factor);
  }

  async collect(
    index: number,
    slice: Float64Array,
    opposite: Float64Array,
    copies: number,
    tally: Tally,
  ): Promise<void> {
    const { type, length, count, spread } = this.part;
    await this.leave(opposite, this.weighted);
    await this.medium.accumulate(tally.densities[type], (copies * length) / count, slice, this.weighted);
    if (index > 0) await this.strain(copies * spread, slice, this.weighted, tally);
  }
}

/** The spring between two runs of beads. */
class Bond extends Flexible implements Propagator {
  readonly slices = 2;
  readonly step: Operator;

  constructor(
    medium: Medium,
    private readonly spread: number,
  ) {
    super(medium);
    this.step = medium.blur(spread);
  }

  setFields(): void {}

  collect(index: number, slice: Float64Array, opposite: Float64Array, copies: number, tally: Tally): Pending {
    return index > 0 ? this.strain(copies * this.spread, slice, opposite, tally) : undefined;
  }
}

export function propagatorFor(medium: Medium, part: Part, step: number, firstOrderField?: number): Propagator {
  if (part.kind === 'coil') return new Coil(medium, part, step);
  if (part.kind === 'beads') return new Beads(medium, part);
  if (part.kind === 'bond') return new Bond(medium, part.spread);
  if (medium.stiffPropagator) return medium.stiffPropagator(part, step, firstOrderField);
  throw new LamellaError(
    'stiff blocks need a mesh along one coordinate',
    'Set cell.geometry to "planar", "cylindrical" or "spherical".',
  );
}
