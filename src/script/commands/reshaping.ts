import { LamellaError } from '../../errors.js';
import {
  Box,
  type BoxOptions,
  changeBox,
  displaceParticles,
  type Point,
  remapParticles,
  replicate,
} from '../../library.js';
import * as Portable from '../../portable/math.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import {
  AXIS_NAMES,
  DEGREE,
  eachOf,
  lengthUnits,
  perAxis,
  perParticle,
  readPoint,
  readRamp,
  readSeed,
  readStyle,
  type Styles,
  scaledBy,
  UNITS_USAGE,
  warnOfStrays,
} from './building-words.js';
import type { Action, Commands } from './command.js';
import { describeBox, readBoundaries } from './geometry.js';

const DISPLACEMENTS: Styles<(session: Session, group: string, scale: Point) => void | Promise<void>> = {
  move: {
    usage: 'DX DY DZ',
    summary: 'Each is a number or v_NAME. A variable sees the moves along the axes before its own.',
    read(words) {
      const given = perAxis((_, name) => words.varying(`the shift along ${name}`));
      return async (session, group, scale) => {
        const { system } = session;
        const [{ positions }, members] = [system.particles, system.groups.indices(group)];
        for (const axis of system.box.axes) {
          const shift = await perParticle(given[axis], session);
          for (const index of members) positions[3 * index + axis] += scale[axis] * shift(index);
        }
        system.settle();
      };
    },
  },
  ramp: {
    usage: 'x|y|z FROM TO x|y|z LO HI',
    summary: 'A shift that changes linearly along an axis.',
    read(words) {
      const ramp = readRamp(words, '');
      return (session, group, scale) => {
        const shift = ramp.valuesIn(session, scale);
        displaceParticles(session.system, { shift: (index, axis) => (axis === ramp.axis ? shift(index) : 0) }, group);
      };
    },
  },
  random: {
    usage: 'DX DY DZ SEED',
    summary: 'Up to so far each way.',
    read(words) {
      const [within, seed] = [readPoint(words, 'the largest shift'), readSeed(words)];
      return ({ system }, group, scale) => displaceParticles(system, { within: scaledBy(within, scale), seed }, group);
    },
  },
  rotate: {
    usage: 'PX PY PZ RX RY RZ DEGREES',
    summary: 'Turns the unwrapped positions about an axis through a point.',
    read(words) {
      const [point, axis] = [readPoint(words, 'the point'), readPoint(words, 'the axis')];
      const angle = DEGREE * words.number('the angle');
      return ({ system }, group, scale) =>
        displaceParticles(system, { about: scaledBy(point, scale), axis, angle }, group);
    },
  },
};

/** A box on its way to being changed, which need not be valid until it is used. */
interface Draft extends Pick<BoxOptions, 'boundaries' | 'dimension'> {
  readonly lo: [number, number, number];
  readonly hi: [number, number, number];
  tilt?: [number, number, number];
  boundaries: Box['boundaries'];
  /** What "remap" starts from. */
  saved: Box;
}

type Change = (draft: Draft, scale: Point, session: Session) => void;

const TILTS = ['xy', 'xz', 'yz'];

const lengthOf = ({ lo, hi }: Draft, axis: number): number => hi[axis] - lo[axis];

function stretch(draft: Draft, axis: number, factor: number): void {
  const middle = (draft.lo[axis] + draft.hi[axis]) / 2;
  for (const end of [draft.lo, draft.hi]) end[axis] = middle + factor * (end[axis] - middle);
}

/** `keepers` are the axes that make up for the change in volume. They are read later. */
function readResize(words: Words, axis: number, style: string, keepers: readonly number[]): Change {
  const values =
    style === 'scale' ? [words.number('the factor', 'positive')] : [words.number('lo'), words.number('hi')];
  return (draft, scale) => {
    if ([axis, ...keepers].includes(draft.dimension ?? 3)) {
      throw new LamellaError('a two-dimensional box cannot change along z', 'Leave z out.');
    }
    const before = lengthOf(draft, axis);
    if (style === 'scale') stretch(draft, axis, values[0]);
    else {
      for (const [side, end] of [draft.lo, draft.hi].entries()) {
        end[axis] = (style === 'delta' ? end[axis] : 0) + values[side] * scale[axis];
      }
    }
    for (const keeper of keepers)
      stretch(draft, keeper, Portable.pow(before / lengthOf(draft, axis), 1 / keepers.length));
  };
}

function readTilt(words: Words, place: number): Change {
  const [style, value] = [words.choice('the change', ['final', 'delta']), words.number('the tilt')];
  return ({ tilt }, scale) => {
    if (!tilt) throw new LamellaError('the box is not triclinic', 'Put "triclinic" before the tilt.');
    tilt[place] = (style === 'delta' ? tilt[place] : 0) + value * scale[place < 2 ? 0 : 1];
  };
}

function makeUpright(draft: Draft): void {
  if (draft.tilt?.some(Boolean)) throw new LamellaError('the box is tilted', 'Set xy, xz and yz to 0 before "ortho".');
  draft.tilt = undefined;
}

function readChangeBox(words: Words): Action {
  const [group, { units, scaleIn }] = [words.use('group'), lengthUnits(words)];
  const changes: Change[] = [];
  let last: { axis: number; keepers: number[] } | undefined;
  const readAlong = (axis: number): void => {
    const style = words.choice('the change', ['final', 'delta', 'scale', 'volume']);
    if (style !== 'volume') {
      last = { axis, keepers: [] };
      changes.push(readResize(words, axis, style, last.keepers));
    } else if (last && ![last.axis, ...last.keepers].includes(axis)) last.keepers.push(axis);
    else
      throw new LamellaError('"volume" follows no change along another axis', 'Write, for example: x scale 2 y volume');
  };
  if (words.done) words.next('the change');
  words.keywords({
    ...eachOf(AXIS_NAMES, (name) => readAlong(AXIS_NAMES.indexOf(name))),
    ...eachOf(TILTS, (name) => changes.push(readTilt(words, TILTS.indexOf(name)))),
    boundary() {
      const boundaries = readBoundaries(words);
      changes.push((draft) => (draft.boundaries = boundaries));
    },
    ortho: () => changes.push(makeUpright),
    triclinic: () => changes.push((draft) => (draft.tilt ??= [0, 0, 0])),
    set: () => changes.push((draft) => (draft.saved = new Box(draft))),
    remap: () =>
      changes.push((draft, _, { system }) => {
        const box = new Box(draft);
        remapParticles(system, draft.saved, box, group);
        draft.saved = box;
      }),
    units,
  });
  return (session) => {
    const { system, log } = session;
    const { box, particles } = system;
    const { lo, hi, tilt, triclinic, boundaries, dimension } = box;
    system.groups.test(group);
    const draft: Draft = {
      lo: [...lo],
      hi: [...hi],
      tilt: triclinic ? [...tilt] : undefined,
      boundaries,
      dimension,
      saved: box,
    };
    for (const change of changes) change(draft, scaleIn(session), session);
    const changed = new Box(draft);
    const opened = perAxis((axis) => !changed.isPeriodic(axis));
    if (particles.images.some((flag, at) => flag !== 0 && opened[at % 3])) {
      log.warn('image flags were reset along the axes that are no longer periodic');
    }
    changeBox(system, changed);
    session.boundaries = changed.boundaries;
    log.print(`  ${describeBox(system.box)}`);
    warnOfStrays(session);
  };
}

export const RESHAPING_COMMANDS: Commands = {
  displace_atoms: {
    usage: `GROUP STYLE ... ${UNITS_USAGE}`,
    summary: 'Moves a group, and wraps it into the box.',
    styles: DISPLACEMENTS,
    read(words) {
      const group = words.use('group');
      const displace = readStyle(words, 'displace_atoms GROUP', DISPLACEMENTS).read(words);
      const { units, scaleIn } = lengthUnits(words);
      words.keywords({ units });
      return async (session) => {
        await displace(session, group, scaleIn(session));
        warnOfStrays(session);
      };
    },
  },
  change_box: {
    usage:
      'GROUP [x|y|z final LO HI | delta DLO DHI | scale FACTOR | volume] [xy|xz|yz final|delta TILT] ' +
      `[boundary X Y Z] [ortho] [triclinic] [set] [remap] ${UNITS_USAGE}`,
    summary:
      'Changes the box, step by step. `remap` carries the group along from the start, or the last `set` or `remap`.',
    differs: 'Shrink-wrapped faces get their gap once, and `remap` does not stretch the particles into it.',
    read: readChangeBox,
  },
  replicate: {
    usage: 'NX NY NZ [bbox] [bond/periodic]',
    summary: 'Repeats the system. Image flags keep molecules whole; `bond/periodic` joins the copies without them.',
    read(words) {
      const counts = perAxis((_, name) => words.integer(`the number of copies along ${name}`, 1));
      let joinBy: 'images' | 'nearest' = 'images';
      words.keywords({ bbox: () => undefined, 'bond/periodic': () => (joinBy = 'nearest') });
      return ({ system, log }) => {
        replicate(system, counts, { joinBy, onWarning: (message) => log.warn(message) });
        log.print(`  ${describeBox(system.box)}`);
        log.print(`  ${system.particles.count} atoms`);
      };
    },
  },
};
