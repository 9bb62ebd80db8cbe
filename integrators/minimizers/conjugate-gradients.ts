import type { Minimiser } from '../../src/engine/landscape.js';
import { BoxRelaxation, type BoxRelaxationOptions } from './box-relaxation.js';
import { checkLimits, Descent, inner, type MinimiserOptions } from './descent.js';
import { searchLine } from './line-search.js';

export interface LineMinimiserOptions extends MinimiserOptions {
  /** `quadratic`, the default, also tries where the slope is expected to vanish. */
  readonly lineSearch?: 'quadratic' | 'backtrack';
  /** Lets the box relax to a pressure as well. */
  readonly box?: BoxRelaxationOptions;
}

function alongLines(options: LineMinimiserOptions, conjugate: boolean): Minimiser {
  checkLimits(options);
  return {
    iterations: options.iterations,
    descend(landscape, iterations) {
      const relaxation = options.box && new BoxRelaxation(options.box, landscape.system);
      const descent = new Descent(landscape, options, relaxation);
      let direction: Float64Array | undefined;
      return descent.run(iterations, async (count) => {
        const { forces: before, energy } = descent;
        direction ??= before;
        const failure = await searchLine(descent, direction, options.lineSearch !== 'backtrack');
        if (failure) return failure;
        if (relaxation?.renewsReference(count)) await descent.evaluate();
        if (descent.evaluations >= (options.evaluations ?? Infinity)) return 'max force evaluations';
        const { forces } = descent;
        const memory =
          conjugate && count % forces.length !== 0
            ? Math.max(0, (inner(forces, forces) - inner(forces, before)) / inner(before, before))
            : 0;
        direction = direction.map((old, at) => forces[at] + memory * old);
        if (inner(direction, forces) <= 0) direction = forces;
        return descent.convergence(energy);
      });
    },
  };
}

/** Conjugate gradients in the form of Polak and Ribiere (1969), begun anew whenever the direction leads uphill. */
export const conjugateGradients = (options: LineMinimiserOptions): Minimiser => alongLines(options, true);

export const steepestDescent = (options: LineMinimiserOptions): Minimiser => alongLines(options, false);
