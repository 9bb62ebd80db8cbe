import { currentHost, type OutputFile } from '../host/host.js';

/** Where the commands of a script are repeated. */
export type Echo = 'none' | 'screen' | 'log' | 'both';

/** @internal */
export const ECHOES: readonly Echo[] = ['none', 'screen', 'log', 'both'];

/** @internal What a script prints, on the screen and in the log file. */
export class Log {
  private file: OutputFile | undefined;

  constructor(
    private readonly screen: (text: string) => void,
    public echo: Echo,
    private readonly heading: readonly string[] = [],
  ) {}

  open(path: string, append: boolean): void {
    const file = currentHost().createFile(path, append ? 'append' : 'truncate');
    this.close();
    this.file = file;
    if (file.size === 0) for (const line of this.heading) this.print(line, 'log');
  }

  print(line: string, to: Echo = 'both'): void {
    if (to === 'both' || to === 'screen') this.screen(`${line}\n`);
    if (to === 'both' || to === 'log') this.file?.write(`${line}\n`);
  }

  warn(message: string): void {
    this.print(`WARNING: ${message}`);
  }

  close(): void {
    this.file?.close();
    this.file = undefined;
  }
}
