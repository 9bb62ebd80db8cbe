/** What a collective variable is: one number of the positions, with its gradient. */
import type { Expr } from '../../src/kernel/expr.js';
import type { Vector } from '../../src/kernel/vector.js';
import type { Box } from '../../src/system/box.js';
import type { System } from '../../src/system/system.js';

export interface CollectiveVariable {
  /** It goes into files, so it should tell this variable from one with other settings. */
  readonly name: string;
  /** Called at set-up. It asks the context for all that the variable reads, and makes the arrays that it needs. */
  prepare(context: VariableContext): VariableEvaluator;
}

export interface VariableContext {
  readonly system: System;
  /** Sums of formulas over a group. They are compiled, differentiated and threaded, so prefer them to `members`. */
  sums(group: string, formulas: (site: Site) => readonly Expr[]): GroupSums;
  /** The particles of a group, for plain TypeScript. With a layer, those farther away may be left out. */
  members(group: string, layer?: Layer): Members;
}

/** One particle in a formula. */
export interface Site {
  /** Unwrapped. */
  readonly position: Vector;
  /** Of the edges of the box, from its lower corner. A formula must have the period 1 along periodic edges. */
  readonly fractions: Vector;
  readonly mass: Expr;
}

export interface GroupSums {
  readonly values: Float64Array;
  /** The derivative of the variable with respect to each value, which `evaluate` writes. */
  readonly slopes: Float64Array;
}

/** All that lies within `reach` of a plane normal to z, or of one of its images. */
export interface Layer {
  readonly reach: number;
  /** The z of the plane. It is asked for on each step, when the sums are known. */
  middle(box: Box): number;
}

/** Their number and order change from step to step. The arrays stay, and have room for every particle. */
export interface Members {
  readonly count: number;
  /** Their places in the arrays of the system. */
  readonly indices: Int32Array;
  /** Unwrapped, with three numbers for each. */
  readonly positions: Float64Array;
  /** Of the variable with respect to the positions, which `evaluate` writes. */
  readonly gradient: Float64Array;
}

export interface VariableEvaluator {
  /**
   * Returns the value, and writes slopes and gradients, which are zero when it is called. It must keep nothing from
   * one step to the next, or a run would not carry on from a checkpoint to the bit.
   */
  evaluate(box: Box): number;
  /**
   * The derivatives of the last value when box and particles are strained together: xx, yy, zz, xy, xz and yz, where xy
   * moves x in proportion to y. A variable that reads the box must give them. Otherwise they follow from the gradient.
   */
  strain?(box: Box): readonly number[];
}
