import { LamellaError } from '../../errors.js';
import { type IntegratorStage, langevin, velocityVerlet } from '../../library.js';
import type { Fix, FixStyles } from '../fix.js';
import { byId, keysOf } from '../words.js';
import type { Commands } from './command.js';
import { MEASURING_FIXES } from './measuring-fixes.js';

const fixed = (stage: IntegratorStage, more?: Fix) => (): Fix => ({ stage: () => stage, ...more });

const FIX_STYLES: FixStyles = {
  nve: { usage: '', summary: 'Velocity Verlet.', read: (_, { group }) => fixed(velocityVerlet({ group })) },
  'mvv/dpd': {
    usage: '[LAMBDA]',
    summary: 'The integrator of Groot and Warren (1997).',
    read: (words, { group }) =>
      fixed(velocityVerlet({ group, lambda: words.done ? undefined : words.number('lambda') })),
  },
  langevin: {
    usage: 'T_START T_STOP DAMPING SEED',
    summary: 'Friction and noise.',
    read(words, { group }) {
      const temperature = [words.number('the starting temperature'), words.number('the final temperature')] as const;
      const stage = langevin({
        group,
        temperature,
        damping: words.number('the damping time'),
        seed: words.integer('the seed', 1),
      });
      const onlyOff = ['zero', 'tally', 'gjf', 'omega', 'angmom'];
      words.keywords(Object.fromEntries(onlyOff.map((name) => [name, () => words.choice(name, ['no'])])));
      return fixed(stage, { temperatures: temperature });
    },
  },
  enforce2d: {
    usage: '',
    summary: 'Does nothing: in two dimensions the engine has no z.',
    read:
      () =>
      ({ dimension }) => {
        if (dimension === 2) return {};
        throw new LamellaError('the simulation has three dimensions', 'Put "dimension 2" first, or remove this line.');
      },
  },
  ...MEASURING_FIXES,
};

export const FIX_COMMANDS: Commands = {
  fix: {
    usage: 'ID GROUP STYLE ...',
    summary: 'Adds something that acts on each step. One with the same id and style is replaced.',
    styles: FIX_STYLES,
    read(words) {
      const [id, group] = [words.define('fix'), words.use('group')];
      const style = words.style('the fix style', keysOf(FIX_STYLES));
      words.usage = `fix ID GROUP ${style} ${FIX_STYLES[style].usage}`;
      const create = FIX_STYLES[style].read(words, { id, group });
      return async (session) => {
        session.system.groups.test(group);
        const earlier = session.fixes.get(id);
        if (earlier && earlier.style !== style) {
          throw new LamellaError(
            `the fix "${id}" has the style ${earlier.style} already`,
            `Put "unfix ${id}" first, or use another id.`,
          );
        }
        const fix = await create(session);
        earlier?.close?.();
        session.fixes.set(id, Object.assign(fix, { id, group, style }));
      };
    },
  },
  unfix: {
    usage: 'ID',
    summary: 'Removes a fix.',
    read(words) {
      const id = words.use('fix');
      return ({ fixes }) => {
        byId('fix', fixes, id).close?.();
        fixes.delete(id);
      };
    },
  },
};
