import type { Frame, Observer, RunSpan } from '../engine/contracts.js';
import { checkInteger, LamellaError } from '../errors.js';
import { currentHost } from '../host/host.js';
import type { System } from '../system/system.js';
import { DcdWriter } from './dcd.js';
import { TextWriter, tableOf } from './dump-writer.js';
import { H5mdWriter } from './h5md-writer.js';
import type { FrameWriter, TrajectoryLayout, TrajectoryOptions } from './trajectory-options.js';

type Settings = TrajectoryOptions & { readonly layout: TrajectoryLayout };

/** Writes frames, in order of id. A * in the name gives each frame a file of its own, named by its step. */
export class Trajectory implements Observer {
  private options: Settings;
  private writer: FrameWriter | undefined;
  private readonly written: string[] = [];
  private lastWritten: number | undefined;
  /** The step that a function has asked for. */
  private due = Infinity;

  constructor(
    private readonly system: System,
    readonly path: string,
    options: TrajectoryOptions,
  ) {
    const layout = options.layout ?? (['dcd', 'h5md'] as const).find((name) => path.endsWith(`.${name}`)) ?? 'lammps';
    const isText = layout === 'lammps' || layout === 'xyz';
    const [ending] = (isText ? /\.(zst|bin|dcd|xtc|h5md)$/ : /\.(gz|zst)$/).exec(path) ?? [];
    if (ending) {
      throw new LamellaError(
        `"${path}" would hold ${isText ? 'plain text' : `${layout.toUpperCase()}, uncompressed`}`,
        `Use a name that does not end in ${ending}. Text is compressed if the name ends in .gz.`,
      );
    }
    this.options = this.checked({ ...options, layout });
  }

  /** Changes the options for the frames still to come. */
  modify(changes: Partial<TrajectoryOptions>): void {
    this.options = this.checked({ ...this.options, ...changes, layout: changes.layout ?? this.options.layout });
  }

  private checked(options: Settings): Settings {
    if (typeof options.every !== 'function') checkInteger('the interval between frames', options.every, 1);
    if (options.maxFiles !== undefined) checkInteger('the number of files', options.maxFiles, 1);
    this.system.groups.bit(options.group ?? 'all');
    tableOf(options, this.system);
    return options;
  }

  nextStep(step: number, run: RunSpan): number {
    const { every, from = 0 } = this.options;
    if (typeof every === 'function') return step === run.firstStep ? step : Math.max(step, this.due);
    if (this.isFirst(step, run) && step >= from) return step;
    return every * Math.ceil(Math.max(from, step === this.lastWritten ? step + 1 : step) / every);
  }

  private isFirst(step: number, run: RunSpan): boolean {
    return this.options.first === true && this.lastWritten === undefined && step === run.firstStep;
  }

  async observe(frame: Frame): Promise<void> {
    const [{ every, from = 0, skip }, { step, run }] = [this.options, frame];
    const isDue = typeof every === 'number' || step !== run.firstStep || this.isFirst(step, run);
    if (isDue && step >= from && !(await skip?.(frame))) await this.write(frame);
    if (typeof every === 'number') return;
    this.due = Math.trunc(await every(frame));
    if (this.due > step) return;
    throw new LamellaError(
      `on step ${step}, the next frame of "${this.path}" is set for step ${this.due}`,
      'Let the variable give a later step.',
    );
  }

  /** Writes a frame, whether it is due or not. */
  async write(frame: Frame): Promise<void> {
    const { options, written } = this;
    const { group = 'all', select, pad = 0, maxFiles = Infinity } = options;
    const [inGroup, chosen] = [this.system.groups.indices(group), await select?.(frame)];
    const name = this.path.replace('*', String(frame.step).padStart(pad, '0'));
    this.writer ??= await this.open(name);
    await this.writer.write(frame, chosen ? inGroup.filter((index) => chosen(index)) : inGroup, options);
    this.lastWritten = frame.step;
    if (name === this.path) return;
    this.close();
    if (maxFiles < Infinity && !written.includes(name)) written.push(name);
    for (const older of written.splice(0, written.length - maxFiles)) currentHost().removeFile(older);
  }

  private async open(name: string): Promise<FrameWriter> {
    const { layout, append = false } = this.options;
    if (layout === 'h5md') return new H5mdWriter(await currentHost().hdf5(), name, append);
    if (layout === 'dcd') return new DcdWriter(name, append);
    return new TextWriter(currentHost().createFile(name, append ? 'append' : 'truncate'));
  }

  /** Each frame is on disk once it is written, so this only releases the file. Later frames are appended. */
  close(): void {
    const { writer } = this;
    this.writer = undefined;
    if (writer && !this.path.includes('*')) this.options = { ...this.options, append: true };
    writer?.close();
  }
}
