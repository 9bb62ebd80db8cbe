/** How a force that is summed over modes, and has no list of interactions, says where its stress lies. */
import type { Axis } from '../kernel/vector.js';
import type { Point } from '../system/box.js';
import type { Instrument, ProbeContext } from './contracts.js';
import type { Term } from './interactions.js';
import type { TermTotals } from './thermo.js';

/** A term by particle. Vectors and tensors run over the members, and then over their components. */
export interface Shares {
  readonly slots: Int32Array;
  readonly forces: Float64Array;
  /** These two add up to the term's totals. */
  readonly energies: Float64Array;
  readonly virials: Float64Array;
  /** Pressure x volume that is the same everywhere. `virials` holds it in equal parts. */
  readonly uniform?: number;
}

export interface ShareGauge extends Instrument {
  /** Counts only what is due to the particles whose indices pass the test, if there is one. */
  read(isSource?: (index: number) => boolean): Promise<Shares>;
}

/** The stress of Irving and Kirkwood within planes, up to a constant. That across them follows from the forces. */
export interface LateralStress {
  /** Six components of pressure x volume, between the lower face and this fraction of the box. */
  below(fraction: number): number[];
  /** For each member, what pressure x area gains along both directions in the plane, on passing it. */
  readonly steps?: Float64Array;
}

export interface LateralGauge extends Instrument {
  read(): Promise<LateralStress>;
}

/** The stress of Irving and Kirkwood, wave by wave. */
export interface StressWaves {
  /** Visits each that is known: its numbers, and for each component the integral of P exp(-i q . r), real part first. */
  forEach(visit: (numbers: Point, amounts: Float64Array) => void): void;
}

export interface WaveGauge extends Instrument {
  read(): Promise<StressWaves>;
}

/** Without the last two, stress lies at the particles, with what it takes to balance their forces. */
export interface MeshTerm extends Term {
  /** How far most of its force reaches, if it is of short range. */
  readonly range?: number;
  /** Of the last measured step. */
  totals(): TermTotals;
  shares(context: ProbeContext): ShareGauge;
  /** It resolves this many waves across the box, or all that the force can shape. */
  lateralStress?(context: ProbeContext, axis: Axis, waves: number): LateralGauge;
  /** Only the waves along these edges are wanted. */
  stressWaves?(context: ProbeContext, axes: readonly Axis[]): WaveGauge;
}
