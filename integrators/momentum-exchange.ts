import type { IntegratorStage, Snapshot } from '../src/engine/contracts.js';
import { checkInteger, checkNumber, LamellaError } from '../src/errors.js';
import type { System } from '../src/system/system.js';
import { everyNth } from './schedule.js';

export interface MomentumExchangeOptions {
  readonly group?: string;
  readonly every: number;
  /** The component of momentum that is exchanged, and the axis that the slabs are stacked along: 0, 1 or 2. */
  readonly component: number;
  readonly across: number;
  /** An even number. */
  readonly slabs: number;
  /** The pairs that are exchanged each time. One, by default. */
  readonly pairs?: number;
  /** Particles with a speed near this are chosen. By default, the fastest. */
  readonly speed?: number;
}

/** The members of a slab that move in a direction, best first. */
function candidates(
  options: MomentumExchangeOptions,
  state: Snapshot,
  members: Int32Array,
  slab: number,
  sign: number,
): Int32Array {
  const { component, across, slabs, speed } = options;
  const { positions, velocities, box } = state;
  const speedOf = (index: number): number => sign * velocities[3 * index + component];
  const miss = (index: number): number => (speed === undefined ? -speedOf(index) : Math.abs(speedOf(index) - speed));
  const slabOf = (index: number): number =>
    Math.floor((slabs * (positions[3 * index + across] - box.lo[across])) / box.lengths[across]);
  return members.filter((index) => slabOf(index) === slab && speedOf(index) >= 0).sort((a, b) => miss(a) - miss(b));
}

/** Returns the momentum that the first slab gains. */
function exchange(options: MomentumExchangeOptions, state: Snapshot, system: System): number {
  const { component, slabs, pairs = 1, group = 'all' } = options;
  const [{ velocities, types }, members] = [state, system.groups.indices(group)];
  const [forward, backward] = [
    candidates(options, state, members, 0, 1),
    candidates(options, state, members, slabs / 2, -1),
  ];
  let gained = 0;
  for (let pair = 0; pair < Math.min(pairs, forward.length, backward.length); pair++) {
    const [first, second] = [forward[pair], backward[pair]].map((index) => ({
      at: 3 * index + component,
      mass: system.massOf(types[index]),
    }));
    // An elastic collision along one axis, which for equal masses swaps the two velocities.
    const common =
      (first.mass * velocities[first.at] + second.mass * velocities[second.at]) / (first.mass + second.mass);
    gained += 2 * first.mass * (common - velocities[first.at]);
    for (const { at } of [first, second]) velocities[at] = 2 * common - velocities[at];
  }
  return gained;
}

/** Drives a shear flow by exchanging momentum between the first slab and the middle one (Muller-Plathe 1999). */
export function momentumExchange(options: MomentumExchangeOptions): IntegratorStage {
  const { group = 'all', every, slabs } = options;
  checkInteger('the interval', every, 1);
  checkInteger('the number of pairs', options.pairs ?? 1, 1);
  checkNumber('the speed', options.speed ?? 1, 'positive');
  if (checkInteger('the number of slabs', slabs, 4) % 2)
    throw new LamellaError(`there are ${slabs} slabs`, 'Give an even number.');
  const report = { scalar: 0 };
  return {
    name: 'momentum exchange',
    group,
    report,
    save: () => report.scalar,
    restore: (saved) => (report.scalar = Number(saved)),
    prepare: (context) => {
      for (const axis of [options.component, options.across])
        checkInteger('the axis', axis, 0, context.system.box.dimension - 1);
      const act = (): void => {
        const state = context.snapshot();
        report.scalar += exchange(options, state, context.system);
        context.setVelocities(state.velocities);
      };
      return { end: everyNth(context, every, [{ act, reads: { particles: true } }]) };
    },
  };
}
