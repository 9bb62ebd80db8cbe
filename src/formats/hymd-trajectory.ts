/** HyMD's trajectory, sim.H5: H5MD 1.1 with its observables, and a structure for VMD. */
import type { Dataset, File, Group } from 'h5wasm';
import { LamellaError } from '../errors.js';
import { currentHost } from '../host/host.js';
import { triple } from '../kernel/vector.js';
import type { Point } from '../system/box.js';
import type { System } from '../system/system.js';
import { datasetIn, numbersOf, readingHdf5, writeFault } from './hdf5.js';

/** Of what Lamella adds to the layout, in the attribute `lamella_version` of `/parameters`. */
const VERSION = 1;

export const POSITION = 'particles/all/position';
export const VELOCITY = 'particles/all/velocity';
export const FORCE = 'particles/all/force';
export const EDGES = 'particles/all/box/edges';
const TOTAL_ENERGY = 'observables/total_energy';
export const THERMOSTAT_WORK = 'observables/thermostat_work';

/** One frame of a series. */
export interface SeriesValue {
  readonly unit: string;
  readonly shape: readonly number[];
  readonly values: ArrayLike<number>;
}

export interface HymdFrame {
  readonly step: number;
  readonly time: number;
  /** By their paths. Every frame of a file has the same. */
  readonly series: Readonly<Record<string, SeriesValue>>;
}

/** How a trajectory ended, by which it is known again. */
export type TrajectoryMark = { readonly frames: number; readonly step: number; readonly totalEnergy?: number };

/** What does not change. */
export interface HymdStructure {
  readonly system: System;
  readonly names: readonly string[];
  readonly charged: boolean;
  readonly hasMolecules: boolean;
  /** The text of the configuration. */
  readonly config: string;
  readonly double: boolean;
}

/** Small datasets keep this many numbers in a chunk. */
const CHUNK_NUMBERS = 256;
const NAME_BYTES = 16;

const rowOf = (dataset: Dataset, row: number): Float64Array => numbersOf(dataset.slice([[row, row + 1]]));

function writeStructure(file: File, { system, names, charged, hasMolecules, config, double }: HymdStructure): void {
  const { types, charges, molecules } = system.particles;
  const Reals = double ? Float64Array : Float32Array;
  const about = file.create_group('h5md');
  about.create_attribute('version', Int32Array.of(1, 1));
  about.create_group('author').create_attribute('name', 'N/A');
  const creator = about.create_group('creator');
  creator.create_attribute('name', 'Lamella');
  creator.create_attribute('version', 'N/A');
  file.create_group('connectivity');
  file.create_group('observables');

  const all = file.create_group('particles').create_group('all');
  all.create_dataset({ name: 'mass', data: new Reals(types).map((type) => system.massOf(type)) });
  all.create_dataset({ name: 'species', data: types.map((type) => type - 1) });
  if (charged) all.create_dataset({ name: 'charge', data: new Reals(charges) });
  const box = all.create_group('box');
  box.create_attribute('dimension', 3, null, '<i');
  box.create_attribute('boundary', ['periodic', 'periodic', 'periodic'], null, 'S8');

  const parameters = file.create_group('parameters');
  parameters.create_attribute('config.toml', config);
  parameters.create_attribute('lamella_version', VERSION, null, '<i');
  const vmd = parameters.create_group('vmd_structure');
  const text = (name: string, data: string[]): Dataset => vmd.create_dataset({ name, data, dtype: `S${NAME_BYTES}` });
  vmd.create_dataset({ name: 'indexOfSpecies', data: Int32Array.from(names.keys()) });
  text('name', [...names]);
  text(
    'type',
    names.map((name) => (name === 'W' ? 'solvent' : 'membrane')),
  );
  if (hasMolecules) vmd.create_dataset({ name: 'resid', data: molecules.map((molecule) => molecule - 1) });
  for (const [name, end] of Object.entries({ bond_from: 0, bond_to: 1 }))
    vmd.create_dataset({ name, data: system.bonds.members.filter((_, at) => at % 2 === end) });
}

function growing(group: Group, name: string, dtype: string, shape: readonly number[], unit?: string): void {
  const rows = Math.ceil(CHUNK_NUMBERS / shape.reduce((a, b) => a * b, 1));
  const sizes = { shape: [0, ...shape], maxshape: [null, ...shape], chunks: [rows, ...shape] };
  const dataset = group.create_dataset({ name, data: [], dtype, ...sizes });
  if (unit) dataset.create_attribute('unit', unit);
}

/** Every series shares the steps and the times of the positions. The step is written last, and makes a frame count. */
export class HymdTrajectory {
  private constructor(
    private readonly file: File,
    readonly path: string,
    private readonly paths: readonly string[],
    public frames: number,
  ) {}

  /** `example` shows which series there are. */
  static async create(path: string, structure: HymdStructure, example: HymdFrame): Promise<HymdTrajectory> {
    const { File } = await currentHost().hdf5();
    // HDF5 does not say why a file cannot be made.
    currentHost().createFile(path, 'truncate').close();
    return writing(path, () => {
      const [file, real] = [new File(path, 'w'), structure.double ? '<d' : '<f'];
      writeStructure(file, structure);
      const clock = file.create_group(POSITION);
      growing(clock, 'step', '<i', []);
      growing(clock, 'time', real, [], 'ps');
      for (const [name, { shape, unit }] of Object.entries(example.series)) {
        const group = name === POSITION ? clock : file.create_group(name);
        growing(group, 'value', real, shape, unit);
        if (group !== clock) for (const part of ['step', 'time']) group.create_hard_link(`/${POSITION}/${part}`, part);
      }
      file.flush();
      return new HymdTrajectory(file, path, Object.keys(example.series), 0);
    });
  }

  /** Opens a file to add to, if it is one of ours with just these series. */
  static async reopen(
    path: string,
    { double }: HymdStructure,
    example: HymdFrame,
  ): Promise<HymdTrajectory | undefined> {
    const paths = Object.keys(example.series);
    const countIfAlike = (file: File): number | undefined => {
      const fits = (name: string): boolean => {
        const [dataset, wanted] = [datasetIn(file, `${name}/value`), example.series[name]];
        return (
          String(dataset?.shape?.slice(1)) === String(wanted?.shape) &&
          (!dataset || dataset.metadata.size === (double ? 8 : 4))
        );
      };
      const observables = (file.get('observables') as Group).keys().map((name) => `observables/${name}`);
      const isOurs = (file.get('parameters') as Group).attrs.lamella_version?.value === VERSION;
      const isAlike = isOurs && [...paths, ...observables, VELOCITY, FORCE].every(fits);
      return isAlike ? datasetIn(file, `${POSITION}/step`)?.shape?.[0] : undefined;
    };
    const frames = await readingHdf5(path, countIfAlike).catch(() => undefined);
    if (frames === undefined) return undefined;
    const { File } = await currentHost().hdf5();
    return writing(path, () => new HymdTrajectory(new File(path, 'a'), path, paths, frames));
  }

  private dataset(name: string): Dataset {
    return this.file.get(name) as Dataset;
  }

  markAfter(frames: number): TrajectoryMark {
    const last = (name: string): number => rowOf(this.dataset(name), frames - 1)[0];
    return { frames, step: last(`${POSITION}/step`), totalEnergy: last(`${TOTAL_ENERGY}/value`) };
  }

  frame(row: number): HymdFrame {
    const [[step], [time]] = ['step', 'time'].map((part) => rowOf(this.dataset(`${POSITION}/${part}`), row));
    const seriesAt = (name: string): SeriesValue => {
      const dataset = this.dataset(`${name}/value`);
      return {
        unit: String(dataset.attrs.unit.value),
        shape: dataset.shape?.slice(1) ?? [],
        values: rowOf(dataset, row),
      };
    };
    return { step, time, series: Object.fromEntries(this.paths.map((name) => [name, seriesAt(name)])) };
  }

  append({ step, time, series }: HymdFrame): void {
    const row = this.frames;
    const put = (name: string, shape: readonly number[], values: ArrayLike<number>): void => {
      const dataset = this.dataset(name);
      dataset.resize([row + 1, ...shape]);
      const Numbers = name.endsWith('step') ? Int32Array : dataset.metadata.size === 8 ? Float64Array : Float32Array;
      dataset.write_slice([[row, row + 1]], new Numbers(values));
    };
    writing(this.path, () => {
      for (const [name, { shape, values }] of Object.entries(series)) put(`${name}/value`, shape, values);
      put(`${POSITION}/time`, [], [time]);
      put(`${POSITION}/step`, [], [step]);
      this.file.flush();
    });
    this.frames++;
  }

  /** Keeps this many frames. */
  truncate(frames: number): void {
    writing(this.path, () => {
      for (const name of [`${POSITION}/step`, `${POSITION}/time`, ...this.paths.map((series) => `${series}/value`)]) {
        const dataset = this.dataset(name);
        dataset.resize([frames, ...(dataset.shape?.slice(1) ?? [])]);
      }
      this.file.flush();
    });
    this.frames = frames;
  }

  close(): void {
    writing(this.path, () => this.file.close());
  }
}

function writing<T>(path: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    throw writeFault(path, error);
  }
}

/** What a run can go on from. */
export interface StoredState {
  /** How many frames there are, with this one. */
  readonly frames: number;
  readonly step: number;
  readonly time: number;
  readonly lengths: Point;
  readonly species: Float64Array;
  readonly positions: Float64Array;
  readonly velocities?: Float64Array;
  readonly totalEnergy?: number;
  readonly thermostatWork: number;
}

/** The last frame of a file by Lamella or by HyMD, which makes room for all frames before it has them. */
export const readLastState = (path: string, beads: number): Promise<StoredState> =>
  readingHdf5(path, (file) => {
    const [positions, stepColumn] = ['value', 'step'].map((part) => datasetIn(file, `${POSITION}/${part}`));
    const steps = numbersOf(stepColumn?.value ?? new Float64Array(0));
    const frames = steps.findLastIndex((step, row) => row === 0 || step > 0) + 1;
    if (!positions || frames === 0)
      throw new LamellaError(`"${path}" has no frames`, 'Name a sim.H5, or a checkpoint.');
    if (positions.shape?.[1] !== beads) {
      throw new LamellaError(
        `"${path}" has ${positions.shape?.[1]} beads, and the input file has ${beads}`,
        'Name the input file that its run began with.',
      );
    }
    const last = (name: string): Float64Array | undefined => {
      const dataset = datasetIn(file, name);
      return dataset && rowOf(dataset, frames - 1);
    };
    // Files of 2021 have three fixed lengths.
    const fixed = datasetIn(file, EDGES);
    const edges = fixed ? numbersOf(fixed.value) : (last(`${EDGES}/value`) as Float64Array);
    return {
      ...{ frames, step: steps[frames - 1], time: last(`${POSITION}/time`)?.[0] ?? 0 },
      lengths: triple((axis) => edges[edges.length === 3 ? axis : 4 * axis]),
      species: numbersOf(datasetIn(file, 'particles/all/species')?.value),
      positions: rowOf(positions, frames - 1),
      velocities: last(`${VELOCITY}/value`),
      totalEnergy: last(`${TOTAL_ENERGY}/value`)?.[0],
      thermostatWork: last(`${THERMOSTAT_WORK}/value`)?.[0] ?? 0,
    };
  });
