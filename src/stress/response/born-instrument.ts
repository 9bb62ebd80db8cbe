import type { Instrument, ProbeContext } from '../../engine/contracts.js';
import type { Interaction } from '../../engine/interactions.js';
import { COMPONENTS, type TermKind } from '../../engine/thermo.js';
import { type Axis, triple } from '../../kernel/vector.js';
import type { Int } from '../../kernel/wasm/int.js';
import { double, type Real } from '../../kernel/wasm/lanes.js';
import type { Phase, Program } from '../../parallel/program.js';
import { Reduction } from '../../parallel/reduction.js';
import type { Point } from '../../system/box.js';
import { type Centre, RECORD_LENGTH } from '../binning.js';
import { BoxCells } from '../box-cells.js';
import { stepAgainst } from '../decompositions.js';
import { inDouble } from '../records.js';
import { compileReplay } from '../replay.js';
import { Slabs } from '../slabs.js';

/** A Born term has a row for each component of stress and a column for each of strain, in the order of COMPONENTS. */
export const BORN_LENGTH = COMPONENTS.length ** 2;

export interface Slicing {
  readonly axis: Axis;
  readonly count: number;
}

export const countsAlong = ({ axis, count }: Slicing): Point => triple((each) => (each === axis ? count : 1));

export interface BornSettings {
  readonly kinds: readonly TermKind[];
  /** Whether to count a force that jumps at its cutoff. */
  readonly jumps: boolean;
  readonly groupBit: number;
  readonly slicing?: Slicing;
}

/**
 * The second derivative of the energy in the Green strain, from the formulas. The first is minus the sum of f r r over
 * the central forces, where r is unstrained, so the second is minus the sum of r r times the rate of f. It lies along
 * the same lines as the stress.
 */
export class BornInstrument implements Instrument {
  private readonly totals: Reduction;
  private readonly slabs: Slabs | undefined;
  /** For each thread, a plane for each strain. */
  private readonly planes: Float64Array;
  private readonly planeLength: number;
  private phases: Phase[] = [];

  constructor(
    private readonly context: ProbeContext,
    private readonly settings: BornSettings,
  ) {
    const [{ arena, providers, system, threads }, { slicing }] = [context, settings];
    const periodic = triple((axis) => system.box.isPeriodic(axis));
    this.totals = new Reduction(arena, Math.max(1, ...providers.map(({ tiles }) => tiles)), BORN_LENGTH);
    this.slabs = slicing && new Slabs(new BoxCells(arena, countsAlong(slicing), periodic), slicing.axis);
    this.planeLength = RECORD_LENGTH * (this.slabs?.storedCells ?? 0);
    this.planes = arena.float64(threads * COMPONENTS.length * this.planeLength);
  }

  /** For each slab, or for the whole box, in a unit of volume. */
  async measure(centre: Centre): Promise<Float64Array> {
    const { slabs, planes, planeLength, totals, context } = this;
    const { box } = context.space.geometry;
    totals.clear();
    planes.fill(0);
    slabs?.setFrame(box, centre);
    await context.run(this.phases);
    if (!slabs) return Float64Array.from({ length: BORN_LENGTH }, (_, entry) => totals.total(entry) / box.volume);
    const byStrain = COMPONENTS.map(() => new Float64Array(RECORD_LENGTH * slabs.cells));
    for (let plane = 0; plane * planeLength < planes.length; plane++) {
      slabs.fold(planes.subarray(plane * planeLength, (plane + 1) * planeLength), byStrain[plane % byStrain.length]);
    }
    return interleaved(byStrain);
  }

  // The rest writes kernel code.

  compile(program: Program): void {
    this.phases = compileReplay(
      this.context,
      program,
      ({ kind }) => this.settings.kinds.includes(kind),
      (tile, thread) => ({ add: (interaction) => this.add(interaction, tile, thread) }),
    );
  }

  private add(interaction: Interaction, tile: Int, thread: Int): void {
    const [{ store }, { slabs, planeLength }, { jumps, groupBit }] = [this.context.space, this, this.settings];
    const { lanes } = store;
    const central = interaction.centralForces();
    const masks =
      groupBit === 1 ? [] : interaction.members.map((member) => lanes.maskFrom(store.inGroup(member, groupBit)));
    const counted = (value: Real): Real => masks.reduce((kept, mask) => lanes.select(mask, kept), value);
    const dyads = central.map(({ separation }) => COMPONENTS.map(([a, b]) => lanes.mul(separation[a], separation[b])));
    for (const [strain, [c, d]] of COMPONENTS.entries()) {
      // A simple shear changes distances as the symmetric one does, to first order.
      const moves = central.map(({ separation }) => triple((axis) => (axis === c ? separation[d] : lanes.constant(0))));
      const rates = (interaction.forceRates?.(moves, jumps) ?? []).map((rate) => counted(lanes.neg(rate)));
      const tensors = rates.map((rate, place) => dyads[place].map((dyad) => lanes.mul(dyad, rate)));
      if (!slabs) {
        for (const stress of COMPONENTS.keys()) {
          this.totals.add(
            tile,
            COMPONENTS.length * stress + strain,
            lanes.sum(tensors.map((tensor) => tensor[stress])),
          );
        }
        continue;
      }
      const plane = thread
        .mul(COMPONENTS.length)
        .add(strain)
        .mul(8 * planeLength)
        .add(this.planes.byteOffset);
      for (const [place, { first, separation }] of central.entries()) {
        const step = stepAgainst(inDouble(separation), double.convert(rates[place]));
        slabs.addSegment(
          plane,
          store.loadPositions(first),
          step,
          tensors[place].map((part) => double.convert(part)),
        );
      }
    }
  }
}

/** Makes Born terms out of the stresses that each strain gives. */
export const interleaved = (byStrain: readonly Float64Array[]): Float64Array =>
  Float64Array.from(
    { length: byStrain.length * byStrain[0].length },
    (_, at) => byStrain[at % byStrain.length][Math.floor(at / byStrain.length)],
  );
