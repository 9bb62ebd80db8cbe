/** Styles whose coefficients hold a table or a formula. Each makes one potential, which picks among them by number. */
import {
  type Coefficient,
  constant,
  type Expr,
  leptonFormula,
  type PotentialTable,
  pick,
  type TableOptions,
} from '../../library.js';
import type { Words } from '../words.js';
import type { Building, Entry, Parameterised, TypedEntry } from './style.js';

type Source = NonNullable<Entry['source']>;

/** The distinct sources, and the entries with the place of theirs as a parameter. */
function numbered<S extends Source>(
  entries: readonly TypedEntry[],
  parameter: string,
): { sources: S[]; entries: TypedEntry[] } {
  const all = [...new Set(entries.map(({ source }) => source))];
  const texts = all.map((source) => JSON.stringify(source));
  const distinct = [...new Set(texts)];
  return {
    sources: distinct.map((text) => all[texts.indexOf(text)] as S),
    entries: entries.map((entry) => ({
      ...entry,
      values: { ...entry.values, [parameter]: distinct.indexOf(texts[all.indexOf(entry.source)]) },
    })),
  };
}

export const readTableOptions = (words: Words, choices: readonly TableOptions['interpolation'][]): TableOptions => ({
  interpolation: words.choice('the interpolation', choices),
  points: words.integer('the number of points', 2, 2 ** 20),
});

export function withTables<P>(
  building: Building,
  tabulated: (tables: readonly PotentialTable[], options: TableOptions) => P,
  options: TableOptions,
): [P, Building] {
  const { sources, entries } = numbered<PotentialTable>(building.entries, 'table');
  return [tabulated(sources, options), { ...building, entries }];
}

export const variablesIn = (source: Entry['source']): string[] =>
  typeof source === 'string' ? [...source.matchAll(/\bv_(\w+)/g)].map(([, name]) => name) : [];

/** Reads a formula of `argument` and of variables. */
export function readFormula(words: Words, argument: string): string {
  const text = words.next('the formula').replace(/[\s"']/g, '');
  leptonFormula(text, (name) => (name === argument || name.startsWith('v_') ? constant(1) : undefined));
  for (const name of variablesIn(text)) words.mentions.push({ role: 'use', kind: 'variable', name });
  return text;
}

export interface Formulas extends Parameterised {
  at(x: Expr, parameters: Readonly<Record<string, Expr>>): Expr;
}

/** The variables become parameters, which follow them from step to step. */
export function withFormulas(
  building: Building,
  argument: string,
  own: Parameterised['parameters'] = {},
): [Formulas, Building] {
  const { sources, entries } = numbered<string>(building.entries, 'formula');
  const forVariables = <T>(value: (name: string) => T): Record<string, T> =>
    Object.fromEntries(sources.flatMap(variablesIn).map((name) => [`v_${name}`, value(name)]));
  const variables: Record<string, Coefficient> = forVariables(building.variable);
  const formulas: Formulas = {
    name: 'lepton',
    parameters: { ...own, formula: 'nonNegative', ...forVariables(() => 'real' as const) },
    at: (x, parameters) =>
      pick(
        parameters.formula,
        sources.map((text) => leptonFormula(text, (name) => (name === argument ? x : parameters[name]))),
      ),
  };
  return [
    formulas,
    { ...building, entries: entries.map((entry) => ({ ...entry, values: { ...entry.values, ...variables } })) },
  ];
}
