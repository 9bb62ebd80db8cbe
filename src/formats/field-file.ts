/** Fields and densities on a mesh, in HDF5. docs/field-theory.md describes the layout. */
import type { File, Group } from 'h5wasm';
import { LamellaError } from '../errors.js';
import { type FieldSnapshot, GEOMETRIES, type NamedArrays } from '../fields/snapshot.js';
import { currentHost } from '../host/host.js';
import { triple } from '../kernel/vector.js';
import { datasetIn, numbersOf, readingHdf5, writeFault } from './hdf5.js';

export const FIELD_FORMAT = 'lamella-field';
const FIELD_VERSION = 1;

const GROUPS = { densities: 'density', fields: 'field', others: 'other' } as const;

export interface FieldFile extends FieldSnapshot {
  /** The model that the fields belong to, as it was given. */
  readonly model?: unknown;
  /** What `lamella field --json` prints, or as much as was known: at least `converged`. */
  readonly result?: Readonly<Record<string, unknown>>;
}

/** A file of the same name is replaced only when the new one is whole. */
export async function writeFieldFile(path: string, content: FieldFile): Promise<void> {
  const host = currentHost();
  const { File } = await host.hdf5();
  const unfinished = `${path}.part`;
  // HDF5 does not say why a file cannot be made.
  host.createFile(unfinished, 'truncate').close();
  try {
    const file = new File(unfinished, 'w');
    try {
      fill(file, content);
    } finally {
      file.close();
    }
  } catch (error) {
    host.removeFile(unfinished);
    throw writeFault(path, error);
  }
  host.renameFile(unfinished, path);
}

function fill(file: File, content: FieldFile): void {
  const { geometry, dimension, cell, counts, positions } = content;
  file.create_attribute('format', FIELD_FORMAT);
  file.create_attribute('version', FIELD_VERSION, null, '<i');
  file.create_attribute('geometry', geometry);
  file.create_attribute('dimension', dimension, null, '<i');
  file.create_attribute('counts', Int32Array.from(counts));
  file.create_attribute('cell', Float64Array.from(cell.flat()), [3, 3], '<d');
  if (positions) file.create_dataset({ name: 'position', data: positions });
  for (const name of ['model', 'result'] as const) {
    if (content[name]) file.create_dataset({ name, data: JSON.stringify(content[name]) });
  }
  for (const [key, groupName] of Object.entries(GROUPS)) {
    const arrays = Object.entries(content[key as keyof typeof GROUPS] ?? {});
    const group = file.create_group(groupName);
    // HDF5 lists by name, and the order of types matters.
    group.create_attribute('names', JSON.stringify(arrays.map(([name]) => name)));
    for (const [name, data] of arrays) group.create_dataset({ name, data, shape: counts.toReversed() });
  }
}

export function readFieldFile(path: string): Promise<FieldFile> {
  return readingHdf5(path, (file) => {
    const { attrs } = file;
    if (attrs.format?.value !== FIELD_FORMAT)
      throw new LamellaError(`"${path}" is not a Lamella field file`, 'Name a file that "lamella field" wrote.');
    if (Number(attrs.version.value) !== FIELD_VERSION) {
      throw new LamellaError(
        `"${path}" has version ${attrs.version.value} of the format, and this Lamella reads version ${FIELD_VERSION}`,
        'Update Lamella.',
      );
    }
    const [sizes, edges] = [attrs.counts, attrs.cell].map(({ value }) => numbersOf(value));
    const geometry = GEOMETRIES.find((name) => name === attrs.geometry.value);
    if (!geometry) throw new Error('The geometry is unknown.');
    const numbers = (group: Group, name: string): Float64Array => {
      const values = numbersOf(datasetIn(group, name)?.value);
      if (values.length === sizes[0] * sizes[1] * sizes[2]) return values;
      throw new Error(`The dataset ${name} has the wrong shape.`);
    };
    const arrays = (groupName: string): NamedArrays => {
      const group = file.get(groupName) as Group;
      const names: string[] = JSON.parse(String(group.attrs.names.value));
      return Object.fromEntries(names.map((name) => [name, numbers(group, name)]));
    };
    const [model, result] = ['model', 'result'].map((name) => {
      const dataset = datasetIn(file, name);
      return dataset && JSON.parse(String(dataset.value));
    });
    return {
      ...{ geometry, model, result },
      dimension: Number(attrs.dimension.value),
      cell: triple((edge) => triple((axis) => edges[3 * edge + axis])),
      counts: triple((axis) => sizes[axis]),
      positions: geometry === 'periodic' ? undefined : numbers(file, 'position'),
      densities: arrays(GROUPS.densities),
      fields: arrays(GROUPS.fields),
      others: arrays(GROUPS.others),
    };
  });
}
