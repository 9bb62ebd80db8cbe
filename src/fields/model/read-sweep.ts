/** A straight path between two models. */
import { isTable, ModelFault, type Path, type Setting } from './setting.js';

export interface Sweep {
  readonly steps: number;
  /** The numbers that change, by their paths, at a share of the way. */
  valuesAt(share: number): Record<string, number>;
  modelAt(share: number): unknown;
}

/** The rest would change the mesh, or is no number of the physics. */
const SWEEPABLE =
  /^(chiN|zetaN|smearing|etaN|segment|wall|post|cell\.size|molecule\.\d+\.(fraction|mu|size|blocks\.\d+\.(length|bond|contour|persistence)))(\.|$)/;

const leavesOf = (table: Setting, above: readonly string[]): { name: string; target: Setting }[] =>
  table
    .entries()
    .flatMap(([key, entry]) =>
      isTable(entry.value) ? leavesOf(entry, [...above, key]) : [{ name: [...above, key].join('.'), target: entry }],
    );

const childOf = (parent: unknown, key: string | number): unknown =>
  typeof parent === 'object' && parent !== null && Object.hasOwn(parent, key)
    ? (parent as Record<string | number, unknown>)[key]
    : undefined;

function replaced(parent: unknown, [key, ...rest]: Path, value: number): unknown {
  if (key === undefined) return value;
  const child = replaced(childOf(parent, key), rest, value);
  return Array.isArray(parent) ? parent.with(Number(key), child) : { ...(parent as object), [key]: child };
}

/** `check` is given the model at the far end. */
export function readSweep(sweep: Setting, model: unknown, check: (model: unknown) => void): Sweep {
  const keys = sweep.table(['steps', 'to']);
  const steps = keys.steps.integer(1, 10_000);
  const changes = leavesOf(keys.to, []).map(({ name, target }) => {
    const path = name.split('.').map((key) => (/^\d+$/.test(key) ? Number(key) - 1 : key));
    const from = path.reduce(childOf, model);
    if (typeof from !== 'number')
      throw target.fault(
        `the model has no number at ${name} to start from`,
        'Name one as chiN.A-B or molecule.1.blocks.2.length, counting from 1.',
      );
    if (!SWEEPABLE.test(name))
      throw target.fault(`${name} cannot be swept`, 'Sweep interactions, amounts, lengths, potentials or cell.size.');
    return { name, path, from, to: target.number() };
  });
  if (changes.length === 0) throw keys.to.wrong('Name what changes, such as to = { chiN.A-B = 30.0 }.');
  const valueAt = ({ from, to }: (typeof changes)[number], share: number): number =>
    Number((from + share * (to - from)).toPrecision(14));
  const modelAt = (share: number): unknown =>
    changes.reduce((whole, change) => replaced(whole, change.path, valueAt(change, share)), model);
  try {
    check(modelAt(1));
  } catch (error) {
    throw error instanceof ModelFault
      ? keys.to.fault(`at the end of the sweep, ${error.problem}`, error.remedy)
      : error;
  }
  return {
    steps,
    modelAt,
    valuesAt: (share) => Object.fromEntries(changes.map((change) => [change.name, valueAt(change, share)])),
  };
}
