/**
 * The equations of the weighted histogram analysis method (Kumar and others 1992), with energies in kT:
 *
 *     P(b) = H(b) / Sum_j N_j exp(f_j - V_jb),    exp(-f_j) = Sum_b P(b) exp(-V_jb)
 *
 * They say that Sum_b H(b) ln Sum_j N_j exp(f_j - V_jb) - Sum_j N_j f_j is least. That is convex, so Newton's method
 * finds it in a few steps, where iterating the equations takes thousands.
 */

import { LamellaError } from '../../errors.js';
import * as Portable from '../../portable/math.js';

export interface Counts {
  /** H, over all windows. */
  readonly byBin: Float64Array;
  /** N. */
  readonly byWindow: Float64Array;
}

/** A window with less than this share of a bin is left out of it. */
const NEGLIGIBLE = Portable.log(1e-14);
const [MOST_STEPS, LONGEST_STEP, TOLERANCE] = [200, 1, 1e-7];

const noSolution = (): LamellaError =>
  new LamellaError('the windows share too few samples to be joined', 'Add windows between them, or sample for longer.');

/** The equations about one guess of f. Windows should be in order along the variable, which keeps the matrix banded. */
export class WhamEquations {
  /** For each bin, its first window, and exp(f_j - V_jb - scale) from there on. */
  private readonly rows: { first: number; scale: number; weights: Float64Array }[];
  /** The first window that each shares a bin with. */
  private readonly reach: Int32Array;

  private constructor(bins: number, bias: (window: number, bin: number) => number, f: Float64Array) {
    this.reach = Int32Array.from(f.keys());
    this.rows = Array.from({ length: bins }, (_, bin) => {
      const exponents = f.map((own, window) => own - bias(window, bin));
      const scale = Math.max(...exponents);
      const counts = (exponent: number): boolean => exponent - scale > NEGLIGIBLE;
      const [first, last] = [exponents.findIndex(counts), exponents.findLastIndex(counts)];
      for (let window = first; window <= last; window++) this.reach[window] = Math.min(this.reach[window], first);
      return {
        first,
        scale,
        weights: exponents.slice(first, last + 1).map((exponent) => Portable.exp(exponent - scale)),
      };
    });
  }

  /** Those about the solution for these counts, which also serve for counts that differ by chance. */
  static about(counts: Counts, bias: (window: number, bin: number) => number, guess: Float64Array): WhamEquations {
    const f = guess.slice();
    for (let round = 0; round < MOST_STEPS; round++) {
      const equations = new WhamEquations(counts.byBin.length, bias, f);
      const { shifts } = equations.descend(counts, 8);
      if (shifts.every((shift) => Math.abs(shift) < 1e-3)) return equations;
      for (const [window, shift] of shifts.entries()) f[window] += shift;
    }
    throw noSolution();
  }

  /** ln P of each bin, up to a constant. */
  solve(counts: Counts): Float64Array {
    const { shifts, converged } = this.descend(counts, MOST_STEPS);
    if (!converged) throw noSolution();
    const factors = shifts.map((shift, window) => counts.byWindow[window] * Portable.exp(shift));
    return counts.byBin.map(
      (count, bin) => Portable.log(count / this.denominator(bin, factors)) - this.rows[bin].scale,
    );
  }

  private denominator(bin: number, factors: Float64Array): number {
    const { first, weights } = this.rows[bin];
    let total = 0;
    for (let at = 0; at < weights.length; at++) total += weights[at] * factors[first + at];
    return total;
  }

  private descend(counts: Counts, steps: number): { shifts: Float64Array; converged: boolean } {
    const shifts = new Float64Array(counts.byWindow.length);
    for (let taken = 0; taken < steps; taken++) {
      const step = this.newtonStep(counts, shifts);
      // The curvature changes by at most exp(stride) along a step, so one that is cut to this length goes downhill.
      const stride = Math.max(0, ...step.map((part, window) => Math.abs(part - step[this.reach[window]])));
      if (!Number.isFinite(stride)) break;
      for (const [window, part] of step.entries()) shifts[window] += part * Math.min(1, LONGEST_STEP / stride);
      if (stride < TOLERANCE) return { shifts, converged: true };
    }
    return { shifts, converged: false };
  }

  private newtonStep({ byBin, byWindow }: Counts, shifts: Float64Array): Float64Array {
    const factors = shifts.map((shift, window) => byWindow[window] * Portable.exp(shift));
    const [downhill, shares] = [byWindow.slice(), new Float64Array(shifts.length)];
    const curvature = Array.from(shifts, (_, window) => new Float64Array(window + 1));
    for (let bin = 0; bin < byBin.length; bin++) {
      if (byBin[bin] === 0) continue;
      const { first, weights } = this.rows[bin];
      const total = this.denominator(bin, factors);
      for (let window = first; window < first + weights.length; window++) {
        shares[window] = (weights[window - first] * factors[window]) / total;
        const expected = byBin[bin] * shares[window];
        const row = curvature[window];
        downhill[window] -= expected;
        row[window] += expected;
        for (let other = first; other <= window; other++) row[other] -= expected * shares[other];
      }
    }
    // A constant may be added to all f. This holds the first in place.
    curvature[0][0] += byWindow[0];
    return solveBanded(curvature, this.reach, downhill);
  }
}

/** By Cholesky's method, for the lower triangle of a matrix whose rows are zero before `reach`. Both are overwritten. */
function solveBanded(rows: readonly Float64Array[], reach: Int32Array, vector: Float64Array): Float64Array {
  for (const [i, row] of rows.entries()) {
    for (let j = reach[i]; j <= i; j++) {
      for (let k = reach[i]; k < j; k++) row[j] -= row[k] * rows[j][k];
      row[j] = j < i ? row[j] / rows[j][j] : Math.sqrt(row[j]);
      vector[i] = j < i ? vector[i] - row[j] * vector[j] : vector[i] / row[j];
    }
  }
  for (let i = rows.length - 1; i >= 0; i--) {
    vector[i] /= rows[i][i];
    for (let j = reach[i]; j < i; j++) vector[j] -= rows[i][j] * vector[i];
  }
  return vector;
}
