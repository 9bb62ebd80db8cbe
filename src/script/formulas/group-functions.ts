/** Sums over the particles of a group. */
import { RigidMotion, type Snapshot, type System } from '../../library.js';

const XYZ = ['x', 'y', 'z'];

/** The members of a group, as one body. Positions are unwrapped, except for the bounds. */
export class Body {
  constructor(
    readonly members: Int32Array,
    readonly system: System,
    readonly particles: Snapshot,
  ) {}

  get motion(): RigidMotion {
    return new RigidMotion(this.system, this.particles, this.members);
  }

  total(value: (index: number) => number): number {
    let sum = 0;
    for (const index of this.members) sum += value(index);
    return sum;
  }

  massOf(index: number): number {
    return this.system.massOf(this.particles.types[index]);
  }

  /** Of an empty group, 1e20 on the wrong side, as in LAMMPS. */
  bound(axis: number, side: -1 | 1): number {
    const { positions } = this.particles;
    let most = -1e20;
    for (const index of this.members) most = Math.max(most, side * positions[3 * index + axis]);
    return side * most;
  }

  gyration(): number {
    const { spread, mass } = this.motion;
    return Math.sqrt((spread[0][0] + spread[1][1] + spread[2][2]) / (mass || 1));
  }

  kineticEnergy(): number {
    const { velocities: v } = this.particles;
    const twice = this.total(
      (index) => this.massOf(index) * (v[3 * index] ** 2 + v[3 * index + 1] ** 2 + v[3 * index + 2] ** 2),
    );
    return (this.system.units.energyPerMassSpeedSquared * twice) / 2;
  }

  force(axis: number): number {
    const { forces } = this.particles;
    return this.total((index) => forces[3 * index + axis]);
  }
}

export interface GroupFunction {
  /** The words that may follow the group, if one must. */
  readonly parts?: readonly string[];
  /** Whether it reads no position, velocity or force. */
  readonly steady?: boolean;
  value(body: Body, part: number): number;
}

const TENSOR = ['xx', 'yy', 'zz', 'xy', 'yz', 'xz'];

export const GROUP_FUNCTIONS: Readonly<Record<string, GroupFunction>> = {
  count: { steady: true, value: (body) => body.members.length },
  mass: { steady: true, value: (body) => body.total((index) => body.massOf(index)) },
  charge: { steady: true, value: (body) => body.total((index) => body.particles.charges[index]) },
  xcm: { parts: XYZ, value: (body, axis) => body.motion.centre[axis] },
  vcm: { parts: XYZ, value: (body, axis) => body.motion.velocity[axis] },
  fcm: { parts: XYZ, value: (body, axis) => body.force(axis) },
  bound: {
    parts: XYZ.flatMap((name) => [`${name}min`, `${name}max`]),
    value: (body, part) => body.bound(part >> 1, part % 2 ? 1 : -1),
  },
  gyration: { value: (body) => body.gyration() },
  ke: { value: (body) => body.kineticEnergy() },
  angmom: { parts: XYZ, value: ({ motion, particles }, axis) => motion.moment(particles.velocities, true)[axis] },
  torque: { parts: XYZ, value: ({ motion, particles }, axis) => motion.moment(particles.forces, false)[axis] },
  inertia: {
    parts: TENSOR,
    value: (body, part) => body.motion.inertia[XYZ.indexOf(TENSOR[part][0])][XYZ.indexOf(TENSOR[part][1])],
  },
  omega: { parts: XYZ, value: (body, axis) => body.motion.spin[axis] },
};
