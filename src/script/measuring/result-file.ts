/** The text files that fixes write their results to. */
import { LamellaError } from '../../errors.js';
import { formatter } from '../../formats/printf.js';
import { currentHost, type OutputFile } from '../../host/host.js';
import type { Words } from '../words.js';

/** How far a file had got. */
export type FileProgress = { readonly path: string; readonly size: number; readonly headerSize: number };

export const general = formatter('%g');

/** What the keywords of a fix say about its file. */
export class FileSettings {
  path: string | undefined;
  append = false;
  overwrite = false;
  readonly titles: string[] = [];
  /** A value, with what separates it from the one before. */
  format = (value: number): string => ` ${general(value)}`;

  target(words: Words): Record<string, () => unknown> {
    const read = (append: boolean) => () => Object.assign(this, { path: words.next('the file name'), append });
    return { file: read(false), append: read(true) };
  }

  keywords(words: Words): Record<string, () => unknown> {
    const title = (line: number) => () => (this.titles[line] = words.next('the title'));
    const overwrite = (): boolean => (this.overwrite = true);
    return { ...this.target(words), overwrite, title1: title(0), title2: title(1), title3: title(2) };
  }

  readFormat(words: Words): void {
    const format = words.next('the format');
    const spell = formatter(format);
    this.format = (value) => {
      const text = spell(value);
      return format.startsWith('%') && !text.startsWith(' ') ? ` ${text}` : text;
    };
  }

  /** A row that starts with a step or an index. */
  row(first: number | string, values: Iterable<number>): string {
    return `${first}${Array.from(values, this.format).join('')}`;
  }

  /** The titles that were given replace these. */
  open(titles: readonly string[]): ResultFile | undefined {
    if (this.path === undefined) return undefined;
    if (/\.ya?ml$/i.test(this.path)) {
      throw new LamellaError(`"${this.path}" asks for YAML, which fixes do not write`, 'Use another ending.');
    }
    const header = titles.map((title, line) => this.titles[line] ?? title);
    return new ResultFile(this.path, this, header);
  }
}

export const FILE_USAGE = '[file|append FILE] [overwrite] [title1|title2|title3 TEXT]';

const textOf = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join('');

/** An older file is not emptied until a run starts, because a checkpoint may yet say to carry on with it. */
export class ResultFile {
  private readonly file: OutputFile;
  private headerSize: number | undefined;
  private resumed: FileProgress | undefined;

  constructor(
    readonly path: string,
    private readonly settings: Pick<FileSettings, 'append' | 'overwrite'>,
    private readonly header: readonly string[],
  ) {
    const host = currentHost();
    const kept = host.fileSize(path) && !path.endsWith('.gz');
    this.file = host.createFile(path, settings.append ? 'append' : kept ? 'update' : 'truncate');
  }

  begin(): number {
    const { file, resumed, settings } = this;
    if (this.headerSize !== undefined) return this.headerSize;
    // The rows that came after the checkpoint are about to be written again.
    if (!settings.append && file.size > 0) file.truncate(resumed?.size ?? 0);
    if (!resumed) file.write(textOf(this.header));
    this.headerSize = resumed?.headerSize ?? file.size;
    return this.headerSize;
  }

  write(lines: readonly string[]): void {
    const headerSize = this.begin();
    if (this.settings.overwrite) this.file.truncate(headerSize);
    this.file.write(textOf(lines));
  }

  get progress(): FileProgress | undefined {
    const { path, headerSize, file, settings } = this;
    if (headerSize === undefined) return this.resumed;
    return { path, headerSize, size: settings.overwrite ? headerSize : file.size };
  }

  resume(progress: FileProgress | undefined): void {
    if (progress?.path === this.path && progress.size <= this.file.size) this.resumed = progress;
  }

  /** If no run has started, an older file is left as it was. */
  close(): void {
    this.file.close();
  }
}
