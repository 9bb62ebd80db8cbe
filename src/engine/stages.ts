import { LamellaError } from '../errors.js';
import type { Expr } from '../kernel/expr.js';
import { ParameterTable } from '../kernel/parameter-table.js';
import { Scope } from '../kernel/scope.js';
import { type Triple, triple, type Vector, vectorSymbol } from '../kernel/vector.js';
import type { Real } from '../kernel/wasm/lanes.js';
import { quad, v128 } from '../kernel/wasm/simd.js';
import type { Handles } from '../pairs/store.js';
import type { Box } from '../system/box.js';
import { type Distribution, mixLanes } from '../system/noise.js';
import type { ForceContext, IntegratorStage, ParticleState, ParticleUpdate, StagePlan } from './contracts.js';
import { bindUniforms } from './step-values.js';

export type Moment = 'start' | 'addForce' | 'finish';

/** Four particles in the middle of a sweep. */
export type Lanewise = { readonly [K in keyof ParticleUpdate]: Triple<Real> } & {
  readonly [K in keyof ParticleState]: Triple<Real>;
};

const PARTICLE: ParticleState = { velocity: vectorSymbol('velocity'), force: vectorSymbol('force') };

interface PreparedStage {
  readonly stage: IntegratorStage;
  readonly plan: StagePlan;
  readonly groupBit: number;
}

interface NoiseSource {
  readonly drawn: Vector;
  readonly distribution: Distribution;
  readonly keys: Triple<number>;
}

/** Turns the formulas of the integrator's stages into kernel code. */
export class Stages {
  private readonly prepared: PreparedStage[];
  private readonly boxMovers: StagePlan[];
  private readonly table: ParameterTable;
  private readonly noises: NoiseSource[] = [];

  constructor(
    private readonly context: ForceContext,
    stages: readonly IntegratorStage[],
  ) {
    const { system, arena, space } = context;
    this.table = new ParameterTable(arena, space.store.lanes, system.typeCount);
    const mass: Expr = this.table.parameter(system.inertias());
    const noise = (seed: number, distribution: Distribution): Vector => {
      const drawn = vectorSymbol(`noise${this.noises.length}`);
      this.noises.push({ drawn, distribution, keys: triple(() => context.stepValues.noiseStream(seed)) });
      return triple((axis) => distribution.shape(drawn[axis]));
    };
    this.prepared = stages.map((stage) => ({
      stage,
      plan: stage.prepare({ ...context, mass, noise }),
      groupBit: system.groups.bit(stage.group),
    }));
    this.boxMovers = this.prepared.map(({ plan }) => plan).filter((plan) => plan.moveBox);
    if (this.thoseGiving('prediction').length > 0) space.store.enablePredictedVelocity();
    this.refuseDoubleIntegration();
  }

  private thoseGiving(part: keyof ParticleUpdate): PreparedStage[] {
    return this.prepared.filter(({ plan }) => plan.start?.(PARTICLE)[part]);
  }

  private refuseDoubleIntegration(): void {
    const { groupMasks, ids } = this.context.system.particles;
    const movers = this.thoseGiving('displacement');
    for (const [place, a] of movers.entries()) {
      for (const b of movers.slice(place + 1)) {
        const shared = groupMasks.findIndex((mask) => (mask & a.groupBit) !== 0 && (mask & b.groupBit) !== 0);
        if (shared < 0) continue;
        throw new LamellaError(
          `particle ${ids[shared]} would be moved twice each step, as one of "${a.stage.group}" and of "${b.stage.group}"`,
          'Remove one of the two integrators, or give them groups that do not overlap.',
        );
      }
    }
  }

  get movesParticles(): boolean {
    return this.thoseGiving('displacement').length > 0;
  }

  get movesBox(): boolean {
    return this.boxMovers.length > 0;
  }

  nextBox(box: Box): Box {
    return this.boxMovers.reduce((moved, plan) => plan.moveBox?.(moved) ?? moved, box);
  }

  /** Each update is lowered by itself, so its arithmetic is the same whichever others share its sweep. */
  apply(moment: Moment, handles: Handles, before: Lanewise): Lanewise {
    const { store } = this.context.space;
    const { lanes } = store;
    return this.prepared.reduce((state, { plan, groupBit }): Lanewise => {
      const update: ParticleUpdate | undefined = plan[moment]?.(PARTICLE);
      if (!update) return state;
      const scope = this.scopeFor(handles, state);
      const inGroup = groupBit === 1 ? undefined : lanes.maskFrom(store.inGroup(handles, groupBit));
      const updated = (part: keyof ParticleUpdate): Triple<Real> | undefined => {
        const [formulas, old] = [update[part], state[part]];
        if (!formulas) return old;
        const values = scope.vector(formulas);
        return inGroup ? triple((axis) => lanes.select(inGroup, values[axis], old?.[axis])) : values;
      };
      return {
        velocity: updated('velocity') ?? state.velocity,
        force: updated('force') ?? state.force,
        displacement: updated('displacement'),
        prediction: updated('prediction'),
      };
    }, before);
  }

  private scopeFor(handles: Handles, state: Lanewise): Scope {
    const { space, system, stepValues } = this.context;
    const { store } = space;
    const { lanes } = store;
    const { dimension } = system.box;
    const scope = new Scope(lanes, {
      table: this.table,
      rowOffsets: () => quad((lane) => store.typeOf(handles[lane]).mul(lanes.bytes)),
    });
    for (const { drawn, distribution, keys } of this.noises) {
      scope.bindVector(drawn, dimension, () => {
        const tokens = v128.load(store.tokenAt.byteOffset, store.wordOffset(handles[0]));
        return triple((axis) => distribution.draw(lanes, mixLanes(v128.xor(tokens, v128.load32Splat(keys[axis])))));
      });
    }
    return bindUniforms(scope, stepValues)
      .bindVector(PARTICLE.velocity, dimension, () => state.velocity)
      .bindVector(PARTICLE.force, dimension, () => state.force);
  }
}
