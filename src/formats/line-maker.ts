import { Arena } from '../kernel/arena.js';
import { defineRoutine, forRange, when } from '../kernel/wasm/control.js';
import { ModuleBuilder } from '../kernel/wasm/emitter.js';
import { type Int, IntVariable, loadInt, storeInt } from '../kernel/wasm/int.js';
import { v128 } from '../kernel/wasm/simd.js';
import { instantiate } from '../parallel/worker.js';
import { formatter, parseFormat } from './printf.js';
import { MOST_DIGITS, SLACK, Spelling, STYLES, type Style } from './spelling.js';

/** Each value is printed in a format, or is the place of its text, counted from 1. */
export type TableColumn = { readonly values: ArrayLike<number> } & (
  | { readonly format: string }
  | { readonly texts: readonly string[] }
);

/** What a column adds to each line of a block, and the most bytes that this can take. */
interface Part {
  readonly bytes: number;
  add(rows: Int32Array): void;
}

const MOST_ROWS = 256;
const LINE_BYTES = 1 << 20;

const encoder = new TextEncoder();

/** Makes the lines of a table in blocks. Each line has a place of its own, to which one column after another is added. */
export class LineMaker {
  private readonly arena = new Arena();
  private readonly spelling = new Spelling(this.arena, MOST_ROWS);
  /** The address of the end of each line. */
  private readonly ends = this.arena.int32(MOST_ROWS);
  /** How many rows the last kernel has left out, and which. */
  private readonly leftOut = this.arena.int32(1 + MOST_ROWS);
  private readonly kernels: readonly ((...parameters: number[]) => void)[];
  private space = { start: 0, bytes: 0 };
  private memory = new Uint8Array(0);

  constructor() {
    const module = new ModuleBuilder((bytes) => this.arena.constant(bytes));
    for (const style of STYLES) {
      defineRoutine(module, `spell ${style}`, (rows, decimals, width) =>
        this.writeNumbers(style, rows, decimals, width),
      );
    }
    defineRoutine(module, 'add text', (rows, from, length) =>
      this.forLines(rows, (_, end) => copy(from, from.add(length), end)),
    );
    defineRoutine(module, 'join lines', (rows, first, stride, to) => {
      const joined = new IntVariable(to);
      this.forLines(rows, (row, end) => {
        joined.set(copy(first.add(row.mul(stride)), end, joined));
        return joined;
      });
    });
    this.kernels = instantiate(module.compile(), this.arena.memory);
  }

  /** A block is written over by the next. */
  *blocks(columns: readonly TableColumn[], rows: Int32Array): Generator<Uint8Array> {
    const parts = [...columns.flatMap((column) => this.partsOf(column)), this.textPart('\n')];
    // An odd number of cache lines spreads the lines over the cache.
    const stride = 64 * (Math.ceil(parts.reduce((total, { bytes }) => total + bytes, SLACK) / 64) | 1);
    const perBlock = Math.max(1, Math.min(MOST_ROWS, Math.floor(LINE_BYTES / stride)));
    const joined = this.reserve(2 * perBlock * stride);
    const first = joined + perBlock * stride;
    for (let done = 0; done < rows.length; done += perBlock) {
      const block = rows.subarray(done, done + perBlock);
      for (let row = 0; row < block.length; row++) this.ends[row] = first + row * stride;
      for (const { add } of parts) add(block);
      this.kernels[STYLES.length + 1](block.length, first, stride, joined);
      yield this.memory.subarray(joined, this.ends[block.length - 1]);
    }
  }

  private reserve(bytes: number): number {
    if (bytes > this.space.bytes) this.space = { start: this.arena.allocate(2 * bytes), bytes: 2 * bytes };
    this.memory = new Uint8Array(this.arena.memory.buffer);
    return this.space.start;
  }

  private addTo(row: number, text: Uint8Array): void {
    const [{ memory }, end] = [this, this.ends[row]];
    for (let at = 0; at < text.length; at++) memory[end + at] = text[at];
    this.ends[row] = end + text.length;
  }

  private textPart(text: string): Part {
    const bytes = encoder.encode(text);
    // Until the lines are joined, their place is free.
    const add = (rows: Int32Array): void => {
      this.memory.set(bytes, this.space.start);
      this.kernels[STYLES.length](rows.length, this.space.start, bytes.length);
    };
    return { bytes: bytes.length, add };
  }

  private partsOf(column: TableColumn): Part[] {
    const { values } = column;
    if ('texts' in column) {
      const texts = column.texts.map((text) => encoder.encode(text));
      const add = (rows: Int32Array): void => {
        for (let row = 0; row < rows.length; row++) this.addTo(row, texts[values[rows[row]] - 1]);
      };
      return [{ bytes: texts.reduce((most, { length }) => Math.max(most, length), 0), add }];
    }
    const { before, after } = parseFormat(column.format);
    const number = this.numberPart(values, column.format.slice(before.length, column.format.length - after.length));
    return [this.textPart(before), number, this.textPart(after)].filter(({ bytes }) => bytes > 0);
  }

  private numberPart(values: ArrayLike<number>, format: string): Part {
    const [{ flags, width, precision, kind }, spell] = [parseFormat(format), formatter(format)];
    const decimals = kind === 'd' ? 0 : kind === 'g' ? Math.max(0, precision - 1) : precision;
    const style = flags === '' && decimals < MOST_DIGITS ? (STYLES as readonly string[]).indexOf(kind) : -1;
    const addPlainly = (row: number, value: number): void => this.addTo(row, encoder.encode(spell(value)));
    const add = (rows: Int32Array): void => {
      const { values: block } = this.spelling;
      for (let row = 0; row < rows.length; row++) block[row] = values[rows[row]];
      if (style < 0) for (let row = 0; row < rows.length; row++) addPlainly(row, block[row]);
      else {
        this.kernels[style](rows.length, decimals, width);
        for (const row of this.leftOut.subarray(1, 1 + this.leftOut[0])) addPlainly(row, block[row]);
      }
    };
    return { bytes: spell(-Number.MAX_VALUE).length + Math.max(precision, 0) + SLACK, add };
  }

  // The rest writes kernel code.

  private forLines(rows: Int, newEnd: (row: Int, end: Int) => Int): void {
    const ends = this.ends.byteOffset;
    forRange(0, rows, 1, (row) => storeInt(ends, row.shl(2), newEnd(row, loadInt(ends, row.shl(2)))));
  }

  private writeNumbers(style: Style, rows: Int, decimals: Int, width: Int): void {
    const [{ spelling }, leftOut] = [this, new IntVariable(0)];
    forRange(0, rows, 4, (row) => spelling.round(style, row, decimals));
    this.forLines(rows, (row, start) => {
      const [end, isRounded] = [new IntVariable(start), spelling.isRounded(row)];
      when(isRounded, () => end.set(spelling.write(style, row, decimals, width, start)));
      storeInt(this.leftOut.byteOffset + 4, leftOut.shl(2), row);
      leftOut.set(leftOut.add(isRounded.xor(1)));
      return end;
    });
    storeInt(this.leftOut.byteOffset, 0, leftOut);
  }
}

/** Copies whole vectors, and returns the end of the copy. */
function copy(from: Int, end: Int, to: Int): Int {
  const shift = to.sub(from);
  forRange(from, end, 16, (at) => v128.store(0, at.add(shift), v128.load(0, at)));
  return end.add(shift);
}
