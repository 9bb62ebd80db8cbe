/** The pseudo-spectral method (Rasmussen and Kalosakas 2002), for any kind of number. */
import { f64x2, type Vec, v128 } from '../../kernel/wasm/simd.js';
import type { Pending } from '../../parallel/team.js';
import type { Matrix, Point } from '../../system/box.js';
import type { Medium, Operator, Stepper } from '../space.js';
import type { Algebra } from './algebra.js';
import type { Adjustable, Convolver } from './convolver.js';
import { isUpright, type Lattice, waveMetric } from './lattice.js';
import { hasLineConvolution } from './line-convolution.js';
import { LineConvolver } from './line-convolver.js';
import { MeshConvolver } from './mesh-convolver.js';
import { keepsAxes, type Operation, Orbits } from './symmetry.js';
import { inTurn, type Kernel, Workshop } from './workshop.js';

export interface SpectralOptions {
  readonly lattice: Lattice;
  readonly edges: Matrix;
  readonly counts: Point;
  readonly group: readonly Operation[];
  readonly algebra: Algebra;
  /** Of fourth order, as Ranjan, Qin and Morse (2008) have it, or else of second. */
  readonly extrapolated: boolean;
  readonly threads?: number;
}

/** The change that a number carries is exp(i k . r) times a periodic function. */
export interface BlochWave {
  /** Along the reciprocal vectors. */
  readonly offset: Point;
  /** The square of what k has along axes on which nothing else varies. */
  readonly across: number;
}

const AT_REST: BlochWave = { offset: [0, 0, 0], across: 0 };

type Value = readonly Vec[];

export class SpectralMedium implements Medium {
  readonly orbits: Orbits;
  /** From one part of a number to the next. It is the number of sites, made even. */
  readonly stride: number;
  readonly threads: number;
  private readonly shop: Workshop;
  private readonly whole: MeshConvolver;
  private readonly real: Convolver;
  private readonly complex: Convolver | undefined;
  private readonly kernels: Record<'multiply' | 'twice' | 'accumulate' | 'blend', Kernel>;
  private metric: Matrix;
  private wave = AT_REST;
  private adjustments: (() => void)[] = [];

  /** `load` comes next. */
  constructor(private readonly options: SpectralOptions) {
    const { lattice, counts, group, algebra } = options;
    const upright = isUpright(lattice) && counts.every(hasLineConvolution);
    const orbits = new Orbits(counts, upright ? group.filter(keepsAxes) : group);
    const shop = new Workshop(orbits.size * algebra.parts, options.threads);
    [this.orbits, this.shop, this.threads] = [orbits, shop, shop.threads];
    [this.stride, this.metric] = [2 * Math.ceil(orbits.size / 2), waveMetric(options.edges)];
    const overMesh = (imaginary?: number): MeshConvolver =>
      new MeshConvolver(shop, orbits, lattice.dimension, this.metric, imaginary);
    this.whole = overMesh();
    this.real = upright ? new LineConvolver(shop, orbits, lattice.dimension) : this.whole;
    if (algebra.changeParts === 2)
      this.complex = upright ? new LineConvolver(shop, orbits, lattice.dimension, this.stride) : overMesh(this.stride);
    const { times } = algebra;
    const scaled = (value: Value, factor: Vec): Value => value.map((part) => f64x2.mul(part, factor));
    const plus = (a: Value, b: Value): Value => a.map((part, place) => f64x2.add(part, b[place]));
    this.kernels = {
      multiply: this.sweep('multiply', 3, (at) => [times(at(1), at(2))]),
      twice: this.sweep('multiply twice', 5, (at) => [times(at(2), at(4)), times(at(3), at(4))]),
      accumulate: this.sweep('accumulate', 3, (at, [factor]) => [plus(at(0), scaled(times(at(1), at(2)), factor))]),
      blend: this.sweep('blend', 5, (at, [first, second]) => [
        plus(scaled(times(at(1), at(2)), first), scaled(times(at(3), at(4)), second)),
      ]),
    };
  }

  /** A pass over the sites of some arrays, whose results go to the first of them. */
  private sweep(
    name: string,
    arrays: number,
    write: (at: (array: number) => Value, numbers: Vec[]) => Value[],
  ): Kernel {
    const offsets = Array.from({ length: this.options.algebra.parts }, (_, part) => 8 * this.stride * part);
    return this.shop.kernel(name, this.stride / 2, 1024, (given) => {
      const [starts, numbers] = [
        Array.from({ length: arrays }, (_, array) => given.address(array)),
        [0, 1].map(given.number),
      ];
      return (pair) => {
        const addresses = starts.map((start) => start.add(pair.shl(4)));
        const results = write((array) => offsets.map((offset) => v128.load(offset, addresses[array])), numbers);
        for (const [array, value] of results.entries())
          for (const [part, offset] of offsets.entries()) v128.store(offset, addresses[array], value[part]);
      };
    });
  }

  async load(): Promise<this> {
    await this.shop.program.load();
    return this;
  }

  field(): Float64Array {
    const { parts } = this.options.algebra;
    const values = this.shop.lend(parts * this.stride);
    return parts === 1 ? values.subarray(0, this.orbits.size) : values;
  }

  fillWithOne(out: Float64Array): void {
    out.fill(1, 0, this.stride).fill(0, this.stride);
  }

  exponential(out: Float64Array, field: Float64Array, scale: number): void {
    this.options.algebra.exponential(out, field, scale, Math.min(out.length, this.stride));
  }

  multiply(out: Float64Array, a: Float64Array, b: Float64Array): Pending {
    return this.kernels.multiply([out.byteOffset, a.byteOffset, b.byteOffset]);
  }

  accumulate(out: Float64Array, scale: number, a: Float64Array, b: Float64Array): Pending {
    return this.kernels.accumulate([out.byteOffset, a.byteOffset, b.byteOffset], [scale]);
  }

  blur(spread: number): Operator {
    const { parts, changeParts } = this.options.algebra;
    const follow = (heat: Adjustable, wave: () => BlochWave): Adjustable => {
      const adjust = (): void => heat.adjust(this.metric, wave().offset, Math.exp(-spread * wave().across));
      this.adjustments.push(adjust);
      adjust();
      return heat;
    };
    const plain = follow(this.real.heat(spread), () => AT_REST);
    if (parts === 1) return (from, to) => plain.apply(from.byteOffset, to.byteOffset);
    const rest = changeParts ? follow((this.complex ?? this.real).heat(spread), () => this.wave) : plain;
    const apart = 8 * this.stride;
    return ({ byteOffset: from }, { byteOffset: to }) =>
      inTurn([() => plain.apply(from, to), () => rest.apply(from + apart, to + apart)]);
  }

  /** S(h) = E exp(-s k^2) E with E = exp(-w h / 2), or [4 S(h/2) S(h/2) - S(h)] / 3. */
  stepper(spread: number, length: number): Stepper {
    const [half, whole] = [this.field(), this.blur(spread)];
    if (!this.options.extrapolated) {
      return {
        setField: (field) => this.exponential(half, field, -length / 2),
        step: (from, to) =>
          inTurn([() => this.multiply(to, from, half), () => whole(to, to), () => this.multiply(to, to, half)]),
      };
    }
    const [quarter, coarse, halfway] = [this.field(), this.field(), this.blur(spread / 2)];
    const { twice, blend } = this.kernels;
    return {
      setField: (field) => {
        this.exponential(half, field, -length / 2);
        this.exponential(quarter, field, -length / 4);
      },
      step: (from, to) =>
        inTurn([
          () => twice([coarse.byteOffset, to.byteOffset, half.byteOffset, quarter.byteOffset, from.byteOffset]),
          () => whole(coarse, coarse),
          () => halfway(to, to),
          () => this.multiply(to, to, half),
          () => halfway(to, to),
          () =>
            blend(
              [to.byteOffset, to.byteOffset, quarter.byteOffset, coarse.byteOffset, half.byteOffset],
              [4 / 3, -1 / 3],
            ),
        ]),
    };
  }

  get strains(): Operator[] {
    const offsets = Array.from({ length: this.options.algebra.parts }, (_, part) => 8 * this.stride * part);
    return this.real.strains.map(
      ({ apply }) =>
        (from, to) =>
          inTurn(offsets.map((offset) => () => apply(from.byteOffset + offset, to.byteOffset + offset))),
    );
  }

  /** The two indices of a wave by whose product each strain multiplies. */
  protected get strainAxes(): (readonly [number, number])[] {
    return this.real.strains.map(({ axes }) => axes);
  }

  /** On the first part of a number, in the cell as it is now. */
  filter(gain: (k2: number) => number): Operator {
    const convolution = this.whole.byWavenumber(gain);
    convolution.adjust(this.metric, AT_REST.offset, 1);
    return (from, to) => convolution.apply(from.byteOffset, to.byteOffset);
  }

  protected setEdges(edges: Matrix): void {
    this.metric = waveMetric(edges);
    for (const adjust of this.adjustments) adjust();
  }

  /** An offset needs a complex change. */
  setWave(wave: BlochWave): void {
    this.wave = wave;
    for (const adjust of this.adjustments) adjust();
  }

  release(): void {
    this.adjustments = [];
    this.shop.takeBack();
  }

  close(): void {
    this.shop.close();
  }
}
