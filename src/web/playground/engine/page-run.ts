import { checkScript, LamellaError, memoryFiles, runScript } from '../../../browser.js';
import { currentHost } from '../../../host/host.js';
import { LiveShowing } from '../../../viewer/live-showing.js';
import type { EngineCalls, Job, News, Notice } from '../messages.js';
import { buildFor } from './building.js';
import { StressFollower } from './stress-follower.js';

/** A script that prints in an endless loop must not fill the page. The log file has it all. */
const MOST_UNREAD = 1 << 18;

function shell([name, ...operands]: readonly string[]): void {
  if (name !== 'mkdir')
    throw new LamellaError(`a page cannot carry out "shell ${name}"`, 'Remove the line, or use the command line.');
  for (const folder of operands) if (folder !== '-p') currentHost().makeFolder(folder);
}

const noticeOf = (error: unknown, isFault = true): Notice =>
  error instanceof LamellaError
    ? { text: error.message, isFault, location: error.location }
    : { text: `The engine has failed: ${error}`, isFault };

/** One run of a script, as `lamella run` would do it. Each has a worker of its own, and so starts with no files. */
export class PageRun implements EngineCalls {
  private readonly showing = new LiveShowing('');
  private readonly stopper = new AbortController();
  private readonly notices: Notice[] = [];
  private unread = '';
  private progress: News['progress'];
  private stress: StressFollower | undefined;
  private readonly sent = { beads: '', thermo: '' };

  start(job: Job): void {
    this.run(job).catch((error: unknown) => {
      this.notices.push(noticeOf(error));
      this.showing.end('failed');
    });
  }

  stop(): void {
    this.stopper.abort();
  }

  read(path: string): Uint8Array<ArrayBuffer> {
    return memoryFiles.read(path);
  }

  private readonly print = (text: string): void => {
    this.unread += text;
    if (this.unread.length > 2 * MOST_UNREAD) this.unread = this.unread.slice(-MOST_UNREAD);
  };

  private async run({ script: name, files }: Job): Promise<void> {
    const [{ showing }, { signal }, script] = [this, this.stopper, String(files.get(name))];
    for (const [path, data] of files) memoryFiles.write(path, data);
    await buildFor(script, name, this.print);
    this.print(`$ lamella run ${name}\n`);
    const findings = await checkScript(script, { name, allowsShell: () => true });
    this.notices.push(...findings.map(({ error, certain }) => noticeOf(error, certain)));
    if (findings.some(({ certain }) => certain)) return showing.end('failed');
    const { system } = await runScript(script, {
      ...{ name, signal, shell, logFile: 'log.lammps' },
      screen: (text) => {
        this.print(text);
        showing.hear(text);
      },
      onProgress: (done, steps, seconds) => (this.progress = { done, steps, seconds }),
      onlooker: ({ columns, stressFiles }) => {
        const file = stressFiles.at(-1);
        if (file && file !== this.stress?.file) this.stress = new StressFollower(file);
        return showing.observer({ columns, stressFiles: [] });
      },
    });
    showing.end(signal.aborted ? 'stopped' : 'finished', system);
  }

  private isNew(part: keyof PageRun['sent'], marks: unknown): boolean {
    const before = this.sent[part];
    this.sent[part] = JSON.stringify(marks);
    return this.sent[part] !== before;
  }

  async news(column: string | undefined): Promise<News> {
    const { showing } = this;
    const { live, edition, warnings } = await showing.outline(false);
    const status = live?.status ?? 'running';
    const hasEnded = status !== 'running';
    const printed = this.unread;
    this.unread = '';
    const thermo = await showing.charts();
    const ends = thermo.map(({ title, remark, x, curves }) => [title, remark, x.at(-1), curves[0].values.at(-1)]);
    const paths = hasEnded ? memoryFiles.paths() : [];
    return {
      ...{ status, printed, progress: this.progress },
      notices: [...this.notices, ...warnings.map((text) => ({ text, isFault: false }))],
      beads: this.isNew('beads', [edition, column]) ? ((await showing.frame(0, column)) as News['beads']) : undefined,
      thermo: this.isNew('thermo', [ends, hasEnded]) ? thermo : undefined,
      stress: await this.stress?.view(hasEnded),
      files: paths.map((path) => ({ path, size: currentHost().fileSize(path) ?? 0 })),
    };
  }
}
