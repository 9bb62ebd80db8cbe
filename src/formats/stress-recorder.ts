import type { Dataset, File, Group } from 'h5wasm';
import type { Frame, Observer, RunSpan } from '../engine/contracts.js';
import type { Saved } from '../engine/saved.js';
import { currentHost } from '../host/host.js';
import { COMPONENT_NAMES, countsOf } from '../stress/binning.js';
import { type FieldBlock, type FieldDescription, imbalanceOf } from '../stress/field.js';
import { type SavedGrid, StressGrid, type StressGridOptions } from '../stress/stress-grid.js';
import type { System } from '../system/system.js';
import { writeFault } from './hdf5.js';
import {
  datasetsOf,
  deformationDatasetsOf,
  PRESSURE_GROUP,
  pressureShapeOf,
  STEP_DATASET,
  STRESS_FORMAT,
} from './stress-layout.js';

/** Small datasets keep this many numbers in a chunk. */
const CHUNK_NUMBERS = 256;

/** Averages the local stress on a grid, and adds each finished block to an HDF5 file, which is whole in between. */
export class StressRecorder implements Observer {
  private readonly grid: StressGrid;
  private started = false;
  private blocks = 0;
  private lastBlockStep = -1;
  /** Whether the file may be one that the run before a checkpoint wrote. */
  private resuming = false;

  constructor(
    system: System,
    readonly path: string,
    options: StressGridOptions,
  ) {
    this.grid = new StressGrid(system, options, (block) => this.append(block));
    const imbalance = imbalanceOf(this.grid.description);
    if (imbalance) this.grid.warn(`the stress in "${path}" will not be in mechanical balance: ${imbalance}`);
  }

  get blocksWritten(): number {
    return this.blocks;
  }

  /** @internal */
  save(): Saved {
    return { grid: this.grid.save(), blocks: this.blocks, lastBlockStep: this.lastBlockStep };
  }

  /** @internal */
  restore(saved: Saved): void {
    const { grid, blocks, lastBlockStep } = saved as { grid: SavedGrid; blocks: number; lastBlockStep: number };
    if (this.grid.restore(grid) && blocks > 0) Object.assign(this, { blocks, lastBlockStep, resuming: true });
  }

  /** @internal Whether the file is of this grid, and has the blocks that a checkpoint knows of. If not, it is replaced. */
  async continuesFile(): Promise<boolean> {
    if (!this.resuming) return this.started;
    const { File } = await currentHost().hdf5();
    if (!currentHost().fileSize(this.path)) return false;
    let file: File | undefined;
    try {
      file = new File(this.path, 'r');
      const [{ attrs }, { text, integers, cells }] = [file, headerOf(this.grid.description)];
      const steps = (file.get(STEP_DATASET) as Dataset).value as Float64Array;
      const agrees = ([name, value]: [string, unknown]): boolean => String(attrs[name]?.value) === String(value);
      return (
        steps[this.blocks - 1] === this.lastBlockStep && Object.entries({ ...text, ...integers, cells }).every(agrees)
      );
    } catch {
      return false;
    } finally {
      file?.close();
    }
  }

  nextStep(step: number, run: RunSpan): number {
    return this.grid.nextStep(step, run);
  }

  async observe(frame: Frame): Promise<void> {
    if (this.resuming) {
      this.started = await this.continuesFile();
      this.resuming = false;
      if (!this.started) this.blocks = 0;
    }
    await this.grid.observe(frame);
    if (!this.started) await this.withFile(() => undefined);
  }

  // The file is closed between blocks, so that a run which is killed leaves nothing half done.
  private async withFile(write: (file: File) => void): Promise<void> {
    const { File } = await currentHost().hdf5();
    // HDF5 does not say why a file cannot be made.
    if (!this.started) currentHost().createFile(this.path, 'truncate').close();
    try {
      const file = new File(this.path, this.started ? 'a' : 'w');
      try {
        if (!this.started) writeHeader(file, this.grid.description);
        this.started = true;
        write(file);
      } finally {
        file.close();
      }
    } catch (error) {
      throw writeFault(this.path, error);
    }
  }

  private append(block: FieldBlock): Promise<void> {
    const { description } = this.grid;
    return this.withFile((file) => {
      const pressures = file.get(PRESSURE_GROUP) as Group;
      // A term that is in only some of the blocks is zero in the others.
      for (const term of new Set([...pressures.keys(), ...block.pressure.keys()])) {
        appendRow(pressures, term, pressureShapeOf(description), this.blocks, block.pressure.get(term));
      }
      for (const [key, { name, shape }] of Object.entries(datasetsOf(description))) {
        const values = block[key as keyof ReturnType<typeof datasetsOf>];
        appendRow(file, name, shape, this.blocks, typeof values === 'number' ? [values] : values);
      }
      for (const [name, shape] of deformationDatasetsOf(description))
        appendRow(file, name, shape, this.blocks, block[name]);
      file.flush();
      appendRow(file, STEP_DATASET, [], this.blocks++, [block.step]);
      this.lastBlockStep = block.step;
    });
  }
}

interface Header {
  readonly text: Record<string, string>;
  readonly integers: Record<string, number>;
  readonly cells: Int32Array;
}

function headerOf(description: FieldDescription): Header {
  const { shape, smoothing } = description;
  const text = {
    format: STRESS_FORMAT,
    geometry: shape.kind,
    components: COMPONENT_NAMES[shape.kind].join(' '),
    units: description.units,
    decomposition: description.decomposition,
    group: description.group,
    ...(description.center !== undefined && { center: description.center }),
    ...(shape.kind === 'cylinder' && { axis: shape.axis }),
    ...(smoothing && { kernel: smoothing.kernel }),
    ...(smoothing?.hybrid && { second_kernel: smoothing.hybrid.kernel }),
  };
  const integers = {
    version: smoothing ? 2 : 1,
    dimension: description.dimension,
    types: description.typeCount,
    balanced: Number(!imbalanceOf(description)),
    half_step: Number(description.halfStep),
    streaming_subtracted: Number(description.streamingSubtracted),
    ...(smoothing && { strained: Number(!!description.strained) }),
  };
  return { text, integers, cells: Int32Array.from(countsOf(shape)) };
}

function writeHeader(file: File, description: FieldDescription): void {
  const [{ shape, smoothing }, { text, integers, cells }] = [description, headerOf(description)];
  for (const [name, value] of Object.entries(text)) file.create_attribute(name, value);
  for (const [name, value] of Object.entries(integers)) file.create_attribute(name, value, null, '<i');
  file.create_attribute('periodic', Int32Array.from(description.periodic, Number));
  file.create_attribute('cells', cells);
  file.create_attribute('pressure_per_energy_density', description.pressurePerEnergyDensity, null, '<d');
  if (shape.kind !== 'box') file.create_attribute('radius', shape.radius, null, '<d');
  if (smoothing) file.create_attribute('kernel_radius', smoothing.radius, null, '<d');
  if (smoothing?.hybrid) file.create_attribute('kernel_weight', smoothing.hybrid.weight, null, '<d');
  file.create_group(PRESSURE_GROUP, true);
  emptyDataset(file, STEP_DATASET, []);
}

function emptyDataset(group: Group, name: string, shape: readonly number[]): Dataset {
  const rows = Math.ceil(CHUNK_NUMBERS / shape.reduce((a, b) => a * b, 1));
  const data = new Float64Array(0);
  return group.create_dataset({
    name,
    data,
    dtype: '<d',
    shape: [0, ...shape],
    maxshape: [null, ...shape],
    chunks: [rows, ...shape],
  });
}

function appendRow(
  group: Group,
  name: string,
  shape: readonly number[],
  row: number,
  values?: ArrayLike<number>,
): void {
  const dataset = (group.get(name) as Dataset | null) ?? emptyDataset(group, name, shape);
  dataset.resize([row + 1, ...shape]);
  if (values)
    dataset.write_slice([[row, row + 1]], values instanceof Float64Array ? values : Float64Array.from(values));
}
