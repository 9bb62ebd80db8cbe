import { type Expr, type Operand, sum, symbol } from './expr.js';

export type Triple<T> = readonly [T, T, T];
export type Axis = 0 | 1 | 2;
export type Vector = Triple<Expr>;

export const AXES: Triple<Axis> = [0, 1, 2];
export const AXIS_NAMES = ['x', 'y', 'z'] as const;

export const triple = <T>(component: (axis: Axis) => T): [T, T, T] => [component(0), component(1), component(2)];

export const vectorSymbol = (name: string): Vector => triple((axis) => symbol(`${name}.${AXIS_NAMES[axis]}`));
export const plus = (a: Vector, b: Vector): Vector => triple((axis) => a[axis].add(b[axis]));
export const minus = (a: Vector, b: Vector): Vector => triple((axis) => a[axis].sub(b[axis]));
export const scaled = (a: Vector, factor: Operand): Vector => triple((axis) => a[axis].mul(factor));
export const dot = (a: Vector, b: Vector): Expr => sum(triple((axis) => a[axis].mul(b[axis])));

export function cross(a: Vector, b: Vector): Vector {
  return triple((axis) => {
    const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
    return a[next].mul(b[last]).sub(a[last].mul(b[next]));
  });
}
