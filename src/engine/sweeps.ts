import { AXES, type Triple, triple } from '../kernel/vector.js';
import { when } from '../kernel/wasm/control.js';
import { type Int, loadInt, storeInt } from '../kernel/wasm/int.js';
import { double, type Real, RealVariable } from '../kernel/wasm/lanes.js';
import { i32x4 } from '../kernel/wasm/simd.js';
import { MatrixUniform } from '../pairs/matrix-uniform.js';
import { handlesFrom } from '../pairs/store.js';
import type { Alarm } from '../parallel/alarms.js';
import type { Phase, Program } from '../parallel/program.js';
import type { ForceContext } from './contracts.js';
import type { Diagnosis } from './diagnosis.js';
import { Quartet, type SweepStep } from './quartet.js';

/** The passes over all particles that integrate their motion, and hand them to the sort. */
export class Sweeps {
  /** Keeps the velocities that the forces saw, for a replay. */
  readonly keepVelocities: SweepStep;
  readonly checkForces: SweepStep;
  /** Stands in for the sort, for forces that need no search. */
  readonly inPlace: SweepStep;
  /** The velocity of the box's edges, if a particle that crosses a face takes on that of its image. */
  readonly edgeRates: MatrixUniform | undefined;
  private readonly escaped: Alarm;

  constructor(
    private readonly context: ForceContext,
    diagnosis: Diagnosis,
    dragsImages: boolean,
  ) {
    const { alarms, arena, space } = context;
    const { store } = space;
    const { lanes } = store;
    const infiniteForce = alarms.add(() => diagnosis.infiniteForce());
    this.escaped = alarms.add(() => diagnosis.escaped());
    this.edgeRates = dragsImages ? new MatrixUniform(arena) : undefined;
    this.keepVelocities = {
      write: (particles) => store.storeVectors(store.velocity.staged, particles.handles, particles.get('velocity')),
    };
    this.inPlace = {
      write(particles) {
        const { geometry } = space;
        particles.set(
          'force',
          triple(() => lanes.constant(0)),
        );
        if (geometry.variant.fixedPoint)
          geometry.storeView(particles.slot, geometry.fractions(particles.get('position')), i32x4.constant(0));
      },
    };
    this.checkForces = {
      write(particles) {
        const size = lanes.sum(particles.get('force').map((component) => lanes.abs(component)));
        infiniteForce.raiseIf(lanes.anyNotBelow(lanes.select(particles.members(1), size), lanes.constant(Infinity)));
      },
    };
  }

  /** A sweep that does not hand over leaves its changes in place. */
  compile(program: Program, steps: readonly SweepStep[], handsOver: boolean): Phase[] {
    const { store, sort } = this.context.space;
    const sweep = this.phase(program, handsOver ? 'move' : 'sweep', (chunk) => {
      const binner = handsOver ? sort.binChunk(chunk) : undefined;
      store.forChunk(chunk, (slot) => {
        const particles = new Quartet(store, slot);
        for (const step of steps) step.write(particles, chunk);
        if (binner) binner.add(slot, this.stage(particles));
        else particles.storeChanges();
      });
      binner?.close();
    });
    const onHost = (when: 'before' | 'after'): Phase[] => {
      const calls = steps.flatMap((step) => step[when] ?? []);
      const run = (): undefined => {
        for (const call of calls) call();
      };
      return calls.length > 0 ? [{ section: 'Move', run }] : [];
    };
    return [...onHost('before'), sweep, ...onHost('after')];
  }

  /** Bins the staged particles as they are. */
  rebinning(program: Program): Phase {
    const { store, sort, geometry } = this.context.space;
    const rebin = (chunk: Int): void => {
      const binner = sort.binChunk(chunk);
      store.forChunk(chunk, (slot) =>
        binner.add(slot, geometry.fractions(store.loadPositions(handlesFrom(slot), 'staged'))),
      );
      binner.close();
    };
    return program.once([this], () => this.phase(program, 'rebin', rebin));
  }

  private phase(program: Program, name: string, body: (chunk: Int) => void): Phase {
    const job = program.job(name, body);
    const { store } = this.context.space;
    return { section: 'Move', run: () => job(store.chunks) };
  }

  /** Wraps the particles and stages them for the sort. Returns their fractional coordinates. */
  private stage(particles: Quartet): Triple<Real> {
    const { store } = this.context.space;
    const { lanes } = store;
    const { handles, prediction } = particles;
    const velocity = particles.get('velocity');
    store.storeVectors(store.velocity.staged, handles, velocity);
    if (store.predictedVelocity) {
      const predicted = prediction ? triple((axis) => lanes.add(velocity[axis], prediction[axis])) : velocity;
      store.storeVectors(store.predictedVelocity.staged, handles, predicted);
    }
    const { position, fractions } = this.wrapped(particles);
    particles.storePositions(store.position.staged, position);
    this.checkFaces(fractions);
    return fractions;
  }

  private wrapped(particles: Quartet): { position: Triple<Real>; fractions: Triple<Real> } {
    const { geometry, store } = this.context.space;
    const { lanes } = store;
    const [unwrapped, velocity] = [particles.get('position'), particles.get('velocity')];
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
        for (const [lane, handle] of particles.handles.entries()) {
          const at = store.indexOf(handle).mul(12);
          storeInt(flags, at, loadInt(flags, at).add(i32x4.lane(steps, lane)));
        }
      }
      const jump = this.edgeRates?.times(double, 'upper', crossings);
      if (!jump) return;
      const own = triple((axis) => lanes.sub(velocity[axis], lanes.convert(jump[axis])));
      store.storeVectors(store.velocity.staged, particles.handles, own);
    });
    return { position: triple((axis) => position[axis].value), fractions: triple((axis) => fractions[axis].value) };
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
