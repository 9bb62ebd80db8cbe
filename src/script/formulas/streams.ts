import type { Saved } from '../../library.js';
import { Ranmar } from '../../system/ranmar.js';

type States = readonly (Float64Array | null)[];

/** The numbers of `random` and `normal`. As in LAMMPS, one stream serves all per-atom formulas and one the rest. */
export class Streams {
  private generators: (Ranmar | undefined)[] = [];
  /** The last step on which numbers were drawn, and the states before that. */
  private latest: { readonly step: number; readonly before: States } | undefined;
  /** What the streams go on from, once the step of a checkpoint has been set up again. */
  private after: States | undefined;

  /** The first seed that a stream meets counts. */
  generator(perAtom: boolean, seed: number, step: number): Ranmar {
    if (step !== this.latest?.step) {
      if (this.after) this.use(this.after);
      [this.latest, this.after] = [{ step, before: this.states() }, undefined];
    }
    const stream = Number(perAtom);
    this.generators[stream] ??= Ranmar.seeded(seed);
    return this.generators[stream];
  }

  /** `step` is given during a run, whose forces will be worked out again from the same numbers. */
  save(step?: number): Saved {
    return { now: this.after ?? this.states(), again: this.latest?.step === step ? this.latest : undefined };
  }

  restore(saved: Saved): void {
    const { now, again } = saved as { now: States; again?: Streams['latest'] };
    for (const states of [now, again?.before ?? now]) this.use(states);
    [this.latest, this.after] = [again, again && now];
  }

  private states(): States {
    return [0, 1].map((stream) => this.generators[stream]?.state.slice() ?? null);
  }

  private use(states: States): void {
    this.generators = states.map((state) => (state ? new Ranmar(Float64Array.from(state)) : undefined));
  }
}
