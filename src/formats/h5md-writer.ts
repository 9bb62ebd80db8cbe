/** H5MD 1.1 (de Buyl, Colberg and Höfling 2014). */
import type { Dataset, File, Group } from 'h5wasm';
import { unwrappedPositions } from '../analysis/attributes.js';
import type { Frame, Snapshot } from '../engine/contracts.js';
import { LamellaError } from '../errors.js';
import { currentHost, type Hdf5 } from '../host/host.js';
import { AXES } from '../kernel/vector.js';
import { causeOf } from './hdf5.js';
import {
  type FrameWriter,
  type H5mdElement,
  otherParticles,
  sameNumbers,
  type TrajectoryOptions,
} from './trajectory-options.js';

type Quantity = 'time' | 'length' | 'velocity' | 'force' | 'charge';

/** Only the units that MDAnalysis knows, since it refuses a whole file for any other. */
export const H5MD_UNITS: Readonly<Record<string, Partial<Record<Quantity, string>> | undefined>> = {
  real: { time: 'fs', length: 'Angstrom', velocity: 'Angstrom fs-1', force: 'kcal mol-1 Angstrom-1', charge: 'e' },
  metal: { time: 'ps', length: 'Angstrom', velocity: 'Angstrom ps-1', charge: 'e' },
  'nm-ps-bar': { time: 'ps', length: 'nm', velocity: 'nm ps-1', force: 'kJ mol-1 nm-1', charge: 'e' },
  nano: { time: 'ns', length: 'nm', velocity: 'nm ns-1', charge: 'e' },
};

type Numbers = Float64Array | Int32Array;

interface Element {
  readonly width: 1 | 3;
  readonly quantity?: Quantity;
  values(state: Snapshot, unwrap: boolean): Numbers;
}

export const H5MD_ELEMENTS: Readonly<Record<H5mdElement, Element>> = {
  position: {
    width: 3,
    quantity: 'length',
    values: (state, unwrap) => (unwrap ? unwrappedPositions(state) : state.positions),
  },
  // Readers add the images to the positions.
  image: { width: 3, values: ({ images }, unwrap) => (unwrap ? new Int32Array(images.length) : images) },
  velocity: { width: 3, quantity: 'velocity', values: ({ velocities }) => velocities },
  force: { width: 3, quantity: 'force', values: ({ forces }) => forces },
  species: { width: 1, values: ({ types }) => types },
  charge: { width: 1, quantity: 'charge', values: ({ charges }) => charges },
};

/** Small datasets keep this many numbers in a chunk. */
const CHUNK_NUMBERS = 256;

const rowsOf = (values: Numbers, width: number, members: Int32Array): Numbers =>
  values.subarray(0, width * members.length).map((_, at) => values[width * members[(at / width) | 0] + (at % width)]);

const groupIn = (parent: Group, name: string): Group => (parent.get(name) as Group | null) ?? parent.create_group(name);

function appendRow(group: Group, name: string, shape: number[], data: Numbers | BigInt64Array, unit?: string): void {
  let dataset = group.get(name) as Dataset | null;
  if (!dataset) {
    const chunks = [Math.ceil(CHUNK_NUMBERS / data.length), ...shape];
    const [empty, maxshape] = [data.slice(0, 0), [null, ...shape]];
    dataset = group.create_dataset({ name, data: empty, shape: [0, ...shape], maxshape, chunks });
    if (unit) dataset.create_attribute('unit', unit);
  }
  const [rows] = dataset.shape ?? [0];
  dataset.resize([rows + 1, ...shape]);
  dataset.write_slice([[rows, rows + 1]], data);
}

export class H5mdWriter implements FrameWriter {
  private readonly file: File;
  private frames = 0;

  constructor(
    { File }: Hdf5,
    private readonly path: string,
    append: boolean,
  ) {
    const resumes = append && Boolean(currentHost().fileSize(path));
    // HDF5 does not say why a file cannot be made.
    currentHost()
      .createFile(path, resumes ? 'update' : 'truncate')
      .close();
    this.file = this.guarded(() => new File(path, resumes ? 'a' : 'w'));
  }

  async write(frame: Frame, members: Int32Array, options: TrajectoryOptions): Promise<void> {
    const state = await frame.snapshot();
    const { elements = { position: 1, image: 1 }, box = true } = options.h5md ?? {};
    const units = H5MD_UNITS[frame.system.units.name] ?? {};
    const append = (group: Group, shape: number[], values: Numbers, quantity?: Quantity): void => {
      appendRow(group, 'value', shape, values, quantity && units[quantity]);
      appendRow(group, 'time', [], Float64Array.of(frame.time), units.time);
      appendRow(group, 'step', [], BigInt64Array.of(BigInt(frame.step)));
    };
    this.guarded(() => {
      const particles = this.particlesGroup(frame, rowsOf(state.ids, 1, members) as Int32Array, options);
      const isDue = (interval = 1): boolean => this.frames % interval === 0;
      for (const [name, interval] of Object.entries(elements)) {
        if (interval === 0 ? particles.get(name) : !isDue(interval)) continue;
        const { width, quantity, values } = H5MD_ELEMENTS[name as H5mdElement];
        const shape = width === 1 ? [members.length] : [members.length, width];
        const data = rowsOf(values(state, options.unwrap ?? false), width, members);
        if (interval === 0) particles.create_dataset({ name, data, shape });
        else append(groupIn(particles, name), shape, data, quantity);
      }
      if (box && isDue(elements.position || 1)) {
        const [cell, { lo, matrix }] = [groupIn(particles, 'box'), frame.box];
        const edges = AXES.flatMap((edge) => matrix.map((row) => row[edge]));
        append(groupIn(cell, 'edges'), [3, 3], Float64Array.from(edges), 'length');
        append(groupIn(cell, 'offset'), [3], Float64Array.from(lo), 'length');
      }
      this.file.flush();
    });
    this.frames++;
  }

  private particlesGroup({ step, box, system }: Frame, ids: Int32Array, options: TrajectoryOptions): Group {
    const [{ file }, name] = [this, options.group?.replaceAll('/', '_') ?? 'all'];
    if (ids.length === 0) throw new LamellaError(`there are no particles for "${this.path}"`, 'Check the group.');
    if (file.keys().length > 0) {
      const earlier = file.get(`particles/${name}/id`) as Dataset | null;
      if (!earlier || !sameNumbers(earlier.value as Int32Array, ids)) throw otherParticles(this.path, step);
      return file.get(`particles/${name}`) as Group;
    }
    const about = file.create_group('h5md');
    about.create_attribute('version', Int32Array.of(1, 1));
    about.create_group('author').create_attribute('name', options.h5md?.author ?? 'N/A');
    const creator = about.create_group('creator');
    creator.create_attribute('name', 'Lamella');
    creator.create_attribute('version', 'N/A');
    if (H5MD_UNITS[system.units.name])
      about.create_group('modules').create_group('units').create_attribute('version', Int32Array.of(1, 0));
    file.create_group('parameters').create_attribute('units', system.units.name);

    const all = file.create_group('particles');
    const particles = all.create_group(name);
    // Without a topology, MDAnalysis looks under this name.
    if (name !== 'trajectory') all.create_soft_link(`/particles/${name}`, 'trajectory');
    particles.create_dataset({ name: 'id', data: ids });
    const cell = particles.create_group('box');
    cell.create_attribute('dimension', 3, null, '<i');
    cell.create_attribute(
      'boundary',
      AXES.map((axis) => (box.isPeriodic(axis) ? 'periodic' : 'none')),
    );
    return particles;
  }

  close(): void {
    this.guarded(() => this.file.close());
  }

  private guarded<T>(operation: () => T): T {
    try {
      return operation();
    } catch (error) {
      if (error instanceof LamellaError) throw error;
      throw new LamellaError(
        `cannot write "${this.path}": ${causeOf(error)}`,
        'Check the disk, and any older file of that name.',
      );
    }
  }
}
