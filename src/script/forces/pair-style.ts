/** How a pair potential becomes a style of the script language. */
import { LamellaError } from '../../errors.js';
import * as library from '../../library.js';
import { keysOf, type Words } from '../words.js';
import { type Building, type Entry, readValues, type Setup, type Style, type TypedEntry } from './style.js';

type Potential = library.PairPotential;

/** `defaults` holds the cutoff, and any parameters that the style command sets. */
export interface Settings extends Pick<Setup, 'words'> {
  readonly defaults: Readonly<Record<string, number>>;
  readonly thermostat?: Pick<library.PairOptions<string>, 'temperature' | 'seed'>;
}

export interface SettingsForm {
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
  usage: [...names, 'cutoff'].join(' ').replace(/[A-Z]/g, '_$&').toUpperCase(),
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

export function inOrder(potential: Potential, keys = keysOf(potential.parameters), ownCutoff = true): Spelling {
  return {
    usage: [...keys, ...(ownCutoff ? ['[cutoff]'] : [])].join(' ').toUpperCase(),
    read: (words) => ({
      values: readValues(words, potential, keys),
      cutoff: ownCutoff ? optionalCutoff(words) : undefined,
    }),
    write: (values, cutoff) => [...keys.map((key) => values[key]), ownCutoff ? cutoff : undefined],
  };
}

function scaledBy(scale: number, potential: Potential): Potential {
  const { name, energy, tail, friction, screening, charges } = potential;
  if (scale === 1) return potential;
  if (friction || !energy || charges === 'long')
    throw new LamellaError(`${name} cannot be scaled`, 'Give it the factor 1, and scale its coefficients or charges.');
  return {
    ...potential,
    energy: (...inputs) => energy(...inputs).mul(scale),
    screening: screening && ((...inputs) => screening(...inputs).mul(scale)),
    tail: tail && ((values) => scale * tail(values)),
  };
}

/** In a style with two forces, the Coulomb force's own value of a name that both have. */
export const coulombName = (name: string): string => `coulomb${name[0].toUpperCase()}${name.slice(1)}`;

export function forceOf(
  potential: Potential,
  { entries, only, options, scale = 1 }: Building,
  { defaults, thermostat }: Settings,
): library.PairForce {
  const names = [...keysOf(potential.parameters), 'cutoff'];
  return library.pairForce(scaledBy(scale, potential), {
    ...{ ...options, ...thermostat, cutoff: defaults.cutoff },
    between: only?.map(([i, j]) => [i, j]),
    coefficients: entries.map(({ types: [i, j], values, cutoff = defaults.cutoff }) => {
      const given: TypedEntry['values'] = { ...defaults, ...values, cutoff };
      const own = names.map((name) => [name, (potential.charges && given[coulombName(name)]) ?? given[name]]);
      return Object.assign({ types: [i, j] as const }, Object.fromEntries(own));
    }),
  });
}

interface Variant extends Pick<Style, 'differs'> {
  readonly form?: SettingsForm;
  readonly spelling?: Spelling;
  /** A Coulomb force beside the potential. */
  readonly charges?: Potential;
  /** For a potential that depends on the settings or the units. */
  completed?(settings: Settings, system: library.System): Potential;
}

export function style(potential: Potential, summary: string, variant: Variant = {}): Style {
  const { form = numbers(), spelling = inOrder(potential), completed, differs, charges } = variant;
  return {
    ...{ settings: form.usage, coefficients: spelling.usage, differs },
    summary: potential.mix && spelling.usage ? `${summary} Unlike pairs mix.` : summary,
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
        force(building) {
          const own = completed?.(settings, building.system) ?? potential;
          return library.overlay(...[own, charges ?? []].flat().map((each) => forceOf(each, building, settings)));
        },
      };
    },
  };
}
