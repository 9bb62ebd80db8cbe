import { checkInteger, LamellaError } from '../errors.js';
import type { Box } from '../system/box.js';
import type { System } from '../system/system.js';

/** A state from a trajectory. Arrays are in order of id, with three numbers for each particle. */
export interface StoredFrame {
  readonly step: number;
  /** The system's own, by default. */
  readonly box?: Box;
  readonly positions: Float64Array;
  readonly velocities?: Float64Array;
  readonly images?: Int32Array;
}

/** @internal */
export function loadFrame(
  system: System,
  { step, box = system.box, positions, velocities, images }: StoredFrame,
): void {
  const { particles } = system;
  checkInteger('the step', step, 0);
  const misfit = [positions, velocities, images].find((values) => values && values.length !== 3 * particles.count);
  const kindOf = ({ boundaries, dimension }: Box): string => `${boundaries} ${dimension}`;
  if (misfit || kindOf(box) !== kindOf(system.box)) {
    throw new LamellaError(
      `the frame of step ${step} does not fit the system`,
      `Give three numbers for each of its ${particles.count} particles, and a box with the same kinds of faces.`,
    );
  }
  system.box = box;
  particles.positions.set(positions);
  particles.velocities.fill(0).set(velocities ?? []);
  particles.images.fill(0).set(images ?? []);
  system.check();
}

/** @internal Each item, and whether it is the last. */
export function* withLast<T>(items: Iterable<T>): Generator<[item: T, last: boolean]> {
  let held: { item: T } | undefined;
  for (const item of items) {
    if (held) yield [held.item, false];
    held = { item };
  }
  if (held) yield [held.item, true];
}
