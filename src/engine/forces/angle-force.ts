import { differentiate } from '../../kernel/calculus.js';
import { type Expr, floored, ifLess, min, sqrt, symbol } from '../../kernel/expr.js';
import { cross, dot, minus, scaled, vectorSymbol } from '../../kernel/vector.js';
import { polarAngle } from '../../kernel/wasm/transcendental.js';
import type { Force } from '../contracts.js';
import { type BondedCoefficients, bondedForce } from './bonded-loop.js';
import { LEAST_SQUARED_DISTANCE, squaredLength } from './distance.js';
import type { Potential, Symbols } from './parameters.js';

export interface AnglePotential<K extends string = string> extends Potential<K> {
  /** `theta` is in radians. A formula of `cos` alone is cheaper, and smooth where the angle is straight. */
  energy(angle: { readonly theta: Expr; readonly cos: Expr }, parameters: Symbols<K>): Expr;
}

export const defineAnglePotential = <K extends string>(potential: AnglePotential<K>): AnglePotential<K> => potential;

// The arms a and b run from the vertex to the two ends.
const [A, B] = [vectorSymbol('a'), vectorSymbol('b')];
const [A2, B2, COS, SIN, THETA, SLOPE] = ['a2', 'b2', 'cos', 'sin', 'theta', 'slope'].map(symbol);
const [OVER_A, OVER_B] = [A2.pow(-0.5), B2.pow(-0.5)];
const NORMAL = cross(scaled(A, OVER_A), scaled(B, OVER_B));

// With g = dU/dcos, the force on the first end is ALONG_A a - ACROSS b, and likewise on the other.
const ACROSS = SLOPE.mul(OVER_A).mul(OVER_B);
const ALONG_A = SLOPE.mul(COS).mul(OVER_A).mul(OVER_A);
const ALONG_B = SLOPE.mul(COS).mul(OVER_B).mul(OVER_B);

/** A force on all the angles of a system. Later coefficients replace earlier ones. */
export function angleForce<K extends string>(
  potential: AnglePotential<K>,
  coefficients: readonly BondedCoefficients<NoInfer<K>>[],
): Force {
  return bondedForce('angle', potential, coefficients, ({ system, space }, parameters) => {
    const { store, geometry } = space;
    const { lanes } = store;
    const energy = potential.energy({ theta: THETA, cos: COS }, parameters);
    // Nearer to straight than the root of the rounding error, the plane of the angle is noise.
    const leastSine = lanes.bytes === 4 ? 3e-4 : 1e-8;
    const slope = differentiate(energy, COS).sub(differentiate(energy, THETA).div(floored(SIN, leastSine)));

    return ({ members, scope, occupiedOnly, term, sink }) => {
      const [first, vertex, last] = members;
      const [a, b] = [first, last].map((end) => geometry.separation(end, vertex).vector);
      scope
        .bindVector(A, system.box.dimension, () => a)
        .bindVector(B, system.box.dimension, () => b)
        .define(A2, squaredLength(A))
        .define(B2, squaredLength(B))
        .define(COS, dot(A, B).mul(OVER_A).mul(OVER_B))
        .define(SIN, sqrt(floored(dot(NORMAL, NORMAL), 1e-36)))
        .bind(THETA, () => polarAngle(lanes, scope.value(SIN), scope.value(COS)))
        // An arm of no length has no direction, and exerts no force.
        .define(SLOPE, ifLess(2 * LEAST_SQUARED_DISTANCE, min(A2, B2), slope, 0));
      store.addForces(scope.vector(minus(scaled(A, ALONG_A), scaled(B, ACROSS))), first, vertex);
      store.addForces(scope.vector(minus(scaled(B, ALONG_B), scaled(A, ACROSS))), last, vertex);
      if (!sink) return;
      // The central force decomposition (Admal and Tadmor 2010), which is unique for three particles.
      sink.energy(term, members, occupiedOnly(scope.value(energy)));
      sink.centralForce(term, first, vertex, a, scope.value(ALONG_A.sub(ACROSS)));
      sink.centralForce(term, last, vertex, b, scope.value(ALONG_B.sub(ACROSS)));
      sink.centralForce(term, first, last, scope.vector(minus(A, B)), scope.value(ACROSS));
    };
  });
}
