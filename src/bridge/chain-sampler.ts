/** Draws molecules of beads from their distribution in given fields. */

import { along, reciprocalOf } from '../fields/periodic/lattice.js';
import { indicesOf } from '../fields/periodic/symmetry.js';
import { triple } from '../kernel/vector.js';
import { dotProduct, type Matrix, type Point } from '../system/box.js';

/** A bead of a molecule, which comes after the one that it is bonded to. */
export interface Bead {
  readonly type: number;
  readonly parent: number | undefined;
  /** The root mean square length of that bond. */
  readonly bond: number;
  /** On the nodes: the Boltzmann weight of the bead and all that hangs on it. */
  readonly weights: Float64Array;
}

/** Steps of Metropolis's rule for each bead. What is left of the first guess falls geometrically with them. */
const TRIES = 32;

export class ChainSampler {
  private readonly reciprocal: Matrix;
  private readonly cumulative: Float64Array;

  constructor(
    private readonly beads: readonly Bead[],
    private readonly edges: Matrix,
    private readonly counts: Point,
    private readonly random: () => number,
  ) {
    let total = 0;
    this.reciprocal = reciprocalOf(edges);
    this.cumulative = beads[0].weights.map((weight) => (total += Math.max(0, weight)));
  }

  /** Linear along each edge. */
  private weightAt(weights: Float64Array, position: Point): number {
    const { counts, reciprocal } = this;
    const places = triple((axis) => (counts[axis] * dotProduct(reciprocal[axis], position)) / (2 * Math.PI));
    let total = 0;
    for (let corner = 0; corner < 8; corner++) {
      let [node, share] = [0, 1];
      for (let axis = 2; axis >= 0; axis--) {
        const index = Math.floor(places[axis]) + ((corner >> axis) & 1);
        share *= 1 - Math.abs(places[axis] - index);
        node = node * counts[axis] + (((index % counts[axis]) + counts[axis]) % counts[axis]);
      }
      total += share * weights[node];
    }
    return Math.max(0, total);
  }

  private gaussian(): number {
    return Math.sqrt(-2 * Math.log(1 - this.random())) * Math.cos(2 * Math.PI * this.random());
  }

  /** `quantile` picks a node, and a tent around that gives the interpolated weight. */
  private first(quantile: number, cell: Point): Point {
    const { cumulative, counts, random } = this;
    const target = quantile * cumulative[cumulative.length - 1];
    let [low, high] = [-1, cumulative.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (cumulative[middle] > target) high = middle;
      else low = middle;
    }
    const indices = indicesOf(high, counts);
    return along(
      this.edges,
      triple((axis) => cell[axis] + (indices[axis] + random() - random()) / counts[axis]),
    );
  }

  private next({ bond, weights }: Bead, from: Point): Point {
    let [position, weight] = [from, 0];
    for (let tried = 0; tried < TRIES; tried++) {
      const trial = triple((axis) => from[axis] + (bond / Math.sqrt(3)) * this.gaussian());
      const own = this.weightAt(weights, trial);
      if (own >= weight * this.random()) [position, weight] = [trial, own];
    }
    return position;
  }

  /** The positions of one molecule that starts in a copy of the cell. Even quantiles spread molecules evenly. */
  draw(quantile: number, cell: Point): Point[] {
    const positions: Point[] = [];
    for (const bead of this.beads)
      positions.push(bead.parent === undefined ? this.first(quantile, cell) : this.next(bead, positions[bead.parent]));
    return positions;
  }
}
