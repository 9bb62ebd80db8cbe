/** Rules of Gauss and Legendre on the interval from -1 to 1. */

import * as Portable from '../portable/math.js';

export interface GaussPoint {
  readonly at: number;
  readonly weight: number;
}

/** The roots of a Legendre polynomial, by Newton's method. */
export const gaussRule = (order: number): GaussPoint[] =>
  Array.from({ length: order }, (_, root) => {
    let [at, slope] = [-Portable.cos((Math.PI * (root + 0.75)) / (order + 0.5)), 1];
    for (let round = 0; round < 8; round++) {
      let [value, before] = [1, 0];
      for (let degree = 1; degree <= order; degree++) {
        [value, before] = [((2 * degree - 1) * at * value - (degree - 1) * before) / degree, value];
      }
      slope = (order * (at * value - before)) / (at * at - 1);
      at -= value / slope;
    }
    return { at, weight: 2 / ((1 - at * at) * slope ** 2) };
  });

export const GAUSS_POINTS = gaussRule(4);
