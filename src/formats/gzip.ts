/** Reads gzip (RFC 1951 and 1952) as a stream. The platforms' own readers are asynchronous, or hold the whole file. */
import { LamellaError } from '../errors.js';

/** A file that ends too early. All that came before the end has been handed out. */
export class CutShort extends LamellaError {
  constructor(file: string) {
    super(`"${file}" is cut short`, 'Copy it again from where it was written.');
  }
}

const CRC_TABLE = new Int32Array(256).map((_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
  return byte;
});

/** `before` is the checksum of the bytes so far. */
export function crc32(bytes: Uint8Array, before = 0): number {
  let crc = ~before;
  for (let at = 0; at < bytes.length; at++) crc = CRC_TABLE[(crc ^ bytes[at]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** The blocks as they are, or what they hold if they start as gzip does. */
export function* unpacked(blocks: Iterable<Uint8Array>, file: string): Generator<Uint8Array> {
  const source = blocks[Symbol.iterator]();
  try {
    let next = source.next();
    if (!next.done && next.value[0] === 0x1f && next.value[1] === 0x8b)
      yield* new Inflater(next.value, source, file).blocks();
    else for (; !next.done; next = source.next()) yield next.value;
  } finally {
    source.return?.();
  }
}

const WINDOW = 1 << 15;
const LONGEST_COPY = 258;
const END_OF_BLOCK = 256;
const CODE_LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
const FIXED_LENGTHS = new Uint8Array(288).map((_, symbol) =>
  symbol < 144 ? 8 : symbol < 256 ? 9 : symbol < 280 ? 7 : 8,
);

/** For each pattern of the next bits: 16 x the symbol + the length of its code, or 0 if there is none. */
function huffmanTable(lengths: Uint8Array): Uint16Array {
  const longest = Math.max(1, ...lengths);
  const table = new Uint16Array(1 << longest);
  for (let length = 1, code = 0; length <= longest; length++, code *= 2) {
    for (let symbol = lengths.indexOf(length); symbol >= 0; symbol = lengths.indexOf(length, symbol + 1), code++) {
      let reversed = 0;
      for (let bit = 0; bit < length; bit++) reversed |= ((code >> bit) & 1) << (length - 1 - bit);
      for (let at = reversed; at < table.length; at += 1 << length) table[at] = 16 * symbol + length;
    }
  }
  return table;
}

class Inflater {
  private at = 0;
  private bits = 0;
  private bitCount = 0;
  /** The last window of what was handed out, then what is new. */
  private readonly output = new Uint8Array(4 * WINDOW + LONGEST_COPY);
  private end = WINDOW;
  private checksum = 0;
  private size = 0;

  constructor(
    private input: Uint8Array,
    private readonly source: Iterator<Uint8Array>,
    private readonly file: string,
  ) {}

  *blocks(): Generator<Uint8Array> {
    try {
      // Appending adds a member, and some tools pad the last with zeros.
      do yield* this.member();
      while (this.fill() > 0 && this.bits !== 0);
    } catch (error) {
      if (error instanceof CutShort && this.end > WINDOW) yield this.output.subarray(WINDOW, this.end);
      throw error;
    }
  }

  private *member(): Generator<Uint8Array> {
    this.skipHeader();
    this.checksum = this.size = 0;
    for (let last = 0; !last; ) {
      last = this.take(1);
      const kind = this.take(2);
      this.expect(kind < 3);
      const decode = kind === 0 ? this.stored() : this.coded(kind === 1 ? FIXED_LENGTHS : undefined);
      while (!decode()) yield* this.handOut();
    }
    yield* this.handOut();
    this.take(this.bitCount % 8);
    for (const word of [this.checksum, this.size % 2 ** 32])
      this.expect(this.take(16) + 2 ** 16 * this.take(16) === word);
  }

  private *handOut(): Generator<Uint8Array> {
    const fresh = this.output.subarray(WINDOW, this.end);
    this.checksum = crc32(fresh, this.checksum);
    this.size += fresh.length;
    if (fresh.length > 0) yield fresh;
    this.output.copyWithin(0, this.end - WINDOW, this.end);
    this.end = WINDOW;
  }

  private skipHeader(): void {
    this.expect(this.take(16) === 0x8b1f && this.take(8) === 8);
    const flags = this.take(8);
    const skip = (bytes: number): void => {
      for (let left = bytes; left > 0; left--) this.take(8);
    };
    skip(6);
    if (flags & 4) skip(this.take(16));
    for (const text of [8, 16]) while (flags & text && this.take(8) !== 0);
    if (flags & 2) skip(2);
  }

  /** Like `coded`, it returns what decodes until the output is full, and says whether the block has ended. */
  private stored(): () => boolean {
    this.take(this.bitCount % 8);
    let left = this.take(16);
    this.expect((left ^ this.take(16)) === 0xffff);
    return () => {
      for (; left > 0 && this.end < 4 * WINDOW; left--, this.end++) this.output[this.end] = this.take(8);
      return left === 0;
    };
  }

  private coded(fixed: Uint8Array | undefined): () => boolean {
    const [literals, distances] = (fixed ? [fixed, new Uint8Array(30).fill(5)] : this.codeLengths()).map(huffmanTable);
    return () => this.decode(literals, distances);
  }

  private codeLengths(): Uint8Array[] {
    const [literals, distances, codes] = [257 + this.take(5), 1 + this.take(5), 4 + this.take(4)];
    const ofCodes = new Uint8Array(CODE_LENGTH_ORDER.length);
    for (const place of CODE_LENGTH_ORDER.slice(0, codes)) ofCodes[place] = this.take(3);
    const [table, lengths] = [huffmanTable(ofCodes), new Uint8Array(literals + distances)];
    for (let at = 0; at < lengths.length; ) {
      const symbol = this.symbol(table);
      const repeats = symbol < 16 ? 1 : symbol < 18 ? 3 + this.take(symbol - 14) : 11 + this.take(7);
      lengths.fill(symbol < 16 ? symbol : symbol === 16 ? lengths[at - 1] : 0, at, at + repeats);
      at += repeats;
    }
    return [lengths.subarray(0, literals), lengths.subarray(literals)];
  }

  private decode(literals: Uint16Array, distances: Uint16Array): boolean {
    const { output } = this;
    while (this.end < 4 * WINDOW) {
      const symbol = this.symbol(literals);
      if (symbol === END_OF_BLOCK) return true;
      if (symbol < END_OF_BLOCK) output[this.end++] = symbol;
      else {
        const length = symbol >= 285 ? LONGEST_COPY : 3 + this.withExtraBits(symbol - 257, 2);
        const distance = 1 + this.withExtraBits(this.symbol(distances), 1);
        const end = this.end + length;
        for (let at = this.end; at < end; at++) output[at] = output[at - distance];
        this.end = end;
      }
    }
    return false;
  }

  /** Lengths and distances are coded like floating-point numbers, with this many leading bits in the symbol. */
  private withExtraBits(code: number, leading: number): number {
    const extra = (code >> leading) - 1;
    return extra <= 0 ? code : ((code - (extra << leading)) << extra) + this.take(extra);
  }

  private symbol(table: Uint16Array): number {
    this.fill();
    const entry = table[this.bits & (table.length - 1)];
    this.take(entry === 0 ? 15 : entry & 15);
    this.expect(entry !== 0);
    return entry >> 4;
  }

  private take(count: number): number {
    if (this.bitCount < count && this.fill() < count) throw new CutShort(this.file);
    const value = this.bits & ((1 << count) - 1);
    this.bits >>= count;
    this.bitCount -= count;
    return value;
  }

  /** Returns how many bits are at hand: at least 16, except at the end. */
  private fill(): number {
    while (this.bitCount < 16) {
      if (this.at < this.input.length) {
        this.bits |= this.input[this.at++] << this.bitCount;
        this.bitCount += 8;
      } else {
        const next = this.source.next();
        if (next.done) break;
        [this.input, this.at] = [next.value, 0];
      }
    }
    return this.bitCount;
  }

  private expect(sound: boolean): void {
    if (sound) return;
    throw new LamellaError(`the gzip archive "${this.file}" is damaged`, 'Copy it again from where it was written.');
  }
}
