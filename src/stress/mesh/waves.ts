import type { StressWaves } from '../../engine/mesh-terms.js';
import type { Reals } from '../../kernel/arena.js';
import { AXES, triple } from '../../kernel/vector.js';
import { splineWindow } from '../../mesh/b-spline.js';
import type { Modes } from '../../mesh/modes.js';
import * as Portable from '../../portable/math.js';
import type { Point } from '../../system/box.js';
import type { Centre } from '../binning.js';
import { originOf } from './depositor.js';

/**
 * Replaces those modes of a grid whose waves are known. Each gets its wave and all known aliases of it, with the linear
 * weights about the centres of the cells that every other term has.
 */
export function replaceWaves(modes: Modes, spectra: readonly Reals[], waves: StressWaves, centre: Centre): void {
  const { counts } = modes;
  const placeOf = (numbers: Point): number => {
    const indices = triple((axis) => ((numbers[axis] % counts[axis]) + counts[axis]) % counts[axis]);
    return indices[2] < modes.planes ? modes.placeOf(...indices) : -1;
  };
  const replaced = new Set<number>();
  waves.forEach((numbers) => {
    if (AXES.every((axis) => 2 * Math.abs(numbers[axis]) <= counts[axis])) replaced.add(placeOf(numbers));
  });
  replaced.delete(-1);
  for (const spectrum of spectra) for (const place of replaced) spectrum[place] = spectrum[place + 4] = 0;
  waves.forEach((numbers, amounts) => {
    const place = placeOf(numbers);
    if (!replaced.has(place)) return;
    let [weight, turns] = [1, 0];
    for (const axis of AXES) {
      weight *= splineWindow(2, numbers[axis] / counts[axis]);
      turns += numbers[axis] * (originOf(centre, axis) + 0.5 / counts[axis]);
    }
    const [cos, sin] = [weight * Portable.cos(2 * Math.PI * turns), weight * Portable.sin(2 * Math.PI * turns)];
    for (const [part, spectrum] of spectra.entries()) {
      spectrum[place] += cos * amounts[2 * part] - sin * amounts[2 * part + 1];
      spectrum[place + 4] += sin * amounts[2 * part] + cos * amounts[2 * part + 1];
    }
  });
}
