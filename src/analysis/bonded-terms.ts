/** Bonds, angles, dihedrals and impropers, one by one. */

import { differentiate, evaluate } from '../kernel/calculus.js';
import { cos, type Expr, symbol } from '../kernel/expr.js';
import { triple } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';
import { crossProduct, dotProduct, type Point } from '../system/box.js';
import type { System } from '../system/system.js';
import type { Configuration } from '../system/thermometer.js';
import { ARITY, type BondedKind } from '../system/topology.js';

export interface BondedTerm {
  readonly type: number;
  /** Places in the particle arrays. */
  readonly members: Int32Array;
  /** To each member but the last, from the nearest image of the next. */
  readonly links: readonly Point[];
}

/** Those that lie wholly in a group. As in LAMMPS, bonds are in order of their first member, and others of their second. */
export function termsWithin(state: Configuration, system: System, kind: BondedKind, group = 'all'): BondedTerm[] {
  const [terms, arity, owner] = [system.terms(kind), ARITY[kind], kind === 'bond' ? 0 : 1];
  const [{ positions, box }, indices] = [state, terms.memberIndices()];
  const at = (index: number): Point => triple((axis) => positions[3 * index + axis]);
  return Array.from(terms.among(system.groups.indices(group)), (term) => {
    const members = indices.subarray(arity * term, arity * (term + 1));
    const links = Array.from({ length: arity - 1 }, (_, link) =>
      box.separation(at(members[link]), at(members[link + 1])),
    );
    return { type: terms.types[term], members, links };
  }).sort((a, b) => a.members[owner] - b.members[owner]);
}

const lengthOf = (vector: Point): number => Math.sqrt(dotProduct(vector, vector));

/** The length of a bond, an angle in radians, or a torsion from -pi to pi with the sign of IUPAC. */
export function coordinateOf({ links: [u, v, w] }: BondedTerm): number {
  if (!v) return lengthOf(u);
  const normal = crossProduct(u, v);
  if (!w) return Portable.atan2(lengthOf(normal), -dotProduct(u, v));
  const other = crossProduct(v, w);
  return Portable.atan2(-lengthOf(v) * dotProduct(u, other), dotProduct(normal, other));
}

export interface TermEnergy {
  energy(coordinate: number): number;
  slope(coordinate: number): number;
}

const COORDINATE = symbol('coordinate');

/** Turns a formula of a term's coordinate and its cosine into functions of a number. */
export function termEnergy(formula: (coordinate: Expr, cosine: Expr) => Expr): TermEnergy {
  const energy = formula(COORDINATE, cos(COORDINATE));
  const valued = (expr: Expr) => (coordinate: number) => evaluate(expr, new Map([[COORDINATE, coordinate]]));
  return { energy: valued(energy), slope: valued(differentiate(energy, COORDINATE)) };
}
