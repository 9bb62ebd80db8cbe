/** The random phase approximation (de Gennes 1979; Leibler 1980), for trees of any parts. */
import type { Mixture, Part, Species } from './mixture.js';
import { combination, luSolver, matrixOf, type Rows, spectrumOf, times } from './numerics/dense.js';
import { addScaled, dot, range, scale, tabulate } from './numerics/vectors.js';

/** Sums of exp(i k . r) over a part: between its own monomers, from one end to them, and from end to end. */
interface FormFactors {
  readonly within: number;
  readonly fromEnd: number;
  readonly across: number;
}

/** A stiff part counts as the coil of the same size (Kratky and Porod 1949), which is right only for long waves. */
export function spreadOf(part: Part): number {
  if (part.kind !== 'stiff') return part.spread * (part.kind === 'beads' ? part.count - 1 : 1);
  const bends = part.contour / part.persistence;
  return (part.contour ** 2 / 6) * debye(bends);
}

const debye = (x: number): number => (x < 1e-3 ? 1 - x / 3 + (x * x) / 12 : (2 * (x + Math.expm1(-x))) / (x * x));

function formFactors(part: Part, k2: number): FormFactors {
  const [x, { length }] = [spreadOf(part) * k2, part];
  if (part.kind !== 'beads')
    return {
      within: length ** 2 * debye(x),
      fromEnd: length * (x > 0 ? -Math.expm1(-x) / x : 1),
      across: Math.exp(-x),
    };
  const [bead, spring] = [length / part.count, Math.exp(-part.spread * k2)];
  let [fromEnd, within] = [0, 0];
  for (let added = 0; added < part.count; added++) {
    within += 1 + 2 * spring * fromEnd;
    fromEnd = 1 + spring * fromEnd;
  }
  return { within: bead ** 2 * within, fromEnd: bead * fromEnd, across: Math.exp(-x) };
}

function addSpecies(structure: Rows, { parts }: Species, weight: number, k2: number): void {
  const addPairs = (a: Float64Array, b: Float64Array): void => {
    for (const [type, row] of structure.entries()) {
      addScaled(row, weight * a[type], b);
      addScaled(row, weight * b[type], a);
    }
  };
  /** At each vertex, the amplitude of what hangs on it. */
  const hanging = matrixOf(parts.length + parts.length + 1, structure.length, () => 0);
  for (const part of parts.toReversed()) {
    const { within, fromEnd, across } = formFactors(part, k2);
    const amplitude = tabulate(structure.length, (type) => (type === part.type ? fromEnd : 0));
    structure[part.type][part.type] += weight * within;
    addPairs(amplitude, hanging[part.to]);
    addScaled(amplitude, across, hanging[part.to]);
    addPairs(amplitude, hanging[part.from]);
    addScaled(hanging[part.from], 1, amplitude);
  }
}

/** How the densities of free chains answer a weak wave in the fields: d phi = -S d w. */
export function idealStructure({ types, species }: Mixture, fractions: readonly number[], k2: number): Rows {
  const structure = matrixOf(types.length, types.length, () => 0);
  for (const [place, each] of species.entries()) addSpecies(structure, each, fractions[place] / each.size, k2);
  return structure;
}

export const smearingAt = ({ smearing }: Mixture, k2: number): Float64Array =>
  Float64Array.from(smearing, (width) => Math.exp((-k2 * width ** 2) / 2));

/** The same once the pressure has answered too, and the matrix chi as it acts on this wave. */
function screened(mixture: Mixture, fractions: readonly number[], k2: number): { response: Rows; chi: Rows } {
  const [structure, filter, { length }] = [
    idealStructure(mixture, fractions, k2),
    smearingAt(mixture, k2),
    mixture.types,
  ];
  const total = times(structure, filter);
  const stiffness = dot(total, filter) + 1 / (mixture.zeta ?? Infinity);
  return {
    response: matrixOf(length, length, (i, j) => structure[i][j] - (total[i] * total[j]) / stiffness),
    chi: matrixOf(length, length, (i, j) => filter[i] * mixture.chi[i][j] * filter[j]),
  };
}

/** contrast . T (1 + chi T)^-1 contrast, of the uniform melt. */
export function uniformScattering(
  mixture: Mixture,
  fractions: readonly number[],
  k2: number,
  contrast: Float64Array,
): number {
  const { response, chi } = screened(mixture, fractions, k2);
  const solve = luSolver(matrixOf(chi.length, chi.length, (i, j) => Number(i === j) + dot(chi[i], response[j])));
  return dot(contrast, times(response, solve(contrast.slice())));
}

export interface Instability {
  /** The uniform melt is unstable once every chi is this many times as large. It is Infinity if that never happens. */
  readonly factor: number;
  readonly wavenumber: number;
  /** The densities of the wave that grows, by type. */
  readonly mode: readonly number[];
}

function instabilityAt(mixture: Mixture, fractions: readonly number[], wavenumber: number): Instability {
  const { response, chi } = screened(mixture, fractions, wavenumber ** 2);
  const { values, vectors } = spectrumOf(response);
  const roots = vectors.map((vector, place) => scale(vector, Math.sqrt(Math.max(0, values[place]))));
  const growth = spectrumOf(matrixOf(chi.length, chi.length, (i, j) => dot(roots[i], times(chi, roots[j]))));
  const rate = -growth.values[0];
  return { factor: rate > 1e-12 ? 1 / rate : Infinity, wavenumber, mode: [...combination(roots, growth.vectors[0])] };
}

/** The first wave to grow. Its wavenumber is zero if the mixture separates as a whole. */
export function spinodalOf(mixture: Mixture, fractions: readonly number[]): Instability {
  const at = (wavenumber: number): Instability => instabilityAt(mixture, fractions, wavenumber);
  const scan = [0, ...range(73).map((place) => 10 ** (place / 12 - 3))].map(at);
  const least = scan.reduce((best, { factor }, place) => (factor < scan[best].factor * (1 - 1e-9) ? place : best), 0);
  if (least === 0) return scan[0];
  let [low, high] = [scan[least - 1].wavenumber, scan[Math.min(least + 1, scan.length - 1)].wavenumber];
  while (high - low > 1e-7 * high) {
    const third = (high - low) / 3;
    if (at(low + third).factor < at(high - third).factor) high -= third;
    else low += third;
  }
  return at((low + high) / 2);
}
