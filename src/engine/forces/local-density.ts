import { LamellaError } from '../../errors.js';
import { differentiate } from '../../kernel/calculus.js';
import { type Expr, isZero } from '../../kernel/expr.js';
import type { Scope } from '../../kernel/scope.js';
import type { PairBatch } from '../../pairs/pair-loop.js';
import type { Phase, Program } from '../../parallel/program.js';
import type { ForceContext } from '../contracts.js';
import { DENSITY, type PairFormulas } from './pair-formulas.js';

/** The density of mass around each particle, summed in a pass over the pairs before the forces that depend on it. */
export class LocalDensity {
  /** In the x of a record for each slot. */
  private readonly sums: Float32Array | Float64Array;
  private readonly masses: readonly Expr[];

  /** Returns nothing if no force depends on it. */
  static create(context: ForceContext, formulas: PairFormulas): LocalDensity | undefined {
    const { layers } = formulas;
    const user = layers.find(
      ({ conservative }) => conservative && !isZero(differentiate(conservative.energy, DENSITY)),
    );
    if (!user) return undefined;
    if (layers.some(({ density }) => density)) return new LocalDensity(context, formulas);
    throw new LamellaError(
      `${user.name} depends on the local density, and nothing sums it`,
      'Overlay it with a density, in a script with "pair_style hybrid/overlay mdpd/rhosum mdpd ...".',
    );
  }

  private constructor(
    private readonly context: ForceContext,
    private readonly formulas: PairFormulas,
  ) {
    const { arena, system, space } = context;
    this.sums = arena.reals(space.store.lanes.bytes, 4 * (space.store.slotCapacity + 1));
    this.masses = formulas.byType(system.masses.map((_, row) => system.massOf(row + 1)));
  }

  compile(program: Program): Phase[] {
    const sum = this.context.pairLoop().compile(program, 'densities', () => ({
      batch: (pairs) => this.writeBatch(pairs),
      close: () => undefined,
    }));
    return [{ section: 'Pair', run: () => void this.sums.fill(0, 0, 4 * this.context.space.store.slots) }, ...sum];
  }

  private writeBatch(pairs: PairBatch): void {
    const { store } = this.context.space;
    const { lanes } = store;
    const scope = this.formulas.scopeFor(pairs);
    const weight = this.formulas.total(pairs, ({ density }) => density);
    for (const [side, handles] of [pairs.first, pairs.second].entries()) {
      const added = scope.value(weight.mul(this.masses[1 - side]));
      for (const [lane, handle] of handles.entries()) {
        store.updateRow(this.sums, handle, (old) => lanes.addRows(old, lanes.spread(added, lane)));
      }
    }
  }

  bind(scope: Scope, { first, second }: PairBatch): void {
    const { store } = this.context.space;
    scope.bind(DENSITY, () => store.lanes.sum([first, second].map((side) => store.loadVectors(this.sums, side)[0])));
  }
}
