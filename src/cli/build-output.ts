import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { type System, type WriteDataOptions, writeDataFile } from '../index.js';

/** If the folder cannot be made, writing the file says why. */
export const makeFolderFor = (path: string): Promise<unknown> =>
  mkdir(dirname(path), { recursive: true }).catch(() => undefined);

export async function saveSystem(
  path: string,
  system: System,
  options: WriteDataOptions,
  contents: string,
): Promise<void> {
  await makeFolderFor(path);
  writeDataFile(path, system, options);
  const box = system.box.lengths.map((length) => Number(length.toFixed(3))).join(' x ');
  console.log(`Wrote ${path}: ${contents}, ${system.particles.count} beads in all, box ${box}.`);
}
