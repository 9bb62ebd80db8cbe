/** C's printf, for the formats that users give. A format is data: nothing in it is ever run. */

import { LamellaError } from '../errors.js';
import * as Portable from '../portable/math.js';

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
    return rounded >= 1e-4 && rounded < Portable.pow(10, digits)
      ? String(rounded)
      : withoutTrailingZeros(general(size, digits));
  };
}

const notAFormat = (text: string): LamellaError =>
  new LamellaError(`"${text}" is not a format for one value`, 'Give one such as %g, %.6f, %15.8e or %d.');

export interface Conversion {
  readonly before: string;
  readonly flags: string;
  readonly width: number;
  readonly precision: number;
  readonly kind: string;
  readonly after: string;
}

/** `format` holds one conversion, such as %g or %10.4f, and any text around it. */
export function parseFormat(format: string): Conversion {
  const match = CONVERSION.exec(format);
  const [before, after] = match
    ? [format.slice(0, match.index), format.slice(match.index + match[0].length)]
    : ['', ''];
  if (!match || `${before}${after}`.includes('%')) throw notAFormat(format);
  const [, flags, width, precision, kind] = match;
  return { before, flags, width: Number(width), precision: Number(precision ?? 6), kind, after };
}

export function formatter(format: string): Formatter {
  const { before, flags, width, precision, kind, after } = parseFormat(format);
  const magnitude = magnitudeFormatter(kind.toLowerCase(), precision, flags.includes('#'));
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

/** Cuts a line's format after each conversion, so that each piece has the text that comes before its value. */
export function splitLineFormat(line: string): string[] {
  const pieces = line.match(new RegExp(`[^%]*${CONVERSION.source}([^%]*$)?`, 'gy')) ?? [];
  const rest = line.slice(pieces.join('').length);
  if (rest) throw notAFormat(rest.trim());
  return pieces;
}

/** A format for each column, with what parts it from the column before. */
export function spacedFormats(
  kinds: readonly ColumnKind[],
  formats: ColumnFormats,
  defaults: Readonly<Record<ColumnKind, string>>,
): string[] {
  const line = formats.line === undefined ? undefined : splitLineFormat(formats.line);
  if (line && line.length < kinds.length) {
    throw new LamellaError(
      `the format "${formats.line}" covers ${line.length} of ${kinds.length} columns`,
      'Give a format for each column.',
    );
  }
  return kinds.map((kind, place) => {
    const narrow = formats.columns?.[place + 1] ?? (kind === 'text' ? undefined : formats[kind]);
    return (narrow === undefined && line?.[place]) || `${place > 0 ? ' ' : ''}${narrow ?? defaults[kind]}`;
  });
}

/** For columns that the caller parts with spaces. */
export const columnFormatters = (...choice: Parameters<typeof spacedFormats>): Formatter[] =>
  spacedFormats(...choice).map((format, place) => formatter(place > 0 ? format.replace(/^\s/, '') : format));
