/** The parts of a field's energy that do not depend on where the particles are. */
import { COMPONENTS } from '../../../src/engine/thermo.js';
import type { FieldCycle } from './cycle.js';
import { type Densities, innerProduct } from './densities.js';
import type { FieldModel } from './model.js';

export interface ParticleConstants {
  readonly energy: number;
  /** The virial is this in every direction, plus `directed`. */
  readonly isotropic: number;
  readonly directed: readonly number[];
}

/**
 * For a particle of each type: its half of the uniform mode with `partners` of each type, and if it is one of them, the
 * background less any energy with itself.
 */
export function particleConstants(
  { background, range }: FieldModel,
  densities: Densities,
  cycle: FieldCycle,
  volume: number,
  partners = densities.populations,
): Record<'partner' | 'other', ParticleConstants>[] {
  const [{ mixture, couplings }, strengths] = [densities, densities.strengths()];
  const amounts = mixture[0].map((_, density) =>
    innerProduct(
      mixture.map((weights) => weights[density]),
      partners,
    ),
  );
  const uniform = couplings.map(({ shape }) => shape.value(0) / (2 * volume));
  const selves = couplings.map((_, place) => (range === undefined ? undefined : cycle.withItself(place)));
  return mixture.map((weights, type) => {
    const coupledTo = (other: readonly number[]): number[] =>
      strengths.map((matrix) =>
        innerProduct(
          weights,
          matrix.map((row) => innerProduct(row, other)),
        ),
      );
    const [mean, own] = [innerProduct(coupledTo(amounts), uniform), coupledTo(weights)];
    const self = innerProduct(
      own,
      selves.map((each, place) => (each ? each.energy + uniform[place] : 0)),
    );
    const directed = COMPONENTS.map(
      (_, part) =>
        -innerProduct(
          own,
          selves.map((each) => each?.directed[part] ?? 0),
        ),
    );
    return {
      partner: { energy: mean - self + (background?.byType[type] ?? 0), isotropic: mean - self, directed },
      other: { energy: mean, isotropic: mean, directed: directed.map(() => 0) },
    };
  });
}

/** The six components of an isotropic part plus a directed one. */
export const virialFrom = (isotropic: number, directed: readonly number[], dimension: number): number[] =>
  COMPONENTS.map(([a, b], part) => directed[part] + (a === b && a < dimension ? isotropic : 0));
