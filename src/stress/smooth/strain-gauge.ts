import type { Snapshot } from '../../engine/contracts.js';
import { COMPONENTS } from '../../engine/thermo.js';
import { LamellaError } from '../../errors.js';
import { AXES, triple } from '../../kernel/vector.js';
import { type Box, type Matrix, type Point, product, transform } from '../../system/box.js';
import { vectorAt } from '../../system/particles.js';
import type { System } from '../../system/system.js';
import type { Smoothing } from './kernels.js';
import { PlainKernel } from './nodes.js';

/** At each node: the density and then the density times the displacement, each with its gradient. */
const SUMS = 16;

/** For each node: three numbers, and the six of the Green strain. Both are NaN where there is no matter. */
export interface Deformation {
  readonly displacement: Float64Array;
  readonly strain: Float64Array;
}

export type SavedReference = {
  readonly lo: Point;
  readonly hi: Point;
  readonly tilt: Point;
  readonly lastTilt: Point;
  readonly ids: Int32Array;
  readonly fractions: Float64Array;
};

/** Where the particles would be had they never been wrapped, as fractions of the box. */
function fractionsOf({
  box,
  count,
  positions,
  images,
}: Pick<Snapshot, 'box' | 'count' | 'positions' | 'images'>): Float64Array {
  const fractions = new Float64Array(3 * count);
  for (let index = 0; index < count; index++) {
    fractions.set(
      box.toFractions(vectorAt(positions, index)).map((own, axis) => own + images[3 * index + axis]),
      3 * index,
    );
  }
  return fractions;
}

/**
 * Displacement and strain since a reference state, at the nodes of its box. The deformation of the box is taken as it
 * is, and only the motion within the box, which is periodic, is smoothed.
 */
export class StrainGauge {
  private box: Box;
  private ids: Int32Array;
  private fractions: Float64Array;
  private lastTilt: Point;

  constructor(
    private readonly system: System,
    private readonly counts: Point,
    private readonly group: string,
  ) {
    const { box, particles } = system;
    const { count, positions, images } = particles;
    this.lastTilt = box.tilt;
    [this.box, this.ids, this.fractions] = [box, particles.ids.slice(), fractionsOf({ box, count, positions, images })];
  }

  save(): SavedReference {
    const { box, ids, fractions, lastTilt } = this;
    return { lo: box.lo, hi: box.hi, tilt: box.tilt, lastTilt, ids, fractions };
  }

  restore({ lo, hi, tilt, lastTilt, ids, fractions }: SavedReference): void {
    this.lastTilt = lastTilt;
    [this.box, this.ids, this.fractions] = [this.box.resized({ lo, hi, tilt }), ids, fractions];
  }

  /** Each particle's move since the reference, in fractions of the box. */
  movesIn(state: Snapshot): Float64Array {
    const { ids, fractions } = this;
    if (state.count !== ids.length || ids.some((id, index) => id !== state.ids[index])) {
      throw new LamellaError(
        `on step ${state.step}, the particles are not those that strain is measured from`,
        'Define the fix again.',
      );
    }
    const { tilt, lengths } = state.box;
    if (tilt.some((now, place) => Math.abs(now - this.lastTilt[place]) > lengths[place >> 1] / 2)) {
      throw new LamellaError(
        `by step ${state.step} the box has flipped, which loses the reference state`,
        'Use "flip no", or a smaller shear.',
      );
    }
    this.lastTilt = tilt;
    return fractionsOf(state).map((now, at) => now - fractions[at]);
  }

  /** u = sum of m u w / sum of m w, and its exact gradient, for mean moves in a mean box. */
  deformation(moves: Float64Array, now: Box, smoothing: Smoothing): Deformation {
    const { box, counts, system } = this;
    const [kernel, nodes] = [
      new PlainKernel(
        smoothing,
        AXES.filter((axis) => counts[axis] > 1),
      ),
      counts[0] * counts[1] * counts[2],
    ];
    const [sums, seen] = [new Float64Array(SUMS * nodes), new Float64Array(nodes)];
    for (const index of system.groups.indices(this.group)) {
      const mass = system.massOf(system.particles.types[index]);
      const amounts = [1, ...transform(now.matrix, vectorAt(moves, index))].map((amount) => mass * amount);
      const place = box.wrap(box.unwrap(box.lo, vectorAt(this.fractions, index))).position;
      kernel.forNodesAround(box, counts, place, (node) => {
        seen[node] += kernel.values[0];
        for (let entry = 0; entry < SUMS; entry++)
          sums[SUMS * node + entry] += amounts[entry >> 2] * kernel.values[entry & 3];
      });
    }
    // A node that sees less than one particle has no gradient to give.
    const least = Math.abs(kernel.evaluate([0, 0, 0]));
    const [displacement, strain] = [3, COMPONENTS.length].map((width) =>
      new Float64Array(width * nodes).fill(Number.NaN),
    );
    const uniform = product(now.matrix, box.inverse);
    for (let node = 0; node < nodes; node++) {
      const [density, ...rest] = sums.subarray(SUMS * node, SUMS * (node + 1));
      if (!(density > 0 && seen[node] >= least)) continue;
      const own = triple((axis) => rest[3 + 4 * axis] / density);
      const map: Matrix = triple((a) =>
        triple((b) => uniform[a][b] + (rest[4 + 4 * a + b] - own[a] * rest[b]) / density),
      );
      const cell = [
        Math.floor(node / counts[2] / counts[1]),
        Math.floor(node / counts[2]) % counts[1],
        node % counts[2],
      ];
      const [before, after] = [box, now].map((each) =>
        each.unwrap(
          each.lo,
          triple((axis) => (cell[axis] + 0.5) / counts[axis]),
        ),
      );
      displacement.set(
        triple((axis) => own[axis] + after[axis] - before[axis]),
        3 * node,
      );
      strain.set(
        COMPONENTS.map(([a, b]) => (map.reduce((total, row) => total + row[a] * row[b], 0) - Number(a === b)) / 2),
        COMPONENTS.length * node,
      );
    }
    return { displacement, strain };
  }
}
