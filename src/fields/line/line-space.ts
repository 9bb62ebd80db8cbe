/** A mesh of any spacing along the normal of a plane, or the radius of a cylinder or a sphere. */
import { LamellaError } from '../../errors.js';
import type { Point } from '../../system/box.js';
import type { PartOfKind } from '../mixture.js';
import { rationalGain } from '../numerics/rational-gain.js';
import { tabulate } from '../numerics/vectors.js';
import { type Layout, type Operator, PlainArithmetic, type Propagator, type Space, type Stepper } from '../space.js';
import { backwardDifferences, crankNicolson, extrapolatedEuler } from './implicit-steppers.js';
import { RigidRod } from './rigid-rod.js';
import { applyOperator, ImplicitSolver, type LineOperator } from './tridiagonal.js';
import { WormlikeBlock } from './wormlike-block.js';

export const LINE_GEOMETRIES = ['planar', 'cylindrical', 'spherical'] as const;

export interface LineOptions {
  /** The power of the radius in the element of volume: 0, 1 or 2. */
  readonly power: number;
  /** A node's radius is the origin plus its offset. A negative radius bends the mesh the other way. */
  readonly origin: number;
  readonly offsets: Float64Array;
  readonly absorbing: readonly [boolean, boolean];
  readonly scheme: 'bdf4' | 'crank-nicolson';
}

const BLUR_STEPS = 4;

export class LineSpace extends PlainArithmetic implements Space {
  readonly size: number;
  readonly weights: Float64Array;
  readonly strains: readonly Operator[];
  readonly freeAxes = [];
  readonly offsets: Float64Array;
  /** The integral of the element of volume. */
  volume = 0;
  private readonly operator: LineOperator;
  private adjustments: (() => void)[] = [];

  constructor(readonly setup: LineOptions) {
    super();
    [this.size, this.offsets] = [setup.offsets.length, setup.offsets.slice()];
    this.weights = this.field();
    this.operator = { below: this.field(), above: this.field(), absorbing: setup.absorbing };
    this.strains = [(from, to) => applyOperator(this.operator, from, to)];
    this.measure();
  }

  areaAt(offset: number): number {
    return Math.abs(this.setup.origin + offset) ** this.setup.power;
  }

  private measure(): void {
    const { offsets, weights, size } = this;
    const { below, above } = this.operator;
    const volumeBetween = (a: number, b: number): number =>
      ((b - a) * (this.areaAt(a) + 4 * this.areaAt((a + b) / 2) + this.areaAt(b))) / 6;
    weights.fill(0);
    for (let node = 0; node + 1 < size; node++) {
      const middle = (offsets[node] + offsets[node + 1]) / 2;
      weights[node] += volumeBetween(offsets[node], middle);
      weights[node + 1] += volumeBetween(middle, offsets[node + 1]);
      above[node] = below[node + 1] = this.areaAt(middle) / (offsets[node + 1] - offsets[node]);
    }
    this.volume = weights.reduce((a, b) => a + b);
    for (let node = 0; node < size; node++) {
      below[node] /= weights[node];
      above[node] /= weights[node];
      weights[node] /= this.volume;
    }
    for (const adjust of this.adjustments) adjust();
  }

  get extent(): number {
    return this.offsets[this.size - 1] - this.offsets[0];
  }

  get parameters(): readonly number[] {
    return [this.extent];
  }

  set parameters([extent]: readonly number[]) {
    const given = this.setup.offsets;
    this.offsets.set(given.map((offset) => (offset * extent) / (given[this.size - 1] - given[0])));
    this.measure();
  }

  get coordinates(): readonly number[] {
    return [Math.log(this.extent)];
  }

  set coordinates([logarithm]: readonly number[]) {
    this.parameters = [Math.exp(logarithm)];
  }

  /** k^2 falls as the square of the extent. */
  stressFrom([mean]: readonly number[]): number[] {
    return [-2 * mean];
  }

  stepper(spread: number, length: number): Stepper {
    return (this.setup.scheme === 'bdf4' ? backwardDifferences : crankNicolson)(this.operator, spread, length);
  }

  blur(spread: number): Operator {
    const stepper = extrapolatedEuler(this.operator, spread / BLUR_STEPS, 0);
    const adjust = (): void => stepper.setField(this.field());
    this.adjustments.push(adjust);
    adjust();
    return (from, to): undefined => {
      for (let step = 1; step <= BLUR_STEPS; step++) void stepper.step(step === 1 ? from : to, to, step);
    };
  }

  stiffPropagator(part: PartOfKind<'stiff'>, step: number, firstOrderField: number | undefined): Propagator {
    const [{ offsets, size, extent }, { power, origin, absorbing }] = [this, this.setup];
    const spacing = extent / (size - 1);
    const even = offsets.every((offset, node) => Math.abs(offset - offsets[0] - node * spacing) < 1e-6 * spacing);
    const nearest = Math.min(...[offsets[0], offsets[size - 1]].map((offset) => Math.abs(origin + offset)));
    if (!even || absorbing.includes(true))
      throw new LamellaError('stiff blocks need an even mesh between mirrors', 'Leave out walls, grading and adapt.');
    if (power > 0 && nearest < part.contour) {
      throw new LamellaError(
        `the mesh comes within ${nearest.toPrecision(3)} of its centre, and a stiff block is ${part.contour} long`,
        'Raise cell.inner, or the radii of a bilayer.',
      );
    }
    const mesh = { power, spacing, radii: offsets.map((offset) => origin + offset), weights: this.weights };
    return part.persistence === Infinity
      ? new RigidRod(mesh, part, firstOrderField)
      : new WormlikeBlock(mesh, part, step, firstOrderField);
  }

  filter(gain: (k2: number) => number): Operator {
    const operator: LineOperator = {
      below: this.operator.below.slice(),
      above: this.operator.above.slice(),
      absorbing: [false, false],
    };
    const { constant, slope, damping } = rationalGain(gain, 4 * Math.max(...operator.above));
    const [solver, curvature] = [new ImplicitSolver(this.size).factor(operator, 1, damping), this.field()];
    return (from, to): undefined => {
      applyOperator(operator, from, curvature);
      for (let node = 0; node < to.length; node++) to[node] = constant * from[node] + slope * curvature[node];
      solver.solve(to);
    };
  }

  positionOf(site: number): Point {
    return [this.setup.origin + this.offsets[site], 0, 0];
  }

  distance(site: number, [position]: readonly number[]): number {
    return Math.abs(this.positionOf(site)[0] - position);
  }

  layout(): Layout {
    const { extent, size } = this;
    return {
      geometry: LINE_GEOMETRIES[this.setup.power],
      dimension: 1,
      cell: [
        [extent, 0, 0],
        [0, extent, 0],
        [0, 0, extent],
      ],
      counts: [size, 1, 1],
      positions: tabulate(size, (site) => this.positionOf(site)[0]),
    };
  }

  toNodes(values: Float64Array): Float64Array {
    return values.slice();
  }

  fromNodes(values: Float64Array): Float64Array {
    return values.slice();
  }

  override release(): void {
    this.adjustments = [];
  }
}
