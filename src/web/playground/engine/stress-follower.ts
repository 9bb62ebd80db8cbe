import { analyseStress, type StressAnalysis } from '../../../analysis/stress-analysis.js';
import { LamellaError } from '../../../errors.js';
import { withStressFile } from '../../../formats/stress-reader.js';
import { currentHost } from '../../../host/host.js';
import type { Chart } from '../../../report/chart.js';
import { PALETTE } from '../../../report/palette.js';
import { stressCharts, stressQuantities } from '../../../report/stress-charts.js';
import { balanceLine } from '../../../report/stress-text.js';
import { withPlusMinus } from '../../../report/thermo.js';
import type { StressField } from '../../../stress/field.js';
import type { StressView } from '../messages.js';

/** An analysis reads every block, so during a run it is followed by a rest that is this many times as long. */
const REST = 10;
/** Of the blocks that came during a rest, at most this many get a point in the plot of the tension. */
const MOST_NEW_POINTS = 6;

/** Analyses a stress file again as it grows, and keeps the tension that each analysis gave. */
export class StressFollower {
  private size: number | undefined = -1;
  private restUntil = 0;
  /** Tells a file that has grown from one that a script has started anew. */
  private firstBlock = '';
  private history: Pick<StressAnalysis, 'blocks' | 'frames' | 'tension' | 'tensionError'>[] = [];

  constructor(readonly file: string) {}

  /** Nothing, if there is nothing new. */
  async view(isFinal: boolean): Promise<StressView | undefined> {
    const { file } = this;
    const size = currentHost().fileSize(file);
    if (!isFinal && (size === this.size || performance.now() < this.restUntil)) return undefined;
    this.size = size;
    try {
      return this.viewOf(await withStressFile(file, (field) => this.analyse(field)));
    } catch (error) {
      // It has no block yet, or its grid gives no profile.
      if (!(error instanceof LamellaError)) throw error;
      return { file, charts: [], quantities: [], warnings: isFinal ? [error.message] : [] };
    }
  }

  private analyse(field: StressField): StressAnalysis {
    const { blockCount } = field;
    const firstBlock = field.block(0).globalPressure.join();
    this.history = this.history.filter(({ blocks }) => blocks < blockCount && firstBlock === this.firstBlock);
    this.firstBlock = firstBlock;
    const upTo = (count: number): StressAnalysis => {
      const analysis = analyseStress({ ...field, blockCount: count }, {});
      const { blocks, frames, tension, tensionError } = analysis;
      this.history.push({ blocks, frames, tension, tensionError });
      return analysis;
    };
    const known = this.history.at(-1)?.blocks ?? 0;
    const stride = Math.ceil((blockCount - known) / MOST_NEW_POINTS);
    for (let count = known + stride; count < blockCount; count += stride) upTo(count);
    const started = performance.now();
    const analysis = upTo(blockCount);
    this.restUntil = performance.now() + REST * (performance.now() - started);
    return analysis;
  }

  private viewOf(analysis: StressAnalysis): StressView {
    const { blocks, frames, warnings } = analysis;
    const [[byTerm, ...others], quantities] = [stressCharts(analysis), stressQuantities(analysis)];
    const [tension] = quantities;
    const column = (key: keyof (typeof this.history)[0]): number[] => this.history.map((each) => each[key]);
    const charts: Chart[] = [
      {
        ...byTerm,
        curves: byTerm.curves.slice(0, 1),
        remark: `${blocks} block${blocks > 1 ? 's' : ''}, ${frames} frames`,
      },
      {
        ...{
          title: `Tension (${tension.unit})`,
          remark: withPlusMinus(tension),
          xLabel: 'frames',
          x: column('frames'),
        },
        curves: [
          { label: 'mean so far', values: column('tension'), errors: column('tensionError'), colour: PALETTE[0] },
        ],
      },
      { ...byTerm, title: 'The profile by term' },
      ...others,
    ];
    return { file: this.file, charts, quantities, balance: balanceLine(analysis), warnings };
  }
}
