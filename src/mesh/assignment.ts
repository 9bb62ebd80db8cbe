import type { Arena, Reals } from '../kernel/arena.js';
import { type Axis, triple } from '../kernel/vector.js';
import { forRange, when } from '../kernel/wasm/control.js';
import { type Int, type IntLike, int, loadInt, storeInt } from '../kernel/wasm/int.js';
import { double, type Row } from '../kernel/wasm/lanes.js';
import { acrossLanes, i32x4, transpose, type Vec, VecVariable, v128 } from '../kernel/wasm/simd.js';
import type { Phase, Program } from '../parallel/program.js';
import * as Portable from '../portable/math.js';
import { aliasedPower, splinePolynomials, splineWindow } from './b-spline.js';
import { range } from './fft/butterflies.js';
import { Fft } from './fft/fft.js';
import type { Modes } from './modes.js';
import { type GatherKernel, rowOfSums, type Sites, type SiteTransform } from './transform.js';

/** One site's nodes and weights, in generated code. */
interface Stencil {
  /** The offset of each row within a plane, and its weight in every lane. */
  readonly rows: readonly { readonly offset: Int; readonly weight: Vec }[];
  readonly alongX: readonly Vec[];
  forPlanes(body: (offset: Int, weight: Vec) => void): void;
}

/** A density that a site counts towards: the offset of its fields from those of the first, and the site's weight in it. */
interface Portion {
  readonly offset?: Int;
  readonly weight?: Vec;
}

const SCRATCH_BYTES = 128;
/** The highest order whose planes are written out, and not looped over. */
const MOST_UNROLLED = 4;
/** Each density has a field for each component that is gathered. */
const FIELDS_PER_DENSITY = 3;
/** Keeps the same node of different fields in different sets of the cache. */
const FIELD_GAP_BYTES = 64 * 7;

/**
 * Spreads sites on a mesh with B-splines, and interpolates back. Weights along x fill a vector, and run past the end of
 * a row into slack that is folded back. Each thread spreads on a band of planes of its own, in the order of the sites,
 * so every node's sum is the same however the bands are drawn.
 */
export class MeshTransform implements SiteTransform {
  readonly fft: Fft;
  private readonly fields: Reals[] = [];
  /** Numbers in a vector, and vectors of weights along an axis. */
  private readonly width: number;
  private readonly vectors: number;
  /** The address of the splines' coefficients, by power and then by node. */
  private readonly coefficients: number;
  /** By site: its first node along each axis with its kind; and its place in the cell with its weight. */
  private readonly nodes: Int32Array;
  private readonly places: Reals;
  /** The offsets of rows and of planes, continued periodically. */
  private readonly offsets: readonly Int32Array[];
  private readonly chunkSize: number;
  /** The least and the greatest first plane in each chunk, before wrapping. */
  private readonly chunkPlanes: Int32Array;
  private readonly chunksInUse: Int32Array;
  private readonly bands: number;
  private readonly scratch: number;
  /** By kind, and then for each of the densities that it is in. */
  private readonly portions: { offsets: Int32Array; weights: Reals; perKind: number } | undefined;

  constructor(
    private readonly arena: Arena,
    readonly modes: Modes,
    private readonly sites: Sites,
    private readonly order: number,
    threads: number,
  ) {
    const { lanes, counts } = modes;
    this.width = 16 / lanes.bytes;
    this.vectors = Math.ceil(order / this.width);
    const padded = this.vectors * this.width;
    this.fft = new Fft(arena, modes, { threads, slack: Math.max(3, padded - 1), repeated: order - 1 });
    const [table, polynomials] = [arena.reals(lanes.bytes, order * padded), splinePolynomials(order)];
    table.set(range(order).flatMap((power) => range(padded).map((node) => polynomials[node]?.[power] ?? 0)));
    this.coefficients = table.byteOffset;
    this.nodes = arena.int32(4 * sites.count);
    this.places = arena.reals(lanes.bytes, 4 * sites.count);
    this.offsets = [this.fft.rowStride, this.fft.planeStride].map((stride, place) => {
      const offsets = arena.int32(counts[place + 1] + order);
      for (const node of offsets.keys()) offsets[node] = (node % counts[place + 1]) * stride * lanes.bytes;
      return offsets;
    });
    this.chunkSize = sites.count > 2 ** 21 ? 2048 : 256;
    this.chunkPlanes = arena.int32(2 * this.chunksOf(sites.count));
    this.chunksInUse = arena.int32(1);
    this.bands = Math.max(1, Math.min(3 * threads - 2, Math.floor(counts[2] / order)));
    this.scratch = arena.allocate(SCRATCH_BYTES * threads);
    this.portions = sites.mixture && this.listPortions(sites.mixture);
  }

  private get densities(): number {
    return this.sites.mixture?.[0].length ?? 1;
  }

  private listPortions(mixture: readonly (readonly number[])[]): MeshTransform['portions'] {
    const { arena, modes } = this;
    // Made in one go, the fields of all densities are equally far apart.
    for (const place of range(FIELDS_PER_DENSITY * this.densities)) this.field(place);
    const held = mixture.map((weights) => [...weights.keys()].filter((density) => weights[density] !== 0));
    const perKind = Math.max(1, ...held.map(({ length }) => length));
    const [offsets, weights] = [
      arena.int32(perKind * held.length),
      arena.reals(modes.lanes.bytes, perKind * held.length),
    ];
    for (const [kind, densities] of held.entries()) {
      for (const [place, density] of densities.entries()) {
        offsets[perKind * kind + place] = this.field(0, density).byteOffset - this.field(0).byteOffset;
        weights[perKind * kind + place] = mixture[kind][density];
      }
    }
    return { offsets, weights, perKind };
  }

  private chunksOf(sites: number): number {
    return Math.ceil(sites / this.chunkSize);
  }

  private countChunks(): number {
    this.chunksInUse[0] = this.chunksOf(this.sites.inUse?.() ?? this.sites.count);
    return this.chunksInUse[0];
  }

  field(component: number, density = 0): Reals {
    const place = FIELDS_PER_DENSITY * density + component;
    if (!this.fields[place]) {
      this.fields[place] = this.fft.field();
      this.arena.allocate(FIELD_GAP_BYTES);
    }
    return this.fields[place];
  }

  unwindow(axis: Axis, number: number): number {
    const cycles = number / this.modes.counts[axis];
    return cycles === 0.5
      ? 0
      : Portable.pow(splineWindow(this.order, cycles) * (1 + aliasedPower(this.order, cycles)), -2);
  }

  /** It takes a spectrum for each density. */
  spread(program: Program, ...to: readonly Reals[]): Phase[] {
    const [locate, assign] = program.once([this], () => [
      program.job('locate', (chunk) => this.writeLocate(chunk)),
      program.job('spread', (band, thread) => this.writeBand(band, thread)),
    ]);
    return [
      { section: 'Kspace', run: () => locate(this.countChunks()) },
      { section: 'Kspace', run: () => assign(this.bands) },
      ...to.flatMap((spectrum, density) => this.fft.forward(program, this.field(0, density), spectrum)),
    ];
  }

  gather(program: Program, from: readonly Reals[], use: GatherKernel): Phase[] {
    return [...this.toFields(program, from), this.atSites(program, from.length, use)];
  }

  /** The first half of `gather`, for one density. */
  toFields(program: Program, from: readonly Reals[], density = 0): Phase[] {
    return from.flatMap((spectrum, component) => this.fft.inverse(program, spectrum, this.field(component, density)));
  }

  /** The second half. A site gets the sum over the densities that it is in, with its weight in each. */
  atSites(program: Program, components: number, use: GatherKernel): Phase {
    const { gathered } = this.sites;
    const fields = range(components).map((component) => this.field(component));
    const job = program.job('gather', (chunk, thread) =>
      this.forChunk(chunk, gathered, 1, (site) => {
        const [{ lanes }, stencil] = [this.modes, this.stencilOf(site, thread)];
        use(site, lanes.sum(this.portionsOf(site).map((portion) => this.interpolate(fields, stencil, portion))));
      }),
    );
    return { section: 'Kspace', run: () => job(Math.min(this.chunksOf(gathered), this.chunksInUse[0])) };
  }

  // The rest writes kernel code.

  private forChunk(chunk: Int, count: number, step: number, body: (site: Int) => void): void {
    const start = chunk.mul(this.chunkSize);
    forRange(start, start.add(this.chunkSize).min(count), step, body);
  }

  private writeLocate(chunk: Int): void {
    const { lanes, counts } = this.modes;
    const [least, most] = [new VecVariable(), new VecVariable()];
    least.set(i32x4.constant(2 ** 30));
    most.set(i32x4.constant(-(2 ** 30)));
    this.forChunk(chunk, this.sites.count, 4, (site) => {
      const { fractions, weight, kind = i32x4.constant(0) } = this.sites.read(site);
      const axes = triple((axis) => {
        const [count, inside] = [
          double.constant(counts[axis]),
          double.sub(fractions[axis], double.floor(fractions[axis])),
        ];
        const shifted = double.add(double.mul(inside, count), double.constant(1 - this.order / 2));
        const first = double.floor(shifted);
        const laps = double.floor(
          double.mul(double.add(first, double.constant(0.5)), double.constant(1 / counts[axis])),
        );
        const place = lanes.convert(double.sub(double.sub(shifted, first), double.constant(0.5)));
        return { first, place, node: double.toInts(double.sub(first, double.mul(laps, count))) };
      });
      const plane = double.toInts(axes[2].first);
      least.set(i32x4.min(least, plane));
      most.set(i32x4.max(most, plane));
      const nodes = triple((axis) => i32x4.shl(axes[axis].node, axis === 0 ? Portable.log2(lanes.bytes) : 2));
      for (const [lane, record] of transpose([...nodes, kind]).entries()) {
        v128.store(this.nodes.byteOffset + 16 * lane, site.shl(4), record);
      }
      for (const [lane, record] of lanes
        .rows(
          triple((axis) => axes[axis].place),
          weight,
        )
        .entries()) {
        lanes.store(this.places.byteOffset + 4 * lanes.bytes * lane, site.mul(4 * lanes.bytes), record);
      }
    });
    storeInt(this.chunkPlanes.byteOffset, chunk.shl(3), acrossLanes(least, 'min'));
    storeInt(this.chunkPlanes.byteOffset + 4, chunk.shl(3), acrossLanes(most, 'max'));
  }

  /** One of a site's numbers, in every lane. */
  private numberOf(site: Int, entry: number): Vec {
    const { lanes } = this.modes;
    return lanes.broadcast(this.places.byteOffset + entry * lanes.bytes, site.mul(4 * lanes.bytes))[0];
  }

  private portionsOf(site: Int): Portion[] {
    if (!this.portions) return [{}];
    const [{ offsets, weights, perKind }, { lanes }] = [this.portions, this.modes];
    const first = loadInt(this.nodes.byteOffset + 12, site.shl(4)).mul(perKind);
    return range(perKind).map((place) => ({
      offset: loadInt(offsets.byteOffset + 4 * place, first.shl(2)),
      weight: lanes.broadcast(weights.byteOffset + lanes.bytes * place, first.mul(lanes.bytes))[0],
    }));
  }

  private stencilOf(site: Int, thread: Int): Stencil {
    const { order, vectors, width } = this;
    const { lanes } = this.modes;
    const { add, mul } = lanes.shape;
    const [alongX, alongY, alongZ] = triple((axis) => {
      const place = this.numberOf(site, axis);
      return range(vectors).map((part) => {
        const coefficient = (power: number): Vec => v128.load(this.coefficients + 16 * (power * vectors + part));
        return range(order - 1).reduceRight(
          (total, power) => add(mul(total, place), coefficient(power)),
          coefficient(order - 1),
        );
      });
    });
    const [x, y, z] = triple((axis) => loadInt(this.nodes.byteOffset + 4 * axis, site.shl(4)));
    const weightOf = (weights: readonly Vec[], node: number): Vec =>
      lanes.spread([weights[Math.floor(node / width)]], node % width)[0];
    const planeAt = (node: IntLike): Int => loadInt(this.offsets[1].byteOffset, z.add(int(node).shl(2)));
    return {
      alongX,
      rows: range(order).map((node) => ({
        offset: loadInt(this.offsets[0].byteOffset + 4 * node, y).add(x),
        weight: weightOf(alongY, node),
      })),
      forPlanes: (body) => {
        if (order <= MOST_UNROLLED) {
          for (const node of range(order)) body(planeAt(node), weightOf(alongZ, node));
          return;
        }
        const scratch = thread.mul(SCRATCH_BYTES);
        for (const [part, weights] of alongZ.entries()) v128.store(this.scratch + 16 * part, scratch, weights);
        forRange(0, order, 1, (node) =>
          body(planeAt(node), lanes.broadcast(this.scratch, scratch.add(node.mul(lanes.bytes)))[0]),
        );
      },
    };
  }

  private writeBand(band: Int, thread: Int): void {
    const { lanes, counts } = this.modes;
    const fields = range(this.densities).map((density) => this.field(0, density).byteOffset);
    const [nz, planeBytes] = [counts[2], lanes.bytes * this.fft.planeStride];
    const [first, end] = [band, band.add(1)].map((edge) => edge.mul(nz).dividedBy(this.bands));
    const [from, to] = [first.mul(planeBytes), end.mul(planeBytes)];
    // Planes ahead, around the cell. The offset keeps the number positive.
    const ahead = (a: Int, b: Int): Int =>
      a
        .sub(b)
        .add(nz * (this.order + 2))
        .remainder(nz);
    for (const field of fields) forRange(from, to, 16, (at) => v128.store(field, at, lanes.shape.constant(0)));
    forRange(0, loadInt(this.chunksInUse.byteOffset), 1, (chunk) => {
      const [least, most] = [0, 4].map((offset) => loadInt(this.chunkPlanes.byteOffset + offset, chunk.shl(3)));
      const reaches = ahead(first, least)
        .lt(most.sub(least).add(this.order))
        .or(ahead(least, first).lt(end.sub(first)));
      const isOwn = (plane: Int): Int => (this.bands > 1 ? plane.sub(from).below(to.sub(from)) : int(1));
      when(reaches, () => this.forChunk(chunk, this.sites.count, 1, (site) => this.deposit(site, thread, isOwn)));
    });
    for (const field of fields) this.foldSlack(field, from, to);
  }

  private deposit(site: Int, thread: Int, isOwn: (plane: Int) => Int): void {
    const [{ add, mul }, field] = [this.modes.lanes.shape, this.field(0).byteOffset];
    const [{ rows, alongX, forPlanes }, own] = [this.stencilOf(site, thread), this.numberOf(site, 3)];
    for (const portion of this.portionsOf(site)) {
      const weighted = alongX.map((weights) => mul(weights, portion.weight ? mul(own, portion.weight) : own));
      forPlanes((plane, inPlane) =>
        when(isOwn(plane), () => {
          const [shares, start] = [
            weighted.map((weights) => mul(weights, inPlane)),
            portion.offset?.add(plane) ?? plane,
          ];
          for (const { offset, weight } of rows) {
            const at = start.add(offset);
            for (const [part, share] of shares.entries()) {
              v128.store(field + 16 * part, at, add(v128.load(field + 16 * part, at), mul(share, weight)));
            }
          }
        }),
      );
    }
  }

  private foldSlack(field: number, from: Int, to: Int): void {
    const [{ lanes, counts }, { rowStride, planeStride }] = [this.modes, this.fft];
    const [{ bytes }, [nx, ny]] = [lanes, counts];
    const [load, store] = bytes === 4 ? [v128.load32Zero, v128.store32Lane] : [v128.load64Zero, v128.store64Lane];
    forRange(from, to, bytes * planeStride, (plane) =>
      forRange(plane, plane.add(bytes * rowStride * ny), bytes * rowStride, (row) => {
        for (const node of range(this.order - 1)) {
          const [own, beyond] = [field + bytes * (node % nx), field + bytes * (nx + node)];
          store(own, row, lanes.shape.add(load(own, row), load(beyond, row)), 0);
        }
      }),
    );
  }

  private interpolate(fields: readonly Reals[], { rows, alongX, forPlanes }: Stencil, portion: Portion): Row {
    const { lanes } = this.modes;
    const { add, mul, constant } = lanes.shape;
    const totals = fields.map(() => alongX.map(() => new VecVariable()));
    for (const total of totals.flat()) total.set(constant(0));
    forPlanes((plane, inPlane) => {
      const start = portion.offset?.add(plane) ?? plane;
      const addresses = rows.map(({ offset }) => start.add(offset));
      for (const [place, { byteOffset }] of fields.entries()) {
        for (const [part, total] of totals[place].entries()) {
          const terms = rows.map(({ weight }, row) => mul(v128.load(byteOffset + 16 * part, addresses[row]), weight));
          total.set(
            add(
              total,
              mul(
                terms.reduce((a, b) => add(a, b)),
                inPlane,
              ),
            ),
          );
        }
      }
    });
    const sums = totals.map((parts) =>
      parts.map((total, part) => mul(total, alongX[part])).reduce((a, b) => add(a, b)),
    );
    const { weight } = portion;
    return rowOfSums(lanes, sums).map((part) => (weight ? mul(part, weight) : part));
  }
}
