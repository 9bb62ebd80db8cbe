/** Minus the Laplacian on a line, in conservative form, and implicit steps with it. */

/** (K q)_j = below_j (q_j - q_(j-1)) + above_j (q_j - q_(j+1)). It is symmetric under the volumes of the nodes. */
export interface LineOperator {
  readonly below: Float64Array;
  readonly above: Float64Array;
  /** Whether q is held at zero on the first node, and on the last. */
  readonly absorbing: readonly [boolean, boolean];
}

/** The two arrays may be the same. */
export function applyOperator({ below, above }: LineOperator, from: Float64Array, to: Float64Array): undefined {
  let before = 0;
  for (let node = 0; node < from.length; node++) {
    const [own, after] = [from[node], node + 1 < from.length ? from[node + 1] : 0];
    to[node] = below[node] * (own - before) + above[node] * (own - after);
    before = own;
  }
}

/** Solves (constant + spread K + length w) q = values by elimination. */
export class ImplicitSolver {
  private readonly pivots: Float64Array;
  private readonly forward: Float64Array;
  private readonly backward: Float64Array;

  constructor(size: number) {
    [this.pivots, this.forward, this.backward] = [0, 1, 2].map(() => new Float64Array(size));
  }

  factor(
    { below, above, absorbing }: LineOperator,
    constant: number,
    spread: number,
    length = 0,
    field?: Float64Array,
  ): this {
    const { pivots, forward, backward } = this;
    const last = pivots.length - 1;
    for (let node = 0; node <= last; node++) {
      const diagonal = constant + spread * (below[node] + above[node]) + (field ? length * field[node] : 0);
      const held = (node === 0 && absorbing[0]) || (node === last && absorbing[1]);
      pivots[node] = held ? 0 : 1 / (diagonal - (node > 0 ? spread * below[node] * backward[node - 1] : 0));
      forward[node] = spread * below[node] * pivots[node];
      backward[node] = spread * above[node] * pivots[node];
    }
    return this;
  }

  solve(values: Float64Array): void {
    const { pivots, forward, backward } = this;
    let carried = 0;
    for (let node = 0; node < values.length; node++)
      values[node] = carried = pivots[node] * values[node] + forward[node] * carried;
    for (let node = values.length - 2; node >= 0; node--)
      values[node] = carried = values[node] + backward[node] * carried;
  }
}
