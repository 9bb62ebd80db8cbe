/** Sums over the particles of a group. */
import type { Snapshot, System } from '../../library.js';

const XYZ = ['x', 'y', 'z'];

/** The members of a group, as one body. Positions are unwrapped, except for the bounds. */
export class Body {
  constructor(
    readonly members: Int32Array,
    private readonly system: System,
    private readonly particles: Snapshot,
  ) {}

  private sum(term: (index: number) => number): number {
    let total = 0;
    for (const index of this.members) total += term(index);
    return total;
  }

  /** The sum of mass x term. */
  private weighted(term: (index: number) => number): number {
    const { system, particles } = this;
    const { types } = particles;
    return this.sum((index) => (system.masses[types[index] - 1] ?? system.massOf(types[index])) * term(index));
  }

  private mean(term: (index: number) => number): number {
    return this.members.length > 0 ? this.weighted(term) / this.mass() : 0;
  }

  private unwrapped(axis: number, origin = 0): (index: number) => number {
    const { positions, images, box } = this.particles;
    const [a, b, c] = box.matrix[axis];
    return (i) => positions[3 * i + axis] + a * images[3 * i] + b * images[3 * i + 1] + c * images[3 * i + 2] - origin;
  }

  private offset(axis: number): (index: number) => number {
    return this.unwrapped(axis, this.centre(axis));
  }

  /** One component of offset x vector. */
  private moment(vectors: Float64Array, axis: number): (index: number) => number {
    const [j, k] = [(axis + 1) % 3, (axis + 2) % 3];
    const [alongJ, alongK] = [this.offset(j), this.offset(k)];
    return (index) => alongJ(index) * vectors[3 * index + k] - alongK(index) * vectors[3 * index + j];
  }

  private secondMoment(first: number, second: number): number {
    const [a, b] = [this.offset(first), this.offset(second)];
    return this.weighted((index) => a(index) * b(index));
  }

  mass(): number {
    return this.weighted(() => 1);
  }

  charge(): number {
    const { charges } = this.particles;
    return this.sum((index) => charges[index]);
  }

  centre(axis: number): number {
    return this.mean(this.unwrapped(axis));
  }

  velocity(axis: number): number {
    const { velocities } = this.particles;
    return this.mean((index) => velocities[3 * index + axis]);
  }

  force(axis: number): number {
    const { forces } = this.particles;
    return this.sum((index) => forces[3 * index + axis]);
  }

  /** Of an empty group, 1e20 on the wrong side, as in LAMMPS. */
  bound(axis: number, side: -1 | 1): number {
    const { positions } = this.particles;
    return side * this.members.reduce((most, index) => Math.max(most, side * positions[3 * index + axis]), -1e20);
  }

  gyration(): number {
    const spread = this.secondMoment(0, 0) + this.secondMoment(1, 1) + this.secondMoment(2, 2);
    return spread > 0 ? Math.sqrt(spread / this.mass()) : 0;
  }

  kineticEnergy(): number {
    const v = this.particles.velocities;
    const twice = this.weighted((index) => v[3 * index] ** 2 + v[3 * index + 1] ** 2 + v[3 * index + 2] ** 2);
    return (this.system.units.energyPerMassSpeedSquared * twice) / 2;
  }

  angularMomentum(axis: number): number {
    return this.weighted(this.moment(this.particles.velocities, axis));
  }

  torque(axis: number): number {
    return this.sum(this.moment(this.particles.forces, axis));
  }

  inertia(row: number, column: number): number {
    if (row !== column) return -this.secondMoment(row, column);
    const [j, k] = [(row + 1) % 3, (row + 2) % 3];
    return this.secondMoment(j, j) + this.secondMoment(k, k);
  }

  /** Solves I omega = L by Cramer's rule. */
  angularVelocity(axis: number): number {
    const axes = [0, 1, 2];
    const rows = axes.map((row) => axes.map((column) => this.inertia(row, column)));
    const momentum = axes.map((each) => this.angularMomentum(each));
    const halfTrace = (rows[0][0] + rows[1][1] + rows[2][2]) / 2;
    if (determinant(rows) > 1e-12 * halfTrace ** 3) return determinant(rows.with(axis, momentum)) / determinant(rows);
    // Particles on a line turn about axes across it, for which the moment of inertia is half the trace.
    return this.members.length > 1 && halfTrace > 0 ? momentum[axis] / halfTrace : 0;
  }
}

const determinant = ([a, b, c]: readonly number[][]): number =>
  a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0]);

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
  mass: { steady: true, value: (body) => body.mass() },
  charge: { steady: true, value: (body) => body.charge() },
  xcm: { parts: XYZ, value: (body, axis) => body.centre(axis) },
  vcm: { parts: XYZ, value: (body, axis) => body.velocity(axis) },
  fcm: { parts: XYZ, value: (body, axis) => body.force(axis) },
  bound: {
    parts: XYZ.flatMap((name) => [`${name}min`, `${name}max`]),
    value: (body, part) => body.bound(part >> 1, part % 2 ? 1 : -1),
  },
  gyration: { value: (body) => body.gyration() },
  ke: { value: (body) => body.kineticEnergy() },
  angmom: { parts: XYZ, value: (body, axis) => body.angularMomentum(axis) },
  torque: { parts: XYZ, value: (body, axis) => body.torque(axis) },
  inertia: {
    parts: TENSOR,
    value: (body, part) => body.inertia(XYZ.indexOf(TENSOR[part][0]), XYZ.indexOf(TENSOR[part][1])),
  },
  omega: { parts: XYZ, value: (body, axis) => body.angularVelocity(axis) },
};
