/** How a pair potential becomes a style of the script language. */
import { LamellaError } from '../../errors.js';
import * as library from '../../library.js';
import { keysOf, type Words } from '../words.js';
import { type Building, type Entry, readValues, type Setup, type Style } from './style.js';

type Potential = library.PairPotential;

/** `defaults` holds the cutoff, and any parameters that the style command sets. */
interface Settings extends Pick<Setup, 'words'> {
  readonly defaults: Readonly<Record<string, number>>;
  readonly thermostat?: Pick<library.PairOptions<string>, 'temperature' | 'seed'>;
}

interface SettingsForm {
  readonly usage: string;
  read(words: Words): Settings;
}

/** How coefficients are spelled, where that is not the parameters in order and perhaps a cutoff. */
export interface Spelling {
  readonly usage: string;
  read(words: Words): Entry;
  /** The entry has its defaults filled in. */
  write(values: Entry['values'], cutoff: number | undefined): (string | number | undefined)[];
}

export const readCutoff = (words: Words): number => words.number('the cutoff', 'nonNegative');
export const optionalCutoff = (words: Words): number | undefined => (words.done ? undefined : readCutoff(words));

export const numbers = (...names: string[]): SettingsForm => ({
  usage: [...names, 'cutoff'].join(' ').toUpperCase(),
  read(words) {
    const defaults = {
      ...Object.fromEntries(names.map((name) => [name, words.number(name)])),
      cutoff: readCutoff(words),
    };
    return { defaults, words: Object.values(defaults) };
  },
});

export const thermostatted = (usage: 'T' | 'T_START T_STOP', leastSeed = 1): SettingsForm => ({
  usage: `${usage} CUTOFF SEED`,
  read(words) {
    const temperatures = usage.split(' ').map(() => words.number('the temperature', 'nonNegative'));
    const [cutoff, seed] = [readCutoff(words), Math.max(1, words.integer('the seed', leastSeed, 2 ** 31 - 1))];
    const temperature = [temperatures[0], temperatures[temperatures.length - 1]] as const;
    return { defaults: { cutoff }, thermostat: { temperature, seed }, words: [...temperatures, cutoff, seed] };
  },
});

export function inOrder(potential: Potential, keys = keysOf(potential.parameters)): Spelling {
  return {
    usage: [...keys, '[cutoff]'].join(' ').toUpperCase(),
    read: (words) => ({ values: readValues(words, potential, keys), cutoff: optionalCutoff(words) }),
    write: (values, cutoff) => [...keys.map((key) => values[key]), cutoff],
  };
}

function scaledBy(scale: number, potential: Potential): Potential {
  const { name, energy, tail, friction } = potential;
  if (scale === 1) return potential;
  if (friction || !energy)
    throw new LamellaError(`${name} cannot be scaled`, 'Give it the factor 1, and scale its coefficients.');
  return {
    ...potential,
    energy: (...inputs) => energy(...inputs).mul(scale),
    tail: tail && ((values) => scale * tail(values)),
  };
}

export function forceOf(
  potential: Potential,
  { entries, only, options, scale = 1 }: Building,
  { defaults, thermostat }: Settings,
): library.PairForce {
  const { cutoff, ...shared } = defaults;
  return library.pairForce(scaledBy(scale, potential), {
    ...{ ...options, ...thermostat, cutoff },
    between: only?.map(([i, j]) => [i, j]),
    coefficients: entries.map(({ types: [i, j], values, cutoff: own }) =>
      Object.assign({ types: [i, j] as const, cutoff: own }, shared, values),
    ),
  });
}

interface Variant extends Pick<Style, 'differs'> {
  readonly form?: SettingsForm;
  readonly spelling?: Spelling;
  /** For a potential that depends on the settings or the units. */
  completed?(settings: Settings, system: library.System): Potential;
}

export function style(potential: Potential, summary: string, variant: Variant = {}): Style {
  const { form = numbers(), spelling = inOrder(potential), completed, differs } = variant;
  return {
    ...{ settings: form.usage, coefficients: spelling.usage, differs },
    summary: potential.mix ? `${summary} Unlike pairs mix.` : summary,
    read(words) {
      const settings = form.read(words);
      const { defaults } = settings;
      return {
        ...settings,
        temperatures: [settings.thermostat?.temperature ?? []].flat(),
        readCoefficients(line) {
          const entry = spelling.read(line);
          const values = { ...defaults, ...entry.values, cutoff: entry.cutoff ?? defaults.cutoff };
          potential.check?.(values);
          potential.checkCutoff?.(values);
          return () => entry;
        },
        wordsOf: ({ values, cutoff }) =>
          spelling.write({ ...defaults, ...values }, cutoff).filter((word) => word !== undefined),
        force: (building) => forceOf(completed?.(settings, building.system) ?? potential, building, settings),
      };
    },
  };
}
