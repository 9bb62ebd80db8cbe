/** The molecule files of LAMMPS. */

import type { MoleculeTemplate, TemplateTerm } from '../builders/molecule.js';
import { checkInteger, checkNumber, LamellaError, located, type SourceLocation, warnOnConsole } from '../errors.js';
import { triple } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';
import type { TypeKind } from '../system/labels.js';
import { MAX_ID } from '../system/particles.js';
import type { System } from '../system/system.js';
import { ARITY, BONDED_KINDS, type BondedKind } from '../system/topology.js';
import { titleOf } from './atom-styles.js';
import { parseInteger, parseReal } from './numbers.js';
import { fileLines, PUNCTUATION_WARNING, withPlainPunctuation } from './text.js';

export interface ReadMoleculeOptions {
  /** Added to the types that are given as numbers. */
  readonly offsets?: Readonly<Partial<Record<TypeKind, number>>>;
  /** Multiplies lengths, and by its cube masses. */
  readonly scale?: number;
  /** Those of a system, for types that are given as labels. */
  readonly labels?: System['labels'];
  onWarning?(message: string): void;
}

interface Row {
  readonly words: readonly string[];
  readonly location: SourceLocation;
}

interface Section {
  readonly location: SourceLocation;
  readonly rows: Row[];
}

/** The lines of the header, and how many numbers each has. Only the counts of particles and terms are of use here. */
const HEADER = new Map(
  Object.entries({
    atoms: 1,
    bonds: 1,
    angles: 1,
    dihedrals: 1,
    impropers: 1,
    fragments: 1,
    mass: 1,
    com: 3,
    inertia: 6,
  }),
);
const SECTIONS = [
  ...['Coords', 'Types', 'Molecules', 'Charges', 'Masses', 'Special Bond Counts', 'Special Bonds'],
  ...BONDED_KINDS.map((kind) => `${titleOf(kind)}s`),
  // For commands that Lamella refuses in any case.
  ...['Fragments', 'Shake Flags', 'Shake Atoms', 'Shake Bond Types'],
];

function outline(
  file: string,
  warn: (message: string) => void,
): { counts: Map<string, number>; sections: Map<string, Section> } {
  const [counts, sections] = [new Map<string, number>(), new Map<string, Section>()];
  let [line, warned] = [0, false];
  let section: Section | undefined;
  for (const text of fileLines(file)) {
    const typed = text.replace(/#.*/s, '');
    const plain = withPlainPunctuation(typed).trim();
    if (++line === 1 || !plain) continue;
    if (plain !== typed.trim() && !warned) warn(`${file}:${line}: ${PUNCTUATION_WARNING}`);
    warned ||= plain !== typed.trim();
    const [words, location] = [plain.split(/\s+/), { file, line, text }];
    const [name, last] = [words.join(' '), words[words.length - 1]];
    if (SECTIONS.includes(name)) {
      if (sections.has(name)) throw new LamellaError(`there is a ${name} section already`, 'Join the two.', location);
      section = { location, rows: [] };
      sections.set(name, section);
    } else if (/^[a-z ]+$/i.test(name)) {
      throw new LamellaError(`Lamella reads no section "${name}"`, `It knows: ${SECTIONS.join(', ')}.`, location);
    } else if (section) section.rows.push({ words, location });
    else if (HEADER.get(last) !== words.length - 1) {
      throw new LamellaError(
        'this is not a line of the header of a molecule file',
        'Write counts such as "3 atoms" and "2 bonds". A data file is read by read_data.',
        location,
      );
    } else if (last.endsWith('s') && last !== 'mass') {
      const what = `the number of ${last}`;
      counts.set(
        last,
        located(location, () => checkInteger(what, parseInteger(what, words[0]), 0)),
      );
    }
  }
  return { counts, sections };
}

/** Special pairs always follow from the bonds, so a file that lists other ones would be misread. */
function checkSpecialPairs(
  bonds: readonly TemplateTerm[],
  counts: number[][],
  lists: number[][],
  at: SourceLocation,
): void {
  const neighbours = counts.map((): number[] => []);
  for (const { members } of bonds) for (const end of [0, 1]) neighbours[members[end] - 1].push(members[1 - end]);
  for (const [place, sizes] of counts.entries()) {
    const [seen, listed] = [new Set([place + 1]), [...lists[place]]];
    let shell = [place + 1];
    for (const [depth, size] of sizes.entries()) {
      shell = shell.flatMap((id) => neighbours[id - 1]).filter((id) => !seen.has(id) && seen.add(id));
      if (listed.splice(0, size).sort().join() === shell.toSorted().join()) continue;
      throw new LamellaError(
        `the 1-${depth + 2} neighbours that are listed for atom ${place + 1} are not those that the bonds give`,
        'Lamella derives them from the bonds. Correct the two Special sections, or remove them.',
        at,
      );
    }
  }
}

export function readMoleculeFile(path: string, options: ReadMoleculeOptions = {}): MoleculeTemplate {
  const { offsets, scale = 1, labels, onWarning = warnOnConsole } = options;
  checkNumber('the scale', scale, 'positive');
  const { counts, sections } = outline(path, onWarning);
  const [atoms, start] = [counts.get('atoms') ?? 0, { file: path, line: 1 }];
  if (atoms === 0) {
    throw new LamellaError('the header counts no atoms', 'Give "N atoms". The first line is only a title.', start);
  }
  const rowsOf = (name: string, count: number, counted: string): Row[] => {
    const { rows = [], location = start } = sections.get(name) ?? {};
    if (rows.length === count) return rows;
    throw new LamellaError(
      `${sections.has(name) ? `the ${name} section has ${rows.length} lines` : `there is no ${name} section`}, and the header says ${count} ${counted}`,
      'Make the two agree, and check that the file is whole.',
      location,
    );
  };
  const readRow = <T>(
    { words, location }: Row,
    columns: number | undefined,
    read: (words: readonly string[]) => T,
  ): T =>
    located(location, () => {
      if (words.length === (columns ?? words.length)) return read(words);
      throw new LamellaError(`the line has ${words.length} columns`, `Give ${columns}.`);
    });
  const atomId = (word: string): number => checkInteger('the atom id', parseInteger('the atom id', word), 1, atoms);
  /** In order of atom id. */
  const perAtom = <T>(name: string, columns: number | undefined, read: (words: readonly string[]) => T): T[] => {
    const values: T[] = [];
    for (const row of rowsOf(name, atoms, 'atoms')) {
      readRow(row, columns, ([id, ...words]) => {
        if (atomId(id) - 1 in values) throw new LamellaError(`atom ${id} is listed twice`, 'List each atom once.');
        values[atomId(id) - 1] = read(words);
      });
    }
    return values;
  };
  const optional = (name: string, read: (word: string) => number): number[] =>
    sections.has(name) ? perAtom(name, 2, ([word]) => read(word)) : [];
  const typeOf = (kind: TypeKind, word: string): number =>
    labels?.[kind].typeOf(word) ??
    checkInteger(`the ${kind} type`, parseInteger(`the ${kind} type`, word) + (offsets?.[kind] ?? 0), 1);
  const termsOf = (kind: BondedKind): TemplateTerm[] =>
    rowsOf(`${titleOf(kind)}s`, counts.get(`${kind}s`) ?? 0, `${kind}s`).map((row) =>
      readRow(row, 2 + ARITY[kind], ([, type, ...ids]) => {
        const members = ids.map(atomId);
        if (new Set(members).size === members.length) return { type: typeOf(kind, type), members };
        throw new LamellaError(`the ${kind} joins ${members.join(', ')}`, 'Give different atoms.');
      }),
    );

  const positions = perAtom('Coords', 4, (words) => triple((axis) => scale * parseReal('a coordinate', words[axis])));
  const types = perAtom('Types', 2, ([word]) => typeOf('atom', word));
  const molecules = optional('Molecules', (word) =>
    checkInteger('the molecule', parseInteger('the molecule', word), 1, MAX_ID),
  );
  const charges = optional('Charges', (word) => parseReal('the charge', word));
  const masses = optional(
    'Masses',
    (word) => Portable.pow(scale, 3) * checkNumber('the mass', parseReal('the mass', word), 'positive'),
  );
  const terms = Object.fromEntries(BONDED_KINDS.map((kind) => [kind, termsOf(kind)]));
  const special = sections.get('Special Bonds') ?? sections.get('Special Bond Counts');
  if (special) {
    const sizes = perAtom('Special Bond Counts', 4, (words) => words.map((word) => parseInteger('the count', word)));
    const lists = perAtom('Special Bonds', undefined, (words) => words.map(atomId));
    checkSpecialPairs(terms.bond, sizes, lists, special.location);
  }
  return {
    particles: types.map((type, at) => ({
      type,
      position: positions[at],
      molecule: molecules[at],
      charge: charges[at],
      mass: masses[at],
    })),
    terms,
  };
}
