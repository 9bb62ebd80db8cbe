/** A line or a parabola through tensions. All that follows from it is a weighted sum of them, and so has an error. */
import * as Portable from '../../portable/math.js';
import { type Estimate, total } from '../block-statistics.js';

export interface TensionPoint extends Estimate {
  readonly area: number;
}

/** Least squares in orthogonal polynomials. Weights are equal, since errors from a few blocks are too rough to weigh by. */
export class TensionCurve {
  private readonly centre: number;
  /** Of each polynomial in area - centre: its coefficients, and the weight of each point in its multiple. */
  private readonly terms: readonly { readonly powers: readonly number[]; readonly weights: readonly number[] }[];

  constructor(
    private readonly points: readonly TensionPoint[],
    readonly degree: 1 | 2,
  ) {
    this.centre = total(points.map(({ area }) => area)) / points.length;
    const offsets = points.map(({ area }) => area - this.centre);
    const moment = (power: number): number => total(offsets.map((x) => Portable.pow(x, power))) / points.length;
    const polynomials = [[1], [0, 1], [-moment(2), -moment(3) / moment(2), 1]];
    this.terms = polynomials.slice(0, degree + 1).map((powers) => {
      const values = offsets.map((x) => total(powers.map((factor, power) => factor * Portable.pow(x, power))));
      const norm = total(values.map((value) => value * value));
      return { powers, weights: values.map((value) => value / norm) };
    });
  }

  private weights(area: number, derivative: 0 | 1 | 2): number[] {
    const x = area - this.centre;
    const monomials = [
      [1, x, x * x],
      [0, 1, 2 * x],
      [0, 0, 2],
    ][derivative];
    const values = this.terms.map(({ powers }) => total(powers.map((factor, power) => factor * monomials[power])));
    return this.points.map((_, at) => total(this.terms.map(({ weights }, term) => weights[at] * values[term])));
  }

  private errorOf(weights: readonly number[]): number {
    return Math.sqrt(total(this.points.map(({ error }, at) => (weights[at] * error) ** 2)));
  }

  at(area: number, derivative: 0 | 1 | 2 = 0): Estimate {
    const weights = this.weights(area, derivative);
    return { value: total(this.points.map(({ value }, at) => weights[at] * value)), error: this.errorOf(weights) };
  }

  /** The area A0 at which the tension rises through zero, and A0 times the slope there. NaN if there is none. */
  relaxed(): { area: Estimate; modulus: Estimate } {
    const [level, rise, bend] = ([0, 1, 2] as const).map((derivative) => this.at(this.centre, derivative).value);
    const slope = Math.sqrt(rise * rise - 2 * level * bend);
    const area = rise > 0 ? this.centre - (2 * level) / (rise + slope) : Number.NaN;
    const shifts = this.weights(area, 0).map((weight) => -weight / slope);
    const changes = this.weights(area, 1).map((weight, at) => area * weight + (slope + area * bend) * shifts[at]);
    return {
      area: { value: area, error: this.errorOf(shifts) },
      modulus: { value: area * slope, error: this.errorOf(changes) },
    };
  }
}
