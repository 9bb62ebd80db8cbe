import { checkNumber, LamellaError } from '../../errors.js';
import {
  drawVelocities,
  type Point,
  removeDrift,
  removeSpin,
  type ScalingOptions,
  scaleVelocities,
  type VelocityOptions,
} from '../../library.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import {
  lengthUnits,
  type PerParticle,
  perAxis,
  perParticle,
  readRamp,
  readSeed,
  readStyle,
  type Styles,
  UNITS_USAGE,
} from './building-words.js';
import type { Commands } from './command.js';

type Settings = Omit<VelocityOptions, 'temperature' | 'seed'> & { readonly group: string; readonly scale: Point };

const KEYS = { all: 'id', geom: 'position', local: 'member' } as const;

/** Every style takes every keyword, as in LAMMPS, and heeds those in its usage. */
function readSettings(words: Words, group: string): (session: Session) => Settings {
  const { units, scaleIn } = lengthUnits(words);
  const given: { -readonly [Key in keyof VelocityOptions]?: VelocityOptions[Key] } = {};
  let compute: string | undefined;
  words.keywords({
    dist: () => (given.distribution = words.choice('the distribution', ['uniform', 'gaussian'])),
    sum: () => (given.add = words.yesNo('sum')),
    mom: () => (given.keepDrift = !words.yesNo('mom')),
    rot: () => (given.keepSpin = !words.yesNo('rot')),
    temp: () => (compute = words.use('compute')),
    bias: () => (given.keepStreaming = words.yesNo('bias')),
    loop: () => (given.keyedBy = KEYS[words.choice('loop', ['all', 'geom', 'local'])]),
    units,
  });
  if (given.keepStreaming && !compute) {
    throw new LamellaError('"bias yes" needs a temperature compute', 'Add "temp ID".');
  }
  return (session) => {
    const thermometer = compute === undefined ? undefined : session.computes.thermometer(compute);
    return { ...given, group, thermometer, scale: scaleIn(session) };
  };
}

function warnOfOtherGroup({ log }: Session, { group, thermometer }: ScalingOptions): void {
  if (!thermometer || thermometer.group === group) return;
  log.warn(`the velocities of the group "${group}" are scaled by the temperature of the group "${thermometer.group}"`);
}

function assign({ system }: Session, { group, add }: Settings, axis: number, value: PerParticle): void {
  const { velocities } = system.particles;
  const members = system.groups.indices(group);
  if (axis === system.box.dimension && members.some((index) => value(index) !== 0)) {
    throw new LamellaError('vz is not 0 in a two-dimensional box', 'Give 0 or NULL.');
  }
  for (const index of members) {
    velocities[3 * index + axis] = checkNumber('the velocity', value(index)) + (add ? velocities[3 * index + axis] : 0);
  }
}

const STYLES: Styles<(session: Session, settings: Settings) => void | Promise<void>> = {
  create: {
    usage:
      'T SEED [dist uniform|gaussian] [sum yes|no] [mom yes|no] [rot yes|no] [temp COMPUTE] [bias yes|no] [loop all|geom|local]',
    summary: 'Draws velocities for a temperature.',
    differs: '`loop all` also takes ids with gaps. `loop local` gives what LAMMPS gives on one process.',
    read(words) {
      const [temperature, seed] = [words.number('the temperature', 'nonNegative'), readSeed(words)];
      return (session, settings) => {
        warnOfOtherGroup(session, settings);
        drawVelocities(session.system, { ...settings, temperature, seed });
      };
    },
  },
  set: {
    usage: `VX VY VZ [sum yes|no] ${UNITS_USAGE}`,
    summary: 'Sets components. Each is a number, NULL or v_NAME; a variable is always in box units.',
    read(words) {
      const given = perAxis((_, name) => (words.take('NULL') ? undefined : words.varying(`v${name}`)));
      return async (session, settings) => {
        const values = new Map<number, PerParticle>();
        for (const [axis, value] of given.entries()) {
          if (value === undefined) continue;
          values.set(
            axis,
            await perParticle(typeof value === 'number' ? value * settings.scale[axis] : value, session),
          );
        }
        for (const [axis, value] of values) assign(session, settings, axis, value);
      };
    },
  },
  scale: {
    usage: 'T [temp COMPUTE] [bias yes|no]',
    summary: 'Scales velocities to a temperature.',
    read(words) {
      const temperature = words.number('the temperature', 'nonNegative');
      return (session, settings) => {
        warnOfOtherGroup(session, settings);
        scaleVelocities(session.system, temperature, settings);
      };
    },
  },
  ramp: {
    usage: `vx|vy|vz FROM TO x|y|z LO HI [sum yes|no] ${UNITS_USAGE}`,
    summary: 'Sets a component that changes linearly along an axis.',
    read(words) {
      const { axis, valuesIn } = readRamp(words, 'v');
      return (session, settings) => assign(session, settings, axis, valuesIn(session, settings.scale));
    },
  },
  zero: {
    usage: 'linear|angular',
    summary: "Takes away the group's momentum or angular momentum.",
    read(words) {
      const remove =
        words.choice('the momentum to zero', ['linear', 'angular']) === 'linear' ? removeDrift : removeSpin;
      return ({ system }, { group }) => remove(system, group);
    },
  },
};

export const VELOCITY_COMMANDS: Commands = {
  velocity: {
    usage: 'GROUP STYLE ...',
    summary: 'Sets or changes the velocities of a group.',
    styles: STYLES,
    read(words) {
      const group = words.use('group');
      const act = readStyle(words, 'velocity GROUP', STYLES).read(words);
      const settingsIn = readSettings(words, group);
      return (session) => act(session, settingsIn(session));
    },
  },
};
