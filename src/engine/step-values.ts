import { checkInteger, checkNumber } from '../errors.js';
import type { Arena } from '../kernel/arena.js';
import { constant, type Expr, symbol } from '../kernel/expr.js';
import type { Scope } from '../kernel/scope.js';
import { Uniforms } from '../kernel/uniforms.js';
import type { Lanes, Real } from '../kernel/wasm/lanes.js';
import { noiseKey, StepDraws } from '../system/noise.js';
import type { Clock, SetUp, StepValueSource } from './contracts.js';
import type { Register } from './operations.js';

/** The numbers that change from step to step and that kernels read: ramps, and the keys of noise streams. */
export class StepValues implements StepValueSource {
  readonly uniforms = new Map<Expr, () => Real>();
  private readonly updates: (() => void)[] = [];
  private streams = 0;

  constructor(
    private readonly arena: Arena,
    private readonly lanes: Lanes,
    private readonly clock: Clock,
  ) {}

  register(): Register {
    const value = symbol(`uniform${this.uniforms.size}`);
    const storage = new Uniforms(this.arena, 1);
    this.uniforms.set(value, () => storage.read(this.lanes, 0));
    return { value, set: (number) => storage.set(0, number) };
  }

  uniform(value: () => number): Expr {
    const register = this.register();
    this.updates.push(() => register.set(value()));
    return register.value;
  }

  beforeForces(update: () => void): void {
    this.updates.push(update);
  }

  noiseStream(seed: number): number {
    const [key, stream] = [this.arena.int32(1), this.streams++];
    this.updates.push(() => {
      key[0] = noiseKey(seed, stream, this.clock.noiseCounter);
    });
    return key.byteOffset;
  }

  draws(seed: number): () => StepDraws {
    const stream = this.streams++;
    return () => new StepDraws(noiseKey(seed, stream, this.clock.noiseCounter));
  }

  update(): void {
    for (const update of this.updates) update();
  }
}

export function bindUniforms(scope: Scope, { uniforms }: StepValueSource): Scope {
  for (const [name, read] of uniforms) scope.bind(name, read);
  return scope;
}

/** A thermostat's temperature: constant, or the values at the start and the end of each run. */
export type Temperature = number | readonly [start: number, stop: number];

/** Returns the temperature as a ramp. */
export function checkTemperature(temperature: Temperature): readonly [number, number] {
  const [start, stop] = typeof temperature === 'number' ? [temperature, temperature] : temperature;
  return [checkNumber('the temperature', start, 'nonNegative'), checkNumber('the temperature', stop, 'nonNegative')];
}

export const checkSeed = (seed: number): number => checkInteger('the seed', seed, 1, 2 ** 31 - 1);

/** sqrt(2 kT / dt): times the root of a friction, the size of the random force that balances it. */
export function thermalAmplitude(setUp: SetUp, [start, stop]: readonly [number, number]): Expr {
  const { system, timestep, clock } = setUp;
  const at = (progress: number): number =>
    Math.sqrt((2 * system.units.boltzmann * (start + progress * (stop - start))) / timestep);
  return start === stop ? constant(at(0)) : setUp.uniform(() => at(clock.progress));
}
