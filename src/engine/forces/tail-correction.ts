import { LamellaError } from '../../errors.js';
import { evaluate } from '../../kernel/calculus.js';
import { constant } from '../../kernel/expr.js';
import * as Portable from '../../portable/math.js';
import type { ForceContext } from '../contracts.js';
import { COMPONENTS, type TermTotals } from '../thermo.js';
import type { PairLayer } from './pair-layer.js';
import { asConstants, isFixed, present } from './parameters.js';

/**
 * The pairs beyond the range rc, in a uniform fluid. Each ordered pair of types has the energy 2 pi Ni Nj I / V, where I
 * is the integral of r^2 u. By parts, pressure x volume is the same with I + rc^3 u(rc) / 3.
 */
export function tailCorrection(
  { system, space, warn }: ForceContext,
  layer: PairLayer,
): (() => TermTotals) | undefined {
  const { name, tail, energy } = layer.potential;
  const { box, typeCount } = system;
  if (!layer.tail || !energy) return undefined;
  if (box.dimension === 2) throw new LamellaError('tail corrections need three dimensions', 'Do without them.');
  if (!tail) {
    warn(`${name} has no tail correction`);
    return undefined;
  }
  if (!box.axes.every((axis) => box.isPeriodic(axis))) warn('tail corrections assume a periodic, uniform fluid');
  const counts = space.store.populations;
  const rows = layer.rowsFor(typeCount);
  const timesVolume = (): [energy: number, virial: number] => {
    let [integrals, ends] = [0, 0];
    for (const [at, row] of rows.entries()) {
      const [range, pairs] = [layer.rangeOf(row), counts[Math.floor(at / typeCount)] * counts[at % typeCount]];
      if (!row || range === 0) continue;
      integrals += pairs * tail(present(row));
      ends +=
        (pairs * Portable.pow(range, 3) * evaluate(energy(constant(range), asConstants(row), constant(0)), new Map())) /
        3;
    }
    return [2 * Math.PI * integrals, 2 * Math.PI * (integrals + ends)];
  };
  const isConstant = rows.every((row) => !row || isFixed(row));
  let known: { counts: string; totals: [number, number] } | undefined;
  return () => {
    if (!isConstant || known?.counts !== counts.join()) known = { counts: counts.join(), totals: timesVolume() };
    const [own, virial] = known.totals.map((value) => value / space.geometry.box.volume);
    return { kind: 'tail', name, energy: own, virial: COMPONENTS.map(([a, b]) => (a === b ? virial : 0)) };
  };
}
