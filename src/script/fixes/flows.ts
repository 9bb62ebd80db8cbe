/** Fixes that deform the box, drive a flow, or take momentum away. */
import { LamellaError } from '../../errors.js';
import {
  type Box,
  holdMomentum,
  type MomentumOptions,
  momentumExchange,
  type Point,
  RigidMotion,
  recentre,
  type StrainLaw,
  type StrainOptions,
  strainBox,
} from '../../library.js';
import { lengthUnits, perAxis, readAxis } from '../commands/building-words.js';
import type { FixStyles } from '../fix.js';
import type { Words } from '../words.js';
import type { Inputs } from './inputs.js';
import { fixed, stagedFix } from './staged.js';

/** Lengths in it are scaled once the keywords after it have been read. */
function readLaw(words: Words, isTilt: boolean): (scale: number, inputs: Inputs) => StrainLaw {
  const styles = [
    'final',
    'delta',
    'vel',
    'erate',
    'trate',
    'wiggle',
    'variable',
    ...(isTilt ? [] : ['scale', 'volume']),
  ];
  const style = words.choice('the kind of deformation', styles);
  if (style === 'volume') return () => ({ kind: 'volume' });
  if (style === 'variable') {
    const [change, rate] = [words.varying('the change'), words.varying('the rate')];
    return (_, inputs) => ({ kind: 'driven', change: inputs.control(change), rate: inputs.control(rate) });
  }
  const first = words.number(`the value of ${style}`, style === 'scale' ? 'positive' : 'real');
  if (style === 'final' || style === 'delta') {
    const values = isTilt ? [first] : [first, words.number('the upper value')];
    return (scale) => ({ kind: style, values: values.map((value) => value * scale) });
  }
  if (style === 'wiggle') {
    const period = words.number('the period', 'positive');
    return (scale) => ({ kind: 'sine', amplitude: first * scale, period });
  }
  if (style === 'scale') return () => ({ kind: 'scale', factor: first });
  return (scale) =>
    style === 'vel'
      ? { kind: 'velocity', rate: first * scale }
      : { kind: style === 'erate' ? 'engineering' : 'true', rate: first };
}

const REMAPS = { x: 'positions', v: 'velocities', none: 'none' } as const;
/** The lattice spacing that scales each part. */
const SCALED_BY = { x: 0, y: 1, z: 2, xy: 0, xz: 0, yz: 1 } as const;

export const FLOW_FIXES: FixStyles = {
  deform: {
    usage:
      'N x|y|z|xy|xz|yz (final|delta VALUES | scale F | vel V | erate R | trate R | volume | wiggle A PERIOD | ' +
      'variable v_CHANGE v_RATE) ... [remap x|v|none] [flip yes|no] [units lattice|box]',
    summary: 'Stretches and shears the box. With `remap v`, DPD friction sees the sliding images (Lees-Edwards).',
    differs:
      'A length that keeps the `volume` has its true rate in the flow, and `trate` has its rate from the first step.',
    read(words, identity) {
      const laws = new Map<keyof typeof SCALED_BY, ReturnType<typeof readLaw>>();
      let options: StrainOptions = { group: identity.group, every: words.integer('the interval', 1) };
      const { units, scaleIn } = lengthUnits(words);
      words.keywords({
        ...Object.fromEntries(
          (Object.keys(SCALED_BY) as (keyof typeof SCALED_BY)[]).map((part) => [
            part,
            () => laws.set(part, readLaw(words, part.length === 2)),
          ]),
        ),
        remap: () => (options = { ...options, remap: REMAPS[words.choice('remap', ['x', 'v', 'none'])] }),
        flip: () => (options = { ...options, flip: words.yesNo('flip') }),
        units,
      });
      if (laws.size === 0) throw new LamellaError('nothing is deformed', `Write: ${words.usage}`);
      return (session) => {
        const scale = scaleIn(session);
        const make = (inputs: Inputs): ReturnType<typeof strainBox> =>
          strainBox({
            ...options,
            ...Object.fromEntries([...laws].map(([part, law]) => [part, law(scale[SCALED_BY[part]], inputs)])),
          });
        return stagedFix(session, identity, { make, changesBox: true });
      };
    },
  },
  viscosity: {
    usage: 'N x|y|z x|y|z SLABS [swap PAIRS] [vtarget SPEED|INF]',
    summary: 'Exchanges momentum between two slabs (Muller-Plathe 1999), and reports its total.',
    read(words, identity) {
      const [every, component, across] = [
        words.integer('the interval', 1),
        readAxis(words, 'the component'),
        readAxis(words, 'the axis'),
      ];
      const slabs = words.integer('the number of slabs', 4);
      let [pairs, speed]: [number?, number?] = [];
      words.keywords({
        swap: () => (pairs = words.integer('the number of pairs', 1)),
        vtarget: () => (speed = words.take('INF') ? undefined : words.number('the speed', 'positive')),
      });
      const stage = momentumExchange({ group: identity.group, every, component, across, slabs, pairs, speed });
      return fixed(identity, stage, { scalar: 'intensive' });
    },
  },
  momentum: {
    usage: 'N [linear 0|1 0|1 0|1] [angular] [rescale]',
    summary: "Takes away the group's momentum every N steps.",
    read(words, identity) {
      let options: MomentumOptions = {
        group: identity.group,
        every: words.integer('the interval', 1),
        linear: [false, false, false],
      };
      if (words.done) words.next('the keyword');
      words.keywords({
        linear: () =>
          (options = { ...options, linear: perAxis((_, name) => words.integer(`the flag of ${name}`, 0, 1) === 1) }),
        angular: () => (options = { ...options, angular: true }),
        rescale: () => (options = { ...options, keepEnergy: true }),
      });
      return fixed(identity, holdMomentum(options));
    },
  },
  recenter: {
    usage: 'X|INIT|NULL Y|INIT|NULL Z|INIT|NULL [shift GROUP] [units lattice|box|fraction]',
    summary: "Holds the group's centre of mass in place.",
    read(words, identity) {
      const { group } = identity;
      const given = perAxis((_, name) =>
        words.take('NULL') ? undefined : words.take('INIT') ? 'INIT' : words.number(name),
      );
      let [shifted, units] = [group, 'lattice'];
      words.keywords({
        shift: () => (shifted = words.use('group')),
        units: () => (units = words.choice('units', ['box', 'lattice', 'fraction'])),
      });
      return (session) => {
        const scale = units === 'lattice' ? session.layout.spacings : [1, 1, 1];
        let first: Point | undefined;
        const target = ({ lo, lengths }: Box): [number?, number?, number?] =>
          perAxis((axis) => {
            const value = given[axis];
            if (typeof value !== 'number') return value && first?.[axis];
            return units === 'fraction' ? lo[axis] + value * lengths[axis] : value * scale[axis];
          });
        const make = (): ReturnType<typeof recentre> => {
          const { system, simulation } = session;
          first ??= new RigidMotion(system, simulation.stateAtRest(), system.groups.indices(group)).centre;
          return recentre({ group, shifted, target: (box) => perAxis((axis) => target(box)[axis]) });
        };
        return {
          ...stagedFix(session, identity, { make, scalar: 'intensive', vector: [0, 3] }),
          save: () => first ?? null,
          restore: (saved) => (first = (saved ?? undefined) as Point | undefined),
        };
      };
    },
  },
};
