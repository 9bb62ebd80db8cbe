/** Where the frames of a dump, XYZ or DCD file lie. It is made a little at a time, and follows a file that grows. */
import { checkInteger, LamellaError } from '../errors.js';
import { currentHost } from '../host/host.js';
import { MAX_PARTICLES } from '../system/particles.js';
import { dcdSizes } from './dcd.js';
import { CutShort } from './gzip.js';
import { type Excerpt, Rows } from './rows.js';
import { type ReadStretch, Stretches } from './stretches.js';

export type StreamLayout = 'lammps' | 'xyz' | 'dcd';

interface Mark {
  readonly byte: number;
  readonly line: number;
}

const START: Mark = { byte: 0, line: 0 };
const CAPITAL_I = 0x49;
/** A dump has 9 lines before its rows, or 13 with units and time. */
const MOST_HEAD_LINES = 13;
const ROWS_BETWEEN_PAUSES = 1 << 16;

export class FrameIndex {
  /** Why the search for frames ended before the file did. */
  fault: LamellaError | undefined;
  /** The start of each frame, and the end of the last. */
  private marks: Mark[] = [];
  private search: Generator<void> | undefined;
  private searchedSize = -1;
  private readonly stretches: Stretches;
  private header: Uint8Array[] = [];

  constructor(
    private readonly path: string,
    private readonly layout: StreamLayout,
    private readonly readStretch: ReadStretch,
  ) {
    this.stretches = new Stretches(path, layout !== 'dcd', readStretch);
  }

  get count(): number {
    return Math.max(0, this.marks.length - 1);
  }

  /** Looks for frames for about this long. Returns whether all that the file has by now have been found. */
  extend(milliseconds: number): boolean {
    const [size, until] = [currentHost().fileSize(this.path) ?? 0, performance.now() + milliseconds];
    if (size < this.searchedSize) this.close();
    if (!this.search && size !== this.searchedSize) {
      this.stretches.close();
      [this.search, this.searchedSize, this.fault] = [this.findFrames(), size, undefined];
    }
    try {
      while (this.search?.next().done === false) if (performance.now() >= until) return false;
    } catch (error) {
      if (!(error instanceof LamellaError)) throw error;
      this.fault = error;
    }
    this.search = undefined;
    return true;
  }

  excerpt(place: number): Excerpt {
    const [header, stretches, from, to] = [this.header, this.stretches, this.marks[place], this.marks[place + 1]];
    function* blocks(): Generator<Uint8Array> {
      yield* header;
      yield* stretches.read(from.byte, to.byte);
    }
    return { blocks: blocks(), linesBefore: from.line };
  }

  /** Forgets everything. */
  close(): void {
    this.search?.return(undefined);
    this.stretches.close();
    [this.marks, this.search, this.searchedSize] = [[], undefined, -1];
  }

  /** It pauses often. */
  private *findFrames(): Generator<void> {
    const own = new Stretches(this.path, this.layout !== 'dcd', this.readStretch);
    try {
      yield* this.layout === 'dcd' ? this.findRecords(own) : this.findText(own);
    } finally {
      own.close();
    }
  }

  private *findRecords(own: Stretches): Generator<void> {
    const { headerBytes, frameBytes } = dcdSizes(this.path);
    this.header = Array.from(own.read(0, headerBytes), (block) => block.slice());
    if (this.marks.length === 0) this.marks.push({ byte: headerBytes, line: 0 });
    const markUpTo = (size: number): void => {
      while (headerBytes + this.marks.length * frameBytes <= size)
        this.marks.push({ byte: headerBytes + this.marks.length * frameBytes, line: 0 });
    };
    let size = own.direct ? this.searchedSize : headerBytes;
    markUpTo(size);
    for (const block of own.direct ? [] : own.read(headerBytes)) {
      size += block.length;
      yield markUpTo(size);
    }
    if (size > this.marks[this.count].byte) throw new CutShort(this.path);
  }

  private *findText(own: Stretches): Generator<void> {
    if (this.marks.length === 0) this.marks.push(START);
    const from = this.marks[this.count];
    const rows = new Rows(this.path, () => undefined, { blocks: own.read(from.byte), linesBefore: from.line });
    try {
      while (rows.next()) {
        for (let left = this.rowsAfterHead(rows); left > 0; left -= ROWS_BETWEEN_PAUSES)
          yield this.passRows(rows, Math.min(left, ROWS_BETWEEN_PAUSES));
        if (rows.unfinished) throw new CutShort(this.path);
        this.marks.push({ byte: from.byte + rows.bytesRead, line: rows.line });
        yield;
      }
    } catch (error) {
      if (rows.unfinished) throw new CutShort(this.path);
      throw error instanceof LamellaError && !(error instanceof CutShort) ? error.at(rows.location) : error;
    } finally {
      rows.close();
    }
  }

  private rowsAfterHead(rows: Rows): number {
    const readCount = (): number =>
      checkInteger('the number of atoms', rows.whole(0, 'the number of atoms'), 0, MAX_PARTICLES);
    const advance = (found: boolean): void => {
      if (!found) throw new CutShort(this.path);
    };
    if (this.layout === 'xyz') {
      const count = readCount();
      advance(rows.nextTitle());
      return count;
    }
    let count: number | undefined;
    for (let lines = 0; lines < MOST_HEAD_LINES && (lines > 0 || rows.word(0) === 'ITEM:'); lines++) {
      const item = rows.words().slice(1, 4).join(' ');
      if (rows.word(1) === 'ATOMS' && count !== undefined) return count;
      advance(rows.next());
      if (item === 'NUMBER OF ATOMS') count = readCount();
    }
    throw new LamellaError(
      'the head of a frame should be here',
      'Check that this is a text dump in the atom or custom style.',
    );
  }

  private passRows(rows: Rows, count: number): void {
    for (let row = 0; row < count; row++) {
      const first = rows.pass();
      if (first === 0) throw new CutShort(this.path);
      if (first === CAPITAL_I && rows.text.trimStart().startsWith('ITEM:'))
        throw new LamellaError('a frame starts before the last has all its rows', 'Remove the unfinished frame.');
    }
  }
}
