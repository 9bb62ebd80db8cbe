/** Any stretch of a file's bytes, without holding the file in memory. */
import { currentHost } from '../host/host.js';
import { unpacked } from './gzip.js';
import { narrowBlocks } from './rows.js';
import { utf16Decoder } from './text.js';

/** The bytes of a file from `start` up to `end`, or as many as it has. A block may be overwritten by the next. */
export type ReadStretch = (path: string, start: number, end: number) => Generator<Uint8Array>;

/** Places count in the content: unpacked, and as UTF-8 if it is text. */
export class Stretches {
  /** Whether the content is the file's own bytes. If not, going back means starting again. */
  readonly direct: boolean;
  private stream: Generator<Uint8Array> | undefined;
  private block: Uint8Array = new Uint8Array(0);
  private position = 0;

  constructor(
    private readonly path: string,
    private readonly isText: boolean,
    private readonly readStretch: ReadStretch,
  ) {
    const [start = new Uint8Array(0)] = currentHost().readBlocks(path);
    this.direct = start[0] !== 0x1f && !(isText && (start[0] === 0xef || utf16Decoder(start)));
  }

  *read(start: number, end = Infinity): Generator<Uint8Array> {
    if (this.direct) return yield* this.readStretch(this.path, start, end);
    if (start < this.position) this.close();
    this.stream ??= this.isText ? narrowBlocks(this.path) : unpacked(currentHost().readBlocks(this.path), this.path);
    while (this.position < end) {
      if (this.block.length === 0) {
        const next = this.stream.next();
        if (next.done) return;
        this.block = next.value;
      }
      const isWanted = this.position >= start;
      const part = this.block.subarray(0, Math.min(this.block.length, (isWanted ? end : start) - this.position));
      [this.block, this.position] = [this.block.subarray(part.length), this.position + part.length];
      if (isWanted) yield part;
    }
  }

  /** It can be read again afterwards. */
  close(): void {
    this.stream?.return(undefined);
    [this.stream, this.block, this.position] = [undefined, new Uint8Array(0), 0];
  }
}
