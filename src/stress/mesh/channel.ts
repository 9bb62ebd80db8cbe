import type { Instrument, ProbeContext } from '../../engine/contracts.js';
import type { MeshTerm } from '../../engine/mesh-terms.js';
import { AXES } from '../../kernel/vector.js';
import type { Centre, GridShape } from '../binning.js';
import { BalancedDepositor } from './balanced.js';
import type { Depositor } from './depositor.js';
import { shareGauge } from './gauges.js';
import { PlanarDepositor } from './planar.js';
import { pointwiseDepositor } from './pointwise.js';
import { radialDepositor } from './radial.js';

/** One term that is summed over modes, on one grid. */
export interface MeshChannel extends Instrument {
  add(centre: Centre, target: Float64Array): Promise<void>;
}

function depositorFor(context: ProbeContext, term: MeshTerm, shape: GridShape, balanced: boolean): Depositor {
  if (shape.kind !== 'box') return radialDepositor(context, shape, balanced);
  const [axis, ...others] = AXES.filter((each) => shape.counts[each] > 1);
  if (!balanced || axis === undefined) return pointwiseDepositor(context, shape.counts);
  return others.length > 0
    ? new BalancedDepositor(context, shape.counts)
    : new PlanarDepositor(context, term, axis, shape.counts[axis]);
}

/** A group other than all has the virials of its members, and no balance. */
export function meshChannel(
  context: ProbeContext,
  term: MeshTerm,
  shape: GridShape,
  balanced: boolean,
  groupBit = 1,
): MeshChannel {
  const [gauge, depositor] = [
    shareGauge(context, term),
    depositorFor(context, term, shape, balanced && groupBit === 1),
  ];
  return {
    compile(program) {
      gauge.compile(program);
      depositor.compile?.(program);
    },
    async add(centre, target) {
      const [shares, { groupMasks }] = [await gauge.read(), context.system.particles];
      for (const [member, slot] of shares.slots.entries()) {
        if (!(groupMasks[context.space.store.indexAt[slot]] & groupBit))
          shares.virials.fill(0, 6 * member, 6 * member + 6);
      }
      await depositor.add(shares, centre, target);
    },
  };
}
