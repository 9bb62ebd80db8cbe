/** What the commands that make pages need of the file system. */
import { closeSync, openSync, readFileSync, readSync } from 'node:fs';
import { LamellaError } from '../errors.js';
import type { PageAssets } from '../report/html/page.js';
import { inPackage } from './package-files.js';

const BLOCK_BYTES = 1 << 18;

export function* readStretch(path: string, start: number, end: number): Generator<Uint8Array> {
  const block = new Uint8Array(BLOCK_BYTES);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    for (let at = start; at < end; ) {
      const size = readSync(descriptor, block, 0, Math.min(BLOCK_BYTES, end - at), at);
      if (size === 0) return;
      at += size;
      yield block.subarray(0, size);
    }
  } catch (error) {
    throw new LamellaError(
      `cannot read "${path}": ${(error as NodeJS.ErrnoException).code}`,
      'Check that it is still there.',
    );
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Of the page in src/web that has this name. */
export function assetsOf(page: string): PageAssets {
  const [script, style] = ['js', 'css'].map((ending) =>
    readFileSync(inPackage('dist', 'web', `${page}.${ending}`), 'utf8'),
  );
  return { script, style };
}
