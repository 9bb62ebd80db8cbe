import { LamellaError } from '../../errors.js';
import { currentHost } from '../../host/host.js';
import { UNKNOWN } from '../words.js';

/** The places of the files that a command writes, among its words. Any other names them after a keyword. */
const OUTPUTS = new Map(
  Object.entries({
    ...{ write_data: [1], write_restart: [1], write_coeff: [1], write_dump: [3], log: [1] },
    ...{ dump: [5], restart: [2, 3], pair_write: [7], bond_write: [5], angle_write: [3] },
  }),
);

/** The place of the file that a command reads, among its words. */
const INPUTS = new Map(Object.entries({ read_data: 1, read_restart: 1, read_dump: 1, rerun: 1, molecule: 2 }));

const VARYING = new RegExp(`[*%$${UNKNOWN}]`);

/** The part of a path that names the same file however the folder is spelled. */
const lastPart = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** Which files will be, when the script comes to them, as they are now. */
export class KnownFiles {
  private readonly written = new Set<string>();
  /** How the names that vary start and end. */
  private readonly patterns: [start: string, end: string][] = [];

  loseAll(): void {
    this.patterns.unshift(['', '']);
  }

  /** Takes note of what a command may write. */
  note(words: readonly string[]): void {
    if (words[0] === 'shell' && !/^(putenv|mkdir)$/.test(words[1])) this.loseAll();
    const isOutput = (at: number): boolean =>
      OUTPUTS.get(words[0])?.includes(at) ?? (words[0] !== 'variable' && /^(file|append)$/.test(words[at - 1]));
    for (const name of words.filter((_, at) => isOutput(at))) {
      const [start, ...others] = lastPart(name).split(VARYING);
      if (words[0] === 'restart') this.patterns.push([start, '']);
      else if (others.length > 0) this.patterns.push([start, others[others.length - 1]]);
      else this.written.add(start);
    }
  }

  private isSettled(path: string): boolean {
    const name = lastPart(path);
    if (VARYING.test(path) || this.written.has(name)) return false;
    return !this.patterns.some(([start, end]) => name.startsWith(start) && name.endsWith(end));
  }

  /** Whether reading it now shows what the script will read, and takes nothing away, as it would from a pipe. */
  canBeRead(path: string): boolean {
    const host = currentHost();
    return this.isSettled(path) && (!host.exists(path) || host.fileSize(path) !== undefined);
  }

  checkInputOf(words: readonly string[]): void {
    const ofVariable = words[0] === 'variable' && /^(atom)?file$/.test(words[2]);
    const path: string | undefined = words[ofVariable ? 3 : (INPUTS.get(words[0]) ?? -1)];
    if (path === undefined || !this.isSettled(path) || currentHost().exists(path)) return;
    throw new LamellaError(
      `cannot read "${path}": no such file or folder`,
      'Check the name. Relative paths start from the folder that lamella runs in.',
    );
  }
}
