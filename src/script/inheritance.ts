import { unpacking } from '../formats/checkpoint.js';
import type { Saved } from '../library.js';
import type { Stateful } from './fix.js';

export type SavedStates = readonly { readonly id: string; readonly style: string; readonly state: Saved }[];

export const statesOf = (defined: ReadonlyMap<string, Stateful & { readonly style: string }>): SavedStates =>
  [...defined].flatMap(([id, each]) => {
    const state = each.save?.() ?? null;
    return state === null ? [] : { id, style: each.style, state };
  });

/** The states that a checkpoint holds for fixes and computes, until the script defines them again. */
export class Inheritance {
  constructor(
    private readonly path = '',
    private left: Record<'fixes' | 'computes', SavedStates> = { fixes: [], computes: [] },
  ) {}

  handOn(kind: 'fixes' | 'computes', id: string, style: string, heir: Stateful): void {
    const own = this.left[kind].find((each) => each.id === id && each.style === style);
    if (!own) return;
    this.left[kind] = this.left[kind].filter((each) => each !== own);
    unpacking(this.path, () => heir.restore?.(own.state));
  }

  /** At the first run. Returns a warning if a fix has not been defined again. */
  end(): string[] {
    const unused = this.left.fixes.map(({ id, style }) => `${id} (${style})`);
    this.left = { fixes: [], computes: [] };
    return unused.length > 0
      ? [`"${this.path}" holds the state of fixes that are not defined again: ${unused.join(', ')}`]
      : [];
  }
}
