/** Which types make the cores of a structure and which its matrix, by the first wave to grow. */
import { sum } from './mixture.js';
import type { Plan } from './model/plan.js';
import { crystalNamed } from './periodic/crystals.js';

export interface Sides {
  /** By type. Unless one is named, the cores are the scarcer side. */
  readonly inCore: readonly boolean[];
  /** The part of each type that keeps to its side. The rest is everywhere, as all of a neutral solvent is. */
  readonly sorted: readonly number[];
  /** Of the volume, in the cores. */
  readonly share: number;
}

/** In a crystal, a type outside the copolymers is as sorted as its wave is strong beside those of the blocks on its side. */
function sortedParts({ mixture, spinodal: { mode, factor }, uniform: { densities }, phase, core }: Plan): number[] {
  if (factor === Infinity || !crystalNamed(phase ?? '')) return mode.map(() => 1);
  const copolymers = mixture.species.filter(({ parts }) => parts.some(({ type }) => type !== parts[0].type));
  const blocks = [...new Set(copolymers.flatMap(({ parts }) => parts.map(({ type }) => type)))];
  const waves = mode.map((amplitude, type) => (densities[type] > 0 ? amplitude / densities[type] : 0));
  return waves.map((wave, type) => {
    const strongest = Math.max(0, ...blocks.map((block) => (wave < 0 ? -waves[block] : waves[block])));
    return type === core || blocks.includes(type) || strongest === 0 ? 1 : Math.min(1, Math.abs(wave) / strongest);
  });
}

export function sidesOf(plan: Plan): Sides {
  const [{ spinodal, uniform, core }, sorted] = [plan, sortedParts(plan)];
  const signs = spinodal.mode.map((amplitude, type) =>
    spinodal.factor < Infinity ? Math.sign(amplitude) : type === (core ?? 0) ? 1 : -1,
  );
  const amounts = uniform.densities.map((density, type) => density * sorted[type]);
  const shareWith = (sign: number): number => sum(amounts.filter((_, type) => signs[type] === sign)) / sum(amounts);
  const side = core !== undefined ? signs[core] : shareWith(signs[0]) <= 0.5 + 1e-9 ? signs[0] : -signs[0];
  const share = Math.min(1 - 1e-9, Math.max(1e-9, shareWith(side)));
  return { inCore: signs.map((sign) => sign === side), sorted, share };
}
