import { LamellaError } from '../../errors.js';
import { differentiate } from '../../kernel/calculus.js';
import { abs, type Expr, floored, ifLess, isZero, max, min, sqrt, symbol } from '../../kernel/expr.js';
import type { Scope } from '../../kernel/scope.js';
import { cross, dot, minus, plus, scaled, type Vector, vectorSymbol } from '../../kernel/vector.js';
import type { Real } from '../../kernel/wasm/lanes.js';
import * as Portable from '../../portable/math.js';
import type { Force } from '../contracts.js';
import {
  ANGLE,
  angularInteraction,
  bindAngle,
  COS,
  defineAngle,
  leastSine,
  ratesThrough,
  SIN,
  SLOPE,
  slopeInCosine,
} from './angular.js';
import { type BondedCoefficients, type BondedOptions, bondedForce } from './bonded-loop.js';
import { unitLength } from './distance.js';
import type { Potential, Symbols } from './parameters.js';

/** The shape of four members. Angles are in radians. */
export interface TorsionAngles {
  /** Between the planes of members 1 2 3 and 2 3 4, from 0 (cis) to pi. */
  readonly phi: Expr;
  readonly cos: Expr;
  /** The same angle from -pi to pi, with the sign of IUPAC, and its sine. */
  readonly signedPhi: Expr;
  readonly sin: Expr;
  /** The angles at members 2 and 3. */
  readonly bends: readonly [Expr, Expr];
}

/** For dihedrals and impropers alike. */
export interface TorsionPotential<K extends string = string> extends Potential<K> {
  /** A formula of `cos` alone is cheaper, and its local stress is smooth where the four lie in a plane. */
  energy(angles: TorsionAngles, parameters: Symbols<K>): Expr;
}

export const defineTorsionPotential = <K extends string>(potential: TorsionPotential<K>): TorsionPotential<K> =>
  potential;

// Each link runs from a member's successor to that member. M and N are the squared normals of the two planes.
const LINKS = ['link1', 'link2', 'link3'].map(vectorSymbol);
const [U, V, W] = LINKS;
const [M, N, SIGNED_ANGLE, SIGNED_SIN] = ['m', 'n', 'signed angle', 'signed sin'].map(symbol);
const BENDS = [symbol('bend1'), symbol('bend2')] as const;
const [UV, VW] = [cross(U, V), cross(V, W)];
const OVER_NORMALS = M.pow(-0.5).mul(N.pow(-0.5));

interface CentralPart {
  readonly members: readonly [number, number];
  readonly forceOverDistance: Expr;
}

const separationOf = ({ members: [i, j] }: CentralPart): Vector => LINKS.slice(i, j).reduce(plus);

/**
 * cos = (uv vw - uw vv) / sqrt(M N), with M = uu vv - uv^2 and N = vv ww - vw^2, where uv is u . v. The six products
 * are linear in the six squared distances, so their slopes give the central forces (Torres-Sanchez, Vanegas and Arroyo
 * 2015), which are unique for four particles. `slope` is dU/dcos.
 */
function twistingParts(slope: Expr): CentralPart[] {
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
  const part = (i: number, j: number, twiceSlope: Expr): CentralPart => ({
    members: [i, j],
    forceOverDistance: slope.mul(twiceSlope).neg(),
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

/**
 * The forces themselves lie along the normals (Blondel and Karplus 1996), which loses fewer digits near a straight
 * angle. `twist` is dU/dphi over the length of the middle link.
 */
function twistingForces(twist: Expr): Vector[] {
  const [byU, byW] = [scaled(UV, twist.div(M)), scaled(VW, twist.div(N))];
  const [first, last] = [scaled(byU, dot(V, V)), scaled(byW, dot(V, V).neg())];
  const lever = plus(scaled(byU, dot(U, V)), scaled(byW, dot(V, W)));
  return [first, scaled(plus(first, lever), -1), minus(lever, last), last];
}

/** The angle of three members in a row, from the first or from the second. */
class Bend {
  private readonly squares: readonly Expr[];
  private readonly overArms: Expr;
  private readonly cos: Expr;
  private readonly sin: Expr;

  constructor(
    private readonly first: 0 | 1,
    leastSquare: number,
  ) {
    const arms = LINKS.slice(first, first + 2);
    this.squares = arms.map((arm) => floored(dot(arm, arm), leastSquare));
    this.overArms = this.squares[0].pow(-0.5).mul(this.squares[1].pow(-0.5));
    this.cos = dot(arms[0], arms[1]).mul(this.overArms).neg();
    this.sin = sqrt([M, N][first]).mul(this.overArms);
  }

  bindIn(scope: Scope): void {
    bindAngle(scope, BENDS[this.first], this.cos, this.sin);
  }

  centralParts(energy: Expr, least: number): CentralPart[] {
    const { first } = this;
    const slope = differentiate(energy, BENDS[first]).div(floored(this.sin, least)).neg();
    const across = slope.mul(this.overArms);
    const alongArms = this.squares.map(
      (square, arm): CentralPart => ({
        members: [first + arm, first + arm + 1],
        forceOverDistance: slope.mul(this.cos).div(square).sub(across),
      }),
    );
    return isZero(slope) ? [] : [...alongArms, { members: [first, first + 2], forceOverDistance: across }];
  }
}

const withParts = (forces: readonly Vector[], parts: readonly CentralPart[]): Vector[] =>
  forces.map((force, member) =>
    parts.reduce((total, part) => {
      const sign = Number(part.members[0] === member) - Number(part.members[1] === member);
      return plus(total, scaled(separationOf(part), part.forceOverDistance.mul(sign)));
    }, force),
  );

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
      const [leastNormal, least] = [1e-18 * Portable.pow(unitLength(system.units), 4), leastSine(lanes)];
      const angles = { phi: ANGLE, cos: COS, signedPhi: SIGNED_ANGLE, sin: SIGNED_SIN, bends: BENDS };
      const energy = potential.energy(angles, parameters);
      // Three members in a line span no plane, and feel no torque.
      const ifBent = (value: Expr): Expr => ifLess(2 * leastNormal, min(M, N), value, 0);
      const withSign = (size: Expr): Expr => ifLess(SIGNED_SIN, 0, size.neg(), size);
      // The part of dU/dphi that tells left from right. It does not vanish in a plane, where its central forces diverge.
      const torque = ifBent(differentiate(energy, SIGNED_SIN).mul(COS).add(differentiate(energy, SIGNED_ANGLE)));
      const twist = SLOPE.mul(dot(U, VW))
        .mul(OVER_NORMALS)
        .add(torque.mul(floored(dot(V, V), leastNormal).pow(-0.5)));
      const bends = ([0, 1] as const).map((first) => new Bend(first, Math.sqrt(leastNormal)));
      const bending = bends.flatMap((bend) => bend.centralParts(energy, least));
      const parts = [...twistingParts(SLOPE.sub(torque.div(withSign(max(SIN, least))))), ...bending];
      const [slope, forces] = [ifBent(slopeInCosine(energy, lanes)), withParts(twistingForces(twist), bending)];

      return (batch) => {
        const { members, links, scope, occupiedOnly } = batch;
        for (const [place, link] of LINKS.entries()) scope.bindVector(link, 3, () => links[place]);
        for (const bend of bends) bend.bindIn(scope);
        const sineOf = (volume: Expr): Expr => volume.mul(sqrt(dot(V, V))).mul(OVER_NORMALS);
        defineAngle(scope, dot(UV, VW).mul(OVER_NORMALS), sineOf(abs(dot(U, VW))))
          .define(SIGNED_SIN, sineOf(dot(U, VW).neg()))
          .define(SIGNED_ANGLE, withSign(ANGLE))
          .define(M, floored(dot(UV, UV), leastNormal))
          .define(N, floored(dot(VW, VW), leastNormal))
          .define(SLOPE, slope);
        const flat = (): Real => occupiedOnly(lanes.less(scope.value(SIN), lanes.constant(least)));
        return {
          ...angularInteraction(energy, batch),
          ...(!isZero(torque) && { capped: flat }),
          bodies: () =>
            forces.map((force, place) => ({
              offset: scope.vector(LINKS.slice(place).reduce(plus, scaled(U, 0))),
              force: scope.vector(force),
            })),
          centralForces: () =>
            parts.map((part) => ({
              first: members[part.members[0]],
              second: members[part.members[1]],
              separation: scope.vector(separationOf(part)),
              forceOverDistance: scope.value(part.forceOverDistance),
            })),
          forceRates: ratesThrough(
            batch,
            LINKS,
            parts.map(({ forceOverDistance }) => forceOverDistance),
          ),
        };
      };
    });

/** A force on the dihedrals of a system. Later coefficients replace earlier ones. */
export const dihedralForce: TorsionForce = torsionForce('dihedral');

/** A force on the impropers of a system. Later coefficients replace earlier ones. */
export const improperForce: TorsionForce = torsionForce('improper');
