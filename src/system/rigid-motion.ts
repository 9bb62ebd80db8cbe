import { AXES, triple } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';
import { crossProduct, dotProduct, type Matrix, type Point, transform } from './box.js';
import type { System } from './system.js';
import type { Configuration } from './thermometer.js';

/** A set is taken for a line if the determinant of its inertia is below this share of the cubed trace. */
const COLLINEAR = 1e-12;

/** How a set of particles moves as a whole. Positions are unwrapped, and moments are about the centre of mass. */
export class RigidMotion {
  readonly mass: number;
  readonly centre: Point;
  /** From the centre to each member. */
  private readonly arms: Float64Array;
  private readonly masses: Float64Array;

  constructor(
    system: System,
    private readonly state: Configuration,
    private readonly members: Int32Array,
  ) {
    const { positions, images, types, box } = state;
    this.masses = new Float64Array(members).map((index) => system.massOf(types[index]));
    this.arms = new Float64Array(3 * members.length);
    for (const axis of AXES) {
      const [a, b, c] = box.matrix[axis];
      for (let place = 0; place < members.length; place++) {
        const at = 3 * members[place];
        this.arms[3 * place + axis] = positions[at + axis] + a * images[at] + b * images[at + 1] + c * images[at + 2];
      }
    }
    this.mass = this.total(() => 1);
    this.centre = triple((axis) => this.total((place) => this.arms[3 * place + axis]) / (this.mass || 1));
    for (let at = 0; at < this.arms.length; at++) this.arms[at] -= this.centre[at % 3];
  }

  private total(value: (place: number) => number): number {
    let total = 0;
    for (let place = 0; place < this.masses.length; place++) total += this.masses[place] * value(place);
    return total;
  }

  get velocity(): Point {
    const { velocities } = this.state;
    return triple((axis) => this.total((place) => velocities[3 * this.members[place] + axis]) / (this.mass || 1));
  }

  /** The sum of m r r. */
  get spread(): Matrix {
    const { arms } = this;
    return triple((row) => triple((column) => this.total((place) => arms[3 * place + row] * arms[3 * place + column])));
  }

  get inertia(): Matrix {
    const { spread } = this;
    const size = spread[0][0] + spread[1][1] + spread[2][2];
    return triple((row) => triple((column) => (row === column ? size : 0) - spread[row][column]));
  }

  /** The sum of r x value, with or without the masses. */
  moment(values: Float64Array, byMass: boolean): Point {
    const { arms, members, masses } = this;
    return triple((axis) => {
      const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
      return this.total((place) => {
        const at = 3 * members[place];
        const moment = arms[3 * place + next] * values[at + last] - arms[3 * place + last] * values[at + next];
        return byMass ? moment : moment / masses[place];
      });
    });
  }

  /** The angular velocity. */
  get spin(): Point {
    const [{ inertia }, momentum] = [this, this.moment(this.state.velocities, true)];
    const size = (inertia[0][0] + inertia[1][1] + inertia[2][2]) / 2;
    const cofactors = triple((row) => crossProduct(inertia[(row + 1) % 3], inertia[(row + 2) % 3]));
    const determinant = dotProduct(inertia[0], cofactors[0]);
    // A line has the moment `size` about every axis across it, and no angular momentum along it.
    const [scaled, by] =
      determinant > COLLINEAR * Portable.pow(size, 3)
        ? [transform(cofactors, momentum), determinant]
        : [momentum, size || 1];
    return triple((axis) => scaled[axis] / by);
  }

  /** @internal */
  removeSpinFrom(velocities: Float64Array): void {
    const { spin, arms, members } = this;
    for (const axis of AXES) {
      const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
      for (let place = 0; place < members.length; place++)
        velocities[3 * members[place] + axis] -=
          spin[next] * arms[3 * place + last] - spin[last] * arms[3 * place + next];
    }
  }
}
