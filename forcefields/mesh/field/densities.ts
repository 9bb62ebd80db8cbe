/** The fewest densities that carry a model: as many as the rank of its matrices, side by side. */
import type { ForceContext } from '../../../src/engine/contracts.js';
import { presentValue } from '../../../src/kernel/parameter-table.js';
import { double, type Lanes } from '../../../src/kernel/wasm/lanes.js';
import { i32x4, v128 } from '../../../src/kernel/wasm/simd.js';
import type { Sites } from '../../../src/mesh/transform.js';
import { handlesFrom } from '../../../src/pairs/store.js';
import type { Coupling, FieldModel } from './model.js';

/** What is left of a row, as a share of the longest, if it is only rounding. */
const NEGLIGIBLE = 1e-12;

export const innerProduct = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((total, value, at) => total + value * b[at], 0);

/** Picks rows that span all the rest, largest remainder first, and writes every row in terms of them. */
export function spanningRows(rows: readonly (readonly number[])[]): { picked: number[]; amounts: number[][] } {
  const [left, amounts, picked] = [rows.map((row) => [...row]), rows.map((): number[] => []), [] as number[]];
  const longest = Math.max(...rows.map((row) => innerProduct(row, row)));
  for (;;) {
    const sizes = left.map((row) => innerProduct(row, row));
    const next = sizes.indexOf(Math.max(...sizes));
    if (!(sizes[next] > NEGLIGIBLE ** 2 * longest)) break;
    // The remainder of a row is the row, less its amounts of those that were picked.
    const [remainder, own] = [[...left[next]], [...amounts[next].map((amount) => -amount), 1]];
    for (const [place, row] of left.entries()) {
      const share = innerProduct(row, remainder) / sizes[next];
      left[place] = row.map((value, at) => value - share * remainder[at]);
      amounts[place] = own.map((amount, at) => (amounts[place][at] ?? 0) + share * amount);
    }
    picked.push(next);
  }
  return { picked, amounts: amounts.map((row) => row.map((amount) => (Math.abs(amount) < NEGLIGIBLE ? 0 : amount))) };
}

/** Each density is that of one type, plus shares of the types whose interactions follow from the others'. */
export class Densities {
  /** For each type, its weight in each density. */
  readonly mixture: readonly (readonly number[])[];
  /** Those of the model, between densities. */
  readonly couplings: readonly Coupling[];
  /** For each density of the functional, the weight of each of these. */
  readonly inFunctional: readonly (readonly number[])[];

  constructor(
    private readonly context: ForceContext,
    { couplings, local }: FieldModel,
  ) {
    const { masses, particles } = context.system;
    const occurs = masses.map((_, type) => context.reacts[type]);
    for (const type of particles.types) occurs[type - 1] = true;
    const present = [...occurs.keys()].filter((type) => occurs[type]);
    const columns = [
      ...couplings.flatMap(({ strengths }) => {
        const fixed = strengths.map((row) => row.map((value) => (typeof value === 'number' ? value : 0)));
        const largest = Math.max(...fixed.map((row) => Math.max(...row.map(Math.abs)))) || 1;
        return present.map((type) => fixed[type].map((value) => value / largest));
      }),
      // A strength that changes can take any value, so its types need densities of their own.
      ...present
        .filter((type) => couplings.some(({ strengths }) => strengths[type].some((each) => typeof each !== 'number')))
        .map((type) => occurs.map((_, other) => Number(other === type))),
      ...(local?.weights ?? []),
    ];
    const { picked, amounts } = spanningRows(
      occurs.map((counts, type) => columns.map((column) => (counts ? column[type] : 0))),
    );
    this.mixture = amounts;
    this.couplings = couplings.map(({ shape, strengths }) => ({
      shape,
      strengths: picked.map((first) => picked.map((second) => strengths[first][second])),
    }));
    this.inFunctional = (local?.weights ?? []).map((weights) => picked.map((type) => weights[type]));
  }

  /** The number of particles of each type. */
  get populations(): readonly number[] {
    return this.context.space.store.populations;
  }

  get count(): number {
    return this.mixture[0].length;
  }

  /** That of all particles together. */
  get weightInFunctional(): number {
    const { mixture, populations, inFunctional } = this;
    return inFunctional.reduce(
      (total, own) =>
        total +
        innerProduct(
          mixture.map((weights) => innerProduct(weights, own)),
          populations,
        ),
      0,
    );
  }

  /** The strengths of each coupling as they now are. */
  strengths(): number[][][] {
    return this.couplings.map(({ strengths }) => strengths.map((row) => row.map(presentValue)));
  }

  /** All particles, with the weights in `sources` by slot. Spare slots are of a last kind, which weighs nothing. */
  sites(lanes: Lanes, sources?: Float64Array): Sites {
    const { store, geometry } = this.context.space;
    const { mixture } = this;
    return {
      count: store.slotCapacity,
      gathered: store.slotCapacity,
      inUse: () => store.slots,
      mixture: [...mixture, mixture[0].map(() => 0)],
      read: (slot) => ({
        fractions: geometry.fractions(store.loadPositions(handlesFrom(slot))),
        weight: sources ? lanes.convert(double.load(sources.byteOffset, slot.shl(3))) : lanes.constant(1),
        kind: v128.select(
          store.occupied(slot),
          v128.load(store.typeAt.byteOffset, slot.shl(2)),
          i32x4.constant(mixture.length),
        ),
      }),
    };
  }
}
