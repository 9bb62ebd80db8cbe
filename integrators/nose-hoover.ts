import { boxFlow } from '../src/engine/box-flow.js';
import type { IntegratorStage } from '../src/engine/contracts.js';
import type { Operation, StageContext, StagePlan } from '../src/engine/operations.js';
import { checkTemperature, type Temperature } from '../src/engine/step-values.js';
import { checkInteger, checkNumber, LamellaError } from '../src/errors.js';
import { constant } from '../src/kernel/expr.js';
import { AXES, dot, scaled, triple, type Vector } from '../src/kernel/vector.js';
import { type Box, product } from '../src/system/box.js';
import { checkDamping, checkStretch } from './barostats/coupling.js';
import { Piston, type PistonOptions, PistonState } from './barostats/piston.js';
import { type Heat, ThermalMotion, type ThermostatOptions } from './thermal-motion.js';
import { Chain } from './thermostats/chain.js';
import { halfKick } from './velocity-verlet.js';

export interface NoseHooverOptions extends ThermostatOptions {
  readonly thermostat?: {
    readonly temperature: Temperature;
    readonly damping: number;
    /** The default is 3. */
    readonly chainLength?: number;
    readonly loops?: number;
  };
  readonly barostat?: PistonOptions;
  /** Damps the oscillations of both, at the cost of the ensemble. */
  readonly drag?: number;
  /** Adds the SLLOD term of the box's flow (Evans and Morriss 1984), on the `thermal` or the `whole` velocity. */
  readonly sllod?: 'thermal' | 'whole';
}

const MAX_CHAIN = 100;

function check({ thermostat, barostat, drag = 0 }: NoseHooverOptions): void {
  if (!thermostat && !barostat) throw new LamellaError('there is nothing to hold', 'Give a thermostat or a barostat.');
  checkNumber('the drag', drag, 'nonNegative');
  for (const part of [thermostat, barostat]) {
    checkInteger('the length of the chain', part?.chainLength ?? 3, part === barostat ? 0 : 1, MAX_CHAIN);
    checkInteger('the number of loops', part?.loops ?? 1, 1, MAX_CHAIN);
  }
  if (barostat) checkDamping(barostat);
  if (!thermostat) return;
  checkNumber('the damping time', thermostat.damping, 'positive');
  for (const value of checkTemperature(thermostat.temperature)) checkNumber('the temperature', value, 'positive');
}

/** Velocity Verlet with Nose-Hoover chains for temperature, pressure or both (Tuckerman and others 2006). */
export function noseHoover(options: NoseHooverOptions): IntegratorStage {
  check(options);
  const { thermostat, barostat, drag = 0, group = 'all' } = options;
  const chain =
    thermostat &&
    new Chain({ length: thermostat.chainLength ?? 3, loops: thermostat.loops ?? 1, drag, damping: thermostat.damping });
  const piston = barostat && new PistonState(barostat, drag);
  const arrays = [...(chain ? [chain.state] : []), ...(piston?.arrays ?? [])];
  let energy = (): number => 0;
  return {
    name: `Nose-Hoover ${barostat ? 'barostat' : 'thermostat'}`,
    group,
    sampling: { thermostat: !!thermostat, barostat: !!barostat, remedy: drag > 0 ? 'Remove its drag.' : undefined },
    report: {
      get scalar() {
        return energy();
      },
    },
    save: () => arrays.map((values) => values.slice()),
    restore(saved) {
      const given = saved as readonly Float64Array[];
      for (const [place, values] of arrays.entries())
        if (given[place]?.length === values.length) values.set(given[place]);
    },
    prepare: (context) => {
      const plan = new NoseHooverPlan(context, options, chain, piston).plan();
      energy = plan.coupling ?? energy;
      return plan;
    },
  };
}

/** A move is made half way through the box's stretch, so it is given the rest. That is held less the identity. */
function secondHalfStretch({ register }: StageContext): [(move: Vector) => Vector, (half: Box, whole: Box) => void] {
  const excess = triple((row) => triple((column) => (column < row ? undefined : register())));
  return [
    (move) =>
      triple((row) =>
        move[row].add(
          dot(
            triple((column) => excess[row][column]?.value ?? constant(0)),
            move,
          ),
        ),
      ),
    (half, whole) => {
      const stretch = product(whole.matrix, half.inverse);
      for (const row of AXES)
        for (const column of AXES) excess[row][column]?.set(stretch[row][column] - Number(row === column));
    },
  ];
}

class NoseHooverPlan {
  private readonly motion: ThermalMotion;
  private readonly piston: Piston | undefined;
  /** Of the current step, once that has started. */
  private kT = 0;
  private freedoms = 0;

  constructor(
    private readonly context: StageContext,
    private readonly options: NoseHooverOptions,
    private readonly chain: Chain | undefined,
    private readonly pistonState: PistonState | undefined,
  ) {
    const { barostat, sllod, drag = 0, group = 'all' } = options;
    const { thermometer = { group: barostat ? 'all' : group, streaming: sllod && 'box' } } = options;
    this.motion = new ThermalMotion(context, thermometer);
    this.piston = barostat && pistonState && new Piston(context, barostat, pistonState, drag);
  }

  private targetAt(progress: number): number {
    const [start, stop = start] = [this.options.thermostat?.temperature ?? this.pistonState?.reference[4] ?? 0].flat();
    return this.context.system.units.boltzmann * (start + progress * (stop - start));
  }

  private setUp(heat: Heat): void {
    const { chain, pistonState, context, options } = this;
    if (pistonState?.reference[4] === 0) {
      const roomTemperature = context.system.units.name === 'lj' ? 1 : 300;
      pistonState.reference[4] = options.barostat?.temperature ?? (heat.temperature || roomTemperature);
    }
    [this.kT, this.freedoms] = [this.targetAt(context.clock.progress), heat.freedoms];
    chain?.setMasses(this.kT, heat.freedoms);
    if (options.barostat?.resetEvery && context.clock.progress === 0) this.piston?.resetReference(context.box.current);
    this.piston?.begin(context.box.current, this.targetAt(0));
    for (const each of [chain, pistonState?.chain]) each?.resetAccelerations(this.kT);
  }

  /** Returns the factor on the velocities. */
  private thermostat(heat: Heat): number {
    this.freedoms = heat.freedoms;
    this.chain?.setMasses(this.kT, heat.freedoms);
    return this.chain?.halfStep(heat.twiceKinetic, heat.freedoms, this.kT, this.context.timestep) ?? 1;
  }

  /** v -> factor v - (dt / 2) gradient . v, on the thermal motion. */
  private thermostatUpdate(): [update: Operation, setFactor: (factor: number) => void] {
    const { motion, context, options } = this;
    if (!options.sllod) {
      const [update, setFactors] = motion.scaling();
      return [update, (factor) => setFactors([factor, factor, factor])];
    }
    const [flow, excess] = [boxFlow(context), context.register()];
    const update: Operation = {
      update: ({ velocity }) => {
        const thermal = motion.of(velocity);
        const sheared = options.sllod === 'whole' ? velocity : thermal;
        const change = triple((axis) =>
          thermal[axis].mul(excess.value).sub(dot(flow.gradient[axis], sheared).mul(context.timestep / 2)),
        );
        return {
          velocity: triple((axis) => (motion.counts(axis) ? velocity[axis].add(change[axis]) : velocity[axis])),
        };
      },
    };
    return [
      update,
      (factor) => {
        flow.follow(context.box.current);
        excess.set(factor - 1);
      },
    ];
  }

  plan(): StagePlan {
    const { context, motion, piston, options } = this;
    const { box, clock } = context;
    const [[firstScaling, setFirst], [lastScaling, setLast]] = [this.thermostatUpdate(), this.thermostatUpdate()];
    const [squeeze, setSqueeze] = motion.scaling();
    const [stretched, setStretch] = piston ? secondHalfStretch(context) : [];
    const move = piston && box.mover(options.barostat?.carried ?? 'all');
    if (piston) box.claim(piston.coupling.names, 'Nose-Hoover barostat');

    const start = motion.measure((heat) => {
      piston?.thermostat(this.kT);
      this.kT = this.targetAt(clock.progress);
      const factor = this.thermostat(heat);
      setFirst(factor);
      if (!piston) return;
      const { resetEvery = 0 } = options.barostat ?? {};
      if (resetEvery > 0 && (clock.step - (clock.run.ramp?.[0] ?? clock.run.firstStep)) % resetEvery === 0)
        piston.resetReference(box.current);
      piston.halfKick({ ...heat, byAxis: triple((axis) => heat.byAxis[axis] * factor ** 2) });
      setSqueeze(piston.velocityFactors);
      const [half, whole] = [0.5, 1].map((share) =>
        piston.coupling.scaled(box.current, checkStretch(piston.stretch(share), 'Nose-Hoover barostat', clock.step)),
      );
      setStretch?.(half, whole);
      move?.(whole);
    });
    const finish = motion.measure((heat) => {
      piston?.halfKick(heat);
      setLast(this.thermostat(heat));
      piston?.thermostat(this.kT);
    });
    const [kick, squeezing] = [halfKick(context), piston ? [squeeze] : []];
    return {
      afterSetUp: motion.measure((heat) => this.setUp(heat)),
      start: [...start, firstScaling, ...squeezing, kick],
      drift: ({ velocity }, time) => ({ displacement: scaled(stretched?.(velocity) ?? velocity, time) }),
      finish: [kick, ...(piston ? motion.refresh : []), ...squeezing, ...finish, lastScaling],
      measures: piston && (() => true),
      coupling: () => (this.chain?.energy(this.freedoms, this.kT) ?? 0) + (piston?.energy(this.kT) ?? 0),
    };
  }
}
