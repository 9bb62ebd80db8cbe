import type { IntegratorStage } from '../src/engine/contracts.js';
import { type Control, Controls } from '../src/engine/controls.js';
import type { StageContext } from '../src/engine/operations.js';
import { checkInteger, LamellaError } from '../src/errors.js';
import { AXES, AXIS_NAMES, triple } from '../src/kernel/vector.js';
import * as Portable from '../src/portable/math.js';
import { type Box, type Point, product } from '../src/system/box.js';
import { everyNth } from './schedule.js';

/** How a length or a tilt changes from the start of a run. A length changes about its middle. */
export type StrainLaw =
  /** Evenly over the run: to given bounds or a given tilt, by given amounts, or by a factor. */
  | { readonly kind: 'final' | 'delta'; readonly values: readonly number[] }
  | { readonly kind: 'scale'; readonly factor: number }
  /** At a speed, at an engineering strain rate, or at a true one. */
  | { readonly kind: 'velocity' | 'engineering' | 'true'; readonly rate: number }
  | { readonly kind: 'sine'; readonly amplitude: number; readonly period: number }
  | { readonly kind: 'driven'; readonly change: Control; readonly rate: Control }
  /** A length that keeps the volume constant. */
  | { readonly kind: 'volume' };

const TILT_NAMES = ['xy', 'xz', 'yz'] as const;
const PARTS = [...AXIS_NAMES, ...TILT_NAMES];

export interface StrainOptions extends Partial<Record<(typeof PARTS)[number], StrainLaw>> {
  /**
   * With `positions`, the default, the group is carried along. With `velocities`, a particle that crosses a face takes
   * on the velocity of its image, and pair friction sees that too: the boundaries of Lees and Edwards (1972).
   */
  readonly remap?: 'positions' | 'velocities' | 'none';
  readonly group?: string;
  readonly every?: number;
  /** Whether a tilt of over half an edge is exchanged for its smaller equivalent. It is by default. */
  readonly flip?: boolean;
}

/** A length or a tilt, and its rate of change. */
type Moving = readonly [value: number, rate: number];

/** The box at the start of a ramp: lo, hi, tilt, the step, and then the latest change and rate of each driven part. */
const [ANCHOR_STEP, DRIVEN, ANCHOR_LENGTH] = [9, 10, 22];

/** `across` is the length that an engineering strain is measured by. */
function follow(law: StrainLaw, start: number, across: number, time: number): Moving | undefined {
  switch (law.kind) {
    case 'velocity':
      return [start + law.rate * time, law.rate];
    case 'engineering':
      return [start + law.rate * across * time, law.rate * across];
    case 'true':
      return [start * Portable.exp(law.rate * time), law.rate * start * Portable.exp(law.rate * time)];
    case 'sine': {
      const frequency = (2 * Math.PI) / law.period;
      return [
        start + law.amplitude * Portable.sin(frequency * time),
        law.amplitude * frequency * Portable.cos(frequency * time),
      ];
    }
    default:
      return undefined;
  }
}

class Deformation {
  constructor(
    private readonly options: StrainOptions,
    private readonly anchor: Float64Array,
    private readonly time: number,
    private readonly duration: number,
  ) {}

  private evenly(start: number, change: number): Moving {
    const rate = this.duration > 0 ? change / this.duration : 0;
    return [start + rate * this.time, rate];
  }

  private driven(part: number, start: number): Moving {
    return [start + this.anchor[DRIVEN + 2 * part], this.anchor[DRIVEN + 2 * part + 1]];
  }

  private firstLength(axis: number): number {
    return this.anchor[3 + axis] - this.anchor[axis];
  }

  private about(axis: number, [length, rate]: Moving): [Moving, Moving] {
    const middle = (this.anchor[axis] + this.anchor[3 + axis]) / 2;
    return [
      [middle - length / 2, -rate / 2],
      [middle + length / 2, rate / 2],
    ];
  }

  private ends(axis: number, box: Box): [Moving, Moving] {
    const [law, { anchor }, length] = [this.options[AXIS_NAMES[axis]], this, this.firstLength(axis)];
    if (law?.kind === 'final' || law?.kind === 'delta') {
      const end = (side: number): Moving =>
        this.evenly(anchor[3 * side + axis], law.values[side] - (law.kind === 'final' ? anchor[3 * side + axis] : 0));
      return [end(0), end(1)];
    }
    if (law?.kind === 'scale') return this.about(axis, this.evenly(length, (law.factor - 1) * length));
    if (law?.kind === 'driven') return this.about(axis, this.driven(axis, length));
    const moving = law && follow(law, length, length, this.time);
    return moving
      ? this.about(axis, moving)
      : [
          [box.lo[axis], 0],
          [box.hi[axis], 0],
        ];
  }

  private bounds(box: Box): [Moving, Moving][] {
    const ends = AXES.map((axis) => this.ends(axis, box));
    const free = AXES.filter((axis) => this.options[AXIS_NAMES[axis]]?.kind === 'volume');
    let [growth, growthRate] = [1, 0];
    for (const axis of AXES.filter((each) => this.options[AXIS_NAMES[each]] && !free.includes(each))) {
      const [[lo, loRate], [hi, hiRate]] = ends[axis];
      growth *= (hi - lo) / this.firstLength(axis);
      growthRate += (hiRate - loRate) / (hi - lo);
    }
    for (const axis of free) {
      const length = this.firstLength(axis) * Portable.pow(growth, -1 / free.length);
      ends[axis] = this.about(axis, [length, (-length * growthRate) / free.length]);
    }
    return ends;
  }

  private tilt(place: number, box: Box, [edge, edgeRate]: Moving): Moving {
    const [law, start] = [this.options[TILT_NAMES[place]], this.anchor[6 + place]];
    if (!law) return [box.tilt[place], 0];
    const [tilt, rate] =
      law.kind === 'final' || law.kind === 'delta'
        ? this.evenly(start, law.values[0] - (law.kind === 'final' ? start : 0))
        : (follow(law, start, this.firstLength(place === 0 ? 1 : 2), this.time) ?? this.driven(3 + place, start));
    // Of its equivalents, the one nearest to the present tilt, which may have been flipped.
    const edges = Math.round(tilt / edge - box.tilt[place] / box.lengths[place === 2 ? 1 : 0]);
    return [tilt - edges * edge, rate - edges * edgeRate];
  }

  apply(box: Box): Box {
    const ends = this.bounds(box);
    const [lo, hi] = [0, 1].map((side) => triple((axis) => ends[axis][side][0]));
    const lengths = triple((axis): Moving => [hi[axis] - lo[axis], ends[axis][1][1] - ends[axis][0][1]]);
    const [xy, xz, yz] = triple((place) => this.tilt(place, box, lengths[place === 2 ? 1 : 0]));
    return box.resized({ lo, hi, tilt: box.triclinic ? [xy[0], xz[0], yz[0]] : undefined }).atRate({
      lo: triple((axis) => ends[axis][0][1]),
      matrix: [
        [lengths[0][1], xy[1], xz[1]],
        [0, lengths[1][1], yz[1]],
        [0, 0, lengths[2][1]],
      ],
    });
  }
}

/** The same lattice, with each tilt within half of the edge that it lies along. */
function flipped(box: Box, options: StrainOptions): Box {
  const excess = (tilt: number, axis: 0 | 1): number =>
    box.isPeriodic(axis) && Math.abs(tilt) > box.lengths[axis] / 2 ? Math.round(tilt / box.lengths[axis]) : 0;
  const [[xy, xz, yz], [lx, ly]] = [box.tilt, box.lengths];
  const turns = excess(yz, 1);
  if (turns !== 0 && (options.xy || options.xz)) {
    throw new LamellaError(
      'yz has reached half of the box while xy or xz also changes',
      'Use "flip no", or a smaller strain.',
    );
  }
  const leaning = xz - turns * xy;
  const tilt: Point = [xy - excess(xy, 0) * lx, leaning - excess(leaning, 0) * lx, yz - turns * ly];
  return tilt.some((value, place) => value !== box.tilt[place]) ? box.resized({ tilt }) : box;
}

function checkLaws(options: StrainOptions, box: Box): string[] {
  const parts = PARTS.filter((part) => options[part]);
  for (const part of parts) {
    const { kind } = options[part] as StrainLaw;
    const axis = 'xyz'.indexOf(part.at(-1) as string);
    const fault =
      axis >= box.dimension
        ? ['the box has two dimensions', 'Leave z alone.']
        : part.length === 2 && !box.triclinic
          ? ['the box is not triclinic', 'Make it from a prism, or put "change_box all triclinic" first.']
          : part.length === 2 && (kind === 'volume' || kind === 'scale')
            ? ['it is a tilt', 'Use another law for it.']
            : box.boundaries[axis].some((face) => face.startsWith('shrink'))
              ? ['the box is shrink-wrapped there', 'Make it periodic or fixed.']
              : undefined;
    if (fault) throw new LamellaError(`${part} cannot be deformed in this way: ${fault[0]}`, fault[1]);
  }
  return parts;
}

function drivenParts(context: StageContext, options: StrainOptions, anchor: () => Float64Array): Controls {
  const controls = new Controls(context);
  for (const [place, part] of PARTS.entries()) {
    const law = options[part];
    if (law?.kind !== 'driven') continue;
    const values = [
      controls.number(`the change of ${part}`, law.change),
      controls.number(`the rate of ${part}`, law.rate),
    ];
    controls.follow(() => anchor().set([values[0](), values[1]()], DRIVEN + 2 * place));
  }
  return controls;
}

/** Stretches and shears the box at the end of each step, and sets up the flow that SLLOD and DPD then see. */
export function strainBox(options: StrainOptions): IntegratorStage {
  const { remap = 'positions', group = 'all', every = 1, flip = true } = options;
  checkInteger('the interval', every, 1);
  const name = 'box deformation';
  let kept: Float64Array = new Float64Array(ANCHOR_LENGTH).fill(-1);
  return {
    name,
    group,
    save: () => kept.slice(),
    restore: (saved) => (kept = (saved as Float64Array).slice()),
    prepare: (context) => {
      const { box, clock, timestep } = context;
      box.claim(checkLaws(options, box.current), name);
      if (remap === 'velocities') box.dragImages();
      const [move, exchange] = [box.lateMover(remap === 'positions' ? group : undefined), box.mover()];
      let anchor = kept;
      const span = (): readonly number[] => clock.run.ramp ?? [clock.run.firstStep, clock.run.lastStep];
      let duration = 0;
      const at = (step: number, from: Box): Box =>
        new Deformation(options, anchor, (step - anchor[ANCHOR_STEP]) * timestep, duration).apply(from);
      const deform = (): void => {
        kept = anchor;
        move(at(clock.step, box.current));
      };
      const flipBox = (): void => {
        const [old, next] = [box.current, flipped(box.current, options)];
        if (next === old) return;
        const renumbering = product(next.inverse, old.matrix);
        box.renumberImages(triple((row) => triple((column) => Math.round(renumbering[row][column]))));
        exchange(next.atRate(at(clock.step - 1, next).rate));
      };
      const controls = drivenParts(context, options, () => anchor);
      return {
        beginRun(start) {
          const [first, last] = span();
          duration = (last - first) * timestep;
          // A ramp that began in an earlier run goes on from the box that it began with.
          const goesOn = first < clock.step && kept[ANCHOR_STEP] === first;
          anchor = goesOn
            ? kept
            : Float64Array.of(...start.lo, ...start.hi, ...start.tilt, first, ...new Float64Array(12));
          return start.atRate(at(Math.max(first, clock.step - (clock.step % every)), start).rate);
        },
        start: flip && box.current.triclinic ? [{ act: flipBox }] : [],
        end: everyNth(context, every, [...controls.refresh, { act: deform, reads: { particles: true } }]),
      };
    },
  };
}
