import type { StageContext } from '../../src/engine/operations.js';
import { type Axis, triple } from '../../src/kernel/vector.js';
import * as Portable from '../../src/portable/math.js';
import type { Box, Point } from '../../src/system/box.js';
import type { Heat } from '../thermal-motion.js';
import { Chain, type ChainOptions } from '../thermostats/chain.js';
import { type BarostatOptions, Coupling, normalPressures } from './coupling.js';

export interface PistonOptions extends BarostatOptions {
  /** Of the thermostat on the box's own motion. The default is 3. */
  readonly chainLength?: number;
  readonly loops?: number;
  /** Whether to add the terms of Martyna, Tobias and Klein (1994), which make the ensemble exact. They are by default. */
  readonly exact?: boolean;
  /** Unequal targets are held as a strain from a reference box, which is renewed this often. By default it never is. */
  readonly resetEvery?: number;
  /** Sets the masses where there is no thermostat. By default, the temperature at the start. */
  readonly temperature?: number;
}

/** @internal What outlasts a run: the logarithmic rates of the lengths, and the reference box. */
export class PistonState {
  readonly rates = new Float64Array(3);
  /** Its lengths and volume, and the temperature of a run without a thermostat. All are zero until they are known. */
  readonly reference = new Float64Array(5);
  readonly chain: Chain;

  constructor(options: PistonOptions, drag: number) {
    const dampings = [options.x, options.y, options.z].flatMap((axis) => axis?.damping ?? []);
    const chain: ChainOptions = {
      length: options.chainLength ?? 3,
      loops: options.loops ?? 1,
      drag,
      damping: Math.min(...dampings),
    };
    this.chain = new Chain(chain);
  }

  get arrays(): Float64Array[] {
    return [this.rates, this.reference, this.chain.state];
  }
}

/** @internal The motion of the box in the equations of Shinoda, Shiga and Mikami (2004). */
export class Piston {
  readonly coupling: Coupling;
  private masses: Point = [0, 0, 0];

  constructor(
    private readonly context: StageContext,
    private readonly options: PistonOptions,
    private readonly state: PistonState,
    private readonly drag: number,
  ) {
    this.coupling = new Coupling(options, context.box.current);
  }

  private get particles(): number {
    return this.context.system.particles.count;
  }

  /** Lengths that all move as one have one degree of freedom between them. */
  private get freedoms(): number {
    const { sets, axes } = this.coupling;
    return sets[0].length === this.context.system.box.dimension ? 1 : axes.length;
  }

  begin(box: Box, kT: number): void {
    const { coupling, state } = this;
    if (state.reference[3] === 0) this.resetReference(box);
    this.masses = triple((axis) =>
      coupling.axes.includes(axis) ? (this.particles + 1) * kT * coupling.along(axis).damping ** 2 : 0,
    );
    state.chain.setMasses(kT, 1);
  }

  resetReference({ lengths, volume }: Box): void {
    this.state.reference.set([...lengths, volume]);
  }

  private get twiceKinetic(): number {
    return this.masses.reduce((total, mass, axis) => total + mass * this.state.rates[axis] ** 2, 0);
  }

  thermostat(kT: number): void {
    const { rates, chain } = this.state;
    const factor = chain.halfStep(this.twiceKinetic, this.freedoms, kT, this.context.timestep);
    for (const axis of this.coupling.axes) rates[axis] *= factor;
  }

  /** Twice the strain energy along an axis whose target is off the mean, times the unit of pressure. */
  private strainWork(axis: Axis): number {
    const [{ coupling, state }, { clock, box }] = [this, this.context];
    const excess = coupling.target(axis, clock.progress) - coupling.meanTarget(clock.progress);
    return state.reference[3] * excess * (box.current.lengths[axis] / state.reference[axis]) ** 2;
  }

  halfKick(heat: Heat): void {
    const { coupling, context, options, masses } = this;
    const { axes } = coupling;
    const [pressures, { volume }] = [coupling.followed(normalPressures(context, heat)), context.box.current];
    const moving = axes.reduce<number>((total, axis) => total + heat.byAxis[axis], 0);
    const correction = options.exact === false ? 0 : moving / (axes.length * this.particles);
    const damping = Math.min(...axes.map((axis) => coupling.along(axis).damping));
    const dragFactor = 1 - (context.timestep * this.drag) / (damping * (options.loops ?? 1));
    for (const axis of axes) {
      const work = (pressures[axis] - coupling.meanTarget(context.clock.progress)) * volume - this.strainWork(axis);
      const force = work / context.system.units.pressurePerEnergyDensity + correction;
      this.state.rates[axis] = (this.state.rates[axis] + (force / masses[axis]) * (context.timestep / 2)) * dragFactor;
    }
  }

  /** What half a step does to the particles' velocities. */
  get velocityFactors(): Point {
    const { rates } = this.state;
    const shared = (rates[0] + rates[1] + rates[2]) / (this.coupling.axes.length * this.particles);
    return triple((axis) =>
      Portable.exp((-this.context.timestep / 2) * (rates[axis] + (this.options.exact === false ? 0 : shared))),
    );
  }

  /** What a share of a step does to the lengths. */
  stretch(share: number): Point {
    return triple((axis) => Portable.exp(share * this.context.timestep * this.state.rates[axis]));
  }

  energy(kT: number): number {
    const { coupling, context, state } = this;
    const expansion = coupling.meanTarget(context.clock.progress) * (context.box.current.volume - state.reference[3]);
    const work = coupling.axes.reduce<number>((total, axis) => total + this.strainWork(axis) / 2, expansion);
    return (
      this.twiceKinetic / 2 +
      work / context.system.units.pressurePerEnergyDensity +
      state.chain.energy(this.freedoms, kT)
    );
  }
}
