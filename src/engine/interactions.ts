/** How a force says what energy it holds and where its stress lies. All of this writes kernel code. */
import { LamellaError } from '../errors.js';
import { type Triple, triple } from '../kernel/vector.js';
import type { Int } from '../kernel/wasm/int.js';
import type { Lanes, Real } from '../kernel/wasm/lanes.js';
import type { Handles } from '../pairs/store.js';
import { COMPONENTS, type TermKind } from './thermo.js';

/** A part of the energy and pressure that is reported apart. */
export interface Term {
  readonly name: string;
  readonly kind: TermKind;
  /** Why its interactions have no `forceRates`. */
  readonly form?: 'stepwise' | 'many-body' | 'not conservative';
}

export interface Body {
  /** From the last member to this one. */
  readonly offset: Triple<Real>;
  readonly force: Triple<Real>;
}

/** `first` is pushed by `forceOverDistance x separation`, and `second` the other way. */
export interface CentralForce {
  readonly first: Handles;
  readonly second: Handles;
  readonly separation: Triple<Real>;
  readonly forceOverDistance: Real;
}

/**
 * Four interactions of one term. In idle lanes, energies and forces are zero. A sink asks only for what it needs, and
 * outside any branch of its own.
 */
export interface Interaction {
  readonly term: Term;
  readonly members: readonly Handles[];
  energy?(): Real;
  /** One for each member. */
  bodies(): readonly Body[];
  /** The same forces, as pushes between two members at a time. */
  centralForces(): readonly CentralForce[];
  /**
   * How fast the `forceOverDistance` of each changes, given how fast their separations do. `jumps` adds what a force
   * that ends abruptly at its cutoff gives on average.
   */
  forceRates?(separations: readonly Triple<Real>[], jumps: boolean): Real[];
  /** A mask of the lanes whose central forces would diverge, and were capped. */
  capped?(): Real;
}

export interface TallySink {
  add(interaction: Interaction): void;
  close?(): void;
}

/** A sink is opened once in a kernel function. Tiles that run at the same time share no particle. */
export type Tally = (tile: Int, thread: Int) => TallySink;

export interface PairLaw extends Pick<Interaction, 'term' | 'energy'> {
  forceOverDistance(): Real;
  /** The slope of that in the squared distance. */
  forceSlope?(jumps: boolean): Real;
  /** Any force that is not along the line between the two. */
  sideways?(): Triple<Real>;
}

export function pairInteraction(
  lanes: Lanes,
  { first, second, separation }: Omit<CentralForce, 'forceOverDistance'>,
  { term, energy, forceOverDistance, forceSlope, sideways }: PairLaw,
): Interaction {
  const bodies = (): Body[] => {
    const strength = forceOverDistance();
    const [along, aside] = [triple((axis) => lanes.mul(strength, separation[axis])), sideways?.()];
    const force = aside ? triple((axis) => lanes.add(along[axis], aside[axis])) : along;
    return [
      { offset: separation, force },
      { offset: triple(() => lanes.constant(0)), force: triple((axis) => lanes.neg(force[axis])) },
    ];
  };
  const centralForces = (): CentralForce[] => {
    if (!sideways) return [{ first, second, separation, forceOverDistance: forceOverDistance() }];
    throw new LamellaError(
      `the ${term.kind} of ${term.name} is not central, so its local stress is not a symmetric tensor`,
      'Leave drag and noise out of this measurement, or take the stress of each particle.',
    );
  };
  const forceRates: Interaction['forceRates'] =
    forceSlope &&
    (([rate], jumps) => {
      const half = lanes.sum(separation.map((part, axis) => lanes.mul(part, rate[axis])));
      return [lanes.mul(forceSlope(jumps), lanes.add(half, half))];
    });
  return { term, energy, members: [first, second], bodies, centralForces, forceRates };
}

/** The sum of r F over the members, in the order of COMPONENTS. */
export function virialOf(lanes: Lanes, interaction: Interaction): Real[] {
  const bodies = interaction.bodies().slice(0, -1);
  return COMPONENTS.map(([a, b]) => lanes.sum(bodies.map(({ offset, force }) => lanes.mul(offset[a], force[b]))));
}
