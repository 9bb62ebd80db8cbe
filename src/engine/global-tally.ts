import type { Arena } from '../kernel/arena.js';
import type { Int } from '../kernel/wasm/int.js';
import { type Lanes, type Real, RealVariable } from '../kernel/wasm/lanes.js';
import { Reduction } from '../parallel/reduction.js';
import type { ForceProvider } from './contracts.js';
import { type TallySink, type Term, virialOf } from './interactions.js';
import { COMPONENTS, type TermTotals } from './thermo.js';

/** The energy, then the virial. */
const COLUMNS_PER_TERM = 1 + COMPONENTS.length;

/** Sums one provider's energies and virials over the whole system. */
export class GlobalTally {
  private readonly sums: Reduction;

  constructor(
    arena: Arena,
    private readonly lanes: Lanes,
    readonly provider: ForceProvider,
  ) {
    this.sums = new Reduction(arena, provider.tiles, COLUMNS_PER_TERM * provider.terms.length);
  }

  clear(): void {
    this.sums.clear();
  }

  open(tile: Int): TallySink {
    const { lanes } = this;
    const running = new Map<number, RealVariable>();
    const add = (term: Term, part: number, value: Real): void => {
      const column = COLUMNS_PER_TERM * this.provider.terms.indexOf(term) + part;
      const total = running.get(column) ?? new RealVariable(lanes);
      running.set(column, total);
      total.set(lanes.add(total.value, value));
    };
    return {
      add: (interaction) => {
        const { term, energy } = interaction;
        if (energy) add(term, 0, energy());
        for (const [part, value] of virialOf(lanes, interaction).entries()) add(term, 1 + part, value);
      },
      close: () => {
        for (const [column, total] of running) this.sums.add(tile, column, total.value);
      },
    };
  }

  totals(): TermTotals[] {
    const summed = this.provider.terms.map((term, place) => ({
      ...term,
      energy: this.sums.total(COLUMNS_PER_TERM * place),
      virial: COMPONENTS.map((_, part) => this.sums.total(COLUMNS_PER_TERM * place + 1 + part)),
    }));
    const { meshTerms = [] } = this.provider;
    return [...summed, ...meshTerms.map((term) => term.totals()), ...(this.provider.volumeTerms?.() ?? [])];
  }
}
