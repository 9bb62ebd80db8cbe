import type { Frame, Instrument, ProbeContext } from '../engine/contracts.js';
import type { CentralForce, Interaction, Term } from '../engine/interactions.js';
import type { TermKind } from '../engine/thermo.js';
import { when } from '../kernel/wasm/control.js';
import { type Int, loadInt, storeInt } from '../kernel/wasm/int.js';
import { double, type Real } from '../kernel/wasm/lanes.js';
import { i32x4, v128 } from '../kernel/wasm/simd.js';
import type { Phase, Program } from '../parallel/program.js';
import { inDouble, recordsOf } from './records.js';
import { compileReplay, isChosen } from './replay.js';

/** The position of the first end, first - second, the force on the first over the distance, and a spare. */
export const SEGMENT_LENGTH = 8;
const SEGMENT_BYTES = 8 * SEGMENT_LENGTH;

/** Lists every central force, for analyses that are not hot enough for a kernel of their own. */
class SegmentList implements Instrument {
  /** For each tile of each provider, its next place in the list. One pass counts, and a second writes. */
  private readonly cursors: Int32Array[];
  /** The address of the list, or zero while counting. */
  private readonly target: Int32Array;
  private list: Float64Array = new Float64Array(0);
  private phases: Phase[] = [];

  constructor(
    private readonly context: ProbeContext,
    private readonly chosen: (term: Term) => boolean,
    private readonly groupBit: number,
  ) {
    this.cursors = context.providers.map(({ tiles }) => context.arena.int32(tiles));
    this.target = context.arena.int32(1);
  }

  compile(program: Program): void {
    this.phases = this.context.providers.flatMap((provider, place) =>
      compileReplay({ ...this.context, providers: [provider] }, program, this.chosen, (tile) => ({
        add: (interaction) => {
          const counted = this.touchesGroup(interaction);
          for (const central of interaction.centralForces()) this.append(central, counted, this.cursors[place], tile);
        },
      })),
    );
  }

  /** A mask, or nothing if every particle is in the group. */
  private touchesGroup({ members }: Interaction): Real | undefined {
    if (this.groupBit === 1) return undefined;
    const masks = members.map((member) => this.context.space.store.inGroup(member, this.groupBit));
    return double.maskFrom(masks.reduce((any, mask) => v128.or(any, mask)));
  }

  private append(central: CentralForce, counted: Real | undefined, cursors: Int32Array, tile: Int): void {
    const { first, separation, forceOverDistance } = central;
    const [zero, whole] = [double.constant(0), double.convert(forceOverDistance)];
    const strength = counted ? double.select(counted, whole) : whole;
    const records = recordsOf([
      ...this.context.space.store.loadPositions(first),
      ...inDouble(separation),
      strength,
      zero,
    ]);
    const acts = double.toInts(double.choose(zero, double.abs(strength), double.constant(1)));
    const list = loadInt(this.target.byteOffset);
    for (const [lane, record] of records.entries()) {
      when(i32x4.lane(acts, lane), () => {
        const place = loadInt(cursors.byteOffset, tile.shl(2));
        storeInt(cursors.byteOffset, tile.shl(2), place.add(1));
        when(list, () => {
          for (const [part, pair] of record.entries()) v128.store(16 * part, list.add(place.mul(SEGMENT_BYTES)), pair);
        });
      });
    }
  }

  async measure(): Promise<Float64Array> {
    this.target[0] = 0;
    for (const cursors of this.cursors) cursors.fill(0);
    await this.context.run(this.phases);
    let total = 0;
    for (const cursors of this.cursors)
      for (const [tile, count] of cursors.entries()) [cursors[tile], total] = [total, total + count];
    if (this.list.length <= SEGMENT_LENGTH * total)
      this.list = this.context.arena.float64(SEGMENT_LENGTH * Math.ceil(1.25 * total + 1));
    this.target[0] = this.list.byteOffset;
    await this.context.run(this.phases);
    return this.list.slice(0, SEGMENT_LENGTH * total);
  }
}

/** All the central forces of a frame that are not zero and involve a group, SEGMENT_LENGTH numbers for each. */
export function segmentsOf(frame: Frame, kinds?: readonly TermKind[], group = 'all'): Promise<Float64Array> {
  const bit = frame.system.groups.bit(group);
  const prepare = (context: ProbeContext): SegmentList =>
    new SegmentList(context, ({ kind }) => isChosen(kind, kinds), bit);
  return frame.use({ key: `segments ${kinds} ${bit}`, prepare }, (list) => list.measure());
}
