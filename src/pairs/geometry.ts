import { LamellaError } from '../errors.js';
import type { Arena } from '../kernel/arena.js';
import { Uniforms } from '../kernel/uniforms.js';
import { AXES, type Triple, triple } from '../kernel/vector.js';
import type { Int } from '../kernel/wasm/int.js';
import { double, type Real, single } from '../kernel/wasm/lanes.js';
import { gather32, i32x4, quad, transpose, type Vec, v128 } from '../kernel/wasm/simd.js';
import { type Box, type Point, transform } from '../system/box.js';
import { GOLDEN_RATIO_BITS } from '../system/noise.js';
import { MatrixUniform, type Sparsity } from './matrix-uniform.js';
import { HANDLE_SHIFT, type Handles, type ParticleStore } from './store.js';

/** Up to this many cutoffs across, 32-bit fractions of the box resolve 1e-7 of a cutoff. */
const FIXED_POINT_SPAN = 512;
const NEARLY_HALF = 0.49;
const MAX_IMAGES = 4096;

/** An entry of the image table: a shift in the working precision, then at CODE_OFFSET a signed code, then its hash. */
export const IMAGE_BYTES = 32;
export const IMAGE_CODE_OFFSET = 24;

/** What kernels are specialised on. A box that changes may call for new ones. */
export interface GeometryVariant {
  readonly tilted: boolean;
  /** Separations come from the 32-bit view of the positions, where the nearest image is integer overflow. */
  readonly fixedPoint: boolean;
  /** The box is narrower than two cutoffs, so a pair can meet through several images. */
  readonly images: boolean;
}

export interface Separation {
  /** first - second, to the nearest image. */
  readonly vector: Triple<Real>;
  /** The difference of the two noise tokens. */
  tokens(): Vec;
}

/** The box as kernels see it. */
export class Geometry {
  variant: GeometryVariant = { tilted: false, fixedPoint: false, images: false };
  box: Box;
  /** The number of entries, and from byte IMAGE_BYTES on the entries. */
  readonly imageTable: Int32Array;
  private readonly origin: Uniforms;
  private readonly viewScale: Uniforms;
  private readonly edges: MatrixUniform;
  private readonly inverse: MatrixUniform;
  private readonly viewEdges: MatrixUniform;

  constructor(
    arena: Arena,
    private readonly store: ParticleStore,
    box: Box,
    /** A change takes effect with the next box. */
    public cutoff: number,
    /** That of all the particles, if this is for some of them. It decides whether there is a 32-bit view. */
    private readonly whole?: Geometry,
  ) {
    this.box = box;
    this.origin = new Uniforms(arena, 3);
    this.viewScale = new Uniforms(arena, 3);
    this.edges = new MatrixUniform(arena);
    this.inverse = new MatrixUniform(arena);
    this.viewEdges = new MatrixUniform(arena);
    this.imageTable = arena.int32(((MAX_IMAGES + 1) * IMAGE_BYTES) / 4);
  }

  /** Returns whether the kernels must be generated again. */
  setBox(box: Box): boolean {
    const { widths, axes } = box;
    this.box = box;
    // The view of an open axis repeats at over twice the box, so that the nearest image is the particle itself.
    const periods = triple((axis) => (box.isPeriodic(axis) ? 1 : 2.5));
    for (const axis of AXES) {
      this.origin.set(axis, box.lo[axis]);
      this.viewScale.set(axis, 2 ** 32 / periods[axis]);
    }
    this.edges.set(box.matrix);
    this.inverse.set(box.inverse);
    this.viewEdges.set(triple((row) => triple((column) => (box.matrix[row][column] * periods[column]) / 2 ** 32)));
    const reach = triple((axis) =>
      axis < box.dimension && box.isPeriodic(axis) ? Math.floor(this.cutoff / widths[axis] + 0.5) : 0,
    );
    const previous = this.variant;
    this.variant = {
      tilted: box.tilt.some((tilt) => tilt !== 0),
      fixedPoint:
        this.store.lanes === single &&
        this.whole?.variant.fixedPoint !== false &&
        axes.every((axis) => box.lengths[axis] * periods[axis] <= FIXED_POINT_SPAN * this.cutoff),
      images: reach.some((images) => images > 0),
    };
    if (this.variant.images) this.listImages(reach);
    const { tilted, fixedPoint, images } = this.variant;
    return tilted !== previous.tilted || fixedPoint !== previous.fixedPoint || images !== previous.images;
  }

  private listImages(reach: Point): void {
    const [nx, ny, nz] = reach.map((images) => 2 * images + 1);
    const count = nx * ny * nz;
    if (count > MAX_IMAGES) {
      throw new LamellaError(
        `the cutoff ${this.cutoff} spans ${count} copies of the box, and the limit is ${MAX_IMAGES}`,
        'Use a larger box or a shorter cutoff, and check their units.',
      );
    }
    const { imageTable } = this;
    const Shifts = this.store.lanes === single ? Float32Array : Float64Array;
    imageTable[0] = count;
    for (let entry = 0; entry < count; entry++) {
      const cell = [entry % nx, Math.floor(entry / nx) % ny, Math.floor(entry / (nx * ny))];
      const shift = transform(
        this.box.matrix,
        triple((axis) => cell[axis] - reach[axis]),
      );
      const offset = (entry + 1) * IMAGE_BYTES;
      new Shifts(imageTable.buffer as ArrayBuffer, imageTable.byteOffset + offset, 3).set(shift);
      // Opposite images get opposite codes, and the nearest gets zero.
      const code = entry - (count - 1) / 2;
      imageTable.set([code, Math.imul(code, GOLDEN_RATIO_BITS)], (offset + IMAGE_CODE_OFFSET) / 4);
    }
  }

  // The rest writes kernel code.

  private get sparsity(): Sparsity {
    return this.variant.tilted ? 'upper' : 'diagonal';
  }

  /** Positions as fractions of the box edges, in double precision. */
  fractions(position: Triple<Real>): Triple<Real> {
    const relative = triple((axis) => double.sub(position[axis], this.origin.read(double, axis)));
    return this.inverse.times(double, this.sparsity, relative);
  }

  /** Rounds fractions along the periodic axes, and gives zero along the others. */
  wholeBoxes(fractions: Triple<Real>, round: 'floor' | 'nearest'): Triple<Real> {
    const { box } = this;
    return triple((axis) =>
      axis < box.dimension && box.isPeriodic(axis) ? double[round](fractions[axis]) : double.constant(0),
    );
  }

  lessBoxes(vector: Triple<Real>, boxes: Triple<Real>): Triple<Real> {
    const shift = this.edges.times(double, this.sparsity, boxes);
    return triple((axis) => double.sub(vector[axis], shift[axis]));
  }

  /** Whether any of these separations is so near half the box that its nearest image is about to change. */
  nearsHalfBox(separation: Triple<Real>): Int {
    const { box, store } = this;
    const { lanes } = store;
    const fractions = this.inverse.times(lanes, this.sparsity, separation);
    const largest = box.axes
      .filter((axis) => box.isPeriodic(axis))
      .reduce((most, axis) => lanes.max(most, lanes.abs(fractions[axis])), lanes.constant(0));
    return lanes.any(lanes.less(lanes.constant(NEARLY_HALF), largest));
  }

  nearestImage(vector: Triple<Real>): Triple<Real> {
    return this.lessBoxes(vector, this.wholeBoxes(this.inverse.times(double, this.sparsity, vector), 'nearest'));
  }

  /** Stores the 32-bit view of four particles' positions, with their noise tokens. */
  storeView(slot: Int, fractions: Triple<Real>, tokens: Vec): void {
    const view = triple((axis) => double.toInts(double.mul(fractions[axis], this.viewScale.read(double, axis))));
    for (const [lane, record] of transpose([...view, tokens]).entries()) {
      v128.store(this.store.view.byteOffset + 16 * lane, slot.shl(HANDLE_SHIFT), record);
    }
  }

  separation(first: Handles, second: Handles): Separation {
    const { store } = this;
    if (this.variant.fixedPoint) {
      const view = store.view.byteOffset;
      const columns = transpose(quad((lane) => i32x4.sub(v128.load(view, first[lane]), v128.load(view, second[lane]))));
      const steps = triple((axis) => single.fromInts(columns[axis]));
      return { vector: this.viewEdges.times(single, this.sparsity, steps), tokens: () => columns[3] };
    }
    const [position, tokens] = [store.position.sorted.byteOffset, store.tokenAt.byteOffset];
    const direct = double.columns(
      quad((lane) =>
        double.subRows(double.loadRow(position, first[lane].shl(1)), double.loadRow(position, second[lane].shl(1))),
      ),
    );
    const nearest = this.nearestImage(direct);
    const tokensOf = (handles: Handles): Vec =>
      gather32(
        tokens,
        quad((lane) => store.wordOffset(handles[lane])),
      );
    return {
      vector: triple((axis) => store.lanes.convert(nearest[axis])),
      tokens: () => i32x4.sub(tokensOf(first), tokensOf(second)),
    };
  }
}
