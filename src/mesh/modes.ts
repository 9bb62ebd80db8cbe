import type { Arena, Reals } from '../kernel/arena.js';
import { type Axis, type Triple, triple } from '../kernel/vector.js';
import { forRange } from '../kernel/wasm/control.js';
import type { Int } from '../kernel/wasm/int.js';
import type { Lanes, Real } from '../kernel/wasm/lanes.js';
import type { Phase, Program } from '../parallel/program.js';
import type { Point } from '../system/box.js';

export type ComplexReal = readonly [re: Real, im: Real];

/** A number for each wave number along one axis. */
export interface AxisTable {
  readonly axis: Axis;
  readonly values: Reals;
}

/** Four modes in generated code. */
export interface ModeBatch {
  along(table: AxisTable): Real;
  numbers(): Triple<Real>;
  /** How many modes each stands for in a sum over all of them: 0, 1 or 2. */
  multiplicity(): Real;
  load(spectrum: Reals): ComplexReal;
  store(spectrum: Reals, value: ComplexReal): void;
  /** The same for an array of one real number for each mode. */
  loadFactor(factors: Reals): Real;
  storeFactor(factors: Reals, value: Real): void;
}

export type ModeKernel = (item: Int) => { batch(modes: ModeBatch): void; close?(): void };

/**
 * The order in which Fourier modes are stored. A *row* holds every wave number along x, for one along y and z. Rows are
 * interleaved in groups of four, with real parts before imaginary ones, and an *item* of work is one plane of rows, or
 * four small planes. The spectrum of a real field leaves out the negative wave numbers along z.
 */
export class Modes {
  readonly planes: number;
  readonly planesPerItem: number;
  readonly items: number;
  readonly groupsPerItem: number;
  /** Those that are stored, with the spares that fill up groups. */
  readonly slots: number;
  private readonly numberTables: Triple<AxisTable>;
  private readonly multiplicities: AxisTable;

  constructor(
    private readonly arena: Arena,
    readonly lanes: Lanes,
    readonly counts: Point,
    readonly kind: 'real' | 'complex' = 'real',
  ) {
    const [nx, ny, nz] = counts;
    this.planes = kind === 'real' ? Math.floor(nz / 2) + 1 : nz;
    this.planesPerItem = ny < 16 ? 4 : 1;
    this.items = Math.ceil(this.planes / this.planesPerItem);
    this.groupsPerItem = Math.ceil((ny * this.planesPerItem) / 4);
    this.slots = 4 * nx * this.groupsPerItem * this.items;
    this.numberTables = triple((axis) => this.table(axis, (number) => number));
    this.multiplicities = this.table(2, (number) => (kind === 'real' && number > 0 && 2 * number < nz ? 2 : 1));
  }

  spectrum(): Reals {
    return this.arena.reals(this.lanes.bytes, 2 * this.slots);
  }

  factors(): Reals {
    return this.arena.reals(this.lanes.bytes, this.slots);
  }

  /** From just above -count / 2 up to count / 2. */
  numberAt(axis: Axis, index: number): number {
    return 2 * index > this.counts[axis] ? index - this.counts[axis] : index;
  }

  get rows(): number {
    return 4 * this.groupsPerItem * this.items;
  }

  /** A row's indices along y and z, or nothing for a spare. */
  indicesOf(row: number): [y: number, z: number] | undefined {
    const [ny, perItem] = [this.counts[1], 4 * this.groupsPerItem];
    const [within, item] = [Math.floor((row % perItem) / ny), Math.floor(row / perItem)];
    const z = item * this.planesPerItem + within;
    return within < this.planesPerItem && z < this.planes ? [(row % perItem) % ny, z] : undefined;
  }

  /** A mode's place among the factors. Indices are from 0, and that along z is below `planes`. */
  slotOf(x: number, y: number, z: number): number {
    const { planesPerItem, counts } = this;
    const row = 4 * this.groupsPerItem * Math.floor(z / planesPerItem) + counts[1] * (z % planesPerItem) + y;
    return 4 * (counts[0] * (row >> 2) + x) + (row & 3);
  }

  /** The place of its real part in a spectrum. The imaginary part is four further on. */
  placeOf(x: number, y: number, z: number): number {
    const slot = this.slotOf(x, y, z);
    return 2 * slot - (slot & 3);
  }

  /** Spares get zero. */
  table(axis: Axis, valueAt: (number: number) => number): AxisTable {
    const byIndex = Array.from({ length: this.counts[axis] }, (_, index) => valueAt(this.numberAt(axis, index)));
    const values = this.arena.reals(this.lanes.bytes, axis === 0 ? byIndex.length : this.rows);
    for (let at = 0; at < values.length; at++) {
      const index = axis === 0 ? at : this.indicesOf(at)?.[axis - 1];
      if (index !== undefined) values[at] = byIndex[index];
    }
    return { axis, values };
  }

  /** A pass over all modes. */
  compile(program: Program, name: string, kernel: ModeKernel): Phase {
    const job = program.job(name, (item) => {
      const { batch, close } = kernel(item);
      forRange(item.mul(this.groupsPerItem), item.add(1).mul(this.groupsPerItem), 1, (group) =>
        this.forGroup(group, batch),
      );
      close?.();
    });
    return { section: 'Kspace', run: () => job(this.items) };
  }

  // The rest writes kernel code.

  /** `x` is the index along the row, times the size of a number. */
  forGroup(group: Int, body: (modes: ModeBatch, x: Int) => void): void {
    const { bytes } = this.lanes;
    const rows = group.mul(4 * bytes);
    forRange(0, this.counts[0] * bytes, bytes, (x) => body(this.batchAt(rows, x), x));
  }

  multiplicityIn(group: Int): Real {
    return this.lanes.load(this.multiplicities.values.byteOffset, group.mul(4 * this.lanes.bytes));
  }

  /** Both are offsets in bytes into tables. */
  private batchAt(rows: Int, x: Int): ModeBatch {
    const { lanes } = this;
    const slot = rows.mul(this.counts[0]).add(x.shl(2));
    const [place, imaginary] = [slot.shl(1), 4 * lanes.bytes];
    const along = ({ axis, values }: AxisTable): Real =>
      axis === 0 ? lanes.broadcast(values.byteOffset, x) : lanes.load(values.byteOffset, rows);
    return {
      along,
      numbers: () => triple((axis) => along(this.numberTables[axis])),
      multiplicity: () => along(this.multiplicities),
      load: ({ byteOffset }) => [lanes.load(byteOffset, place), lanes.load(byteOffset + imaginary, place)],
      store({ byteOffset }, [re, im]) {
        lanes.store(byteOffset, place, re);
        lanes.store(byteOffset + imaginary, place, im);
      },
      loadFactor: ({ byteOffset }) => lanes.load(byteOffset, slot),
      storeFactor: ({ byteOffset }, value) => lanes.store(byteOffset, slot, value),
    };
  }
}
