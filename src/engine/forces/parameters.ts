import { checkNumber, type Domain, LamellaError } from '../../errors.js';
import { constant, type Expr } from '../../kernel/expr.js';
import { type Coefficient, ParameterTable, presentValue } from '../../kernel/parameter-table.js';
import type { ForceContext } from '../contracts.js';

export type Values<K extends string> = Readonly<Record<K, number>>;
export type Coefficients<K extends string> = Readonly<Record<K, Coefficient>>;
export type Symbols<K extends string> = Readonly<Record<K, Expr>>;

export interface Potential<K extends string> {
  readonly name: string;
  /** The numbers that each parameter may take. A script gives them in this order. */
  readonly parameters: Readonly<Record<K, Domain>>;
  /** Throws a LamellaError for values that the domains cannot rule out. */
  check?(values: Values<K>): void;
  /** @internal Present if the force goes in steps, and so has no slope. */
  readonly form?: 'stepwise';
}

/** @internal */
export const mapValues = <K extends string, A, B>(
  record: Readonly<Record<K, A>>,
  change: (value: A, name: K) => B,
): Record<K, B> =>
  Object.fromEntries(Object.entries<A>(record).map(([name, value]) => [name, change(value, name as K)])) as Record<
    K,
    B
  >;

/** @internal */
export const isFixed = <K extends string>(row: Coefficients<K>): row is Values<K> =>
  Object.values(row).every((value) => typeof value !== 'function');

/** @internal */
export const present = <K extends string>(row: Coefficients<K>): Values<K> =>
  isFixed(row) ? row : mapValues(row, presentValue);

/**
 * @internal Returns the parameters alone. `given` may also hold the keys in `others`. Functions are checked whenever
 * they are read.
 */
export function checkParameters<K extends string>(
  potential: Potential<K>,
  given: Coefficients<K>,
  others: readonly string[] = [],
  checkFurther?: (values: Values<K>) => void,
): Coefficients<K> {
  const { name, parameters } = potential;
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(parameters, key) && !others.includes(key));
  if (unknown) {
    throw new LamellaError(`${name} has no parameter "${unknown}"`, `It has: ${Object.keys(parameters).join(', ')}.`);
  }
  const row = mapValues(parameters, (_, key): Coefficient => given[key]);
  const checked = (): Values<K> => {
    const values = mapValues(present(row), (value, key) => checkNumber(`${key} of ${name}`, value, parameters[key]));
    potential.check?.(values);
    checkFurther?.(values);
    return values;
  };
  if (isFixed(row)) return checked();
  return mapValues(row, (value, key) => (typeof value === 'function' ? () => checked()[key] : value));
}

/** @internal A table that follows the coefficients which are functions. */
export function parameterTable({ arena, space, stepValues }: ForceContext, rowCount: number): ParameterTable {
  const table = new ParameterTable(arena, space.store.lanes, rowCount);
  stepValues.beforeForces(() => table.live.size > 0 && table.refresh());
  return table;
}

/** @internal Rows that are left out borrow another's parameters, so that those which are all alike still fold. */
export function tabulate<K extends string>(
  table: ParameterTable,
  rows: readonly (Coefficients<K> | undefined)[],
): Symbols<K> {
  const example = rows.find((row) => row) as Coefficients<K>;
  return mapValues(example, (_, name) => table.parameter(rows.map((row) => (row ?? example)[name])));
}

/** @internal */
export const asConstants = <K extends string>(row: Coefficients<K>): Symbols<K> => mapValues(present(row), constant);
