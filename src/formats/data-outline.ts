/** Splits a LAMMPS data file into its header and its sections, and checks that they agree. */
import { checkInteger, LamellaError, located, type SourceLocation } from '../errors.js';
import { parseInteger, parseReal } from './numbers.js';
import { linesOf, PUNCTUATION_WARNING, withPlainPunctuation } from './text.js';

export interface DataLine {
  readonly words: readonly string[];
  readonly location: SourceLocation;
}

export interface DataSection {
  readonly title: DataLine;
  /** The comment after the title, which names the style that the section was written for. */
  readonly style: string | undefined;
  rows(): Generator<DataLine>;
}

export interface DataOutline {
  readonly header: ReadonlyMap<string, { readonly values: readonly number[]; readonly location: SourceLocation }>;
  readonly sections: ReadonlyMap<string, DataSection>;
}

const EXTRAS = ['bond', 'angle', 'dihedral', 'improper', 'special'].map((kind) => `extra ${kind} per atom`);
const COUNTS = ['atom', 'bond', 'angle', 'dihedral', 'improper'].flatMap((kind) => [`${kind}s`, `${kind} types`]);
const SHAPES = ['xlo xhi', 'ylo yhi', 'zlo zhi', 'xy xz yz'];

/** Each section, with the header entry that gives its length. */
const SECTIONS: Readonly<Record<string, string>> = {
  Masses: 'atom types',
  Atoms: 'atoms',
  Velocities: 'atoms',
  Bonds: 'bonds',
  Angles: 'angles',
  'Pair Coeffs': 'atom types',
  'PairIJ Coeffs': 'atom types',
  'Bond Coeffs': 'bond types',
  'Angle Coeffs': 'angle types',
};

const wordsOf = (line: string): string[] => withPlainPunctuation(line.split('#', 1)[0]).match(/\S+/g) ?? [];

export function outlineData(text: string, file: string, warn: (message: string) => void): DataOutline {
  const header = new Map<string, { values: number[]; location: SourceLocation }>();
  const found: { title: DataLine; start: number; end: number; rows: number }[] = [];
  let [line, offset, warned] = [0, 0, false];
  for (const raw of linesOf(text)) {
    offset += raw.length + 1;
    if (++line === 1) continue;
    const uncommented = raw.split('#', 1)[0];
    const content = withPlainPunctuation(uncommented);
    if (content !== uncommented && !warned) warn(`${file}:${line}: ${PUNCTUATION_WARNING}`);
    warned ||= content !== uncommented;
    const [first] = /\S/.exec(content) ?? [];
    if (!first) continue;
    const [location, current] = [{ file, line, text: raw }, found.at(-1)];
    if (/[A-Za-z]/.test(first))
      found.push({ title: { words: wordsOf(raw), location }, start: offset, end: offset, rows: 0 });
    else if (current) Object.assign(current, { end: offset, rows: current.rows + 1 });
    else {
      const [name, values] = located(location, () => headerEntry(wordsOf(raw)));
      header.set(name, { values, location });
    }
  }

  const sections = new Map<string, DataSection>();
  for (const { title, start, end } of found) {
    const name = title.words.join(' ');
    located(title.location, () => checkTitle(name, sections));
    sections.set(name, {
      title,
      style: /#\s*(\S+)/.exec(title.location.text ?? '')?.[1],
      rows: () => rowsOf(text.slice(start, end), title.location),
    });
  }
  for (const { title, rows } of found) located(title.location, () => checkLength(title.words.join(' '), rows, header));
  for (const name of ['Atoms', 'Bonds', 'Angles']) {
    const entry = header.get(SECTIONS[name]);
    if (!entry?.values[0] || sections.has(name)) continue;
    throw new LamellaError(`the file has no ${name} section`, 'Check that it was not cut short.', entry.location);
  }
  return { header, sections };
}

function* rowsOf(body: string, title: SourceLocation): Generator<DataLine> {
  let { line } = title;
  for (const text of linesOf(body)) {
    line++;
    const words = wordsOf(text);
    if (words.length > 0) yield { words, location: { file: title.file, line, text } };
  }
}

function headerEntry(words: readonly string[]): [string, number[]] {
  const shape = SHAPES.find((name) => words.slice(name.split(' ').length).join(' ') === name);
  if (shape) return [shape, shape.split(' ').map((name, place) => parseReal(name, words[place]))];
  const name = words.slice(1).join(' ');
  if (!COUNTS.includes(name) && !EXTRAS.includes(name)) {
    throw new LamellaError(
      'this is not a line of a data file header',
      'Header lines look like "100 atoms", "2 atom types" and "0 10 xlo xhi". A section needs its title first.',
    );
  }
  const count = checkInteger(`the number of ${name}`, parseInteger(`the number of ${name}`, words[0]), 0);
  if (count > 0 && (name === 'dihedrals' || name === 'impropers')) {
    throw new LamellaError(`the file has ${name}, and Lamella has no forces for them`, 'Use a model without them.');
  }
  return [name, [count]];
}

function checkTitle(name: string, earlier: ReadonlyMap<string, DataSection>): void {
  if (earlier.has(name)) throw new LamellaError(`there is a second ${name} section`, 'Join the two, or remove one.');
  if (Object.hasOwn(SECTIONS, name)) return;
  throw new LamellaError(
    'this is neither a row of numbers nor the title of a section that Lamella reads',
    `The sections are: ${Object.keys(SECTIONS).join(', ')}. Comments start with #.`,
  );
}

function checkLength(name: string, rows: number, header: DataOutline['header']): void {
  const [count = 0] = header.get(SECTIONS[name])?.values ?? [];
  const expected = name === 'PairIJ Coeffs' ? (count * (count + 1)) / 2 : count;
  if (rows === expected) return;
  throw new LamellaError(
    `the ${name} section has ${rows} rows, but the header's "${count} ${SECTIONS[name]}" calls for ${expected}`,
    'Correct the count, or check that the file was not cut short. The first line of a data file is only a title.',
  );
}
