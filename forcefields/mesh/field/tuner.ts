/** Chooses the cheapest mesh and window that meet an accuracy, and watches that they still suit the box. */

import type { ForceContext } from '../../../src/engine/contracts.js';
import { rounded } from '../../../src/engine/diagnosis.js';
import type { Saved } from '../../../src/engine/saved.js';
import { checkInteger, LamellaError } from '../../../src/errors.js';
import { triple } from '../../../src/kernel/vector.js';
import { goodSize, lineCost } from '../../../src/mesh/fft/sizes.js';
import * as Portable from '../../../src/portable/math.js';
import type { Box, Point } from '../../../src/system/box.js';
import { edgeLengths } from '../ewald-plan.js';
import type { Densities } from './densities.js';
import { meshError, type Power, type Window, widestSpacing } from './mesh-error.js';
import type { FieldModel } from './model.js';

export interface MeshOptions {
  /** The root mean square error of the forces, as a share of them. It is 1e-3 by default. */
  readonly accuracy?: number;
  readonly mesh?: Point;
  /** The order of the B-splines, whose smoothing is undone. `cic` is order 2 with the smoothing left in. */
  readonly window?: 'cic' | number;
}

export type FieldTuning = Window & { readonly counts: Point; readonly purpose: string };

const DEFAULT_ACCURACY = 1e-3;
const [LEAST_ACCURACY, SINGLE_ACCURACY] = [1e-12, 1e-5];
const ORDERS = [2, 3, 4, 5, 6, 7];
/**
 * Forces in a dense liquid are down to half of those among particles at random. Aliasing does not fall with them, and
 * the smoothing by a plain window nearly does.
 */
const marginOf = ({ plain }: Window): number => (plain ? 1.3 : 2.5);
/** How much finer than needed a mesh is made: at first, and once the box has been seen to grow. */
const [ROOM, ROOM_TO_GROW] = [1.03, 1.12];
const MAX_POINTS = 2 ** 27;
/** In widths of the filter: the spacings past which a mesh gets a warning, and is refused. */
const [COARSE, USELESS] = [1, 4];
const POWER_SAMPLES = 600;

export function checkMeshOptions({ accuracy, mesh, window }: MeshOptions): MeshOptions {
  if (accuracy !== undefined && !(accuracy >= LEAST_ACCURACY && accuracy < 1)) {
    throw new LamellaError(
      `the accuracy is ${accuracy}`,
      `Give ${LEAST_ACCURACY} or more, and less than 1. 1e-3 is usual.`,
    );
  }
  if (window !== undefined && window !== 'cic' && !ORDERS.includes(window)) {
    throw new LamellaError(`there is no window "${window}"`, 'Give cic, or an order from 2 to 7.');
  }
  return { accuracy, window, mesh: mesh && triple((axis) => checkInteger('the size of the mesh', mesh[axis], 1)) };
}

export const countsFor = (box: Box, spacing: number): Point =>
  triple((axis) => (axis < box.dimension ? goodSize(edgeLengths(box)[axis] / spacing + 0.5) : 1));

export const spacingOf = (box: Box, counts: Point): number =>
  Math.max(...box.axes.map((axis) => edgeLengths(box)[axis] / counts[axis]));

export class FieldTuner {
  private readonly power: Power;
  private readonly purpose: string;
  private readonly accuracy: number;
  private readonly limits = new Map<number, number>();
  private warned = false;

  constructor(
    private readonly context: ForceContext,
    private readonly model: FieldModel,
    private readonly densities: Densities,
    private readonly options: MeshOptions,
  ) {
    this.accuracy = options.accuracy ?? DEFAULT_ACCURACY;
    this.power = this.powerOfModel();
    this.purpose = JSON.stringify([model.name, options, model.reach, model.couplings.length, densities.count]);
  }

  /** The greatest share that any coupling has at each wave number, so the plan suits any strengths. */
  private powerOfModel(): Power {
    const { couplings, local, filter = 0, reach } = this.model;
    const numbers = Array.from({ length: POWER_SAMPLES }, (_, place) => (reach * (place + 0.5)) / POWER_SAMPLES);
    const transforms = [
      ...couplings.map(({ shape }) => shape.value),
      // Products of densities hold shorter waves than the densities do.
      ...(local ? [(square: number): number => Portable.exp((-square * filter ** 2) / 2)] : []),
    ];
    const shares = transforms.map((transform) => {
      const own = numbers.map((k) => Portable.pow(k, this.context.system.box.dimension + 1) * transform(k * k) ** 2);
      const whole = own.reduce((a, b) => a + b);
      return own.map((part) => part / whole);
    });
    return numbers.map((k, place) => [k, Math.max(...shares.map((own) => own[place]))]);
  }

  private get windows(): Window[] {
    const { window } = this.options;
    if (window === 'cic') return [{ order: 2, plain: true }];
    return (window ? [window] : ORDERS).map((order) => ({ order, plain: false }));
  }

  private limitFor(window: Window): number {
    const { dimension } = this.context.system.box;
    const limit =
      this.limits.get(window.order) ?? widestSpacing(this.power, dimension, window, this.accuracy / marginOf(window));
    this.limits.set(window.order, limit);
    return limit;
  }

  private errorOf(tuning: FieldTuning, box: Box): number {
    return marginOf(tuning) * meshError(this.power, box.dimension, tuning, spacingOf(box, tuning.counts));
  }

  /** In rough nanoseconds for a step. */
  private costOf({ counts, order }: FieldTuning): number {
    const transforms = 0.25 * counts.reduce((total, count) => total + lineCost(count), 0);
    const perPoint = this.densities.count * (2 + transforms) * (this.model.local ? 1.5 : 1);
    const perParticle = 1.2 * order ** 2 * Math.ceil(order / 4);
    return counts[0] * counts[1] * counts[2] * perPoint + this.context.system.particles.count * perParticle;
  }

  private planned(box: Box, room = ROOM): FieldTuning {
    const plans = this.windows.map((window) => ({
      ...window,
      counts: this.options.mesh ?? countsFor(box, this.limitFor(window) / room),
      purpose: this.purpose,
    }));
    const [cheapest] = plans
      .filter((plan) => spacingOf(box, plan.counts) <= this.limitFor(plan))
      .sort((a, b) => this.costOf(a) - this.costOf(b));
    return this.checked(cheapest ?? plans[plans.length - 1], box);
  }

  private checked(tuning: FieldTuning, box: Box): FieldTuning {
    const { name, filter } = this.model;
    const counts = triple((axis) => checkInteger('the size of the mesh', tuning.counts?.[axis], 1));
    if (!this.windows.some(({ order, plain }) => order === tuning.order && plain === tuning.plain)) {
      throw new LamellaError('the saved mesh is damaged', 'Use an earlier checkpoint.');
    }
    if (box.dimension === 2 && counts[2] > 1) {
      throw new LamellaError(`the mesh has ${counts[2]} points along z, in two dimensions`, 'Give it 1.');
    }
    if (counts[0] * counts[1] * counts[2] <= MAX_POINTS && Math.max(...counts) < 2 ** 15) return { ...tuning, counts };
    throw new LamellaError(
      `${name} would need a mesh of ${counts.join(' x ')}, and the limit is ${MAX_POINTS} points`,
      `Ask for less accuracy, leave the window free, and check the units${filter ? ' of sigma' : '. A potential with a kink or a hard core is better summed over pairs'}.`,
    );
  }

  /** That of the run which is carried on, if it was made for the same end, or else a new one. */
  atStart(box: Box, earlier: readonly Saved[]): FieldTuning {
    const kept = earlier.find((tuning) => (tuning as FieldTuning | null)?.purpose === this.purpose);
    return kept ? this.checked(kept as FieldTuning, box) : this.planned(box);
  }

  announce(tuning: FieldTuning, box: Box): void {
    const { context, model, accuracy } = this;
    this.watch(tuning, box, '');
    context.note(this.describe(tuning, box));
    if (context.space.store.lanes.bytes === 4 && accuracy < SINGLE_ACCURACY) {
      context.warn(
        `mixed precision may round the forces of ${model.name} by more than ${accuracy}. Use double precision for that`,
      );
    }
  }

  /** The same plan, unless the box has outgrown it. */
  following(tuning: FieldTuning, box: Box): FieldTuning {
    const when = `on step ${this.context.clock.step} the box has outgrown its mesh: `;
    if (this.options.mesh || spacingOf(box, tuning.counts) <= this.limitFor(tuning)) {
      this.watch(tuning, box, when);
      return tuning;
    }
    const next = this.planned(box, ROOM_TO_GROW);
    this.context.warn(`${when}it goes on with ${this.describe(next, box)}`);
    return next;
  }

  /** A mesh and window that are both given are a model of their own, and are held only to an accuracy that was asked for. */
  private watch(tuning: FieldTuning, box: Box, when: string): void {
    const [{ name, filter, range = 0 }, { mesh, window, accuracy }] = [this.model, this.options];
    const width = Math.min(...box.axes.map((axis) => box.widths[axis]));
    if (range > width) {
      throw new LamellaError(
        `${name} acts up to ${rounded(range)}, and the box is only ${rounded(width)} wide`,
        'Use a larger box, or sum it over pairs.',
      );
    }
    if (!mesh) return;
    const spacing = spacingOf(box, mesh);
    const narrow = filter !== undefined && spacing > COARSE * filter * (1 + 1e-9);
    const missed = (accuracy !== undefined || window === undefined) && spacing > this.limitFor(tuning);
    if (!narrow && !missed) return;
    const cause = narrow
      ? `the filter of ${name}, sigma = ${filter}, is narrower than the spacing ${rounded(spacing)} of its mesh`
      : `a mesh of ${mesh.join(' x ')} is too coarse for ${name} at an accuracy of ${this.accuracy}`;
    const needed = countsFor(box, Math.min(narrow ? filter : Infinity, missed ? this.limitFor(tuning) : Infinity));
    const remedy = `Use a mesh of ${needed.join(' x ')}${window === 'cic' ? '' : ', or leave it free'}`;
    if (narrow && spacing > USELESS * filter) throw new LamellaError(when + cause, `${remedy}.`);
    if (this.warned) return;
    this.warned = true;
    this.context.warn(`${when}${cause}, so forces are off by about ${this.errorText(tuning, box)}. ${remedy}`);
  }

  private errorText(tuning: FieldTuning, box: Box): string {
    return Math.min(1, this.errorOf(tuning, box)).toExponential(1);
  }

  private describe(tuning: FieldTuning, box: Box): string {
    const [{ counts, order, plain }, { count }] = [tuning, this.densities];
    return [
      `${this.model.name}: mesh ${counts.join(' x ')}`,
      plain ? 'window cic' : `order ${order}`,
      `${count} ${count === 1 ? 'density' : 'densities'}`,
      `estimated relative force error ${this.errorText(tuning, box)}`,
    ].join(', ');
  }
}
