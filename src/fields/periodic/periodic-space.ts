/** A periodic cell of any lattice, with real fields that have a space group. */
import { AXES, triple } from '../../kernel/vector.js';
import { dotProduct, type Matrix, type Point } from '../../system/box.js';
import { type Neighbours, neighboursAlong } from '../drift.js';
import { sum } from '../mixture.js';
import { tabulate } from '../numerics/vectors.js';
import type { Layout, Space } from '../space.js';
import { REAL } from './algebra.js';
import { along, DEGREE, edgesOf, isAngle, type Lattice, lengthOf, reciprocalOf, waveMetric } from './lattice.js';
import { SpectralMedium } from './spectral-medium.js';
import { indicesOf, isTranslation, type Operation, Orbits } from './symmetry.js';

export interface PeriodicOptions {
  readonly lattice: Lattice;
  readonly parameters: readonly number[];
  readonly counts: Point;
  readonly group: readonly Operation[];
  readonly extrapolated: boolean;
  readonly threads?: number;
}

export class PeriodicSpace extends SpectralMedium implements Space {
  readonly size: number;
  readonly weights: Float64Array;
  readonly freeAxes: readonly Neighbours[];
  private present: readonly number[];
  /** For each site, its orbit under the whole group, and the weight of each such orbit. */
  private readonly classes: Int32Array;
  private readonly classWeights: Float64Array;

  constructor(readonly setup: PeriodicOptions) {
    super({ ...setup, edges: edgesOf(setup.lattice, setup.parameters), algebra: REAL });
    const { orbits } = this;
    const { siteOf, weights } = setup.group.length > 1 ? new Orbits(setup.counts, setup.group) : orbits;
    [this.size, this.weights, this.present] = [orbits.size, orbits.weights, setup.parameters];
    [this.classes, this.classWeights] = [orbits.nodeOf.map((node) => siteOf[node]), weights];
    const free = setup.group.every(isTranslation) ? AXES.slice(0, setup.lattice.dimension) : [];
    this.freeAxes = free.map((axis) => neighboursAlong(axis, setup.counts, orbits.nodeOf, orbits.siteOf));
  }

  get parameters(): readonly number[] {
    return this.present;
  }

  set parameters(values: readonly number[]) {
    this.present = values;
    this.setEdges(this.edges);
  }

  get edges(): Matrix {
    return edgesOf(this.setup.lattice, this.present);
  }

  get coordinates(): readonly number[] {
    return this.present.map((value, place) => (isAngle(this.setup.lattice, place) ? DEGREE * value : Math.log(value)));
  }

  set coordinates(values: readonly number[]) {
    this.parameters = this.parametersAt(values);
  }

  private parametersAt(coordinates: readonly number[]): number[] {
    return coordinates.map((value, place) => (isAngle(this.setup.lattice, place) ? value / DEGREE : Math.exp(value)));
  }

  stressFrom(means: readonly number[]): number[] {
    const [{ coordinates }, nudge] = [this, 1e-5];
    return coordinates.map((value, place) => {
      const [above, below] = [nudge, -nudge].map((by) =>
        waveMetric(edgesOf(this.setup.lattice, this.parametersAt(coordinates.with(place, value + by)))),
      );
      const terms = this.strainAxes.map(
        ([i, j], strain) => (i === j ? 1 : 2) * (above[i][j] - below[i][j]) * means[strain],
      );
      return sum(terms) / (2 * nudge);
    });
  }

  fractionsOf(site: number): Point {
    const { counts, nodeOf } = this.orbits;
    const indices = indicesOf(nodeOf[site], counts);
    return triple((axis) => indices[axis] / counts[axis]);
  }

  positionOf(site: number): Point {
    return along(this.edges, this.fractionsOf(site));
  }

  distance(site: number, point: readonly number[]): number {
    const [{ edges }, position] = [this, this.positionOf(site)];
    const apart = triple((axis) => (axis < point.length ? position[axis] - point[axis] : 0));
    const fractions = reciprocalOf(edges).map((row) => dotProduct(row, apart) / (2 * Math.PI));
    // The nearest image is at one of the corners of the cell that holds the separation.
    const corners = Array.from({ length: 2 ** point.length }, (_, bits) =>
      AXES.map((axis) =>
        axis < point.length ? fractions[axis] - Math.floor(fractions[axis]) - ((bits >> axis) & 1) : 0,
      ),
    );
    return Math.min(...corners.map((corner) => lengthOf(along(edges, corner))));
  }

  symmetrise(values: Float64Array): void {
    const { classes, classWeights, weights, size } = this;
    if (classWeights.length === size) return;
    const totals = new Float64Array(classWeights.length);
    for (let site = 0; site < size; site++) totals[classes[site]] += weights[site] * values[site];
    for (let site = 0; site < size; site++) values[site] = totals[classes[site]] / classWeights[classes[site]];
  }

  layout(): Layout {
    return {
      geometry: 'periodic',
      dimension: this.setup.lattice.dimension,
      cell: this.edges,
      counts: this.setup.counts,
    };
  }

  toNodes(values: Float64Array): Float64Array {
    const { siteOf } = this.orbits;
    return tabulate(siteOf.length, (node) => values[siteOf[node]]);
  }

  /** The mean over the nodes of each site. */
  fromNodes(values: Float64Array): Float64Array {
    const [{ siteOf }, means] = [this.orbits, new Float64Array(this.size)];
    for (const [node, site] of siteOf.entries()) means[site] += values[node] / (this.weights[site] * siteOf.length);
    this.symmetrise(means);
    return means;
  }
}
