import type { Reals } from '../../kernel/arena.js';
import type { Real } from '../../kernel/wasm/lanes.js';
import { quad } from '../../kernel/wasm/simd.js';
import type { Handles } from '../../pairs/store.js';
import { Subset } from '../../pairs/subset.js';
import type { Box } from '../../system/box.js';
import type { ForceContext } from '../contracts.js';
import type { Register } from '../operations.js';

/** What the forces between charges share: the charged particles, and how 1 / r is split between pairs and modes. */
export class Charges {
  readonly subset: Subset;
  /** The energy of two unit charges at unit distance. */
  readonly coupling: number;
  /** By index, with a zero for the dummy. */
  readonly values: Reals;
  /** Each type's least and greatest charge, and the sum of their squares. Types that react into each other share theirs. */
  readonly byType: readonly { least: number; most: number; squares: number }[];
  /** Modes carry erf(splitting r) / r, and pairs the rest, up to their range. */
  readonly splitting: Register;
  readonly squaredRange: Register;
  /** The heights of the lower and the upper face of the box. */
  readonly faces: Float64Array;
  /** That of the pair forces which end at their cutoffs. */
  cutoff = 0;
  private splitRange = 0;

  static of(context: ForceContext): Charges {
    return context.once(Charges, () => new Charges(context));
  }

  private constructor({ system, arena, space, stepValues, kin }: ForceContext) {
    const { particles, units } = system;
    this.subset = new Subset(
      arena,
      space,
      particles.where((index) => particles.charges[index] !== 0),
    );
    this.coupling = units.coulomb / system.dielectric;
    this.values = space.store.followRows(arena.reals(space.store.lanes.bytes, space.store.capacity + 1));
    this.values.set(particles.charges);
    this.byType = system.masses.map(() => ({ least: 0, most: 0, squares: 0 }));
    for (const index of this.subset.indices) {
      const [charge, types] = [particles.charges[index], kin[particles.types[index] - 1]];
      for (const own of types.map((type) => this.byType[type])) {
        own.least = Math.min(own.least, charge);
        own.most = Math.max(own.most, charge);
        own.squares += charge ** 2 / types.length;
      }
    }
    this.splitting = stepValues.register();
    this.squaredRange = stepValues.register();
    this.faces = arena.float64(2);
  }

  /** Of the search among the charged particles. */
  get range(): number {
    return Math.max(this.cutoff, this.splitRange);
  }

  /** The rows of a pair table in which both types carry charge. */
  get chargedRows(): number[] {
    const types = [...this.byType.keys()].filter((type) => this.byType[type].squares > 0);
    return types.flatMap((i) => types.map((j) => i * this.byType.length + j));
  }

  split(splitting: number, range: number): void {
    this.splitRange = range;
    this.splitting.set(splitting);
    this.squaredRange.set(range ** 2);
  }

  /** Returns whether the kernels must be generated again. */
  follow(box: Box): boolean {
    [this.faces[0], this.faces[1]] = [box.lo[2], box.hi[2]];
    return this.subset.follow(box, this.range);
  }

  /** Writes the code that reads four charges. */
  at(handles: Handles, values = this.values): Real {
    const { store } = this.subset;
    return store.lanes.gather(
      values.byteOffset,
      quad((lane) => store.indexOf(handles[lane]).mul(store.lanes.bytes)),
    );
  }
}
