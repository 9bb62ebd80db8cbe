import type { OutputFile } from '../host/host.js';
import { LineMaker, type TableColumn } from './line-maker.js';

const BATCH_BYTES = 1 << 20;

/** One serves all files, since it has a memory and kernels of its own. */
let lineMaker: LineMaker | undefined;

/** Writes a large table as printf would. Common formats go straight to bytes, with no string for each number. */
export class TextBuffer {
  private readonly bytes = new Uint8Array(BATCH_BYTES);
  private at = 0;

  constructor(private readonly file: Pick<OutputFile, 'write'>) {}

  text(text: string): void {
    this.add(new TextEncoder().encode(text));
  }

  /** A line for each of these rows. */
  table(columns: readonly TableColumn[], rows: Int32Array): void {
    lineMaker ??= new LineMaker();
    for (const block of lineMaker.blocks(columns, rows)) this.add(block);
  }

  flush(): void {
    if (this.at > 0) this.file.write(this.bytes.subarray(0, this.at));
    this.at = 0;
  }

  private add(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length; ) {
      if (this.at === BATCH_BYTES) this.flush();
      const piece = bytes.subarray(done, done + BATCH_BYTES - this.at);
      this.bytes.set(piece, this.at);
      this.at += piece.length;
      done += piece.length;
    }
  }
}
