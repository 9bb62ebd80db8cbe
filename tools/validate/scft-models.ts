/** Models and measurements that the cases of field theory share, with each other and with the tests. */
import { join } from 'node:path';
import { IdealGas } from '../../src/fields/ideal-gas.js';
import { readPlan } from '../../src/fields/model/plan.js';
import { tabulate } from '../../src/fields/numerics/vectors.js';
import { openSpace } from '../../src/fields/solver.js';
import { average, type Space } from '../../src/fields/space.js';
import {
  type FieldBlockOptions,
  type FieldCellOptions,
  type FieldOptions,
  type FieldResult,
  type FieldTheoryModel,
  readFieldModel,
  solveFields,
} from '../../src/index.js';
import { inRepository } from '../programs.js';
import { type Check, within } from './case.js';

/** Papers give lengths in the radius of gyration, which is this many times b sqrt(N). */
export const RG = 1 / Math.sqrt(6);

type Rest = Partial<FieldTheoryModel>;

export const diblock = (chi: number, f: number, cell: FieldCellOptions, rest: Rest = {}): FieldTheoryModel => ({
  method: 'scft',
  chiN: { 'A-B': chi },
  molecule: [
    {
      blocks: [
        { type: 'A', length: f },
        { type: 'B', length: 1 - f },
      ],
    },
  ],
  cell,
  ...rest,
});

export const homopolymer = (cell: FieldCellOptions, rest: Rest = {}): FieldTheoryModel => ({
  method: 'scft',
  molecule: [{ blocks: [{ type: 'A', length: 1 }] }],
  cell,
  ...rest,
});

/** A symmetric diblock in homopolymer A, at chi N = 30. */
export const bilayer = (
  core: Partial<FieldBlockOptions>,
  options: Partial<FieldTheoryModel['bilayer']>,
  rest: Rest = {},
): FieldTheoryModel => ({
  method: 'scft',
  chiN: { 'A-B': 30 },
  molecule: [
    {
      blocks: [
        { type: 'A', length: 0.5 },
        { type: 'B', length: 0.5, ...core },
      ],
    },
    { blocks: [{ type: 'A', length: 1 }] },
  ],
  bilayer: { core: 'B', ...options },
  ...rest,
});

export async function solved(model: FieldTheoryModel, options?: FieldOptions): Promise<FieldResult> {
  const result = await solveFields(model, options);
  if (result.converged) return result;
  throw new Error(`${JSON.stringify(model)}: ${result.warnings.join(' ')}`);
}

export const EXAMPLE_FOLDER = inRepository('inputs/fields');
export const exampleModel = (file: string): FieldTheoryModel => readFieldModel(join(EXAMPLE_FOLDER, file));
const examples = new Map<string, FieldResult>();

/** Each is solved once, however many cases ask for it. */
export async function solvedExample(file: string): Promise<FieldResult> {
  const result = examples.get(file) ?? (await solved(exampleModel(file)));
  examples.set(file, result);
  return result;
}

export const holds = (quantity: string, truth: boolean): Check => within(`${quantity} (1: yes)`, 1, Number(truth), 0);

export interface Propagated {
  readonly partition: number;
  /** q at the end of the chain, and the position of each site. */
  readonly end: Float64Array;
  readonly positions: Float64Array;
}

export async function withSpace<T>(model: FieldTheoryModel, use: (space: Space) => Promise<T>): Promise<T> {
  const space = await openSpace(readPlan(model).grid, 1);
  try {
    return await use(space);
  } finally {
    space.close();
  }
}

/** The model's first molecule, with every monomer in a field along x. */
export const propagated = (model: FieldTheoryModel, field: (x: number) => number): Promise<Propagated> =>
  withSpace(model, async (space) => {
    const { mixture, solver } = readPlan(model);
    const [gas, positions] = [
      new IdealGas(space, mixture, solver),
      tabulate(space.size, (site) => space.positionOf(site)[0]),
    ];
    for (const values of gas.fields) values.set(positions.map(field));
    await gas.solve(() => undefined);
    const end = gas.chains[0].whole.slice();
    return { partition: average(space, end), end, positions };
  });

/** The period of the field in which propagators are tried, and the exact Q of a unit chain in it. */
export const [PERIOD, EXACT_PARTITION] = [3.2 * RG, 204.904383];
export const sineField = (x: number): number => 10 * Math.sin((2 * Math.PI * x) / PERIOD);
export const cosineField = (x: number): number => 10 * Math.cos((2 * Math.PI * x) / PERIOD);

/** Where the line through two points crosses zero. */
export const crossing = ([x0, y0]: readonly number[], [x1, y1]: readonly number[]): number =>
  x0 - (y0 * (x1 - x0)) / (y1 - y0);
