import { PALETTE } from '../../report/palette.js';

/** Colours are whole numbers, 0xRRGGBB. */
export const cssColour = (colour: number): string => `#${colour.toString(16).padStart(6, '0')}`;

export function putColour(bytes: Uint8Array | Uint8ClampedArray, at: number, colour: number): void {
  bytes[at] = colour >> 16;
  bytes[at + 1] = (colour >> 8) & 255;
  bytes[at + 2] = colour & 255;
  bytes[at + 3] = 255;
}

const FIRST_COLOURS = PALETTE.map((colour) => Number.parseInt(colour.slice(1), 16));
const GOLDEN_TURN = Math.PI * (3 - Math.sqrt(5));
const NOT_A_NUMBER = 0x999999;

/** For things that are numbered from 1: the palette, and then hues that keep as far apart as they can. */
export function colourOfKind(kind: number): number {
  const channel = (third: number): number =>
    Math.round(150 + 85 * Math.cos(kind * GOLDEN_TURN + (2 * Math.PI * third) / 3));
  return FIRST_COLOURS[kind - 1] ?? (channel(0) << 16) | (channel(1) << 8) | channel(2);
}

/** Viridis (van der Walt and Smith 2015), and blue through white to red (Harrower and Brewer 2003). */
const RISING = [0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725];
const SIGNED = [0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b];
const LEVELS = 255;

export class ColourScale {
  readonly stops: readonly number[];
  private readonly levels: Int32Array;

  /** A range that is even about zero has white in its middle. */
  constructor(
    readonly least: number,
    readonly most: number,
  ) {
    const stops = least === -most ? SIGNED : RISING;
    this.stops = stops;
    this.levels = new Int32Array(LEVELS).map((_, level) => {
      const place = (level * (stops.length - 1)) / (LEVELS - 1);
      const [below, above, share] = [stops[Math.floor(place)], stops[Math.ceil(place)], place % 1];
      const mixed = (shift: number): number =>
        Math.round((1 - share) * ((below >> shift) & 255) + share * ((above >> shift) & 255)) << shift;
      return mixed(16) | mixed(8) | mixed(0);
    });
  }

  /** Spans the finite values but for the share `outliers` at either end, and is even about zero if they nearly are. */
  static fitting(values: Float32Array, outliers = 0): ColourScale {
    const sorted = values.filter(Number.isFinite).sort();
    const dropped = Math.floor(outliers * sorted.length);
    const ends = (skipped: number): number[] => [sorted[skipped] ?? 0, sorted.at(-1 - skipped) ?? 0];
    // A few charges among neutral beads are no outliers.
    const [least, most] = ends(sorted[dropped] === sorted.at(-1 - dropped) ? 0 : dropped);
    const reach = Math.max(-least, most);
    return Math.min(-least, most) > reach / 4 ? new ColourScale(-reach, reach) : new ColourScale(least, most);
  }

  colourOf(value: number): number {
    if (Number.isNaN(value)) return NOT_A_NUMBER;
    const share = this.most === this.least ? 0.5 : (value - this.least) / (this.most - this.least);
    return this.levels[Math.round(Math.min(1, Math.max(0, share)) * (LEVELS - 1))];
  }
}
