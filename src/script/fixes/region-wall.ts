import { LamellaError } from '../../errors.js';
import { type Control, type IntegratorStage, planeOf, type Region, type Surface, walls } from '../../library.js';
import { perAxis } from '../commands/building-words.js';
import type { FixStyle } from '../fix.js';
import type { Inputs } from './inputs.js';
import { stagedFix } from './staged.js';
import { WALL_POTENTIALS, wallParameters } from './walls.js';

type Shape = NonNullable<Region['surface']>;

/** A number of the region's shape, which is followed if the region changes. */
type Follow = <S extends Shape>(shape: S, pick: (now: S) => number) => Control;

const SIDES = ['lo', 'hi'] as const;

/** The smooth pieces of a region's surface, each facing the particles. */
function facesOf(shape: Shape, dimension: number, follow: Follow): Surface[] {
  const side = shape.side === 'in' ? 'inside' : 'outside';
  const facing = (end: (typeof SIDES)[number]): typeof end => (side === 'inside' ? end : end === 'lo' ? 'hi' : 'lo');
  if (shape.shape === 'plane') {
    const normal = perAxis((axis) => (side === 'inside' ? 1 : -1) * shape.normal[axis]);
    return [{ kind: 'plane', normal, point: perAxis((axis) => follow(shape, ({ point }) => point[axis])) }];
  }
  if (shape.shape === 'block') {
    return perAxis((axis) =>
      SIDES.filter((end) => axis < dimension && Number.isFinite(shape[end][axis])).map((end) =>
        planeOf({ axis, side: facing(end), at: follow(shape, (now) => now[end][axis]) }),
      ),
    ).flat();
  }
  const centre = perAxis((axis) => follow(shape, (now) => now.centre[axis]));
  const round = { kind: 'round', side, centre, radius: follow(shape, ({ radius }) => radius) } as const;
  if (shape.shape === 'sphere') return [round];
  const { axis } = shape;
  const caps = SIDES.filter((end) => axis < dimension && Number.isFinite(shape[end])).map((end) =>
    planeOf({ axis, side: facing(end), at: follow(shape, (now) => now[end]) }),
  );
  return [{ ...round, axis }, ...caps];
}

/** Inside a region each face is a wall. Outside, only the nearest point of them all acts. */
function piecesOf(shape: Shape, dimension: number, follow: Follow): Surface[] {
  const faces = facesOf(shape, dimension, follow);
  return shape.side === 'out' && faces.length !== 1 ? [{ kind: 'solid', faces }] : faces;
}

export const REGION_WALL: FixStyle = {
  usage: 'REGION lj93|lj126|lj1043|harmonic EPSILON SIGMA CUTOFF | REGION morse D0 ALPHA R0 CUTOFF',
  summary: 'Makes a wall of the surface of a region, and reports the force on it. Its sizes may be variables.',
  differs: 'It takes spheres, planes, blocks and cylinders, without `move` or `rotate`.',
  read(words, identity) {
    const id = words.use('region');
    const names = WALL_POTENTIALS.map(({ name }) => name);
    const potential = WALL_POTENTIALS[names.indexOf(words.choice('the kind of wall', names))];
    const parameters = Object.fromEntries(wallParameters(potential).map((name) => [name, words.number(name)]));
    const cutoff = words.number('the cutoff', 'positive');
    return async (session) => {
      const { layout, dimension } = session;
      const [definition, { surface }] = [layout.regions.get(id), await layout.regionAt(id, session.now())];
      const pieces = (follow: Follow): Surface[] => {
        const found = surface && piecesOf(surface, dimension, follow);
        if (found) return found;
        throw new LamellaError(`the region "${id}" cannot be a wall`, REGION_WALL.differs ?? '');
      };
      const count = pieces((shape, pick) => pick(shape)).length;
      const make = (inputs: Inputs): IntegratorStage => {
        const reads = inputs.readsOf(definition?.variables ?? []);
        const follow: Follow = (shape, pick) =>
          definition?.variables.length
            ? { reads, value: async (frame) => pick((await definition.at(frame, [])).surface as typeof shape) }
            : pick(shape);
        const each = pieces(follow).map((piece) => ({ surface: piece, parameters, cutoff }));
        return walls(potential, each, { group: identity.group, ...inputs.external });
      };
      return stagedFix(session, identity, {
        make,
        modifiable: ['energy', 'virial'],
        scalar: 'extensive',
        vector: [count, 3],
      });
    };
  },
};
