import type { ForceContext } from '../../src/engine/contracts.js';
import { rounded } from '../../src/engine/diagnosis.js';
import { Charges } from '../../src/engine/forces/charges.js';
import type { Saved } from '../../src/engine/saved.js';
import { checkInteger, checkNumber, LamellaError } from '../../src/errors.js';
import { triple } from '../../src/kernel/vector.js';
import * as Portable from '../../src/portable/math.js';
import type { Box, Point } from '../../src/system/box.js';
import { vectorAt } from '../../src/system/particles.js';
import { type BoundaryKind, cellOf, checkBoundary, gapError, stretchFor } from './ewald-boundary.js';
import { NO_MESH, roundedUp } from './ewald-error.js';
import { type EwaldTask, errorsOf, planEwald } from './ewald-plan.js';
import type { EwaldLayout } from './reciprocal-sum.js';
import type { Smearing } from './smearing.js';

export interface EwaldSettings {
  readonly name: string;
  readonly accuracy: number;
  readonly boundary: BoundaryKind;
  /** It is chosen if it is left out. */
  readonly stretch?: number;
  readonly orders: readonly number[];
  readonly splitting?: number;
  readonly counts?: Point;
}

export type Tuning = EwaldLayout & { readonly purpose: string; readonly crowding: number };

/** The shares of the allowed error that a plan aims for: at first, and once the box has outgrown one. */
const [AIM, AIM_WHEN_GROWING] = [0.8, 0.5];
const MAX_POINTS = 2 ** 28;
/** The edge of the cells in which crowding is counted, in mean distances between charges. */
const CROWDING_CELL = 1.5;

/** Keeps a plan that delivers the accuracy, and says what it is. */
export class EwaldTuner {
  private warned = false;
  private readonly purpose: string;

  constructor(
    private readonly context: ForceContext,
    private readonly settings: EwaldSettings,
    private readonly smearing: Smearing,
  ) {
    const { coupling, byType } = Charges.of(context);
    this.purpose = JSON.stringify([
      settings,
      coupling,
      byType,
      smearing.common,
      smearing.errorBeyond(smearing.cutoff / 2),
    ]);
  }

  private taskFor(box: Box, { stretch, crowding }: Pick<Tuning, 'stretch' | 'crowding'>): EwaldTask {
    const { settings, smearing } = this;
    const charges = Charges.of(this.context).subset.indices.length;
    return {
      ...settings,
      smearing,
      box,
      cell: cellOf(box, stretch),
      charges,
      crowding,
      mirrored: settings.boundary === 'plates',
    };
  }

  /** The squared error of a pair that gives the whole system the squared relative error 1. */
  private unitError(box: Box, crowding: number): number {
    const [{ coupling, byType }, { particles, units }] = [Charges.of(this.context), this.context.system];
    const squares = byType.reduce((total, own) => total + own.squares, 0);
    return (units.referenceForce / (coupling * squares)) ** 2 * ((particles.count * box.volume) / crowding);
  }

  /** That of the run which is carried on, if it was made for the same end, or else a new one. */
  atStart(box: Box, earlier: readonly Saved[]): Tuning {
    checkBoundary(this.settings.boundary, box);
    const kept = earlier.find((tuning) => (tuning as Tuning | null)?.purpose === this.purpose);
    return kept ? this.checked(kept as Tuning) : this.planned(box, this.crowdingIn(box), AIM);
  }

  /** The same plan, unless the box has outgrown it. */
  following(tuning: Tuning, box: Box): Tuning {
    const { accuracy, counts } = this.settings;
    if (this.warned || this.errorOf(tuning, box) <= accuracy) return tuning;
    const next = counts ? tuning : this.planned(box, tuning.crowding, AIM_WHEN_GROWING);
    const [shortfall, { step }] = [this.shortfallOf(next, box), this.context.clock];
    this.warned = shortfall !== undefined;
    this.context.warn(`on step ${step} the box has outgrown its plan: ${shortfall ?? this.describe(next, box)}`);
    return next;
  }

  announce(tuning: Tuning, box: Box): void {
    this.context.note(this.describe(tuning, box));
    const shortfall = this.shortfallOf(tuning, box);
    this.warned = shortfall !== undefined;
    if (shortfall) this.context.warn(shortfall);
    const { accuracy, boundary } = this.settings;
    const [unit, { stretch, splitting }] = [this.unitError(box, tuning.crowding), tuning];
    const across = boundary === 'slab' ? Math.sqrt(gapError(box, stretch, splitting) / unit) : 0;
    if (across <= accuracy) return;
    this.context.warn(
      `the slab may feel its copies across the gap, with a force error of up to ${across.toExponential(1)}. ` +
        `Make its cell ${stretchFor(box, unit * accuracy ** 2)} times as high as the box, not ${stretch}`,
    );
  }

  private planned(box: Box, crowding: number, aim: number): Tuning {
    const { settings, purpose } = this;
    const allowed = this.unitError(box, crowding) * (aim * settings.accuracy) ** 2;
    const stretch = settings.stretch ?? stretchFor(box, allowed / 4);
    const plan = planEwald(this.taskFor(box, { stretch, crowding }), allowed);
    return this.checked({ ...plan, boundary: settings.boundary, stretch, crowding, purpose });
  }

  private checked(tuning: Tuning): Tuning {
    const { splitting, range, stretch, crowding, order, boundary } = tuning;
    for (const value of [splitting, range + 1, stretch, crowding])
      checkNumber('a number of the mesh', value, 'positive');
    const counts = triple((axis) => checkInteger('the size of the mesh', tuning.counts?.[axis], 1));
    if (boundary !== this.settings.boundary || !this.settings.orders.includes(order)) {
      throw new LamellaError('the saved mesh is damaged', 'Use an earlier checkpoint.');
    }
    if (counts[0] * counts[1] * counts[2] <= MAX_POINTS && Math.max(...counts) < 2 ** 15) return { ...tuning, counts };
    throw new LamellaError(
      `${this.settings.name} would need ${counts.join(' x ')} modes, and the limit is ${MAX_POINTS}`,
      'Ask for less accuracy, leave the splitting and the order free, and check the units.',
    );
  }

  private partsOf(tuning: Tuning, box: Box): number[] {
    const { pairs, modes } = errorsOf(this.taskFor(box, tuning), tuning);
    return [pairs, modes].map((error) => Math.sqrt(error / this.unitError(box, tuning.crowding)));
  }

  private errorOf(tuning: Tuning, box: Box): number {
    return Portable.hypot(...this.partsOf(tuning, box));
  }

  private describe(tuning: Tuning, box: Box): string {
    const { counts, order, splitting, range, stretch, boundary } = tuning;
    return [
      `${this.settings.name}: ${order === NO_MESH ? `${counts.join(' x ')} modes` : `mesh ${counts.join(' x ')}, order ${order}`}`,
      `splitting ${Number(splitting.toPrecision(6))}`,
      range > 0 ? `pairs up to ${rounded(range)}` : 'no sum over pairs',
      ...(boundary === 'slab' ? [`cell ${stretch} boxes high`] : []),
      `estimated relative force error ${this.errorOf(tuning, box).toExponential(1)}`,
    ].join(', ');
  }

  private shortfallOf(tuning: Tuning, box: Box): string | undefined {
    const [{ accuracy, name }, { range, splitting, counts }] = [this.settings, tuning];
    const [error, [pairs, modes]] = [this.errorOf(tuning, box), this.partsOf(tuning, box)];
    if (error <= accuracy) return undefined;
    const smeared = this.smearing.common && range === 0 ? 'the smearing of the charges' : 'the splitting';
    const cause =
      modes > pairs || (this.settings.counts && this.settings.splitting === undefined)
        ? `a mesh of ${counts.join(' x ')} is too coarse for ${smeared}, which has the width ${rounded(1 / splitting)}. Make it finer, or leave it free`
        : `the sum over pairs ends at ${rounded(range || this.smearing.cutoff)}, too soon for the splitting or the smearing. Lengthen the cutoff, or leave the splitting free`;
    return `${name} has a force error of about ${error.toExponential(1)}, not ${accuracy}: ${cause}`;
  }

  /** Errors come from near by, so they grow where charges gather. */
  private crowdingIn(box: Box): number {
    const [{ indices }, { charges, positions }] = [Charges.of(this.context).subset, this.context.system.particles];
    const edge = CROWDING_CELL * Portable.cbrt(box.volume / indices.length);
    const counts = box.widths.map((width) => Math.max(1, Math.round(width / edge)));
    const cells = new Map<number, number>();
    let [squares, pairs] = [0, 0];
    for (const index of indices) {
      const cell = box
        .toFractions(vectorAt(positions, index))
        .reduce(
          (key, fraction, axis) => key * counts[axis] + Math.floor((fraction - Math.floor(fraction)) * counts[axis]),
          0,
        );
      const [own, others] = [charges[index] ** 2, cells.get(cell) ?? 0];
      cells.set(cell, others + own);
      pairs += 2 * own * others;
      squares += own;
    }
    return roundedUp(Math.max(1, (0.9 * pairs * counts[0] * counts[1] * counts[2]) / squares ** 2), 1.25);
  }
}
