import { LamellaError } from '../../errors.js';
import { adjustEvery, type IntegratorStage, type Saved, type System } from '../../library.js';
import { eachOf, TERM_KINDS } from '../commands/building-words.js';
import type { Fix, FixStyle, Identity } from '../fix.js';
import type { AdaptedCoefficient } from '../forces/adaptation.js';
import type { ForceKind } from '../forces/style.js';
import type { Session } from '../session.js';
import type { Varying, Words } from '../words.js';
import type { Inputs } from './inputs.js';
import { stagedFix } from './staged.js';

interface Definition {
  readonly every: number;
  readonly targets: { coefficientIn(system: System): AdaptedCoefficient; readonly value: Varying }[];
  scales: boolean;
  resets: boolean;
}

function readTarget(words: Words, kind: ForceKind): Definition['targets'][number] {
  const [style, parameter] = [words.next(`the ${kind} style`), words.next('the parameter')];
  const ranges =
    kind === 'pair'
      ? [words.typeRange('the first type'), words.typeRange('the second type')]
      : [words.typeRange('the type', kind)];
  return {
    coefficientIn: (system) => ({ kind, style, parameter, types: ranges.map((range) => range(system)) }),
    value: words.varying('the value'),
  };
}

function adaptFix(session: Session, identity: Identity, { every, targets, scales, resets }: Definition): Fix {
  const adaptations = targets.map(({ coefficientIn }) => session.forceField.adaptable(coefficientIn(session.system)));
  /** The values that are in force, during a run. */
  let latest: readonly number[] | undefined;
  const apply = (values: readonly number[]): void => {
    latest = values;
    for (const [place, each] of adaptations.entries()) each[scales ? 'scale' : 'set'](values[place]);
  };
  const make = (inputs: Inputs): IntegratorStage => {
    const { reads, value } = inputs.numbers(targets.map((target) => target.value));
    const stage = adjustEvery(every, { reads, value: async (frame) => apply(await value(frame)) });
    stage.restore?.(latest !== undefined);
    return stage;
  };
  const fix = stagedFix(session, identity, { make });
  return {
    ...fix,
    afterRun() {
      latest = undefined;
      fix.stage?.().restore?.(false);
      for (const each of adaptations) {
        if (resets) each.reset();
        else if (scales) each.commit();
      }
    },
    save: () => (latest ? { latest, given: adaptations.map((each) => each.save()) } : null),
    restore(saved) {
      const earlier = saved as { latest: number[]; given: Saved[] };
      if (earlier.latest.length !== adaptations.length) return;
      for (const [place, each] of adaptations.entries()) each.restore(earlier.given[place]);
      apply(earlier.latest);
    },
    close() {
      for (const each of adaptations) each.release(!resets);
    },
  };
}

export const ADAPT: FixStyle = {
  usage:
    'N pair STYLE PARAMETER I J v_NAME | bond|angle|dihedral|improper STYLE PARAMETER TYPE v_NAME ... [scale yes|no] [reset yes|no]',
  summary: 'Sets or scales coefficients every N steps, or with 0 at the start of each run.',
  differs: 'It takes nearly every coefficient of every style, but no cutoff, charge or diameter.',
  read(words, identity) {
    const definition: Definition = { every: words.integer('the interval'), targets: [], scales: false, resets: false };
    words.keywords({
      ...eachOf(['pair', ...TERM_KINDS], (kind) => definition.targets.push(readTarget(words, kind))),
      scale: () => (definition.scales = words.yesNo('scale')),
      reset: () => (definition.resets = words.yesNo('reset')),
      mass: () => words.yesNo('mass'),
    });
    if (definition.targets.length === 0) throw new LamellaError('nothing is adapted', `Write: ${words.usage}`);
    return (session) => adaptFix(session, identity, definition);
  },
};
