import { checkNumber, type Domain, LamellaError } from '../../errors.js';
import { constant, type Expr } from '../../kernel/expr.js';
import type { ParameterTable } from '../../kernel/scope.js';

export type Values<K extends string> = Readonly<Record<K, number>>;
export type Symbols<K extends string> = Readonly<Record<K, Expr>>;

export interface Potential<K extends string> {
  readonly name: string;
  /** The numbers that each parameter may take. A script gives them in this order. */
  readonly parameters: Readonly<Record<K, Domain>>;
  /** Throws a LamellaError for values that the domains cannot rule out. */
  check?(values: Values<K>): void;
}

const parameterNames = <K extends string>(potential: Potential<K>): K[] => Object.keys(potential.parameters) as K[];

const recordOf = <K extends string, T>(names: readonly K[], value: (name: K, place: number) => T): Record<K, T> =>
  Object.fromEntries(names.map((name, place) => [name, value(name, place)])) as Record<K, T>;

/** @internal Returns the parameters alone. `given` may also hold the keys in `others`. */
export function checkParameters<K extends string>(
  potential: Potential<K>,
  given: Values<K>,
  others: readonly string[] = [],
): Values<K> {
  const names = parameterNames(potential);
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(potential.parameters, key) && !others.includes(key));
  if (unknown)
    throw new LamellaError(`${potential.name} has no parameter "${unknown}"`, `It has: ${names.join(', ')}.`);
  const values = recordOf(names, (name) =>
    checkNumber(`${name} of ${potential.name}`, given[name], potential.parameters[name]),
  );
  potential.check?.(values);
  return values;
}

/** @internal */
export const tabulate = <K extends string>(table: ParameterTable, rows: readonly Values<K>[]): Symbols<K> =>
  recordOf(Object.keys(rows[0]) as K[], (name) => table.parameter(rows.map((row) => row[name])));

/** @internal */
export const asConstants = <K extends string>(row: Values<K>): Symbols<K> =>
  recordOf(Object.keys(row) as K[], (name) => constant(row[name]));
