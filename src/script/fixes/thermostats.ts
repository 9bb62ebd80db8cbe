import {
  berendsenThermostat,
  csvrThermostat,
  type IntegratorStage,
  langevin,
  type RescalingOptions,
  rescaleThermostat,
  type System,
  shardlow,
} from '../../library.js';
import { readSeed } from '../commands/building-words.js';
import type { FixStyle, FixStyles } from '../fix.js';
import type { Varying, Words } from '../words.js';
import { fixed, staged } from './staged.js';

const readRamp = (words: Words): [Varying, number] => [
  words.varying('the starting temperature', 'nonNegative'),
  words.number('the final temperature', 'nonNegative'),
];

const readDamping = (words: Words): number => words.number('the damping time', 'positive');
const statedIn = (ramp: readonly Varying[]): number[] | undefined =>
  ramp.every((value) => typeof value === 'number') ? [...ramp] : undefined;

/** The values of the keyword "scale TYPE FACTOR". */
export class TypeFactors {
  private readonly given: [(system: System) => number, number][] = [];

  read(words: Words): void {
    this.given.push([words.type('the type'), words.number('the factor', 'positive')]);
  }

  in(system: System): Record<number, number> {
    return Object.fromEntries(this.given.map(([type, factor]) => [type(system), factor]));
  }
}

const rescalingStyle = (
  usage: string,
  summary: string,
  read: (words: Words) => [ramp: [Varying, number], make: (options: RescalingOptions) => IntegratorStage],
): FixStyle => ({
  usage,
  summary,
  read(words, identity) {
    const [[ramp, make], { group }] = [read(words), identity];
    return staged(identity, {
      ...{ thermometer: { group }, scalar: 'extensive', temperatures: statedIn(ramp) },
      make: (inputs) => make({ group, thermometer: inputs.thermometer, temperature: inputs.ramp(ramp) }),
    });
  },
});

export const THERMOSTAT_FIXES: FixStyles = {
  shardlow: {
    usage: '',
    summary: 'Applies DPD friction and noise pair by pair ([Shardlow splitting](dynamics.md#thermostats)).',
    differs: 'It works with every DPD style, and beside any integrator.',
    read: (_, identity) => fixed(identity, shardlow()),
  },
  langevin: {
    usage: 'T_START|v_NAME T_STOP DAMPING SEED [scale TYPE FACTOR] [tally yes|no] [zero yes|no]',
    summary: 'Friction and noise on each particle. It does not integrate.',
    read(words, identity) {
      const [ramp, damping, seed, factors] = [readRamp(words), readDamping(words), readSeed(words), new TypeFactors()];
      let [tally, zeroTotal] = [false, false];
      words.keywords({
        scale: () => factors.read(words),
        tally: () => (tally = words.yesNo('tally')),
        zero: () => (zeroTotal = words.yesNo('zero')),
        ...Object.fromEntries(['gjf', 'omega', 'angmom'].map((name) => [name, () => words.choice(name, ['no'])])),
      });
      return staged(identity, {
        ...{ modifiable: ['temp'], scalar: 'extensive', temperatures: statedIn(ramp) },
        make: (inputs) =>
          langevin({
            ...{ group: identity.group, thermometer: inputs.thermometer, damping, seed, tally, zeroTotal },
            temperature: typeof ramp[0] === 'number' ? inputs.ramp(ramp) : inputs.particleControl(ramp[0]),
            dampingFactors: factors.in(inputs.session.system),
          }),
      });
    },
  },
  'temp/rescale': rescalingStyle(
    'N T_START|v_NAME T_STOP WINDOW FRACTION',
    'Scales the velocities every N steps.',
    (words) => {
      const [every, ramp] = [words.integer('the interval', 1), readRamp(words)];
      const [window, fraction] = [
        words.number('the window', 'nonNegative'),
        words.number('the fraction', 'nonNegative'),
      ];
      return [ramp, (options) => rescaleThermostat({ ...options, every, window, fraction })];
    },
  ),
  'temp/berendsen': rescalingStyle(
    'T_START|v_NAME T_STOP DAMPING',
    'Relaxes the temperature, without canonical fluctuations.',
    (words) => {
      const [ramp, damping] = [readRamp(words), readDamping(words)];
      return [ramp, (options) => berendsenThermostat({ ...options, damping })];
    },
  ),
  'temp/csvr': rescalingStyle(
    'T_START|v_NAME T_STOP DAMPING SEED',
    'Canonical sampling through velocity rescaling.',
    (words) => {
      const [ramp, damping, seed] = [readRamp(words), readDamping(words), readSeed(words)];
      return [ramp, (options) => csvrThermostat({ ...options, damping, seed })];
    },
  ),
};
