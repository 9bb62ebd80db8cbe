/** The files of a run. None that is in its way is lost. */
import { LamellaError } from '../errors.js';
import { currentHost, type OutputFile } from '../host/host.js';

/** Keeps its lines until it has a file. */
export class Log {
  private file: OutputFile | undefined;
  private waiting = '';
  private readonly warned = new Set<string>();

  constructor(
    private readonly screen?: (text: string) => void,
    private readonly onWarning?: (message: string) => void,
  ) {}

  readonly print = (text: string): void => {
    this.write(`${text}\n`);
    this.screen?.(`${text}\n`);
  };

  readonly warn = (message: string): void => {
    if (this.warned.has(message)) return;
    this.warned.add(message);
    this.write(`WARNING: ${message}\n`);
    this.onWarning?.(message);
  };

  /** To the file alone. */
  write(text: string): void {
    if (this.file) this.file.write(text);
    else this.waiting += text;
  }

  open(path: string): void {
    this.file = currentHost().createFile(path, 'append');
    this.file.write(this.waiting);
  }

  close(): void {
    this.file?.close();
  }
}

const numbered = (path: string, number: number): string => path.replace(/(\.[^./\\]*)?$/, `.${number}$1`);

export class Outputs {
  readonly trajectory: string;
  readonly log: string;
  readonly checkpoint: string;
  readonly stress: string;

  constructor(
    readonly folder: string,
    logFile: string,
    inputs: readonly string[],
  ) {
    const inFolder = (name: string): string =>
      folder === '.' || name.startsWith('/') ? name : `${folder.replace(/\/$/, '')}/${name}`;
    [this.trajectory, this.log, this.checkpoint, this.stress] = ['sim.H5', logFile, 'sim.restart', 'sim-stress.h5'].map(
      inFolder,
    );
    for (const [place, path] of this.all.entries()) {
      const taken = [...inputs, ...this.all.slice(0, place)].find((other) => currentHost().isSameFile(path, other));
      if (taken)
        throw new LamellaError(
          `the output "${path}" would take the place of "${taken}"`,
          'Give another --destdir or --logfile.',
        );
    }
  }

  get all(): string[] {
    return [this.trajectory, this.log, this.checkpoint, this.stress];
  }

  /** Names, such as sim.1.H5 and sim.1.log, with a number that no earlier file has. */
  spareNames(): (path: string) => string {
    let number = 1;
    while (this.all.some((path) => currentHost().exists(numbered(path, number)))) number++;
    return (path) => numbered(path, number);
  }

  /** Renames those that hold anything. */
  setAside(paths: readonly string[], log: Log): void {
    const [host, spare] = [currentHost(), this.spareNames()];
    const moved = paths.filter((path) => host.fileSize(path));
    for (const path of moved) host.renameFile(path, spare(path));
    if (moved.length > 0)
      log.warn(`earlier output was renamed: ${moved.map((path) => `${path} to ${spare(path)}`).join(', ')}`);
  }
}
