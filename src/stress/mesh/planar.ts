import type { ProbeContext } from '../../engine/contracts.js';
import type { LateralGauge, LateralStress, MeshTerm, Shares } from '../../engine/mesh-terms.js';
import { COMPONENTS } from '../../engine/thermo.js';
import { type Axis, triple } from '../../kernel/vector.js';
import type { Program } from '../../parallel/program.js';
import { dotProduct, type Point } from '../../system/box.js';
import { type Centre, RECORD_LENGTH } from '../binning.js';
import { addWithTotals, type Depositor, gridFractions, originOf, totalsOf } from './depositor.js';

/**
 * The stress of Irving and Kirkwood in slabs. Across the planes it steps at each particle by the force on it, so it
 * balances the forces that were applied, whatever their error. Within the planes it comes from the term, or
 * failing that lies at the particles.
 */
export class PlanarDepositor implements Depositor {
  private readonly gauge: LateralGauge | undefined;

  constructor(
    private readonly context: ProbeContext,
    term: MeshTerm,
    private readonly axis: Axis,
    private readonly slabs: number,
  ) {
    this.gauge = term.lateralStress?.(context, axis, slabs);
  }

  compile(program: Program): void {
    this.gauge?.compile(program);
  }

  async add(shares: Shares, centre: Centre, target: Float64Array): Promise<void> {
    const lateral = await this.gauge?.read();
    const amounts = this.stepped(shares, lateral?.steps, centre);
    if (lateral) this.addLines(lateral, centre, amounts);
    else this.addAtParticles(shares, centre, amounts);
    addWithTotals(amounts, shares, this.context.space.geometry.box.volume, target);
  }

  private get normal(): Point {
    const { inverse, widths } = this.context.space.geometry.box;
    return triple((each) => inverse[this.axis][each] * widths[this.axis]);
  }

  private addAtParticles({ slots, virials }: Shares, centre: Centre, amounts: Float64Array): void {
    const { axis, slabs, normal } = this;
    const [fractions, sums] = [
      gridFractions(this.context.space, slots, centre, axis),
      new Float64Array(amounts.length),
    ];
    for (let at = 0; at < virials.length; at++) {
      const slab = Math.min(slabs - 1, Math.floor(fractions[Math.floor(at / RECORD_LENGTH)] * slabs));
      sums[RECORD_LENGTH * slab + (at % RECORD_LENGTH)] += virials[at];
    }
    const across = (a: number, b: number): number => Number(a === b) - normal[a] * normal[b];
    const projection = COMPONENTS.map(([a, b]) =>
      COMPONENTS.map(([c, d]) => across(a, c) * across(b, d) + (c === d ? 0 : across(a, d) * across(b, c))),
    );
    for (let at = 0; at < amounts.length; at++) {
      const first = at - (at % RECORD_LENGTH);
      amounts[at] += projection[at - first].reduce((total, share, part) => total + share * sums[first + part], 0);
    }
  }

  private addLines({ below }: LateralStress, centre: Centre, amounts: Float64Array): void {
    const { axis, slabs } = this;
    const [lower, upper] = [below(0), below(1)];
    const edges = Array.from({ length: slabs + 1 }, (_, edge) => {
      const fraction = edge / slabs + originOf(centre, axis);
      const laps = Math.floor(fraction);
      return below(fraction - laps).map((amount, part) => amount + laps * (upper[part] - lower[part]));
    });
    for (let at = 0; at < amounts.length; at++) {
      const [slab, part] = [Math.floor(at / RECORD_LENGTH), at % RECORD_LENGTH];
      amounts[at] += edges[slab + 1][part] - edges[slab][part];
    }
  }

  /** Pressure x volume in each slab, up to a constant. */
  private stepped({ slots, forces }: Shares, lateral: Float64Array | undefined, centre: Centre): Float64Array {
    const { axis, slabs, context } = this;
    const { box } = context.space.geometry;
    const [width, fractions] = [box.widths[axis], gridFractions(context.space, slots, centre, axis)];
    // Each record holds the force, and the lateral step: first weighted by the share of the slab above it, then whole.
    const [within, whole] = [0, 1].map(() => new Float64Array(4 * slabs));
    for (let member = 0; member < slots.length; member++) {
      const slab = Math.min(slabs - 1, Math.floor(fractions[member] * slabs));
      for (let entry = 0; entry < 4; entry++) {
        const step = entry < 3 ? forces[3 * member + entry] : (lateral?.[member] ?? 0);
        within[4 * slab + entry] += step * (slab + 1 - fractions[member] * slabs);
        whole[4 * slab + entry] += step;
      }
    }
    const [net, origin] = [totalsOf(whole, 4), originOf(centre, axis)];
    // What plates bear of the forces comes in at their faces, or evenly if the slabs run into them.
    const borne = (slab: number): number =>
      box.isPeriodic(axis)
        ? (slab + 0.5) / slabs
        : Math.max(0, Math.min(1, slab + 1 - slabs * (1 + Math.floor(origin) - origin)));
    const [{ normal }, passed] = [this, [0, 0, 0, 0]];
    const amounts = new Float64Array(RECORD_LENGTH * slabs);
    for (let slab = 0; slab < slabs; slab++) {
      const mean = passed.map(
        (sum, entry) => ((sum + within[4 * slab + entry] - net[entry] * borne(slab)) * width) / slabs,
      );
      const traction = triple((each) => -mean[each]);
      const along = dotProduct(traction, normal);
      for (const [part, [a, b]] of COMPONENTS.entries()) {
        amounts[RECORD_LENGTH * slab + part] =
          traction[a] * normal[b] +
          normal[a] * traction[b] -
          (along + mean[3]) * normal[a] * normal[b] +
          (a === b ? mean[3] : 0);
      }
      for (const entry of passed.keys()) passed[entry] += whole[4 * slab + entry];
    }
    return amounts;
  }
}
