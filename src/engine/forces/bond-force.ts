import { LamellaError } from '../../errors.js';
import { evaluate } from '../../kernel/calculus.js';
import type { Expr } from '../../kernel/expr.js';
import type { Alarm } from '../../parallel/alarms.js';
import type { Point } from '../../system/box.js';
import type { Force, ForceContext } from '../contracts.js';
import { pairInteraction } from '../interactions.js';
import { type BondedCoefficients, bondedForce } from './bonded-loop.js';
import { DISTANCE, forceOverDistance, SEPARATION, SQUARED_DISTANCE, singularity, squaredLength } from './distance.js';
import { asConstants, type Potential, type Symbols, type Values } from './parameters.js';
import { describeWorstLink } from './worst-link.js';

export interface BondPotential<K extends string = string> extends Potential<K> {
  energy(r: Expr, parameters: Symbols<K>): Expr;
  /** The lengths past which a run gives a warning, and stops. */
  limits?(parameters: Symbols<K>): { readonly strained: Expr; readonly broken: Expr };
  /** The special-bond weights that the potential is meant for. Others get a warning. */
  readonly specialWeights?: Point;
}

export const defineBondPotential = <K extends string>(potential: BondPotential<K>): BondPotential<K> => potential;

/** A force on all the bonds of a system. Later coefficients replace earlier ones. */
export function bondForce<K extends string>(
  potential: BondPotential<K>,
  coefficients: readonly BondedCoefficients<NoInfer<K>>[],
): Force {
  return bondedForce('bond', potential, coefficients, (context, parameters, rows) => {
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
        .define(SQUARED_DISTANCE, squaredLength(SEPARATION));
      const plain = scope.value(forceOverDistance(energy));
      const force = measured ? lanes.add(plain, scope.value(singularity(energy))) : plain;
      for (const { length, alarm } of guards) {
        alarm.raiseIf(lanes.any(lanes.less(scope.value(length.pow(2)), scope.value(SQUARED_DISTANCE))));
      }
      return pairInteraction(
        lanes,
        { first, second, separation },
        { term, energy: () => occupiedOnly(scope.value(energy)), forceOverDistance: () => occupiedOnly(force) },
      );
    };
  });
}

function lengthGuards<K extends string>(
  context: ForceContext,
  { name, limits }: BondPotential<K>,
  parameters: Symbols<K>,
  rows: readonly Values<K>[],
): { length: Expr; alarm: Alarm }[] {
  if (!limits) return [];
  const describeWorst = (limit: 'strained' | 'broken'): string => {
    const byType = rows.map((row) => evaluate(limits(asConstants(row))[limit], new Map()));
    return describeWorstLink(
      context,
      { kind: 'bond', name },
      (separation, type) => Math.hypot(...separation) / byType[type - 1],
    );
  };
  let warned = false;
  const broken = context.alarms.add(() => {
    throw new LamellaError(
      `${describeWorst('broken')}, and has broken`,
      `The likely cause is an overlap or a stretched bond in the starting state, or that the time step of ` +
        `${context.timestep} is too long. Relax the state with softer potentials, or shorten the step.`,
    );
  });
  const strained = context.alarms.add(() => {
    if (!warned) context.warn(`${describeWorst('strained')}; its force is capped there. Later ones are not reported`);
    warned = true;
  });
  const lengths = limits(parameters);
  return [
    { length: lengths.broken, alarm: broken },
    { length: lengths.strained, alarm: strained },
  ];
}
