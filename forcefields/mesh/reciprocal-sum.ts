import type { ForceContext } from '../../src/engine/contracts.js';
import { Charges } from '../../src/engine/forces/charges.js';
import { COMPONENTS } from '../../src/engine/thermo.js';
import type { Reals } from '../../src/kernel/arena.js';
import { Uniforms } from '../../src/kernel/uniforms.js';
import { AXES, type Triple, triple } from '../../src/kernel/vector.js';
import { type Int, loadInt } from '../../src/kernel/wasm/int.js';
import { double, type Lanes, type Real, type Row } from '../../src/kernel/wasm/lanes.js';
import { i32x4 } from '../../src/kernel/wasm/simd.js';
import { MeshTransform } from '../../src/mesh/assignment.js';
import { DirectTransform } from '../../src/mesh/direct.js';
import { type AxisTable, type ComplexReal, type ModeBatch, Modes } from '../../src/mesh/modes.js';
import type { GatherKernel, Sites, SiteTransform } from '../../src/mesh/transform.js';
import { Wavevectors } from '../../src/mesh/wavevectors.js';
import type { Phase, Program } from '../../src/parallel/program.js';
import { Reduction } from '../../src/parallel/reduction.js';
import type { Box } from '../../src/system/box.js';
import type { System } from '../../src/system/system.js';
import { type BoundaryKind, cellOf } from './ewald-boundary.js';
import { NO_MESH } from './ewald-error.js';
import type { EwaldPlan } from './ewald-plan.js';

/** A plan, with the cell that it is for. */
export type EwaldLayout = EwaldPlan & {
  readonly boundary: BoundaryKind;
  readonly stretch: number;
  /** Whether the smearing of the mesh's window is left in, with the modes at the edge of the mesh. */
  readonly keepsWindow?: boolean;
};

/** The energy of two unit charges at unit distance. */
export const couplingOf = ({ units, dielectric }: System): number => units.coulomb / dielectric;

/** The charged particles, and after them their opposite images in the lower plate. */
export function chargeSites(
  context: ForceContext,
  { boundary, stretch }: EwaldLayout,
  lanes: Lanes,
  values?: Reals,
): Sites {
  const charges = Charges.of(context);
  const { subset } = charges;
  const gathered = subset.handles.length;
  return {
    gathered,
    count: boundary === 'plates' ? 2 * gathered : gathered,
    read(place) {
      const isImage = place.ge(gathered);
      const [handles, sign] = [subset.handlesAt(place.sub(isImage.mul(gathered))), i32x4.splat(isImage.select(-1, 1))];
      const [x, y, z] = context.space.geometry.fractions(subset.store.loadPositions(handles));
      return {
        fractions: [x, y, double.mul(z, double.mul(double.fromInts(sign), double.constant(1 / stretch)))],
        weight: lanes.mul(lanes.convert(charges.at(handles, values)), lanes.fromInts(sign)),
      };
    },
  };
}

/** Writes the code that adds the force of a field to one of `chargeSites`. */
export function pushCharge(context: ForceContext, place: Int, field: Row): void {
  const [{ store }, { subset, values }] = [context.space, Charges.of(context)];
  const { lanes } = store;
  const handle = loadInt(subset.handles.byteOffset, place.shl(2));
  const charge = lanes.broadcast(values.byteOffset, store.indexOf(handle).mul(lanes.bytes));
  store.updateRow(store.force, handle, (old) => lanes.addRows(old, lanes.mul(field, charge)));
}

/** Keeps a record of four numbers for each site. */
export const storingIn =
  (lanes: Lanes, records: Reals): GatherKernel =>
  (place, row) =>
    lanes.store(records.byteOffset, place.mul(4 * lanes.bytes), row);

/** Four modes of the potential. */
interface PotentialModes {
  readonly potential: ComplexReal;
  readonly wavevector: Triple<Real>;
  /** The share of a mode's energy that is virial, in the order of COMPONENTS. */
  virial(): Real[];
}

export type Derived = (modes: PotentialModes, lanes: Lanes) => ComplexReal[];

export const FIELD: Derived = ({ potential: [re, im], wavevector }, lanes) =>
  wavevector.map((k) => [lanes.mul(k, im), lanes.neg(lanes.mul(k, re))]);

/**
 * The potential of Gaussian charges, 4 pi exp(-k^2 / 4 g^2) S(k) / V k^2, and what follows from it. On a mesh, the field
 * is differentiated mode by mode, which conserves momentum, with the influence function of Hockney and Eastwood (1988).
 */
export class ReciprocalSum {
  private readonly modes: Modes;
  private readonly transform: SiteTransform;
  private readonly wavevectors: Wavevectors;
  private readonly windows: readonly AxisTable[];
  /** Wave numbers for derivatives. A mode at the edge of the mesh runs both ways, and has no slope across it. */
  private readonly slopeNumbers: Triple<AxisTable> | undefined;
  private readonly scale: Uniforms;
  private readonly influence: Reals;
  private readonly density: Reals;
  private readonly spectra: Triple<Reals>;
  private readonly sums: Reduction;
  /** The box that the influence function is for. */
  private box: Box | undefined;

  constructor(
    private readonly context: ForceContext,
    readonly layout: EwaldLayout,
    sites: Sites,
  ) {
    const { arena, threads, space } = context;
    const { lanes } = space.store;
    const modes = new Modes(arena, lanes, layout.counts);
    this.modes = modes;
    this.transform =
      layout.order === NO_MESH
        ? new DirectTransform(arena, modes, sites)
        : new MeshTransform(arena, modes, sites, layout.order, threads);
    this.wavevectors = new Wavevectors(arena);
    this.windows = AXES.map((axis) =>
      modes.table(axis, (number) => (layout.keepsWindow ? 1 : this.transform.unwindow(axis, number))),
    );
    this.slopeNumbers = layout.keepsWindow
      ? triple((axis) => modes.table(axis, (number) => (2 * number === layout.counts[axis] ? 0 : number)))
      : undefined;
    this.scale = new Uniforms(arena, 1);
    this.influence = modes.factors();
    this.density = modes.spectrum();
    this.spectra = triple(() => modes.spectrum());
    this.sums = new Reduction(arena, modes.items, 1 + COMPONENTS.length);
  }

  /** Works out the structure factor, and if the box has changed the influence function. */
  prepare(program: Program): Phase[] {
    const { context, layout } = this;
    return program.once([this], () => {
      const refresh = this.modes.compile(program, 'influence', () => ({
        batch: (batch) => this.writeInfluence(batch),
      }));
      const run: Phase['run'] = () => {
        const { box } = context.space.geometry;
        if (box === this.box) return undefined;
        this.box = box;
        const cell = cellOf(box, layout.stretch);
        this.wavevectors.setCell(cell);
        this.scale.set(0, (4 * Math.PI * couplingOf(context.system)) / cell.volume);
        return refresh.run();
      };
      return [{ ...refresh, run }, ...this.transform.spread(program, this.density)];
    });
  }

  /** Hands each site up to three quantities. */
  atSites(program: Program, derived: Derived, use: GatherKernel): Phase[] {
    let count = 0;
    const multiply = this.modes.compile(program, 'potential', () => ({
      batch: (batch) => {
        const values = derived(this.potentialOf(batch), this.modes.lanes);
        for (const [place, value] of values.entries()) batch.store(this.spectra[place], value);
        count = values.length;
      },
    }));
    return [multiply, ...this.transform.gather(program, this.spectra.slice(0, count), use)];
  }

  /** The phases after which `totals` holds. */
  measure(program: Program): Phase[] {
    const { lanes } = this.modes;
    const sum = this.modes.compile(program, 'energy of modes', (item) => ({
      batch: (batch) => {
        const { potential, virial } = this.potentialOf(batch);
        const parts = batch.load(this.density).map((part, place) => lanes.mul(part, potential[place]));
        const energy = lanes.mul(lanes.sum(parts), batch.multiplicity());
        for (const [column, value] of [energy, ...virial().map((share) => lanes.mul(share, energy))].entries()) {
          this.sums.add(item, column, value);
        }
      },
    }));
    return [{ section: 'Output', run: () => void this.sums.clear() }, sum];
  }

  /** The energy and the virial. Half of those of a mirrored cell belong to the images. */
  totals(): number[] {
    const share = this.layout.boundary === 'plates' ? 1 / 4 : 1 / 2;
    return Array.from({ length: 1 + COMPONENTS.length }, (_, column) => share * this.sums.total(column));
  }

  // The rest writes kernel code.

  private get width(): number {
    return 1 / (4 * this.layout.splitting ** 2);
  }

  private writeInfluence(batch: ModeBatch): void {
    const { lanes } = this.modes;
    const { square, inverseSquare } = this.wavevectors.of(lanes, batch.numbers());
    const gaussian = lanes.call('exp', lanes.mul(square(), lanes.constant(-this.width)));
    const factors = [this.scale.read(lanes, 0), gaussian, inverseSquare(), ...this.windows.map(batch.along)];
    batch.storeFactor(
      this.influence,
      factors.reduce((a, b) => lanes.mul(a, b)),
    );
  }

  private potentialOf(batch: ModeBatch): PotentialModes {
    const { lanes } = this.modes;
    const [[re, im], influence] = [batch.load(this.density), batch.loadFactor(this.influence)];
    const { vector, inverseSquare } = this.wavevectors.of(lanes, batch.numbers());
    const numbers = this.slopeNumbers;
    const slopes = numbers
      ? this.wavevectors.of(
          lanes,
          triple((axis) => batch.along(numbers[axis])),
        ).vector
      : vector;
    return {
      potential: [lanes.mul(re, influence), lanes.mul(im, influence)],
      wavevector: slopes,
      virial: () => {
        const slope = lanes.mul(lanes.add(inverseSquare(), lanes.constant(this.width)), lanes.constant(2));
        return COMPONENTS.map(([a, b]) => {
          const k = a === b ? vector : slopes;
          return lanes.sub(lanes.constant(Number(a === b)), lanes.mul(lanes.mul(k[a], k[b]), slope));
        });
      },
    };
  }
}
