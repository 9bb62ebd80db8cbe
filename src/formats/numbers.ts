import { LamellaError } from '../errors.js';

const INTEGER = /^[+-]?\d+$/;
/** Fortran writes D for the exponent of a double. */
const REAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([eEdD][+-]?\d+)?$/;
/** It leaves the letter out only for an exponent of three digits. Anything else could be two numbers run together. */
const BARE_EXPONENT = /^([+-]?\d?\.\d+)([+-][1-3]\d\d)$/;

const MISSPELLINGS: readonly (readonly [RegExp, string])[] = [
  [
    /^[+-]?[\d.]*,\d[\d,.]*([eE][+-]?\d+)?$/,
    'Write a decimal point and not a decimal comma, and no separator for thousands.',
  ],
  [/^[+-]?[\d.]+[,;]/, 'Separate numbers with spaces, not with commas or semicolons.'],
  [/^[+-]?[\d.]+[+-][\d.]+$/, 'If these are two numbers, put a space between them. An exponent needs its "e".'],
];

const remedyFor = (word: string): string | undefined =>
  word.length < 100 ? MISSPELLINGS.find(([pattern]) => pattern.test(word))?.[1] : undefined;

export const isInteger = (word: string): boolean => INTEGER.test(word);

export function parseInteger(what: string, word: string): number {
  if (INTEGER.test(word) && Number.isSafeInteger(Number(word))) return Number(word) + 0;
  throw new LamellaError(
    `${what} is "${word}"`,
    'Give a whole number, without a decimal point, a comma or an exponent.',
  );
}

/** NaN if the word is not a finite number. */
export function realOrNaN(word: string): number {
  const bare = BARE_EXPONENT.exec(word);
  const value = bare ? Number(`${bare[1]}e${bare[2]}`) : REAL.test(word) ? Number(word.replace(/d/i, 'e')) : Number.NaN;
  return Number.isFinite(value) ? value : Number.NaN;
}

export function parseReal(what: string, word: string): number {
  const value = realOrNaN(word);
  if (!Number.isNaN(value)) return value;
  throw new LamellaError(`${what} is "${word}"`, remedyFor(word) ?? 'Give a finite number, such as 2, 0.5 or 1e-3.');
}
