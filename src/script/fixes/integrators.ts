import { LamellaError } from '../../errors.js';
import { brownian, type MotionLaw, type Point, prescribedMotion, velocityVerlet } from '../../library.js';
import { lengthUnits, perAxis, readPoint, readSeed, scaledBy, UNITS_USAGE } from '../commands/building-words.js';
import type { FixStyles } from '../fix.js';
import type { Words } from '../words.js';
import { watchOutsideMoves } from './outside-moves.js';
import { fixed, stagedFix } from './staged.js';

function readMotion(words: Words): (scale: Point, since: number) => MotionLaw {
  const style = words.choice('the kind of motion', ['linear', 'wiggle', 'rotate']);
  if (style === 'rotate') {
    const [about, axis, period] = [
      readPoint(words, 'the point'),
      readPoint(words, 'the axis'),
      words.number('the period'),
    ];
    return (scale) => ({ kind: 'turning', about: scaledBy(about, scale), axis, period });
  }
  const given = perAxis((_, name) => (words.take('NULL') ? undefined : words.number(name)));
  const period = style === 'wiggle' ? words.number('the period', 'positive') : undefined;
  return (scale, since) => {
    const sizes = perAxis((axis) => given[axis] && given[axis] * scale[axis]);
    return period ? { kind: 'sine', amplitude: sizes, period, since } : { kind: 'steady', velocity: sizes };
  };
}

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
  brownian: {
    usage: 'T SEED gamma_t FRICTION [rng uniform|gaussian|none]',
    summary: '[Overdamped motion](dynamics.md#integrators), with the diffusion coefficient kT/FRICTION.',
    read(words, identity) {
      const [temperature, seed] = [words.number('the temperature', 'nonNegative'), readSeed(words)];
      const given: { friction?: number; rng: 'uniform' | 'gaussian' | 'none' } = { rng: 'uniform' };
      words.keywords({
        gamma_t: () => (given.friction = words.number('the friction', 'positive')),
        rng: () => (given.rng = words.choice('rng', ['uniform', 'gaussian', 'none'])),
      });
      const { friction, rng } = given;
      if (friction === undefined) throw new LamellaError('no friction is given', 'Add "gamma_t FRICTION".');
      const bath = rng === 'none' ? { temperature: 0 } : { temperature, noise: rng };
      return fixed(identity, brownian({ group: identity.group, friction, seed, ...bath }));
    },
  },
  move: {
    usage: `linear VX|NULL VY|NULL VZ|NULL | wiggle AX|NULL AY|NULL AZ|NULL PERIOD | rotate PX PY PZ RX RY RZ PERIOD ${UNITS_USAGE}`,
    summary: 'Moves the group by a law. Along an axis with NULL it follows its forces.',
    differs:
      'Particles go on from where they are, so a command that moves them between runs is not undone. There is a warning.',
    read(words, identity) {
      const [lawOf, { units, scaleIn }] = [readMotion(words), lengthUnits(words)];
      words.keywords({ units });
      return (session) => {
        const scale = scaleIn(session);
        let since = session.simulation.time;
        const law = lawOf(scale, since);
        const sizes = law.kind === 'turning' ? undefined : law.kind === 'sine' ? law.amplitude : law.velocity;
        return {
          ...stagedFix(session, identity, {
            make: () => prescribedMotion({ group: identity.group, law: lawOf(scale, since) }),
          }),
          ...watchOutsideMoves(session, identity, (axis) => !sizes || sizes[axis] !== undefined),
          save: () => since,
          restore: (saved) => (since = Number(saved)),
        };
      };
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
};
