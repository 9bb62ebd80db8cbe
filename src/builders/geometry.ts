/** Spheres and cylinders, described alike by a radius and the volume within it. */
import * as Portable from '../portable/math.js';
import type { Point } from '../system/box.js';

export interface Geometry {
  /** How many axes, from x on, the radius is measured along. */
  readonly curvedAxes: 2 | 3;
  volume(radius: number): number;
  radius(volume: number): number;
  /** One of `count` points that cover the surface of unit radius evenly. */
  site(place: number, count: number): Point;
}

export const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

export const SPHERE: Geometry = {
  curvedAxes: 3,
  volume: (radius) => (4 / 3) * Math.PI * Portable.pow(radius, 3),
  radius: (volume) => Portable.cbrt(volume / ((4 / 3) * Math.PI)),
  // A Fibonacci spiral suits any number of points.
  site(place, count) {
    const [z, turn] = [1 - (2 * place + 1) / count, GOLDEN_ANGLE * place];
    return [Math.sqrt(1 - z * z) * Portable.cos(turn), Math.sqrt(1 - z * z) * Portable.sin(turn), z];
  },
};

/** Along z. */
export const cylinderOf = (length: number): Geometry => ({
  curvedAxes: 2,
  volume: (radius) => Math.PI * radius ** 2 * length,
  radius: (volume) => Math.sqrt(volume / (Math.PI * length)),
  site: (place, count) => [
    Portable.cos(GOLDEN_ANGLE * place),
    Portable.sin(GOLDEN_ANGLE * place),
    length * ((place + 0.5) / count - 0.5),
  ],
});
