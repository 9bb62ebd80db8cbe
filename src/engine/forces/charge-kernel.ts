import { LamellaError } from '../../errors.js';
import { constant, type Expr, erfOver, ifLess, symbol } from '../../kernel/expr.js';
import { type Triple, triple } from '../../kernel/vector.js';
import { when } from '../../kernel/wasm/control.js';
import { double, type Real } from '../../kernel/wasm/lanes.js';
import { i32x4 } from '../../kernel/wasm/simd.js';
import { type PairBatch, type PairKernel, PairLoop } from '../../pairs/pair-loop.js';
import type { Phase, Program } from '../../parallel/program.js';
import type { Box } from '../../system/box.js';
import { specialPairs } from '../../system/topology.js';
import type { ForceContext, ForceProvider, Pass } from '../contracts.js';
import { type PairLaw, pairInteraction, type TallySink, type Term } from '../interactions.js';
import { Charges } from './charges.js';
import { DISTANCE, SQUARED_DISTANCE, singularity } from './distance.js';
import { forceSlopeOf, type Law, PairFormulas } from './pair-formulas.js';
import type { PairLayer } from './pair-layer.js';
import { TermList } from './term-list.js';

const PRODUCT = symbol('product of charges');
/** A share of a line to an image is kept above this. */
const LEAST_SHARE = 1e-6;

type Source = (program: Program, kernel: PairKernel) => Phase[];

interface ChargePass {
  readonly source: Source;
  readonly formulas: PairFormulas;
  /** Whether the first particle meets the images of the second in the two plates, and not the second itself. */
  readonly mirrored?: boolean;
}

interface Evaluation {
  /** On the first particle. */
  force(): Triple<Real>;
  readonly parts: readonly Required<Omit<PairLaw, 'sideways'>>[];
}

const isLong = ({ potential }: PairLayer): boolean => potential.charges === 'long';

/** The layers of a pair force that act between charges. They have a search of their own, among the charged particles. */
export class ChargeKernel implements ForceProvider {
  readonly terms: readonly Term[];
  tiles: number;
  private readonly charges: Charges;
  private readonly passes: readonly ChargePass[];

  constructor(
    private readonly context: ForceContext,
    private readonly layers: readonly PairLayer[],
  ) {
    const { system, forces } = context;
    const charges = Charges.of(context);
    const solver = forces.find((force) => force.reciprocal)?.reciprocal;
    const [long, screened] = [layers.filter(isLong), layers.filter(({ potential }) => potential.screening)];
    if (long.length > 0 && !solver) {
      throw new LamellaError(
        `${long[0].potential.name} is only the part of the Coulomb force that acts at short range`,
        'Add a reciprocal sum, in a script with "kspace_style pppm 1e-4".',
      );
    }
    this.charges = charges;
    this.terms = layers.map(({ potential }) => ({ kind: 'coulomb', name: potential.name }));
    this.tiles = charges.subset.grid.tiles.capacity;
    charges.cutoff = Math.max(
      charges.cutoff,
      ...layers.map((layer) => (isLong(layer) ? 0 : layer.longestRange(system.typeCount))),
    );
    const formulas = (own: readonly PairLayer[], law: Law): PairFormulas => new PairFormulas(context, own, law);
    const passes: ChargePass[] = [
      { source: this.search(system.coulombWeights), formulas: formulas(layers, this.direct) },
    ];
    if (long.length + screened.length > 0) {
      passes.push({ source: this.weakenedPairs(), formulas: formulas([...long, ...screened], this.screening) });
    }
    if (screened.length > 0) passes.push({ source: this.selfPairs(), formulas: formulas(screened, this.screening) });
    if (solver?.mirrored) {
      const common = { formulas: formulas(long, this.direct), mirrored: true };
      passes.push({ source: this.search([1, 1, 1]), ...common }, { source: this.selfPairs(), ...common });
    }
    this.passes = passes.filter(({ formulas }) => formulas.layers.length > 0);
  }

  private readonly direct: Law = (layer, { energy, squaredCutoff }) => {
    const { coupling, splitting, squaredRange } = this.charges;
    if (!isLong(layer)) return { energy: energy.mul(PRODUCT).mul(coupling), squaredCutoff };
    const whole = layer.potential.ignoresCutoff
      ? energy
      : ifLess(SQUARED_DISTANCE, squaredCutoff, energy, DISTANCE.pow(-1));
    return {
      energy: whole.sub(erfOver(splitting.value, DISTANCE)).mul(PRODUCT).mul(coupling),
      squaredCutoff: ifLess(0, squaredCutoff, squaredRange.value, 0),
    };
  };

  /** What the direct law takes from 1 / r, whatever a pair's weight. Modes hold it at any distance. */
  private readonly screening: Law = (layer, { squaredCutoff }, parameters) => {
    const { coupling, splitting } = this.charges;
    const own = layer.potential.screening?.(DISTANCE, parameters);
    return {
      energy: (own ?? erfOver(splitting.value, DISTANCE)).mul(PRODUCT).mul(-coupling),
      squaredCutoff: own ? squaredCutoff : ifLess(0, squaredCutoff, constant(Infinity), 0),
    };
  };

  private search(weights: readonly number[]): Source {
    const { arena, system, alarms, threads } = this.context;
    const loop = new PairLoop(arena, this.charges.subset, { bonds: system.bonds, weights }, alarms, threads);
    return (program, kernel) =>
      loop
        .compile(program, 'charges', kernel)
        .map(({ section, run }) => ({ section, run: () => (this.charges.range > 0 ? run() : undefined) }));
  }

  /** The charged pairs whose special weight is not 1, each with what it lacks. */
  private weakenedPairs(): Source {
    const { particles, bonds, coulombWeights } = this.context.system;
    const { starts, entries } = specialPairs(particles.count, bonds, coulombWeights);
    const [indices, weights]: number[][] = [[], []];
    for (const index of this.charges.subset.indices) {
      for (const entry of entries.subarray(starts[index], starts[index + 1])) {
        if (particles.charges[entry >> 2] === 0) continue;
        indices.push(index, entry >> 2);
        weights.push(1 - coulombWeights[(entry & 3) - 1]);
      }
    }
    return this.listed(Int32Array.from(indices), (pair) => weights[pair]);
  }

  private selfPairs(): Source {
    const { indices } = this.charges.subset;
    return this.listed(
      Int32Array.from({ length: 2 * indices.length }, (_, at) => indices[at >> 1]),
      () => 0.5,
    );
  }

  private listed(indices: Int32Array, weightOf: (pair: number) => number): Source {
    const { arena, space } = this.context;
    const { lanes } = space.store;
    const list = new TermList(arena, space.store, indices, 2);
    const weights = list.fill(arena.reals(lanes.bytes, list.length), weightOf);
    this.tiles = Math.max(this.tiles, list.tiles);
    if (list.tiles === 0) return () => [];
    return (program, kernel) =>
      list.compile(program, 'listed charges', 'Pair', (tile, thread) => {
        const { batch, close } = kernel(tile, thread);
        return {
          close,
          batch: ({ members: [first, second], at, occupied }) =>
            batch({
              ...{ first, second, identity: () => i32x4.constant(0), occupied: () => occupied },
              push: (force) => space.store.addForces(force, first, second),
              separation: space.geometry.separation(first, second).vector,
              weight: lanes.load(weights.byteOffset, at.mul(lanes.bytes / 4)),
            }),
        };
      });
  }

  followBox(box: Box): boolean {
    return this.charges.follow(box);
  }

  get reach(): number {
    return this.charges.range;
  }

  compile(program: Program, { tally, replay = false }: Pass): Phase[] {
    const passes = this.passes.flatMap(({ source, formulas, mirrored }) =>
      source(program, (tile, thread) => {
        const sink = tally?.(tile, thread);
        const batch = (pairs: PairBatch): void =>
          mirrored ? this.writeImages(formulas, pairs, sink, replay) : this.writeBatch(formulas, pairs, sink, replay);
        return { batch, close: () => sink?.close?.() };
      }),
    );
    return [...this.charges.subset.sort(program), ...passes];
  }

  // The rest writes kernel code.

  private evaluate(formulas: PairFormulas, pairs: PairBatch, measured: boolean, sign = 1): Evaluation {
    const [{ charges }, { units }] = [this, this.context.system];
    const { lanes } = this.context.space.store;
    const scope = formulas.scopeFor(pairs).bind(PRODUCT, () => {
      const product = lanes.mul(charges.at(pairs.first), charges.at(pairs.second));
      return sign < 0 ? lanes.neg(product) : product;
    });
    const totalOf = (part: (energy: Expr, force: Expr) => Expr): Real =>
      scope.value(formulas.total(pairs, ({ conservative: own }) => own && part(own.energy, own.force)));
    const force = (): Triple<Real> => {
      const plain = totalOf((_, own) => own);
      const total = measured
        ? lanes.add(
            plain,
            totalOf((energy) => singularity(energy, units)),
          )
        : plain;
      return triple((axis) => lanes.mul(total, pairs.separation[axis]));
    };
    const parts = formulas.layers.flatMap((layer) => {
      const masked = (formula: Expr) => (): Real =>
        lanes.select(pairs.occupied(), scope.value(formulas.inRange(pairs, layer, formula)));
      const [term, own] = [this.terms[this.layers.indexOf(layer.source)], layer.conservative];
      const forceSlope = (jumps: boolean): Real => masked(forceSlopeOf(layer, jumps))();
      return own ? { term, energy: masked(own.energy), forceOverDistance: masked(own.force), forceSlope } : [];
    });
    return { force, parts };
  }

  private writeBatch(formulas: PairFormulas, pairs: PairBatch, sink: TallySink | undefined, replay: boolean): void {
    const { store } = this.context.space;
    const { force, parts } = this.evaluate(formulas, pairs, sink !== undefined);
    if (!replay) pairs.push(force());
    for (const part of parts) sink?.add(pairInteraction(store.lanes, pairs, part));
  }

  /** An image is never nearer than its particle, so the search finds them all. Stress goes by way of the plate. */
  private writeImages(formulas: PairFormulas, pairs: PairBatch, sink: TallySink | undefined, replay: boolean): void {
    const { space, stepValues } = this.context;
    const [{ store }, { lanes }, { faces, squaredRange }] = [space, space.store, this.charges];
    const [members, [x, y]] = [[pairs.first, pairs.second], pairs.separation];
    const heights = members.map((handles) => store.loadPositions(handles)[2]);
    for (const face of [0, 8]) {
      const above = heights.map((height) =>
        lanes.convert(double.sub(height, double.broadcast(faces.byteOffset + face))),
      );
      const z = lanes.sum(above);
      const range = stepValues.uniforms.get(squaredRange.value) as () => Real;
      when(lanes.any(lanes.less(lanes.mul(z, z), range())), () => {
        const separation: Triple<Real> = [x, y, z];
        const { force, parts } = this.evaluate(formulas, { ...pairs, separation }, sink !== undefined, -1);
        const onFirst = replay ? undefined : force();
        for (const [side, handles] of members.entries()) {
          const seen = ([a, b, c]: Triple<Real>): Triple<Real> => (side ? [lanes.neg(a), lanes.neg(b), c] : [a, b, c]);
          if (onFirst) store.addForces(seen(onFirst), handles);
          if (!sink) continue;
          const share = lanes.max(lanes.constant(LEAST_SHARE), lanes.div(above[side], z));
          const toPlate = {
            first: handles,
            second: handles,
            separation: seen(triple((axis) => lanes.mul(separation[axis], share))),
          };
          for (const { term, energy, forceOverDistance } of parts) {
            sink.add(
              pairInteraction(lanes, toPlate, {
                term,
                energy: () => lanes.mul(energy(), lanes.constant(0.5)),
                forceOverDistance: () => lanes.div(forceOverDistance(), share),
              }),
            );
          }
        }
      });
    }
  }
}
