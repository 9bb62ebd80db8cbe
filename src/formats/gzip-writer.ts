import { LamellaError } from '../errors.js';
import type { FileMode, OutputFile } from '../host/host.js';
import { crc32 } from './gzip.js';

/** Makes whole blocks of RFC 1951, of which none is marked as the last. */
export type Deflate = (bytes: Uint8Array) => Uint8Array;

const HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255);
/** An empty last block, the checksum and the length. */
const ENDING_BYTES = 10;
const MOST_STORED = 0xffff;

/** For a platform without a synchronous compressor: blocks that hold the bytes as they are. */
export const storedBlocks: Deflate = (bytes) => {
  const blocks = new Uint8Array(bytes.length + 5 * Math.ceil(bytes.length / MOST_STORED));
  for (let from = 0, to = 0; from < bytes.length; from += MOST_STORED, to += 5 + MOST_STORED) {
    const part = bytes.subarray(from, from + MOST_STORED);
    const { length } = part;
    blocks.set([0, length, length >> 8, ~length, ~length >> 8], to);
    blocks.set(part, to + 5);
  }
  return blocks;
};

/** Makes the files whose names end in .gz into archives. */
export const withGzip =
  (create: (path: string, mode: FileMode) => OutputFile, deflate: Deflate) =>
  (path: string, mode: FileMode): OutputFile =>
    path.endsWith('.gz')
      ? archive(create(path, mode === 'append' ? 'update' : mode), path, deflate)
      : create(path, mode);

/** One gzip member, since some readers stop after the first. Each write goes over the ending of the one before. */
function archive(file: OutputFile, path: string, deflate: Deflate): OutputFile {
  let [checksum, size, end] = [0, 0, file.size];
  const add = (packed: Uint8Array): void => {
    const bytes = new Uint8Array(packed.length + ENDING_BYTES);
    bytes.set(packed);
    const ending = new DataView(bytes.buffer, packed.length);
    ending.setUint16(0, 3, true);
    ending.setUint32(2, checksum, true);
    ending.setUint32(6, size % 2 ** 32, true);
    file.write(bytes, end);
    end += packed.length;
  };
  const refuse = (): never => {
    throw new LamellaError(`"${path}" is compressed, so it cannot be written over`, 'Use a name without .gz.');
  };
  add(HEADER);
  return {
    get size() {
      return size;
    },
    write(data, position) {
      if (position !== undefined) refuse();
      const bytes = typeof data === 'string' ? new TextEncoder().encode(data) : data;
      checksum = crc32(bytes, checksum);
      size += bytes.length;
      add(deflate(bytes));
    },
    truncate: refuse,
    close: () => file.close(),
    discard: () => file.discard(),
  };
}
