import { LamellaError } from '../errors.js';
import { type ColumnFormats, formatNumber } from '../formats/printf.js';
import type { Frame, Observer } from '../library.js';
import { nextMultiple, nextStepFrom } from './measuring/cadence.js';
import { valuesOf } from './measuring/derived.js';
import type { Source } from './references.js';
import type { Session } from './session.js';
import { QUANTITIES } from './thermo-quantities.js';
import { type Line, type TableColumn, thermoTable } from './thermo-table.js';
import type { Varying } from './words.js';

const STANDARD_COLUMNS: Readonly<Record<Line, string>> = {
  one: 'step temp epair emol etotal press',
  multi: 'etotal ke temp pe ebond eangle edihed eimp evdwl ecoul elong press',
  yaml: 'step temp ke pe evdwl ecoul elong ebond eangle edihed eimp press',
};

/** What thermo_style has said, and thermo_modify since. */
export class ThermoStyle {
  line: Line;
  readonly names: readonly string[];
  readonly custom: boolean;
  normalise: boolean | undefined;
  formats: ColumnFormats = {};
  /** By column, counted from 0. */
  readonly headings = new Map<number, string>();
  temperature = 'thermo_temp';
  pressure = 'thermo_press';
  modified = false;

  constructor(columns: Line | readonly string[]) {
    this.custom = typeof columns !== 'string';
    this.line = typeof columns === 'string' ? columns : 'one';
    this.names = typeof columns === 'string' ? STANDARD_COLUMNS[columns].split(' ') : columns;
  }
}

/** How fast a run is going. */
class Pace {
  private started = 0;
  private lastRow = { step: 0, time: 0, seconds: 0 };

  /** Since the first step of the run. */
  seconds({ step, run }: Frame): number {
    return step > run.firstStep ? (performance.now() - this.started) / 1000 : 0;
  }

  /** For each second since the last row. */
  rate(frame: Frame, of: 'step' | 'time'): number {
    const seconds = this.seconds(frame) - this.lastRow.seconds;
    return seconds > 0 ? (frame[of] - this.lastRow[of]) / seconds : 0;
  }

  noteRow(frame: Frame): void {
    if (frame.step === frame.run.firstStep) this.started = performance.now();
    this.lastRow = { step: frame.step, time: frame.time, seconds: this.seconds(frame) };
  }
}

type Column = TableColumn & Pick<Source<number>, 'value'>;

/** What the thermo commands have said. */
export class ThermoOutput {
  style = new ThermoStyle('one');
  interval: Varying = 0;
  readonly pace = new Pace();

  constructor(private readonly session: Session) {}

  /** A named quantity, such as temp or lx, as a formula sees it. */
  keyword(name: string): Source<number> {
    const { session } = this;
    const quantity = QUANTITIES.get(name);
    if (!quantity) {
      const known = [...QUANTITIES.keys()].join(' ');
      throw new LamellaError(`there is no quantity "${name}"`, `Use v_NAME, c_ID, f_ID or one of: ${known}.`);
    }
    return {
      name,
      extensive: false,
      get needsEnergies() {
        if (quantity.needsEnergies !== 'temperature') return quantity.needsEnergies ?? false;
        return session.computes.get(session.thermo.style.temperature).heat?.needsEnergies ?? false;
      },
      value: async (frame) => this.normalised(await quantity.value(frame, session), quantity.extensive),
    };
  }

  /** Prints the rows of one run. It leaves the session's `measured` and `lastRun` at the last step. */
  observer(): Observer {
    const { session, style, interval, pace } = this;
    const { log, system, simulation, fixes } = session;
    const boxChanges = system.box.shrinkWrapped || [...fixes.values()].some((fix) => fix.changesBox);
    const names = boxChanges && !style.custom ? [...style.names, 'vol'] : style.names;
    const columns = names.map((name, place) => this.column(name, style.headings.get(place)));
    const table = thermoTable(style.line, columns, style.formats);
    let named = 0;
    const due = (step: number): number => {
      if (typeof interval !== 'number') return Math.max(step, named);
      return interval > 0 ? nextMultiple(step, interval) : Infinity;
    };
    return {
      nextStep: (step, { firstStep, lastStep }) => (step === firstStep ? step : Math.min(lastStep, due(step))),
      observe: async (frame) => {
        const { step, run } = frame;
        session.measured = await frame.thermo();
        session.lastRun = run;
        const values = await valuesOf(columns, frame);
        if (step === run.firstStep) {
          // Log parsers find the table by this line.
          const size = formatNumber('%.4g', simulation.memoryBytes / 2 ** 20);
          log.print(`Per MPI rank memory allocation (min/avg/max) = ${size} | ${size} | ${size} Mbytes`);
          for (const line of table.header(values)) log.print(line);
        }
        for (const line of table.row(values, step, pace.seconds(frame))) log.print(line);
        pace.noteRow(frame);
        if (step === run.lastStep) for (const line of table.footer) log.print(line);
        else if (typeof interval !== 'number') named = await nextStepFrom(interval.variable, frame, session);
      },
    };
  }

  private column(name: string, heading?: string): Column {
    const quantity = QUANTITIES.get(name);
    if (quantity) return { ...quantity, heading: heading ?? quantity.heading, value: this.keyword(name).value };
    // The first and last rows of a run show a fix's latest result, whatever their step.
    const source = this.session.references.scalar(name, true);
    const { interval = 1, extensive } = source;
    if (typeof this.interval === 'number' && this.interval % interval !== 0) {
      throw new LamellaError(
        `thermo output comes every ${this.interval} steps, but ${name} is worked out only every ${interval}`,
        `Give "thermo" a multiple of ${interval}.`,
      );
    }
    return { heading: heading ?? name, value: async (frame) => this.normalised(await source.value(frame), extensive) };
  }

  /** Whether extensive values are divided by the number of particles. */
  get normalises(): boolean {
    return this.style.normalise ?? this.session.units.name === 'lj';
  }

  private normalised(value: number, extensive = false): number {
    return extensive && this.normalises ? value / Math.max(1, this.session.system.particles.count) : value;
  }
}
