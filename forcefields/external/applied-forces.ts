import type { IntegratorStage } from '../../src/engine/contracts.js';
import { type Control, Controls, type Driver, type ParticleControl } from '../../src/engine/controls.js';
import type { Operation } from '../../src/engine/operations.js';
import { checkNumber } from '../../src/errors.js';
import { constant, type Expr, ifLess } from '../../src/kernel/expr.js';
import { AXIS_NAMES, dot, minus, scaled, type Triple, triple, type Vector } from '../../src/kernel/vector.js';
import * as Portable from '../../src/portable/math.js';
import type { Point } from '../../src/system/box.js';
import { type ExternalOptions, externalField, virialAt } from './external-field.js';

export interface AppliedForceOptions<T> {
  readonly group?: string;
  readonly force: Triple<T>;
  /** 1 for the particles that it acts on, and 0 for the rest. All of the group, by default. */
  readonly where?: Driver<ArrayLike<number>>;
}

const shareOf = (controls: Controls, where: Driver<ArrayLike<number>> | undefined): Expr =>
  where ? controls.formula('the share', { perParticle: where }) : constant(1);

const formulasOf = (controls: Controls, force: Triple<ParticleControl | undefined>): Triple<Expr | undefined> =>
  triple((axis) =>
    force[axis] === undefined ? undefined : controls.formula(`the force along ${AXIS_NAMES[axis]}`, force[axis]),
  );

/** Adds a force. Its energy is minus force . position, unwrapped, unless one is given. */
export function addedForce(
  options: AppliedForceOptions<ParticleControl> &
    ExternalOptions & { readonly energy?: ParticleControl; readonly every?: number },
): IntegratorStage {
  const { every = 1 } = options;
  return externalField('added force', options, ({ offset, clock }, controls) => {
    const due = every === 1 ? 1 : controls.derived(() => Number(clock.step % every === 0));
    const [share, position] = [shareOf(controls, options.where).mul(due), offset('unwrapped').value];
    const force = scaled(formulasOf(controls, options.force) as Vector, share);
    return {
      force,
      energy:
        options.energy === undefined
          ? dot(force, position).neg()
          : controls.formula('the energy', options.energy).mul(share),
      virial: virialAt(position, force),
      totals: (particle) => scaled(particle.force, share),
    };
  });
}

/** Pushes each charge along a field. Its energy is as for `addedForce`, and it reports the total force that it adds. */
export function electricField(
  options: ExternalOptions & {
    readonly field: Triple<ParticleControl>;
    readonly where?: Driver<ArrayLike<number>>;
    readonly energy?: ParticleControl;
  },
): IntegratorStage {
  return externalField('electric field', options, ({ offset, system, particleRegister }, controls) => {
    const [share, position, charge] = [shareOf(controls, options.where), offset('unwrapped').value, particleRegister()];
    charge.set(system.particles.charges);
    const field = triple((axis) => controls.formula(`the field along ${AXIS_NAMES[axis]}`, options.field[axis]));
    const force = scaled(field, charge.value.mul(share).mul(system.units.energyPerChargePotential));
    const energy =
      options.energy === undefined
        ? dot(force, position).neg()
        : controls.formula('the energy', options.energy).mul(share);
    return { force, energy, virial: virialAt(position, force), totals: () => force };
  });
}

/** Pulls on each particle in proportion to its mass. `acceleration` is in units of force over mass. */
export function gravity(options: ExternalOptions & { readonly acceleration: Triple<Control> }): IntegratorStage {
  return externalField('gravity', options, ({ mass, system, offset }, controls) => {
    const pull = triple((axis) => controls.formula('the acceleration', options.acceleration[axis]));
    const force = scaled(pull, mass.div(system.units.energyPerMassSpeedSquared));
    return { force, energy: dot(force, offset('wrapped').value).neg() };
  });
}

/** A stage that replaces components of the force, and reports the total that it found. */
function replacing(
  name: string,
  { group = 'all', force: given, where }: AppliedForceOptions<ParticleControl | undefined>,
  averaged: boolean,
): IntegratorStage {
  const report = { vector: [0, 0, 0] };
  return {
    name,
    group,
    report,
    shapesLandscape: true,
    prepare: (context) => {
      const controls = new Controls(context);
      const [share, values] = [shareOf(controls, where), formulasOf(controls, given)];
      const operations = (outermost: boolean): Operation[] => {
        const mean = triple(context.register);
        const use = (totals: number[]): void => {
          if (outermost) report.vector = totals.slice(0, 3);
          for (const [axis, register] of mean.entries()) register.set(averaged ? totals[axis] / (totals[3] || 1) : 0);
        };
        const replaced = (force: Vector, axis: 0 | 1 | 2): Expr => {
          const value = values[axis]?.mul(Number(outermost)).add(averaged ? mean[axis].value : 0);
          return value ? ifLess(0, share, value, force[axis]) : force[axis];
        };
        return [
          ...controls.refresh,
          ...(outermost || averaged
            ? [{ sum: ({ force }) => [...scaled(force, share), share], use, forOutput: !averaged } satisfies Operation]
            : []),
          { update: ({ force }) => ({ force: triple((axis) => replaced(force, axis)) }) },
        ];
      };
      return { addForce: operations(true), innerForce: operations(false) };
    },
  };
}

/** Replaces the components of the force that are given. */
export const setForce = (options: AppliedForceOptions<ParticleControl | undefined>): IntegratorStage =>
  replacing('set force', options, false);

/** Gives each particle the mean force on the group plus the given one, so that the group moves as one. */
export const averagedForce = (options: AppliedForceOptions<Control | undefined>): IntegratorStage =>
  replacing('averaged force', options, true);

/** Keeps the part of the force along a `line`, or the part in the `plane` normal to a direction. */
export function confinedForce(options: {
  readonly group?: string;
  readonly to: 'line' | 'plane';
  readonly direction: Point;
}): IntegratorStage {
  const { group = 'all', to, direction } = options;
  const length = checkNumber('the length of the direction', Portable.hypot(...direction), 'positive');
  const unit = triple((axis) => constant(direction[axis] / length));
  const confine: Operation = {
    update: ({ force }) => {
      const along = scaled(unit, dot(force, unit));
      return { force: to === 'line' ? along : minus(force, along) };
    },
  };
  return {
    name: 'confined force',
    group,
    shapesLandscape: true,
    prepare: () => ({ addForce: [confine], innerForce: [confine] }),
  };
}

/** Adds -gamma v, and no noise. `factors` scale gamma by type. */
export function viscousDrag(options: {
  readonly group?: string;
  readonly gamma: number;
  readonly factors?: Readonly<Record<number, number>>;
}): IntegratorStage {
  const { group = 'all', gamma, factors = {} } = options;
  checkNumber('gamma', gamma);
  return {
    name: 'viscous drag',
    group,
    prepare: ({ byType, system }) => {
      const friction = byType(system.masses.map((_, row) => gamma * (factors[row + 1] ?? 1)));
      return { addForce: [{ update: ({ velocity, force }) => ({ force: minus(force, scaled(velocity, friction)) }) }] };
    },
  };
}
