/** The files that the commands of field theory share. */
import { parse } from 'node:path';
import { readFieldModel } from '../formats/field-model.js';
import { snapshotOfPscf } from '../formats/pscf-grid.js';
import { currentHost } from '../host/host.js';
import {
  type FieldProgress,
  type FieldSnapshot,
  type FieldTheoryModel,
  LamellaError,
  readFieldFile,
  readPscfGrid,
} from '../index.js';
import { suggesting } from '../script/nearest.js';
import { clockTime } from './progress.js';

export const warn = (message: string): void => console.error(`WARNING: ${message}`);

export const loadModel = (path: string, start?: FieldSnapshot): FieldTheoryModel =>
  readFieldModel(path, { start, warn, suggest: suggesting });

/** In the working folder. */
export const namedAfter = (path: string, ending: string): string => `${parse(path).name}${ending}`;

export function protect(output: string, ...inputs: (string | undefined)[]): void {
  const input = inputs.find((path) => path !== undefined && currentHost().isSameFile(output, path));
  if (input) throw new LamellaError(`the output would overwrite "${input}"`, 'Give it another name with --output.');
}

/** From one of our files, or from a grid file of PSCF whose columns are the model's monomers in order. */
export async function loadStart(path: string, monomers: () => readonly string[]): Promise<FieldSnapshot> {
  const [head = []] = currentHost().readBlocks(path);
  return head[0] === 0x89 ? readFieldFile(path) : snapshotOfPscf(readPscfGrid(path), monomers());
}

const CLEAR_LINE = '\r\x1b[K';

/** One line at the foot of a terminal. Anywhere else it shows nothing. */
export const iterationLine = {
  show({ stage, iterations, error, seconds }: FieldProgress): void {
    const line = `${clockTime(seconds)}  ${stage && `${stage}  `}iteration ${iterations}  error ${error.toExponential(1)}`;
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  },
  clear(): void {
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
  },
};
