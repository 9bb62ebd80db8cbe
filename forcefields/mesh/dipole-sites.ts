/** The two charges of each peptide bond, which follow from three beads of the backbone. */

import type { ForceContext } from '../../src/engine/contracts.js';
import { TermList } from '../../src/engine/forces/term-list.js';
import { COMPONENTS } from '../../src/engine/thermo.js';
import type { Reals } from '../../src/kernel/arena.js';
import { differentiate } from '../../src/kernel/calculus.js';
import { atan, constant, cos, exp, floored, max, sin, sqrt, sum } from '../../src/kernel/expr.js';
import { Scope } from '../../src/kernel/scope.js';
import { cross, dot, minus, plus, scaled, triple, type Vector, vectorSymbol } from '../../src/kernel/vector.js';
import type { Int } from '../../src/kernel/wasm/int.js';
import { double, type Lanes, type Real } from '../../src/kernel/wasm/lanes.js';
import { quad } from '../../src/kernel/wasm/simd.js';
import type { Sites } from '../../src/mesh/transform.js';
import type { Handles } from '../../src/pairs/store.js';
import type { Phase, Program } from '../../src/parallel/program.js';
import * as Portable from '../../src/portable/math.js';

export interface Dipole {
  readonly charge: number;
  /** Between its two charges. */
  readonly length: number;
}

// The arms run from the vertex to the first bead and to the last. The pushes are those on the two charges.
const [FIRST, LAST] = ['first arm', 'last arm'].map(vectorSymbol);
const PUSHES = ['on plus', 'on minus'].map(vectorSymbol);

/** The angle between a dipole and its bond. */
const TILT = 1.392947;
/** Nearer to a straight line the plane of the beads is lost, so the dipole shrinks onto its bond. */
const LEAST_SINE = 0.1;

const unit = (arm: Vector): Vector => scaled(arm, floored(dot(arm, arm), 1e-60).pow(-0.5));

/** The unit vector towards the positive charge. It turns about the bond by an angle that depends on the bend. */
function dipoleDirection(): Vector {
  const [w, v] = [unit(FIRST), unit(LAST)];
  const sine = sqrt(floored(dot(cross(w, v), cross(w, v)), 1e-16));
  const bend = constant(Math.PI / 2).sub(atan(dot(w, v).div(sine)));
  const switched = exp(bend.sub(1.73).div(0.025)).add(1).pow(-1);
  const turn = sum([0.094, bend.mul(-1.607), switched.mul(1.883)]);
  const normal = scaled(cross(w, v), max(sine, LEAST_SINE).pow(-1));
  const across = plus(scaled(normal, cos(turn)), scaled(cross(normal, v), sin(turn)));
  return plus(scaled(v, Portable.cos(TILT)), scaled(across, Portable.sin(TILT)));
}

/** What the forces on the charges come to, in columns that have a place for each dipole. */
export interface Transfer {
  /** On the three beads, by bead and then by axis. */
  readonly forces: readonly Float64Array[];
  /** The virial that the beads have beyond that of the charges, which do not follow a strain as points would. */
  readonly virials: readonly Float64Array[];
}

/** Dipoles are few, so their geometry is in double precision. A dipole has one place, and its negative charge another. */
export class DipoleSites {
  /** The number of places for dipoles. Some are idle. */
  readonly length: number;
  /** For each place, the first of its three beads in `beads`, or -1. */
  readonly starts: Int32Array;
  /** Of the box, for each charge. The two of a dipole lie in the same image. */
  readonly fractions: readonly Float64Array[];
  private readonly list: TermList;
  /** From the vertex to the two charges. */
  private readonly offsets: readonly Vector[];

  /** `beads` holds three indices for each dipole. */
  constructor(
    private readonly context: ForceContext,
    readonly beads: Int32Array,
    readonly dipole: Dipole,
  ) {
    this.list = new TermList(context.arena, context.space.store, beads, 3);
    context.space.store.followIndices(beads);
    this.length = this.list.length;
    this.starts = this.list.fill(new Int32Array(this.length).fill(-1), (term) => 3 * term);
    this.fractions = triple(() => context.arena.float64(2 * this.length));
    this.offsets = [1, -1].map((side) =>
      plus(scaled(LAST, 1 / 2), scaled(dipoleDirection(), (side * dipole.length) / 2)),
    );
  }

  /** A column of the charges. */
  charges(): Float64Array {
    const charges = this.context.arena.float64(2 * this.length);
    this.weigh(charges, () => 1);
    return charges;
  }

  weigh(charges: Float64Array, shareAt: (place: number) => number): void {
    for (const [place, start] of this.starts.entries()) {
      charges[place] = start < 0 ? 0 : this.dipole.charge * shareAt(place);
      charges[this.length + place] = -charges[place];
    }
  }

  sites(lanes: Lanes, charges: Float64Array): Sites {
    const read = ({ byteOffset }: Float64Array, place: Int): Real => double.load(byteOffset, place.shl(3));
    return {
      count: 2 * this.length,
      gathered: 2 * this.length,
      read: (place) => ({
        fractions: triple((axis) => read(this.fractions[axis], place)),
        weight: lanes.convert(read(charges, place)),
      }),
    };
  }

  /** A record for each charge. */
  records(): Reals {
    return this.context.arena.reals(this.context.space.store.lanes.bytes, 8 * this.length);
  }

  transfer(): Transfer {
    const columns = (length: number): Float64Array[] =>
      Array.from({ length }, () => this.context.arena.float64(this.length));
    return { forces: columns(9), virials: columns(COMPONENTS.length) };
  }

  /** Works out `fractions`. */
  compilePlacing(program: Program): Phase[] {
    const { store, geometry } = this.context.space;
    return this.overDipoles(program, 'place dipoles', (scope, members, at) => {
      const vertex = store.loadPositions(members[1]);
      for (const [side, offset] of this.offsets.entries()) {
        const fractions = geometry.fractions(triple((axis) => double.add(vertex[axis], scope.value(offset[axis]))));
        for (const [axis, column] of this.fractions.entries())
          double.store(column.byteOffset + 8 * side * this.length, at.shl(1), fractions[axis]);
      }
    });
  }

  /** Hands the forces of the `fields` at the charges on to the beads, by the chain rule, or else only records them. */
  compileTransfer(program: Program, fields: Reals, record?: Transfer): Phase[] {
    const { store } = this.context.space;
    const { lanes } = store;
    const work = sum(this.offsets.map((offset, side) => dot(offset, PUSHES[side])));
    const [onFirst, onLast] = [FIRST, LAST].map((arm) => triple((axis) => differentiate(work, arm[axis])));
    const forces = [onFirst, minus(plus(PUSHES[0], PUSHES[1]), plus(onFirst, onLast)), onLast];
    const virials = COMPONENTS.map(([a, b]) =>
      sum([
        FIRST[a].mul(onFirst[b]),
        LAST[a].mul(onLast[b]),
        ...this.offsets.map((offset, side) => offset[a].mul(PUSHES[side][b]).neg()),
      ]),
    );
    return this.overDipoles(program, 'dipoles to beads', (scope, members, at, occupied) => {
      for (const [side, push] of PUSHES.entries()) {
        const first = fields.byteOffset + 4 * lanes.bytes * side * this.length;
        const field = lanes.columns(quad((lane) => lanes.loadRow(first + 4 * lanes.bytes * lane, at.mul(lanes.bytes))));
        const charge = lanes.select(occupied, lanes.constant((1 - 2 * side) * this.dipole.charge));
        scope.bindVector(push, 3, () => triple((axis) => double.convert(lanes.mul(field[axis], charge))));
      }
      if (record) {
        const columns = [...record.forces, ...record.virials];
        for (const [place, formula] of [...forces.flat(), ...virials].entries())
          double.store(columns[place].byteOffset, at.shl(1), scope.value(formula));
        return;
      }
      for (const [bead, force] of forces.entries()) {
        store.addForces(
          triple((axis) => lanes.convert(scope.value(force[axis]))),
          members[bead],
        );
      }
    });
  }

  private overDipoles(
    program: Program,
    name: string,
    write: (scope: Scope, members: readonly Handles[], at: Int, occupied: Real) => void,
  ): Phase[] {
    const { geometry } = this.context.space;
    return this.list.compile(program, name, 'Kspace', () => ({
      batch({ members, at, occupied }) {
        const scope = new Scope(double);
        for (const [end, arm] of [FIRST, LAST].entries()) {
          const { vector } = geometry.separation(members[2 * end], members[1]);
          scope.bindVector(arm, 3, () => triple((axis) => double.convert(vector[axis])));
        }
        write(scope, members, at, occupied);
      },
      close: () => undefined,
    }));
  }
}
