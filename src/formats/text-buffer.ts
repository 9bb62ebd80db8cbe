import type { OutputFile } from '../host/host.js';
import { productError } from '../portable/wide.js';
import { POWERS_OF_TEN } from './decimal.js';
import { formatter, parseFormat } from './printf.js';

const [SPACE, PLUS, MINUS, POINT, ZERO, SMALL_E] = new TextEncoder().encode(' +-.0e');
const BATCH_BYTES = 1 << 20;
/** No number that is spelled here is longer, with the widest padding. */
const LONGEST_NUMBER = 1024;
const MOST_DIGITS = 15;

const encoder = new TextEncoder();

/** The whole number nearest to size x 10^power, with ties to even as in C, or -1 if doubles cannot tell. */
function rounded(size: number, power: number): number {
  if (power < 0 || power >= POWERS_OF_TEN.length) return -1;
  const product = size * POWERS_OF_TEN[power];
  if (!(product < 2 ** 52)) return -1;
  const floor = Math.floor(product);
  const excess = product - floor - 0.5 || productError(size, POWERS_OF_TEN[power]) || floor % 2;
  return excess > 0 ? floor + 1 : floor;
}

/** The power of ten of the first digit, as far as the table reaches. */
function leadingPower(size: number): number {
  let power = 0;
  if (size >= 1) while (size >= POWERS_OF_TEN[power + 1]) power++;
  else if (size > 0) while (size * POWERS_OF_TEN[0 - power] < 1) power--;
  return power;
}

/** Writes a large table as printf would. Common formats go straight to bytes, with no string for each number. */
export class TextBuffer {
  private readonly bytes = new Uint8Array(BATCH_BYTES + LONGEST_NUMBER);
  private at = 0;

  constructor(private readonly file: Pick<OutputFile, 'write'>) {}

  text(text: string): void {
    for (let place = 0; place < text.length; place++) {
      const code = text.charCodeAt(place);
      if (code > 127 || this.at >= BATCH_BYTES) {
        this.encode(text.slice(place));
        return;
      }
      this.bytes[this.at++] = code;
    }
  }

  flush(): void {
    if (this.at > 0) this.file.write(this.bytes.subarray(0, this.at));
    this.at = 0;
  }

  /** What writes a number in this format. */
  writerOf(format: string): (value: number) => void {
    const { before, flags, width, precision, kind, after } = parseFormat(format);
    const spell = formatter(format.slice(before.length, format.length - after.length));
    const style = flags === '' && (precision <= MOST_DIGITS - Number(kind === 'e') || kind === 'f') ? kind : '';
    return (value) => {
      this.text(before);
      if (this.at >= BATCH_BYTES) this.flush();
      const start = this.at;
      if (value < 0) this.bytes[this.at++] = MINUS;
      if (this.magnitude(Math.abs(value), style, precision)) this.pad(start, width);
      else {
        this.at = start;
        this.text(spell(value));
      }
      this.text(after);
    };
  }

  private encode(text: string): void {
    for (let rest = text; rest; ) {
      if (this.at >= BATCH_BYTES) this.flush();
      const { read, written } = encoder.encodeInto(rest, this.bytes.subarray(this.at));
      [this.at, rest] = [this.at + written, rest.slice(read)];
    }
  }

  /** Returns whether it could. */
  private magnitude(size: number, style: string, precision: number): boolean {
    if (style === 'd') return this.digits(rounded(Math.trunc(size), 0), 0, false);
    if (style === 'f') return this.digits(rounded(size, precision), precision, false);
    if (style !== 'g' && style !== 'e') return false;
    const decimals = style === 'e' ? precision : Math.max(0, precision - 1);
    let power = leadingPower(size);
    let whole = rounded(size, decimals - power);
    if (whole === POWERS_OF_TEN[decimals + 1]) {
      whole /= 10;
      power++;
    }
    if (style === 'g' && power >= -4 && power <= decimals) return this.digits(whole, decimals - power, true);
    if (!this.digits(whole, decimals, style === 'g')) return false;
    this.bytes[this.at++] = SMALL_E;
    this.bytes[this.at++] = power < 0 ? MINUS : PLUS;
    if (Math.abs(power) < 10) this.bytes[this.at++] = ZERO;
    return this.digits(Math.abs(power), 0, false);
  }

  /** Writes whole / 10^decimals. */
  private digits(whole: number, decimals: number, trimZeros: boolean): boolean {
    if (whole < 0) return false;
    const { bytes } = this;
    let count = decimals + 1;
    while (whole >= POWERS_OF_TEN[count]) count++;
    let end = this.at + count + (decimals > 0 ? 1 : 0);
    // In two parts, since 32-bit integers divide several times faster.
    const high = whole < 1e8 ? 0 : Math.floor(whole / 1e8);
    for (let done = 0, at = end, rest = (whole - 1e8 * high) | 0; done < count; done++) {
      if (done === decimals && done > 0) bytes[--at] = POINT;
      if (done === 8) rest = high | 0;
      const tens = (rest / 10) | 0;
      bytes[--at] = ZERO + (rest - 10 * tens);
      rest = tens;
    }
    if (trimZeros && decimals > 0) {
      while (bytes[end - 1] === ZERO) end--;
      if (bytes[end - 1] === POINT) end--;
    }
    this.at = end;
    return true;
  }

  private pad(start: number, width: number): void {
    const missing = start + width - this.at;
    if (missing <= 0) return;
    this.bytes.copyWithin(start + missing, start, this.at).fill(SPACE, start, start + missing);
    this.at += missing;
  }
}
