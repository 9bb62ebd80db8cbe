/** The mixing of Anderson (1965), on a QR factorisation that is kept up to date (Walker and Ni 2011). */
import { rotate } from './dense.js';
import { addScaled, dot, norm, scale } from './vectors.js';

/** A change of the residual that has less than this share outside the earlier ones pushes out the oldest. */
const LEAST_NOVELTY = 1e-7;

export class AndersonMixer {
  private readonly moves: Float64Array[] = [];
  /** Change k of the residual is the sum over i <= k of columns[k][i] basis[i]. */
  private readonly basis: Float64Array[] = [];
  private readonly columns: number[][] = [];
  private last: { readonly unknowns: Float64Array; readonly residual: Float64Array } | undefined;

  constructor(private readonly history: number) {}

  get depth(): number {
    return this.moves.length;
  }

  /** The step to the best mixture of earlier points, and on by `share` of what residual is left there. */
  step(unknowns: Float64Array, residual: Float64Array, share: number): Float64Array {
    const { last, moves, basis, columns } = this;
    if (last) {
      const change = (now: Float64Array, before: Float64Array): Float64Array =>
        now.map((value, at) => value - before[at]);
      this.remember(change(unknowns, last.unknowns), change(residual, last.residual));
    }
    this.last = { unknowns: unknowns.slice(), residual: residual.slice() };
    const step = residual.slice();
    const coefficients = this.project(step);
    scale(step, share);
    for (let column = basis.length - 1; column >= 0; column--) {
      const coefficient = coefficients[column] / columns[column][column];
      for (let row = 0; row < column; row++) coefficients[row] -= coefficient * columns[column][row];
      addScaled(step, -coefficient, moves[column]);
    }
    return step;
  }

  /** Takes out of a vector what lies in the basis, and returns that. */
  private project(vector: Float64Array): number[] {
    return this.basis.map((direction) => {
      const along = dot(direction, vector);
      addScaled(vector, -along, direction);
      return along;
    });
  }

  private remember(move: Float64Array, change: Float64Array): void {
    const size = norm(change);
    if (!(size > 0)) return;
    if (this.depth >= this.history) this.forgetOldest();
    for (;;) {
      const rest = change.slice();
      const column = this.project(rest);
      const novelty = norm(rest);
      if (novelty > LEAST_NOVELTY * size) {
        this.moves.push(move);
        this.basis.push(scale(rest, 1 / novelty));
        this.columns.push([...column, novelty]);
        return;
      }
      this.forgetOldest();
    }
  }

  /** Givens rotations make the remaining columns triangular again. */
  private forgetOldest(): void {
    const { basis, columns } = this;
    this.moves.shift();
    columns.shift();
    for (const [row, column] of columns.entries()) {
      const length = Math.hypot(column[row], column[row + 1]);
      const [cos, sin] = [column[row] / length, column[row + 1] / length];
      for (const later of columns.slice(row))
        [later[row], later[row + 1]] = [
          cos * later[row] + sin * later[row + 1],
          cos * later[row + 1] - sin * later[row],
        ];
      column.pop();
      rotate(basis[row], basis[row + 1], cos, sin);
    }
    basis.pop();
  }
}
