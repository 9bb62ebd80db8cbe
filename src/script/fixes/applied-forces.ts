import {
  addedForce,
  averagedForce,
  type Control,
  confinedForce,
  electricField,
  gravity,
  groupSpring,
  type IntegratorStage,
  setForce,
  tethers,
  viscousDrag,
} from '../../library.js';
import * as Portable from '../../portable/math.js';
import { DEGREE, perAxis } from '../commands/building-words.js';
import type { FixStyle, FixStyles } from '../fix.js';
import type { Varying, Words } from '../words.js';
import type { Inputs } from './inputs.js';
import { fixed, staged, stagedFix } from './staged.js';
import { TypeFactors } from './thermostats.js';

const readComponents = (words: Words): [Varying?, Varying?, Varying?] =>
  perAxis((_, name) => (words.take('NULL') ? undefined : words.varying(`f${name}`)));

const COMPONENTS = 'FX|v_NAME|NULL FY|v_NAME|NULL FZ|v_NAME|NULL [region ID]';

function replacingStyle(summary: string, averaged: boolean): FixStyle {
  return {
    usage: COMPONENTS,
    summary,
    read(words, identity) {
      const given = readComponents(words);
      let region: string | undefined;
      words.keywords({ region: () => (region = words.use('region')) });
      const make = (inputs: Inputs): IntegratorStage => {
        const common = { group: identity.group, where: inputs.within(region) };
        const each = <T>(control: (value: Varying) => T): [T | undefined, T | undefined, T | undefined] =>
          perAxis((axis) => (given[axis] === undefined ? undefined : control(given[axis])));
        return averaged
          ? averagedForce({ ...common, force: each((value) => inputs.control(value)) })
          : setForce({ ...common, force: each((value) => inputs.particleControl(value)) });
      };
      return staged(identity, { make, vector: [0, 3] });
    },
  };
}

/** From the numbers that follow each style of gravity to a direction. */
const DIRECTIONS: Record<string, readonly [names: string[], (values: number[], dimension: number) => number[]]> = {
  vector: [['x', 'y', 'z'], (values, dimension) => values.map((value, axis) => (axis < dimension ? value : 0))],
  spherical: [['phi', 'theta'], ([phi, theta], dimension) => polar(phi, theta, dimension)],
  chute: [['the angle'], ([angle], dimension) => polar(0, 180 - angle, dimension)],
};

function polar(phi: number, theta: number, dimension: number): number[] {
  const [sin, cos] = [Portable.sin(theta * DEGREE), Portable.cos(theta * DEGREE)];
  return dimension === 2 ? [sin, cos, 0] : [sin * Portable.cos(phi * DEGREE), sin * Portable.sin(phi * DEGREE), cos];
}

const confiningStyle = (to: 'line' | 'plane', summary: string): FixStyle => ({
  usage: 'X Y Z',
  summary,
  read: (words, identity) =>
    fixed(identity, confinedForce({ group: identity.group, to, direction: perAxis((_, name) => words.number(name)) })),
});

export const APPLIED_FORCE_FIXES: FixStyles = {
  setforce: replacingStyle('Replaces components of the force, and reports the total before.', false),
  aveforce: replacingStyle("Gives each particle the group's mean force, plus the given one.", true),
  addforce: {
    usage: 'FX|v_NAME FY|v_NAME FZ|v_NAME [every N] [region ID] [energy v_NAME]',
    summary: 'Adds a force.',
    read(words, identity) {
      const given = perAxis((_, name) => words.varying(`f${name}`));
      let [every, region, energy]: [number?, string?, Varying?] = [];
      words.keywords({
        every: () => (every = words.integer('the interval', 1)),
        region: () => (region = words.use('region')),
        energy: () => (energy = words.varying('the energy')),
      });
      // As in LAMMPS, a force from a variable has no energy unless one is named.
      energy ??= given.every((value) => typeof value === 'number') ? undefined : 0;
      return staged(identity, {
        ...{ modifiable: ['energy', 'virial'], scalar: 'extensive', vector: [0, 3] },
        make: (inputs) =>
          addedForce({
            ...{ group: identity.group, every, where: inputs.within(region), ...inputs.external },
            force: perAxis((axis) => inputs.particleControl(given[axis])),
            energy: energy && inputs.particleControl(energy),
          }),
      });
    },
  },
  efield: {
    usage: 'EX|v_NAME EY|v_NAME EZ|v_NAME [region ID] [energy v_NAME]',
    summary: 'Adds charge times a field, which `dielectric` does not screen.',
    read(words, identity) {
      const given = perAxis((_, name) => words.varying(`e${name}`));
      let [region, energy]: [string?, Varying?] = [];
      words.keywords({
        region: () => (region = words.use('region')),
        energy: () => (energy = words.varying('the energy')),
      });
      energy ??= given.every((value) => typeof value === 'number') ? undefined : 0;
      return staged(identity, {
        ...{ modifiable: ['energy', 'virial'], scalar: 'extensive', vector: [0, 3] },
        make: (inputs) =>
          electricField({
            ...{ group: identity.group, where: inputs.within(region), ...inputs.external },
            field: perAxis((axis) => inputs.particleControl(given[axis])),
            energy: energy && inputs.particleControl(energy),
          }),
      });
    },
  },
  gravity: {
    usage: 'G|v_NAME vector X Y Z | spherical PHI THETA | chute ANGLE',
    summary: 'Adds mass times an acceleration. Each number may be a variable.',
    differs: 'It also acts in `minimize`.',
    read(words, identity) {
      const size = words.varying('the acceleration');
      const [names, directionOf] = DIRECTIONS[words.choice('the style of gravity', Object.keys(DIRECTIONS))];
      const given = [size, ...names.map((name) => words.varying(name))];
      const make = (inputs: Inputs): IntegratorStage => {
        const along = (axis: number): Control =>
          inputs.combined(given, ([g, ...values]) => {
            const direction = directionOf(values, inputs.session.dimension);
            return (g * direction[axis]) / Portable.hypot(...direction);
          });
        return gravity({ group: identity.group, ...inputs.external, acceleration: perAxis(along) });
      };
      return staged(identity, { make, modifiable: ['energy'], scalar: 'extensive' });
    },
  },
  viscous: {
    usage: 'GAMMA [scale TYPE FACTOR]',
    summary: 'Adds a drag, with no noise.',
    read(words, identity) {
      const [gamma, factors] = [words.number('gamma'), new TypeFactors()];
      words.keywords({ scale: () => factors.read(words) });
      return staged(identity, {
        make: ({ session }) => viscousDrag({ group: identity.group, gamma, factors: factors.in(session.system) }),
      });
    },
  },
  lineforce: confiningStyle('line', 'Keeps the part of the force along a direction.'),
  planeforce: confiningStyle('plane', 'Keeps the part of the force across a direction.'),
  spring: {
    usage: 'tether K X|NULL Y|NULL Z|NULL R0 | couple GROUP K X|NULL Y|NULL Z|NULL R0',
    summary: "Ties the group's centre of mass to a point, or to that of another group.",
    read(words, identity) {
      const partner =
        words.choice('the kind of spring', ['tether', 'couple']) === 'couple' ? words.use('group') : undefined;
      const stiffness = words.number('the stiffness');
      const point = perAxis((_, name) => (words.take('NULL') ? undefined : words.number(name)));
      const length = words.number('the length', 'nonNegative');
      return staged(identity, {
        ...{ modifiable: ['energy'], scalar: 'extensive', vector: [0, 4] },
        make: ({ external }) => groupSpring({ group: identity.group, ...external, partner, stiffness, point, length }),
      });
    },
  },
  'spring/self': {
    usage: 'K [xyz|xy|xz|yz|x|y|z]',
    summary: 'Ties each particle to where it is now.',
    read(words, identity) {
      const stiffness = words.number('the stiffness');
      const along = words.done ? 'xyz' : words.choice('the axes', ['xyz', 'xy', 'xz', 'yz', 'x', 'y', 'z']);
      return (session) => {
        let tied = { ids: session.system.particles.ids.slice(), anchors: session.system.unwrappedPositions() };
        const axes = perAxis((_, name) => along.includes(name));
        const make = ({ external }: Inputs): IntegratorStage =>
          tethers({ group: identity.group, ...external, ...tied, stiffness, axes });
        return {
          ...stagedFix(session, identity, { make, modifiable: ['energy'], scalar: 'extensive' }),
          save: () => tied,
          restore: (saved) => (tied = saved as typeof tied),
        };
      };
    },
  },
};
