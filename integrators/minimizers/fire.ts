import type { Minimiser } from '../../src/engine/landscape.js';
import { checkLimits, Descent, inner, largestOf, type MinimiserOptions } from './descent.js';

const DEFAULTS = {
  /** Iterations downhill before the time step grows. */
  delay: 20,
  grow: 1.1,
  shrink: 0.5,
  /** How far the velocity is turned towards the force at first, and how that fades. */
  turn: 0.25,
  turnFading: 0.99,
  /** Bounds on the time step, as multiples of the simulation's. */
  longest: 10,
  shortest: 0.02,
  /** It stops after this many iterations uphill in a row. */
  mostUphill: 2000,
  halfStepBack: true,
  initialDelay: true,
};

export type FireOptions = MinimiserOptions & Partial<typeof DEFAULTS>;

/**
 * The fast inertial relaxation engine (Bitzek and others 2006), with the semi-implicit Euler step and the corrections
 * of Guenole and others (2020). It uses the particles' velocities, and leaves them near zero.
 */
export function fire(options: FireOptions): Minimiser {
  checkLimits(options);
  const settings = { ...DEFAULTS, ...options };
  return {
    iterations: options.iterations,
    descend(landscape, iterations) {
      const descent = new Descent(landscape, options);
      const { velocities, types } = landscape.system.particles;
      const inertias = landscape.system.inertias();
      const acceleration = (at: number): number => descent.forces[at] / inertias[types[Math.floor(at / 3)] - 1];
      let [timestep, turn, lastUphill, uphill] = [landscape.timestep, settings.turn, 0, 0];
      velocities.fill(0);
      return descent.run(iterations, async (count) => {
        const { energy, positions } = descent;
        const isDownhill = inner(velocities, descent.forces) > 0;
        const [kept, turned] = [
          1 - turn,
          turn * Math.sqrt(inner(velocities, velocities) / inner(descent.forces, descent.forces)),
        ];
        uphill = isDownhill ? 0 : uphill + 1;
        if (uphill > settings.mostUphill && settings.mostUphill > 0) return 'max iterations with v.f negative';
        if (isDownhill && count - lastUphill > settings.delay) {
          timestep = Math.min(timestep * settings.grow, settings.longest * landscape.timestep);
          turn *= settings.turnFading;
        } else if (!isDownhill) {
          lastUphill = count;
          if (!settings.initialDelay || count >= settings.delay) {
            turn = settings.turn;
            if (timestep * settings.shrink >= settings.shortest * landscape.timestep) timestep *= settings.shrink;
          }
          if (settings.halfStepBack)
            for (let at = 0; at < positions.length; at++) positions[at] -= (timestep * velocities[at]) / 2;
          velocities.fill(0);
          await descent.evaluate();
        }
        // From rest, the move is limited by the speed that the forces will give.
        const speed = largestOf(isDownhill ? velocities : velocities.map((_, at) => timestep * acceleration(at)));
        const time = Math.min(timestep, (options.longestMove ?? 0.1) / speed);
        for (let at = 0; at < positions.length; at++) {
          velocities[at] += time * acceleration(at);
          if (isDownhill) velocities[at] = kept * velocities[at] + turned * descent.forces[at];
          positions[at] += time * velocities[at];
        }
        await descent.evaluate();
        return descent.convergence(count - lastUphill > settings.delay ? energy : undefined);
      });
    },
  };
}
