/** A box of a coarse grid that also has a finer one. The two share the coarse nodes on its faces. */
import { AXES, triple } from '../../kernel/vector.js';
import type { Point } from '../../system/box.js';
import { range, tabulate } from '../numerics/vectors.js';
import { indicesOf } from '../periodic/symmetry.js';
import { Level, type Populations } from './level.js';

/** The coarse indices of two opposite corners. */
export interface PatchBox {
  readonly from: Point;
  readonly to: Point;
}

/** Lagrange's cubic through the nodes from one before to two after, at a place between the middle two. */
export function cubicStencil(place: number): { index: number; weight: number }[] {
  const [index, t] = [Math.floor(place), place - Math.floor(place)];
  if (t === 0) return [{ index, weight: 1 }];
  const weights = [
    (-t * (t - 1) * (t - 2)) / 6,
    ((t * t - 1) * (t - 2)) / 2,
    (-t * (t + 1) * (t - 2)) / 2,
    (t * (t * t - 1)) / 6,
  ];
  return weights.map((weight, at) => ({ index: index + at - 1, weight }));
}

/** The weight of a node so many spacings into a half line. */
const gregory = (depth: number): number => (depth < 0 ? 0 : ([3 / 8, 7 / 6, 23 / 24][depth] ?? 1));

export class Patch {
  readonly level: Level;
  /** Fine nodes that are not on a face. */
  readonly inside: readonly number[];
  /** Those on a face, each with the coarse nodes that it is interpolated from. */
  readonly rim: readonly { readonly node: number; readonly stencil: readonly { coarse: number; weight: number }[] }[];
  /** Coarse nodes within it, each with the fine node at the same place. */
  readonly covered: readonly (readonly [coarse: number, fine: number])[];

  constructor(
    coarse: Level,
    readonly box: PatchBox,
    readonly refine: number,
    dimension: number,
  ) {
    const counts = triple((axis) => refine * (box.to[axis] - box.from[axis]) + 1);
    this.level = new Level(counts, dimension, []);
    const onFace = (node: number): boolean =>
      indicesOf(node, counts).some((index, axis) => axis < dimension && (index === 0 || index === counts[axis] - 1));
    this.inside = range(this.level.nodes).filter((node) => !onFace(node));
    this.rim = range(this.level.nodes)
      .filter(onFace)
      .map((node) => {
        const [xs, ys, zs] = this.placeOf(node).map(cubicStencil);
        const stencil = xs.flatMap((x) =>
          ys.flatMap((y) =>
            zs.map((z) => ({
              coarse: coarse.nodeAt([x.index, y.index, z.index]),
              weight: x.weight * y.weight * z.weight,
            })),
          ),
        );
        return { node, stencil };
      });
    this.covered = this.inside
      .filter((node) => this.placeOf(node).every(Number.isInteger))
      .map((node) => [coarse.nodeAt(this.placeOf(node)), node]);
  }

  /** In coarse spacings. */
  placeOf(node: number): Point {
    const indices = indicesOf(node, this.level.counts);
    return triple((axis) => this.box.from[axis] + indices[axis] / this.refine);
  }

  /**
   * Replaces the sum over coarse nodes within the box by one over fine nodes, both in volumes of a coarse cell. Gregory's
   * corrections on either side of each face keep the whole sum of fourth order.
   */
  refineQuadrature(coarse: Level, volumes: Float64Array, dimension: number): Float64Array {
    const [{ box, level, refine }, axes] = [this, AXES.slice(0, dimension)];
    const overAxes = (weight: (axis: number) => number): number =>
      axes.reduce<number>((product, axis) => product * weight(axis), 1);
    for (const node of volumes.keys()) {
      const indices = indicesOf(node, coarse.counts);
      volumes[node] -= overAxes(
        (axis) => 1 - gregory(box.from[axis] - indices[axis]) - gregory(indices[axis] - box.to[axis]),
      );
    }
    const fine = tabulate(level.nodes, (node) => {
      const indices = indicesOf(node, level.counts);
      return overAxes(
        (axis) => (gregory(indices[axis]) + gregory(level.counts[axis] - 1 - indices[axis]) - 1) / refine,
      );
    });
    for (const { node, stencil } of this.rim)
      for (const { coarse: own, weight } of stencil) volumes[own] += weight * fine[node];
    return fine;
  }

  /** `count` numbers for each node of the rim, from as many for each coarse node. */
  interpolate(values: Float64Array, count: number, out: Float64Array): void {
    out.fill(0);
    for (let place = 0; place < this.rim.length; place++) {
      for (const { coarse, weight } of this.rim[place].stencil)
        for (let own = 0; own < count; own++) out[place * count + own] += weight * values[coarse * count + own];
    }
  }
}

/** Takes a patch through the steps that make one coarse step, and hands the result back. */
export class PatchStepper {
  private before: Float64Array;
  private after: Float64Array;
  private readonly mixed: Float64Array;

  constructor(
    private readonly patch: Patch,
    private readonly coarse: Populations,
    readonly fine: Populations,
    private readonly steps: number,
  ) {
    [this.before, this.after] = [0, 1].map(() => new Float64Array(patch.rim.length * fine.weights.length));
    this.mixed = new Float64Array(fine.weights.length);
  }

  start(sums: Float64Array): void {
    this.fine.start(sums);
    this.patch.interpolate(this.coarse.values, this.mixed.length, this.after);
  }

  /** The coarse grid has taken its step. What is out of equilibrium goes as tau times the spacing (Dupuis and Chopard 2003). */
  catchUp(): void {
    [this.before, this.after] = [this.after, this.before];
    const { patch, coarse, fine, before, after, mixed } = this;
    const [count, scale] = [mixed.length, fine.collision.tau / (patch.refine * coarse.collision.tau)];
    patch.interpolate(coarse.values, count, after);
    for (let step = 1; step <= this.steps; step++) {
      fine.step();
      const share = step / this.steps;
      for (let place = 0; place < patch.rim.length; place++) {
        for (let own = 0; own < count; own++)
          mixed[own] = (1 - share) * before[place * count + own] + share * after[place * count + own];
        fine.receive(patch.rim[place].node, mixed, scale);
      }
    }
    for (const [node, same] of patch.covered) {
      for (let own = 0; own < count; own++) mixed[own] = fine.values[same * count + own];
      coarse.receive(node, mixed, 1 / scale);
    }
  }
}
