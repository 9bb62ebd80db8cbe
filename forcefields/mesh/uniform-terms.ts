import type { ForceContext } from '../../src/engine/contracts.js';
import { Charges } from '../../src/engine/forces/charges.js';
import type { Reals } from '../../src/kernel/arena.js';
import { HANDLE_SHIFT } from '../../src/pairs/store.js';
import type { EwaldLayout } from './reciprocal-sum.js';
import type { Smearing } from './smearing.js';

/**
 * What no mode carries, for the present positions: the energy of each Gaussian with itself, that of a net charge in a
 * neutralising background, the field of a slab's dipole (Yeh and Berkowitz 1999; Ballenegger, Arnold and Cerda 2009),
 * and the field that is applied between plates.
 */
export class UniformTerms {
  /** Of each charged particle, in sorted order. */
  readonly slots: Int32Array;
  readonly charges: Float64Array;
  /** Above the middle of the box. */
  readonly heights: Float64Array;
  /** The charges that are sources. */
  private readonly sources: Float64Array;
  /** The sums of q, q z and q z^2 over those. */
  private moments = [0, 0, 0];
  /** For each type, what `Smearing.widthsSeenBy` gives for those. */
  private widths: readonly number[] = [];

  constructor(
    private readonly context: ForceContext,
    private readonly smearing: Pick<Smearing, 'widthsSeenBy'>,
  ) {
    const { length } = Charges.of(context).subset.indices;
    this.slots = new Int32Array(length);
    [this.charges, this.heights, this.sources] = [0, 1, 2].map(() => new Float64Array(length));
  }

  /** Reads the particles. Some of them may be the only sources, as `values` says. */
  update(values?: Reals): void {
    const [{ store, geometry }, { particles }] = [this.context.space, this.context.system];
    const [{ handles }, middle] = [Charges.of(this.context).subset, (geometry.box.lo[2] + geometry.box.hi[2]) / 2];
    const byType = new Float64Array(this.context.system.typeCount);
    let [total, dipole, second] = [0, 0, 0];
    for (let member = 0; member < this.slots.length; member++) {
      const slot = handles[member] >> HANDLE_SHIFT;
      const index = store.indexAt[slot];
      const height = store.position.sorted[4 * slot + 2] - middle;
      const source = values?.[index] === 0 ? 0 : particles.charges[index];
      this.slots[member] = slot;
      this.charges[member] = particles.charges[index];
      this.heights[member] = height;
      this.sources[member] = source;
      byType[store.typeAt[slot]] += source;
      total += source;
      dipole += source * height;
      second += source * height * height;
    }
    this.moments = [total, dipole, second];
    this.widths = Array.from(byType, (_, type) => this.smearing.widthsSeenBy(type, byType));
  }

  /** The field along z at the middle of the box, and its slope. `voltage` is in units of energy / charge. */
  field({ boundary, stretch }: EwaldLayout, voltage: number): [number, number] {
    const [{ box }, [total, dipole]] = [this.context.space.geometry, this.moments];
    if (boundary !== 'slab') return [voltage / box.lengths[2], 0];
    const strength = (4 * Math.PI * Charges.of(this.context).coupling) / (stretch * box.volume);
    return [-strength * dipole, strength * total];
  }

  /** Hands on each particle's energy, and its virial in the plane and along z. */
  share(
    layout: EwaldLayout,
    voltage: number,
    use: (member: number, energy: number, lateral: number, normal: number) => void,
  ): void {
    const { boundary, stretch, splitting } = layout;
    const [{ store, geometry }, { coupling }] = [this.context.space, Charges.of(this.context)];
    const [[total, dipole, second], height] = [this.moments, geometry.box.lengths[2]];
    const scale = (Math.PI * coupling) / (stretch * geometry.box.volume);
    for (let member = 0; member < this.slots.length; member++) {
      const [charge, z] = [this.charges[member], this.heights[member]];
      const own = (-coupling * splitting * charge * this.sources[member]) / Math.sqrt(Math.PI);
      const widths = boundary === 'periodic' ? this.widths[store.typeAt[this.slots[member]]] : 0;
      const background = boundary === 'plates' ? 0 : (-scale * charge * (total / splitting ** 2 - widths)) / 2;
      const layers = z * dipole - (second + total * z * z) / 2 - (total * (stretch * height) ** 2) / 12;
      const slab = boundary === 'slab' ? 2 * scale * charge * layers : 0;
      use(member, own + background + slab - (charge * voltage * z) / height, background + slab, background - slab);
    }
  }

  /** Each charge draws its opposite to the two plates, the more to the nearer. */
  plateCharges(voltage: number): [number, number] {
    const [{ box }, [total, dipole]] = [this.context.space.geometry, this.moments];
    const height = box.lengths[2];
    const applied = (voltage * box.volume) / (4 * Math.PI * Charges.of(this.context).coupling * height ** 2);
    return [applied - total / 2 + dipole / height, -applied - total / 2 - dipole / height];
  }
}
