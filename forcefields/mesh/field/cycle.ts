import type { ForceContext } from '../../../src/engine/contracts.js';
import { COMPONENTS } from '../../../src/engine/thermo.js';
import type { Reals } from '../../../src/kernel/arena.js';
import { differentiate } from '../../../src/kernel/calculus.js';
import { type Expr, symbol } from '../../../src/kernel/expr.js';
import { ParameterTable } from '../../../src/kernel/parameter-table.js';
import { Scope } from '../../../src/kernel/scope.js';
import { Uniforms } from '../../../src/kernel/uniforms.js';
import { AXES, type Triple, triple } from '../../../src/kernel/vector.js';
import { type Int, int } from '../../../src/kernel/wasm/int.js';
import type { Lanes, Real } from '../../../src/kernel/wasm/lanes.js';
import { quad } from '../../../src/kernel/wasm/simd.js';
import { MeshTransform } from '../../../src/mesh/assignment.js';
import { aliasedPower, splineWindow } from '../../../src/mesh/b-spline.js';
import { type AxisTable, type ComplexReal, type ModeBatch, Modes } from '../../../src/mesh/modes.js';
import type { GatherKernel } from '../../../src/mesh/transform.js';
import { Wavevectors } from '../../../src/mesh/wavevectors.js';
import type { Phase, Program } from '../../../src/parallel/program.js';
import { Reduction } from '../../../src/parallel/reduction.js';
import type { Box } from '../../../src/system/box.js';
import type { Densities } from './densities.js';
import { FunctionalNodes } from './functional.js';
import type { FieldModel } from './model.js';
import type { FieldTuning } from './tuner.js';

/** Four modes of what one density feels. Each is worked out only if it is asked for. */
export interface Felt {
  /** The potential of the couplings, and its slope in k^2. The uniform mode is left out. */
  coupled(): ComplexReal;
  coupledSlope(): ComplexReal;
  /** The potential of the functional, and the energy that it gives a unit of density. */
  local(): ComplexReal;
  localEnergy(): ComplexReal;
  wavevector(): Triple<Real>;
  /** For a gradient: it is zero along an axis for the mode that is its own opposite there. */
  oddWavevector(): Triple<Real>;
  /** In the uniform mode alone: the force that cancels what the nodes of a functional leave of the net force. */
  counterforce(): Triple<Real> | undefined;
}

export type Derived = (felt: Felt, lanes: Lanes) => ComplexReal[];

/** The sum of complex numbers, each times a real one. */
export function combined(lanes: Lanes, terms: readonly (readonly [ComplexReal, Real | number])[]): ComplexReal {
  const [re, im] = [0, 1].map((part) => {
    const products = terms.map(([value, factor]) =>
      factor === 1 ? value[part] : lanes.mul(value[part], typeof factor === 'number' ? lanes.constant(factor) : factor),
    );
    return products.length > 0 ? lanes.sum(products) : lanes.constant(0);
  });
  return [re, im];
}

export const FORCE: Derived = ({ coupled, local, oddWavevector, counterforce }, lanes) => {
  const [re, im] = combined(lanes, [
    [coupled(), 1],
    [local(), 1],
  ]);
  const counter = counterforce();
  return oddWavevector().map((k, axis) => [
    counter ? lanes.add(lanes.mul(k, im), counter[axis]) : lanes.mul(k, im),
    lanes.neg(lanes.mul(k, re)),
  ]);
};

const SQUARE = symbol('square');
/** A sum over modes has a plain part, and then one with each component of k k. */
export const SUM_COLUMNS = 1 + COMPONENTS.length;

/**
 * From particles to densities, potentials and back. Gradients are taken mode by mode, so momentum is conserved and no
 * particle pushes itself.
 */
export class FieldCycle {
  readonly nodes: FunctionalNodes | undefined;
  private readonly modes: Modes;
  private readonly transform: MeshTransform;
  private readonly wavevectors: Wavevectors;
  private readonly tables: Readonly<Record<'oddNumbers' | 'unwindow' | 'ownPower', Triple<AxisTable>>>;
  private readonly lists: ParameterTable;
  /** One over the volume, and then the strengths. */
  private readonly numbers: Uniforms;
  /** By coupling: the shape and its slope, with the window undone and over the volume. */
  private readonly factors: readonly (readonly [value: Reals, slope: Reals])[];
  /** The filter, with half of the window undone. */
  private readonly filter: Reals | undefined;
  private readonly sources: readonly Reals[];
  private readonly spectra: Triple<Reals>;
  private readonly localResults: readonly Reals[];
  private readonly sums: Reduction;
  private readonly ownSums: Reduction;
  private readonly counterforce: Uniforms;
  private box: Box | undefined;

  /** A cycle that measures shares has a weight for each slot. */
  constructor(
    private readonly context: ForceContext,
    private readonly model: FieldModel,
    private readonly densities: Densities,
    readonly tuning: FieldTuning,
    private readonly weights?: Float64Array,
  ) {
    const [{ arena, threads, space }, { counts, order, plain }] = [context, tuning];
    const [{ lanes }, { count, couplings, inFunctional }] = [space.store, densities];
    const modes = new Modes(arena, lanes, counts);
    const transform = new MeshTransform(arena, modes, densities.sites(lanes, weights), order, threads);
    const byAxis = (value: (axis: 0 | 1 | 2, number: number) => number): Triple<AxisTable> =>
      triple((axis) => modes.table(axis, (number) => value(axis, number)));
    [this.modes, this.transform] = [modes, transform];
    this.wavevectors = new Wavevectors(arena);
    this.tables = {
      oddNumbers: byAxis((axis, number) => (2 * number === counts[axis] ? 0 : number)),
      unwindow: byAxis((axis, number) => (plain ? 1 : transform.unwindow(axis, number))),
      ownPower: byAxis((axis, number) => {
        const cycles = number / counts[axis];
        return splineWindow(order, cycles) ** 2 * (1 + aliasedPower(order, cycles));
      }),
    };
    this.lists = new ParameterTable(arena, lanes, 1);
    this.numbers = new Uniforms(arena, 1 + couplings.length * count ** 2);
    this.factors = couplings.map(() => [modes.factors(), modes.factors()]);
    this.sources = Array.from({ length: count }, () => modes.spectrum());
    this.spectra = triple(() => modes.spectrum());
    this.nodes = model.local && new FunctionalNodes(context, transform, model.local, model.filter as number);
    this.filter = model.local && modes.factors();
    this.localResults = Array.from({ length: inFunctional.length + Number(!!weights && !!model.local) }, () =>
      modes.spectrum(),
    );
    this.sums = new Reduction(arena, modes.items, 1 + SUM_COLUMNS);
    this.counterforce = new Uniforms(arena, 3);
    this.ownSums = new Reduction(arena, modes.items, SUM_COLUMNS * couplings.length);
  }

  /** Works out the densities, and what the potentials follow from. */
  prepare(program: Program): Phase[] {
    return program.once([this], () => {
      const refresh = this.modes.compile(program, 'shapes', (item) => ({
        batch: (batch) => this.writeShapes(batch, item),
      }));
      const run: Phase['run'] = () => {
        const { box } = this.context.space.geometry;
        for (const [place, value] of [1 / box.volume, ...this.densities.strengths().flat(2)].entries()) {
          this.numbers.set(place, value);
        }
        if (box === this.box) return undefined;
        this.box = box;
        this.wavevectors.setCell(box);
        this.ownSums.clear();
        return refresh.run();
      };
      return [{ ...refresh, run }, ...this.transform.spread(program, ...this.sources), ...this.localStep(program)];
    });
  }

  private localStep(program: Program): Phase[] {
    const [{ nodes, modes, localResults }, { fft }] = [this, this.transform];
    if (!nodes) return [];
    const { lanes } = modes;
    const smooth = modes.compile(program, 'filter', () => ({
      batch: (batch) => {
        const factor = lanes.mul(batch.loadFactor(this.filter as Reals), this.numbers.read(lanes, 0));
        for (const [place, weights] of this.densities.inFunctional.entries()) {
          batch.store(localResults[place], combined(lanes, [[this.mixed(batch, this.sources, weights), factor]]));
        }
      },
    }));
    return [
      smooth,
      ...this.densities.inFunctional.flatMap((_, place) =>
        fft.inverse(program, localResults[place], nodes.field(place)),
      ),
      nodes.compile(program, !!this.weights),
      ...localResults.flatMap((spectrum, place) => fft.forward(program, nodes.field(place), spectrum)),
      ...this.cancelNetForce(program),
    ];
  }

  /** A sum over nodes is not quite the same after a shift, so a functional would not conserve momentum by itself. */
  private cancelNetForce(program: Program): Phase[] {
    const [{ lanes }, { sums, densities }] = [this.modes, this];
    const sum = this.modes.compile(program, 'net force', (item) => ({
      batch: (batch) => {
        const felt = this.sources.map((_, density) => this.feltBy(batch, density));
        const twists = felt.map(({ local }, density) => {
          const [[re, im], source] = [local(), batch.load(this.sources[density])];
          return lanes.sub(lanes.mul(source[0], im), lanes.mul(source[1], re));
        });
        const twist = lanes.mul(lanes.sum(twists), batch.multiplicity());
        for (const [axis, k] of felt[0].oddWavevector().entries()) sums.add(item, axis, lanes.mul(k, twist));
      },
    }));
    const cancel = (): undefined => {
      for (const axis of AXES) this.counterforce.set(axis, -sums.total(axis) / (densities.weightInFunctional || 1));
    };
    return [{ section: 'Kspace', run: () => void sums.clear() }, sum, { section: 'Kspace', run: cancel }];
  }

  /** Hands each particle up to three quantities. */
  atParticles(program: Program, derived: Derived, use: GatherKernel): Phase[] {
    let count = 0;
    const toFields = this.sources.flatMap((_, density) => {
      const multiply = this.modes.compile(program, 'potential', () => ({
        batch: (batch) => {
          const values = derived(this.feltBy(batch, density), this.modes.lanes);
          for (const [place, value] of values.entries()) batch.store(this.spectra[place], value);
          count = values.length;
        },
      }));
      return [multiply, ...this.transform.toFields(program, this.spectra.slice(0, count), density)];
    });
    return [...toFields, this.transform.atSites(program, count, use)];
  }

  /** The phases after which `totals` holds. */
  measure(program: Program): Phase[] {
    const { lanes } = this.modes;
    const spread = (this.model.filter ?? 0) ** 2;
    const sum = this.modes.compile(program, 'energy of modes', (item) => ({
      batch: (batch) => {
        const felt = this.sources.map((_, density) => this.feltBy(batch, density));
        const [coupled, slope, local] = (['coupled', 'coupledSlope', 'local'] as const).map((part) => {
          const products = felt.flatMap((own, density) => {
            const [potential, source] = [own[part](), batch.load(this.sources[density])];
            return source.map((value, place) => lanes.mul(value, potential[place]));
          });
          return lanes.mul(lanes.sum(products), batch.multiplicity());
        });
        const along = lanes.sub(slope, lanes.mul(local, lanes.constant(spread)));
        this.addTo(this.sums, item, 0, [coupled, along], felt[0].wavevector());
        this.sums.add(item, SUM_COLUMNS, local);
      },
    }));
    return [{ section: 'Output', run: () => void this.sums.clear() }, sum];
  }

  /** The energy of the couplings; the integral of density times the functional's slope; and the k k part of the virial. */
  totals(): { coupled: number; local: number; directed: number[] } {
    const { sums } = this;
    return {
      coupled: sums.total(0) / 2,
      local: sums.total(SUM_COLUMNS),
      directed: COMPONENTS.map((_, part) => sums.total(1 + part)),
    };
  }

  /** The mean energy of a particle with itself in a coupling of strength 1, and the k k part of its virial. */
  withItself(coupling: number): { energy: number; directed: number[] } {
    const total = (column: number): number => this.ownSums.total(SUM_COLUMNS * coupling + column);
    return { energy: total(0) / 2, directed: COMPONENTS.map((_, part) => total(1 + part)) };
  }

  // The rest writes kernel code.

  private addTo(sums: Reduction, item: Int, first: number, [plain, along]: readonly Real[], k: Triple<Real>): void {
    const { lanes } = this.modes;
    sums.add(item, first, plain);
    for (const [part, [a, b]] of COMPONENTS.entries())
      sums.add(item, first + 1 + part, lanes.mul(lanes.mul(k[a], k[b]), along));
  }

  private writeShapes(batch: ModeBatch, item: Int): void {
    const [{ lanes }, { filter = 0, range }] = [this.modes, this.model];
    const { vector, square: squared } = this.wavevectors.of(lanes, batch.numbers());
    const [unwindow, ownPower] = [this.tables.unwindow, this.tables.ownPower].map((tables) =>
      tables.map(batch.along).reduce((a, b) => lanes.mul(a, b)),
    );
    const [square, scale] = [squared(), lanes.mul(unwindow, this.numbers.read(lanes, 0))];
    const scope = new Scope(lanes, { table: this.lists, rowOffsets: () => quad(() => int(0)) }).bind(
      SQUARE,
      () => square,
    );
    // The uniform mode is so much larger than the rest that it is left to double precision.
    const scaled = (formula: Expr): Real =>
      lanes.choose(lanes.constant(0), square, lanes.mul(scope.value(formula), scale));
    for (const [place, { shape }] of this.densities.couplings.entries()) {
      const formula = shape.formula(SQUARE);
      const values = [formula, differentiate(formula, SQUARE)].map(scaled);
      for (const [part, value] of values.entries()) batch.storeFactor(this.factors[place][part], value);
      if (range === undefined) continue;
      const weight = lanes.mul(ownPower, batch.multiplicity());
      this.addTo(
        this.ownSums,
        item,
        SUM_COLUMNS * place,
        values.map((value) => lanes.mul(value, weight)),
        vector,
      );
    }
    if (!this.filter) return;
    const gaussian = lanes.call('exp', lanes.mul(square, lanes.constant(-(filter ** 2) / 2)));
    batch.storeFactor(this.filter, lanes.mul(gaussian, lanes.sqrt(unwindow)));
  }

  private mixed(batch: ModeBatch, spectra: readonly Reals[], weights: readonly number[]): ComplexReal {
    const terms = weights.flatMap((weight, place) =>
      weight === 0 ? [] : [[batch.load(spectra[place]), weight] as const],
    );
    return combined(this.modes.lanes, terms);
  }

  private feltBy(batch: ModeBatch, density: number): Felt {
    const [{ lanes, counts }, { couplings, inFunctional, count }] = [this.modes, this.densities];
    const coupled = (part: number): ComplexReal => {
      const terms = couplings.flatMap(({ strengths }, place) => {
        const first = 1 + (place * count + density) * count;
        const partners = strengths[density].flatMap((strength, other) =>
          strength === 0 ? [] : [[batch.load(this.sources[other]), this.numbers.read(lanes, first + other)] as const],
        );
        return partners.length > 0
          ? [[combined(lanes, partners), batch.loadFactor(this.factors[place][part])] as const]
          : [];
      });
      return combined(lanes, terms);
    };
    const smoothed = (spectra: readonly Reals[], weights: readonly number[]): ComplexReal => {
      const perNode = weights.map((weight) => weight / (counts[0] * counts[1] * counts[2]));
      return combined(lanes, this.filter ? [[this.mixed(batch, spectra, perNode), batch.loadFactor(this.filter)]] : []);
    };
    const own = inFunctional.map((weights) => weights[density]);
    const whole = own.reduce((a, b) => a + b, 0);
    const counterforce = (): Triple<Real> => {
      const square = this.wavevectors.of(lanes, batch.numbers()).square();
      const share = lanes.choose(lanes.constant(0), square, lanes.constant(0), lanes.constant(whole));
      return triple((axis) => lanes.mul(share, this.counterforce.read(lanes, axis)));
    };
    return {
      coupled: () => coupled(0),
      coupledSlope: () => coupled(1),
      local: () => smoothed(this.localResults, own),
      localEnergy: () => smoothed(this.localResults.slice(-1), [whole]),
      counterforce: () => this.nodes && counterforce(),
      wavevector: () => this.wavevectors.of(lanes, batch.numbers()).vector,
      oddWavevector: () =>
        this.wavevectors.of(
          lanes,
          triple((axis) => batch.along(this.tables.oddNumbers[axis])),
        ).vector,
    };
  }
}
