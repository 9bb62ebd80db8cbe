/** Between points in a periodic cell and Fourier modes. */
import type { Reals } from '../kernel/arena.js';
import type { Axis, Triple } from '../kernel/vector.js';
import type { Int } from '../kernel/wasm/int.js';
import type { Lanes, Real, Row } from '../kernel/wasm/lanes.js';
import { interleave64, quad, transpose, type Vec } from '../kernel/wasm/simd.js';
import type { Phase, Program } from '../parallel/program.js';
import type { Modes } from './modes.js';

/** Weighted points. It is quickest if neighbours in the list are close along z. */
export interface Sites {
  /** How many are spread, and how many of the first are gathered at. Both are multiples of four. */
  readonly count: number;
  readonly gathered: number;
  /** How many of the first there are now, if that changes. The rest must weigh nothing. Only a mesh reads it. */
  inUse?(): number;
  /** Writes the code that reads four. Fractions of the cell are in double precision, and need not be wrapped. */
  read(place: Int): { readonly fractions: Triple<Real>; readonly weight: Real; readonly kind?: Vec };
  /** For sites of several kinds: the weight of each kind in each of several densities. Only a mesh reads it. */
  readonly mixture?: readonly (readonly number[])[];
}

export type GatherKernel = (place: Int, values: Row) => void;

export interface SiteTransform {
  readonly modes: Modes;
  /** The factor that best undoes spreading and gathering together. It is zero for a mode that cannot be trusted. */
  unwindow(axis: Axis, number: number): number;
  /** Reads the sites, and sums weight x exp(-i k . r). */
  spread(program: Program, to: Reals): Phase[];
  /** Sums up to three spectra times exp(i k . r), at the sites as they were last spread. */
  gather(program: Program, from: readonly Reals[], use: GatherKernel): Phase[];
}

/** The sum over the lanes of each of up to three vectors. */
export function rowOfSums({ shape, bytes }: Lanes, vectors: readonly Vec[]): Row {
  const all = quad((place) => vectors[place] ?? shape.constant(0));
  const groups = bytes === 4 ? [transpose(all)] : [interleave64(all[0], all[1]), interleave64(all[2], all[3])];
  return groups.map((parts) => parts.reduce((a, b) => shape.add(a, b)));
}
