import type { Reals } from '../../kernel/arena.js';
import { triple } from '../../kernel/vector.js';
import { forRange } from '../../kernel/wasm/control.js';
import { loadInt } from '../../kernel/wasm/int.js';
import { quad } from '../../kernel/wasm/simd.js';
import { HANDLE_SHIFT } from '../../pairs/store.js';
import type { Phase, Program } from '../../parallel/program.js';
import type { ForceContext } from '../contracts.js';
import { pairInteraction, type Tally, type Term } from '../interactions.js';

const BATCH = 4096;

/** Takes central forces that were worked out in plain TypeScript. */
export interface CentralSink {
  /** The separation is first - second. */
  add(
    firstSlot: number,
    secondSlot: number,
    x: number,
    y: number,
    z: number,
    forceOverDistance: number,
    energy: number,
  ): void;
  /** To be awaited now and then. */
  drain(): Promise<void>;
}

/** Shows such forces to a tally, on one thread, since any two may share a particle. */
export class CentralFeed {
  private readonly handles: readonly Int32Array[];
  /** The separation, the force and the energy. */
  private readonly columns: readonly Reals[];
  private readonly length: Int32Array;

  constructor(
    private readonly context: ForceContext,
    private readonly term: Term,
  ) {
    const { arena, space } = context;
    this.handles = [0, 1].map(() => arena.int32(BATCH));
    this.columns = Array.from({ length: 5 }, () => arena.reals(space.store.lanes.bytes, BATCH));
    this.length = arena.int32(1);
  }

  compile(program: Program, tally: Tally, produce: (sink: CentralSink) => Promise<void>): Phase {
    const { lanes } = this.context.space.store;
    const job = program.job('listed central forces', (tile, thread) => {
      const sink = tally(tile, thread);
      forRange(0, loadInt(this.length.byteOffset), 4, (place) => {
        const [first, second] = this.handles.map(({ byteOffset }) =>
          quad((lane) => loadInt(byteOffset + 4 * lane, place.shl(2))),
        );
        const values = this.columns.map(({ byteOffset }) => lanes.load(byteOffset, place.mul(lanes.bytes)));
        const law = { term: this.term, forceOverDistance: () => values[3], energy: () => values[4] };
        sink.add(pairInteraction(lanes, { first, second, separation: triple((axis) => values[axis]) }, law));
      });
      sink.close?.();
    });
    const run = async (): Promise<void> => {
      const waiting: number[] = [];
      const send = async (least: number): Promise<void> => {
        while (waiting.length >= 7 * least) {
          this.stage(waiting);
          await job(1);
        }
      };
      await produce({ add: (...row) => void waiting.push(...row), drain: () => send(BATCH) });
      await send(1);
    };
    return { section: 'Pair', run };
  }

  /** Moves rows from the end of the list to where the kernel reads them. */
  private stage(waiting: number[]): void {
    const [{ handles, columns }, count] = [this, Math.min(BATCH, waiting.length / 7)];
    const start = waiting.length - 7 * count;
    for (const [side, own] of handles.entries()) {
      for (let row = 0; row < count; row++) own[row] = waiting[start + 7 * row + side] << HANDLE_SHIFT;
      own.fill(this.context.space.store.dummyHandle, count, count + 4);
    }
    for (const [place, column] of columns.entries()) {
      for (let row = 0; row < count; row++) column[row] = waiting[start + 7 * row + 2 + place];
      column.fill(0, count, count + 4);
    }
    this.length[0] = count;
    waiting.length = start;
  }
}
