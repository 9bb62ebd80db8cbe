import { LamellaError } from '../../errors.js';
import { abs, type Expr, floored, ifLess, min, sqrt, symbol } from '../../kernel/expr.js';
import { cross, dot, minus, plus, scaled, type Vector, vectorSymbol } from '../../kernel/vector.js';
import type { Force } from '../contracts.js';
import { ANGLE, angularInteraction, COS, defineAngle, SLOPE, slopeInCosine } from './angular.js';
import { type BondedCoefficients, type BondedOptions, bondedForce } from './bonded-loop.js';
import { unitLength } from './distance.js';
import type { Potential, Symbols } from './parameters.js';

/** For dihedrals and impropers alike. */
export interface TorsionPotential<K extends string = string> extends Potential<K> {
  /**
   * `phi` is the angle between the planes of members 1 2 3 and 2 3 4, in radians from 0 (cis) to pi. A formula of `cos`
   * alone is cheaper, and smooth where the four lie in a plane.
   */
  energy(angle: { readonly phi: Expr; readonly cos: Expr }, parameters: Symbols<K>): Expr;
}

export const defineTorsionPotential = <K extends string>(potential: TorsionPotential<K>): TorsionPotential<K> =>
  potential;

// Each link runs from a member's successor to that member. M and N are the squared normals of the two planes.
const LINKS = ['link1', 'link2', 'link3'].map(vectorSymbol);
const [U, V, W] = LINKS;
const [M, N] = ['m', 'n'].map(symbol);
const [UV, VW] = [cross(U, V), cross(V, W)];
const OVER_NORMALS = M.pow(-0.5).mul(N.pow(-0.5));

/**
 * cos = (uv vw - uw vv) / sqrt(M N), with M = uu vv - uv^2 and N = vv ww - vw^2, where uv is u . v. The six products
 * are linear in the six squared distances, so their slopes give the central forces (Torres-Sanchez, Vanegas and Arroyo
 * 2015), which are unique for four particles.
 */
function centralParts(): { members: readonly [number, number]; separation: Vector; forceOverDistance: Expr }[] {
  const [uu, vv, ww, uv, vw, uw] = [dot(U, U), dot(V, V), dot(W, W), dot(U, V), dot(V, W), dot(U, W)];
  const [overM, overN] = [COS.div(M), COS.div(N)];
  const byUU = overM.mul(vv).div(-2);
  const byWW = overN.mul(vv).div(-2);
  const byVV = OVER_NORMALS.mul(uw)
    .neg()
    .sub(overM.mul(uu).add(overN.mul(ww)).div(2));
  const byUV = OVER_NORMALS.mul(vw).add(overM.mul(uv));
  const byVW = OVER_NORMALS.mul(uv).add(overN.mul(vw));
  const byUW = OVER_NORMALS.mul(vv).neg();
  const part = (i: number, j: number, twiceSlope: Expr): ReturnType<typeof centralParts>[number] => ({
    members: [i, j],
    separation: LINKS.slice(i, j).reduce(plus),
    forceOverDistance: SLOPE.mul(twiceSlope).neg(),
  });
  return [
    part(0, 1, byUU.mul(2).sub(byUV)),
    part(1, 2, byVV.mul(2).sub(byUV).sub(byVW).add(byUW)),
    part(2, 3, byWW.mul(2).sub(byVW)),
    part(0, 2, byUV.sub(byUW)),
    part(1, 3, byVW.sub(byUW)),
    part(0, 3, byUW),
  ];
}

/** The forces themselves lie along the normals (Blondel and Karplus 1996), which loses fewer digits near a straight angle. */
function memberForces(): Vector[] {
  const twist = SLOPE.mul(dot(U, VW)).mul(OVER_NORMALS);
  const [byU, byW] = [scaled(UV, twist.div(M)), scaled(VW, twist.div(N))];
  const [first, last] = [scaled(byU, dot(V, V)), scaled(byW, dot(V, V).neg())];
  const lever = plus(scaled(byU, dot(U, V)), scaled(byW, dot(V, W)));
  return [first, scaled(plus(first, lever), -1), minus(lever, last), last];
}

type TorsionForce = <K extends string>(
  potential: TorsionPotential<K>,
  coefficients: readonly BondedCoefficients<NoInfer<K>>[],
  options?: BondedOptions,
) => Force;

const torsionForce =
  (kind: 'dihedral' | 'improper'): TorsionForce =>
  (potential, coefficients, options) =>
    bondedForce(kind, potential, coefficients, options, ({ system, space }, parameters) => {
      if (system.box.dimension === 2) throw new LamellaError(`${kind}s cannot turn in two dimensions`, 'Remove them.');
      const { lanes } = space.store;
      const leastNormal = 1e-18 * unitLength(system.units) ** 4;
      const energy = potential.energy({ phi: ANGLE, cos: COS }, parameters);
      const [slope, parts, forces] = [slopeInCosine(energy, lanes), centralParts(), memberForces()];

      return (batch) => {
        const { members, links, scope } = batch;
        for (const [place, link] of LINKS.entries()) scope.bindVector(link, 3, () => links[place]);
        defineAngle(
          scope,
          dot(UV, VW).mul(OVER_NORMALS),
          abs(dot(U, VW))
            .mul(sqrt(dot(V, V)))
            .mul(OVER_NORMALS),
        )
          .define(M, floored(dot(UV, UV), leastNormal))
          .define(N, floored(dot(VW, VW), leastNormal))
          // Three members in a line span no plane, and feel no force.
          .define(SLOPE, ifLess(2 * leastNormal, min(M, N), slope, 0));
        return {
          ...angularInteraction(energy, batch),
          bodies: () =>
            forces.map((force, place) => ({
              offset: scope.vector(LINKS.slice(place).reduce(plus, scaled(U, 0))),
              force: scope.vector(force),
            })),
          centralForces: () =>
            parts.map(({ members: [i, j], separation, forceOverDistance }) => ({
              first: members[i],
              second: members[j],
              separation: scope.vector(separation),
              forceOverDistance: scope.value(forceOverDistance),
            })),
        };
      };
    });

/** A force on the dihedrals of a system. Later coefficients replace earlier ones. */
export const dihedralForce: TorsionForce = torsionForce('dihedral');

/** A force on the impropers of a system. Later coefficients replace earlier ones. */
export const improperForce: TorsionForce = torsionForce('improper');
