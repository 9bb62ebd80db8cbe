import { LamellaError } from '../../errors.js';
import type { Control, Driver, Frame, ParticleControl, Reads, Thermometer } from '../../library.js';
import type { Session } from '../session.js';
import type { Varying } from '../words.js';

/** What a stage takes from the rest of the script. It remembers, so that the stage is made anew if any of it changes. */
export class Inputs {
  private readonly taken: (readonly [look: () => unknown, seen: unknown])[] = [];

  constructor(
    readonly session: Session,
    private readonly settings: Settings = { energy: false, virial: false },
  ) {}

  get isStale(): boolean {
    return this.taken.some(([look, seen]) => look() !== seen);
  }

  private take<T>(look: () => T): T {
    const seen = look();
    this.taken.push([look, seen]);
    return seen;
  }

  /** What working these variables out reads. */
  readsOf(names: readonly string[]): Reads {
    const any = (part: keyof Reads): boolean =>
      this.take(() => names.some((name) => this.session.variables.needs(name)[part]));
    return { particles: any('particles'), energies: any('energies') };
  }

  /** Numbers that are worked out together. */
  numbers(given: readonly Varying[]): Driver<number[]> {
    const controls = given.map((each) => this.control(each) as number | Driver<number>);
    return {
      reads: this.readsOf(given.flatMap((each) => (typeof each === 'number' ? [] : each.variable))),
      async value(frame) {
        const values: number[] = [];
        for (const each of controls) values.push(typeof each === 'number' ? each : await each.value(frame));
        return values;
      },
    };
  }

  combined(given: readonly Varying[], combine: (values: readonly number[]) => number): Control {
    if (given.every((each) => typeof each === 'number')) return combine(given);
    const { reads, value } = this.numbers(given);
    return { reads, value: async (frame: Frame) => combine(await value(frame)) };
  }

  /** A variable of the style atom gives a number for each particle. */
  particleControl(given: Varying, scale = 1): ParticleControl {
    if (typeof given === 'number') return given * scale;
    const { variables, references } = this.session;
    const [name, word] = [given.variable, `v_${given.variable}`];
    const reads = this.readsOf([name]);
    if (this.take(() => variables.outputsOf(name).perAtom !== undefined)) {
      return { perParticle: { reads, value: references.perAtom(word).value } };
    }
    const source = references.scalar(word);
    return { reads, value: async (frame) => scale * (await source.value(frame)) };
  }

  control(given: Varying, scale = 1): Control {
    const control = this.particleControl(given, scale);
    if (typeof control === 'number' || !('perParticle' in control)) return control;
    throw new LamellaError(
      `the variable "${(given as { variable: string }).variable}" has a value for each particle, and one number is needed`,
      'Give it the style equal.',
    );
  }

  /** A ramp, or the variable that stands in place of its start. */
  ramp([start, stop]: readonly [Varying, number]): Control {
    return typeof start === 'number' ? [start, stop] : this.control(start);
  }

  /** 1 for each particle in a region. */
  within(region: string | undefined): Driver<Uint8Array> | undefined {
    if (region === undefined) return undefined;
    const { layout } = this.session;
    this.take(() => layout.regions.get(region));
    return {
      reads: { particles: true, energies: this.readsOf(layout.variablesOf(region)).energies },
      async value(frame) {
        const [shape, { positions, count }] = [await layout.regionAt(region, frame), await frame.snapshot()];
        const [inside, at] = [new Uint8Array(count), [0, 0, 0] as [number, number, number]];
        for (let index = 0; index < count; index++) {
          for (let axis = 0; axis < 3; axis++) at[axis] = positions[3 * index + axis];
          inside[index] = Number(shape.contains(at));
        }
        return inside;
      },
    };
  }

  get thermometer(): Thermometer | undefined {
    return (
      this.take(() => this.settings.temperature && this.session.computes.thermometer(this.settings.temperature)) ||
      undefined
    );
  }

  get external(): { countsEnergy: boolean; countsVirial: boolean } {
    return { countsEnergy: this.take(() => this.settings.energy), countsVirial: this.take(() => this.settings.virial) };
  }
}

/** What fix_modify has said. */
export interface Settings {
  /** The id of a compute. */
  temperature?: string;
  energy: boolean;
  virial: boolean;
}
