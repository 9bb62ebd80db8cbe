/** pair_style hpf, and the words that describe a mesh. */
import { LamellaError } from '../../errors.js';
import * as library from '../../library.js';
import { perAxis } from '../commands/building-words.js';
import { keysOf, type Words, withoutSuffix } from '../words.js';
import { variablesIn } from './sources.js';
import type { Building, Setup, Style, Styles } from './style.js';

type Readers = Record<string, () => unknown>;
type Writable<T> = { -readonly [K in keyof T]: T[K] };

export const MESH_USAGE = '[mesh NX NY NZ] [window cic|ORDER] [accuracy E]';

export const meshReaders = (words: Words, options: Writable<library.MeshOptions>): Readers => ({
  mesh: () => (options.mesh = perAxis(() => words.integer('the size of the mesh', 1))),
  window: () => (options.window = words.take('cic') ? 'cic' : words.integer('the window, if not cic,', 2, 7)),
  accuracy: () => (options.accuracy = words.number('the accuracy', 'positive')),
});

/** Each keyword that has a value, and the value. */
export const keywordsOf = (settings: object): (string | number)[] =>
  Object.entries(settings).flatMap(([name, value]) => (value === undefined ? [] : [name, value].flat()));

export interface FieldSettings extends Writable<library.MeshOptions> {
  sigma?: number;
  kappa?: number;
  /** If it is left out, the first forces fix it for good. */
  rho0?: number;
  a?: number;
  functional?: string;
}

const DENSITY_NAME = /^phi([1-9]\d*)?$/;

function readFunctional(words: Words): string {
  const text = words.next('the formula').replace(/[\s"']/g, '');
  library.leptonFormula(text, (name) =>
    DENSITY_NAME.test(name) || name === 'rho0' || name.startsWith('v_') ? library.constant(1) : undefined,
  );
  for (const name of variablesIn(text)) words.mentions.push({ role: 'use', kind: 'variable', name });
  return text;
}

const functionalOf =
  (text: string): library.ParticleFieldOptions['functional'] =>
  (densities, parameters) =>
    library.leptonFormula(text, (name) => {
      const [density, type] = DENSITY_NAME.exec(name) ?? [];
      if (!density) return parameters[name];
      if (!type) return densities.reduce((a, b) => a.add(b));
      if (Number(type) <= densities.length) return densities[Number(type) - 1];
      throw new LamellaError(
        `the functional holds ${name}, and there are ${densities.length} types`,
        'Number densities by type, from phi1.',
      );
    });

function forceOf(settings: FieldSettings, given: ReadonlyMap<number, number>, building: Building): library.Force {
  const { system, entries, only, options, scale = 1, variable } = building;
  const { typeCount, particles, box } = system;
  if (only && only.length < (typeCount * (typeCount + 1)) / 2) {
    throw new LamellaError(
      'hpf acts between all types, and some pairs were not given to it',
      'Write "pair_coeff * * hpf 0" first. To leave a type out, give it the weight 0.',
    );
  }
  if (scale !== 1) throw new LamellaError('hpf cannot be scaled', 'Give it the factor 1, and scale kappa and chi.');
  if (options.exclude?.length)
    throw new LamellaError(
      'hpf cannot leave pairs out',
      'Remove "neigh_modify exclude". To leave a type out, give it the weight 0.',
    );
  const stranger = [...given.keys()].find((type) => type > typeCount);
  if (stranger)
    throw new LamellaError(
      `hpf has a weight for type ${stranger}, and there are ${typeCount} types`,
      'Check the type.',
    );
  const weights = system.masses.map((_, row) => given.get(row + 1) ?? 1);
  settings.rho0 ??= particles.types.reduce((total, type) => total + weights[type - 1], 0) / box.volume || undefined;
  const { sigma = 0, rho0 = 1, functional } = settings;
  return library.particleField({
    ...{ ...settings, sigma, rho0, weights },
    coefficients: entries.map(({ types: [i, j], values: { chi, k } }) => ({ types: [i, j], chi, gradient: k })),
    functional: functional === undefined ? undefined : functionalOf(functional),
    parameters: { rho0, ...Object.fromEntries(variablesIn(functional).map((name) => [`v_${name}`, variable(name)])) },
  });
}

/** `others` are the styles that may follow it in a hybrid. */
export const fieldStyle = (others: Styles): Style => ({
  settings: `sigma S kappa K [rho0 R] [a A] ${MESH_USAGE} [weight TYPE W]... [functional FORMULA]`,
  coefficients: 'CHI [K]',
  summary: '[Particle-field forces](particle-field.md), on a mesh. Pairs that are left out have chi = 0.',
  read(words): Setup {
    const [settings, weights] = [{} as FieldSettings, new Map<number, number>()];
    const readers: Readers = {
      sigma: () => (settings.sigma = words.number('sigma', 'positive')),
      kappa: () => (settings.kappa = words.number('kappa', 'positive')),
      rho0: () => (settings.rho0 = words.number('rho0', 'positive')),
      a: () => (settings.a = words.number('a')),
      ...meshReaders(words, settings),
      weight: () => weights.set(words.integer('the type', 1), words.number('the weight', 'nonNegative')),
      functional: () => (settings.functional = readFunctional(words)),
    };
    const isNextStyle = (word: string): boolean =>
      Object.hasOwn(others, withoutSuffix(word)) || word === 'hpf' || /^[\d.+-]/.test(word);
    while (!words.done && !isNextStyle(words.peek() ?? '')) readers[words.choice('the keyword', keysOf(readers))]();
    const missing =
      settings.sigma === undefined ? 'sigma' : (settings.kappa ?? settings.functional) === undefined && 'kappa';
    if (missing) throw new LamellaError(`hpf has no ${missing}`, `Write: ${words.usage}`);
    return {
      words: [...weights].flatMap((pair) => ['weight', ...pair]),
      defaults: {},
      field: settings,
      readCoefficients(line) {
        const values = { chi: line.number('chi'), k: line.done ? 0 : line.number('the gradient coefficient') };
        return () => ({ values });
      },
      wordsOf: ({ values }) => [values.chi, values.k],
      force: (building) => forceOf(settings, weights, building),
    };
  },
});
