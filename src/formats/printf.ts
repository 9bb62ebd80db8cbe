/** C's printf, for the formats that users give. A format is data: nothing in it is ever run. */
import { LamellaError } from '../errors.js';

export type Formatter = (value: number | string) => string;

const CONVERSION = /%([-+ 0#]*)(\d{0,3})(?:\.(\d{0,2}))?l{0,2}([dieEfFgGs])/;

const twoDigitExponent = (text: string): string => text.replace(/e([+-])(\d)$/, 'e$10$2');
const withoutTrailingZeros = (text: string): string => text.replace(/(\.\d*?)0+(e|$)/, '$1$2').replace(/\.(e|$)/, '$1');

/** C rounds an exact tie to the even digit, and JavaScript rounds it up. `spell` shows more digits than are kept. */
function withEvenTies(size: number, spell: (extraDigits: number) => string): number {
  // Only a short binary fraction can be a tie, which spares most numbers the test.
  if (!Number.isInteger(size * 2 ** 24)) return size;
  return /[02468]50{24}$/.test(spell(25).replace(/\.|e.*/g, '')) ? size * (1 - 2 ** -52) : size;
}

function fixed(size: number, decimals: number): string {
  // From 1e21 on, toFixed gives an exponent.
  return size < 1e21 ? size.toFixed(decimals) : `${BigInt(size)}${decimals > 0 ? '.' : ''}${'0'.repeat(decimals)}`;
}

function general(size: number, digits: number): string {
  const plain = size.toPrecision(digits);
  const tooSmall = size > 0 && Number(plain) < 1e-4;
  return twoDigitExponent(tooSmall ? size.toExponential(digits - 1) : plain);
}

function magnitudeFormatter(kind: string, precision: number, keepZeros: boolean): (size: number) => string {
  const format = tiesUpFormatter(kind, precision, keepZeros);
  if ('di'.includes(kind) || precision > 15) return format;
  const decimals = kind === 'g' ? Math.max(0, precision - 1) : precision;
  return (size) =>
    format(withEvenTies(size, (extra) => size[kind === 'f' ? 'toFixed' : 'toExponential'](decimals + extra)));
}

function tiesUpFormatter(kind: string, precision: number, keepZeros: boolean): (size: number) => string {
  if (kind === 'd' || kind === 'i') return (size) => fixed(Math.trunc(size), 0);
  if (kind === 'f') return (size) => fixed(size, precision);
  if (kind === 'e') return (size) => twoDigitExponent(size.toExponential(precision));
  const digits = Math.max(1, precision);
  if (keepZeros) return (size) => general(size, digits);
  return (size) => {
    // In this range JavaScript's shortest form of the rounded number is %g's, and is several times faster.
    const rounded = digits <= 15 ? Number(size.toPrecision(digits)) : Number.NaN;
    return rounded >= 1e-4 && rounded < 10 ** digits ? String(rounded) : withoutTrailingZeros(general(size, digits));
  };
}

/** `format` holds one conversion, such as %g or %10.4f, and any text around it. */
export function formatter(format: string): Formatter {
  const match = CONVERSION.exec(format);
  const [before, after] = match ? [format.slice(0, match.index), format.slice(match.index + match[0].length)] : [];
  if (!match || `${before}${after}`.includes('%')) {
    throw new LamellaError(
      `"${format}" is not a format for one value`,
      'Give one such as %g, %.6f, %15.8e or %d. In a line, put spaces between the formats.',
    );
  }
  const [, flags, widthText, precision, kind] = match;
  const width = Number(widthText);
  const magnitude = magnitudeFormatter(kind.toLowerCase(), Number(precision ?? 6), flags.includes('#'));
  const plus = flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
  const [upper, left, zeros] = [kind < 'a', flags.includes('-'), flags.includes('0') && !flags.includes('-')];
  const number = (value: number): string => {
    const sign = value < 0 ? '-' : plus;
    if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : `${sign}inf`;
    const digits = upper ? magnitude(Math.abs(value)).toUpperCase() : magnitude(Math.abs(value));
    return sign + (zeros ? digits.padStart(width - sign.length, '0') : digits);
  };
  return (value) => {
    const text = typeof value === 'string' ? value : number(value);
    return `${before}${left ? text.padEnd(width) : text.padStart(width)}${after}`;
  };
}

export const formatNumber = (format: string, value: number): string => formatter(format)(value);

/** The formats of a table's columns. The narrowest choice wins: a column's, then a kind's, then the line's. */
export interface ColumnFormats {
  readonly line?: string;
  readonly int?: string;
  readonly float?: string;
  /** By column, counted from 1. */
  readonly columns?: Readonly<Record<number, string>>;
}

export type ColumnKind = 'int' | 'float' | 'text';

export function columnFormatters(
  kinds: readonly ColumnKind[],
  formats: ColumnFormats,
  defaults: Readonly<Record<ColumnKind, string>>,
): Formatter[] {
  const line = formats.line?.trim().split(/\s+/);
  if (line && line.length < kinds.length) {
    throw new LamellaError(
      `the format "${formats.line}" covers ${line.length} of ${kinds.length} columns`,
      'Give a format for each column.',
    );
  }
  return kinds.map((kind, place) =>
    formatter(
      formats.columns?.[place + 1] ?? (kind === 'text' ? undefined : formats[kind]) ?? line?.[place] ?? defaults[kind],
    ),
  );
}
