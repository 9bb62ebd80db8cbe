/** Fixes that are a stage of the integrator. */
import { LamellaError } from '../../errors.js';
import type { IntegratorStage, Saved, Thermometer } from '../../library.js';
import type { Action } from '../commands/command.js';
import type { Fix, FixSettings, Identity } from '../fix.js';
import type { Outputs } from '../outputs.js';
import type { Session } from '../session.js';
import { Inputs, type Settings } from './inputs.js';

export interface StagedOptions extends Pick<Fix, 'temperatures' | 'changesBox' | 'afterRun' | 'close'> {
  make(inputs: Inputs): IntegratorStage;
  /** Defines the compute ID_temp with it, and with `pressure` ID_press too. */
  readonly thermometer?: Thermometer;
  readonly pressure?: boolean;
  /** The keywords of fix_modify that it takes. */
  readonly modifiable?: readonly (keyof FixSettings)[];
  /** Whether it has a scalar, and where in the stage's report its vector lies. */
  readonly scalar?: 'extensive' | 'intensive';
  readonly vector?: readonly [first: number, length: number];
}

export function stagedFix(session: Session, { id }: Identity, options: StagedOptions): Fix {
  const { thermometer, pressure, scalar, vector, temperatures, afterRun, changesBox = pressure } = options;
  const { modifiable = pressure ? ['temp', 'press'] : thermometer ? ['temp'] : [] } = options;
  const settings: Settings = { temperature: thermometer && `${id}_temp`, energy: false, virial: false };
  const removeComputes = thermometer && session.computes.defineForFix(id, thermometer, { pressure });
  let [made, inherited]: [{ stage: IntegratorStage; inputs: Inputs }?, Saved?] = [];
  const save = (): Saved => made?.stage.save?.() ?? inherited ?? null;
  // Variables and computes may be defined after the fix, so nothing is made before a run.
  const stage = (): IntegratorStage => {
    if (made && !made.inputs.isStale) return made.stage;
    const [state, inputs] = [save(), new Inputs(session, settings)];
    made = { stage: options.make(inputs), inputs };
    if (state !== null) made.stage.restore?.(state);
    return made.stage;
  };
  const report = (): NonNullable<IntegratorStage['report']> => (made?.stage ?? stage()).report ?? {};
  const outputs: Outputs = {
    scalar: scalar && { extensive: scalar === 'extensive', needsEnergies: true, value: () => report().scalar ?? 0 },
    vector: vector && {
      ...{ extensive: scalar !== 'intensive', needsEnergies: true, length: vector[1] },
      value: () => Float64Array.from({ length: vector[1] }, (_, place) => report().vector?.[vector[0] + place] ?? 0),
    },
  };
  const modifiers: Required<FixSettings> = {
    temp(compute) {
      session.computes.thermometer(compute);
      settings.temperature = compute;
      if (pressure) session.computes.defined.get(`${id}_press`)?.useTemperature?.(compute);
    },
    press(compute) {
      const { wholePressureWith } = session.computes.get(compute);
      if (wholePressureWith && wholePressureWith === settings.temperature) return;
      throw new LamellaError(
        `the barostat follows the whole pressure with the temperature "${settings.temperature}", which "${compute}" is not`,
        'Name a pressure compute with every term, and put "temp ID" with its temperature before "press".',
      );
    },
    energy: (counts) => (settings.energy = counts),
    virial: (counts) => (settings.virial = counts),
  };
  return {
    ...{ stage, save, temperatures, changesBox, afterRun, ...outputs },
    restore: (saved) => (inherited = saved),
    modify: Object.fromEntries(modifiable.map((keyword) => [keyword, modifiers[keyword]])),
    close() {
      removeComputes?.();
      options.close?.();
    },
  };
}

export const staged =
  (identity: Identity, options: StagedOptions): Action<Fix> =>
  (session) =>
    stagedFix(session, identity, options);

/** For a stage that takes nothing from the rest of the script. It is made at once, so its faults show on its own line. */
export const fixed = (
  identity: Identity,
  stage: IntegratorStage,
  options: Omit<StagedOptions, 'make'> = {},
): Action<Fix> => staged(identity, { ...options, make: () => stage });
