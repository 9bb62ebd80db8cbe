/** A harmonic restraint on a collective variable: U = k (value - centre)^2 / 2. */
import type { IntegratorStage } from '../../src/engine/contracts.js';
import { type Control, Controls, checkControl } from '../../src/engine/controls.js';
import type { StageContext, StagePlan } from '../../src/engine/operations.js';
import type { Saved } from '../../src/engine/saved.js';
import { BoundVariable } from './bound-variable.js';
import type { CollectiveVariable } from './variable.js';

export interface RestraintOptions {
  readonly variable: CollectiveVariable;
  readonly stiffness: Control;
  readonly centre: Control;
}

/** As of the last evaluation of the forces. */
export interface RestraintReading {
  readonly value: number;
  readonly centre: number;
  readonly stiffness: number;
  readonly energy: number;
  /** On the variable: k (centre - value). */
  readonly force: number;
  /** What the changes of centre and stiffness have put into the system, over all steps so far. */
  readonly work: number;
}

export interface Restraint extends IntegratorStage {
  readonly reading: RestraintReading;
}

/** A few unstable steps do no harm that a thermostat does not mend. */
const [LEAST_UNSTABLE_STEPS, UNSTABLE_SHARE] = [5, 1e-3];

/** @internal The state of a restraint. Its owner moves it to each new value. */
export class Spring implements RestraintReading {
  value = 0;
  centre = 0;
  stiffness = 0;
  work = 0;

  get energy(): number {
    return (this.stiffness * (this.value - this.centre) ** 2) / 2;
  }

  get force(): number {
    return this.stiffness * (this.centre - this.value);
  }

  /** The work is the change of energy at a fixed value, averaged over the two ends of the step. A set-up does none. */
  move(value: number, centre: number, stiffness: number, isStep: boolean): void {
    if (isStep) {
      const after = stiffness * ((value - centre) ** 2 + (this.value - centre) ** 2);
      const before = this.stiffness * ((value - this.centre) ** 2 + (this.value - this.centre) ** 2);
      this.work += (after - before) / 4;
    }
    this.value = value;
    this.centre = centre;
    this.stiffness = stiffness;
  }

  /** `follow` is given the value on each step, and moves the spring. */
  plan(
    variable: CollectiveVariable,
    context: StageContext,
    follow: (value: number, isStep: boolean) => void,
  ): StagePlan {
    const bound = new BoundVariable(variable, context);
    const tally = { steps: 0, unstable: 0, warned: false };
    const watchStability = (): void => {
      tally.steps++;
      // Velocity Verlet is unstable beyond omega dt = 2.
      if (tally.warned || this.stiffness * bound.mobility() * context.timestep ** 2 < 4) return;
      tally.warned = ++tally.unstable >= Math.max(LEAST_UNSTABLE_STEPS, UNSTABLE_SHARE * tally.steps);
      if (!tally.warned) return;
      context.warn(
        `the restraint was too stiff for the time step on ${tally.unstable} of ${tally.steps} steps, so it heats the particles ` +
          'that it acts on and biases a free energy: lower the stiffness or the time step, or smooth the variable more',
      );
    };
    return {
      addForce: bound.operations((value) => {
        const isStep = context.settingUp() === undefined;
        follow(value, isStep);
        if (isStep) watchStability();
        return this.force;
      }),
      terms: () => [{ kind: 'external', name: 'restraint', energy: this.energy, virial: bound.virial() }],
    };
  }

  save(): Saved {
    const { value, centre, stiffness, work } = this;
    return { value, centre, stiffness, work };
  }

  restore(saved: Saved): void {
    const { value, centre, stiffness, work } = saved as Record<string, number>;
    Object.assign(this, { value, centre, stiffness, work });
  }
}

/** Its energy and virial always count in the totals, since a barostat that lacked them would sample another ensemble. */
export function restraint({ variable, ...given }: RestraintOptions): Restraint {
  checkControl('the stiffness', given.stiffness, 'nonNegative');
  checkControl('the centre', given.centre);
  const spring = new Spring();
  return {
    name: 'restraint',
    group: 'all',
    shapesLandscape: true,
    reading: spring,
    prepare(context) {
      const controls = new Controls(context);
      const centre = controls.number('the centre', given.centre);
      const stiffness = controls.number('the stiffness', given.stiffness, 'nonNegative');
      const { addForce = [], terms } = spring.plan(variable, context, (value, isStep) =>
        spring.move(value, centre(), stiffness(), isStep),
      );
      return { addForce: [...controls.refresh, ...addForce], terms };
    },
    save: () => spring.save(),
    restore: (saved) => spring.restore(saved),
  };
}
