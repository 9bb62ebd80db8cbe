import { type Expr, symbol } from '../kernel/expr.js';
import { ParameterTable } from '../kernel/parameter-table.js';
import { Scope } from '../kernel/scope.js';
import { Uniforms } from '../kernel/uniforms.js';
import { AXES, type Triple, triple, type Vector, vectorSymbol } from '../kernel/vector.js';
import { double, type Real } from '../kernel/wasm/lanes.js';
import { gather32, quad, v128 } from '../kernel/wasm/simd.js';
import { mixLanes } from '../system/noise.js';
import type { ForceContext } from './contracts.js';
import type { OffsetKind, ParticleState, Scratch, StageSymbols } from './operations.js';
import type { Quartet } from './quartet.js';
import { SiftedParticles } from './sifted-particles.js';
import { bindUniforms } from './step-values.js';

export const PARTICLE: ParticleState = { velocity: vectorSymbol('velocity'), force: vectorSymbol('force') };

type Source<T> = (particles: Quartet) => T;

/** Hands out the symbols of the stages' formulas, and knows the code that reads each. */
export class SymbolSources {
  readonly symbols: StageSymbols;
  private readonly table: ParameterTable;
  private readonly scalars = new Map<Expr, Source<Real>>();
  private readonly vectors = new Map<Vector, Source<Triple<Real>>>([
    [PARTICLE.velocity, (particles) => particles.get('velocity')],
    [PARTICLE.force, (particles) => particles.get('force')],
  ]);
  private readonly scratches = new Map<Scratch, Float32Array | Float64Array>();

  constructor(private readonly context: ForceContext) {
    const { system, arena, space, stepValues } = context;
    const { store } = space;
    const { lanes } = store;
    this.table = new ParameterTable(arena, lanes, system.typeCount);
    this.symbols = {
      mass: this.table.parameter(system.inertias()),
      byType: (values) => this.table.parameter(values),
      noise: (seed, distribution) => {
        const keys = triple(() => stepValues.noiseStream(seed));
        const drawn = this.vector(({ handles }) => {
          const tokens = v128.load(store.tokenAt.byteOffset, store.wordOffset(handles[0]));
          return triple((axis) => distribution.draw(lanes, mixLanes(v128.xor(tokens, v128.load32Splat(keys[axis])))));
        });
        return triple((axis) => distribution.shape(drawn[axis]));
      },
      draws: (seed) => stepValues.draws(seed),
      register: () => stepValues.register(),
      particleRegister: () => {
        const values = store.followRows(arena.reals(lanes.bytes, store.capacity + 1));
        return {
          value: this.scalar(({ handles }) =>
            lanes.gather(
              values.byteOffset,
              quad((lane) => store.indexOf(handles[lane]).mul(lanes.bytes)),
            ),
          ),
          set(given, stride = 1, first = 0) {
            for (let index = 0; index < store.count; index++) values[index] = given[stride * index + first];
          },
        };
      },
      scratch: () => {
        const records = arena.reals(lanes.bytes, 4 * (store.slotCapacity + 1));
        const scratch = { value: this.vector(({ handles }) => store.loadVectors(records, handles)) };
        this.scratches.set(scratch, records);
        return scratch;
      },
      particleList: () => new SiftedParticles(arena, space),
      offset: (kind) => {
        const origin = new Uniforms(arena, 3);
        return {
          value: this.vector((particles) => this.offsetFrom(origin, kind, particles)),
          setOrigin(point) {
            for (const axis of AXES) origin.set(axis, point[axis]);
          },
        };
      },
    };
  }

  private scalar(source: Source<Real>): Expr {
    const name = symbol(`stage${this.scalars.size}`);
    this.scalars.set(name, source);
    return name;
  }

  private vector(source: Source<Triple<Real>>): Vector {
    const names = vectorSymbol(`stage${this.vectors.size}`);
    this.vectors.set(names, source);
    return names;
  }

  private offsetFrom(origin: Uniforms, kind: OffsetKind, particles: Quartet): Triple<Real> {
    const { store, geometry } = this.context.space;
    const position = particles.get('position');
    let offset: Triple<Real> = triple((axis) => double.sub(position[axis], origin.read(double, axis)));
    if (kind === 'nearestImage') offset = geometry.nearestImage(offset);
    if (kind === 'unwrapped') {
      const rows = quad((lane) => store.indexOf(particles.handles[lane]).mul(12));
      const images = triple((axis) => double.neg(double.fromInts(gather32(store.images.byteOffset + 4 * axis, rows))));
      offset = geometry.lessBoxes(offset, images);
    }
    return triple((axis) => store.lanes.convert(offset[axis]));
  }

  recordsOf(scratch: Scratch): Float32Array | Float64Array {
    return this.scratches.get(scratch) as Float32Array | Float64Array;
  }

  /** Each operation has a scope of its own, so its arithmetic is the same whichever others share its sweep. */
  scopeFor(particles: Quartet): Scope {
    const { space, system, stepValues } = this.context;
    const { store } = space;
    const scope = new Scope(store.lanes, {
      table: this.table,
      rowOffsets: () => quad((lane) => store.typeOf(particles.handles[lane]).mul(store.lanes.bytes)),
    });
    for (const [name, source] of this.scalars) scope.bind(name, () => source(particles));
    for (const [names, source] of this.vectors) scope.bindVector(names, system.box.dimension, () => source(particles));
    return bindUniforms(scope, stepValues);
  }
}
