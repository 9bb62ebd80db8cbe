/** Arguments that several computes and fixes have in common. */
import { LamellaError } from '../../errors.js';
import type { Point } from '../../library.js';
import { parseReference } from '../references.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';

const AXIS_NAMES = ['x', 'y', 'z'];

export const readAxis = (words: Words, what: string, prefix = ''): 0 | 1 | 2 =>
  AXIS_NAMES.indexOf(
    words
      .choice(
        what,
        AXIS_NAMES.map((name) => prefix + name),
      )
      .slice(-1),
  ) as 0 | 1 | 2;

export const scaleOf = (units: string, { layout }: Session): Point =>
  units === 'lattice' ? layout.spacings : [1, 1, 1];

/** One word that is c_ID, f_ID, v_NAME or one of `names`. */
export function readInput(words: Words, names: readonly string[] = []): string {
  const word = words.next('an input');
  if (parseReference(word) || names.includes(word)) return word;
  const others = names.length > 0 ? `, or one of: ${names.join(' ')}` : '';
  throw new LamellaError(`there is no quantity "${word}"`, `Use c_ID, f_ID, v_NAME${others}.`);
}

/** One or more of them, up to the first word that is none. */
export function readInputs(words: Words, names: readonly string[] = []): string[] {
  const inputs = [readInput(words, names)];
  while (parseReference(words.peek() ?? '') || names.includes(words.peek() ?? '')) inputs.push(readInput(words, names));
  return inputs;
}

/** Options up to the end, of which there may be none. */
export function readChoices<T extends string>(words: Words, what: string, options: readonly T[]): T[] {
  const chosen: T[] = [];
  while (!words.done) chosen.push(words.choice(what, options));
  return chosen;
}

export function checkGroupIsAll(group: string, instead: string): void {
  if (group === 'all') return;
  throw new LamellaError(
    `this compute is of the whole system, and the group is "${group}"`,
    `Write all, or ${instead}.`,
  );
}

export const isWord = (word = ''): boolean => /^[a-z]/.test(word);

export type Origin = 'lower' | 'center' | 'upper' | number;

export const readOrigin = (words: Words): Origin =>
  isWord(words.peek()) ? words.choice('the origin', ['lower', 'center', 'upper']) : words.number('the origin');
