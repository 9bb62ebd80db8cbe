import { type Descent, inner, largestOf } from './descent.js';

/** A step must win this share of what the slope promises (Armijo 1966). */
const SUFFICIENT_SHARE = 0.4;
/** Energies that differ by less are taken to be the same. */
const ROUNDING = 1e-8;
/** A parabola is trusted where it gives the energy to this share. */
const PARABOLA_FIT = 0.1;
const LEAST_SLOPE = 1e-28;

/**
 * @internal Moves downhill along a direction, halving the step until it is good enough. With `parabolic`, it jumps to
 * where the slope is expected to vanish. Returns why it failed, if it did.
 */
export async function searchLine(
  descent: Descent,
  direction: Float64Array,
  parabolic: boolean,
): Promise<string | undefined> {
  const { relaxation, unit, options } = descent;
  const [start, startEnergy] = [descent.positions, descent.energy];
  const downhill = (): number => inner(descent.forces, direction) / unit;
  const [startSlope, boxDirection] = [downhill(), direction.subarray(start.length)];
  if (startSlope <= 0) return largestOf(direction) === 0 ? 'forces are zero' : 'search direction is not downhill';
  const reach = (options.longestMove ?? 0.1) / largestOf(direction.subarray(0, start.length));
  const longest = Math.min(1, reach, relaxation?.longestStep(boxDirection) ?? 1);
  const stretch = relaxation?.beginLine();
  const moveBy = (step: number): Promise<void> => {
    const moved = stretch?.(start, boxDirection, step);
    descent.positions = (moved?.positions ?? start).map((value, at) => value + step * direction[at]);
    return descent.evaluate(moved?.box);
  };
  const giveUp = async (reason: string): Promise<string> => {
    await moveBy(0);
    return reason;
  };
  let last = { step: 0, slope: startSlope, energy: startEnergy };
  for (let step = longest; ; step /= 2) {
    await moveBy(step);
    const slope = downhill();
    if (parabolic) {
      if (Math.min(Math.abs(slope), Math.abs(slope - last.slope)) < LEAST_SLOPE)
        return giveUp('quadratic factors are zero');
      const expected = descent.energy + ((step - last.step) * (slope + last.slope)) / 2;
      const level = step - ((step - last.step) * slope) / (slope - last.slope);
      if (Math.abs(1 - expected / last.energy) <= PARABOLA_FIT && level > 0 && level < longest) {
        await moveBy(level);
        if (descent.energy - startEnergy < ROUNDING) return undefined;
      }
    }
    const wanted = SUFFICIENT_SHARE * step * startSlope;
    if (startEnergy - descent.energy >= wanted) return undefined;
    if (wanted <= ROUNDING) return giveUp('linesearch alpha is zero');
    last = { step, slope, energy: descent.energy };
  }
}
