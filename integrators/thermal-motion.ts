import { type BoxFlow, boxFlow } from '../src/engine/box-flow.js';
import type { Operation, StageContext, Update } from '../src/engine/operations.js';
import { LamellaError } from '../src/errors.js';
import { constant, type Expr } from '../src/kernel/expr.js';
import { type Triple, triple, type Vector } from '../src/kernel/vector.js';
import type { Point } from '../src/system/box.js';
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
        const temperature = freedoms > 0 ? (x + y + z) / (freedoms * system.units.boltzmann) : 0;
        use({ byAxis: [x, y, z], twiceKinetic: x + y + z, freedoms, temperature });
      },
    };
    return [...this.refresh, sum];
  }

  /** An update that scales the motion, and what sets its factors. They are held less 1, which keeps their digits. */
  scaling(): [update: Update, setFactors: (factors: Point) => void] {
    const excess: Triple<{ value: Expr; set(value: number): void }> = triple(this.context.register);
    const update: Update = {
      update: ({ velocity }) => ({
        velocity: triple((axis) => velocity[axis].add(this.of(velocity)[axis].mul(excess[axis].value))),
      }),
    };
    const setFactors = (factors: Point): void => {
      for (const [axis, register] of excess.entries()) register.set(factors[axis] - 1);
    };
    return [update, setFactors];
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
