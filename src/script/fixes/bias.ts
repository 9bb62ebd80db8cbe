/** Restraints on a collective variable. */
import { LamellaError } from '../../errors.js';
import { type Restraint, restraint } from '../../library.js';
import type { Action } from '../commands/command.js';
import type { Fix, FixStyle, Identity } from '../fix.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import { variableOf } from './colvars.js';
import type { Inputs } from './inputs.js';
import { stagedFix } from './staged.js';

const READINGS = ['value', 'centre', 'force', 'work'] as const;

/** What fix bias and fix umbrella share. `extra` gives further entries of the vector. */
export function restraintFix<R extends Restraint>(
  session: Session,
  identity: Identity,
  source: string,
  make: (inputs: Inputs) => R,
  extra: readonly ((stage: R) => number)[] = [],
): Fix {
  if (identity.group !== 'all') {
    throw new LamellaError(
      `the group is "${identity.group}", and a restraint acts on all that its variable depends on`,
      'Use the group "all".',
    );
  }
  const { name } = variableOf(session, source);
  const fix = stagedFix(session, identity, { make });
  const stage = (): R => {
    if (session.fixes.has(source) && variableOf(session, source).name !== name) {
      throw new LamellaError(
        `the variable "${source}" has been changed since the fix "${identity.id}" took it`,
        `Define "${identity.id}" again after it.`,
      );
    }
    return fix.stage?.() as R;
  };
  const alwaysCounted = (part: string) => (counts: boolean) => {
    if (!counts) throw new LamellaError(`the ${part} of a restraint always counts`, 'Remove the keyword.');
  };
  const entries = [...READINGS.map((key) => (made: R) => made.reading[key]), ...extra];
  return {
    ...{ ...fix, stage },
    scalar: { needsEnergies: true, value: () => stage().reading.energy },
    vector: {
      needsEnergies: true,
      length: entries.length,
      value: () => Float64Array.from(entries, (read) => read(stage())),
    },
    modify: { energy: alwaysCounted('energy'), virial: alwaysCounted('virial') },
    summarise() {
      if (![...session.fixes.values()].some(({ style }) => style === 'stress/grid')) return;
      session.log.warn(
        `the forces of the fix "${identity.id}" are in the pressure but in no local stress, which is out of balance where they act`,
      );
    },
  };
}

function readBias(words: Words, identity: Identity): Action<Fix> {
  const [source, stiffness] = [words.use('fix'), words.varying('the stiffness', 'nonNegative')];
  const start = words.varying('the centre');
  const end = typeof start !== 'number' || words.done ? undefined : words.number('the last centre');
  return (session) => {
    const variable = variableOf(session, source);
    return restraintFix(session, identity, source, (inputs) =>
      restraint({
        variable,
        stiffness: inputs.control(stiffness),
        centre: end === undefined ? inputs.control(start) : inputs.ramp([start, end]),
      }),
    );
  };
}

export const BIAS: FixStyle = {
  usage: 'COLVAR K|v_NAME CENTRE|v_NAME [LAST_CENTRE]',
  summary:
    '[Restrains](pores.md#restraints) the variable of a colvar fix. Its scalar is the energy, and its vector the value, the centre, the force and the work.',
  read: readBias,
};
