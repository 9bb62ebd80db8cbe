/** The first of two passes over a LAMMPS data file: its header and sections, and whether they agree. */
import { checkInteger, LamellaError, located, type SourceLocation } from '../errors.js';
import { Column } from '../system/columns.js';
import { MAX_ID, MAX_PARTICLES } from '../system/particles.js';
import { BONDED_KINDS } from '../system/topology.js';
import { titleOf } from './atom-styles.js';
import { parseInteger, parseReal } from './numbers.js';
import { fileLines, PUNCTUATION_WARNING, withPlainPunctuation } from './text.js';

export interface DataLine {
  readonly words: readonly string[];
  readonly location: SourceLocation;
}

export interface DataSection {
  readonly name: string;
  readonly location: SourceLocation;
  /** The comment after the title, which names the style that the section was written for. */
  readonly style: string | undefined;
}

export interface DataOutline {
  readonly header: ReadonlyMap<string, { readonly values: readonly number[]; readonly location: SourceLocation }>;
  readonly sections: ReadonlyMap<string, DataSection>;
  /** Those of the Atoms section, sorted. */
  readonly ids: Int32Array;
}

const EXTRAS = [...BONDED_KINDS, 'special'].map((kind) => `extra ${kind} per atom`);
const COUNTS = ['atom', ...BONDED_KINDS].flatMap((kind) => [`${kind}s`, `${kind} types`]);
const SHAPES = ['xlo xhi', 'ylo yhi', 'zlo zhi', 'xy xz yz'];

/** Each section, with the header entry that gives its length. */
const SECTIONS: Readonly<Record<string, string>> = {
  Masses: 'atom types',
  Atoms: 'atoms',
  Velocities: 'atoms',
  'Pair Coeffs': 'atom types',
  'PairIJ Coeffs': 'atom types',
  ...Object.fromEntries(BONDED_KINDS.map((kind) => [`${titleOf(kind)}s`, `${kind}s`])),
  ...Object.fromEntries(BONDED_KINDS.map((kind) => [`${titleOf(kind)} Coeffs`, `${kind} types`])),
};

/** Every line with content but the first, and the section that it lies in or opens. */
export function* dataLines(
  file: string,
  onPunctuation?: (line: number) => void,
): Generator<DataLine & { readonly section: DataSection | undefined }> {
  let line = 0;
  let section: DataSection | undefined;
  for (const text of fileLines(file)) {
    if (++line === 1) continue;
    const [uncommented, comment] = text.split('#', 2);
    const content = withPlainPunctuation(uncommented);
    if (content !== uncommented) onPunctuation?.(line);
    const [words, location] = [content.match(/\S+/g), { file, line, text }];
    if (!words) continue;
    if (/^[A-Za-z]/.test(words[0])) section = { name: words.join(' '), location, style: comment?.match(/\S+/)?.[0] };
    yield { words, location, section };
  }
}

export function outlineData(file: string, warn: (message: string) => void): DataOutline {
  const header = new Map<string, { values: number[]; location: SourceLocation }>();
  const sections = new Map<string, DataSection & { rows: number }>();
  const ids = new Column(Int32Array);
  let warned = false;
  const warnOnce = (line: number): void => {
    if (!warned) warn(`${file}:${line}: ${PUNCTUATION_WARNING}`);
    warned = true;
  };
  let current = { rows: 0 };
  for (const { words, location, section } of dataLines(file, warnOnce)) {
    located(location, () => {
      if (!section) {
        const [name, values] = headerEntry(words);
        header.set(name, { values, location });
        if (name === 'atoms') ids.reserve(values[0]);
      } else if (section.location === location) {
        checkTitle(section.name, sections);
        const opened = { ...section, rows: 0 };
        sections.set(section.name, opened);
        current = opened;
      } else {
        current.rows++;
        if (section.name === 'Atoms') ids.push(checkInteger('the id', parseInteger('the id', words[0]), 1, MAX_ID));
      }
    });
  }
  for (const { name, location, rows } of sections.values()) located(location, () => checkLength(name, rows, header));
  for (const name of ['Atoms', ...BONDED_KINDS.map((kind) => `${titleOf(kind)}s`)]) {
    const entry = header.get(SECTIONS[name]);
    if (!entry?.values[0] || sections.has(name)) continue;
    throw new LamellaError(`the file has no ${name} section`, 'Check that it was not cut short.', entry.location);
  }
  return { header, sections, ids: ids.values.sort() };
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
  if (name === 'atoms') checkInteger('the number of atoms', count, 0, MAX_PARTICLES);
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
