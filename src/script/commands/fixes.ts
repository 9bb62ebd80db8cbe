import { LamellaError } from '../../errors.js';
import { langevin, velocityVerlet } from '../../library.js';
import { byId, type ScriptFix, type Session } from '../session.js';
import { keysOf, type Words } from '../words.js';
import type { Commands } from './command.js';
import { readStressGrid, STRESS_GRID_USAGE } from './stress-grid.js';

interface FixStyle {
  readonly usage: string;
  read(group: string, words: Words, session: Session, id: string): Omit<ScriptFix, 'style'>;
}

const FIX_STYLES: Readonly<Record<string, FixStyle>> = {
  nve: { usage: '', read: (group) => ({ stage: velocityVerlet({ group }) }) },
  'mvv/dpd': {
    usage: '[LAMBDA]',
    read: (group, words) => ({
      stage: velocityVerlet({ group, lambda: words.done ? undefined : words.number('lambda') }),
    }),
  },
  langevin: {
    usage: 'T_START T_STOP DAMPING SEED',
    read(group, words) {
      const temperature = [words.number('the starting temperature'), words.number('the final temperature')] as const;
      const stage = langevin({
        group,
        temperature,
        damping: words.number('the damping time'),
        seed: words.integer('the seed', 1),
      });
      const onlyOff = ['zero', 'tally', 'gjf', 'omega', 'angmom'];
      words.keywords(Object.fromEntries(onlyOff.map((name) => [name, () => words.choice(name, ['no'])])));
      return { stage, temperatures: temperature };
    },
  },
  enforce2d: {
    usage: '',
    read(_group, _words, { dimension }) {
      // In two dimensions the engine has no z to keep in check.
      if (dimension === 2) return {};
      throw new LamellaError('the simulation has three dimensions', 'Put "dimension 2" first, or remove this line.');
    },
  },
  'stress/grid': {
    usage: STRESS_GRID_USAGE,
    read: (group, words, session, id) => ({ recorder: readStressGrid(id, group, words, session) }),
  },
};

export const FIX_COMMANDS: Commands = {
  fix: {
    usage: 'ID GROUP STYLE ...',
    run(words, session) {
      const [id, group] = [words.next('the id'), words.next('the group')];
      session.system.groups.test(group);
      const style = words.style('the fix style', keysOf(FIX_STYLES));
      const earlier = session.fixes.get(id)?.style ?? style;
      if (earlier !== style) {
        throw new LamellaError(
          `the fix "${id}" has the style ${earlier} already`,
          `Put "unfix ${id}" first, or use another id.`,
        );
      }
      words.usage = `fix ID GROUP ${style} ${FIX_STYLES[style].usage}`;
      session.fixes.set(id, { style, ...FIX_STYLES[style].read(group, words, session, id) });
    },
  },
  unfix: {
    usage: 'ID',
    run(words, session) {
      const id = words.next('the id');
      session.warnIfUnused(byId('fix', session.fixes, id));
      session.fixes.delete(id);
    },
  },
};
