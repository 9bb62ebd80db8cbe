/** Exact steps between decimal digits and doubles, for the readers and writers that work on bytes. */

import { productError } from '../portable/wide.js';

/** Those that a double holds exactly. */
export const POWERS_OF_TEN = new Float64Array(23).map((_, power) => Number(`1e${power}`));

/**
 * The double nearest to (head x scale + tail) x 10^exponent, where the tail holds the digits that the head had no room
 * for. It is NaN in the rare cases that twice the precision does not settle.
 */
export function nearestDouble(head: number, tail: number, scale: number, exponent: number): number {
  if (exponent < -22 || exponent > (scale === 1 ? 22 : 0) || scale > 1e7) return Number.NaN;
  // One operation on exact operands is correctly rounded (Clinger 1990).
  if (scale === 1) return exponent < 0 ? head / POWERS_OF_TEN[-exponent] : head * POWERS_OF_TEN[exponent];
  const divisor = POWERS_OF_TEN[0 - exponent];
  const quotient = (head * scale) / divisor;
  const remainder = head * scale - quotient * divisor - productError(quotient, divisor);
  const correction = (remainder + (productError(head, scale) + tail)) / divisor;
  const nearest = quotient + correction * (1 + 1e-9);
  return nearest === quotient + correction * (1 - 1e-9) ? nearest : Number.NaN;
}
