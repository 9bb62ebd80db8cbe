/** What computes and fixes offer to formulas, thermo output, dumps and each other. */
import type { Frame } from '../library.js';

export interface Output<T> {
  /** Whether normalised thermo output divides it by the number of particles. A vector may say so for each entry. */
  readonly extensive?: boolean | readonly boolean[];
  /** Whether it reads `frame.thermo()` or a probe, and so needs a step on which energies and virials are summed. */
  readonly needsEnergies?: boolean;
  /** It is a result that a fix holds, and is new only on the multiples of this step. */
  readonly interval?: number;
  value(frame: Frame): T | Promise<T>;
}

export interface Outputs {
  readonly scalar?: Output<number>;
  /** The length is left out if it can change. */
  readonly vector?: Output<Float64Array> & { readonly length?: number };
  /** Row after row. Their number is left out if it can change. */
  readonly array?: Output<Float64Array> & { readonly columns: number; readonly rows?: number };
  /** In order of id. With no columns there is one number for each particle, which is named without an index. */
  readonly perAtom?: Output<Float64Array> & { readonly columns: number };
  /** The same, with a row for each bonded term. */
  readonly local?: Outputs['perAtom'];
}
