import {
  closeSync,
  existsSync,
  lstatSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { LamellaError } from '../errors.js';
import type { FileMode, Hdf5, Host, OutputFile, WorkerEvents, WorkerHandle } from './host.js';

const FILE_FAULTS: Record<string, readonly [cause: string, remedy: string]> = {
  ENOENT: ['no such file or folder', 'Check the name. Relative paths start from the folder that lamella runs in.'],
  ENOTDIR: ['part of the path is not a folder', 'Check the name.'],
  EISDIR: ['it is a folder', 'Name a file.'],
  EACCES: ['permission is denied', 'Change the permissions, or use another place.'],
  EROFS: ['the file system is read-only', 'Use another place.'],
  ENOSPC: ['the disk is full', 'Free some space, or write less often.'],
  EDQUOT: ['the disk quota is used up', 'Free some space, or write less often.'],
};

function fileFault(action: string, path: string, error: unknown): LamellaError {
  const { code = '', message } = error as NodeJS.ErrnoException;
  const [cause, remedy] = FILE_FAULTS[code] ?? [message, 'Check the file and try again.'];
  return new LamellaError(`cannot ${action} "${path}": ${cause}`, remedy);
}

const BLOCK_BYTES = 1 << 15;

function* readBlocks(path: string): Generator<Uint8Array> {
  const block = new Uint8Array(BLOCK_BYTES);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    for (let size = readSync(descriptor, block); size > 0; size = readSync(descriptor, block))
      yield block.subarray(0, size);
  } catch (error) {
    throw fileFault('read', path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function createFile(path: string, mode: FileMode): OutputFile {
  let draft: string | undefined;
  const guarded = <T>(operation: () => T): T => {
    try {
      return operation();
    } catch (error) {
      if (draft) rmSync(draft, { force: true });
      throw fileFault('write', path, error);
    }
  };
  const descriptor = guarded(() => {
    // Devices, pipes and links are written through, not replaced.
    if (mode === 'replace' && lstatSync(path, { throwIfNoEntry: false })?.isFile())
      draft = `${path}.${process.pid}.part`;
    return openSync(draft ?? path, mode === 'append' ? 'a' : 'w');
  });
  return {
    write: (text) => guarded(() => writeFileSync(descriptor, text)),
    close: () =>
      guarded(() => {
        closeSync(descriptor);
        if (draft) renameSync(draft, path);
      }),
  };
}

const realName = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));

function startWorker(events: WorkerEvents): WorkerHandle {
  const worker = new Worker(createRequire(import.meta.url).resolve('#worker'), { execArgv: [] });
  worker.on('message', events.message);
  worker.on('error', (error) => events.stopped(error.message));
  worker.on('exit', (code) => events.stopped(`it exited with code ${code}`));
  return {
    post: (message) => worker.postMessage(message),
    keepAlive: (needed) => (needed ? worker.ref() : worker.unref()),
    terminate: () => void worker.terminate(),
  };
}

async function hdf5(): Promise<Hdf5> {
  const library = await import('h5wasm/node');
  (await library.ready).activate_throwing_error_handler();
  return library;
}

export const nodeHost: Host = {
  cores: availableParallelism(),
  startWorker,
  nextTurn: () => setImmediate(),
  readBlocks,
  createFile,
  isSameFile: (first, second) => realName(first) === realName(second),
  hdf5,
};
