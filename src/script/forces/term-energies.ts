/** The formulas behind the forces that bonded styles make, for computes that look at single terms. */
import { constant, type Expr, type Force, type TermEnergy, termEnergy } from '../../library.js';
import type { TypedEntry } from './style.js';

type Parameters = Record<string, Expr>;

/** That of a bond takes a length, and the others an angle with its cosine. */
export interface BondedPotential {
  energy(argument: never, parameters: Parameters): Expr;
}

const SOURCES = new WeakMap<Force, { readonly potential: BondedPotential; readonly entries: readonly TypedEntry[] }>();

export function withSource(force: Force, potential: BondedPotential, entries: readonly TypedEntry[]): Force {
  SOURCES.set(force, { potential, entries });
  return force;
}

/** By type, with the coefficients as they now are. A type without a force is left out. */
export function termEnergies(kind: 'bond' | 'angle', forces: readonly Force[]): Map<number, TermEnergy> {
  const byType = new Map<number, TermEnergy>();
  for (const { potential, entries } of forces.flatMap((force) => SOURCES.get(force) ?? [])) {
    for (const { types, values } of entries) {
      const parameters = Object.fromEntries(
        Object.entries(values).map(([name, value]) => [name, constant(typeof value === 'number' ? value : value())]),
      );
      const formula = (theta: Expr, cos: Expr): Expr =>
        potential.energy((kind === 'bond' ? theta : { theta, cos }) as never, parameters);
      byType.set(types[0], termEnergy(formula));
    }
  }
  return byType;
}
