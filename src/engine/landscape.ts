/** What a minimiser is given, and what it gives back. */
import type { Box } from '../system/box.js';
import type { System } from '../system/system.js';
import type { Engine } from './engine.js';
import type { Thermo } from './thermo.js';

/** @internal Arrays hold three numbers for each particle, in order of id. */
export interface Landscape {
  /** Its velocities may be changed. */
  readonly system: System;
  readonly timestep: number;
  /** Where the particles start. Positions run on across the faces of the box from there. */
  readonly start: Float64Array;
  /** Puts the system there. The box stays as it is, if none is given. */
  evaluate(positions: Float64Array, box?: Box): Promise<{ thermo: Thermo; forces: Float64Array }>;
}

/** @internal */
export interface Iterations {
  nextIteration(): void;
  /** Shows the state that was last evaluated to the observers. Returns whether to go on. */
  show(last: boolean): Promise<boolean>;
}

export interface MinimiseReport {
  /** Why it stopped. */
  readonly reason: string;
  readonly evaluations: number;
  readonly energies: readonly [first: number, nextToLast: number, last: number];
  /** The length of the vector of all forces, and its largest component. */
  readonly forceNorms: readonly [first: number, last: number];
  readonly largestForces: readonly [first: number, last: number];
}

export interface Minimiser {
  /** The most that it takes. */
  readonly iterations: number;
  /** @internal */
  descend(landscape: Landscape, iterations: Iterations): Promise<MinimiseReport>;
}

/** @internal It works on the system's own arrays. `undo` puts them back. */
export function landscapeOf(engine: Engine, timestep: number): { landscape: Landscape; undo(): void } {
  const { system } = engine;
  const { particles, box: firstBox } = system;
  const [start, velocities, images] = [
    particles.positions.slice(),
    particles.velocities.slice(),
    particles.images.slice(),
  ];
  const evaluate: Landscape['evaluate'] = async (positions, box = system.box) => {
    particles.positions.set(positions);
    system.box = box;
    await engine.load();
    return { thermo: engine.thermo(), forces: engine.forces() };
  };
  const undo = (): void => {
    particles.positions.set(start);
    particles.velocities.set(velocities);
    particles.images.set(images);
    system.box = firstBox;
  };
  return { landscape: { system, timestep, start, evaluate }, undo };
}
