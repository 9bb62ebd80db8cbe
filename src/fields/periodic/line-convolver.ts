/**
 * In an upright cell exp(-s k^2) is a product over the axes. Each factor is a transform there and back of one line, which
 * stays in the cache. The factor is real and even, so two real lines pass as one complex line and need no separating. Of
 * the lines that symmetry makes alike, only one is transformed.
 */
import { AXES, type Axis } from '../../kernel/vector.js';
import { type Int, loadInt } from '../../kernel/wasm/int.js';
import { type Vec, v128 } from '../../kernel/wasm/simd.js';
import type { Pending } from '../../parallel/team.js';
import type { Adjustable, Convolver } from './convolver.js';
import { type Line, LineConvolution } from './line-convolution.js';
import { forNodesInTiles, type Orbits } from './symmetry.js';
import type { Kernel, Workshop } from './workshop.js';

/** Real numbers in an element of a line: two lanes, with a real and an imaginary part. */
const SLOTS = 4;

interface Pass {
  readonly axis: Axis;
  readonly length: number;
  readonly kernel: Kernel;
  /** The wave that each of its factors is for. */
  readonly order: readonly number[];
}

/** The first node of one line from each set of alike ones. */
function distinctLines({ counts, siteOf, size }: Orbits, axis: Axis, stride: number): number[] {
  const [starts, covered] = [[] as number[], new Uint8Array(size)];
  forNodesInTiles([axis === 0 ? 1 : counts[0], axis === 1 ? 1 : counts[1], axis === 2 ? 1 : counts[2]], (x, y, z) => {
    const start = x + counts[0] * (y + counts[1] * z);
    if (covered[siteOf[start]]) return;
    starts.push(start);
    for (let place = 0; place < counts[axis]; place++) covered[siteOf[start + stride * place]] = 1;
  });
  return starts;
}

/** For each batch of lines and each node along them, where its four numbers lie, in bytes. */
function offsetTable(shop: Workshop, orbits: Orbits, axis: Axis, imaginary: number | undefined): Int32Array {
  const { counts, siteOf } = orbits;
  const [length, stride] = [counts[axis], [1, counts[0], counts[0] * counts[1]][axis]];
  const [starts, perBatch] = [distinctLines(orbits, axis, stride), imaginary ? 2 : SLOTS];
  const table = shop.arena.int32(SLOTS * length * Math.ceil(starts.length / perBatch));
  for (let at = 0; at < table.length; at++) {
    const [slot, element] = [at % SLOTS, Math.floor(at / SLOTS)];
    // The last batch is filled up with its last line.
    const line = Math.min(starts.length - 1, perBatch * Math.floor(element / length) + (slot % perBatch));
    table[at] = 8 * (siteOf[starts[line] + stride * (element % length)] + (imaginary && slot >= 2 ? imaginary : 0));
  }
  return table;
}

/** Whether the two lanes of every vector lie side by side. */
const isPaired = (table: Int32Array): boolean =>
  table.every((offset, at) => at % 2 === 0 || offset === table[at - 1] + 8);

/** The lines of a batch in an array, through the batch's rows of the table. */
function tabulatedLine(table: Int32Array, rows: Int, array: Int): Line {
  const paired = isPaired(table);
  return (first) => {
    const row = rows.add(first.shl(4));
    const address = (index: number, slot: number): Int =>
      array.add(loadInt(table.byteOffset + 4 * (SLOTS * index + slot), row));
    const load = (index: number, slot: number): Vec =>
      paired
        ? v128.load(0, address(index, slot))
        : v128.load64Lane(0, address(index, slot + 1), v128.load64Zero(0, address(index, slot)), 1);
    return {
      load: (index) => [load(index, 0), load(index, 2)],
      store(index, parts) {
        for (const [part, value] of parts.entries()) {
          if (paired) v128.store(0, address(index, 2 * part), value);
          else for (const lane of [0, 1]) v128.store64Lane(0, address(index, 2 * part + lane), value, lane);
        }
      },
    };
  };
}

function compilePass(shop: Workshop, orbits: Orbits, axis: Axis, imaginary: number | undefined): Pass {
  const [{ arena, threads }, length] = [shop, orbits.counts[axis]];
  const [table, convolution] = [offsetTable(shop, orbits, axis, imaginary), new LineConvolution(arena, length)];
  // The scratch of two threads shares no pair of cache lines.
  const ownBytes = 128 * Math.ceil(convolution.scratchBytes / 128 + 1);
  const [scratch, batches] = [arena.allocate(ownBytes * threads), table.length / (SLOTS * length)];
  const kernel = shop.kernel(`convolve along ${axis}`, batches, Math.ceil(256 / length), (given, thread) => {
    const [[from, to, factors], own] = [[0, 1, 2].map(given.address), thread.mul(ownBytes).add(scratch)];
    return (batch) => {
      const [source, target] = [from, to].map((array) => tabulatedLine(table, batch.mul(4 * SLOTS * length), array));
      convolution.write(source, target, factors, own);
    };
  });
  return { axis, length, kernel, order: convolution.order };
}

/** The nearest to zero of index + offset and its aliases. */
const folded = (index: number, offset: number, length: number): number =>
  index + offset - length * Math.round((index + offset) / length);

export class LineConvolver implements Convolver {
  readonly strains: Convolver['strains'];
  private readonly passes: readonly Pass[];

  /** For a complex field, `imaginary` is how many numbers further on those parts are. */
  constructor(
    private readonly shop: Workshop,
    orbits: Orbits,
    dimension: number,
    imaginary?: number,
  ) {
    this.passes = AXES.slice(0, dimension).map((axis) => compilePass(shop, orbits, axis, imaginary));
    this.strains = this.passes.map(({ axis, length, kernel, order }) => {
      const factors = shop.arena.float64(length);
      factors.set(order.map((index) => folded(index, 0, length) ** 2 / length));
      return { axes: [axis, axis], apply: (from, to) => kernel([from, to, factors.byteOffset]) };
    });
  }

  heat(spread: number): Adjustable {
    const { passes } = this;
    const factors = passes.map(({ length }) => this.shop.lend(length));
    const fromAxis = (axis: number, from: number, to: number): Pending => {
      const pending = passes[axis].kernel([from, to, factors[axis].byteOffset]);
      if (axis + 1 === passes.length) return pending;
      return pending ? pending.then(() => fromAxis(axis + 1, to, to)) : fromAxis(axis + 1, to, to);
    };
    return {
      apply: (from, to) => fromAxis(0, from, to),
      adjust(metric, offset, factor) {
        for (const { axis, length, order } of passes) {
          for (const [place, index] of order.entries()) {
            const k2 = metric[axis][axis] * folded(index, offset[axis], length) ** 2;
            factors[axis][place] = ((axis === 0 ? factor : 1) * Math.exp(-spread * k2)) / length;
          }
        }
      },
    };
  }
}
