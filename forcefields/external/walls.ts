import type { IntegratorStage } from '../../src/engine/contracts.js';
import { type Control, Controls } from '../../src/engine/controls.js';
import { rounded } from '../../src/engine/diagnosis.js';
import type { Operation, StageContext } from '../../src/engine/operations.js';
import { checkNumber, LamellaError } from '../../src/errors.js';
import { differentiate, substitute } from '../../src/kernel/calculus.js';
import { constant, type Expr, floored, ifLess, max, sqrt, sum, symbol } from '../../src/kernel/expr.js';
import { AXIS_NAMES, type Axis, dot, plus, scaled, triple, type Vector } from '../../src/kernel/vector.js';
import * as Portable from '../../src/portable/math.js';
import { dotProduct, type Point } from '../../src/system/box.js';
import { vectorAt } from '../../src/system/particles.js';
import { type ExternalOptions, externalField, virialAt } from './external-field.js';
import type { WallPotential } from './wall-potentials.js';

/** A surface, with particles on one side of it. */
export type Surface =
  /** They are on the side that the normal points to. */
  | { readonly kind: 'plane'; readonly point: readonly [Control, Control, Control]; readonly normal: Point }
  /** A sphere, or with an axis (0, 1 or 2) a cylinder. */
  | {
      readonly kind: 'round';
      readonly centre: readonly [Control, Control, Control];
      readonly radius: Control;
      readonly axis?: number;
      readonly side: 'inside' | 'outside';
      /** Whether each particle sees the nearest image of it. */
      readonly periodic?: boolean;
    }
  /** The outside of a block or a capped cylinder: of all that is behind every face. Faces must meet at right angles. */
  | { readonly kind: 'solid'; readonly faces: readonly Surface[] };

/** @internal A particle's distance from a surface, which is negative behind it. */
export interface Clearance {
  readonly distance: Expr;
  /** The direction in which the distance grows. */
  readonly normal: Vector;
  /** The same distance in plain numbers. */
  at(position: Point): number;
}

/** Outside, the way from the nearest point adds up from the faces that are passed. Inside, the nearest face counts. */
function clearanceFromSolid(faces: readonly Clearance[]): Clearance {
  if (faces.length === 0) throw new LamellaError('a wall has no faces', 'Give it finite bounds.');
  const nearest = faces.reduce((a, b) => ({
    distance: max(a.distance, b.distance),
    normal: triple((axis) => ifLess(a.distance, b.distance, b.normal[axis], a.normal[axis])),
    at: (position) => Math.max(a.at(position), b.at(position)),
  }));
  const way = faces.map(({ distance, normal }) => scaled(normal, max(distance, 0))).reduce(plus);
  const length = sqrt(floored(sum(faces.map(({ distance }) => max(distance, 0).pow(2))), 1e-30));
  const bySide = (outside: Expr, inside: Expr): Expr => ifLess(0, nearest.distance, outside, inside);
  return {
    distance: bySide(length, nearest.distance),
    normal: triple((axis) => bySide(way[axis].div(length), nearest.normal[axis])),
    at: (position) => Portable.hypot(...faces.map(({ at }) => Math.max(0, at(position)))) || nearest.at(position),
  };
}

/** @internal */
export function clearanceFrom(surface: Surface, context: StageContext, controls: Controls): Clearance {
  if (surface.kind === 'solid')
    return clearanceFromSolid(surface.faces.map((face) => clearanceFrom(face, context, controls)));
  const flat = surface.kind === 'plane';
  const coordinates = (flat ? surface.point : surface.centre).map((value) => controls.number('the position', value));
  const origin = (): Point => triple((axis) => coordinates[axis]());
  const offset = context.offset(!flat && surface.periodic ? 'nearestImage' : 'wrapped');
  const arm = (position: Point): Point => triple((axis) => position[axis] - origin()[axis]);
  if ((flat ? surface.point : surface.centre).every((value) => typeof value === 'number')) offset.setOrigin(origin());
  else controls.follow(() => offset.setOrigin(origin()));
  if (flat) {
    const length = checkNumber('the length of the normal', Portable.hypot(...surface.normal), 'positive');
    const normal = triple((axis) => constant(surface.normal[axis] / length));
    return {
      distance: dot(offset.value, normal),
      normal,
      at: (position) => dotProduct(arm(position), surface.normal) / length,
    };
  }
  const radius = controls.number('the radius', surface.radius, 'nonNegative');
  const across = triple((axis) => (axis === surface.axis ? constant(0) : offset.value[axis]));
  const [r, sign] = [sqrt(floored(dot(across, across), 1e-30)), surface.side === 'outside' ? 1 : -1];
  return {
    distance: r.sub(typeof surface.radius === 'number' ? surface.radius : controls.derived(radius)).mul(sign),
    normal: scaled(across, r.pow(-1).mul(sign)),
    at: (position) => sign * (Portable.hypot(...arm(position).filter((_, axis) => axis !== surface.axis)) - radius()),
  };
}

export interface Wall<K extends string> {
  readonly surface: Surface;
  readonly parameters: Readonly<Record<K, Control>>;
  readonly cutoff: number;
}

const DISTANCE = symbol('wallDistance');

/** The error for the particle that is farthest behind any of the walls. */
function behindWall(
  { snapshot, system }: StageContext,
  group: string,
  clearances: readonly Clearance[],
  step: number,
): LamellaError {
  const { positions, ids } = snapshot();
  let worst = { index: 0, distance: Infinity };
  for (const index of system.groups.indices(group)) {
    const distance = Math.min(...clearances.map(({ at }) => at(vectorAt(positions, index))));
    if (distance < worst.distance) worst = { index, distance };
  }
  const place = vectorAt(positions, worst.index).map(rounded).join(' ');
  return new LamellaError(
    `particle ${ids[worst.index]}, at ${place}, is on or behind a wall on step ${step}`,
    'Start every particle in front of the walls, and check their units. If it got there in the run, shorten the time step.',
  );
}

/** Walls that act through a potential of the distance. It reports the normal force on each, signed along its axis. */
export function walls<K extends string>(
  potential: WallPotential<K>,
  each: readonly Wall<NoInfer<K>>[],
  options: ExternalOptions = {},
): IntegratorStage {
  return externalField(`${potential.name} wall`, options, (context, controls) => {
    const parts = each.map(({ surface, parameters, cutoff }) => {
      const clearance = clearanceFrom(surface, context, controls);
      const values = Object.entries<Control>(parameters).map(([name, value]) => [name, controls.formula(name, value)]);
      const symbols = {
        ...Object.fromEntries(values),
        cutoff: constant(checkNumber('the cutoff', cutoff, 'positive')),
      };
      const energy = potential.energy(DISTANCE, symbols).sub(potential.energy(symbols.cutoff, symbols));
      // Named apart, so that its powers are not multiplied out.
      const distance = floored(clearance.distance, -Infinity);
      const within = (formula: Expr): Expr =>
        ifLess(distance, cutoff, substitute(formula, new Map([[DISTANCE, distance]])), 0);
      return {
        clearance,
        energy: within(energy),
        force: scaled(clearance.normal, within(differentiate(energy, DISTANCE).neg())),
      };
    });
    // The alarm may come a step late, when the forces of a plain step are finished.
    let step = 0;
    controls.follow(() => (step = context.clock.step));
    const clearances = parts.map(({ clearance }) => clearance);
    const alarm = context.alarm(() => {
      throw behindWall(context, options.group ?? 'all', clearances, step);
    });
    const force = parts
      .map((part) => part.force)
      .reduce(
        plus,
        triple(() => constant(0)),
      );
    const virials = parts.map(({ clearance, force }) => virialAt(scaled(clearance.normal, clearance.distance), force));
    return {
      force,
      energy: sum(parts.map(({ energy }) => energy)),
      virial: virials[0]?.map((_, part) => sum(virials.map((virial) => virial[part]))),
      totals: () => [...parts.map((part) => sum(part.force).neg()), ...scaled(force, -1)],
      alarm: [alarm, sum(clearances.map(({ distance }) => ifLess(0, distance, 0, 1)))],
    };
  });
}

/** Pushes particles out of a shape with the energy k d^3 / 3 at the depth d. It reports the force on the shape. */
export function indenter(
  options: ExternalOptions & { readonly surface: Surface; readonly stiffness: number },
): IntegratorStage {
  const stiffness = checkNumber('the stiffness', options.stiffness);
  return externalField('indenter', options, (context, controls) => {
    const { distance, normal } = clearanceFrom(options.surface, context, controls);
    const depth = ifLess(distance, 0, distance.neg(), 0);
    const force = scaled(normal, depth.pow(2).mul(stiffness));
    return { force, energy: depth.pow(3).mul(stiffness / 3), totals: () => scaled(force, -1) };
  });
}

/** A plane across an axis (0, 1 or 2), at a coordinate or on the face of the box. */
export interface Mirror {
  readonly axis: Axis;
  readonly side: 'lo' | 'hi';
  readonly at: Control | 'face';
}

/** The plane of a mirror, facing into the box. */
export function planeOf({ axis, side, at }: Mirror): Surface {
  const coordinate: Control = at === 'face' ? { reads: {}, value: ({ box }) => box[side][axis] } : at;
  return {
    kind: 'plane',
    point: triple((each) => (each === axis ? coordinate : 0)),
    normal: triple((each) => (each === axis ? (side === 'lo' ? 1 : -1) : 0)),
  };
}

/** Reflects the position and the velocity of a particle that has moved behind one of them. */
export function reflectingWalls(
  mirrors: readonly Mirror[],
  { group = 'all' }: { readonly group?: string } = {},
): IntegratorStage {
  return {
    name: 'reflecting walls',
    group,
    prepare: (context) => {
      const controls = new Controls(context);
      const reflections = mirrors.map((mirror): Operation => {
        if (mirror.axis >= context.system.box.dimension) {
          throw new LamellaError(`there is no ${AXIS_NAMES[mirror.axis]} in two dimensions`, 'Remove that wall.');
        }
        const { distance, normal } = clearanceFrom(planeOf(mirror), context, controls);
        return {
          update: ({ velocity }) => ({
            shift: scaled(normal, ifLess(distance, 0, distance.mul(-2), 0)),
            velocity: triple((axis) =>
              axis === mirror.axis ? ifLess(distance, 0, velocity[axis].neg(), velocity[axis]) : velocity[axis],
            ),
          }),
        };
      });
      return { afterMove: [...controls.refresh, ...reflections] };
    },
  };
}
