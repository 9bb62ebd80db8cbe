import { LamellaError } from '../../errors.js';
import { ifLess } from '../../kernel/expr.js';
import type { Scope } from '../../kernel/scope.js';
import { when } from '../../kernel/wasm/control.js';
import { int, storeInt } from '../../kernel/wasm/int.js';
import { i32x4 } from '../../kernel/wasm/simd.js';
import type { PairBatch } from '../../pairs/pair-loop.js';
import { HANDLE_SHIFT } from '../../pairs/store.js';
import type { Alarm } from '../../parallel/alarms.js';
import * as Portable from '../../portable/math.js';
import type { ForceContext } from '../contracts.js';
import { recordAt, rounded } from '../diagnosis.js';
import { SQUARED_DISTANCE } from './distance.js';
import type { PairFormulas } from './pair-formulas.js';

/** Stops a run in which a pair is closer than its potential is known. */
export class OverlapGuard {
  /** For each slot, the handle of a partner that is too close, or -1. */
  private readonly partners: Int32Array;
  private readonly alarm: Alarm;

  constructor(
    private readonly context: ForceContext,
    private readonly formulas: PairFormulas,
  ) {
    this.partners = context.arena.int32(context.space.store.slotCapacity).fill(-1);
    this.alarm = context.alarms.add(() => this.stop());
  }

  write(scope: Scope, pairs: PairBatch): void {
    const { store } = this.context.space;
    const { lanes } = store;
    const count = this.formulas.total(
      pairs,
      ({ closest }) => closest && ifLess(SQUARED_DISTANCE, closest.pow(2), 1, 0),
    );
    const tooClose = lanes.select(pairs.occupied(), scope.value(count));
    when(lanes.any(tooClose), () => {
      const flags = lanes.toInts(tooClose);
      for (const [lane, handle] of pairs.first.entries()) {
        when(i32x4.lane(flags, lane), () =>
          storeInt(this.partners.byteOffset, store.wordOffset(handle), pairs.second[lane]),
        );
      }
      this.alarm.raiseIf(int(1));
    });
  }

  private stop(): never {
    const { system, space, clock, timestep } = this.context;
    const first = this.partners.findIndex((handle) => handle >= 0);
    const slots = [first, this.partners[first] >> HANDLE_SHIFT];
    this.partners.fill(-1);
    const ids = slots.map((slot) => system.particles.ids[space.store.indexAt[slot]]).sort((a, b) => a - b);
    const [a, b] = slots.map((slot) => recordAt(space.store.position.sorted, slot));
    const distance = rounded(Portable.hypot(...space.geometry.box.separation(a, b)));
    throw new LamellaError(
      `particles ${ids.join(' and ')} overlap on step ${clock.step}: at ${distance} they are closer than their table starts`,
      `Push overlaps apart with a soft potential first, extend the table inwards, or shorten the time step of ${timestep}.`,
    );
  }
}
