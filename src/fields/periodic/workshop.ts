/** The memory, kernels and threads of one periodic mesh. */
import { LamellaError } from '../../errors.js';
import { currentHost } from '../../host/host.js';
import { Arena } from '../../kernel/arena.js';
import { forRange } from '../../kernel/wasm/control.js';
import { type Int, loadInt } from '../../kernel/wasm/int.js';
import { type Vec, v128 } from '../../kernel/wasm/simd.js';
import { Program } from '../../parallel/program.js';
import { type Pending, Team } from '../../parallel/team.js';
import { tooLarge } from '../space.js';

/** With fewer, threads spend their time meeting. */
const SITES_PER_THREAD = 4000;
const MOST_ITEMS = 128;
const MOST_ARGUMENTS = 8;
/** A closed workshop leaves its memory to the next if it is smaller than this, since memories are slow to be collected. */
const SPARE_BYTES = 2 ** 27;

let spare: Arena | undefined;

/** What a kernel is called with. */
export interface Arguments {
  address(place: number): Int;
  /** In both lanes. */
  number(place: number): Vec;
}

export type Kernel = (addresses: readonly number[], numbers?: readonly number[]) => Pending;

export class Workshop {
  readonly arena: Arena;
  readonly program: Program;
  readonly threads: number;
  private readonly team: Team;
  private readonly addresses: Int32Array;
  private readonly numbers: Float64Array;
  private lent: Float64Array[] = [];
  private returned: Float64Array[] = [];

  constructor(sites: number, threads = currentHost().cores) {
    spare?.reset();
    [this.arena, spare] = [spare ?? new Arena(), undefined];
    this.threads = Math.max(1, Math.min(threads, Math.floor(sites / SITES_PER_THREAD)));
    this.team = new Team(currentHost(), this.arena.memory, this.threads);
    this.program = new Program(this.arena, this.team);
    [this.addresses, this.numbers] = [this.arena.int32(MOST_ARGUMENTS), this.arena.float64(MOST_ARGUMENTS)];
  }

  /** A loop over `count` units that do not depend on each other. `write` may read its arguments before the loop. */
  kernel(
    name: string,
    count: number,
    least: number,
    write: (given: Arguments, thread: Int) => (unit: Int) => void,
  ): Kernel {
    const perItem = this.threads > 1 ? Math.max(least, Math.ceil(count / MOST_ITEMS)) : count;
    const job = this.program.job(name, (item, thread) => {
      const body = write(
        {
          address: (place) => loadInt(this.addresses.byteOffset + 4 * place),
          number: (place) => v128.load64Splat(this.numbers.byteOffset + 8 * place),
        },
        thread,
      );
      forRange(item.mul(perItem), item.add(1).mul(perItem).min(count), 1, body);
    });
    const items = Math.ceil(count / perItem);
    return (addresses, numbers = []) => {
      for (let place = 0; place < addresses.length; place++) this.addresses[place] = addresses[place];
      for (let place = 0; place < numbers.length; place++) this.numbers[place] = numbers[place];
      return job(items);
    };
  }

  /** Zeros, until `takeBack`. */
  lend(length: number): Float64Array {
    const place = this.returned.findLastIndex((array) => array.length === length);
    const array = place >= 0 ? this.returned.splice(place, 1)[0].fill(0) : this.allocate(length);
    this.lent.push(array);
    return array;
  }

  private allocate(length: number): Float64Array {
    try {
      return this.arena.float64(length);
    } catch (error) {
      throw error instanceof LamellaError ? tooLarge() : error;
    }
  }

  takeBack(): void {
    [this.returned, this.lent] = [[...this.returned, ...this.lent], []];
  }

  close(): void {
    this.team.close();
    if (this.arena.memory.buffer.byteLength < SPARE_BYTES) spare = this.arena;
  }
}

/** Runs actions in turn, with no promise unless one of them has to be waited for. */
export function inTurn(actions: readonly (() => Pending)[], first = 0): Pending {
  for (let place = first; place < actions.length; place++) {
    const pending = actions[place]();
    if (pending) return pending.then(() => inTurn(actions, place + 1));
  }
  return undefined;
}
