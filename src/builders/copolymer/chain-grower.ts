import { triple } from '../../kernel/vector.js';
import * as Portable from '../../portable/math.js';
import { crossProduct, dotProduct, type Point } from '../../system/box.js';
import { unitVector } from '../../system/rotation.js';
import type { Geometry } from '../geometry.js';
import { BOND_LENGTH } from './model.js';
import { SiteGrid } from './site-grid.js';

const CELL_EDGE = 0.7;
const TRIALS = 4;
/** A chain turns sideways by up to this angle at a bead, which gives it the stiffness that it has in the melt. */
const MOST_TURN = 1.5;
/** How many bonds ahead it looks for room. */
const FORESIGHT = 2;

export interface Block {
  /** Its first bead lies over this point, which is relative to the centre. */
  readonly site: Point;
  readonly radii: Float64Array;
}

/** Lays blocks sideways, at given radii, towards the places where earlier ones have left most room. */
export class ChainGrower {
  private readonly grid: SiteGrid;
  private readonly crowding: Float32Array;

  constructor(
    lengths: Point,
    private readonly geometry: Geometry,
    private readonly random: () => number,
  ) {
    this.grid = new SiteGrid(lengths, CELL_EDGE);
    this.crowding = new Float32Array(this.grid.size);
  }

  /** The unwrapped positions of each block. */
  layOut(centre: Point, blocks: readonly Block[]): Point[][] {
    const laid = blocks.map((): Point[] => []);
    // In order along a spiral of sites, each block would shy from the last, and all would lean one way.
    const order = blocks.map((_, block) => ({ block, key: this.random() })).sort((a, b) => a.key - b.key);
    for (const { block } of order) laid[block] = this.grow(centre, blocks[block]);
    return laid;
  }

  private grow(centre: Point, { site, radii }: Block): Point[] {
    const inBox = (offset: Point): Point => triple((axis) => centre[axis] + offset[axis]);
    const offsets = [this.atRadius(site, radii[0])];
    let heading: Point = triple(() => this.random() - 0.5);
    for (let bead = 1; bead < radii.length; bead++) {
      const [last, rise] = [offsets[bead - 1], radii[bead] - radii[bead - 1]];
      const normal = unitVector('a radius', this.radialPart(last));
      const left = unitVector('a heading', crossProduct(normal, heading));
      const ahead = crossProduct(left, normal);
      const stride = Math.sqrt(Math.max(BOND_LENGTH ** 2 - rise ** 2, BOND_LENGTH ** 2 / 9));
      const along = (way: Point, length: number): Point =>
        this.atRadius(
          triple((axis) => last[axis] + length * way[axis]),
          radii[bead],
        );
      for (let trial = 0, least = Infinity; trial < TRIALS; trial++) {
        const turn = (bead === 1 ? Math.PI : MOST_TURN) * (2 * this.random() - 1);
        const way = triple((axis) => Portable.cos(turn) * ahead[axis] + Portable.sin(turn) * left[axis]);
        const crowding = this.crowdingAt(inBox(along(way, FORESIGHT * stride)));
        if (crowding < least) [least, heading] = [crowding, way];
      }
      offsets.push(along(heading, stride));
    }
    const positions = offsets.map(inBox);
    this.deposit(positions);
    return positions;
  }

  private deposit(positions: readonly Point[]): void {
    for (const position of positions) {
      this.grid.share(position, (cell, weight) => {
        this.crowding[cell] += weight;
      });
    }
  }

  private crowdingAt(position: Point): number {
    let sum = 0;
    this.grid.share(position, (cell, weight) => {
      sum += weight * this.crowding[cell];
    });
    return sum;
  }

  private radialPart(offset: Point): Point {
    return this.geometry.curvedAxes === 3 ? offset : [offset[0], offset[1], 0];
  }

  private atRadius(offset: Point, radius: number): Point {
    const radial = this.radialPart(offset);
    const stretch = radius / Math.sqrt(dotProduct(radial, radial)) - 1;
    return triple((axis) => offset[axis] + stretch * radial[axis]);
  }
}
