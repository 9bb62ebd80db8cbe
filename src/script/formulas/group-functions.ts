/** Sums over the particles of a group. */
import { particleAttribute, type Snapshot, type System, unwrappedPositions } from '../../library.js';

const XYZ = ['x', 'y', 'z'];

const AXES = [0, 1, 2];

/** The sum of the products of up to three columns. */
function total(a: Float64Array, b?: Float64Array, c?: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * (b ? b[at] : 1) * (c ? c[at] : 1);
  return sum;
}

/** The members of a group, as one body. Positions are unwrapped, except for the bounds. */
export class Body {
  private knownMasses: Float64Array | undefined;
  private readonly offsets: Float64Array[] = [];

  constructor(
    readonly members: Int32Array,
    private readonly system: System,
    private readonly particles: Snapshot,
  ) {}

  private column(values: Float64Array, axis = 0, stride = 3): Float64Array {
    const { members } = this;
    const column = new Float64Array(members.length);
    for (let at = 0; at < column.length; at++) column[at] = values[stride * members[at] + axis];
    return column;
  }

  private get masses(): Float64Array {
    this.knownMasses ??= this.column(particleAttribute('mass', this.particles, this.system), 0, 1);
    return this.knownMasses;
  }

  private mean(values: Float64Array): number {
    return values.length > 0 ? total(this.masses, values) / this.mass() : 0;
  }

  /** From the centre of mass. */
  private offset(axis: number): Float64Array {
    if (this.offsets.length === 0) {
      const unwrapped = unwrappedPositions(this.particles);
      for (const values of AXES.map((each) => this.column(unwrapped, each))) {
        const centre = this.mean(values);
        for (let at = 0; at < values.length; at++) values[at] -= centre;
        this.offsets.push(values);
      }
    }
    return this.offsets[axis];
  }

  /** One component of the sum of offset x vector. */
  private moment(vectors: Float64Array, axis: number, weights?: Float64Array): number {
    const term = (j: number, k: number): number => total(this.offset(j % 3), this.column(vectors, k % 3), weights);
    return term(axis + 1, axis + 2) - term(axis + 2, axis + 1);
  }

  private secondMoment(first: number, second = first): number {
    return total(this.masses, this.offset(first), this.offset(second));
  }

  mass(): number {
    return total(this.masses);
  }

  charge(): number {
    return total(this.column(this.particles.charges, 0, 1));
  }

  centre(axis: number): number {
    return this.mean(this.column(unwrappedPositions(this.particles), axis));
  }

  velocity(axis: number): number {
    return this.mean(this.column(this.particles.velocities, axis));
  }

  force(axis: number): number {
    return total(this.column(this.particles.forces, axis));
  }

  /** Of an empty group, 1e20 on the wrong side, as in LAMMPS. */
  bound(axis: number, side: -1 | 1): number {
    return side * this.column(this.particles.positions, axis).reduce((most, at) => Math.max(most, side * at), -1e20);
  }

  gyration(): number {
    const spread = this.secondMoment(0) + this.secondMoment(1) + this.secondMoment(2);
    return spread > 0 ? Math.sqrt(spread / this.mass()) : 0;
  }

  kineticEnergy(): number {
    const speeds = AXES.map((axis) => this.column(this.particles.velocities, axis));
    const twice = speeds.reduce((sum, along) => sum + total(this.masses, along, along), 0);
    return (this.system.units.energyPerMassSpeedSquared * twice) / 2;
  }

  angularMomentum(axis: number): number {
    return this.moment(this.particles.velocities, axis, this.masses);
  }

  torque(axis: number): number {
    return this.moment(this.particles.forces, axis);
  }

  inertia(row: number, column: number): number {
    if (row !== column) return -this.secondMoment(row, column);
    return this.secondMoment((row + 1) % 3) + this.secondMoment((row + 2) % 3);
  }

  /** Solves I omega = L by Cramer's rule. */
  angularVelocity(axis: number): number {
    const rows = AXES.map((row) => AXES.map((column) => this.inertia(row, column)));
    const momentum = AXES.map((each) => this.angularMomentum(each));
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
