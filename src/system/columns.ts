/** A typed array of fixed-width rows that grows as rows are added. */
export class Column<T extends Int32Array | Float64Array> {
  private storage: T;
  /** The rows in use. Adding a row replaces this array. */
  private used: T | undefined;
  private length = 0;

  constructor(private readonly Storage: new (length: number) => T) {
    this.storage = new Storage(0);
  }

  get values(): T {
    this.used ??= this.storage.subarray(0, this.length) as T;
    return this.used;
  }

  /** Makes room for this many more numbers at once, so that a large system is not copied as it grows. */
  reserve(extra: number): void {
    if (this.length + extra <= this.storage.length) return;
    const larger = new this.Storage(Math.max(this.length + extra, Math.ceil(1.5 * this.length)));
    larger.set(this.values);
    this.storage = larger;
    this.used = undefined;
  }

  push(value: number): void {
    this.reserve(1);
    // Pages that are never written take no memory, and a column such as the charges is often all zero.
    if (value !== 0) this.storage[this.length] = value;
    this.length++;
    this.used = undefined;
  }
}
