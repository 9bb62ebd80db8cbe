import type { Dataset, File, Group } from 'h5wasm';
import { analyseStress, type StressAnalysis, type StressAnalysisOptions } from '../analysis/stress-analysis.js';
import { LamellaError } from '../errors.js';
import { currentHost } from '../host/host.js';
import { triple } from '../kernel/vector.js';
import type { GridShape } from '../stress/binning.js';
import type { Decomposition } from '../stress/decompositions.js';
import type { FieldBlock, FieldDescription, StressField } from '../stress/field.js';
import type { KernelName } from '../stress/smooth/kernels.js';
import {
  datasetsOf,
  deformationDatasetsOf,
  PRESSURE_GROUP,
  pressureShapeOf,
  STEP_DATASET,
  STRESS_FORMAT,
  STRESS_VERSIONS,
} from './stress-layout.js';

const SIGNATURE = [0x89, 0x48, 0x44, 0x46, 0x0d, 0x0a, 0x1a, 0x0a];
const NAME_A_STRESS_FILE = 'Name a file that "fix stress/grid" wrote.';

/** Profiles, with errors from blocks, and what follows from them, from a file that `StressRecorder` wrote. */
export function analyseStressFile(path: string, options: StressAnalysisOptions = {}): Promise<StressAnalysis> {
  return withStressFile(path, (field) => analyseStress(field, options));
}

/** @internal Blocks are read one at a time, for as long as `use` takes. */
export async function withStressFile<T>(path: string, use: (field: StressField) => T): Promise<T> {
  const [start = []] = currentHost().readBlocks(path);
  if (SIGNATURE.some((byte, at) => start[at] !== byte))
    throw new LamellaError(`"${path}" is not an HDF5 file`, NAME_A_STRESS_FILE);
  const { File } = await currentHost().hdf5();
  const guarded = <R>(read: () => R): R => {
    try {
      return read();
    } catch (error) {
      if (error instanceof LamellaError) throw error;
      throw new LamellaError(
        `"${path}" is cut short or damaged`,
        'Copy it again from where it was written, or repeat the run.',
      );
    }
  };
  const file = guarded(() => new File(path, 'r'));
  try {
    const description = guarded(() => readDescription(file, path));
    const blockCount = guarded(() => (file.get(STEP_DATASET) as Dataset).shape?.[0] ?? 0);
    if (blockCount === 0) {
      throw new LamellaError(
        `"${path}" holds no finished block`,
        'Run for longer than one block, or use shorter blocks.',
      );
    }
    return use({ description, blockCount, block: (place) => guarded(() => readBlock(file, description, place)) });
  } finally {
    file.close();
  }
}

function readDescription({ attrs }: File, path: string): FieldDescription {
  if (attrs.format?.value !== STRESS_FORMAT)
    throw new LamellaError(`"${path}" is not a Lamella stress file`, NAME_A_STRESS_FILE);
  const [text, number] = [
    (name: string): string => String(attrs[name].value),
    (name: string): number => Number(attrs[name].value),
  ];
  if (!STRESS_VERSIONS.includes(number('version'))) {
    throw new LamellaError(
      `"${path}" has version ${text('version')} of the format, and this Lamella reads up to version ${STRESS_VERSIONS.at(-1)}`,
      'Update Lamella.',
    );
  }
  const cells = attrs.cells.value as Int32Array;
  const shapes: Record<string, () => GridShape> = {
    box: () => ({ kind: 'box', counts: triple((axis) => cells[axis]) }),
    sphere: () => ({ kind: 'sphere', shells: cells[0], radius: number('radius') }),
    cylinder: () => ({
      kind: 'cylinder',
      shells: cells[0],
      radius: number('radius'),
      axis: text('axis') as 'x' | 'y' | 'z',
    }),
  };
  return {
    shape: shapes[text('geometry')](),
    dimension: number('dimension'),
    periodic: [...(attrs.periodic.value as Int32Array)].map(Boolean),
    units: text('units'),
    pressurePerEnergyDensity: number('pressure_per_energy_density'),
    typeCount: number('types'),
    group: text('group'),
    center: attrs.center && text('center'),
    decomposition: text('decomposition') as Decomposition,
    halfStep: number('half_step') !== 0,
    streamingSubtracted: number('streaming_subtracted') !== 0,
    smoothing: attrs.kernel && {
      kernel: text('kernel') as KernelName,
      radius: number('kernel_radius'),
      hybrid: attrs.second_kernel && { kernel: text('second_kernel') as KernelName, weight: number('kernel_weight') },
    },
    strained: (attrs.strained && number('strained') !== 0) || undefined,
  };
}

function readRow(group: Group, name: string, shape: readonly number[], row: number): Float64Array {
  const values = (group.get(name) as Dataset).slice([[row, row + 1]]);
  if (values instanceof Float64Array && values.length === shape.reduce((a, b) => a * b, 1)) return values;
  throw new Error(`The dataset ${name} has the wrong shape.`);
}

function readBlock(file: File, description: FieldDescription, place: number): FieldBlock {
  const datasets = datasetsOf(description);
  const row = (key: keyof typeof datasets): Float64Array =>
    readRow(file, datasets[key].name, datasets[key].shape, place);
  const [lo, lengths, tilt] = [row('lo'), row('lengths'), row('tilt')].map((values) => triple((axis) => values[axis]));
  const pressures = file.get(PRESSURE_GROUP) as Group;
  return {
    ...{ lo, lengths, tilt },
    step: readRow(file, STEP_DATASET, [], place)[0],
    frames: row('frames')[0],
    cutoff: row('cutoff')[0],
    capped: row('capped')[0],
    assumedTemperature: row('assumedTemperature')[0],
    globalPressure: [...row('globalPressure')],
    pressure: new Map(
      pressures.keys().map((term) => [term, readRow(pressures, term, pressureShapeOf(description), place)]),
    ),
    density: row('density'),
    centerDensity: row('centerDensity'),
    velocity: row('velocity'),
    ...Object.fromEntries(
      deformationDatasetsOf(description).map(([name, shape]) => [name, readRow(file, name, shape, place)]),
    ),
  };
}
