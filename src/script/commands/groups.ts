import { checkInteger, LamellaError } from '../../errors.js';
import { parseInteger } from '../../formats/numbers.js';
import type { Session } from '../session.js';
import { byId, keysOf, type Words } from '../words.js';
import type { DirectCommands } from './command.js';
import { perAxis } from './geometry.js';

type Test = (value: number) => boolean;

const COMPARISONS: Readonly<Record<string, (value: number, bound: number) => boolean>> = {
  '<': (value, bound) => value < bound,
  '<=': (value, bound) => value <= bound,
  '>': (value, bound) => value > bound,
  '>=': (value, bound) => value >= bound,
  '==': (value, bound) => value === bound,
  '!=': (value, bound) => value !== bound,
};

/** A comparison, "<> LOW HIGH", or a list of values and of ranges FIRST:LAST:STRIDE. */
function readSelection(words: Words): Test {
  if (words.take('<>')) {
    const [low, high] = [words.integer('the lower bound'), words.integer('the upper bound')];
    return (value) => value >= low && value <= high;
  }
  const comparison = keysOf(COMPARISONS).find((operator) => words.take(operator));
  if (comparison) {
    const bound = words.integer('the bound');
    return (value) => COMPARISONS[comparison](value, bound);
  }
  const singles = new Set<number>();
  const ranges: Test[] = [];
  for (const word of words.list('a value')) {
    const [first, last, stride = 1, extra] = word.split(':').map((part) => parseInteger('a value', part));
    if (extra !== undefined || last < first)
      throw new LamellaError(`"${word}" is not a range`, 'Write FIRST:LAST[:STRIDE].');
    checkInteger('the stride', stride, 1);
    if (last === undefined) singles.add(first);
    else ranges.push((value) => value >= first && value <= last && (value - first) % stride === 0);
  }
  return (value) => singles.has(value) || ranges.some((holds) => holds(value));
}

const byProperty =
  (property: 'types' | 'ids' | 'molecules') =>
  (words: Words, { system }: Session): Test => {
    const [selected, values] = [readSelection(words), system.particles[property]];
    return (index) => selected(values[index]);
  };

const byGroups =
  (combine: (memberships: boolean[]) => boolean) =>
  (words: Words, { system }: Session): Test => {
    const tests = words.list('a group').map((name) => system.groups.test(name));
    return (index) => combine(tests.map((holds) => holds(index)));
  };

const STYLES: Readonly<Record<string, (words: Words, session: Session) => Test>> = {
  type: byProperty('types'),
  id: byProperty('ids'),
  molecule: byProperty('molecules'),
  region(words, { layout: { regions }, system }) {
    const { region } = byId('region', regions, words.next('the region'));
    return (index) => region.contains(perAxis((axis) => system.particles.positions[3 * index + axis]));
  },
  union: byGroups((memberships) => memberships.includes(true)),
  intersect: byGroups((memberships) => !memberships.includes(false)),
  subtract: byGroups(([first, ...others]) => first && !others.includes(true)),
  empty: () => () => false,
};

export const GROUP_COMMANDS: DirectCommands = {
  group: {
    usage: 'ID type|id|molecule VALUES... | region ID | union|intersect|subtract GROUPS... | empty',
    run(words, session) {
      const { groups } = session.system;
      const name = words.next('the name');
      groups.add(name, STYLES[words.choice('the group style', keysOf(STYLES))](words, session));
      session.log.print(`${groups.indices(name).length} atoms in group ${name}`);
    },
  },
};
