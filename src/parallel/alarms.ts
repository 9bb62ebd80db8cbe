import type { Arena } from '../kernel/arena.js';
import { when } from '../kernel/wasm/control.js';
import { type Int, storeInt } from '../kernel/wasm/int.js';

export interface Alarm {
  /** Writes kernel code that raises the alarm. */
  raiseIf(condition: Int): void;
}

/**
 * How a kernel reports trouble. It only sets a flag; the handler then looks for the culprit in plain TypeScript, so the
 * message does not depend on which thread saw it first.
 */
export class Alarms {
  private readonly entries: { flag: Int32Array; handle(): void }[] = [];

  constructor(private readonly arena: Arena) {}

  add(handle: () => void): Alarm {
    const flag = this.arena.int32(1);
    this.entries.push({ flag, handle });
    return { raiseIf: (condition) => when(condition, () => storeInt(flag.byteOffset, 0, 1)) };
  }

  /** Calls the handlers of the alarms raised since the last check, in the order they were added. */
  check(): void {
    for (const { flag, handle } of this.entries) {
      if (flag[0] === 0) continue;
      flag[0] = 0;
      handle();
    }
  }
}
