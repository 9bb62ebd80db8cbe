import { LamellaError } from '../errors.js';
import { AXES, type Triple, triple, type Vector } from '../kernel/vector.js';
import { when } from '../kernel/wasm/control.js';
import { double, type Real, RealVariable } from '../kernel/wasm/lanes.js';
import type { Alarm } from '../parallel/alarms.js';
import { Reduction } from '../parallel/reduction.js';
import type { Box } from '../system/box.js';
import { type BoxFlow, boxFlow } from './box-flow.js';
import { BoxMotion } from './box-motion.js';
import type { ForceContext, IntegratorStage } from './contracts.js';
import type { Operation, Push, Selection, StagePlan, StepAccess, Sum, Update } from './operations.js';
import type { Quartet, SweepStep } from './quartet.js';
import type { Item } from './sequence.js';
import type { SiftedParticles } from './sifted-particles.js';
import { PARTICLE, SymbolSources } from './stage-symbols.js';
import type { TermTotals } from './thermo.js';

const MOMENTS = [
  'afterSetUp',
  'beforeStart',
  'start',
  'afterMove',
  'beforeForces',
  'innerForce',
  'addForce',
  'finish',
  'end',
] as const;
type Moment = (typeof MOMENTS)[number];

interface PreparedStage {
  readonly group: string;
  readonly plan: StagePlan;
}

/** A move that is longer than this raises the alarm. */
export interface MoveLimit {
  readonly length: number;
  readonly alarm: Alarm;
}

const flattened = (operations: readonly Operation[]): Operation[] =>
  operations.flatMap((operation) =>
    'when' in operation ? [operation, ...flattened(operation.operations)] : operation,
  );

/** Turns the plans of the integrator's stages into the items of a step. */
export class Stages {
  readonly motion: BoxMotion;
  readonly sources: SymbolSources;
  /** Present if the images of the box move. */
  readonly flow: BoxFlow | undefined;
  readonly items: Readonly<Record<Moment, readonly Item[]>>;
  /** The groups that the stages depend on. */
  groupBits = 0;
  private readonly prepared: PreparedStage[];
  private readonly reasonsToMeasure: (() => boolean)[];

  constructor(
    private readonly context: ForceContext,
    stages: readonly IntegratorStage[],
    access: StepAccess,
    private readonly moveLimit: MoveLimit,
  ) {
    this.sources = new SymbolSources(context);
    this.motion = new BoxMotion(context, (group) => this.groupBit(group));
    const stageContext = { ...context, ...this.sources.symbols, ...access, box: this.motion };
    this.prepared = stages.map((stage) => ({ group: stage.group, plan: stage.prepare(stageContext) }));
    this.flow = this.motion.dragsImages ? boxFlow(this.sources.symbols) : undefined;
    if (this.flow || this.predicts) context.space.store.enablePredictedVelocity();
    const itemsAt = (moment: Moment): Item[] =>
      this.prepared.flatMap(({ plan, group }) => (plan[moment] ?? []).map((each) => this.itemOf(each, group)));
    this.items = Object.fromEntries(MOMENTS.map((moment) => [moment, itemsAt(moment)])) as Record<Moment, Item[]>;
    this.reasonsToMeasure = this.prepared.flatMap(({ plan }) => reasonsToMeasure(plan));
    this.refuseDoubleIntegration();
  }

  private groupBit(group: string): number {
    const bit = this.context.system.groups.bit(group);
    this.groupBits |= bit;
    return bit;
  }

  /** The stages that move particles. */
  get movers(): PreparedStage[] {
    return this.prepared.filter(({ plan }) => plan.drift);
  }

  get predicts(): boolean {
    return this.movers.some(({ plan }) => plan.drift?.(PARTICLE, 1).prediction);
  }

  private refuseDoubleIntegration(): void {
    const { groupMasks, ids } = this.context.system.particles;
    const groups = this.movers.map(({ group }) => group);
    for (const [place, a] of groups.entries()) {
      for (const b of groups.slice(place + 1)) {
        const both = this.groupBit(a) | this.groupBit(b);
        const shared = groupMasks.findIndex((mask) => (mask & both) === both);
        if (shared < 0) continue;
        throw new LamellaError(
          `particle ${ids[shared]} would be moved twice each step, as one of "${a}" and of "${b}"`,
          'Remove one of the two integrators, or give them groups that do not overlap.',
        );
      }
    }
  }

  beginRun(box: Box): Box {
    return this.prepared.reduce((moving, { plan }) => plan.beginRun?.(moving) ?? moving, box.atRate(undefined));
  }

  /** Whether this step must sum energies and virials, and do all of its operations. */
  measures(): boolean {
    for (const reason of this.reasonsToMeasure) if (reason()) return true;
    return false;
  }

  terms(): TermTotals[] {
    return this.prepared.flatMap(({ plan }) => plan.terms?.() ?? []);
  }

  coupling(): number {
    return this.prepared.reduce((total, { plan }) => total + (plan.coupling?.() ?? 0), 0);
  }

  drifts(time: number): Item[] {
    return this.movers.map(({ plan, group }) =>
      this.itemOf({ update: (particle) => plan.drift?.(particle, time) ?? {} }, group),
    );
  }

  itemOf(operation: Operation, group: string): Item {
    if ('when' in operation) {
      return { when: operation.when, items: operation.operations.map((each) => this.itemOf(each, group)) };
    }
    if ('compile' in operation) return { phases: operation.compile };
    if ('act' in operation) {
      const { act, reads, section = 'Move' } = operation;
      const phase = { section, run: () => act() ?? undefined };
      return { phases: () => [phase], runsAhead: !reads?.particles && !reads?.energies };
    }
    const groupBit = this.groupBit(operation.group ?? group);
    if ('update' in operation) return { step: { write: (particles) => this.update(operation, groupBit, particles) } };
    if ('push' in operation) return { step: { write: (particles) => this.push(operation, groupBit, particles) } };
    if ('select' in operation) return { step: this.selecting(operation, groupBit), endsSweep: true };
    const { forOutput } = operation;
    return { step: this.summing(operation, groupBit), forOutput, endsSweep: !forOutput };
  }

  private update(operation: Update, groupBit: number, particles: Quartet): void {
    const { store } = this.context.space;
    const { lanes } = store;
    const update = operation.update(PARTICLE);
    const scope = this.sources.scopeFor(particles);
    const inGroup = groupBit === 1 ? undefined : particles.members(groupBit);
    const masked = (values: Triple<Real>, old?: () => Triple<Real> | undefined): Triple<Real> =>
      inGroup ? triple((axis) => lanes.select(inGroup, values[axis], old?.()?.[axis])) : values;
    // Every formula sees the particles as they were before this operation.
    const [velocity, force, displacement, prediction, written] = [
      update.velocity,
      update.force,
      update.displacement ?? update.shift,
      update.prediction,
      update.write?.[1],
    ].map((formulas) => formulas && scope.vector(this.inPlane(formulas)));
    if (update.alarm) {
      const [alarm, condition] = update.alarm;
      const raised = lanes.less(lanes.constant(0), scope.value(condition));
      alarm.raiseIf(lanes.any(lanes.select(particles.members(groupBit), raised)));
    }
    if (update.write && written)
      store.storeVectors(this.sources.recordsOf(update.write[0]), particles.handles, written);
    for (const [part, values] of [
      ['velocity', velocity],
      ['force', force],
    ] as const) {
      if (values)
        particles.set(
          part,
          masked(values, () => particles.get(part)),
        );
    }
    if (prediction) {
      const [added, earlier] = [masked(prediction), particles.prediction];
      particles.prediction = earlier ? triple((axis) => lanes.add(earlier[axis], added[axis])) : added;
    }
    if (displacement) this.displace(particles, displacement, inGroup ?? particles.members(1), !update.shift);
  }

  private push({ push }: Push, groupBit: number, particles: Quartet): void {
    const { lanes } = this.context.space.store;
    const [members, before] = [particles.members(groupBit), particles.get('force')];
    const force = before.map((part) => new RealVariable(lanes, part));
    // Later steps share what has been loaded, so that must not happen in the branch.
    for (const part of ['position', 'velocity'] as const) particles.get(part);
    when(lanes.any(members), () => {
      const added = this.sources.scopeFor(particles).vector(this.inPlane(push));
      for (const axis of AXES)
        force[axis].set(lanes.select(members, lanes.add(before[axis], added[axis]), before[axis]));
    });
    particles.set(
      'force',
      triple((axis) => force[axis].value),
    );
  }

  /** In two dimensions nothing happens along z, whatever a formula says. */
  private inPlane([x, y, z]: Vector): Vector {
    return [x, y, this.context.system.box.dimension === 2 ? z.mul(0) : z];
  }

  private displace(particles: Quartet, displacement: Triple<Real>, members: Real, limited: boolean): void {
    const { lanes } = this.context.space.store;
    const move = triple((axis) => lanes.select(members, displacement[axis]));
    const squared = lanes.sum(move.map((component) => lanes.mul(component, component)));
    if (limited) this.moveLimit.alarm.raiseIf(lanes.anyNotBelow(squared, lanes.constant(this.moveLimit.length ** 2)));
    const position = particles.get('position');
    particles.set(
      'position',
      triple((axis) => double.add(position[axis], double.convert(move[axis]))),
    );
  }

  private selecting({ select, into }: Selection, groupBit: number): SweepStep {
    const { lanes } = this.context.space.store;
    return (into as SiftedParticles).sifting((particles) => {
      const passes = lanes.less(lanes.constant(0), this.sources.scopeFor(particles).value(select));
      return lanes.select(particles.members(groupBit), passes);
    });
  }

  private summing(operation: Sum, groupBit: number): SweepStep {
    const { arena, space } = this.context;
    const { lanes, chunkCapacity } = space.store;
    const formulas = operation.sum(PARTICLE);
    const sums = new Reduction(arena, chunkCapacity, formulas.length);
    const totals = formulas.map(() => Number.NaN);
    return {
      write: (particles, chunk) => {
        const [scope, members] = [this.sources.scopeFor(particles), particles.members(groupBit)];
        const add = (): void => {
          for (const [column, formula] of formulas.entries())
            sums.add(chunk, column, lanes.select(members, scope.value(formula)));
        };
        // What is loaded in a branch is of no use to later steps, so only a sum that ends its sweep may skip.
        if (groupBit === 1 || operation.forOutput) add();
        else when(lanes.any(members), add);
      },
      before: () => sums.clear(),
      after() {
        for (let column = 0; column < totals.length; column++) totals[column] = sums.total(column);
        operation.use(totals);
      },
    };
  }
}

function reasonsToMeasure(plan: StagePlan): (() => boolean)[] {
  const operationsAt = (moments: readonly Moment[]): Operation[] =>
    flattened(moments.flatMap((moment) => plan[moment] ?? []));
  if (operationsAt(MOMENTS).some((operation) => 'act' in operation && operation.reads?.energies)) return [() => true];
  const occasions = operationsAt(['addForce', 'finish', 'end']).flatMap((each) => ('when' in each ? each.when : []));
  return plan.measures ? [plan.measures, ...occasions] : occasions;
}
