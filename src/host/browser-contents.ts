/** The bytes of one file. */
export interface Contents {
  readonly size: number;
  /** A copy, which ends where the file does. */
  read(position: number, length: number): Uint8Array<ArrayBuffer>;
  /** A gap before the position is filled with zeros. */
  write(bytes: Uint8Array, position: number): void;
  truncate(size: number): void;
  /** The file has lost its name. */
  release(): void;
}

export class ArrayContents implements Contents {
  size = 0;
  /** Zero beyond the size. */
  private bytes = new Uint8Array(0);

  read(position: number, length: number): Uint8Array<ArrayBuffer> {
    return this.bytes.slice(position, Math.min(position + length, this.size));
  }

  write(bytes: Uint8Array, position: number): void {
    this.extendTo(position + bytes.length);
    this.bytes.set(bytes, position);
  }

  truncate(size: number): void {
    this.bytes.fill(0, size, this.size);
    this.extendTo(size);
    this.size = size;
  }

  release(): void {}

  private extendTo(size: number): void {
    if (size > this.bytes.length) {
      const larger = new Uint8Array(Math.max(size, Math.ceil(1.5 * this.bytes.length)));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.size = Math.max(this.size, size);
  }
}
