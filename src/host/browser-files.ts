import { LamellaError } from '../errors.js';
import { storedBlocks, withGzip } from '../formats/gzip-writer.js';
import { ArrayContents, type Contents } from './browser-contents.js';
import type { FileMode, Host, OutputFile } from './host.js';

const BLOCK_BYTES = 1 << 15;

/** What stays the same when a file is renamed while it is open. */
export interface StoredFile {
  contents: Contents;
}

/** Without "." and "..". The working folder is the root, and has the empty name. */
function plainPath(path: string): string {
  const parts: string[] = [];
  for (const part of path.split('/')) {
    if (part === '..') parts.pop();
    else if (part !== '' && part !== '.') parts.push(part);
  }
  return parts.join('/');
}

const foldersAbove = (path: string): string[] => [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));

/** Files in memory. A folder comes into being with the first file in it. */
export class FileStore implements Omit<Host, 'cores' | 'startWorker' | 'nextTurn' | 'hdf5'> {
  private readonly files = new Map<string, StoredFile>();
  private readonly folders = new Set(['']);

  paths(): string[] {
    return [...this.files.keys()].sort();
  }

  find(path: string): StoredFile {
    const file = this.files.get(plainPath(path));
    if (file) return file;
    if (this.exists(path)) throw new LamellaError(`cannot read "${path}": it is a folder`, 'Name a file.');
    throw new LamellaError(
      `cannot read "${path}": no such file or folder`,
      'Check the name. In a browser, a file has to be given to the engine before it can be read.',
    );
  }

  /** Makes the file, if there is none. */
  ensure(path: string): StoredFile {
    return this.files.get(plainPath(path)) ?? this.name(path, { contents: new ArrayContents() });
  }

  /** As it is, even if its name ends in .gz. */
  createPlainFile(path: string, mode: FileMode): OutputFile {
    this.checkFileName(path);
    if (mode === 'replace') {
      const draft = { contents: new ArrayContents() };
      return writerOf(draft, path, mode, () => this.name(path, draft));
    }
    const file = this.ensure(path);
    if (mode === 'truncate') file.contents.truncate(0);
    return writerOf(file, path, mode);
  }

  readonly createFile = withGzip((path, mode) => this.createPlainFile(path, mode), storedBlocks);
  readonly readBlocks = (path: string): Iterable<Uint8Array> => blocksOf(this.find(path));
  readonly exists = (path: string): boolean => this.files.has(plainPath(path)) || this.folders.has(plainPath(path));
  readonly fileSize = (path: string): number | undefined => this.files.get(plainPath(path))?.contents.size;
  readonly isSameFile = (first: string, second: string): boolean => plainPath(first) === plainPath(second);

  readonly removeFile = (path: string): void => {
    this.files.get(plainPath(path))?.contents.release();
    this.files.delete(plainPath(path));
  };

  readonly renameFile = (from: string, to: string): void => {
    const file = this.find(from);
    if (this.isSameFile(from, to)) return;
    this.name(to, file);
    this.files.delete(plainPath(from));
  };

  readonly makeFolder = (path: string): void => {
    const folders = foldersAbove(`${plainPath(path)}/`);
    const taken = folders.find((folder) => this.files.has(folder));
    if (taken) throw new LamellaError(`cannot make the folder "${taken}": a file has that name`, 'Use another name.');
    for (const folder of folders) this.folders.add(folder);
  };

  readonly namesIn = (folder: string): string[] => {
    const plain = plainPath(folder);
    if (!this.folders.has(plain)) throw new LamellaError(`cannot read "${folder}": no such folder`, 'Check the name.');
    const start = plain && `${plain}/`;
    return [...this.folders, ...this.files.keys()]
      .filter((path) => path !== plain && path.startsWith(start) && !path.includes('/', start.length))
      .map((path) => path.slice(start.length))
      .sort();
  };

  private checkFileName(path: string): void {
    if (this.folders.has(plainPath(path)))
      throw new LamellaError(`cannot write "${path}": it is a folder`, 'Name a file.');
    this.makeFolder(`${path}/..`);
  }

  private name(path: string, file: StoredFile): StoredFile {
    this.checkFileName(path);
    this.removeFile(path);
    this.files.set(plainPath(path), file);
    return file;
  }
}

function* blocksOf(file: StoredFile): Generator<Uint8Array> {
  for (let position = 0; position < file.contents.size; position += BLOCK_BYTES)
    yield file.contents.read(position, BLOCK_BYTES);
}

function writerOf(file: StoredFile, path: string, mode: FileMode, onClose?: () => void): OutputFile {
  let [size, open] = [file.contents.size, true];
  let fault: LamellaError | undefined;
  const whileOpen = (change: (contents: Contents) => void): void => {
    if (!open) throw fault ?? new Error(`"${path}" has been closed`);
    try {
      change(file.contents);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      open = false;
      fault = new LamellaError(
        `cannot write "${path}": the browser has no more memory for it`,
        'Write less often, or run on the command line.',
      );
      throw fault;
    }
  };
  return {
    get size() {
      return size;
    },
    write: (data, position) =>
      whileOpen((contents) => {
        const bytes = typeof data === 'string' ? new TextEncoder().encode(data) : data;
        const start = position ?? (mode === 'append' ? contents.size : size);
        contents.write(bytes, start);
        size = Math.max(size, start + bytes.length);
      }),
    truncate: (shorter) =>
      whileOpen((contents) => {
        contents.truncate(shorter);
        size = shorter;
      }),
    close() {
      if (open) onClose?.();
      open = false;
    },
    discard() {
      open = false;
    },
  };
}
