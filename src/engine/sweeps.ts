import { Uniforms } from '../kernel/uniforms.js';
import { AXES, type Triple, triple } from '../kernel/vector.js';
import { when } from '../kernel/wasm/control.js';
import { type Int, loadInt, storeInt } from '../kernel/wasm/int.js';
import { double, type Real, RealVariable, type Row } from '../kernel/wasm/lanes.js';
import { i32x4, i64x2, type Quad, quad, v128 } from '../kernel/wasm/simd.js';
import { MatrixUniform } from '../pairs/matrix-uniform.js';
import { type Handles, handlesFrom, POSITION_BYTES } from '../pairs/store.js';
import type { Alarm } from '../parallel/alarms.js';
import type { Phase, Program } from '../parallel/program.js';
import { type Box, transform } from '../system/box.js';
import type { ForceContext } from './contracts.js';
import type { Diagnosis } from './diagnosis.js';
import type { Lanewise, Moment, Stages } from './stages.js';

/** The passes over all particles that integrate their motion, and hand them to the sort. */
export class Sweeps {
  private readonly runaway: Alarm;
  private readonly infiniteForce: Alarm;
  private readonly escaped: Alarm;
  /** position -> stretch x position + shift carries particles along with a changing box. */
  private readonly stretch: MatrixUniform;
  private readonly shift: Uniforms;

  constructor(
    private readonly context: ForceContext,
    private readonly stages: Stages,
    private readonly longestMove: number,
    diagnosis: Diagnosis,
  ) {
    const { alarms, arena } = context;
    this.runaway = alarms.add(() => diagnosis.runaway());
    this.infiniteForce = alarms.add(() => diagnosis.infiniteForce());
    this.escaped = alarms.add(() => diagnosis.escaped());
    this.stretch = new MatrixUniform(arena);
    this.shift = new Uniforms(arena, 3);
  }

  setBoxMotion(from: Box, to: Box): void {
    const columns = triple((column) =>
      transform(
        to.matrix,
        triple((row) => from.inverse[row][column]),
      ),
    );
    const stretch = triple((row) => triple((column) => columns[column][row]));
    const movedOrigin = transform(stretch, from.lo);
    this.stretch.set(stretch);
    for (const axis of AXES) this.shift.set(axis, to.lo[axis] - movedOrigin[axis]);
  }

  /** Updates velocities and forces where they are, and keeps the old velocities for a replay. */
  inPlace(program: Program, moments: readonly Moment[]): Phase {
    const { store } = this.context.space;
    const { lanes } = store;
    return this.phase(program, moments.join('+'), (chunk) =>
      store.forChunk(chunk, (slot) => {
        const handles = handlesFrom(slot);
        store.storeVectors(store.velocity.staged, handles, store.loadVectors(store.velocity.sorted, handles));
        const { velocity, force } = this.integrate(moments, handles);
        const size = lanes.sum(force.map((component) => lanes.abs(component)));
        this.infiniteForce.raiseIf(lanes.anyNotBelow(size, lanes.constant(Infinity)));
        store.storeVectors(store.velocity.sorted, handles, velocity);
        store.storeVectors(store.force, handles, force);
      }),
    );
  }

  /** Moves the particles, wraps them, and stages them for the sort. */
  moving(program: Program, moments: readonly Moment[]): Phase {
    const { store, sort } = this.context.space;
    const carried = this.stages.movesBox && moments.includes('start');
    return this.phase(program, [...moments, 'stage'].join('+'), (chunk) => {
      const binner = sort.binChunk(chunk);
      store.forChunk(chunk, (slot) => {
        const handles = handlesFrom(slot);
        const state = this.integrate(moments, handles);
        this.stageVelocities(handles, state);
        const records = loadPositions(store.position.sorted, slot);
        const moved = this.displaced(slot, double.columns(records), state.displacement);
        const { position, fractions } = this.wrapped(handles, carried ? this.carried(moved) : moved);
        this.stagePositions(slot, position, records);
        this.checkFaces(fractions);
        binner.add(slot, fractions);
      });
      binner.close();
    });
  }

  /** Bins the staged particles again, after the box has followed them. */
  rebinning(program: Program): Phase {
    const { store, sort, geometry } = this.context.space;
    return this.phase(program, 'rebin', (chunk) => {
      const binner = sort.binChunk(chunk);
      store.forChunk(chunk, (slot) =>
        binner.add(slot, geometry.fractions(double.columns(loadPositions(store.position.staged, slot)))),
      );
      binner.close();
    });
  }

  private phase(program: Program, name: string, body: (chunk: Int) => void): Phase {
    const job = program.job(name, body);
    const { chunks } = this.context.space.store;
    return { section: 'Move', run: () => job(chunks) };
  }

  private integrate(moments: readonly Moment[], handles: Handles): Lanewise {
    const { store } = this.context.space;
    return moments.reduce<Lanewise>((state, moment) => this.stages.apply(moment, handles, state), {
      velocity: store.loadVectors(store.velocity.sorted, handles),
      force: store.loadVectors(store.force, handles),
    });
  }

  private stageVelocities(handles: Handles, { velocity, prediction }: Lanewise): void {
    const { store } = this.context.space;
    store.storeVectors(store.velocity.staged, handles, velocity);
    if (!store.predictedVelocity) return;
    const predicted = prediction ? triple((axis) => store.lanes.add(velocity[axis], prediction[axis])) : velocity;
    store.storeVectors(store.predictedVelocity.staged, handles, predicted);
  }

  private displaced(slot: Int, position: Triple<Real>, displacement: Triple<Real> | undefined): Triple<Real> {
    if (!displacement) return position;
    const { store } = this.context.space;
    const { lanes } = store;
    const real = lanes.maskFrom(store.occupied(slot));
    const move = triple((axis) => lanes.select(real, displacement[axis]));
    const squared = lanes.sum(move.map((component) => lanes.mul(component, component)));
    this.runaway.raiseIf(lanes.anyNotBelow(squared, lanes.constant(this.longestMove ** 2)));
    return triple((axis) => double.add(position[axis], double.convert(move[axis])));
  }

  private carried(position: Triple<Real>): Triple<Real> {
    const stretched = this.stretch.times(double, 'upper', position);
    const { dimension } = this.context.system.box;
    return triple((axis) =>
      axis < dimension ? double.add(stretched[axis], this.shift.read(double, axis)) : position[axis],
    );
  }

  private wrapped(handles: Handles, unwrapped: Triple<Real>): { position: Triple<Real>; fractions: Triple<Real> } {
    const { geometry, store } = this.context.space;
    const firstFractions = geometry.fractions(unwrapped);
    const crossings = geometry.wholeBoxes(firstFractions, 'floor');
    const position = triple((axis) => new RealVariable(double, unwrapped[axis]));
    const fractions = triple((axis) => new RealVariable(double, firstFractions[axis]));
    when(double.any(crossings.flat()), () => {
      const inside = geometry.lessBoxes(unwrapped, crossings);
      // Worked out anew, because the sort derives the same numbers from the stored position and must agree.
      const insideFractions = geometry.fractions(inside);
      for (const axis of AXES) {
        position[axis].set(inside[axis]);
        fractions[axis].set(insideFractions[axis]);
        const [flags, steps] = [store.images.byteOffset + 4 * axis, double.toInts(crossings[axis])];
        for (const [lane, handle] of handles.entries()) {
          const at = store.indexOf(handle).mul(12);
          storeInt(flags, at, loadInt(flags, at).add(i32x4.lane(steps, lane)));
        }
      }
    });
    return { position: triple((axis) => position[axis].value), fractions: triple((axis) => fractions[axis].value) };
  }

  private stagePositions(slot: Int, [x, y, z]: Triple<Real>, old: Quad<Row>): void {
    const staged = this.context.space.store.position.staged.byteOffset;
    for (const [lane, [, zAndIdentity]] of old.entries()) {
      const [half, part] = [lane >> 1, lane & 1];
      double.storeRow(staged + POSITION_BYTES * lane, slot.mul(POSITION_BYTES), [
        i64x2.shuffle(x[half], y[half], [part, 2 + part]),
        i64x2.shuffle(z[half], zAndIdentity, [part, 3]),
      ]);
    }
  }

  private checkFaces(fractions: Triple<Real>): void {
    const { axes, boundaries } = this.context.system.box;
    for (const axis of axes) {
      const [lower, upper] = boundaries[axis];
      if (lower === 'fixed') this.escaped.raiseIf(double.any(double.less(fractions[axis], double.constant(0))));
      if (upper === 'fixed') this.escaped.raiseIf(double.any(double.less(double.constant(1), fractions[axis])));
    }
  }
}

function loadPositions(records: Float64Array, slot: Int): Quad<Row> {
  const at = slot.mul(POSITION_BYTES);
  return quad((lane) => [0, 16].map((part) => v128.load(records.byteOffset + POSITION_BYTES * lane + part, at)));
}
