/** A run, as it goes. It is only ever looked at, and hardly at all while no page is asking. */
import type { Frame, Observer } from '../engine/contracts.js';
import { LamellaError } from '../errors.js';
import { RunLog } from '../formats/log-reader.js';
import { analyseStressFile } from '../formats/stress-reader.js';
import { type BeadSource, beadsOfSystem, pictureOf } from '../report/bead-picture.js';
import type { Chart } from '../report/chart.js';
import { counted } from '../report/html/markup.js';
import { stressCharts } from '../report/stress-charts.js';
import { stagesOf, thermoCharts } from '../report/thermo.js';
import type { Sights } from '../script/sights.js';
import type { System } from '../system/system.js';
import type { Outline, Showing } from './showing.js';

const MILLISECONDS_BETWEEN_LOOKS = 100;
/** Work for the page is followed by a rest that is this many times as long. */
const REST = 20;
const LEAST_REST_MILLISECONDS = 50;
/** A page that has not asked for this long has been closed. */
const AUDIENCE_MILLISECONDS = 30_000;
const MOST_WARNINGS = 5;

type Live = NonNullable<Outline['live']>;

/** Keeps work to a small share of the time. */
class Ration {
  private restUntil = 0;

  get due(): boolean {
    return performance.now() >= this.restUntil;
  }

  async spend(work: () => Promise<void>): Promise<void> {
    const started = performance.now();
    await work();
    this.restUntil = performance.now() + Math.max(LEAST_REST_MILLISECONDS, REST * (performance.now() - started));
  }
}

export class LiveShowing implements Showing {
  /** Called when a page has all that there will be. */
  onSeenOut: (() => void) | undefined;
  private readonly log = new RunLog();
  private logIsFull = false;
  private beads: BeadSource | undefined;
  private state: Live = { status: 'running' };
  private edition = 0;
  /** Whether the page has fetched the beads since they were last copied. */
  private taken = true;
  private lastStep: number | undefined;
  private lastAsked = -Infinity;
  private column: string | undefined;
  private readonly stressFiles = new Set<string>();
  private readonly refused = new Map<string, string>();
  private profiles: readonly Chart[] = [];
  private thermo: readonly Chart[] = [];
  private readonly rations = { beads: new Ration(), thermo: new Ration(), stress: new Ration() };

  constructor(private readonly title: string) {}

  get hasAudience(): boolean {
    return performance.now() - this.lastAsked < AUDIENCE_MILLISECONDS;
  }

  /** Takes what the run prints, in whole lines. */
  hear(text: string): void {
    try {
      if (!this.logIsFull) for (const line of text.replace(/\n$/, '').split('\n')) this.log.add(line);
    } catch (error) {
      if (!(error instanceof LamellaError)) throw error;
      this.logIsFull = true;
    }
  }

  /** The engine is told of steps ahead, so their spacing is fitted to the pace of the run. */
  observer({ columns, stressFiles }: Sights): Observer {
    const started = performance.now();
    let [last, interval] = [{ step: 0, time: started }, 1];
    const observe = async (frame: Frame): Promise<void> => {
      const [{ step }, { firstStep, lastStep }, { beads: ration }] = [frame, frame.run, this.rations];
      for (const path of stressFiles) this.stressFiles.add(path);
      if (step > firstStep) {
        const fitting = ((step - last.step) * MILLISECONDS_BETWEEN_LOOKS) / (performance.now() - last.time);
        interval = Math.max(1, Math.round(Math.min(4 * interval, fitting)));
      }
      const progress = Number.isFinite(lastStep) ? (step - firstStep) / (lastStep - firstStep || 1) : undefined;
      this.state = { ...this.state, progress };
      const endsLongRun = step === lastStep && performance.now() - started > REST * MILLISECONDS_BETWEEN_LOOKS;
      if ((this.taken && ration.due) || endsLongRun) await ration.spend(() => this.copy(frame, columns));
      [last, this.lastStep] = [{ step, time: performance.now() }, step];
    };
    return {
      observe,
      nextStep: (step, { firstStep, lastStep }) =>
        step === firstStep ? step : Math.max(step, Math.min(lastStep, last.step + interval)),
    };
  }

  private async copy(frame: Frame, columns: Sights['columns']): Promise<void> {
    const beads = beadsOfSystem(frame.system, await frame.snapshot());
    for (const column of columns) {
      const values = column.name === this.column ? await this.measure(column, frame) : undefined;
      beads.columns.set(column.name, () => values);
    }
    this.show(beads);
  }

  /** A compute that the script never uses may not work, and that must not end the run. */
  private async measure(column: Sights['columns'][number], frame: Frame): Promise<Float32Array | undefined> {
    try {
      return this.refused.has(column.name) ? undefined : new Float32Array(await column.values(frame));
    } catch (error) {
      if (!(error instanceof LamellaError)) throw error;
      this.refused.set(column.name, `${column.name} cannot be shown: ${error.message}`);
      return undefined;
    }
  }

  private show(beads: BeadSource): void {
    [this.beads, this.taken] = [beads, false];
    this.edition++;
  }

  /** Shows the system as the script left it, unless that failed or its last step is shown already. */
  end(status: Live['status'], system?: System, error?: string): void {
    this.log.end();
    if (system && (this.lastStep === undefined || this.beads?.step !== this.lastStep))
      this.show({ ...beadsOfSystem(system), step: this.lastStep });
    this.state = { status, error };
    [this.rations.thermo, this.rations.stress] = [new Ration(), new Ration()];
  }

  async outline(seenOut: boolean): Promise<Outline> {
    this.lastAsked = performance.now();
    if (seenOut && this.onSeenOut) setTimeout(this.onSeenOut, MILLISECONDS_BETWEEN_LOOKS);
    const warnings = [...this.log.warnings.keys(), ...this.refused.values()].slice(-MOST_WARNINGS);
    return {
      title: this.title,
      kind: 'beads',
      frames: this.beads ? 1 : 0,
      edition: this.edition,
      hasCharts: true,
      warnings,
      live: this.state,
    };
  }

  async frame(_place: number | 'mean', name: string | undefined): ReturnType<Showing['frame']> {
    [this.taken, this.column] = [true, name];
    return this.beads && pictureOf(this.beads, name ? [name] : []);
  }

  async charts(): Promise<readonly Chart[]> {
    const { thermo, stress } = this.rations;
    if (stress.due)
      await stress.spend(async () => {
        this.profiles = await profilesOf(this.stressFiles);
      });
    if (thermo.due)
      await thermo.spend(async () => {
        this.thermo = stagesOf(this.log.runs, 1).flatMap(thermoCharts);
      });
    return [...this.profiles, ...this.thermo];
  }

  close(): void {
    this.beads = undefined;
  }
}

async function profilesOf(stressFiles: Iterable<string>): Promise<Chart[]> {
  const profiles: Chart[] = [];
  for (const path of stressFiles) {
    try {
      const analysis = await analyseStressFile(path);
      profiles.push({ ...stressCharts(analysis)[0], remark: `${path}, ${counted(analysis.blocks, 'block')}` });
    } catch (error) {
      // It has no block yet, or the script has moved it.
      if (!(error instanceof LamellaError)) throw error;
    }
  }
  return profiles;
}
