import * as fs from 'node:fs';
import { resolve } from 'node:path';
import { constants, deflateRawSync } from 'node:zlib';
import { LamellaError } from '../errors.js';
import { type Deflate, withGzip } from '../formats/gzip-writer.js';
import type { FileMode, Host, OutputFile } from './host.js';

const FILE_FAULTS: Record<string, readonly [cause: string, remedy: string]> = {
  ENOENT: ['no such file or folder', 'Check the name. Relative paths start from the folder that lamella runs in.'],
  ENOTDIR: ['part of the path is not a folder', 'Check the name.'],
  EISDIR: ['it is a folder', 'Name a file.'],
  EEXIST: ['a file has that name', 'Use another name.'],
  EACCES: ['permission is denied', 'Change the permissions, or use another place.'],
  EROFS: ['the file system is read-only', 'Use another place.'],
  ENOSPC: ['the disk is full', 'Free some space, or write less often.'],
  EFBIG: ['the file has reached the largest size allowed', 'Raise the limit, or write less often.'],
  EDQUOT: ['the disk quota is used up', 'Free some space, or write less often.'],
};

function fileFault(action: string, path: string, error: unknown): LamellaError {
  const { code = '', message } = error as NodeJS.ErrnoException;
  const [cause, remedy] = FILE_FAULTS[code] ?? [message, 'Check the file and try again.'];
  return new LamellaError(`cannot ${action} "${path}": ${cause}`, remedy);
}

function attempt<T>(action: string, path: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    throw fileFault(action, path, error);
  }
}

const BLOCK_BYTES = 1 << 15;

function* readBlocks(path: string): Generator<Uint8Array> {
  const block = new Uint8Array(BLOCK_BYTES);
  let descriptor: number | undefined;
  try {
    descriptor = fs.openSync(path, 'r');
    for (let size = fs.readSync(descriptor, block); size > 0; size = fs.readSync(descriptor, block))
      yield block.subarray(0, size);
  } catch (error) {
    throw fileFault('read', path, error);
  } finally {
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }
}

const OPEN_FLAGS: Record<FileMode, string | number> = {
  truncate: 'w',
  replace: 'w',
  append: 'a',
  update: fs.constants.O_WRONLY | fs.constants.O_CREAT,
};

const realName = (path: string): string => (fs.existsSync(path) ? fs.realpathSync(path) : resolve(path));

function fileSize(path: string): number | undefined {
  const status = fs.existsSync(path) ? fs.statSync(path) : undefined;
  return status?.isFile() ? status.size : undefined;
}

/** Devices and pipes are written through. /dev/stdout may lead to an ordinary file, which others have open. */
const isReplaceable = (path: string): boolean =>
  !fs.existsSync(path) || (fileSize(path) !== undefined && !/^\/(dev\/(std|fd)|proc\/)/.test(resolve(path)));

class PlainFile implements OutputFile {
  size = 0;
  private descriptor: number | undefined;
  private fault: LamellaError | undefined;
  private replacement: { readonly draft: string; readonly target: string } | undefined;
  /** Pipes have no positions, so the end is named only once the descriptor's own place may differ from it. */
  private seeks: boolean;

  constructor(
    private readonly path: string,
    mode: FileMode,
  ) {
    this.seeks = mode === 'update';
    this.guarded(() => {
      const target = mode === 'replace' && isReplaceable(path) ? realName(path) : undefined;
      const draft = target && `${target}.${process.pid}.part`;
      const older = target ? fs.statSync(target, { throwIfNoEntry: false }) : undefined;
      if (older) fs.accessSync(path, fs.constants.W_OK);
      this.descriptor = fs.openSync(draft ?? path, OPEN_FLAGS[mode], older?.mode);
      if (draft) this.replacement = { draft, target };
      this.size = fs.fstatSync(this.descriptor).size;
    });
  }

  write(data: string | Uint8Array, position?: number): void {
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    const start = position ?? this.size;
    this.seeks ||= position !== undefined;
    this.whileOpen((descriptor) => {
      for (let done = 0; done < bytes.length; )
        done += fs.writeSync(descriptor, bytes, done, bytes.length - done, this.seeks ? start + done : null);
      this.size = Math.max(this.size, start + bytes.length);
    });
  }

  truncate(size: number): void {
    this.whileOpen((descriptor) => fs.ftruncateSync(descriptor, size));
    [this.size, this.seeks] = [size, true];
  }

  close(): void {
    if (this.descriptor === undefined) return;
    this.whileOpen((descriptor) => {
      if (this.replacement) fs.fsyncSync(descriptor);
      this.descriptor = undefined;
      fs.closeSync(descriptor);
      if (this.replacement) fs.renameSync(this.replacement.draft, this.replacement.target);
      this.replacement = undefined;
    });
  }

  discard(): void {
    const { descriptor, replacement } = this;
    this.descriptor = this.replacement = undefined;
    if (replacement) fs.rmSync(replacement.draft, { force: true });
    if (descriptor !== undefined) fs.closeSync(descriptor);
  }

  private whileOpen(operation: (descriptor: number) => void): void {
    const { descriptor } = this;
    if (descriptor === undefined) throw this.fault ?? new Error(`"${this.path}" has been closed`);
    this.guarded(() => operation(descriptor));
  }

  private guarded(operation: () => void): void {
    try {
      operation();
    } catch (error) {
      this.discard();
      this.fault = fileFault('write', this.path, error);
      throw this.fault;
    }
  }
}

// Digits gain little from a harder search.
const deflate: Deflate = (bytes) =>
  deflateRawSync(bytes, { level: constants.Z_BEST_SPEED, finishFlush: constants.Z_SYNC_FLUSH });

export const nodeFiles = {
  readBlocks,
  createFile: withGzip((path, mode) => new PlainFile(path, mode), deflate),
  exists: (path) => fs.existsSync(path),
  fileSize,
  removeFile: (path) => attempt('remove', path, () => fs.rmSync(path, { force: true })),
  renameFile: (from, to) => attempt('rename', from, () => fs.renameSync(from, to)),
  makeFolder: (path) => void attempt('make the folder', path, () => fs.mkdirSync(path, { recursive: true })),
  namesIn: (folder) => attempt('read', folder, () => fs.readdirSync(folder)),
  isSameFile: (first, second) => realName(first) === realName(second),
} satisfies Partial<Host>;
