/** From the items of a step to its phases. Steps that follow each other share one sweep over the particles. */
import type { Phase, Program } from '../parallel/program.js';
import type { SweepStep } from './quartet.js';
import type { Sweeps } from './sweeps.js';

interface StepItem {
  readonly step: SweepStep;
  /** What comes next needs its result. */
  readonly endsSweep?: boolean;
  readonly forOutput?: boolean;
}

interface PhasesItem {
  phases(program: Program): readonly Phase[];
  /** It reads no particle, so it need not wait for the steps before it. */
  readonly runsAhead?: boolean;
}

interface OccasionalItem {
  when(): boolean;
  readonly items: readonly Item[];
}

/** Ends the sweep by wrapping the particles and handing them to the sort. */
export const HAND_OVER = 'hand over';

export type Item = StepItem | PhasesItem | OccasionalItem | typeof HAND_OVER;

export const phasesItem = (phases: readonly Phase[]): Item => ({ phases: () => phases });

export const hostItem = (section: string, run: Phase['run'], runsAhead = false): Item => {
  const phase = { section, run };
  return { phases: () => [phase], runsAhead };
};

/** What a step that nobody measures still has to do after its forces. */
export const essential = (items: readonly Item[]): Item[] =>
  items.filter((item) => item === HAND_OVER || !('when' in item || ('step' in item && item.forOutput)));

/** Compiles each sweep once, however many sequences it is in. */
export class Sequencer {
  private readonly numbers = new Map<SweepStep, number>();
  private readonly compiled = new Map<string | PhasesItem, readonly Phase[]>();

  constructor(
    private readonly program: Program,
    private readonly sweeps: Sweeps,
  ) {}

  /** The steps at the end are returned as they are, for a later sweep to take along. */
  leavingTail(items: readonly Item[]): { phases: Phase[]; tail: Item[] } {
    const phases: Phase[] = [];
    let waiting: SweepStep[] = [];
    const endSweep = (handsOver = false): void => {
      if (waiting.length > 0 || handsOver) phases.push(...this.sweep(waiting, handsOver));
      waiting = [];
    };
    for (const item of items) {
      if (item === HAND_OVER) endSweep(true);
      else if ('step' in item) {
        waiting.push(item.step);
        if (item.endsSweep) endSweep();
      } else if ('when' in item) {
        endSweep();
        for (const { section, run } of this.phases(item.items))
          phases.push({ section, run: () => (item.when() ? run() : undefined) });
      } else {
        if (!item.runsAhead) endSweep();
        phases.push(...this.once(item, () => item.phases(this.program)));
      }
    }
    return { phases, tail: waiting.map((step) => ({ step })) };
  }

  phases(items: readonly Item[]): Phase[] {
    return this.leavingTail([...items, phasesItem([])]).phases;
  }

  private sweep(steps: readonly SweepStep[], handsOver: boolean): readonly Phase[] {
    for (const step of steps) if (!this.numbers.has(step)) this.numbers.set(step, this.numbers.size);
    const key = `${steps.map((step) => this.numbers.get(step))} ${handsOver}`;
    return this.once(key, () => this.sweeps.compile(this.program, steps, handsOver));
  }

  private once(key: string | PhasesItem, compile: () => readonly Phase[]): readonly Phase[] {
    const phases = this.compiled.get(key) ?? compile();
    this.compiled.set(key, phases);
    return phases;
  }
}
