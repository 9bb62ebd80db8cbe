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

  /** Adds `length` numbers, which are zero if none are given. */
  append(length: number, values?: ArrayLike<number>): void {
    if (values && values.length !== length) throw new RangeError(`${values.length} numbers came for ${length} places`);
    this.reserve(length);
    if (values) this.storage.set(values, this.length);
    this.length += length;
    this.used = undefined;
  }

  /** Keeps only these rows, in this order. */
  keep(rows: Int32Array, width: number): void {
    const [old, kept] = [this.storage, new this.Storage(width * rows.length)];
    for (let row = 0; row < rows.length; row++) {
      for (let place = 0; place < width; place++) kept[width * row + place] = old[width * rows[row] + place];
    }
    [this.storage, this.length, this.used] = [kept, kept.length, undefined];
  }

  /** Closes up over these rows, which must rise. */
  remove(rows: ArrayLike<number>, width: number): void {
    this.length = closeUp(this.storage, this.length / width, rows, width) * width;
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

/** Removes rising rows from the first `count` in place, zeroes the places that are left, and returns the new count. */
export function closeUp(
  values: Int32Array | Float32Array | Float64Array,
  count: number,
  rows: ArrayLike<number>,
  width = 1,
): number {
  for (let gone = 0; gone < rows.length; gone++) {
    values.copyWithin(width * (rows[gone] - gone), width * (rows[gone] + 1), width * (rows[gone + 1] ?? count));
  }
  values.fill(0, width * (count - rows.length), width * count);
  return count - rows.length;
}

/** The numbers below `count` that pass a test, in order. */
export function indicesWhere(count: number, test: (index: number) => boolean): Int32Array {
  const found = new Int32Array(count);
  let length = 0;
  for (let index = 0; index < count; index++) if (test(index)) found[length++] = index;
  return found.slice(0, length);
}

/** For each number below `count`, 1 if it is listed. */
export function marksOf(count: number, indices: Iterable<number>): Uint8Array {
  const marks = new Uint8Array(count);
  for (const index of indices) marks[index] = 1;
  return marks;
}
