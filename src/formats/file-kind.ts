/** What a file holds, told from its content. */
import { LamellaError } from '../errors.js';
import { currentHost } from '../host/host.js';
import { isDcd } from './dcd.js';
import { FIELD_FORMAT } from './field-file.js';
import { unpacked } from './gzip.js';
import { isHdf5, particlesIn } from './h5md-reader.js';
import { readingHdf5 } from './hdf5.js';
import { marksLog } from './log-reader.js';
import { STRESS_FORMAT } from './stress-layout.js';
import { fileLines } from './text.js';
import type { TrajectoryLayout } from './trajectory-options.js';

export type FileKind = TrajectoryLayout | 'data' | 'stress' | 'field' | 'log' | 'json';

/** A log that lacks its first line may start with a long script. */
const MOST_LINES = 2000;

export async function kindOfFile(path: string): Promise<FileKind | undefined> {
  const [start = new Uint8Array(0)] = unpacked(currentHost().readBlocks(path), path);
  if (isDcd(start)) return 'dcd';
  if (/\.json$/i.test(path)) return 'json';
  if (!isHdf5(start)) {
    const lines = firstLines(path);
    // A machine that crashed may leave a log that is not text, and its reader will say so.
    return lines.length === 0 && /[\\/]log\.[^\\/]*$|\.log$/.test(`/${path}`) ? 'log' : kindOfText(lines);
  }
  return readingHdf5(path, (file) => {
    const format = file.attrs.format?.value;
    if (format === STRESS_FORMAT) return 'stress';
    return format === FIELD_FORMAT ? 'field' : particlesIn(file) && 'h5md';
  });
}

export function firstLines(path: string, most = MOST_LINES): string[] {
  const lines: string[] = [];
  try {
    for (const line of fileLines(path)) if (lines.push(line) === most) break;
  } catch (error) {
    // What is not text has no lines, and what is cut short has those so far.
    if (!(error instanceof LamellaError)) throw error;
  }
  return lines;
}

function kindOfText(lines: readonly string[]): FileKind | undefined {
  const filled = lines.filter((line) => /^\s*[^\s#]/.test(line));
  const has = (pattern: RegExp): boolean => filled.slice(0, 40).some((line) => pattern.test(line));
  if (/^\s*ITEM:/.test(filled[0]) && !has(/^ITEM:\s+NUMBER OF ENTRIES/)) return 'lammps';
  if (has(/^\s*\d+\s+atom\s+types\b/) && has(/\sxlo\s+xhi\b/)) return 'data';
  if (lines.some(marksLog)) return 'log';
  const firstRow = lines[lines.indexOf(filled[0]) + 2];
  return /^\s*\d+\s*$/.test(filled[0]) && /^\s*\S+(\s+[^\s\d]{0,2}\d\S*){3}/.test(firstRow) ? 'xyz' : undefined;
}
