import { type ColumnFormats, columnFormatters, formatNumber } from '../formats/printf.js';
import type { Observer } from '../library.js';
import type { Session } from './session.js';
import { type ThermoKeyword, thermoKeywords, thermoValue } from './thermo-keywords.js';

const DEFAULT_COLUMNS = ['step', 'temp', 'epair', 'emol', 'etotal', 'press'];
const DEFAULT_FORMATS = { int: '%10d', float: '%14.8g', text: '%s' };

/** What thermo_style and thermo_modify have said, and the table that follows from it. */
export class ThermoTable {
  normalise: boolean | undefined;
  formats: ColumnFormats = {};

  constructor(private readonly custom?: readonly ThermoKeyword[]) {}

  /** Prints the first and last step of one run, and the multiples of `interval` unless that is zero. */
  observer(session: Session, interval: number): Observer {
    const { log, system, simulation } = session;
    const columns =
      this.custom ??
      [...DEFAULT_COLUMNS, ...(system.box.shrinkWrapped ? ['vol'] : [])].flatMap((name) =>
        thermoKeywords(name, session),
      );
    const formatters = columnFormatters(
      columns.map(({ integer }) => (integer ? 'int' : 'float')),
      this.formats,
      DEFAULT_FORMATS,
    );
    return {
      nextStep: (step, { firstStep, lastStep }) =>
        step === firstStep ? step : Math.min(lastStep, interval > 0 ? interval * Math.ceil(step / interval) : lastStep),
      observe: async (frame) => {
        session.lastThermo = await frame.thermo();
        session.lastRun = frame.run;
        session.runStart.step = frame.run.firstStep;
        await session.computes.updateGlobals(frame);
        const cells = columns.map((column, place) => formatters[place](thermoValue(column, session, 'table')));
        if (frame.step === frame.run.firstStep) {
          // Log parsers find the table by this line, or by "Step" at the very start of the next.
          const size = formatNumber('%.4g', simulation.memoryBytes / 2 ** 20);
          log.print(`Per MPI rank memory allocation (min/avg/max) = ${size} | ${size} | ${size} Mbytes`);
          const headings = columns.map(({ heading }, place) =>
            heading[place ? 'padStart' : 'padEnd'](cells[place].length),
          );
          log.print(headings.join(' '));
          session.runStart.milliseconds = performance.now();
        }
        log.print(cells.join(' '));
      },
    };
  }
}
