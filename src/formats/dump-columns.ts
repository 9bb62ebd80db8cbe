import { PARTICLE_ATTRIBUTES, particleAttribute } from '../analysis/attributes.js';
import type { Frame } from '../engine/contracts.js';
import { LamellaError } from '../errors.js';
import type { ColumnKind } from './printf.js';

/** A column of one's own: a number for each particle, in order of id. */
export interface ComputedColumn {
  readonly name: string;
  /** Whether it is written as an integer. */
  readonly whole?: boolean;
  values(frame: Frame): Promise<ArrayLike<number>>;
}

/** @internal A column of text has the types as its values. */
export interface DumpColumn extends ComputedColumn {
  readonly kind: ColumnKind;
}

const WHOLE = ['id', 'mol', 'type', 'proc', 'procp1', 'ix', 'iy', 'iz'];
const TEXT = ['element', 'typelabel'];
const NAMES = [...PARTICLE_ATTRIBUTES, 'procp1', ...TEXT];

/** @internal */
export function dumpColumn(column: string | ComputedColumn): DumpColumn {
  if (typeof column !== 'string')
    return { name: column.name, kind: column.whole ? 'int' : 'float', values: (frame) => column.values(frame) };
  if (!NAMES.includes(column)) {
    throw new LamellaError(
      `a dump has no column "${column}"`,
      `Use c_ID, f_ID, v_NAME, or any of: ${NAMES.join(' ')}.`,
    );
  }
  const kind = TEXT.includes(column) ? 'text' : WHOLE.includes(column) ? 'int' : 'float';
  return {
    name: column,
    kind,
    async values(frame) {
      const state = await frame.glance();
      if (column === 'procp1') return new Float64Array(state.count).fill(1);
      return particleAttribute(kind === 'text' ? 'type' : column, state, frame.system);
    },
  };
}
