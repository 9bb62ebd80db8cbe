/** What the viewer's page can ask for, whether of a file or of a run. */
import type { ScalarGrid } from '../formats/grid-series.js';
import type { BeadPicture } from '../report/bead-picture.js';
import type { Chart } from '../report/chart.js';

export interface Outline {
  readonly title: string;
  readonly kind: 'beads' | 'grids' | 'charts';
  readonly frames: number;
  /** Goes up when a frame that the page may have is no longer the same. */
  readonly edition: number;
  /** Whether the file is still being searched for frames. */
  readonly searching?: boolean;
  readonly gridNames?: readonly string[];
  /** Whether grids have a mean over their frames. */
  readonly hasMean?: boolean;
  readonly hasCharts?: boolean;
  readonly warnings: readonly string[];
  /** Of a run. It has one frame. */
  readonly live?: {
    readonly status: 'running' | 'finished' | 'stopped' | 'failed';
    /** From 0 to 1, of the current run. */
    readonly progress?: number;
    readonly error?: string;
  };
}

export interface Showing {
  /** A page says when it has seen the end of a run, and needs the server no more. */
  outline(seenOut: boolean): Promise<Outline>;
  /** `name` is that of a grid, or of the column to bring with the beads. */
  frame(place: number | 'mean', name: string | undefined): Promise<BeadPicture | ScalarGrid | undefined>;
  charts(): Promise<readonly Chart[]>;
  close(): void;
}
