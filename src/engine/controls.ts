/** Settings of a stage that may change during a run. */
import { checkNumber, type Domain } from '../errors.js';
import { constant, type Expr } from '../kernel/expr.js';
import type { Frame, Reads } from './contracts.js';
import type { Operation, StageContext } from './operations.js';

/** Works a value out anew on each step. */
export interface Driver<T> {
  /** What it asks of the frame beside step, time and box. Everything, by default, which is slower. */
  readonly reads?: Reads;
  value(frame: Frame): T | Promise<T>;
}

/** A number: fixed, going evenly from one value to another over a run, or driven. */
export type Control = number | readonly [start: number, stop: number] | Driver<number>;

/** The same, or a number for each particle, in order of id. */
export type ParticleControl = Control | { readonly perParticle: Driver<ArrayLike<number>> };

/** @internal Checks what can be checked beforehand. */
export function checkControl<T extends ParticleControl>(name: string, control: T, domain?: Domain): T {
  for (const value of [control].flat()) if (typeof value === 'number') checkNumber(name, value, domain);
  return control;
}

/** @internal The controls that a stage reads at one moment of the step. */
export class Controls {
  private readonly drivers: { reads: Reads; evaluate(frame: Frame): Promise<void> }[] = [];
  private readonly followers: (() => void)[] = [];

  constructor(private readonly context: StageContext) {}

  private drive<T>(driver: Driver<T>, use: (value: T) => void): void {
    const { reads = { particles: true, energies: true } } = driver;
    this.drivers.push({ reads, evaluate: async (frame) => use(await driver.value(frame)) });
  }

  /** Its value as of the last `refresh`. */
  number(name: string, control: Control, domain?: Domain): () => number {
    if (typeof control === 'number') return () => control;
    if (!('value' in control)) return () => control[0] + this.context.clock.progress * (control[1] - control[0]);
    let latest = Number.NaN;
    this.drive(control, (value) => {
      latest = checkNumber(`${name} on step ${this.context.clock.step}`, value, domain);
    });
    return () => latest;
  }

  formula(name: string, control: ParticleControl, domain?: Domain): Expr {
    if (typeof control === 'number') return constant(control);
    if ('perParticle' in control) {
      const register = this.context.particleRegister();
      this.drive(control.perParticle, (values) => {
        const { ids } = this.context.system.particles;
        for (let index = 0; index < ids.length; index++) {
          if (!(values[index] >= 0 && values[index] < Infinity) && (domain || !Number.isFinite(values[index])))
            checkNumber(`${name} of particle ${ids[index]}`, values[index], domain);
        }
        register.set(values);
      });
      return register.value;
    }
    if (!('value' in control) && control[0] === control[1]) return constant(control[0]);
    return this.derived(this.number(name, control, domain));
  }

  /** A symbol for a number that follows from the others. */
  derived(value: () => number): Expr {
    const register = this.context.register();
    this.follow(() => register.set(value()));
    return register.value;
  }

  /** Called after each refresh. */
  follow(action: () => void): void {
    this.followers.push(action);
  }

  /** To be asked for once all controls are known. */
  get refresh(): Operation[] {
    const { drivers, followers, context } = this;
    const reads = {
      particles: drivers.some(({ reads }) => reads.particles),
      energies: drivers.some(({ reads }) => reads.energies),
    };
    const evaluate = (): Promise<void> =>
      context.withFrame(async (frame) => {
        for (const driver of drivers) await driver.evaluate(frame);
      });
    return [...(drivers.length > 0 ? [{ reads, act: evaluate }] : []), ...followers.map((act) => ({ act }))];
  }
}
