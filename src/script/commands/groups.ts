import { checkInteger, LamellaError } from '../../errors.js';
import { parseInteger } from '../../formats/numbers.js';
import { type System, selectInRegion, selectMolecules } from '../../library.js';
import type { DynamicGroup } from '../layout.js';
import type { Session } from '../session.js';
import { keysOf, typesNamed, type Words } from '../words.js';
import { checkStyleHolds, perParticle, readRegion, readStyle, type Styles } from './building-words.js';
import type { Action, Commands } from './command.js';

type Test = (value: number) => boolean;

const COMPARISONS: Readonly<Record<string, (value: number, bound: number) => boolean>> = {
  '<': (value, bound) => value < bound,
  '<=': (value, bound) => value <= bound,
  '>': (value, bound) => value > bound,
  '>=': (value, bound) => value >= bound,
  '==': (value, bound) => value === bound,
  '!=': (value, bound) => value !== bound,
};

const VALUES = 'VALUE|FIRST:LAST[:STRIDE]... | <|<=|>|>=|==|!= VALUE | <> LOW HIGH';

function readValues(words: Words, takesLabels: boolean): (system: System) => Test {
  const isLabel = (word: string): boolean => takesLabels && !/^[\d*+-]/.test(word);
  const readValue = (word: string): ((system: System) => number) => {
    if (isLabel(word)) return (system) => typesNamed('the type', word, 'atom', system)[0];
    const value = parseInteger('a value', word);
    return () => value;
  };
  if (words.take('<>')) {
    const ends = [words.next('the lower bound'), words.next('the upper bound')].map(readValue);
    return (system) => {
      const [low, high] = ends.map((end) => end(system));
      return (value) => value >= low && value <= high;
    };
  }
  const comparison = keysOf(COMPARISONS).find((operator) => words.take(operator));
  if (comparison) {
    const boundIn = readValue(words.next('the bound'));
    return (system) => {
      const bound = boundIn(system);
      return (value) => COMPARISONS[comparison](value, bound);
    };
  }
  const listed = words.list('a value');
  const isRange = (word: string): boolean => word.includes(':') && !isLabel(word);
  const [ranges, singles] = [
    listed.filter(isRange).map(rangeTest),
    listed.filter((word) => !isRange(word)).map(readValue),
  ];
  return (system) => {
    const wanted = new Set(singles.map((single) => single(system)));
    return (value) => wanted.has(value) || ranges.some((holds) => holds(value));
  };
}

function rangeTest(word: string): Test {
  const [first, last, stride = 1, extra] = word.split(':').map((part) => parseInteger('a value', part));
  if (extra !== undefined || last < first) {
    throw new LamellaError(`"${word}" is not a range`, 'Write FIRST:LAST[:STRIDE].');
  }
  checkInteger('the stride', stride, 1);
  return (value) => value >= first && value <= last && (value - first) % stride === 0;
}

/** A test of an index, and if that goes by type alone, the same test of a type. */
type Choice = Test & { readonly ofType?: Test };

/** The types that a group is made of, if it follows types. */
function typesIn({ groups, masses }: System, name: string): readonly number[] | undefined {
  return name === 'all' ? masses.map((_, row) => row + 1) : new Map(groups.typeRules()).get(name);
}

/** A style that adds the particles that pass a test. */
const adding =
  (read: (words: Words, name: string) => Action<Choice>) =>
  (words: Words, name: string): Action => {
    const testIn = read(words, name);
    return async (session) => {
      const [{ system }, test] = [session, await testIn(session)];
      const { groups, masses } = system;
      const earlier = groups.names.includes(name) ? typesIn(system, name) : [];
      groups.add(name, test);
      if (earlier && test.ofType && name !== 'all') {
        groups.followTypes(
          name,
          masses.map((_, row) => row + 1).filter((type) => earlier.includes(type) || test.ofType?.(type)),
        );
      }
      session.log.print(`${groups.indices(name).length} atoms in group ${name}`);
    };
  };

const byProperty = (property: 'types' | 'ids' | 'molecules') =>
  adding((words) => {
    const testIn = readValues(words, property === 'types');
    return (session) => {
      if (property === 'molecules') checkStyleHolds(session, 'molecule');
      const [holds, values] = [testIn(session.system), session.system.particles[property]];
      return Object.assign((index: number) => holds(values[index]), {
        ofType: property === 'types' ? holds : undefined,
      });
    };
  });

function checkStatic({ layout }: Session, name: string): string {
  if (!layout.dynamicGroups.has(name)) return name;
  throw new LamellaError(`the group "${name}" is dynamic`, `Use a static group, or put "group ${name} static" first.`);
}

/** `combine` is given a particle's group bits, the bit of the first group, and those of the others. */
const byGroups = (combine: (mask: number, first: number, others: number) => boolean) =>
  adding((words) => {
    const names = [words.use('group')];
    while (!words.done) names.push(words.use('group'));
    return (session) => {
      const { groups, particles } = session.system;
      const [first, ...rest] = names.map((name) => groups.bit(checkStatic(session, name)));
      const others = rest.reduce((all, bit) => all | bit, 0);
      const ofType = (type: number): boolean => combine(groups.bitsByType(type) | 1, first, others);
      return Object.assign((index: number) => combine(particles.groupMasks[index], first, others), {
        ofType: names.every((name) => typesIn(session.system, name)) ? ofType : undefined,
      });
    };
  });

function among(indices: Int32Array): Test {
  const members = new Set(indices);
  return (index) => members.has(index);
}

function readDynamic(words: Words, name: string): Action {
  let definition: DynamicGroup = { parent: words.use('group'), every: 1 };
  words.keywords({
    region: () => (definition = { ...definition, region: words.use('region') }),
    var: () => (definition = { ...definition, variable: words.use('variable') }),
    every: () => (definition = { ...definition, every: words.integer('the interval', 1) }),
  });
  if (name === 'all' || name === definition.parent) {
    throw new LamellaError(`the group "${name}" cannot be a dynamic part of "${definition.parent}"`, 'Use a new name.');
  }
  return (session) => {
    const { system, layout, variables, log } = session;
    system.groups.test(checkStatic(session, definition.parent));
    if (definition.region) layout.regionChanges(definition.region);
    if (definition.variable) variables.outputsOf(definition.variable);
    system.groups.add(name, () => false);
    layout.dynamicGroups.set(name, definition);
    log.print(`dynamic group ${name} defined`);
  };
}

function deleteGroup({ system, layout, fixes }: Session, name: string): void {
  const fix = [...fixes.values()].find(({ group }) => group === name);
  if (fix) throw new LamellaError(`the fix "${fix.id}" acts on the group "${name}"`, `Put "unfix ${fix.id}" first.`);
  system.groups.delete(name);
  layout.dynamicGroups.delete(name);
}

const STYLES: Styles<Action, string> = {
  type: {
    usage: VALUES,
    summary: 'Adds by type or type label. A group that is made of types alone follows [reactions](reactions.md).',
    read: byProperty('types'),
  },
  id: { usage: VALUES, summary: 'Adds by id.', read: byProperty('ids') },
  molecule: { usage: VALUES, summary: 'Adds by molecule id.', read: byProperty('molecules') },
  region: {
    usage: 'REGION',
    summary: 'Adds the particles that are in a region now.',
    read: adding((words) => {
      const regionIn = readRegion(words);
      return async (session) => among(selectInRegion(session.system, await regionIn(session)));
    }),
  },
  variable: {
    usage: 'NAME',
    summary: 'Adds the particles for which an atom-style variable is not 0.',
    read: adding((words) => {
      const variable = words.use('variable');
      return async (session) => {
        const value = await perParticle({ variable }, session);
        return (index) => value(index) !== 0;
      };
    }),
  },
  include: {
    usage: 'molecule',
    summary: 'Adds the rest of the molecules of its members.',
    read: adding((words, name) => {
      words.choice('what to include', ['molecule']);
      return ({ system }) => among(selectMolecules(system, system.groups.indices(name)));
    }),
  },
  union: {
    usage: 'GROUP...',
    summary: 'Adds those that are in any of the groups.',
    read: byGroups((mask, first, others) => (mask & (first | others)) !== 0),
  },
  intersect: {
    usage: 'GROUP...',
    summary: 'Adds those that are in all of the groups.',
    read: byGroups((mask, first, others) => (~mask & (first | others)) === 0),
  },
  subtract: {
    usage: 'GROUP...',
    summary: 'Adds those that are in the first group and in none of the others.',
    read: byGroups((mask, first, others) => (mask & first) !== 0 && (mask & others) === 0),
  },
  empty: { usage: '', summary: 'Adds nothing.', read: adding(() => () => () => false) },
  dynamic: {
    usage: 'PARENT [region REGION] [var NAME] [every N]',
    summary: 'During runs, holds those members of the parent that are in the region and whose variable is not 0.',
    read: readDynamic,
  },
  static: {
    usage: '',
    summary: 'Keeps the members that a dynamic group has now.',
    read:
      (_, name) =>
      ({ system, layout }) => {
        system.groups.test(name);
        layout.dynamicGroups.delete(name);
      },
  },
  clear: {
    usage: '',
    summary: 'Removes all members.',
    read:
      (_, name) =>
      ({ system: { groups } }) => {
        groups.test(name);
        groups.set(name, () => false);
      },
  },
  delete: { usage: '', summary: 'Removes the group.', read: (_, name) => (session) => deleteGroup(session, name) },
};

export const GROUP_COMMANDS: Commands = {
  group: {
    usage: 'ID STYLE ...',
    summary: 'Makes a group, or changes one.',
    styles: STYLES,
    read(words) {
      const name = words.define('group');
      return readStyle(words, 'group ID', STYLES).read(words, name);
    },
  },
};
