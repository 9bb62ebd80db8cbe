import type { Arena } from '../kernel/arena.js';
import { Uniforms } from '../kernel/uniforms.js';
import { AXES, type Axis, type Triple, triple } from '../kernel/vector.js';
import { type Int, loadInt } from '../kernel/wasm/int.js';
import { double, type Real, single } from '../kernel/wasm/lanes.js';
import { i32x4, type Vec, v128 } from '../kernel/wasm/simd.js';
import * as Portable from '../portable/math.js';
import type { Box } from '../system/box.js';
import type { GeometryVariant } from './geometry.js';
import { type GridPlan, planGrid } from './grid-plan.js';
import { MatrixUniform } from './matrix-uniform.js';
import { Tiles } from './tiles.js';

/**
 * One entry of the half stencil compares the particles in some bins of a row with those of a neighbouring row. Each
 * neighbour has three: straight across, and around either end.
 */
export const STENCIL = { dy: 0, dz: 4, wrapX: 8, firstBin: 12, endBin: 16, ownRow: 20, bytes: 24 } as const;

const MAX_STENCIL_ENTRIES = 15;
const [COUNTS, REACH, STENCIL_END, CLUSTER_SPAN, WORDS] = [0, 3, 4, 5, 6];

/** For each of the 27 nearest images of the grid: its shift and the sift's bias, in every 16-bit lane of four vectors. */
const [IMAGES, IMAGE_BYTES] = [27, 64];

/** Fractions of the grid's period are held in this many bits, which f32 represents exactly. */
const FRACTION_BITS = 24;

/** The error in a difference of two sift coordinates: each is rounded, after single-precision arithmetic. */
const COORDINATE_ROUNDING = 1.25;

/** The grid's plan in shared memory, where kernels read it. It follows the box without new kernels. */
export class Grid {
  plan: GridPlan;
  readonly tiles: Tiles;
  readonly stencil: Int32Array;
  private readonly words: Int32Array;
  private readonly images: Int32Array;
  private readonly repeats: Uniforms;
  private readonly binScale: Uniforms;
  private readonly siftMatrix: MatrixUniform;

  constructor(
    arena: Arena,
    box: Box,
    /** Zero if there are no pairs to find. A change takes effect with the next box. */
    public cutoff: number,
    /** Likewise. */
    public particles: number,
    capacity = particles,
  ) {
    this.tiles = new Tiles(arena, capacity);
    this.stencil = arena.int32((MAX_STENCIL_ENTRIES * STENCIL.bytes) / 4);
    this.words = arena.int32(WORDS);
    this.images = arena.int32((IMAGES * IMAGE_BYTES) / 4);
    this.repeats = new Uniforms(arena, 3);
    this.binScale = new Uniforms(arena, 3);
    this.siftMatrix = new MatrixUniform(arena);
    this.plan = this.planFor(box);
  }

  // With no pairs to find, the sort only keeps neighbours close in memory.
  private planFor(box: Box): GridPlan {
    const { cutoff, particles } = this;
    return planGrid(box, cutoff || Portable.pow(box.volume / Math.max(1, particles), 1 / box.dimension), particles);
  }

  setBox(box: Box): void {
    this.plan = this.planFor(box);
    const { counts, reach, repeats, siftMatrix, clusterSpan } = this.plan;
    const { words } = this;
    words.set(counts, COUNTS);
    words[REACH] = reach;
    words[CLUSTER_SPAN] = clusterSpan;
    for (const axis of AXES) {
      this.repeats.set(axis, repeats[axis]);
      this.binScale.set(axis, counts[axis] / 2 ** FRACTION_BITS);
    }
    this.siftMatrix.set(triple((row) => triple((column) => siftMatrix[row][column] / 2 ** FRACTION_BITS)));
    this.writeStencil();
    this.writeImages();
    this.tiles.setGrid(counts, this.particles);
  }

  private writeStencil(): void {
    const { counts, reach } = this.plan;
    const [nx, ny, nz] = counts;
    const entries: number[] = [];
    for (const dz of nz > 1 ? [0, 1] : [0]) {
      for (const dy of (ny > 1 ? [-1, 0, 1] : [0]).filter((step) => dz > 0 || step >= 0)) {
        const ownRow = dy === 0 && dz === 0;
        entries.push(dy, dz, 0, 0, nx, Number(ownRow));
        if (reach > 0) entries.push(dy, dz, 1, nx - reach, nx, 0);
        if (reach > 0 && !ownRow) entries.push(dy, dz, -1, 0, reach, 0);
      }
    }
    this.stencil.set(entries);
    this.words[STENCIL_END] = 4 * entries.length;
  }

  private writeImages(): void {
    const { siftMatrix, siftCutoff } = this.plan;
    for (let image = 0; image < IMAGES; image++) {
      const [x, y, z] = [(image % 3) - 1, (Math.floor(image / 3) % 3) - 1, Math.floor(image / 9) - 1];
      let squaredError = 0;
      for (let part = 0; part < 4; part++) {
        const exact = part < 3 ? siftMatrix[part][0] * x + siftMatrix[part][1] * y + siftMatrix[part][2] * z : 0;
        const value = part < 3 ? Math.round(exact) : 2 ** 15 - Math.ceil((siftCutoff + Math.sqrt(squaredError)) ** 2);
        squaredError += (COORDINATE_ROUNDING + Math.abs(exact - value)) ** 2;
        const at = (image * IMAGE_BYTES) / 4 + 4 * part;
        this.images.fill(Math.imul(value & 0xffff, 0x10001), at, at + 4);
      }
    }
  }

  get bins(): number {
    const { counts } = this.plan;
    return counts[0] * counts[1] * counts[2];
  }

  // The rest writes kernel code.

  private word(index: number): Int {
    return loadInt(this.words.byteOffset + 4 * index);
  }

  count(axis: Axis): Int {
    return this.word(COUNTS + axis);
  }
  reach(): Int {
    return this.word(REACH);
  }
  stencilEnd(): Int {
    return this.word(STENCIL_END);
  }
  clusterSpan(): Int {
    return this.word(CLUSTER_SPAN);
  }

  /** The offset of the image that is -1, 0 or 1 periods away along each axis. */
  imageAt([x, y, z]: Triple<Int>): Int {
    return z.mul(3).add(y).mul(3).add(x).add(13).mul(IMAGE_BYTES);
  }

  /** Added to a squared distance in sift coordinates, the bias sets bit 15 for pairs that are too far apart. */
  image(at: Int): { shift: Triple<Vec>; bias: Vec } {
    const part = (place: number): Vec => v128.load(this.images.byteOffset + 16 * place, at);
    return { shift: triple(part), bias: part(3) };
  }

  /** From fractions of the box to whole numbers below 2^24 that span the grid's period. */
  coordinates(fractions: Triple<Real>, variant: GeometryVariant): Triple<Real> {
    return triple((axis) => {
      const periods = double.mul(fractions[axis], this.repeats.read(double, axis));
      // Rounding wraps by itself, but a huge box may have too many periods for it.
      const reduced = variant.fixedPoint ? periods : double.sub(periods, double.floor(periods));
      const whole = double.toInts(double.mul(reduced, double.constant(2 ** FRACTION_BITS)));
      return single.fromInts(v128.and(whole, i32x4.constant(2 ** FRACTION_BITS - 1)));
    });
  }

  cell(coordinates: Triple<Real>, axis: Axis): Vec {
    return single.toInts(single.floor(single.mul(coordinates[axis], this.binScale.read(single, axis))));
  }

  /** The number of each particle's bin, with x running fastest. */
  keys(coordinates: Triple<Real>): Vec {
    const count = (axis: Axis): Vec => v128.load32Splat(this.words.byteOffset + 4 * (COUNTS + axis));
    const row = i32x4.add(i32x4.mul(this.cell(coordinates, 2), count(1)), this.cell(coordinates, 1));
    return i32x4.add(i32x4.mul(row, count(0)), this.cell(coordinates, 0));
  }

  /** Only the low 16 bits are kept: differences between near particles survive the overflow. */
  siftCoordinates(coordinates: Triple<Real>, variant: GeometryVariant): Triple<Vec> {
    const scaled = this.siftMatrix.times(single, variant.tilted ? 'full' : 'diagonal', coordinates);
    return triple((axis) => single.toInts(scaled[axis]));
  }
}
