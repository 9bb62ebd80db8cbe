import { type Expr, floored, ifLess, min, sqrt, symbol } from '../../kernel/expr.js';
import { cross, dot, minus, plus, scaled, triple, vectorSymbol } from '../../kernel/vector.js';
import type { Force } from '../contracts.js';
import { ANGLE, angularInteraction, COS, defineAngle, ratesThrough, SLOPE, slopeInCosine } from './angular.js';
import { type BondedCoefficients, type BondedOptions, bondedForce } from './bonded-loop.js';
import { leastSquaredDistance, squaredLength } from './distance.js';
import type { Potential, Symbols } from './parameters.js';

export interface AnglePotential<K extends string = string> extends Potential<K> {
  /** `theta` is in radians. A formula of `cos` alone is cheaper, and smooth where the angle is straight. */
  energy(angle: { readonly theta: Expr; readonly cos: Expr }, parameters: Symbols<K>): Expr;
}

export const defineAnglePotential = <K extends string>(potential: AnglePotential<K>): AnglePotential<K> => potential;

// The arms a and b run from the vertex to the two ends.
const [A, B] = [vectorSymbol('a'), vectorSymbol('b')];
const [A2, B2] = ['a2', 'b2'].map(symbol);
const [OVER_A, OVER_B] = [A2.pow(-0.5), B2.pow(-0.5)];
const NORMAL = cross(scaled(A, OVER_A), scaled(B, OVER_B));

// With g = dU/dcos, the force on the first end is ALONG_A a - ACROSS b, and likewise on the other.
const ACROSS = SLOPE.mul(OVER_A).mul(OVER_B);
const ALONG_A = SLOPE.mul(COS).mul(OVER_A).mul(OVER_A);
const ALONG_B = SLOPE.mul(COS).mul(OVER_B).mul(OVER_B);
const ON_FIRST = minus(scaled(A, ALONG_A), scaled(B, ACROSS));
const ON_LAST = minus(scaled(B, ALONG_B), scaled(A, ACROSS));
const CENTRAL = [ALONG_A.sub(ACROSS), ALONG_B.sub(ACROSS), ACROSS];

/** A force on the angles of a system. Later coefficients replace earlier ones. */
export function angleForce<K extends string>(
  potential: AnglePotential<K>,
  coefficients: readonly BondedCoefficients<NoInfer<K>>[],
  options?: BondedOptions,
): Force {
  return bondedForce('angle', potential, coefficients, options, ({ system, space }, parameters) => {
    const energy = potential.energy({ theta: ANGLE, cos: COS }, parameters);
    const slope = slopeInCosine(energy, space.store.lanes);

    return (batch) => {
      const { members, links, scope } = batch;
      const [first, vertex, last] = members;
      const [a, b] = [links[0], triple((axis) => scope.lanes.neg(links[1][axis]))];
      defineAngle(scope, dot(A, B).mul(OVER_A).mul(OVER_B), sqrt(floored(dot(NORMAL, NORMAL), 1e-36)))
        .bindVector(A, system.box.dimension, () => a)
        .bindVector(B, system.box.dimension, () => b)
        .define(A2, squaredLength(A, system.units))
        .define(B2, squaredLength(B, system.units))
        // An arm of no length has no direction, and exerts no force.
        .define(SLOPE, ifLess(2 * leastSquaredDistance(system.units), min(A2, B2), slope, 0));
      return {
        ...angularInteraction(energy, batch),
        bodies: () =>
          [
            [minus(A, B), ON_FIRST],
            [scaled(B, -1), scaled(plus(ON_FIRST, ON_LAST), -1)],
            [scaled(B, 0), ON_LAST],
          ].map(([offset, force]) => ({ offset: scope.vector(offset), force: scope.vector(force) })),
        // The central force decomposition (Admal and Tadmor 2010), which is unique for three particles.
        centralForces: () => [
          { first, second: vertex, separation: a, forceOverDistance: scope.value(CENTRAL[0]) },
          { first: last, second: vertex, separation: b, forceOverDistance: scope.value(CENTRAL[1]) },
          { first, second: last, separation: scope.vector(minus(A, B)), forceOverDistance: scope.value(CENTRAL[2]) },
        ],
        forceRates: ratesThrough(batch, [A, B], CENTRAL),
      };
    };
  });
}
