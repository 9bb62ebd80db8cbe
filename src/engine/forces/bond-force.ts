import { LamellaError } from '../../errors.js';
import { differentiate, evaluate } from '../../kernel/calculus.js';
import type { Expr } from '../../kernel/expr.js';
import type { Alarm } from '../../parallel/alarms.js';
import * as Portable from '../../portable/math.js';
import type { Point } from '../../system/box.js';
import type { Force, ForceContext } from '../contracts.js';
import { pairInteraction } from '../interactions.js';
import { type BondedCoefficients, type BondedOptions, bondedForce } from './bonded-loop.js';
import { DISTANCE, forceOverDistance, SEPARATION, SQUARED_DISTANCE, singularity, squaredLength } from './distance.js';
import { asConstants, type Coefficients, type Potential, type Symbols } from './parameters.js';
import { describeWorstLink } from './worst-link.js';

export interface BondPotential<K extends string = string> extends Potential<K> {
  energy(r: Expr, parameters: Symbols<K>): Expr;
  /** The lengths past which a run gives a warning, and stops. */
  limits?(parameters: Symbols<K>): { readonly strained: Expr; readonly broken: Expr };
  /** The lengths between which the energy is known. A run stops outside them. */
  span?(parameters: Symbols<K>): { readonly shortest: Expr; readonly longest: Expr };
  /** The special-bond weights that the potential is meant for. Others get a warning. */
  readonly specialWeights?: Point;
}

export const defineBondPotential = <K extends string>(potential: BondPotential<K>): BondPotential<K> => potential;

/** A force on the bonds of a system. Later coefficients replace earlier ones. */
export function bondForce<K extends string>(
  potential: BondPotential<K>,
  coefficients: readonly BondedCoefficients<NoInfer<K>>[],
  options?: BondedOptions,
): Force {
  return bondedForce('bond', potential, coefficients, options, (context, parameters, rows) => {
    const { system, space } = context;
    const { lanes } = space.store;
    if (potential.specialWeights?.some((weight, place) => weight !== system.specialWeights[place])) {
      const [meant, actual] = [potential.specialWeights.join(' '), system.specialWeights.join(' ')];
      context.warn(`${potential.name} bonds are meant for the special bond weights ${meant}, and they are ${actual}`);
    }
    const energy = potential.energy(DISTANCE, parameters);
    const guards = lengthGuards(context, potential, parameters, rows);

    return ({ members: [first, second], links: [separation], scope, occupiedOnly, term, measured }) => {
      scope
        .bindVector(SEPARATION, system.box.dimension, () => separation)
        .define(SQUARED_DISTANCE, squaredLength(SEPARATION, system.units));
      const plain = scope.value(forceOverDistance(energy));
      const force = measured ? lanes.add(plain, scope.value(singularity(energy, system.units))) : plain;
      for (const { length, below, alarm } of guards) {
        const [limit, actual] = [scope.value(length.pow(2)), scope.value(SQUARED_DISTANCE)];
        alarm.raiseIf(lanes.any(below ? occupiedOnly(lanes.less(actual, limit)) : lanes.less(limit, actual)));
      }
      return pairInteraction(
        lanes,
        { first, second, separation },
        {
          term,
          energy: () => occupiedOnly(scope.value(energy)),
          forceOverDistance: () => occupiedOnly(force),
          forceSlope: () => occupiedOnly(scope.value(differentiate(forceOverDistance(energy), SQUARED_DISTANCE))),
        },
      );
    };
  });
}

interface LengthGuard {
  readonly length: Expr;
  /** Whether it is shorter bonds that raise the alarm. */
  readonly below: boolean;
  readonly alarm: Alarm;
}

function lengthGuards<K extends string>(
  context: ForceContext,
  { name, limits, span }: BondPotential<K>,
  parameters: Symbols<K>,
  rows: readonly (Coefficients<K> | undefined)[],
): LengthGuard[] {
  const guard = (
    limit: (own: Symbols<K>) => Expr,
    below: boolean,
    handle: (worst: () => string) => void,
  ): LengthGuard => {
    const worst = (): string => {
      const byType = rows.map((row) => (row ? evaluate(limit(asConstants(row)), new Map()) : Number.NaN));
      const excess = (link: Point, type: number): number =>
        Portable.pow(Portable.hypot(...link) / byType[type - 1], below ? -1 : 1);
      return describeWorstLink(context, { kind: 'bond', name }, excess);
    };
    return { length: limit(parameters), below, alarm: context.alarms.add(() => handle(worst)) };
  };
  const stop = (outcome: string) => (worst: () => string) => {
    throw new LamellaError(
      `${worst()}, ${outcome}`,
      `The likely cause is an overlap or a stretched bond in the starting state, or that the time step of ` +
        `${context.timestep} is too long. Relax the state with softer potentials, or shorten the step.`,
    );
  };
  let warned = false;
  const warn = (worst: () => string): void => {
    if (!warned) context.warn(`${worst()}; its force is capped there. Later ones are not reported`);
    warned = true;
  };
  const guards: LengthGuard[] = [];
  if (limits) {
    guards.push(guard((own) => limits(own).broken, false, stop('and has broken')));
    guards.push(guard((own) => limits(own).strained, false, warn));
  }
  if (span) {
    guards.push(guard((own) => span(own).shortest, true, stop('which is below the start of its table')));
    guards.push(guard((own) => span(own).longest, false, stop('which is past the end of its table')));
  }
  return guards;
}
