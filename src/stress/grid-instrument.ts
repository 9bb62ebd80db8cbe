import type { Instrument, Probe, ProbeContext } from '../engine/contracts.js';
import type { Interaction, Term } from '../engine/interactions.js';
import type { MeshTerm } from '../engine/mesh-terms.js';
import { COMPONENTS, kineticTotals } from '../engine/thermo.js';
import { LamellaError } from '../errors.js';
import { Uniforms } from '../kernel/uniforms.js';
import { AXES, type Axis, triple } from '../kernel/vector.js';
import type { Int } from '../kernel/wasm/int.js';
import { double, type Real } from '../kernel/wasm/lanes.js';
import { quad } from '../kernel/wasm/simd.js';
import { type Handles, handlesFrom } from '../pairs/store.js';
import type { Phase, Program } from '../parallel/program.js';
import { Reduction } from '../parallel/reduction.js';
import {
  type BinnedPoints,
  type Binning,
  type Centre,
  type GridShape,
  RECORD_BYTES,
  RECORD_LENGTH,
} from './binning.js';
import { BoxCells } from './box-cells.js';
import { centreOf } from './centring.js';
import { DECOMPOSITIONS, type Decomposition } from './decompositions.js';
import { type MeshChannel, meshChannel } from './mesh/channel.js';
import { meshTermsOf } from './mesh/gauges.js';
import { Multilinear } from './multilinear.js';
import { addNumbers, addRecords, addressesOf, inDouble, recordsOf } from './records.js';
import { compileReplay, isThermostat } from './replay.js';
import { radialAxes, Shells } from './shells.js';
import { Slabs } from './slabs.js';
import type { Smoothing } from './smooth/kernels.js';
import { refinedCounts, smoothedChannel } from './smooth/mesh-smoothing.js';
import { SmoothBinning } from './smooth/smooth-binning.js';

export interface GridSettings {
  readonly shape: GridShape;
  readonly decomposition: Decomposition;
  readonly thermostat: boolean;
  readonly halfStep: boolean;
  readonly groupBit: number;
  readonly centreBit: number | undefined;
  readonly smoothing?: Smoothing;
}

/** Sums over frames, of amounts in a unit of volume, by plane. */
export interface GridSums {
  readonly planes: Map<string, Float64Array>;
  /** How many bonded terms had their central forces capped. */
  capped: number;
}

export const KINETIC_PLANE = 'kinetic';
/** Momentum, mass, and the number of particles of the centred group. */
export const FLOW_PLANE = ':flow';
export const [MASS_ENTRY, CENTRED_ENTRY] = [3, 4];
/** Each holds the numbers of particles of six types. */
export const densityPlane = (typeRow: number): string => `:density${Math.floor(typeRow / RECORD_LENGTH)}`;
export const isDensityPlane = (name: string): boolean => name.startsWith(':density');

const MAX_GRID_GIBIBYTES = 2;
/** What the fields and spectra of a mesh term take. */
const FINE_PLANES = 5;

export function checkGridSize(cells: number, planes: number, threads: number): void {
  const gibibytes = (RECORD_BYTES * cells * planes * threads) / 2 ** 30;
  if (gibibytes <= MAX_GRID_GIBIBYTES) return;
  throw new LamellaError(
    `a stress grid of ${cells} cells needs at least ${gibibytes.toPrecision(3)} GiB, and the limit is ${MAX_GRID_GIBIBYTES}`,
    `Use fewer cells${threads > 1 ? `, or fewer threads: each of the ${threads} has a copy` : ''}.`,
  );
}

/** The axes along which a grid resolves anything. */
export const resolvedAxes = (shape: GridShape): Axis[] =>
  shape.kind === 'box' ? AXES.filter((axis) => shape.counts[axis] > 1) : radialAxes(shape);

function binningFor(context: ProbeContext, { shape, smoothing }: GridSettings): Binning {
  if (shape.kind !== 'box') return new Shells(context, shape);
  const periodic = triple((axis) => context.system.box.isPeriodic(axis));
  const [cells, axes] = [new BoxCells(context.arena, shape.counts, periodic), resolvedAxes(shape)];
  if (smoothing) return new SmoothBinning(context.arena, cells, smoothing);
  return axes.length > 1 ? new Multilinear(cells) : new Slabs(cells, axes[0] ?? 0);
}

function meshChannelFor(context: ProbeContext, term: MeshTerm, settings: GridSettings): MeshChannel {
  const { shape, smoothing, decomposition, groupBit } = settings;
  const on = (grid: GridShape): MeshChannel => meshChannel(context, term, grid, decomposition !== 'per-atom', groupBit);
  if (!smoothing || shape.kind !== 'box') return on(shape);
  const counts = refinedCounts(context, shape.counts, smoothing);
  checkGridSize(counts[0] * counts[1] * counts[2], FINE_PLANES, 1);
  return smoothedChannel(context, on({ kind: 'box', counts }), counts, shape.counts, smoothing);
}

/** Names that are safe in a file and a table: pair_lj_cut, and pair_lj_cut_2 for a second of the same. */
function channelNames(terms: readonly Term[]): Map<Term, string> {
  const plain = terms.map(({ kind, name }) => `${kind}_${name.replace(/\W+/g, '_')}`);
  const earlier = (place: number): number => plain.slice(0, place).filter((name) => name === plain[place]).length;
  return new Map(terms.map((term, place) => [term, plain[place] + (earlier(place) ? `_${earlier(place) + 1}` : '')]));
}

/** Adds frames to a grid. Each thread has its own copy, and they are summed only when the totals are wanted. */
export class GridInstrument implements Instrument {
  private readonly binning: Binning;
  private readonly channels: ReadonlyMap<Term, string>;
  private readonly planes: readonly string[];
  /** These add to the sums at once, and have no planes here. */
  private readonly meshChannels: readonly (readonly [name: string, MeshChannel])[];
  private readonly storage: Float64Array;
  private readonly capped: Reduction;
  private readonly masses: Float64Array;
  private readonly assumedKT: Uniforms;
  private phases: Phase[] = [];
  private owner: GridSums | undefined;

  static probe(settings: GridSettings): Probe<GridInstrument> {
    return { key: `grid ${JSON.stringify(settings)}`, prepare: (context) => new GridInstrument(context, settings) };
  }

  private constructor(
    private readonly context: ProbeContext,
    private readonly settings: GridSettings,
  ) {
    const { arena, system, providers, threads } = context;
    this.binning = binningFor(context, settings);
    this.channels = channelNames(
      providers.flatMap(({ terms }) => terms).filter((term) => settings.thermostat || !isThermostat(term)),
    );
    this.planes = [
      KINETIC_PLANE,
      ...this.channels.values(),
      FLOW_PLANE,
      ...new Set(system.masses.map((_, row) => densityPlane(row))),
    ];
    checkGridSize(this.binning.cells, this.planes.length, threads);
    const meshTerms = meshTermsOf(context);
    this.meshChannels = [...channelNames(meshTerms).values()].map((name, place) => [
      name,
      meshChannelFor(context, meshTerms[place], settings),
    ]);
    this.storage = arena.float64(threads * this.planes.length * this.planeLength);
    this.capped = new Reduction(arena, threads, 1);
    this.masses = arena.float64(system.typeCount);
    this.masses.set(system.inertias());
    this.assumedKT = new Uniforms(arena, 1);
  }

  private get planeLength(): number {
    return RECORD_LENGTH * this.binning.storedCells;
  }

  get cutoff(): number {
    return Math.max(this.context.cutoff, ...meshTermsOf(this.context).map(({ range = 0 }) => range));
  }

  /** Until the next step, the staging buffer holds the velocities that carried the particles to where they are. */
  private get velocities(): Float32Array | Float64Array {
    return this.context.space.store.velocity[this.settings.halfStep ? 'staged' : 'sorted'];
  }

  /** The kinetic pressure of the whole box, from the velocities that the grid uses. */
  globalKineticPressure(): number[] {
    const { system, space } = this.context;
    const { virial } = kineticTotals(system, space.store, this.velocities);
    return virial.map((part) => (part * system.units.pressurePerEnergyDensity) / space.geometry.box.volume);
  }

  findCentre(): Centre {
    const { centreBit, shape } = this.settings;
    return centreOf(this.context, centreBit ?? 0, centreBit === undefined ? [] : resolvedAxes(shape));
  }

  /** The frame reaches `sums` when the instrument is drained. */
  async add(sums: GridSums, centre: Centre, assumedTemperature = 0): Promise<void> {
    if (this.owner !== sums) this.drain();
    this.owner = sums;
    this.binning.setFrame(this.context.space.geometry.box, centre);
    this.assumedKT.set(0, this.context.system.units.boltzmann * assumedTemperature);
    await this.context.run(this.phases);
    for (const name of this.planes) this.planeOf(sums, name);
    for (const [name, channel] of this.meshChannels) await channel.add(centre, this.planeOf(sums, name));
  }

  private planeOf({ planes }: GridSums, name: string): Float64Array {
    const plane = planes.get(name) ?? new Float64Array(RECORD_LENGTH * this.binning.cells);
    planes.set(name, plane);
    return plane;
  }

  drain(): void {
    const { owner, planes, planeLength, binning, storage } = this;
    if (!owner) return;
    for (let copy = 0; copy < this.context.threads * planes.length; copy++) {
      const target = this.planeOf(owner, planes[copy % planes.length]);
      binning.fold(storage.subarray(copy * planeLength, (copy + 1) * planeLength), target);
    }
    owner.capped += this.capped.total(0);
    storage.fill(0);
    this.capped.clear();
    this.owner = undefined;
  }

  // The rest writes kernel code.

  compile(program: Program): void {
    const { store } = this.context.space;
    const particles = program.job('stress of particles', (chunk, thread) =>
      store.forChunk(chunk, (slot) => this.addParticles(slot, thread)),
    );
    for (const [, channel] of this.meshChannels) channel.compile(program);
    this.phases = [
      { section: 'Output', run: () => particles(store.chunks) },
      ...compileReplay(
        this.context,
        program,
        (term) => this.channels.has(term),
        (_, thread) => ({ add: (interaction) => this.addInteraction(interaction, thread) }),
      ),
    ];
  }

  private planeAt(name: string | undefined, thread: Int): Int {
    const bytes = 8 * this.planeLength;
    return thread
      .mul(bytes * this.planes.length)
      .add(this.storage.byteOffset + bytes * this.planes.indexOf(name ?? ''));
  }

  private addAt({ forCells }: BinnedPoints, plane: Int, values: readonly Real[]): void {
    const records = recordsOf(values);
    forCells((cells, weight) => addRecords(addressesOf(plane, cells, RECORD_BYTES), records, weight));
  }

  /** One for members, and zero for the rest. */
  private membership(handles: Handles, groupBit: number): Real {
    return double.select(double.maskFrom(this.context.space.store.inGroup(handles, groupBit)), double.constant(1));
  }

  private addInteraction(interaction: Interaction, thread: Int): void {
    const { binning, settings } = this;
    const { store } = this.context.space;
    const { members, term, capped } = interaction;
    const plane = this.planeAt(this.channels.get(term), thread);
    const shares = settings.groupBit === 1 ? [] : members.map((member) => this.membership(member, settings.groupBit));
    const meanShare = shares.length > 0 && double.div(double.sum(shares), double.constant(shares.length));
    if (capped && settings.decomposition === 'central')
      this.capped.add(thread, 0, store.lanes.select(capped(), store.lanes.constant(1)));
    for (const { from, step, tensor: whole } of DECOMPOSITIONS[settings.decomposition](store.lanes, interaction)) {
      const share = meanShare && (step ? meanShare : shares[members.indexOf(from)]);
      const tensor = share ? whole.map((part) => double.mul(part, share)) : whole;
      if (step) binning.addSegment(plane, store.loadPositions(from), step, tensor);
      else {
        const points = binning.at(store.loadPositions(from));
        this.addAt(points, plane, points.tensor(tensor));
      }
    }
  }

  private addParticles(slot: Int, thread: Int): void {
    const { system, space, timestep } = this.context;
    const { store } = space;
    const { groupBit, centreBit, halfStep } = this.settings;
    const handles = handlesFrom(slot);
    const zero = double.constant(0);
    const counted =
      groupBit === 1
        ? double.select(double.maskFrom(store.occupied(slot)), double.constant(1))
        : this.membership(handles, groupBit);
    const types = quad((lane) => store.typeOf(handles[lane]));
    const mass = double.mul(
      counted,
      double.gather(
        this.masses.byteOffset,
        quad((lane) => types[lane].shl(3)),
      ),
    );
    const velocity = inDouble(store.loadVectors(this.velocities, handles));
    const thermal = double.mul(counted, this.assumedKT.read(double, 0));
    const kinetic = COMPONENTS.map(([a, b]) =>
      double.add(
        double.mul(double.mul(mass, velocity[a]), velocity[b]),
        a === b && a < system.box.dimension ? thermal : zero,
      ),
    );
    const position = store.loadPositions(handles);
    const points = this.binning.at(position);
    const momentum = points.vector(velocity).map((part) => double.mul(mass, part));
    const centred = centreBit === undefined ? zero : this.membership(handles, centreBit);
    if (halfStep) {
      const back = double.mul(counted, double.constant(-timestep));
      const path = triple((axis) => double.mul(velocity[axis], back));
      this.binning.addSegment(this.planeAt(KINETIC_PLANE, thread), position, path, kinetic);
    } else this.addAt(points, this.planeAt(KINETIC_PLANE, thread), points.tensor(kinetic));
    this.addAt(points, this.planeAt(FLOW_PLANE, thread), [...momentum, mass, centred, zero]);

    const entries = types.map((type) => {
      const plane = type.dividedBy(RECORD_LENGTH);
      return plane.mul(8 * this.planeLength).add(type.sub(plane.mul(RECORD_LENGTH)).shl(3));
    });
    points.forCells((cells, weight) => {
      const records = addressesOf(this.planeAt(densityPlane(0), thread), cells, RECORD_BYTES);
      addNumbers(
        quad((lane) => records[lane].add(entries[lane])),
        double.mul(weight, counted),
      );
    });
  }
}
