/** What angles and torsions share: an energy that depends on one angle from 0 to pi. */
import { differentiate } from '../../kernel/calculus.js';
import { type Expr, floored, isZero, symbol } from '../../kernel/expr.js';
import type { Scope } from '../../kernel/scope.js';
import type { Vector } from '../../kernel/vector.js';
import type { Lanes, Real } from '../../kernel/wasm/lanes.js';
import { polarAngle } from '../../kernel/wasm/transcendental.js';
import type { Interaction } from '../interactions.js';
import type { BondedBatch } from './bonded-loop.js';

export const [COS, SIN, ANGLE, SLOPE] = ['cos', 'sin', 'angle', 'slope'].map(symbol);

/** Nearer to 0 or pi than the root of the rounding error, the direction in which an angle opens is noise. */
export const leastSine = (lanes: Lanes): number => (lanes.bytes === 4 ? 3e-4 : 1e-8);

/** dU/dcos. */
export const slopeInCosine = (energy: Expr, lanes: Lanes): Expr =>
  differentiate(energy, COS).sub(differentiate(energy, ANGLE).div(floored(SIN, leastSine(lanes))));

export const bindAngle = (scope: Scope, name: Expr, cosine: Expr, sine: Expr): Scope =>
  scope
    .bind(name, () => polarAngle(scope.lanes, scope.value(sine), scope.value(cosine)))
    .follows(name, [
      [sine, cosine],
      [cosine, sine.neg()],
    ]);

export const defineAngle = (scope: Scope, cosine: Expr, sine: Expr): Scope =>
  bindAngle(scope.define(COS, cosine).define(SIN, floored(sine, 1e-18)), ANGLE, COS, SIN);

/** The `forceRates` of central forces whose first few separations are the links that the formulas are made of. */
export const ratesThrough =
  (
    { scope, occupiedOnly }: BondedBatch,
    links: readonly Vector[],
    forces: readonly Expr[],
  ): Interaction['forceRates'] =>
  (separations) => {
    const given = links.flatMap((link, place) => link.map((name, axis) => [name, separations[place][axis]] as const));
    const rateOf = scope.rates(new Map(given));
    return forces.map((force) => occupiedOnly(rateOf(force)));
  };

/** All of an interaction but its forces. An energy that depends on the cosine alone is never capped. */
export function angularInteraction(
  energy: Expr,
  { term, members, scope, occupiedOnly }: BondedBatch,
): Omit<Interaction, 'bodies' | 'centralForces'> {
  const { lanes } = scope;
  const capped = (): Real => occupiedOnly(lanes.less(scope.value(SIN), lanes.constant(leastSine(lanes))));
  return {
    term,
    members,
    energy: () => occupiedOnly(scope.value(energy)),
    capped: isZero(differentiate(energy, ANGLE)) ? undefined : capped,
  };
}
