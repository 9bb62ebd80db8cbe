import type { Arena, Reals } from '../../kernel/arena.js';
import { type Triple, triple } from '../../kernel/vector.js';
import { forRange, type Routine } from '../../kernel/wasm/control.js';
import { type Int, int, loadInt, storeInt } from '../../kernel/wasm/int.js';
import { interleave64, type Quad, transpose, type Vec, v128 } from '../../kernel/wasm/simd.js';
import type { Phase, Program } from '../../parallel/program.js';
import type { Modes } from '../modes.js';
import { range } from './butterflies.js';
import { ELEMENT_BYTES, LineTransform, Strided } from './line.js';

export interface FftOptions {
  readonly threads: number;
  /** Room after each row, in numbers. It may hold anything of the size of the field. */
  readonly slack?: number;
  /** How many numbers from the start of each row the inverse repeats after its end. */
  readonly repeated?: number;
}

type Direction = 'forward' | 'inverse';

const CACHE_LINE = 64;
/** Strides of an odd number of cache lines spread over all the sets of a cache. */
const oddLines = (bytes: number): number => CACHE_LINE * (Math.ceil(bytes / CACHE_LINE) | 1);

/**
 * Fourier transforms of a mesh, with x running fastest. An axis may have one node. Forward is the sum with
 * exp(-i k . r), and the inverse is not normalised. Every lane of a vector holds its own line, and lines are independent,
 * so the result does not depend on the threads.
 *
 * One phase transforms along z, two real columns as one complex column. The other takes each plane along y, transposes
 * it in registers, and takes it along x.
 */
export class Fft {
  /** In numbers. */
  readonly rowStride: number;
  readonly planeStride: number;
  /** Numbers in a vector, and vectors in a row. */
  private readonly width: number;
  private readonly vectors: number;
  private readonly lines: Triple<LineTransform>;
  /** The mesh between the two phases, and its strides in bytes. */
  private readonly work: { readonly address: number; readonly row: number; readonly plane: number };
  private readonly scratch: { readonly address: number; readonly bytes: number; readonly lineAt: number };

  constructor(
    private readonly arena: Arena,
    readonly modes: Modes,
    private readonly options: FftOptions,
  ) {
    const { lanes, counts, planesPerItem, groupsPerItem, items } = modes;
    this.width = 16 / lanes.bytes;
    this.vectors = Math.ceil(counts[0] / this.width);
    this.rowStride = this.width * Math.ceil((counts[0] + (options.slack ?? 0)) / this.width);
    this.planeStride = oddLines(lanes.bytes * this.rowStride * counts[1]) / lanes.bytes;
    this.lines = triple((axis) => new LineTransform(arena, lanes, counts[axis]));
    const row = oddLines(ELEMENT_BYTES * this.vectors);
    const plane = planesPerItem === 1 ? oddLines(4 * groupsPerItem * row) : counts[1] * row;
    this.work = { address: arena.allocate(plane * planesPerItem * items), row, plane };
    const lineAt = oddLines(Math.max(...this.lines.map(({ scratchBytes }) => scratchBytes)));
    const bytes = oddLines(lineAt + ELEMENT_BYTES * (Math.max(...counts) + this.width));
    this.scratch = { address: arena.allocate(bytes * options.threads), bytes, lineAt };
  }

  /** A complex field holds all its real parts, and then all its imaginary parts. */
  field(): Reals {
    const { lanes, kind } = this.modes;
    return this.arena.reals(lanes.bytes, (kind === 'real' ? 1 : 2) * this.partLength);
  }

  get partLength(): number {
    return this.planeStride * this.modes.counts[2];
  }

  /** Neither direction changes its input. */
  forward(program: Program, field: Reals, spectrum: Reals): Phase[] {
    return this.phases(program, 'forward', field, spectrum);
  }

  inverse(program: Program, spectrum: Reals, field: Reals): Phase[] {
    return this.phases(program, 'inverse', field, spectrum).reverse();
  }

  private phases(program: Program, direction: Direction, field: Reals, spectrum: Reals): Phase[] {
    const { scratch, modes } = this;
    const routines = program.once([this, direction], () => [
      this.compileColumns(program, direction),
      this.compilePlanes(program, direction),
    ]);
    return routines.map((routine, place) => {
      const job = program.job(`${direction} fft`, (item, thread) =>
        routine(item, [field, spectrum][place].byteOffset, thread.mul(scratch.bytes).add(scratch.address)),
      );
      const items = place === 0 ? Math.ceil(modes.counts[1] / 2) : modes.items;
      return { section: 'Kspace', run: () => job(items) };
    });
  }

  /** An item is two rows along y. */
  private compileColumns(program: Program, direction: Direction): Routine {
    const { modes, vectors, work } = this;
    const [{ bytes }, ny, real] = [modes.lanes, modes.counts[1], modes.kind === 'real'];
    const strides = [bytes * this.planeStride, real ? ELEMENT_BYTES : work.plane];
    const along = directed(program, this.lines[2], direction, strides);
    return program.routine(`${direction} columns`, (item, field, scratch) => {
      const [first, end] = [item.shl(1), item.shl(1).add(2).min(ny)];
      const addresses = (column: Int): Int[] => {
        const y = column.dividedBy(vectors);
        const x = column.sub(y.mul(vectors));
        return [
          field.add(y.mul(bytes * this.rowStride)).add(x.shl(4)),
          y.mul(work.row).add(x.mul(ELEMENT_BYTES)).add(work.address),
        ];
      };
      forRange(first.mul(vectors), end.mul(vectors), real ? 2 : 1, (column) => {
        const [own, ownWork] = addresses(column);
        if (!real) return along([own, own.add(bytes * this.partLength)], [ownWork, ownWork.add(16)], scratch);
        // A last column is its own partner.
        const [other, otherWork] = addresses(column.add(1).min(ny * vectors - 1));
        const line = scratch.add(this.scratch.lineAt);
        const halves = [ownWork, otherWork].map((address) => Strided.packed(address, work.plane));
        if (direction === 'inverse') this.join(halves, Strided.packed(line));
        along([own, other], [line, line.add(16)], scratch);
        if (direction === 'forward') this.separate(Strided.packed(line), halves);
      });
      if (direction === 'inverse' && this.options.repeated) this.repeatRows(field, first, end, this.options.repeated);
    });
  }

  /** From Z = A + i B, for the transforms A and B of two real lines. */
  private separate(line: Strided, halves: readonly Strided[]): void {
    const { add, sub, mul, constant } = this.modes.lanes.shape;
    const nz = this.modes.counts[2];
    forRange(0, this.modes.planes, 1, (k) => {
      const half = constant(0.5);
      const [[a, b], [c, d]] = [k, k.select(int(nz).sub(k), 0)].map((at) =>
        line
          .from(at)
          .load()
          .map((part) => mul(part, half)),
      );
      halves[0].from(k).store(0, [add(a, c), sub(b, d)]);
      halves[1].from(k).store(0, [add(b, d), sub(c, a)]);
    });
  }

  /** Modes that are their own opposites give only their real parts. */
  private join(halves: readonly Strided[], line: Strided): void {
    const { add, sub } = this.modes.lanes.shape;
    const nz = this.modes.counts[2];
    for (const k of nz % 2 ? [0] : [0, nz / 2]) line.store(k, [halves[0].load(k)[0], halves[1].load(k)[0]]);
    forRange(1, Math.ceil(nz / 2), 1, (k) => {
      const [[a, b], [c, d]] = halves.map((each) => each.from(k).load());
      line.from(k).store(0, [sub(a, d), add(b, c)]);
      line.from(int(nz).sub(k)).store(0, [add(a, d), sub(c, b)]);
    });
  }

  private repeatRows(field: Int, first: Int, end: Int, repeated: number): void {
    const [{ bytes }, [nx]] = [this.modes.lanes, this.modes.counts];
    forRange(0, bytes * this.partLength, bytes * this.planeStride, (plane) =>
      forRange(first, end, 1, (y) => {
        const row = field.add(plane).add(y.mul(bytes * this.rowStride));
        for (let at = 0; at < bytes * repeated; at += 4)
          storeInt(bytes * nx + at, row, loadInt(at % (bytes * nx), row));
      }),
    );
  }

  private compilePlanes(program: Program, direction: Direction): Routine {
    const { modes, work, width } = this;
    const [[nx, ny], { bytes }] = [modes.counts, modes.lanes];
    const alongY = directed(program, this.lines[1], direction, [work.row, work.row]);
    const alongX = directed(program, this.lines[0], direction, [ELEMENT_BYTES, 8 * bytes]);
    return program.routine(`${direction} planes`, (item, spectrum, scratch) => {
      const start = item.mul(work.plane * modes.planesPerItem).add(work.address);
      const line = scratch.add(this.scratch.lineAt);
      const columns = (): void =>
        forRange(0, work.plane * modes.planesPerItem, work.plane, (plane) =>
          forRange(0, ELEMENT_BYTES * this.vectors, ELEMENT_BYTES, (x) => {
            const re = start.add(plane).add(x);
            alongY([re, re.add(16)], [re, re.add(16)], scratch);
          }),
        );
      if (direction === 'forward' && ny > 1) columns();
      forRange(0, 4 * modes.groupsPerItem, width, (row) => {
        const group = item.mul(modes.groupsPerItem).add(row.shr(2));
        const re = spectrum.add(group.mul(8 * bytes * nx)).add(row.and(3).mul(bytes));
        const rows = start.add(row.mul(work.row));
        if (direction === 'forward') this.transposeRows(rows, line, direction);
        alongX([line, line.add(16)], [re, re.add(4 * bytes)], scratch);
        if (direction === 'inverse') this.transposeRows(rows, line, direction);
      });
      if (direction === 'inverse' && ny > 1) columns();
    });
  }

  private transposeRows(rows: Int, line: Int, direction: Direction): void {
    const { width, work, modes } = this;
    for (let x = modes.counts[0]; direction === 'inverse' && x < width * this.vectors; x++) {
      Strided.packed(line).store(x, [modes.lanes.shape.constant(0), modes.lanes.shape.constant(0)]);
    }
    forRange(0, ELEMENT_BYTES * this.vectors, ELEMENT_BYTES, (x) => {
      const sides = [
        { address: rows.add(x), stride: work.row },
        { address: line.add(x.mul(width)), stride: ELEMENT_BYTES },
      ];
      const [from, to] = direction === 'forward' ? sides : sides.reverse();
      for (const part of [0, 16]) {
        const block = range(width).map((at) => v128.load(part + at * from.stride, from.address));
        const turned = width === 4 ? transpose(block as readonly Vec[] as Quad<Vec>) : interleave64(block[0], block[1]);
        for (const [at, value] of turned.entries()) v128.store(part + at * to.stride, to.address, value);
      }
    });
  }
}

type Parts = readonly [re: Int, im: Int];

/** A line transform between the side that is nearer the mesh and the side that is nearer the spectrum. */
function directed(
  program: Program,
  line: LineTransform,
  direction: Direction,
  [meshStride, spectrumStride]: readonly number[],
): (mesh: Parts, spectrum: Parts, scratch: Int) => void {
  const [from, to] = direction === 'forward' ? [meshStride, spectrumStride] : [spectrumStride, meshStride];
  const routine = program.once([line, from, to], () => line.compile(program, from, to));
  return (mesh, spectrum, scratch) =>
    direction === 'forward'
      ? routine(...mesh, ...spectrum, scratch)
      : routine(spectrum[1], spectrum[0], mesh[1], mesh[0], scratch);
}
