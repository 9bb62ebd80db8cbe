/** Any function of the wavevector in any cell, by a transform of the whole mesh. */
import { AXES, triple } from '../../kernel/vector.js';
import { loadInt } from '../../kernel/wasm/int.js';
import { double } from '../../kernel/wasm/lanes.js';
import { v128 } from '../../kernel/wasm/simd.js';
import { Fft } from '../../mesh/fft/fft.js';
import { Modes } from '../../mesh/modes.js';
import type { Pending } from '../../parallel/team.js';
import type { Matrix, Point } from '../../system/box.js';
import type { Adjustable, Convolution, Convolver } from './convolver.js';
import { quadratic } from './lattice.js';
import type { Orbits } from './symmetry.js';
import { inTurn, type Kernel, type Workshop } from './workshop.js';

/** Which axis of the transform takes each of ours. The last of ours goes along z, where a real transform saves half. */
const TRANSFORM_AXES = [
  [2, 0, 1],
  [0, 2, 1],
  [0, 1, 2],
];

export class MeshConvolver implements Convolver {
  private readonly modes: Modes;
  private readonly axes: readonly number[];
  private readonly convolve: (from: number, to: number, factors: Float64Array) => Pending;
  /** The indices of the wave in each slot, three at a time. */
  private readonly waves: Float64Array;
  private offset: Point = [0, 0, 0];
  private strainsMade: Convolver['strains'] | undefined;

  constructor(
    private readonly shop: Workshop,
    private readonly orbits: Orbits,
    private readonly dimension: number,
    private readonly firstMetric: Matrix,
    imaginary?: number,
  ) {
    const [{ arena, program, threads }, { counts, siteOf, nodeOf }] = [shop, orbits];
    const axes = TRANSFORM_AXES[dimension - 1];
    const modes = new Modes(
      arena,
      double,
      triple((axis) => counts[axes.indexOf(axis)]),
      imaginary ? 'complex' : 'real',
    );
    const fft = new Fft(arena, modes, { threads });
    const [mesh, spectrum] = [fft.field(), modes.spectrum()];
    const [sx, sy, sz] = axes.map((axis) => [1, fft.rowStride, fft.planeStride][axis]);
    const placeOf = (node: number): number =>
      sx * (node % counts[0]) +
      sy * (Math.floor(node / counts[0]) % counts[1]) +
      sz * Math.floor(node / (counts[0] * counts[1]));
    const partOffsets = imaginary
      ? [
          [0, 0],
          [imaginary, fft.partLength],
        ]
      : [[0, 0]];
    const copier = (count: number, node: (unit: number) => number, inward: boolean): Kernel => {
      const table = arena.int32(2 * count);
      for (let unit = 0; unit < count; unit++) {
        table[2 * unit] = 8 * siteOf[node(unit)];
        table[2 * unit + 1] = 8 * placeOf(node(unit));
      }
      return shop.kernel('copy sites', count, 2048, (given) => {
        const sites = given.address(0);
        return (unit) => {
          const [site, place] = [0, 4].map((half) => loadInt(table.byteOffset + half, unit.shl(3)));
          for (const [ours, theirs] of partOffsets) {
            const sides = [[8 * ours, sites.add(site)] as const, [mesh.byteOffset + 8 * theirs, place] as const];
            const [source, target] = inward ? sides : sides.reverse();
            v128.store64Lane(...target, v128.load64Zero(...source), 0);
          }
        };
      });
    };
    const expand = copier(siteOf.length, (node) => node, true);
    const contract = copier(nodeOf.length, (site) => nodeOf[site], false);
    const multiply = shop.kernel('multiply modes', modes.slots / 4, 256, (given) => {
      const factors = given.address(0);
      return (batch) => {
        const factor = double.load(0, factors.add(batch.shl(5)));
        for (const part of [spectrum.byteOffset, spectrum.byteOffset + 32])
          double.store(part, batch.shl(6), double.mul(factor, double.load(part, batch.shl(6))));
      };
    });
    const [forward, inverse] = [fft.forward(program, mesh, spectrum), fft.inverse(program, spectrum, mesh)].map(
      (phases) => phases.map((phase) => () => phase.run()),
    );
    this.convolve = (from, to, factors) =>
      inTurn([
        () => expand([from]),
        ...forward,
        () => multiply([factors.byteOffset]),
        ...inverse,
        () => contract([to]),
      ]);
    [this.modes, this.axes, this.waves] = [modes, axes, new Float64Array(3 * modes.slots)];
    this.chooseWaves();
  }

  /** Each mode stands for the shortest of its aliases, which keeps the symmetry of a tilted lattice. */
  private chooseWaves(): void {
    const { modes, axes, waves, offset, firstMetric: metric } = this;
    const { counts } = this.orbits;
    const tilted = metric[0][1] !== 0 || metric[0][2] !== 0 || metric[1][2] !== 0;
    const [xs, ys, zs] = AXES.map((axis) => (tilted && axis < this.dimension ? [0, -counts[axis], counts[axis]] : [0]));
    const index = [0, 0, 0];
    const centred = (axis: number): number => {
      const number = index[axes[axis]] + offset[axis];
      return number - counts[axis] * Math.round(number / counts[axis]);
    };
    for (index[2] = 0; index[2] < modes.planes; index[2]++)
      for (index[1] = 0; index[1] < modes.counts[1]; index[1]++)
        for (index[0] = 0; index[0] < modes.counts[0]; index[0]++) {
          const [at, i, j, k] = [3 * modes.slotOf(index[0], index[1], index[2]), centred(0), centred(1), centred(2)];
          let least = Infinity;
          for (const x of xs)
            for (const y of ys)
              for (const z of zs) {
                const k2 = quadratic(metric, i + x, j + y, k + z);
                if (k2 < least) [least, waves[at], waves[at + 1], waves[at + 2]] = [k2, i + x, j + y, k + z];
              }
        }
  }

  private fill(factors: Float64Array, factorOf: (i: number, j: number, k: number) => number): void {
    const [{ waves }, nodes] = [this, this.orbits.siteOf.length];
    for (let slot = 0; slot < factors.length; slot++)
      factors[slot] = factorOf(waves[3 * slot], waves[3 * slot + 1], waves[3 * slot + 2]) / nodes;
  }

  byWavenumber(gain: (k2: number) => number): Adjustable {
    const factors = this.shop.lend(this.modes.slots);
    return {
      apply: (from, to) => this.convolve(from, to, factors),
      adjust: (metric, offset, factor) => {
        if (AXES.some((axis) => offset[axis] !== this.offset[axis])) {
          this.offset = offset;
          this.chooseWaves();
        }
        this.fill(factors, (i, j, k) => factor * gain(quadratic(metric, i, j, k)));
      },
    };
  }

  heat(spread: number): Adjustable {
    return this.byWavenumber((k2) => Math.exp(-spread * k2));
  }

  get strains(): Convolver['strains'] {
    const axes = AXES.slice(0, this.dimension);
    this.strainsMade ??= axes.flatMap((first) =>
      axes.slice(first).map((second) => {
        const factors = this.shop.arena.float64(this.modes.slots);
        this.fill(factors, (...indices) => indices[first] * indices[second]);
        const apply: Convolution = (from, to) => this.convolve(from, to, factors);
        return { axes: [first, second] as const, apply };
      }),
    );
    return this.strainsMade;
  }
}
