import { erf } from '../../src/kernel/boys.js';
import { GAUSS_POINTS } from '../../src/kernel/quadrature.js';
import * as Portable from '../../src/portable/math.js';
import type { Column } from './lateral-kernel.js';

/** Modes with b k^2 past this carry nothing. */
const FADED = 36;

/** For u = 4 pi exp(-b k^2) / k^2. */
export class CoulombColumn implements Column {
  plain = 0;
  slope = 0;
  private reached = 0;

  constructor(
    private readonly b: number,
    private readonly across: number,
  ) {}

  advance(to: number): void {
    const { b, across, reached: from } = this;
    this.reached = to;
    const nearest = across + (from * to > 0 ? Math.min(from ** 2, to ** 2) : 0);
    if (across === 0) {
      this.plain = -4 * Math.PI * (Portable.exp(-b * to ** 2) / to + Math.sqrt(Math.PI * b) * erf(Math.sqrt(b) * to));
    } else if (b * nearest < FADED) {
      const pieces = Math.ceil((2 * Math.abs(to - from)) / Math.sqrt(Math.min(nearest, 1 / b)));
      const half = (to - from) / pieces / 2;
      for (let piece = 0; piece < pieces; piece++) {
        for (const { at, weight } of GAUSS_POINTS) {
          const square = across + (from + half * (2 * piece + 1 + at)) ** 2;
          const u = (4 * Math.PI * half * weight * Portable.exp(-b * square)) / square;
          this.plain += u;
          this.slope -= 2 * u * (b + 1 / square);
        }
      }
    }
  }
}
