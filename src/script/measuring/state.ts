import type { Saved } from '../../library.js';
import type { Stateful } from '../fix.js';

export type State = { [key: string]: Saved | undefined };

/**
 * Puts all of an object's fields in checkpoints. They are restored only if `definition`, which is what gives them their
 * meaning, is the same as it was.
 */
export function savingAll(state: State, definition: unknown): Required<Stateful> {
  const own = JSON.stringify(definition);
  return {
    save: () => ({ definition: own, state: structuredClone(state) }),
    restore(saved) {
      const earlier = saved as { definition: string; state: State };
      if (earlier.definition !== own) return;
      for (const key of Object.keys(state)) state[key] = undefined;
      Object.assign(state, structuredClone(earlier.state));
    },
  };
}
