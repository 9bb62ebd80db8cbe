import type { Instrument, ProbeContext } from '../../engine/contracts.js';
import type { MeshTerm } from '../../engine/mesh-terms.js';
import { AXES } from '../../kernel/vector.js';
import { type Centre, type GridShape, RECORD_LENGTH } from '../binning.js';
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
  if (others.length > 0 && term.kind === 'field' && term.lateralStress && !term.stressWaves) {
    context.warn(
      `${term.name} is no Gaussian, so off slabs its stress is balanced, but is not that of Irving and Kirkwood`,
    );
  }
  return others.length > 0
    ? new BalancedDepositor(context, shape.counts, term.stressWaves?.(context, [axis, ...others]))
    : new PlanarDepositor(context, term, axis, shape.counts[axis]);
}

function addIsotropic(records: Float64Array, dimension: number, amount: number): void {
  for (let at = 0; amount !== 0 && at < records.length; at += RECORD_LENGTH) {
    for (let axis = 0; axis < dimension; axis++) records[at + axis] += amount;
  }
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
      const { volume, dimension } = context.space.geometry.box;
      const uniform = balanced && groupBit === 1 ? (shares.uniform ?? 0) : 0;
      addIsotropic(shares.virials, dimension, -uniform / shares.slots.length);
      await depositor.add(shares, centre, target);
      addIsotropic(target, shape.kind === 'box' ? dimension : 3, uniform / volume);
    },
  };
}
