/** One even grid of lattice Boltzmann populations, for dq/ds = D lap q - w q (Chen, Kim and Alexander-Katz 2013). */
import { AXES, triple } from '../../kernel/vector.js';
import type { Point } from '../../system/box.js';
import { range } from '../numerics/vectors.js';
import { indicesOf } from '../periodic/symmetry.js';

/** By the number of axes along which a population moves: D1Q3, D2Q9 and D3Q19. */
const WEIGHTS = [
  [2 / 3, 1 / 6],
  [4 / 9, 1 / 9, 1 / 36],
  [1 / 3, 1 / 18, 1 / 36],
];

const movesOf = (velocity: Point): number => velocity.filter((component) => component !== 0).length;

export class Level {
  readonly nodes: number;
  /** The first is at rest. */
  readonly velocities: readonly Point[];
  /** For each population of each node, the one that streams into it. */
  readonly sources: Int32Array;

  /** An axis that does not wrap has a mirror half a spacing beyond its last nodes. */
  constructor(
    readonly counts: Point,
    private readonly dimension: number,
    wraps: readonly boolean[],
  ) {
    const velocities = range(3 ** dimension)
      .map((code) => triple((axis) => [0, 1, -1][Math.floor(code / 3 ** axis) % 3]))
      .filter((velocity) => movesOf(velocity) < 3);
    const numberOf = new Map(velocities.map((velocity, place) => [String(velocity), place]));
    [this.nodes, this.velocities] = [counts[0] * counts[1] * counts[2], velocities];
    this.sources = new Int32Array(this.nodes * velocities.length).map((_, at) => {
      const [indices, velocity] = [
        indicesOf(Math.floor(at / velocities.length), counts),
        velocities[at % velocities.length],
      ];
      const from = triple((axis) => indices[axis] - velocity[axis]);
      const turned = AXES.map((axis) => !wraps[axis] && (from[axis] < 0 || from[axis] >= counts[axis]));
      const node = this.nodeAt(
        triple((axis) => (turned[axis] ? indices[axis] : (from[axis] + counts[axis]) % counts[axis])),
      );
      const before = turned.includes(true)
        ? numberOf.get(String(velocity.map((own, axis) => (turned[axis] ? -own : own))))
        : undefined;
      return node * velocities.length + (before ?? at % velocities.length);
    });
  }

  nodeAt([x, y, z]: Point): number {
    return x + this.counts[0] * (y + this.counts[1] * z);
  }

  /** With the moving populations thinned by a factor, which thins the diffusion alike. */
  weights(thinning: number): Float64Array {
    const weights = Float64Array.from(
      this.velocities,
      (velocity) => thinning * WEIGHTS[this.dimension - 1][movesOf(velocity)],
    );
    weights[0] += 1 - thinning;
    return weights;
  }
}

export interface Collision {
  readonly tau: number;
  readonly thinning: number;
  /** Of a step, along the contour. */
  readonly length: number;
  /** The field as a source term, as in the paper, in place of exact factors on either side of the step. */
  readonly asSource: boolean;
}

export class Populations {
  /** At tau = 1 a collision forgets all but their sum, so that alone is kept, as one population. */
  readonly values: Float64Array;
  readonly weights: Float64Array;
  /** q at each node. */
  readonly sums: Float64Array;
  /** For that case, the weights of the neighbours and their nodes. */
  private readonly stencil: { readonly weights: Float64Array; readonly nodes: Int32Array } | undefined;
  private readonly collided: Float64Array;
  private readonly factors: Float64Array;
  private readonly sinks: Float64Array;

  constructor(
    private readonly level: Level,
    readonly collision: Collision,
  ) {
    const weights = level.weights(collision.thinning);
    if (collision.tau === 1 && !collision.asSource)
      this.stencil = { weights, nodes: level.sources.map((source) => source / weights.length) };
    this.weights = this.stencil ? Float64Array.of(1) : weights;
    [this.values, this.collided] = [0, 1].map(() => new Float64Array(level.nodes * this.weights.length));
    [this.sums, this.factors, this.sinks] = [0, 1, 2].map(() => new Float64Array(level.nodes));
  }

  setField(field: Float64Array): void {
    const { length, asSource } = this.collision;
    this.factors.set(field.map((value) => (asSource ? 1 : Math.exp((-length * value) / 2))));
    this.sinks.set(field.map((value) => (asSource ? length * value : 0)));
  }

  /** In local equilibrium. */
  start(sums: Float64Array): void {
    const { values, weights } = this;
    this.sums.set(sums);
    for (let at = 0; at < values.length; at++)
      values[at] = weights[at % weights.length] * sums[Math.floor(at / weights.length)];
  }

  private spread(weights: Float64Array, nodes: Int32Array): void {
    const [{ values, collided, sums, factors }, count] = [this, weights.length];
    for (let node = 0; node < sums.length; node++) collided[node] = factors[node] * sums[node];
    for (let node = 0, at = 0; node < sums.length; node++) {
      let total = 0;
      for (let own = 0; own < count; own++, at++) total += weights[own] * collided[nodes[at]];
      values[node] = sums[node] = factors[node] * total;
    }
  }

  step(): void {
    if (this.stencil) this.spread(this.stencil.weights, this.stencil.nodes);
    else this.collideAndStream();
  }

  private collideAndStream(): void {
    const { values, collided, weights, sums, factors, sinks } = this;
    const [{ sources, nodes }, rate, count] = [this.level, 1 / this.collision.tau, weights.length];
    for (let node = 0, at = 0; node < nodes; node++) {
      const kept = factors[node] * (1 - rate);
      const relaxed = factors[node] * (rate - sinks[node]) * sums[node];
      for (let own = 0; own < count; own++, at++) collided[at] = kept * values[at] + relaxed * weights[own];
    }
    for (let node = 0, at = 0; node < nodes; node++) {
      let total = 0;
      for (let own = 0; own < count; own++, at++) {
        values[at] = factors[node] * collided[sources[at]];
        total += values[at];
      }
      sums[node] = total;
    }
  }

  /** Sets a node from the populations of another grid, whose departure from equilibrium is scaled. */
  receive(node: number, given: Float64Array, scale: number): void {
    const { values, weights } = this;
    let total = 0;
    for (let own = 0; own < weights.length; own++) total += given[own];
    for (let own = 0; own < weights.length; own++)
      values[node * weights.length + own] = scale * given[own] + (1 - scale) * weights[own] * total;
    this.sums[node] = total;
  }
}
