import type { IntegratorStage } from '../src/engine/contracts.js';
import type { StageContext, StagePlan, Update } from '../src/engine/operations.js';
import { checkNumber } from '../src/errors.js';
import { constant } from '../src/kernel/expr.js';
import { cross, plus, scaled, type Triple, triple } from '../src/kernel/vector.js';
import * as Portable from '../src/portable/math.js';
import type { Point } from '../src/system/box.js';
import { unitVector } from '../src/system/rotation.js';
import { halfKick } from './velocity-verlet.js';

/** Along an axis without a number, particles follow their forces. */
type Translation =
  | { readonly kind: 'steady'; readonly velocity: Triple<number | undefined> }
  /** The displacement is amplitude x sin(2 pi (time - since) / period). */
  | {
      readonly kind: 'sine';
      readonly amplitude: Triple<number | undefined>;
      readonly period: number;
      readonly since?: number;
    };

type Turning = { readonly kind: 'turning'; readonly about: Point; readonly axis: Point; readonly period: number };

export type MotionLaw = Translation | Turning;

/** The slope of a unit sine at a time, and its mean over the step that ends then. */
function sineRates(period: number, time: number, timestep: number): [number, number] {
  const frequency = (2 * Math.PI) / period;
  return [
    frequency * Portable.cos(frequency * time),
    (Portable.sin(frequency * time) - Portable.sin(frequency * (time - timestep))) / timestep,
  ];
}

function translating(context: StageContext, law: Translation): StagePlan {
  const { clock, timestep } = context;
  const sizes = law.kind === 'steady' ? law.velocity : law.amplitude;
  const [atEnd, onAverage] = [context.register(), context.register()];
  const act = (): void => {
    const [velocity, mean] =
      law.kind === 'sine' ? sineRates(law.period, clock.time - (law.since ?? 0), timestep) : [1, 1];
    atEnd.set(velocity);
    onAverage.set(mean);
  };
  const kick = (prescribes: boolean): Update => ({
    update(particle) {
      const { velocity = particle.velocity } = halfKick(context).update(particle);
      return {
        velocity: triple((axis) =>
          sizes[axis] === undefined
            ? velocity[axis]
            : prescribes
              ? atEnd.value.mul(sizes[axis])
              : particle.velocity[axis],
        ),
      };
    },
  });
  return {
    start: [{ act }, kick(true)],
    drift: ({ velocity }, time) => ({
      displacement: triple((axis) =>
        (sizes[axis] === undefined ? velocity[axis] : onAverage.value.mul(sizes[axis])).mul(time),
      ),
    }),
    finish: [kick(false)],
  };
}

function turning(context: StageContext, { about, axis, period }: Turning): StagePlan {
  const [arm, direction, frequency] = [
    context.offset('unwrapped'),
    unitVector('the axis', axis),
    (2 * Math.PI) / period,
  ];
  arm.setOrigin(about);
  const unit = triple((each) => constant(direction[each]));
  const around = cross(unit, arm.value);
  return {
    // Rodrigues's formula, less the identity.
    drift: (_, time) => ({
      displacement: plus(
        scaled(around, Portable.sin(frequency * time)),
        scaled(cross(unit, around), 2 * Portable.sin((frequency * time) / 2) ** 2),
      ),
    }),
    afterMove: [{ update: () => ({ velocity: scaled(around, frequency) }) }],
  };
}

/** Moves a group by a law, whatever the forces on it. It takes the place of an integrator. */
export function prescribedMotion({
  group = 'all',
  law,
}: {
  readonly group?: string;
  readonly law: MotionLaw;
}): IntegratorStage {
  if (law.kind !== 'steady') checkNumber('the period', Math.abs(law.period), 'positive');
  return {
    name: 'prescribed motion',
    group,
    prepare: (context) => (law.kind === 'turning' ? turning(context, law) : translating(context, law)),
  };
}
