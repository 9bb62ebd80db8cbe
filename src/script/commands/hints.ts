/** Commands that tune how LAMMPS finds neighbours and divides its work. Lamella never misses a pair, whatever they say. */
import { LamellaError } from '../../errors.js';
import type { Exclusion, System } from '../../library.js';
import type { Words } from '../words.js';
import type { Action, Command, Commands } from './command.js';

const ignored = (usage: string, read: (words: Words) => unknown = (words) => words.list('an argument')): Command => ({
  usage,
  summary: 'Accepted and ignored: it changes no result.',
  read(words) {
    read(words);
    return () => undefined;
  },
});

function readExclusion(words: Words): Action {
  const add =
    (rule?: (system: System) => Exclusion, groups: string[] = []): Action =>
    (session) => {
      for (const group of groups) session.system.groups.test(group);
      session.forceField.exclude(rule);
    };
  const how = words.choice('the kind of exclusion', [
    'type',
    'group',
    'molecule/intra',
    'molecule/inter',
    'molecule',
    'none',
  ]);
  if (how === 'none') return add();
  if (how === 'type') {
    const [first, second] = [words.type('the first type'), words.type('the second type')];
    return add((system) => ({ types: [first(system), second(system)] }));
  }
  const group = words.use('group');
  if (how !== 'group')
    return add(() => ({ group, molecules: how === 'molecule/inter' ? 'different' : 'same' }), [group]);
  const other = words.use('group');
  return add(() => ({ groups: [group, other] }), [group, other]);
}

export const HINT_COMMANDS: Commands = {
  neighbor: ignored('SKIN bin|nsq|multi|multi/old', (words) => {
    words.number('the skin', 'nonNegative');
    words.choice('the neighbor style', ['bin', 'nsq', 'multi', 'multi/old']);
  }),
  neigh_modify: {
    usage:
      '[exclude type I J | group A B | molecule/intra GROUP | molecule/inter GROUP | none] [every|delay|page|one N] ' +
      '[check|once|cluster yes|no] [binsize SIZE]',
    summary: '`exclude` switches pair forces off between some particles. The other keywords are ignored.',
    differs: 'No pair is ever missed, whatever the skin and the delay. `include` is refused.',
    read(words) {
      const actions: Action[] = [];
      const each = (names: string[], read: (name: string) => unknown): Record<string, () => unknown> =>
        Object.fromEntries(names.map((name) => [name, () => read(name)]));
      words.keywords({
        ...each(['every', 'delay', 'page', 'one'], (name) => words.integer(name)),
        ...each(['check', 'once', 'cluster'], (name) => words.yesNo(name)),
        ...each(['collection/type', 'collection/interval'], (name) =>
          Array.from({ length: words.integer(name, 1, 1000) }, () => words.next(name)),
        ),
        binsize: () => words.number('binsize', 'nonNegative'),
        exclude: () => actions.push(readExclusion(words)),
        include: () => {
          throw new LamellaError(
            '"include" is not supported',
            'Put the other particles in a group, and write "exclude group GROUP all".',
          );
        },
      });
      return (session) => {
        for (const action of actions) action(session);
      };
    },
  },
  box: ignored('tilt small|large', (words) => words.keywords({ tilt: () => words.choice('tilt', ['small', 'large']) })),
  comm_modify: ignored('KEYWORD VALUE...'),
  communicate: ignored('STYLE [KEYWORD VALUE...]'),
  comm_style: ignored('STYLE'),
  atom_modify: ignored('KEYWORD VALUE...'),
  newton: ignored('on|off'),
  processors: ignored('PX PY PZ'),
  package: ignored('NAME ...'),
  suffix: ignored('NAME'),
  balance: ignored('THRESHOLD ...'),
};
