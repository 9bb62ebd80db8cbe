/** The real-space ("r-grid") field files of PSCF (Arora and others 2016), in its C++ and its Fortran spelling. */

import { LamellaError, located, type SourceLocation } from '../errors.js';
import {
  DEGREE,
  edgesOf,
  isAngle,
  type Lattice,
  latticeNamed,
  latticeOf,
  parametersOf,
  volumeOf,
} from '../fields/periodic/lattice.js';
import type { FieldSnapshot, NamedArrays } from '../fields/snapshot.js';
import { triple } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';
import type { Matrix } from '../system/box.js';
import { parseInteger, parseReal } from './numbers.js';
import { fileLines, saveLines, withPlainPunctuation } from './text.js';

/** One column for each monomer type. The file does not say whether they are fields or densities. */
export interface PscfGrid extends Pick<FieldSnapshot, 'dimension' | 'cell' | 'counts'> {
  readonly columns: readonly Float64Array[];
  /** PSCF's name of the crystal system. By default it is the simplest that fits the cell. */
  readonly lattice?: string;
  /** Such as "I_a_-3_d". */
  readonly group?: string;
}

const MAX_NUMBERS = 2 ** 26;
const FROM_PSCF = 'Name a file that WRITE_W_RGRID or WRITE_C_RGRID wrote.';

/** Angles are in radians. A triclinic cell gives the azimuth and the polar angle of c, and then gamma. */
function cellFrom(lattice: Lattice, values: readonly number[]): Matrix {
  if (lattice.name !== 'triclinic')
    return edgesOf(
      lattice,
      values.map((value, place) => (isAngle(lattice, place) ? value / DEGREE : value)),
    );
  const [a, b, c, azimuth, polar, gamma] = values;
  return [
    [a, 0, 0],
    [b * Portable.cos(gamma), b * Portable.sin(gamma), 0],
    [
      c * Portable.cos(azimuth) * Portable.sin(polar),
      c * Portable.sin(azimuth) * Portable.sin(polar),
      c * Portable.cos(polar),
    ],
  ];
}

function parametersFor(lattice: Lattice, parameters: readonly number[]): number[] {
  const values = parameters.map((value, place) => (isAngle(lattice, place) ? value * DEGREE : value));
  const [x, y, z] = edgesOf(lattice, parameters)[2];
  return lattice.name === 'triclinic'
    ? [...values.slice(0, 3), Portable.atan2(y, x), Portable.atan2(Portable.hypot(x, y), z), values[5]]
    : values;
}

class Words {
  location: SourceLocation;
  private readonly lines: Generator<string, boolean>;
  private waiting: string[] = [];

  constructor(file: string) {
    [this.lines, this.location] = [fileLines(file), { file, line: 0 }];
  }

  peek(): string | undefined {
    while (this.waiting.length === 0) {
      const { done, value } = this.lines.next();
      if (done) return undefined;
      this.location = { file: this.location.file, line: this.location.line + 1, text: value };
      this.waiting = withPlainPunctuation(value).split(/\s+/).filter(Boolean).reverse();
    }
    return this.waiting.at(-1);
  }

  fault(problem: string, remedy: string): LamellaError {
    return new LamellaError(problem, remedy, { ...this.location, line: Math.max(1, this.location.line) });
  }

  next(what: string): string {
    if (this.peek() === undefined) throw this.fault(`the file ends before ${what}`, 'Copy it again, whole.');
    return (this.waiting.pop() ?? '').replace(/^'(.*)'$/, '$1');
  }

  take(...labels: string[]): boolean {
    const found = labels.some((label) => label.toLowerCase() === this.peek()?.toLowerCase());
    if (found) this.waiting.pop();
    return found;
  }

  expect(...labels: string[]): this {
    if (this.take(...labels)) return this;
    if (this.take('N_basis', 'N_star'))
      throw this.fault('this file holds the coefficients of a basis', 'Convert it with BASIS_TO_RGRID in PSCF.');
    throw this.fault(`"${this.next(labels[0])}" stands where ${labels[0]} should`, FROM_PSCF);
  }

  real(what: string): number {
    // Fortran may write the exponent with a D.
    const word = this.next(what).replace(/(?<=[\d.])d(?=[+-]?\d)/i, 'e');
    return located(this.location, () => parseReal(what, word));
  }

  integer(what: string, least: number, most: number): number {
    const word = this.next(what);
    const value = located(this.location, () => parseInteger(what, word));
    if (value < least || value > most)
      throw this.fault(`${what} is ${value}`, `Lamella reads from ${least} to ${most}.`);
    return value;
  }

  close(): void {
    this.lines.return(true);
  }
}

function readGrid(words: Words): PscfGrid {
  words.expect('format').integer('the format', 1, 1);
  words.integer('the revision of the format', 0, 0);
  const dimension = words.expect('dim').integer('dim', 1, 3);
  const name = words.expect('crystal_system').next('the crystal system').toLowerCase();
  const lattice = latticeNamed(name === 'trigonal' ? 'rhombohedral' : name, dimension);
  if (!lattice) throw words.fault(`there is no crystal system "${name}" in ${dimension} dimensions`, FROM_PSCF);
  words.expect('N_cell_param').integer('N_cell_param', lattice.parameters.length, lattice.parameters.length);
  words.expect('cell_param');
  const cell = cellFrom(
    lattice,
    lattice.parameters.map(() => words.real('a parameter of the cell')),
  );
  if (!(volumeOf(cell) > 0 && cell[0][0] > 0))
    throw words.fault('no cell has these parameters', 'Give lengths above zero, and angles in radians.');
  const group = words.take('group_name') ? words.next('the group') : undefined;
  const types = words.expect('N_monomer').integer('N_monomer', 1, 1000);
  words.expect('mesh', 'ngrid');
  const counts = triple((axis) => (axis < dimension ? words.integer('a size of the mesh', 1, 4096) : 1));
  const nodes = counts[0] * counts[1] * counts[2];
  if (nodes * types > MAX_NUMBERS)
    throw words.fault(`the mesh would hold ${nodes * types} numbers`, `Lamella reads up to ${MAX_NUMBERS}.`);
  const columns = Array.from({ length: types }, () => new Float64Array(nodes));
  const what = `a value of the ${nodes} rows`;
  for (let node = 0; node < nodes; node++) for (const column of columns) column[node] = words.real(what);
  if (words.peek() !== undefined)
    throw words.fault(
      `there is more than ${nodes} rows of ${types} values`,
      'Check the mesh and N_monomer in the header.',
    );
  return { dimension, cell, counts, columns, group, lattice: lattice.name };
}

export function readPscfGrid(path: string): PscfGrid {
  const words = new Words(path);
  try {
    return readGrid(words);
  } finally {
    words.close();
  }
}

function* gridLines(
  { dimension, counts, columns, group }: PscfGrid,
  lattice: Lattice,
  parameters: readonly number[],
): Generator<string> {
  const row = (values: readonly number[]): string =>
    values.map((value) => value.toExponential(16).padStart(25)).join('');
  const entry = (label: string, value: unknown): string[] => [label, `          ${value}`];
  yield 'format   1   0';
  yield* [
    ...entry('dim', dimension),
    ...entry('crystal_system', lattice.name),
    ...entry('N_cell_param', parameters.length),
  ];
  yield* ['cell_param', row(parametersFor(lattice, parameters))];
  yield* entry('group_name', group ?? (dimension === 2 ? 'p_1' : 'P_1'));
  yield* [...entry('N_monomer', columns.length), ...entry('mesh', counts.slice(0, dimension).join('  '))];
  for (const node of columns[0].keys()) yield row(columns.map((column) => column[node]));
}

export function writePscfGrid(path: string, grid: PscfGrid): void {
  const lattice = grid.lattice ? latticeNamed(grid.lattice, grid.dimension) : latticeOf(grid.cell, grid.dimension);
  const parameters = lattice && parametersOf(lattice, grid.cell);
  if (!lattice || !parameters)
    throw new LamellaError(`the cell is not ${grid.lattice ?? 'one that PSCF has'}`, 'Leave the lattice out.');
  saveLines(path, 'replace', gridLines(grid, lattice, parameters));
}

/** Takes the columns as the fields of these types, in order. */
export function snapshotOfPscf(
  { dimension, cell, counts, columns }: PscfGrid,
  types: readonly string[],
): FieldSnapshot {
  if (columns.length !== types.length)
    throw new LamellaError(
      `the starting fields are for ${columns.length} monomers, and the model has ${types.join(', ')}`,
      'Check that the two belong together.',
    );
  const fields: NamedArrays = Object.fromEntries(types.map((type, place) => [type, columns[place]]));
  return { geometry: 'periodic', dimension, cell, counts, fields, densities: {} };
}
