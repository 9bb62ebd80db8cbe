/** One pass over a LAMMPS data file. Sections come in any order, so what one says about another is checked later. */
import { checkInteger, LamellaError } from '../errors.js';
import { currentHost } from '../host/host.js';
import { MAX_ID } from '../system/particles.js';
import { ARITY, BONDED_KINDS, type BondedKind } from '../system/topology.js';
import { ATOM_STYLE_NAMES, type AtomStyle, atomLayout, readAtomStyle, titleOf } from './atom-styles.js';
import { CROSS_TERMS, DataHeader, SECTIONS, type SectionKind } from './data-header.js';
import type { DataLine, DataSection } from './data-outline.js';
import { Rows } from './rows.js';

/** The numbers of a long section, row after row. A type that is given by label is -1 - its place in `labels`. */
export interface Table {
  readonly columns: readonly string[];
  readonly values: Float64Array | Int32Array;
  readonly lines: Uint32Array;
}

export interface Section extends DataSection, SectionKind {
  /** Of a short section. */
  readonly rows: DataLine[];
  table?: Table;
}

export interface DataFile {
  readonly path: string;
  readonly header: DataHeader;
  readonly sections: ReadonlyMap<string, Section>;
  readonly labels: readonly string[];
}

const IMAGE_FLAGS = ['ix', 'iy', 'iz'];
const REAL_COLUMNS = ['x', 'y', 'z', 'vx', 'vy', 'vz', 'charge', 'rho'];
const LONG_SECTIONS = ['particles', 'velocities', 'terms'];
/** The most that gzip can pack into a byte. */
const BEST_COMPRESSION = 1032;

export function parseDataFile(path: string, style: AtomStyle | undefined, warn: (message: string) => void): DataFile {
  const rows = new Rows(path, warn);
  try {
    return new Parser(rows, style, warn).parse();
  } catch (error) {
    throw error instanceof LamellaError && rows.line > 0 ? error.at(rows.location) : error;
  } finally {
    rows.close();
  }
}

class Parser {
  private readonly header: DataHeader;
  private readonly sections = new Map<string, Section>();
  private readonly labels = new Map<string, number>();
  private more = true;

  constructor(
    private readonly rows: Rows,
    private readonly style: AtomStyle | undefined,
    private readonly warn: (message: string) => void,
  ) {
    this.header = new DataHeader(rows.file);
  }

  parse(): DataFile {
    const { rows, header, sections } = this;
    rows.nextTitle();
    while (this.advance() && rows.isNumeric(0)) header.add(rows.words(), rows.location);
    while (this.more) this.readSection(this.openSection());
    for (const kind of ['atom', ...BONDED_KINDS] as const) {
      const name = `${titleOf(kind)}s`;
      if (header.count(`${kind}s`) === 0 || sections.has(name)) continue;
      throw new LamellaError(
        `the file has no ${name} section`,
        'Check that it was not cut short.',
        header.locationOf(`${kind}s`),
      );
    }
    return { path: rows.file, header, sections, labels: [...this.labels.keys()] };
  }

  private advance(): boolean {
    this.more = this.rows.next();
    return this.more;
  }

  private openSection(): Section {
    const { rows, sections } = this;
    const [name, { location }] = [rows.words().join(' '), rows];
    const kind = SECTIONS.get(name);
    if (!kind) {
      const names = [...SECTIONS.keys()].filter((known) => !(known in CROSS_TERMS));
      throw new LamellaError(
        'this is neither a row of numbers nor the title of a section that Lamella reads',
        `The sections are: ${names.join(', ')}. Comments start with #.`,
      );
    }
    if (sections.has(name)) throw new LamellaError(`there is a second ${name} section`, 'Join the two, or remove one.');
    // Anything but one word in small letters is a remark, such as a list of the columns.
    const style = /#\s*([a-z][\w/]*)\s*$/.exec(location.text ?? '')?.[1];
    const section = { ...kind, name, location, style, rows: [] };
    sections.set(name, section);
    return section;
  }

  private readSection(section: Section): void {
    const { name, holds, kind, location } = section;
    const isLong = LONG_SECTIONS.includes(holds);
    const entry = isLong ? `${kind}s` : `${kind} types`;
    const count = this.header.count(entry);
    const expected = name === 'PairIJ Coeffs' ? (count * (count + 1)) / 2 : count;
    this.advance();
    let found = isLong ? this.readTable(section, expected, entry) : this.readLines(section, expected);
    for (; this.more && this.rows.isNumeric(0); this.advance()) found++;
    // A line that is no title says more about the fault than the count does.
    if (found < expected && this.more) this.openSection();
    if (found === expected) return;
    throw new LamellaError(
      `the ${name} section has ${found} rows, but the header's "${count} ${entry}" calls for ${expected}`,
      'Correct the count, or check that the file was not cut short. The first line of a data file is only a title.',
      location,
    );
  }

  /** These rows may start with a label. */
  private readLines(section: Section, expected: number): number {
    const { rows } = this;
    for (; this.more && section.rows.length < expected; this.advance()) {
      const words = rows.words();
      if (SECTIONS.has(words.join(' '))) break;
      section.rows.push({ words, location: rows.location });
    }
    return section.rows.length;
  }

  private readTable(section: Section, expected: number, entry: string): number {
    const { rows } = this;
    if (!this.more || !rows.isNumeric(0) || expected === 0) return 0;
    const { columns, checkWidth } = this.layoutOf(section);
    const width = columns.length;
    this.checkFileCanHold(expected * width, entry);
    const isTerms = section.holds === 'terms';
    const values = new (isTerms ? Int32Array : Float64Array)(expected * width);
    const lines = new Uint32Array(expected);
    const names = columns.map((name) => (isTerms ? `the ${section.kind}'s ${name}` : name === 'id' ? 'the id' : name));
    const [reals, typeAt] = [columns.map((name) => REAL_COLUMNS.includes(name)), columns.indexOf('type')];
    const least = columns.map((name) => (IMAGE_FLAGS.includes(name) ? -MAX_ID : 0));
    section.table = { columns, values, lines };
    let row = 0;
    for (; this.more && row < expected && rows.isNumeric(0); row++, this.advance()) {
      if (rows.count !== width) checkWidth();
      lines[row] = rows.line;
      for (let place = 0; place < width; place++) {
        values[width * row + place] = reals[place]
          ? rows.real(place, names[place])
          : place === typeAt && !rows.isNumeric(place)
            ? this.label(rows.word(place))
            : checkInteger(names[place], rows.whole(place, names[place]), least[place], MAX_ID);
      }
    }
    return row;
  }

  private label(word: string): number {
    const place = this.labels.get(word) ?? this.labels.size;
    this.labels.set(word, place);
    return -1 - place;
  }

  private checkFileCanHold(numbers: number, entry: string): void {
    const [host, { file }] = [currentHost(), this.rows];
    const size = host.fileSize(file);
    if (size === undefined || numbers <= size) return;
    const [start] = host.readBlocks(file);
    if (start[0] === 0x1f && numbers <= size * BEST_COMPRESSION) return;
    throw new LamellaError(
      `${this.header.count(entry)} ${entry} cannot fit in a file of ${size} bytes`,
      'Correct the count, or check that the file was not cut short.',
      this.header.locationOf(entry),
    );
  }

  private layoutOf(section: Section): { columns: readonly string[]; checkWidth(): void } {
    const { rows } = this;
    if (section.holds !== 'particles') {
      const members = Array.from({ length: ARITY[section.kind as BondedKind] ?? 0 }, (_, place) => `atom${place + 1}`);
      const columns = section.holds === 'terms' ? ['id', 'type', ...members] : ['id', 'vx', 'vy', 'vz'];
      return { columns, checkWidth: () => rows.expectColumns(columns) };
    }
    const [style, first] = [this.chooseStyle(section), rows.count];
    const { columns } = atomLayout(style);
    return {
      columns: first === columns.length + 3 ? [...columns, ...IMAGE_FLAGS] : columns,
      checkWidth: () => {
        throw new LamellaError(
          `the line has ${rows.count} columns${rows.count === first ? '' : `, and the first has ${first}`}`,
          `Atom style ${style} has: ${columns.join(' ')}, then three image flags on every line or on none.`,
        );
      },
    };
  }

  private chooseStyle({ location }: Section): AtomStyle {
    const refuse = (problem: string, remedy: string): never => {
      throw new LamellaError(problem, remedy, location);
    };
    const named = styleNamedIn(location.text ?? '');
    const style = this.style ?? named ?? refuse('the file does not name its atom style', 'Give the atomStyle option.');
    const { columns, holds } = atomLayout(style);
    const namedColumns = named && atomLayout(named).columns;
    if (namedColumns && namedColumns.join() !== columns.join()) {
      const problem = `the file is in atom style ${named}, and is being read as ${style}`;
      // Some layouts have as many columns as others, so the wrong one could be read without complaint.
      if ([0, 3].includes(this.rows.count - namedColumns.length))
        refuse(problem, `Put "atom_style ${named}" before read_data, or correct the comment on this line.`);
      this.warn(`${location.file}:${location.line}: the comment names atom style ${named}, which the rows do not fit`);
    }
    const unheld = BONDED_KINDS.find((kind) => this.header.count(`${kind} types`) > 0 && !holds.includes(kind));
    if (!unheld) return style;
    return refuse(
      `the file has ${unheld} types, which atom style ${style} does not hold`,
      'Put "atom_style molecular" before read_data, or "atom_style full" if the file has charges.',
    );
  }
}

function styleNamedIn(title: string): AtomStyle | undefined {
  const [first, ...rest] = title.split('#')[1]?.match(/\S+/g) ?? [];
  const known = (word: string | undefined): AtomStyle | undefined => ATOM_STYLE_NAMES.find((name) => name === word);
  return first === 'hybrid' && rest.length > 0 && rest.every(known) ? readAtomStyle([first, ...rest]) : known(first);
}
