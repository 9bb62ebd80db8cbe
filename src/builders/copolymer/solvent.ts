/** Solvent on a shaken lattice, which has none of the clumps and voids that random places have. */

import { LamellaError } from '../../errors.js';
import * as Portable from '../../portable/math.js';
import type { Point } from '../../system/box.js';
import type { System } from '../../system/system.js';
import { SOLVENT } from './model.js';
import { SiteGrid } from './site-grid.js';

/** Where a place is. Solvent cannot pass between the two spaces that it fills, so each is counted by itself. */
export const [NO_SOLVENT, OUTSIDE, LUMEN] = [0, 1, 2];
export type SpaceFinder = (x: number, y: number, z: number) => number;

/** The lattice has this many sites for each bead, so that a space never runs short. */
const SPARE_SITES = 1.04;
/** The width of the range within its cell that a site lies in. */
const SHAKE = 0.5;
const FARTHEST_CLAIM = 3;

export class SolventSites {
  private readonly grid: SiteGrid;
  private readonly positions: Float32Array;
  private readonly spaces: Uint8Array;

  constructor(lengths: Point, density: number, spaceAt: SpaceFinder, random: () => number) {
    this.grid = new SiteGrid(lengths, Portable.pow(SPARE_SITES * density, -1 / 3));
    const { counts, spacing, size } = this.grid;
    const positions = new Float32Array(3 * size);
    this.spaces = new Uint8Array(size).map((_, site) => {
      for (let axis = 0, rest = site; axis < 3; rest = Math.floor(rest / counts[axis++]))
        positions[3 * site + axis] = spacing[axis] * ((rest % counts[axis]) + 0.5 + SHAKE * (random() - 0.5));
      return spaceAt(positions[3 * site], positions[3 * site + 1], positions[3 * site + 2]);
    });
    this.positions = positions;
  }

  /** Takes away the free site of a space that is nearest to a bead. */
  displace(position: Point, space: number): void {
    const { grid, spaces } = this;
    const [[i, j, k], [hx, hy, hz], [x, y, z]] = [grid.indicesAt(position), grid.spacing, position];
    let [nearest, least] = [-1, Infinity];
    for (let reach = 1; nearest < 0 && reach <= FARTHEST_CLAIM; reach++) {
      for (let c = k - reach; c <= k + reach; c++) {
        for (let b = j - reach; b <= j + reach; b++) {
          for (let a = i - reach; a <= i + reach; a++) {
            const site = grid.cell(a, b, c);
            const squared = ((a + 0.5) * hx - x) ** 2 + ((b + 0.5) * hy - y) ** 2 + ((c + 0.5) * hz - z) ** 2;
            if (spaces[site] === space && squared < least) [nearest, least] = [site, squared];
          }
        }
      }
    }
    if (nearest >= 0) spaces[nearest] = NO_SOLVENT;
  }

  freeIn(space: number): number {
    return this.spaces.reduce((count, own) => count + Number(own === space), 0);
  }

  /** Puts beads on that many of the free sites of a space, passing over the others evenly. */
  fill(system: System, space: number, count: number): void {
    const free = this.freeIn(space);
    if (count > free || count < 0) {
      throw new LamellaError(
        `the box has room for ${free} beads of solvent, and the density asks for ${count}`,
        'Give a larger box.',
      );
    }
    const positions = new Float64Array(3 * count);
    for (let site = 0, seen = 0, added = 0; added < count; site++) {
      if (this.spaces[site] !== space || ++seen * count < (added + 1) * free) continue;
      for (let axis = 0; axis < 3; axis++) positions[3 * added + axis] = this.positions[3 * site + axis];
      added++;
    }
    system.particles.append({ types: new Int32Array(count).fill(SOLVENT), positions });
  }
}
