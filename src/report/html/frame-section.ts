import { LamellaError } from '../../errors.js';
import type { TrajectoryLayout } from '../../formats/trajectory-options.js';
import { pictureOf } from '../bead-picture.js';
import { type BeadSeriesOptions, openBeadSeries } from '../bead-series.js';
import type { Draft } from './draft.js';
import { notice, remark } from './markup.js';

/** About 20 MB of the page. */
const MOST_BEADS = 1_000_000;
/** Of columns to colour by: 4 MB. */
const MOST_VALUES = 750_000;
const DULL = /^(id|[xyz]u?|[ivf][xyz])$/;

export interface FrameFile {
  readonly path: string;
  readonly name: string;
  readonly kind: TrajectoryLayout | 'data';
  /** Whether the run read it. */
  readonly isInput?: boolean;
}

export async function addLastFrame(
  draft: Draft,
  { path, name, kind, isInput }: FrameFile,
  options: BeadSeriesOptions,
): Promise<void> {
  const series = await openBeadSeries(path, kind, options);
  try {
    const { frames, warning } = await series.tally(Infinity);
    const beads = series.frame(frames - 1);
    const count = beads.types.length;
    if (count > MOST_BEADS)
      throw new LamellaError(
        `its ${count} beads are more than the ${MOST_BEADS} that a report holds`,
        `See them with "lamella view ${name}".`,
      );
    const wanted = [...beads.columns.keys()].filter((title) => !DULL.test(title)).slice(0, MOST_VALUES / count);
    const picture = { ...pictureOf(beads, wanted), columnNames: wanted };
    draft.add('Last frame', undefined, [
      remark(
        `${name}${beads.step === undefined ? '' : `, step ${beads.step.toLocaleString('en-US')}`}. Drag to turn it; click it, then scroll to zoom.`,
      ),
      isInput && notice('This is what the run started from. The folder has no later frame.'),
      warning !== undefined && notice(warning),
      draft.exhibit({ kind: 'beads', picture, name }),
    ]);
  } finally {
    series.close();
  }
}
