/** A box of cubic cells, periodic or between mirrors, with finer patches. It needs no Fourier transform. */
import { AXES, triple } from '../../kernel/vector.js';
import type { Point } from '../../system/box.js';
import { type Neighbours, neighboursAlong } from '../drift.js';
import { matrixOf } from '../numerics/dense.js';
import { range, tabulate } from '../numerics/vectors.js';
import { indicesOf } from '../periodic/symmetry.js';
import { alongAxis } from '../resample.js';
import { type Layout, type Operator, PlainArithmetic, type Space, type Stepper } from '../space.js';
import { Level, Populations } from './level.js';
import { type Link, linkedFilter } from './links.js';
import { cubicStencil, Patch, type PatchBox, PatchStepper } from './patch.js';

export interface BoltzmannOptions {
  readonly dimension: number;
  readonly counts: Point;
  readonly spacing: number;
  /** By axis. Between mirrors, nodes lie in the middles of their cells. */
  readonly wraps: readonly boolean[];
  readonly tau: number;
  readonly asSource: boolean;
  readonly patches: readonly PatchBox[];
  readonly refine: number;
}

export class BoltzmannSpace extends PlainArithmetic implements Space {
  readonly size: number;
  readonly weights: Float64Array;
  readonly strains = [];
  readonly freeAxes: readonly Neighbours[];
  coordinates = [];
  private readonly coarse: Level;
  private readonly patches: readonly Patch[];
  /** For the coarse grid and then each patch, the site of each node, or -1 if its value follows from the other grid. */
  private readonly sites: readonly Int32Array[];
  /** Of each site, in coarse spacings. */
  private readonly places: Point[] = [];

  constructor(readonly setup: BoltzmannOptions) {
    super();
    const { dimension, counts, wraps, refine } = setup;
    this.coarse = new Level(counts, dimension, wraps);
    this.patches = setup.patches.map((box) => new Patch(this.coarse, box, refine, dimension));
    this.sites = [this.coarse, ...this.patches.map(({ level }) => level)].map(({ nodes }) =>
      new Int32Array(nodes).fill(-1),
    );
    const volumes: number[] = [];
    const add = (grid: number, node: number, place: Point, volume: number): void => {
      this.sites[grid][node] = this.places.push(place) - 1;
      volumes.push(volume / this.coarse.nodes);
    };
    const coarseVolumes = new Float64Array(this.coarse.nodes).fill(1);
    const fineVolumes = this.patches.map((patch) => patch.refineQuadrature(this.coarse, coarseVolumes, dimension));
    const covered = new Set(this.patches.flatMap((patch) => patch.covered.map(([node]) => node)));
    for (const [node, volume] of coarseVolumes.entries())
      if (!covered.has(node)) add(0, node, indicesOf(node, counts), volume);
    for (const [place, patch] of this.patches.entries())
      for (const node of patch.inside) add(place + 1, node, patch.placeOf(node), fineVolumes[place][node]);
    [this.size, this.weights] = [volumes.length, Float64Array.from(volumes)];
    const free = AXES.filter((axis) => wraps[axis] && this.patches.length === 0);
    this.freeAxes = free.map((axis) => neighboursAlong(axis, counts, this.sites[0], this.sites[0]));
  }

  get parameters(): readonly number[] {
    const { counts, dimension, spacing } = this.setup;
    return counts.slice(0, dimension).map((count) => count * spacing);
  }

  stressFrom(): number[] {
    return [];
  }

  /** Values on every node of each grid. */
  private onGrids(values: Float64Array): Float64Array[] {
    const [coarse, ...fine] = this.sites.map((sites) => Float64Array.from(sites, (site) => values[site] ?? 0));
    for (const [place, patch] of this.patches.entries()) {
      for (const [node, same] of patch.covered) coarse[node] = fine[place][same];
      const rim = new Float64Array(patch.rim.length);
      patch.interpolate(coarse, 1, rim);
      for (const [at, { node }] of patch.rim.entries()) fine[place][node] = rim[at];
    }
    return [coarse, ...fine];
  }

  /** A step of the lattice spreads by (tau - 1/2) dx^2 / 3. A whole number of them, a little thinned, makes ours. */
  stepper(spread: number, length: number): Stepper {
    const { tau, spacing, asSource, refine } = this.setup;
    const exactly = (3 * spread) / ((tau - 0.5) * spacing ** 2);
    const steps = Math.max(1, Math.ceil(exactly - 1e-6));
    const collision = { tau, asSource, thinning: exactly / steps, length: length / steps };
    const coarse = new Populations(this.coarse, collision);
    // The paper takes few steps in a patch, with a larger tau. Keeping tau keeps the fourth order that it has at 1.
    const substeps = asSource ? refine : refine ** 2;
    const finer = {
      ...collision,
      tau: 0.5 + (refine ** 2 / substeps) * (tau - 0.5),
      length: collision.length / substeps,
    };
    const patches = this.patches.map(
      (patch) => new PatchStepper(patch, coarse, new Populations(patch.level, finer), substeps),
    );
    const grids = [coarse, ...patches.map(({ fine }) => fine)];
    return {
      setField: (field) => {
        for (const [grid, values] of this.onGrids(field).entries()) grids[grid].setField(values);
      },
      step: (from, to, index): undefined => {
        if (index === 1)
          for (const [grid, values] of this.onGrids(from).entries()) (patches[grid - 1] ?? coarse).start(values);
        for (let step = 0; step < steps; step++) {
          coarse.step();
          for (const patch of patches) patch.catchUp();
        }
        for (const [grid, sites] of this.sites.entries()) {
          const { sums } = grids[grid];
          for (let node = 0; node < sites.length; node++) if (sites[node] >= 0) to[sites[node]] = sums[node];
        }
      },
    };
  }

  blur(spread: number): Operator {
    const stepper = this.stepper(spread, 0);
    stepper.setField(this.field());
    return (from, to) => stepper.step(from, to, 1);
  }

  filter(gain: (k2: number) => number): Operator {
    const [{ dimension, spacing, refine }, links] = [this.setup, [] as Link[]];
    for (const [grid, sites] of this.sites.entries()) {
      const patch: Patch | undefined = this.patches[grid - 1];
      const { sources, velocities } = patch?.level ?? this.coarse;
      const conductance = (patch ? refine ** (2 - dimension) : 1) / (this.coarse.nodes * spacing ** 2);
      const siteOf = (node: number): number => {
        if (sites[node] >= 0 || !patch) return sites[node];
        const place = patch.placeOf(node);
        return this.sites[0][this.coarse.nodeAt(triple((axis) => Math.round(place[axis])))];
      };
      for (const axis of AXES.slice(0, dimension)) {
        const along = velocities.findIndex((velocity) =>
          AXES.every((other) => velocity[other] === Number(other === axis)),
        );
        for (const node of sites.keys()) {
          const other = Math.floor(sources[node * velocities.length + along] / velocities.length);
          const ends = [siteOf(node), siteOf(other)];
          if (Math.max(sites[node], sites[other]) >= 0 && !ends.includes(-1))
            links.push([ends[0], ends[1], conductance]);
        }
      }
    }
    return linkedFilter(links, this.weights, gain);
  }

  positionOf(site: number): Point {
    const { spacing, wraps, dimension } = this.setup;
    return triple((axis) => spacing * (this.places[site][axis] + (axis < dimension && !wraps[axis] ? 0.5 : 0)));
  }

  distance(site: number, point: readonly number[]): number {
    const [position, edges] = [this.positionOf(site), this.parameters];
    const apart = point.map((coordinate, axis) => position[axis] - coordinate);
    return Math.hypot(
      ...apart.map((gap, axis) => gap - (this.setup.wraps[axis] ? edges[axis] * Math.round(gap / edges[axis]) : 0)),
    );
  }

  private get finest(): number {
    return this.patches.length ? this.setup.refine : 1;
  }

  /** The finest spacing, everywhere. */
  layout(): Layout {
    const [{ dimension, counts }, edges] = [this.setup, this.parameters];
    return {
      geometry: 'periodic',
      dimension,
      cell: triple((row) => triple((axis) => (axis === row ? (edges[row] ?? edges[0]) : 0))),
      counts: triple((axis) => counts[axis] * (axis < dimension ? this.finest : 1)),
    };
  }

  private finestNodes(): number[] {
    const [nx, ny] = this.layout().counts;
    return this.places.map((place) => {
      const [x, y, z] = place.map((coordinate) => Math.round(coordinate * this.finest));
      return x + nx * (y + ny * z);
    });
  }

  toNodes(values: Float64Array): Float64Array {
    const [{ dimension, wraps }, counts] = [this.setup, [...this.setup.counts]];
    let [nodes] = this.onGrids(values);
    for (const axis of range(dimension)) {
      const count = counts[axis];
      const matrix = matrixOf(count * this.finest, count, () => 0);
      for (const [row, weights] of matrix.entries()) {
        for (const { index, weight } of cubicStencil(row / this.finest))
          weights[
            wraps[axis] ? (index + count) % count : Math.min(Math.max(index, -1 - index), 2 * count - 1 - index)
          ] += weight;
      }
      nodes = alongAxis(nodes, counts, axis, matrix);
      counts[axis] = matrix.length;
    }
    for (const [site, node] of this.finestNodes().entries()) nodes[node] = values[site];
    return nodes;
  }

  fromNodes(values: Float64Array): Float64Array {
    const nodes = this.finestNodes();
    return tabulate(this.size, (site) => values[nodes[site]]);
  }
}
