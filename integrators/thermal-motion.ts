import { type BoxFlow, boxFlow } from '../src/engine/box-flow.js';
import type { Operation, Register, StageContext, Update } from '../src/engine/operations.js';
import { LamellaError } from '../src/errors.js';
import { constant } from '../src/kernel/expr.js';
import { scaled, type Triple, triple, type Vector } from '../src/kernel/vector.js';
import type { Point } from '../src/system/box.js';
import type { System } from '../src/system/system.js';
import { freedomsOf, type Thermometer } from '../src/system/thermometer.js';

export interface ThermostatOptions {
  readonly group?: string;
  /** Which motion counts as heat. By default, all of the group's. */
  readonly thermometer?: Thermometer;
}

/** @internal */
export interface Heat {
  /** The sum of m v^2 along each axis. */
  readonly byAxis: Point;
  readonly twiceKinetic: number;
  readonly freedoms: number;
  readonly temperature: number;
}

function heatFrom(byAxis: Point, freedoms: number, { units }: System): Heat {
  const twiceKinetic = byAxis[0] + byAxis[1] + byAxis[2];
  return {
    byAxis,
    twiceKinetic,
    freedoms,
    temperature: freedoms > 0 ? twiceKinetic / (freedoms * units.boltzmann) : 0,
  };
}

/** An update that scales the motion, and what sets its factors. */
type Scaling = [update: Update, setFactors: (factors: Point) => void];

/** The factors are held less 1, which keeps their digits. */
function scalingOf(context: StageContext, thermalPart: (velocity: Vector) => Vector): Scaling {
  const excess = triple(context.register);
  const update: Update = {
    update: ({ velocity }) => ({
      velocity: triple((axis) => velocity[axis].add(thermalPart(velocity)[axis].mul(excess[axis].value))),
    }),
  };
  const setFactors = (factors: Point): void => {
    for (const [axis, register] of excess.entries()) register.set(factors[axis] - 1);
  };
  return [update, setFactors];
}

/** @internal The motion that a thermometer counts, for a stage to measure and change. */
export class ThermalMotion {
  /** Works out the streaming velocities anew. */
  readonly refresh: Operation[] = [];
  readonly flow: BoxFlow | undefined;
  private readonly streaming: Vector = triple(() => constant(0));
  private freedoms: number | undefined;

  constructor(
    private readonly context: StageContext,
    private readonly thermometer: Thermometer,
  ) {
    const { streaming } = thermometer;
    if (streaming === 'box') {
      const flow = boxFlow(context);
      [this.flow, this.streaming] = [flow, flow.velocity];
      this.refresh.push({ act: () => flow.follow(context.box.current) });
    } else if (streaming) {
      const registers = triple(context.particleRegister);
      this.streaming = triple((axis) => registers[axis].value);
      const act = (): void => {
        const { velocities, freedoms } = streaming(context.snapshot(), context.system);
        for (const [axis, register] of registers.entries()) register.set(velocities, 3, axis);
        this.freedoms = freedoms;
      };
      this.refresh.push({ act, reads: { particles: true } });
    }
  }

  counts(axis: 0 | 1 | 2): boolean {
    return this.thermometer.axes?.[axis] ?? true;
  }

  of(velocity: Vector): Vector {
    return triple((axis) => (this.counts(axis) ? velocity[axis].sub(this.streaming[axis]) : constant(0)));
  }

  measure(use: (heat: Heat) => void): Operation[] {
    const { mass, system } = this.context;
    const sum: Operation = {
      group: this.thermometer.group,
      sum: ({ velocity }) => [...this.of(velocity).map((part) => mass.mul(part.pow(2))), constant(1)],
      use: ([x, y, z, members]) => {
        const freedoms = this.freedoms ?? freedomsOf(this.thermometer, members, system.box);
        use(heatFrom([x, y, z], freedoms, system));
      },
    };
    return [...this.refresh, sum];
  }

  scaling(): Scaling {
    return scalingOf(this.context, (velocity) => this.of(velocity));
  }
}

/** @internal The motion of a group about its centre of mass, with the members of `ThermalMotion` that scale it. */
export class ComovingMotion {
  private readonly drift: Triple<Register>;

  constructor(private readonly context: StageContext) {
    this.drift = triple(context.register);
  }

  measure(use: (heat: Heat) => void): Operation[] {
    const { mass, system } = this.context;
    const sum: Operation = {
      sum: ({ velocity }) => [
        ...velocity.map((part) => mass.mul(part.pow(2))),
        ...scaled(velocity, mass),
        mass,
        constant(1),
      ],
      use: (totals) => {
        const [drift, members] = [triple((axis) => totals[3 + axis] / (totals[6] || 1)), totals[7]];
        for (const [axis, register] of this.drift.entries()) register.set(drift[axis]);
        const byAxis = triple((axis) => totals[axis] - totals[3 + axis] * drift[axis]);
        use(heatFrom(byAxis, system.box.dimension * (members - 1), system));
      },
    };
    return [sum];
  }

  scaling(): Scaling {
    return scalingOf(this.context, (velocity) => triple((axis) => velocity[axis].sub(this.drift[axis].value)));
  }
}

/** @internal */
export function checkWarm({ temperature, freedoms }: Heat, name: string, step: number): void {
  if (temperature > 0 || freedoms < 1) return;
  throw new LamellaError(
    `the ${name} finds no motion to scale on step ${step}`,
    'Give the particles velocities first, or use a Langevin thermostat.',
  );
}
