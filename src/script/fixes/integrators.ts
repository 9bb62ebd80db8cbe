import { LamellaError } from '../../errors.js';
import { velocityVerlet } from '../../library.js';
import type { FixStyles } from '../fix.js';
import { fixed } from './staged.js';

export const INTEGRATOR_FIXES: FixStyles = {
  nve: {
    usage: '',
    summary: 'Velocity Verlet.',
    read: (_, identity) => fixed(identity, velocityVerlet({ group: identity.group })),
  },
  'nve/limit': {
    usage: 'XMAX',
    summary: 'The same, with no move longer than XMAX, in box units.',
    differs: 'It does not count the moves that it limits.',
    read: (words, identity) =>
      fixed(identity, velocityVerlet({ group: identity.group, longestMove: words.number('the longest move') })),
  },
  'mvv/dpd': {
    usage: '[LAMBDA]',
    summary: 'The integrator of Groot and Warren (1997).',
    read: (words, identity) =>
      fixed(
        identity,
        velocityVerlet({ group: identity.group, lambda: words.done ? undefined : words.number('lambda') }),
      ),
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
};
