import type { Saved } from '../../library.js';
import type { Stateful } from '../fix.js';

export type State = { [key: string]: Saved | undefined };

/** Puts all of an object's fields in checkpoints. */
export const savingAll = (state: State): Required<Stateful> => ({
  save: () => structuredClone(state),
  restore(saved) {
    for (const key of Object.keys(state)) state[key] = undefined;
    Object.assign(state, structuredClone(saved));
  },
});
