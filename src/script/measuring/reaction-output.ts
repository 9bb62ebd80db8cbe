/** What fix srbd shows: its values, its time series, and its summary. */
import { formatNumber } from '../../formats/printf.js';
import type { Frame, Observer, ReactionStatistics, Reactions, Saved, System } from '../../library.js';
import type { Outputs } from '../outputs.js';
import { nextMultiple, outsideMinimisation } from './cadence.js';
import { type FileProgress, ResultFile } from './result-file.js';

function speciesIn({ particles, groups, typeCount }: System, group: string): number[] {
  const [counts, { types, groupMasks }, bit] = [new Array<number>(typeCount).fill(0), particles, groups.bit(group)];
  for (let index = 0; index < types.length; index++) if (groupMasks[index] & bit) counts[types[index] - 1]++;
  return counts;
}

const ARRAY_COLUMNS = ['events', 'rate', 'constant', 'error', 'wellMixed'] as const;

/** Counts are never divided by the number of particles. A constant that is not known yet is 0. */
export function reactionOutputs(stage: Reactions, system: System, group: string): Outputs {
  const [rows, events] = [
    stage.statistics(system).length,
    (): number[] => stage.statistics(system).map((each) => each.events),
  ];
  return {
    scalar: { value: () => events().reduce((a, b) => a + b) },
    vector: {
      length: system.typeCount + rows,
      value: () => Float64Array.from([...speciesIn(system, group), ...events()]),
    },
    array: {
      ...{ rows, columns: ARRAY_COLUMNS.length },
      value: () =>
        Float64Array.from(stage.statistics(system).flatMap((each) => ARRAY_COLUMNS.map((name) => each[name] || 0))),
    },
  };
}

type LastRow = { readonly step: number; readonly events: readonly number[]; readonly exposures: readonly number[] };

/** A CSV file of species, events, and the rate constants since the row before. */
export class SpeciesSeries {
  readonly observer: Observer;
  private readonly file: ResultFile;
  private last: LastRow | undefined;

  constructor(
    { path, every }: { readonly path: string; readonly every: number },
    private readonly stage: Reactions,
    private readonly system: System,
    private readonly group: string,
  ) {
    // Labels must not be able to start a formula or a new cell.
    const species = system.masses.map(
      (_, row) => `n_${system.labels.atom.labelOf(row + 1)?.replace(/[^\p{L}\d_+'-]/gu, '_') ?? row + 1}`,
    );
    const byChannel = ['events', 'k'].flatMap((name) =>
      stage.statistics(system).map((_, place) => `${name}_${place + 1}`),
    );
    this.file = new ResultFile(path, { append: false, overwrite: false }, [
      ['step', 'time', ...species, ...byChannel].join(),
    ]);
    this.observer = outsideMinimisation({
      nextStep: (step) => nextMultiple(step, every),
      observe: (frame) => this.write(frame),
    });
  }

  private write({ step, time }: Frame): void {
    const [{ last }, now] = [this, this.stage.statistics(this.system)];
    if (step === last?.step) return;
    const constants = now.map(({ events, exposure }, place) => {
      const constant = (events - (last?.events[place] ?? 0)) / (exposure - (last?.exposures[place] ?? 0));
      return Number.isFinite(constant) ? formatNumber('%.6g', constant) : '';
    });
    this.last = { step, events: now.map(({ events }) => events), exposures: now.map(({ exposure }) => exposure) };
    this.file.write([
      [
        step,
        formatNumber('%.12g', time),
        ...speciesIn(this.system, this.group),
        ...this.last.events,
        ...constants,
      ].join(),
    ]);
  }

  save(): Saved {
    return { file: this.file.progress, last: this.last };
  }

  restore(saved: Saved | undefined): void {
    const { file, last } = (saved ?? {}) as { file?: FileProgress; last?: LastRow };
    this.file.resume(file);
    this.last = last;
  }

  close(): void {
    this.file.close();
  }
}

export function summaryOf(
  id: string,
  statistics: readonly ReactionStatistics[],
): Record<'lines' | 'warnings', string[]> {
  if (statistics.every(({ exposure }) => exposure === 0)) return { lines: [], warnings: [] };
  const short = (value: number): string => (Number.isFinite(value) ? formatNumber('%.4g', value) : '-');
  const rows = [
    [`Reactions of ${id}`, 'events', 'rate', 'measured k', '+-', 'well-mixed k'],
    ...statistics.map(({ equation, events, rate, constant, error, wellMixed }) => [
      equation,
      String(events),
      ...[rate, constant, error, wellMixed].map(short),
    ]),
  ];
  const width = Math.max(...rows.map(([name]) => name.length));
  return {
    lines: rows
      .map(([name, ...cells]) => name.padEnd(width) + cells.map((cell) => cell.padStart(13)).join(''))
      .concat(''),
    warnings: statistics
      .filter(({ limitedByDiffusion }) => limitedByDiffusion)
      .map(
        ({ equation, mixing }) =>
          `"${equation}" is limited by diffusion, or its reactants keep apart: they meet ${mixing.toPrecision(2)} times as often as if ` +
          'well mixed, so k does not follow from the rate alone',
      ),
  };
}
