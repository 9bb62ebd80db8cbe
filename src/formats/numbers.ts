import { LamellaError } from '../errors.js';

const INTEGER = /^[+-]?\d+$/;
const REAL = /^[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?$/;

export const isInteger = (word: string): boolean => INTEGER.test(word);

export function parseInteger(what: string, word: string): number {
  if (INTEGER.test(word) && Number.isSafeInteger(Number(word))) return Number(word) + 0;
  throw new LamellaError(`${what} is "${word}"`, 'Give a whole number, without a decimal point or an exponent.');
}

export function parseReal(what: string, word: string): number {
  if (REAL.test(word) && Number.isFinite(Number(word))) return Number(word);
  throw new LamellaError(`${what} is "${word}"`, 'Give a finite number, such as 2, 0.5 or 1e-3.');
}
