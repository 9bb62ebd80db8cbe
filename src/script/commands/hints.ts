/** Commands that tune how LAMMPS finds neighbours and divides its work. Lamella never misses a pair, whatever they say. */
import type { DirectCommand, DirectCommands } from './command.js';

const ignored = (usage: string): DirectCommand => ({ usage, run: (words) => void words.list('an argument') });

export const HINT_COMMANDS: DirectCommands = {
  neighbor: {
    usage: 'SKIN bin|nsq|multi',
    run(words) {
      words.number('the skin', 'nonNegative');
      words.choice('the neighbor style', ['bin', 'nsq', 'multi', 'multi/old']);
    },
  },
  neigh_modify: {
    usage: 'KEYWORD VALUE...',
    run(words) {
      // "exclude" and "include" change the physics, so they are not among these.
      const hints = ['every', 'delay', 'check', 'once', 'cluster', 'page', 'one', 'binsize'];
      words.keywords(Object.fromEntries(hints.map((name) => [name, () => words.next(`the value of ${name}`)])));
    },
  },
  run_style: { usage: 'verlet', run: (words) => void words.style('the run style', ['verlet']) },
  comm_modify: ignored('KEYWORD VALUE...'),
  comm_style: ignored('STYLE'),
  atom_modify: ignored('KEYWORD VALUE...'),
  newton: ignored('on|off'),
  processors: ignored('PX PY PZ'),
  package: ignored('NAME ...'),
  suffix: ignored('NAME'),
  balance: ignored('THRESHOLD ...'),
};
