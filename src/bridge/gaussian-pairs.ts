/** Pair forces that are Gaussians, as contact interactions between smeared densities. */
import type { Force } from '../engine/contracts.js';
import { PairForce } from '../engine/forces/pair-force.js';
import type { PairLayer } from '../engine/forces/pair-layer.js';
import { asConstants, present } from '../engine/forces/parameters.js';
import { LamellaError } from '../errors.js';
import { evaluate } from '../kernel/calculus.js';
import { symbol } from '../kernel/expr.js';
import type { System } from '../system/system.js';

export interface SmearedContacts {
  /** The integral of the pair potential, by the types from 0. */
  readonly strengths: readonly (readonly number[])[];
  /** The standard deviation of each type's cloud. A potential has the sum of two variances. */
  readonly widths: readonly number[];
}

const ONLY_GAUSSIANS = 'Only hpf without K or a functional, gcm and gauss have an exact twin in field theory.';
const DISTANCE = symbol('r');

/** The integral and the variance of a layer's potential for each ordered pair, found by trying its formula. */
function gaussiansOf(
  layer: PairLayer,
  typeCount: number,
  warn: (message: string) => void,
): { strength: number; variance: number }[] {
  const { potential } = layer;
  return layer.rowsFor(typeCount).map((row) => {
    const formula = row && potential.energy?.(DISTANCE, asConstants(row), symbol('density'));
    if (!row || !formula) return { strength: 0, variance: NaN };
    const { cutoff } = present(row);
    const at = (distance: number): number =>
      evaluate(
        formula,
        new Map([
          [DISTANCE, distance],
          [symbol('density'), 1],
        ]),
      );
    const [height, near] = [at(0), cutoff / 16];
    if (height === 0 && at(near) === 0) return { strength: 0, variance: NaN };
    const variance = near ** 2 / (2 * Math.log(height / at(near)));
    if (
      ![0.7, 1.6, 2.5].every(
        (reach) => Math.abs(at(reach * Math.sqrt(variance)) / height - Math.exp(-(reach ** 2) / 2)) < 1e-7,
      )
    )
      throw new LamellaError(`the potential ${potential.name} is not a Gaussian`, ONLY_GAUSSIANS);
    if (cutoff ** 2 < 13 * variance)
      warn(`${potential.name} is cut off where it has not died away, and the field model is not.`);
    return { strength: height * (2 * Math.PI * variance) ** 1.5, variance };
  });
}

function layersOf(force: Force, system: System, warn: (message: string) => void): readonly PairLayer[] {
  if (!(force instanceof PairForce)) {
    const layer = force.asPairs?.(system)?.layer;
    if (layer) return [layer];
    throw new LamellaError(`the force ${force.name} has no twin in field theory`, ONLY_GAUSSIANS);
  }
  const layers = force.layers.filter(({ potential }) => potential.energy && !potential.charges);
  if (layers.some(({ exclude }) => exclude.length > 0))
    throw new LamellaError('fields cannot leave pairs out', 'Remove the exclusions.');
  if (layers.length > 0 && system.bonds.count > 0 && system.specialWeights.some((weight) => weight !== 1))
    warn(
      'the particles leave out pairs of bonded neighbours, and the field model does not. "special_bonds lj 1 1 1" makes them alike.',
    );
  return layers;
}

/** Of the types that are present. Friction and noise do not change the equilibrium, and are left out. */
export function smearedContacts(
  system: System,
  forces: readonly Force[],
  used: readonly number[],
  warn: (message: string) => void,
): SmearedContacts {
  const { typeCount } = system;
  const layers = forces
    .flatMap((force) => layersOf(force, system, warn))
    .map((layer) => gaussiansOf(layer, typeCount, warn));
  const between = (i: number, j: number): (typeof layers)[number] =>
    layers.map((pairs) => pairs[i * typeCount + j]).filter(({ strength }) => strength !== 0);
  const types = Array.from({ length: typeCount }, (_, type) => type);
  const anyVariance = layers.flat().find(({ strength }) => strength !== 0)?.variance ?? 0;
  const widths = types.map((type) => Math.sqrt((between(type, type)[0]?.variance ?? anyVariance) / 2));
  for (const i of used) {
    for (const j of used) {
      if (between(i, j).every(({ variance }) => Math.abs(variance / (widths[i] ** 2 + widths[j] ** 2) - 1) < 1e-4))
        continue;
      throw new LamellaError(
        `the Gaussian between types ${i + 1} and ${j + 1} has a width that no two clouds give`,
        'Make the square of its width the mean of those of the like pairs.',
      );
    }
  }
  return {
    widths,
    strengths: types.map((i) => types.map((j) => between(i, j).reduce((total, { strength }) => total + strength, 0))),
  };
}
