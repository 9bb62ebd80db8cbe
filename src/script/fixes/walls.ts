import { LamellaError } from '../../errors.js';
import {
  type Control,
  halfSpaceWall,
  harmonicWall,
  indenter,
  lennardJonesWall,
  type Mirror,
  morseWall,
  planeOf,
  reflectingWalls,
  type Surface,
  steeleWall,
  type WallPotential,
  walls,
} from '../../library.js';
import { lengthUnits, perAxis, readAxis } from '../commands/building-words.js';
import type { FixStyle, FixStyles } from '../fix.js';
import type { Session } from '../session.js';
import type { Varying, Words } from '../words.js';
import type { Inputs } from './inputs.js';
import { stagedFix } from './staged.js';

export const WALL_POTENTIALS: readonly WallPotential[] = [
  halfSpaceWall,
  lennardJonesWall,
  steeleWall,
  harmonicWall,
  morseWall,
];

/** A harmonic wall is given a sigma, which it does not use. */
export const wallParameters = (potential: WallPotential): string[] =>
  potential === harmonicWall ? ['epsilon', 'sigma'] : Object.keys(potential.parameters);

interface Faces<T> {
  readonly faces: (Omit<Mirror, 'at'> & { readonly at: Varying | 'face'; readonly own: T })[];
  /** Fixes the units, and checks the faces against the box. */
  place(session: Session): (inputs: Inputs) => (Mirror & { readonly own: T })[];
}

function readFaces<T>(words: Words, readOwn: () => T, mayBePeriodic: boolean): Faces<T> {
  const faces: Faces<T>['faces'] = [];
  const { units, scaleIn } = lengthUnits(words);
  let periodic = false;
  const readFace = (axis: 0 | 1 | 2, side: 'lo' | 'hi') => (): void => {
    if (faces.some((face) => face.axis === axis && face.side === side)) {
      throw new LamellaError(
        `there are two walls at ${'xyz'[axis]}${side}`,
        'Remove one, or give it a fix of its own.',
      );
    }
    faces.push({
      axis,
      side,
      at: words.take('EDGE') ? 'face' : words.varying('the position of the wall'),
      own: readOwn(),
    });
  };
  words.keywords({
    ...Object.fromEntries(
      ([0, 1, 2] as const).flatMap((axis) =>
        (['lo', 'hi'] as const).map((side) => [`${'xyz'[axis]}${side}`, readFace(axis, side)]),
      ),
    ),
    units,
    ...(mayBePeriodic && { pbc: () => (periodic = words.yesNo('pbc')), fld: () => words.yesNo('fld') }),
  });
  if (faces.length === 0) throw new LamellaError('there is no wall', `Write: ${words.usage}`);
  const place: Faces<T>['place'] = (session) => {
    const [{ box }, scale] = [session.system, scaleIn(session)];
    const misplaced = faces.find(({ axis }) => axis >= box.dimension || (box.isPeriodic(axis) && !periodic));
    if (misplaced) {
      throw new LamellaError(
        `a wall cannot stand across ${'xyz'[misplaced.axis]}, which is periodic`,
        `Make that boundary fixed${mayBePeriodic ? ', or add "pbc yes"' : ''}.`,
      );
    }
    return (inputs) =>
      faces.map((face) => ({ ...face, at: face.at === 'face' ? face.at : inputs.control(face.at, scale[face.axis]) }));
  };
  return { faces, place };
}

const FACE = 'xlo|xhi|ylo|yhi|zlo|zhi EDGE|POSITION|v_NAME';

function wallStyle(potential: WallPotential): FixStyle {
  const names = wallParameters(potential);
  return {
    usage: `${FACE} ${names.join(' ').toUpperCase()} CUTOFF ... [units lattice|box] [pbc yes|no]`,
    summary: `Flat walls with the ${potential.name} [potential](dynamics.md#walls-and-other-external-forces).`,
    read(words, identity) {
      const readOwn = (): { values: Varying[]; cutoff: number } => ({
        values: names.map((name) => words.varying(name)),
        cutoff: words.number('the cutoff', 'positive'),
      });
      const { faces, place } = readFaces(words, readOwn, true);
      return (session) => {
        const [mirrors, { box }] = [place(session), session.system];
        const make = (inputs: Inputs): ReturnType<typeof walls> => {
          const each = mirrors(inputs).map(({ own, ...mirror }) => ({
            // As in LAMMPS, such a wall stays where the face was, and does not follow it.
            surface: planeOf({ ...mirror, at: mirror.at === 'face' ? box[mirror.side][mirror.axis] : mirror.at }),
            parameters: Object.fromEntries(
              names.map((name, place): [string, Control] => [name, inputs.control(own.values[place])]),
            ),
            cutoff: own.cutoff,
          }));
          return walls(potential, each, { group: identity.group, ...inputs.external });
        };
        return stagedFix(session, identity, {
          make,
          modifiable: ['energy', 'virial'],
          scalar: 'extensive',
          vector: [0, faces.length],
        });
      };
    },
  };
}

/** Only numbers are in lattice units, and not variables. */
type ShapeReader = (length: (value: Varying, axis: number) => Control, side: 'inside' | 'outside') => Surface;

function readIndenter(words: Words): ShapeReader {
  const shape = words.choice('the shape', ['sphere', 'cylinder', 'plane']);
  const axis = shape === 'sphere' ? undefined : readAxis(words, 'the axis');
  if (shape === 'plane' && axis !== undefined) {
    const [at, side] = [words.varying('the position'), words.choice('the side', ['lo', 'hi'])];
    return (length) => planeOf({ axis, side, at: length(at, axis) });
  }
  const centre = perAxis((each, name) => (each === axis ? 0 : words.varying(name)));
  const radius = words.varying('the radius', 'nonNegative');
  return (length, side) => ({
    ...{ kind: 'round', axis, side, periodic: true },
    centre: perAxis((each) => length(centre[each], each)),
    radius: length(radius, 0),
  });
}

export const WALL_FIXES: FixStyles = {
  ...Object.fromEntries(WALL_POTENTIALS.map((potential) => [`wall/${potential.name}`, wallStyle(potential)])),
  'wall/reflect': {
    usage: `${FACE} ... [units lattice|box]`,
    summary: 'Walls that mirror position and velocity.',
    read(words, identity) {
      const { place } = readFaces(words, () => undefined, false);
      return (session) => {
        const mirrors = place(session);
        return stagedFix(session, identity, { make: (inputs) => reflectingWalls(mirrors(inputs), identity) });
      };
    },
  },
  indent: {
    usage: 'K sphere X Y Z R | cylinder x|y|z C1 C2 R | plane x|y|z POSITION lo|hi [side in|out] [units lattice|box]',
    summary: 'Pushes particles out of a shape with the force K depth^2. Each length may be a variable.',
    read(words, identity) {
      const [stiffness, surfaceOf] = [words.number('the stiffness'), readIndenter(words)];
      const { units, scaleIn } = lengthUnits(words);
      let side: 'inside' | 'outside' = 'outside';
      words.keywords({
        side: () => (side = words.choice('the side', ['in', 'out']) === 'in' ? 'inside' : 'outside'),
        units,
      });
      return (session) => {
        const scale = scaleIn(session);
        const make = (inputs: Inputs): ReturnType<typeof indenter> => {
          const surface = surfaceOf(
            (value, axis) => inputs.control(value, typeof value === 'number' ? scale[axis] : 1),
            side,
          );
          return indenter({ group: identity.group, ...inputs.external, stiffness, surface });
        };
        return stagedFix(session, identity, { make, modifiable: ['energy'], scalar: 'extensive', vector: [0, 3] });
      };
    },
  },
};
