/** The beads of a data file or a trajectory, a frame at a time and in any order. */
import type { Group } from 'h5wasm';
import { checkInteger, LamellaError } from '../errors.js';
import type { AtomStyle } from '../formats/atom-styles.js';
import { readDataFile } from '../formats/data-reader.js';
import { firstLines } from '../formats/file-kind.js';
import { FrameIndex } from '../formats/frame-index.js';
import { CutShort } from '../formats/gzip.js';
import { frameCountOf, particlesIn } from '../formats/h5md-reader.js';
import { datasetIn, readingHdf5 } from '../formats/hdf5.js';
import type { ReadStretch } from '../formats/stretches.js';
import type { TrajectoryLayout } from '../formats/trajectory-options.js';
import { libraryFor, rawFrames } from '../formats/trajectory-reader.js';
import { currentHost } from '../host/host.js';
import { Box } from '../system/box.js';
import { MAX_PARTICLES } from '../system/particles.js';
import { System } from '../system/system.js';
import { type BeadSource, beadsOfSystem } from './bead-picture.js';
import { beadsOfFrame, DataLink } from './raw-beads.js';

export interface FrameTally {
  readonly frames: number;
  /** Whether the whole file has been searched, as far as it has been written. */
  readonly complete: boolean;
  /** Why a part of the file is left out. */
  readonly warning?: string;
}

export interface BeadSeries {
  /** Looks for more frames for about this long. */
  tally(milliseconds: number): Promise<FrameTally>;
  frame(place: number): BeadSource;
  close(): void;
}

export interface BeadSeriesOptions {
  readonly readStretch: ReadStretch;
  /** The run's data file, for bonds and for what a trajectory lacks. */
  readonly data?: string;
  readonly atomStyle?: AtomStyle;
  onWarning(message: string): void;
}

export async function openBeadSeries(
  path: string,
  kind: TrajectoryLayout | 'data',
  options: BeadSeriesOptions,
): Promise<BeadSeries> {
  if (kind !== 'data') return openFrames(path, kind, options);
  const step = /\btimestep = (\d+)/.exec(firstLines(path, 1)[0])?.[1];
  const beads = { ...beadsOfSystem(await readAnyStyle(path, options)), step: step === undefined ? step : Number(step) };
  return { tally: async () => ({ frames: 1, complete: true }), frame: () => beads, close: () => undefined };
}

/** One for each layout of columns. */
const LIKELY_STYLES: readonly AtomStyle[] = ['atomic', 'charge', 'molecular', 'full'];

/** A file that does not name its atom style is read if just one style fits it. */
async function readAnyStyle(path: string, { atomStyle, onWarning }: BeadSeriesOptions): Promise<System> {
  try {
    return await readDataFile(path, { atomStyle, onWarning });
  } catch (error) {
    if (!(error instanceof LamellaError && error.problem.includes('does not name its atom style'))) throw error;
    const fitting = new Map<AtomStyle, System>();
    for (const style of LIKELY_STYLES) {
      await readDataFile(path, { atomStyle: style, onWarning }).then(
        (system) => fitting.set(style, system),
        () => undefined,
      );
    }
    if (fitting.size === 1) return [...fitting.values()][0];
    const choice = fitting.size > 1 ? [...fitting.keys()].join(' or ') : 'STYLE';
    throw new LamellaError(error.problem, `Add --atom-style ${choice}, or name it after "Atoms #".`, error.location);
  }
}

async function openFrames(path: string, layout: TrajectoryLayout, options: BeadSeriesOptions): Promise<BeadSeries> {
  const system = options.data === undefined ? undefined : await readAnyStyle(options.data, options);
  const link = system && new DataLink(system);
  const hdf5 = await libraryFor(path, { layout });
  const index = layout === 'h5md' ? undefined : new FrameIndex(path, layout, options.readStretch);
  const stored = layout === 'h5md' ? new H5mdOutline(path) : undefined;
  const source = {
    path,
    system: system ?? new System({ box: new Box({ hi: [1, 1, 1] }), particleTypes: 1 }),
    takesFaces: true,
    everyColumn: new Map(system?.labels.atom.entries().map(([type, label]) => [label, type])),
    checkCount: (count: number): void => void checkInteger('the number of particles', count, 0, MAX_PARTICLES),
  };
  const series: BeadSeries = {
    async tally(milliseconds) {
      if (!index) return { frames: (await stored?.count()) ?? 0, complete: true };
      const [complete, { count: frames, fault }] = [index.extend(milliseconds), index];
      if (fault && frames === 0) throw fault;
      const warning =
        fault instanceof CutShort
          ? 'The last frame is unfinished, and is left out.'
          : fault && `Frames from here on are left out: ${fault.message}`;
      return { frames, complete, warning };
    },
    frame(place) {
      const [frame] = rawFrames(
        { ...source, place, excerpt: index?.excerpt(place) },
        { layout, onWarning: () => undefined },
        hdf5,
      );
      if (!frame)
        throw new LamellaError(`"${path}" has changed, and no longer has frame ${place + 1}`, 'Open it again.');
      const beads = beadsOfFrame(frame, link);
      return stored?.named(beads) ?? beads;
    },
    close: () => index?.close(),
  };
  for (let found = await series.tally(0); found.frames === 0; found = await series.tally(0))
    if (found.complete)
      throw new LamellaError(`"${path}" holds no frame`, 'Check the name, or wait for the run to write one.');
  return series;
}

/** The number of frames, and the names that HyMD gives its species, which it counts from 0. */
class H5mdOutline {
  private read: { size?: number; frames: number; names?: readonly string[] } | undefined;

  constructor(private readonly path: string) {}

  async count(): Promise<number> {
    const size = currentHost().fileSize(this.path);
    if (!this.read || this.read.size !== size) {
      this.read = await readingHdf5(this.path, (file) => {
        const names = datasetIn(file, 'parameters/vmd_structure/name')?.value;
        return {
          size,
          frames: frameCountOf(particlesIn(file) as Group),
          names: Array.isArray(names) ? names.map(String) : undefined,
        };
      });
    }
    return this.read.frames;
  }

  named(beads: BeadSource): BeadSource {
    const names = this.read?.names;
    if (!names) return beads;
    return {
      ...beads,
      types: beads.types.map((type) => type + 1),
      typeNames: names.map((name, place) => [place + 1, name]),
    };
  }
}
