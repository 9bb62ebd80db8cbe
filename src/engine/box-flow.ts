import { dot, type Triple, triple, type Vector } from '../kernel/vector.js';
import type { Box } from '../system/box.js';
import type { StageSymbols } from './operations.js';

/** The flow that a deforming box sets up, as formulas. */
export interface BoxFlow {
  /** Its rows: velocity = gradient x position, and a constant. */
  readonly gradient: Triple<Vector>;
  /** At a particle. */
  readonly velocity: Vector;
  follow(box: Box): void;
}

export function boxFlow({ register, offset }: StageSymbols): BoxFlow {
  const [corner, atCorner] = [offset('wrapped'), triple(register)];
  const entries = triple(() => triple(register));
  const gradient = triple((row) => triple((column) => entries[row][column].value));
  return {
    gradient,
    velocity: triple((axis) => dot(gradient[axis], corner.value).add(atCorner[axis].value)),
    follow(box) {
      const { velocityGradient } = box;
      corner.setOrigin(box.lo);
      for (const [row, registers] of entries.entries()) {
        atCorner[row].set(box.rate?.lo[row] ?? 0);
        for (const [column, entry] of registers.entries()) entry.set(velocityGradient[row][column]);
      }
    },
  };
}
