import { LamellaError } from '../../errors.js';
import {
  Box,
  blockRegion,
  coneRegion,
  cylinderRegion,
  ellipsoidRegion,
  type Frame,
  intersectionOf,
  movedRegion,
  outsideOf,
  type Point,
  planeRegion,
  prismRegion,
  type Region,
  type Shaft,
  sphereRegion,
  unionOf,
} from '../../library.js';
import type { ScriptRegion } from '../layout.js';
import type { Session } from '../session.js';
import { byId, type Varying, type Words } from '../words.js';
import {
  lengthUnits,
  perAxis,
  readAxis,
  readPoint,
  readStyle,
  type Styles,
  scaledBy,
  UNITS_USAGE,
} from './building-words.js';
import type { Action, Commands } from './command.js';

/** Stands for INF in the shapes that do arithmetic with their bounds. */
const FAR = 1e20;

/** A number in a region's definition. A length says which axis its unit is that of. */
type Argument =
  { readonly given: Varying; readonly axis?: number } | { readonly edge: 'lo' | 'hi'; readonly axis: number };

/** The numbers of a definition, which are worked out together. Each is read as a function of all their values. */
type Value<T = number> = (values: readonly number[]) => T;

class Arguments {
  readonly all: Argument[] = [];
  readonly parts: string[] = [];

  constructor(private readonly words: Words) {}

  add(argument: Argument): Value {
    const place = this.all.push(argument) - 1;
    return (values) => values[place];
  }

  length(what: string, axis: number): Value {
    return this.add({ given: this.words.varying(what), axis });
  }

  bound(edge: 'lo' | 'hi', axis: number, endless: number): Value {
    if (this.words.take('INF')) return () => (edge === 'lo' ? -endless : endless);
    return this.words.take('EDGE') ? this.add({ edge, axis }) : this.length(`${'xyz'[axis]}${edge}`, axis);
  }

  point(what: string): Value<Point> {
    return together(perAxis((axis, name) => this.length(`${name} of ${what}`, axis)));
  }

  corners(endless: number): Value<{ lo: Point; hi: Point }> {
    const ends = perAxis((axis) => [this.bound('lo', axis, endless), this.bound('hi', axis, endless)]);
    return (values) => ({ lo: perAxis((axis) => ends[axis][0](values)), hi: perAxis((axis) => ends[axis][1](values)) });
  }

  /** "AXIS C1 C2", so many radii, and "LO HI". */
  shaft(radii: number, endless: number): [shaft: Value<Shaft>, ...radii: Value[]] {
    const axis = readAxis(this.words, 'the axis');
    const centre = together(
      perAxis((other, name) => (other === axis ? () => 0 : this.length(`${name} of the centre`, other))),
    );
    const sizes = Array.from({ length: radii }, () => this.length('the radius', axis === 0 ? 1 : 0));
    const [lo, hi] = [this.bound('lo', axis, endless), this.bound('hi', axis, endless)];
    return [(values) => ({ axis, centre: centre(values), lo: lo(values), hi: hi(values) }), ...sizes];
  }
}

const together =
  (components: readonly Value[]): Value<Point> =>
  (values) =>
    perAxis((axis) => components[axis](values));

type Shape = ((values: readonly number[], parts: readonly Region[]) => Region) & {
  readonly cell?: Value<ScriptRegion['cell']>;
};

const combining =
  (combine: (parts: readonly Region[]) => Region) =>
  (words: Words, { parts }: Arguments): Shape => {
    for (let left = words.integer('the number of regions', 1); left > 0; left--) parts.push(words.use('region'));
    return (_, regions) => combine(regions);
  };

const BOUNDS = 'XLO XHI YLO YHI ZLO ZHI';

const SHAPES: Styles<Shape, Arguments> = {
  block: {
    usage: BOUNDS,
    summary: 'An upright box. Here and below, a bound may be INF or EDGE.',
    read(_, given) {
      const corners = given.corners(Infinity);
      return (values) => blockRegion(corners(values).lo, corners(values).hi);
    },
  },
  prism: {
    usage: `${BOUNDS} XY XZ YZ`,
    summary: 'A tilted box.',
    read(_, given) {
      const corners = given.corners(FAR);
      const tilt = together([given.length('xy', 0), given.length('xz', 0), given.length('yz', 1)]);
      const cell = (values: readonly number[]) => ({ ...corners(values), tilt: tilt(values) });
      return Object.assign((values: readonly number[]) => prismRegion(new Box(cell(values))), { cell });
    },
  },
  sphere: {
    usage: 'X Y Z RADIUS',
    summary: 'A ball.',
    read(_, given) {
      const [centre, radius] = [given.point('the centre'), given.length('the radius', 0)];
      return (values) => sphereRegion(centre(values), radius(values));
    },
  },
  ellipsoid: {
    usage: 'X Y Z A B C',
    summary: 'An ellipsoid with these half axes along x, y and z.',
    read(_, given) {
      const [centre, halfAxes] = [given.point('the centre'), given.point('the half axes')];
      return (values) => ellipsoidRegion(centre(values), halfAxes(values));
    },
  },
  cylinder: {
    usage: 'x|y|z C1 C2 RADIUS LO HI',
    summary: 'A cylinder along an axis.',
    read(_, given) {
      const [shaft, radius] = given.shaft(1, Infinity);
      return (values) => cylinderRegion(shaft(values), radius(values));
    },
  },
  cone: {
    usage: 'x|y|z C1 C2 RADIUS_LO RADIUS_HI LO HI',
    summary: 'A cone along an axis.',
    read(_, given) {
      const [shaft, first, last] = given.shaft(2, FAR);
      return (values) => coneRegion(shaft(values), [first(values), last(values)]);
    },
  },
  plane: {
    usage: 'PX PY PZ NX NY NZ',
    summary: 'The side of a plane that its normal points to.',
    read(_, given) {
      const [point, normal] = [given.point('the point'), given.point('the normal')];
      return (values) => planeRegion(point(values), normal(values));
    },
  },
  union: { usage: 'N REGION...', summary: 'What is in any of the regions.', read: combining(unionOf) },
  intersect: { usage: 'N REGION...', summary: 'What is in all of the regions.', read: combining(intersectionOf) },
};

/** Units and the edges of the box are those of the time of the definition. Variables are read for each frame. */
function valuesOf(
  all: readonly Argument[],
  scale: Point,
  session: Session,
): (number | ((frame: Frame) => Promise<number>))[] {
  return all.map((argument) => {
    if ('edge' in argument) return session.system.box.bounds[argument.edge][argument.axis];
    const { given, axis } = argument;
    const unit = axis === undefined ? 1 : scale[axis];
    if (typeof given === 'number') return unit * given;
    return async (frame) => unit * (await session.references.scalar(`v_${given.variable}`).value(frame));
  });
}

function readDefinition(words: Words): Action<ScriptRegion> {
  const given = new Arguments(words);
  const shape = readStyle(words, 'region ID', SHAPES).read(words, given);
  const { units, scaleIn } = lengthUnits(words);
  const motion: { shift?: Value<Point>; turn?: { angle: Value; about: Point; axis: Point } } = {};
  const unscaled = (what: string): Value => given.add({ given: words.take('NULL') ? 0 : words.varying(what) });
  let outside = false;
  words.keywords({
    side: () => (outside = words.choice('the side', ['in', 'out']) === 'out'),
    units,
    move: () => (motion.shift = together(perAxis((_, name) => unscaled(`the shift along ${name}`)))),
    rotate: () =>
      (motion.turn = {
        angle: unscaled('the angle'),
        about: readPoint(words, 'the point'),
        axis: readPoint(words, 'the axis'),
      }),
    open() {
      throw new LamellaError('a region cannot have open faces', 'Build the wall from closed regions, or from planes.');
    },
  });
  return (session) => {
    const [scale, { parts }, { shift, turn }] = [scaleIn(session), given, motion];
    const build = (values: readonly number[], regions: readonly Region[]): Region => {
      const region = outside ? outsideOf(shape(values, regions)) : shape(values, regions);
      const rotation = turn && { angle: turn.angle(values), about: scaledBy(turn.about, scale), axis: turn.axis };
      return shift || rotation ? movedRegion(region, { shift: shift?.(values), rotation }) : region;
    };
    for (const part of parts) byId('region', session.layout.regions, part);
    const sources = valuesOf(given.all, scale, session);
    if (sources.every((source) => typeof source === 'number')) {
      const fixed = parts.length === 0 ? build(sources, []) : undefined;
      const cell = fixed?.bounds && shape.cell?.(sources);
      return { parts, variables: [], cell, at: (_, regions) => fixed ?? build(sources, regions) };
    }
    const at = async (frame: Frame, regions: readonly Region[]): Promise<Region> =>
      build(await Promise.all(sources.map((source) => (typeof source === 'number' ? source : source(frame)))), regions);
    const variables = given.all.flatMap((each) =>
      'given' in each && typeof each.given !== 'number' ? each.given.variable : [],
    );
    return { parts, variables, at };
  };
}

export const REGION_COMMANDS: Commands = {
  region: {
    usage: `ID delete | ID STYLE ... [side in|out] ${UNITS_USAGE} [move v_X v_Y v_Z] [rotate v_RADIANS PX PY PZ RX RY RZ]`,
    summary: 'Names a part of space. Any length of its shape may be v_NAME. `move` is in box units, and takes NULL.',
    differs: '`open` is refused.',
    styles: SHAPES,
    read(words) {
      const id = words.define('region');
      if (words.take('delete'))
        return ({ layout }) => void (byId('region', layout.regions, id) && layout.regions.delete(id));
      const define = readDefinition(words);
      return async (session) => {
        const { regions } = session.layout;
        if (regions.has(id))
          throw new LamellaError(`the region "${id}" exists already`, `Put "region ${id} delete" first.`);
        regions.set(id, await define(session));
      };
    },
  },
};
