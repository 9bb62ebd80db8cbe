import { LamellaError } from '../errors.js';

const MAX_BEADS = 1_000_000;
const MAX_DEPTH = 20;

/** Spells out a chain such as A12B48 or C(AB2)10: one capital for each bead. */
export function expandSequence(sequence: string): string {
  const refuse = (fault: string): never => {
    throw new LamellaError(
      `the sequence "${sequence}" ${fault}`,
      'Write capitals with counts, such as A12B48 or C(AB2)10.',
    );
  };
  const open = [''];
  for (const [, token, digits] of sequence.matchAll(/(.)(\d*)/gsu)) {
    if (token === '(' && !digits) {
      if (open.push('') > MAX_DEPTH) refuse(`nests more than ${MAX_DEPTH} deep`);
      continue;
    }
    const closes = token === ')' && open.length > 1;
    if (!closes && !/[A-Z]/.test(token)) refuse(`has a stray "${token}${digits}"`);
    const [unit, count] = [closes ? (open.pop() ?? '') : token, Number(digits || 1)];
    if (unit.length * count === 0) refuse('has an empty block');
    if (open.join('').length + unit.length * count > MAX_BEADS) refuse(`has more than ${MAX_BEADS} beads`);
    open[open.length - 1] += unit.repeat(count);
  }
  if (open.length > 1) refuse('lacks a ")"');
  return open[0] || refuse('is empty');
}
