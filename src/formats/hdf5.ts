/** What the readers and writers of HDF5 files share. */
import type { Dataset, File, Group } from 'h5wasm';
import { LamellaError } from '../errors.js';
import { currentHost } from '../host/host.js';

export function numbersOf(values: unknown): Float64Array {
  if (values instanceof BigInt64Array || values instanceof BigUint64Array) return Float64Array.from(values, Number);
  return ArrayBuffer.isView(values) ? new Float64Array(values as Float32Array) : Float64Array.of(Number(values));
}

export function datasetIn(group: Group, name: string): Dataset | undefined {
  const entry = group.get(name);
  return entry && 'shape' in entry ? entry : undefined;
}

/** The system's own reason, if HDF5 passes one on. */
export const causeOf = (error: unknown): string =>
  /error message = '([^']*)'/.exec(String(error))?.[1] ?? 'HDF5 reports an error';

export const writeFault = (path: string, error: unknown): LamellaError =>
  new LamellaError(`cannot write "${path}": ${causeOf(error)}`, 'Check the disk, and that nothing has moved the file.');

/** Opens a file for as long as `read` takes. */
export async function readingHdf5<T>(path: string, read: (file: File) => T): Promise<T> {
  // HDF5 does not say why a file cannot be opened.
  for (const _ of currentHost().readBlocks(path)) break;
  const { File } = await currentHost().hdf5();
  let file: File | undefined;
  try {
    file = new File(path, 'r');
    return read(file);
  } catch (error) {
    if (error instanceof LamellaError) throw error;
    throw new LamellaError(
      `"${path}" is not an HDF5 file, or is cut short, damaged, or compressed by another filter than gzip`,
      'Check the name, or copy it again, in binary mode, from where it was written.',
    );
  } finally {
    file?.close();
  }
}
