/** From means over frames to the elastic tensors of a region. Tensors are in the order of COMPONENTS. */
import { COMPONENTS } from '../../engine/thermo.js';
import { BORN_LENGTH } from '../../stress/response/born-instrument.js';
import { total } from '../block-statistics.js';

const SIX = COMPONENTS.length;
const [DENSITY, STRESS, BORN] = [0, 1, 1 + SIX];
const [WITH_WHOLE, WITH_VOLUME] = [BORN + BORN_LENGTH, BORN + 2 * BORN_LENGTH];
export const REGION_LENGTH = WITH_VOLUME + SIX;

const matrixOf = (
  entry: (a: number, b: number, c: number, d: number, row: number, column: number) => number,
): number[] => COMPONENTS.flatMap(([a, b], row) => COMPONENTS.map(([c, d], column) => entry(a, b, c, d, row, column)));

export const PAIRINGS = {
  straight: matrixOf((a, b, c, d) => Number(a === b && c === d)),
  crossed: matrixOf((a, b, c, d) => Number(a === c && b === d) + Number(a === d && b === c)),
};

/** One frame of a slab or of the whole box. The stress is that of the forces, less n kT. */
export interface Region {
  readonly density: number;
  readonly stress: readonly number[];
  readonly born: Float64Array | undefined;
}

export function wholeOf(slabs: readonly Region[]): Region {
  const mean = (of: (slab: Region) => number): number => total(slabs.map(of)) / slabs.length;
  return {
    density: mean(({ density }) => density),
    stress: COMPONENTS.map((_, part) => mean(({ stress }) => stress[part])),
    born: slabs[0].born?.map((_, at) => mean(({ born }) => born?.[at] ?? 0)),
  };
}

/** The numbers whose means `stiffnessOf` needs. */
export function regionRow({ density, stress, born }: Region, whole: readonly number[], volume: number): Float64Array {
  const row = new Float64Array(REGION_LENGTH);
  row[DENSITY] = density;
  row.set(stress, STRESS);
  row.set(born ?? [], BORN);
  for (let at = 0; at < BORN_LENGTH; at++) row[WITH_WHOLE + at] = stress[Math.floor(at / SIX)] * whole[at % SIX];
  for (let part = 0; part < SIX; part++) row[WITH_VOLUME + part] = stress[part] * volume;
  return row;
}

export interface Stiffness {
  readonly hooke: number[];
  readonly stiffness: number[];
  readonly born: number[];
  readonly stress: number[];
  readonly density: number;
}

export interface MeanState {
  readonly kT: number;
  readonly dimension: number;
  readonly volume: number;
  readonly volumeVariance: number;
  /** The share of the frames that have a Born term. */
  readonly bornFrames: number;
}

/**
 * C = B + n kT (d_ac d_bd + d_ad d_bc) - V cov(s, S) / kT, where s is the region's stress and S that of the box. Under a
 * barostat, the part of the covariance that goes through the volume is taken out, which leaves that at a fixed volume.
 */
export function stiffnessOf(own: Float64Array, whole: Float64Array, state: MeanState): Stiffness {
  const { kT, dimension, volume, volumeVariance, bornFrames } = state;
  const withVolume = (row: Float64Array, part: number): number => row[WITH_VOLUME + part] - row[STRESS + part] * volume;
  const [density, stress] = [own[DENSITY], [...own.subarray(STRESS, STRESS + SIX)]];
  const born = Array.from(own.subarray(BORN, BORN + BORN_LENGTH), (sum) => sum / bornFrames);
  const inPlane = matrixOf((_, b, __, d) => Number(b < dimension && d < dimension));
  const stiffness = matrixOf((...[, , , , row, column]) => {
    const at = SIX * row + column;
    const throughVolume = volumeVariance && (withVolume(own, row) * withVolume(whole, column)) / volumeVariance;
    const covariance = own[WITH_WHOLE + at] - stress[row] * whole[STRESS + column] - throughVolume;
    return inPlane[at] * (born[at] + density * kT * PAIRINGS.crossed[at] - (volume * covariance) / kT);
  });
  const part = (a: number, b: number): number =>
    stress[COMPONENTS.findIndex(([c, d]) => c === Math.min(a, b) && d === Math.max(a, b))];
  const hooke = matrixOf((a, b, c, d, row, column) => {
    const turned =
      part(a, c) * Number(b === d) +
      part(a, d) * Number(b === c) +
      part(b, c) * Number(a === d) +
      part(b, d) * Number(a === c);
    return inPlane[SIX * row + column] * (stiffness[SIX * row + column] + turned / 2 - stress[row] * Number(c === d));
  });
  return { hooke, stiffness, born, stress, density };
}
