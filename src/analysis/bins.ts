/** Ways to cut space into bins, for profiles. */

import { checkInteger, checkNumber, LamellaError } from '../errors.js';
import { AXES, AXIS_NAMES, type Axis } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';
import type { Box, Point } from '../system/box.js';
import type { Configuration } from '../system/thermometer.js';
import { componentOf, fractionsAlong } from './attributes.js';
import type { Chunks } from './chunks.js';

const MAX_BINS = 10_000_000;

/** Bins are the cells of one or more rulers, and are numbered with the last ruler fastest. */
export interface Ruler {
  readonly start: number;
  readonly width: number;
  readonly count: number;
  /** The axes that it cuts. */
  readonly axes: readonly Axis[];
  /** Whether a particle below the first bin, and one above the last, is put in that bin or in none. */
  readonly keeps: readonly [below: boolean, above: boolean];
  coordinates(state: Configuration): Float64Array;
  /** The length, area or volume between two coordinates. */
  measure(from: number, to: number, box: Box): number;
}

export interface LayerOptions {
  readonly axis: Axis;
  readonly width: number;
  /** Where one of the edges between layers lies. */
  readonly origin?: 'lower' | 'center' | 'upper' | number;
  /** The stretch to cover. By default, that of the box. */
  readonly from?: number;
  readonly to?: number;
  /** Whether lengths are fractions of the box's edge. They must be if the box is tilted. */
  readonly reduced?: boolean;
  /** By default, particles are kept at a face of the box, and not beyond `from` or `to`. */
  readonly keepOutside?: boolean;
}

/** Layers along one axis. The outer ones may reach beyond the stretch that they cover. */
export function layers(box: Box, options: LayerOptions): Ruler {
  const { axis, width, origin = 'lower', reduced = false, keepOutside } = options;
  const { from = reduced ? 0 : box.lo[axis], to = reduced ? 1 : box.hi[axis] } = options;
  checkNumber('the width of a bin', width, 'positive');
  if (box.triclinic && !reduced) throw new LamellaError('the box is triclinic', 'Give the bins in "units reduced".');
  if (from >= to) {
    throw new LamellaError(
      `the bins run from ${from} to ${to} along ${AXIS_NAMES[axis]}`,
      'Give the lower bound first.',
    );
  }
  const zero = typeof origin === 'number' ? origin : { lower: from, center: (from + to) / 2, upper: to }[origin];
  const edgeBeyond = (bound: number, side: number): number => {
    const edge = zero + Math.trunc((bound - zero) * (1 / width)) * width;
    return side * (bound - edge) > 0 ? edge + side * width : edge;
  };
  const start = edgeBeyond(from, -1);
  return {
    ...{ start, width, axes: [axis], count: Math.round((edgeBeyond(to, 1) - start) / width) },
    keeps: [keepOutside ?? options.from === undefined, keepOutside ?? options.to === undefined],
    coordinates: (state) => (reduced ? fractionsAlong(state, axis) : componentOf(state.positions, axis)),
    measure: (_from, _to, { lengths }) => (axis < box.dimension ? width * (reduced ? lengths[axis] : 1) : 1),
  };
}

export interface ShellOptions {
  readonly centre: Point;
  readonly radii: readonly [inner: number, outer: number];
  readonly count: number;
  /** That of a cylinder. Without it, the shells are spheres. */
  readonly axis?: Axis;
  /** Whether distances are to the nearest image of the centre. */
  readonly periodic?: boolean;
  readonly keepOutside?: boolean;
}

/** Concentric shells. In two dimensions they are rings. */
export function shells(box: Box, options: ShellOptions): Ruler {
  const { centre, radii, count, axis, periodic = false, keepOutside = false } = options;
  const [[inner, outer], axes] = [radii, box.axes.filter((other) => other !== axis)];
  if (!(inner >= 0 && outer > inner)) {
    throw new LamellaError(`the radii are ${inner} and ${outer}`, 'Give the inner one first, and none below zero.');
  }
  const wrapped = axes.filter((each) => periodic && box.isPeriodic(each));
  if (wrapped.some((each) => outer > box.lengths[each] / 2) || (wrapped.length > 0 && box.triclinic)) {
    throw new LamellaError(
      `shells out to ${outer} cannot be wrapped round this box`,
      'Keep them within half of an upright box, or write "pbc no".',
    );
  }
  const coordinates = ({ positions, count: particles, box: { lengths } }: Configuration): Float64Array => {
    const squares = new Float64Array(particles);
    for (const each of axes) {
      const period = wrapped.includes(each) ? lengths[each] : 0;
      for (let index = 0; index < particles; index++) {
        const offset = positions[3 * index + each] - centre[each];
        squares[index] += (period ? offset - period * Math.round(offset / period) : offset) ** 2;
      }
    }
    return squares.map(Math.sqrt);
  };
  return {
    ...{ start: inner, width: (outer - inner) / count, count, axes, coordinates, keeps: [keepOutside, keepOutside] },
    measure: (from, to) => ballSize(to, axes.length) - ballSize(from, axes.length),
  };
}

/** @internal */
export const ballSize = (radius: number, dimension: number): number =>
  [2, Math.PI, (4 * Math.PI) / 3][dimension - 1] * Portable.pow(radius, dimension);

export class Bins {
  readonly count: number;

  constructor(readonly rulers: readonly Ruler[]) {
    const product = rulers.reduce((total, { count }) => total * count, 1);
    this.count = checkInteger('the number of bins', product, 1, MAX_BINS);
  }

  chunksOf(state: Configuration): Chunks {
    const of = new Int32Array(state.count).fill(1);
    for (const { start, width, count, keeps, coordinates } of this.rulers) {
      const [along, perLength] = [coordinates(state), 1 / width];
      for (let index = 0; index < of.length; index++) {
        const place = Math.floor((along[index] - start) * perLength);
        const lost = of[index] === 0 || (place < 0 && !keeps[0]) || (place >= count && !keeps[1]);
        of[index] = lost ? 0 : (of[index] - 1) * count + Math.max(0, Math.min(count - 1, place)) + 1;
      }
    }
    return { count: this.count, of };
  }

  /** The middle of a bin on each ruler. Bins count from 1. */
  centreOf(bin: number): number[] {
    return this.placesOf(bin).map(
      (place, which) => this.rulers[which].start + (place + 0.5) * this.rulers[which].width,
    );
  }

  /** A bin that reaches beyond the box counts in full. */
  volumeOf(bin: number, box: Box): number {
    const uncut = AXES.filter((axis) => axis < box.dimension && !this.rulers.some(({ axes }) => axes.includes(axis)));
    return this.placesOf(bin).reduce(
      (volume, place, which) => {
        const { start, width, measure } = this.rulers[which];
        return volume * measure(start + place * width, start + (place + 1) * width, box);
      },
      uncut.reduce<number>((volume, axis) => volume * box.lengths[axis], 1),
    );
  }

  private placesOf(bin: number): number[] {
    let stride = this.count;
    return this.rulers.map(({ count }) => {
      stride /= count;
      return Math.floor((bin - 1) / stride) % count;
    });
  }
}
