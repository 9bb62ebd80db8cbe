import { LamellaError, type SourceLocation } from '../errors.js';
import { currentHost } from '../host/host.js';
import { nearestDouble } from './decimal.js';
import { unpacked } from './gzip.js';
import { parseInteger, parseReal } from './numbers.js';
import {
  MAX_LINE_CHARACTERS,
  notText,
  overlongLine,
  PUNCTUATION_WARNING,
  utf16Decoder,
  withPlainPunctuation,
} from './text.js';

const [LINE_FEED, RETURN, SPACE, HASH, PLUS, MINUS, POINT, ZERO, SMALL_E] = new TextEncoder().encode('\n\r #+-.0e');
/** Another digit still leaves a number below this exact. */
const ROOM_FOR_A_DIGIT = 9e14;
const MAX_WORDS = 4096;

const [encoder, utf8] = [new TextEncoder(), new TextDecoder('utf-8', { ignoreBOM: true })];

/** A part of a file, from the start of a line. Text is as `narrowBlocks` gives it. */
export interface Excerpt {
  readonly blocks: Generator<Uint8Array>;
  readonly linesBefore: number;
}

/** Unpacked, without a byte-order mark, and with UTF-16 turned into UTF-8. */
export function* narrowBlocks(file: string): Generator<Uint8Array> {
  let [wide, first]: [TextDecoder | undefined, boolean] = [undefined, true];
  for (const block of unpacked(currentHost().readBlocks(file), file)) {
    if (first) wide = utf16Decoder(block);
    const marked = first && block[0] === 0xef && block[1] === 0xbb && block[2] === 0xbf;
    first = false;
    yield wide ? encoder.encode(wide.decode(block, { stream: true })) : block.subarray(marked ? 3 : 0);
  }
}

/**
 * The lines of a large table of numbers, in any of the forms that `decodeLines` takes. It works on bytes, and makes
 * no string or object for a line unless it is asked for one. A # starts a comment.
 */
export class Rows {
  line = 0;
  /** Of the words on the line. */
  count = 0;

  private readonly blocks: Generator<Uint8Array>;
  private readonly bytes = new Uint8Array(2 * MAX_LINE_CHARACTERS);
  private lineStart = 0;
  private lineEnd = 0;
  private nextStart = 0;
  /** Where the whole lines end, and where the bytes do. */
  private limit = 0;
  private filled = 0;
  private bytesDropped = 0;
  private lastLineLacksEnd = false;
  private warned = false;

  /** What the words lie in: the file's bytes, or a line whose punctuation was made plain. */
  private source: Uint8Array = this.bytes;
  private readonly starts = new Int32Array(MAX_WORDS);
  private readonly ends = new Int32Array(MAX_WORDS);
  /** NaN for a word that needs a closer look. */
  private readonly values = new Float64Array(MAX_WORDS);
  private readonly wholes = new Uint8Array(MAX_WORDS);
  private beyondAscii = false;

  constructor(
    readonly file: string,
    private readonly warn: (message: string) => void,
    excerpt?: Excerpt,
  ) {
    this.blocks = excerpt?.blocks ?? narrowBlocks(file);
    this.line = excerpt?.linesBefore ?? 0;
  }

  /** Up to the end of this line. */
  get bytesRead(): number {
    return this.bytesDropped + this.nextStart;
  }

  get text(): string {
    const bytes = this.bytes.subarray(this.lineStart, this.lineEnd);
    const text = utf8.decode(bytes);
    return text.includes('\ufffd') ? new TextDecoder('windows-1252').decode(bytes, { stream: true }) : text;
  }

  get location(): SourceLocation {
    return { file: this.file, line: Math.max(1, this.line), text: this.text };
  }

  /** Whether this is the last line and has no line end, so that it may have lost digits. */
  get unfinished(): boolean {
    return this.lastLineLacksEnd && this.nextStart === this.limit;
  }

  /** Moves to the next line that has words. */
  next(): boolean {
    do {
      if (!this.startLine()) return false;
      this.endLine(this.scan(this.bytes, this.lineStart));
      if (this.beyondAscii) this.rescan();
    } while (this.count === 0);
    return true;
  }

  /** Moves to the next line that has words without reading them, and gives its first byte, or 0 at the end. */
  pass(): number {
    const { bytes } = this;
    while (this.nextTitle()) {
      let at = this.lineStart;
      while (at < this.lineEnd && bytes[at] <= SPACE) at++;
      if (at < this.lineEnd && bytes[at] !== HASH) return bytes[at];
    }
    return 0;
  }

  /** Moves to the very next line, which is free text. */
  nextTitle(): boolean {
    if (!this.startLine()) return false;
    this.endLine(this.lineStart);
    this.count = 0;
    return true;
  }

  word(place: number): string {
    return place < this.count ? utf8.decode(this.source.subarray(this.starts[place], this.ends[place])) : '';
  }

  words(): string[] {
    return Array.from({ length: this.count }, (_, place) => this.word(place));
  }

  /** Whether the word starts as a number does. */
  isNumeric(place: number): boolean {
    const first = this.source[this.starts[place]];
    return (first >= ZERO && first <= ZERO + 9) || first === MINUS || first === PLUS || first === POINT;
  }

  real(place: number, what: string): number {
    const value = place < this.count ? this.values[place] : Number.NaN;
    return Number.isNaN(value) ? parseReal(what, this.word(place)) : value;
  }

  whole(place: number, what: string): number {
    return place < this.count && this.wholes[place] ? this.values[place] + 0 : parseInteger(what, this.word(place));
  }

  expectColumns(names: readonly string[]): void {
    if (this.count === names.length) return;
    throw new LamellaError(`the line has ${this.count} columns`, `Give ${names.length}: ${names.join(' ')}.`);
  }

  close(): void {
    this.blocks.return(undefined);
  }

  private startLine(): boolean {
    if (this.nextStart === this.limit && !this.refill()) return false;
    this.line++;
    this.lineStart = this.lineEnd = this.nextStart;
    return true;
  }

  private endLine(from: number): void {
    const { bytes } = this;
    let at = from;
    for (; bytes[at] !== LINE_FEED && bytes[at] !== RETURN; at++) if (bytes[at] === 0) throw notText(this.file);
    this.lineEnd = at;
    if (bytes[at] === RETURN && at + 1 < this.limit) {
      if (bytes[at + 1] === LINE_FEED) at += 1;
      else if (bytes[at + 1] === RETURN && at + 2 < this.limit && bytes[at + 2] === LINE_FEED) at += 2;
    }
    this.nextStart = at + 1;
  }

  private refill(): boolean {
    const { bytes } = this;
    bytes.copyWithin(0, this.limit, this.filled);
    this.filled -= this.limit;
    this.bytesDropped += this.limit;
    this.lineStart = this.lineEnd = this.nextStart = this.limit = 0;
    while (this.limit === 0) {
      if (this.filled > MAX_LINE_CHARACTERS) {
        if (bytes.subarray(0, this.filled).includes(0)) throw notText(this.file);
        throw overlongLine().at({ file: this.file, line: this.line + 1 });
      }
      const block = this.blocks.next();
      if (block.done) {
        if (this.filled === 0) return false;
        this.lastLineLacksEnd = bytes[this.filled - 1] !== RETURN;
        bytes[this.filled++] = LINE_FEED;
      } else {
        bytes.set(block.value, this.filled);
        this.filled += block.value.length;
      }
      // Returns at the very end may belong to a line feed that is still to come.
      let end = this.filled;
      while (end > 0 && bytes[end - 1] === RETURN) end--;
      while (end > 0 && bytes[end - 1] !== LINE_FEED && bytes[end - 1] !== RETURN) end--;
      this.limit = end;
    }
    return true;
  }

  private rescan(): void {
    const [content] = this.text.split('#', 1);
    const plain = withPlainPunctuation(content);
    if (plain !== content && !this.warned) this.warn(`${this.file}:${this.line}: ${PUNCTUATION_WARNING}`);
    this.warned ||= plain !== content;
    this.scan(encoder.encode(`${plain}\n`), 0);
  }

  /** Finds the words and their values, up to a comment or the end of the line, and returns where that is. */
  private scan(bytes: Uint8Array, from: number): number {
    const { starts, ends, values, wholes } = this;
    this.source = bytes;
    this.beyondAscii = false;
    let at = from;
    let byte = bytes[at];
    for (let count = 0; count < MAX_WORDS; count++) {
      while (byte <= SPACE && byte !== LINE_FEED && byte !== RETURN && byte !== 0) byte = bytes[++at];
      if (byte <= SPACE || byte === HASH) {
        this.count = count;
        return at;
      }
      starts[count] = at;
      const negative = byte === MINUS;
      if (negative || byte === PLUS) byte = bytes[++at];
      const first = at;
      let head = 0;
      let tail = 0;
      let scale = 1;
      let point = -1;
      for (; ; byte = bytes[++at]) {
        const digit = byte - ZERO;
        if (digit >>> 0 > 9) {
          if (byte !== POINT || point >= 0) break;
          point = at;
        } else if (head < ROOM_FOR_A_DIGIT) head = 10 * head + digit;
        else {
          tail = 10 * tail + digit;
          scale *= 10;
        }
      }
      let sound = at - first > (point < 0 ? 0 : 1);
      let whole = point < 0 && scale === 1;
      let exponent = point < 0 ? 0 : point + 1 - at;
      if ((byte | SPACE) === SMALL_E) {
        byte = bytes[++at];
        const sign = byte === MINUS ? -1 : 1;
        if (byte === MINUS || byte === PLUS) byte = bytes[++at];
        const digits = at;
        let power = 0;
        for (; (byte - ZERO) >>> 0 <= 9; byte = bytes[++at]) power = 10 * power + (byte - ZERO);
        exponent += sign * power;
        sound &&= at > digits;
        whole = false;
      }
      for (; byte > SPACE && byte !== HASH; byte = bytes[++at]) {
        sound = false;
        if (byte > 127) this.beyondAscii = true;
      }
      const size = !sound ? Number.NaN : whole ? head : nearestDouble(head, tail, scale, exponent);
      values[count] = negative ? -size : size;
      wholes[count] = sound && whole ? 1 : 0;
      ends[count] = at;
    }
    throw new LamellaError(`the line has more than ${MAX_WORDS - 1} words`, 'Check that this is the right file.');
  }
}

/** The place of a line whose text was not kept. The file is read again, unless it is a pipe. */
export function locationOfLine(file: string, line: number): SourceLocation {
  if (currentHost().fileSize(file) === undefined) return { file, line };
  const rows = new Rows(file, () => undefined);
  try {
    while (rows.line < line && rows.nextTitle());
    return rows.location;
  } finally {
    rows.close();
  }
}
