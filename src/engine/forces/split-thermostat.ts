import { LamellaError } from '../../errors.js';
import { constant, type Expr, isZero } from '../../kernel/expr.js';
import { plus, scaled, triple } from '../../kernel/vector.js';
import type { PairBatch } from '../../pairs/pair-loop.js';
import type { Phase, Program } from '../../parallel/program.js';
import type { ForceContext } from '../contracts.js';
import { SEPARATION, SQUARED_DISTANCE } from './distance.js';
import type { PairFormulas, ThermostatFormulas } from './pair-formulas.js';

/**
 * Friction and noise as an update of one pair after another: the S1 scheme of Shardlow (2003). With a friction G and a
 * reduced mass mu, the impulse is dt (noise - G v) / (1 + G dt / 2 mu), along the pair and across it. That keeps
 * Maxwell's distribution at any time step.
 */
export function splitThermostat(
  context: ForceContext,
  formulas: PairFormulas,
): ((program: Program) => Phase[]) | undefined {
  const { system, space, timestep } = context;
  if (context.thermostats !== 'split' || !formulas.layers.some(({ thermostat }) => thermostat)) return undefined;
  if (system.box.rate || context.velocityGradient) {
    throw new LamellaError(
      'pair friction cannot be split off in a box that carries a flow',
      'Do without the splitting, in a script without fix shardlow, while the box is deformed with "remap v".',
    );
  }
  const { store } = space;
  const { lanes } = store;
  const overMasses = formulas.byType(system.inertias().map((mass) => 1 / mass));
  const damped = (friction: Expr): Expr =>
    constant(timestep).div(friction.mul(overMasses[0].add(overMasses[1]).mul(timestep / 2)).add(1));

  const batch = (pairs: PairBatch): void => {
    const scope = formulas.scopeFor(pairs);
    const total = (part: (own: ThermostatFormulas) => Expr): Expr =>
      formulas.total(pairs, ({ thermostat }) => thermostat && part(thermostat));
    const [along, across] = [total((own) => own.along), total((own) => own.across)];
    const [timeAlong, timeAcross] = [damped(along.mul(SQUARED_DISTANCE)), damped(across)];
    const noise = plus(
      scaled(SEPARATION, total((own) => own.noise).mul(timeAlong)),
      triple((axis) => total((own) => own.noiseAcross[axis]).mul(timeAcross)),
    );
    const onAll = across.mul(timeAcross);
    const onAlong = along.mul(timeAlong).sub(onAll.div(SQUARED_DISTANCE));
    const [kicks, lines, drags] = [noise, SEPARATION, scaled(SEPARATION, onAlong)].map((vector) =>
      lanes.rows(scope.vector(vector)),
    );
    const [uniformDrag, overFirst, overSecond] = [onAll, ...overMasses].map((formula) => scope.value(formula));
    // Lanes share particles, so each must see what the one before has left.
    const { sorted } = store.velocity;
    for (const [lane, first] of pairs.first.entries()) {
      const second = pairs.second[lane];
      const velocity = lanes.subRows(store.loadRow(sorted, first), store.loadRow(sorted, second));
      let impulse = lanes.subRows(kicks[lane], lanes.mul(drags[lane], lanes.dotRows(lines[lane], velocity)));
      if (!isZero(onAll)) impulse = lanes.subRows(impulse, lanes.mul(velocity, lanes.spread(uniformDrag, lane)));
      store.updateRow(sorted, first, (old) => lanes.addRows(old, lanes.mul(impulse, lanes.spread(overFirst, lane))));
      store.updateRow(sorted, second, (old) => lanes.subRows(old, lanes.mul(impulse, lanes.spread(overSecond, lane))));
    }
  };
  return (program) => context.pairLoop().compile(program, 'thermostat', () => ({ batch, close: () => undefined }));
}
