import { checkNumber, LamellaError } from '../errors.js';
import { triple } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';
import { crossProduct, type Matrix, type Point, transform } from './box.js';

/** By the right-hand rule, in radians. */
export interface Rotation {
  readonly axis: Point;
  readonly angle: number;
  /** A point on the axis. The origin, by default. */
  readonly about?: Point;
}

/** @internal */
export function unitVector(name: string, vector: Point): Point {
  const length = Math.sqrt(vector[0] ** 2 + vector[1] ** 2 + vector[2] ** 2);
  if (length > 0) return triple((axis) => vector[axis] / length);
  throw new LamellaError(`${name} is ${vector.join(' ')}`, 'Give a vector that is not zero.');
}

/** @internal Rodrigues's formula. */
export function rotator({ axis, angle, about = [0, 0, 0] }: Rotation): (position: Point) => Point {
  const unit = unitVector('the axis of rotation', axis);
  const [cos, sin] = [Portable.cos(checkNumber('the angle', angle)), Portable.sin(angle)];
  const matrix: Matrix = triple((row) => {
    const own = triple((column) => Number(row === column));
    const across = crossProduct(own, unit);
    return triple((column) => cos * own[column] + sin * across[column] + (1 - cos) * unit[row] * unit[column]);
  });
  return (position) => {
    const turned = transform(matrix, [position[0] - about[0], position[1] - about[1], position[2] - about[2]]);
    return [turned[0] + about[0], turned[1] + about[1], turned[2] + about[2]];
  };
}

/** @internal */
export function checkRotationFits({ axis }: Pick<Rotation, 'axis'>, dimension: number): void {
  if (dimension === 3 || (axis[0] === 0 && axis[1] === 0)) return;
  throw new LamellaError(`the axis of rotation is ${axis.join(' ')} in a two-dimensional box`, 'Give 0 0 1.');
}
