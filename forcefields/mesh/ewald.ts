/** The Coulomb force at long range: the sum of Ewald (1921), as it is written or on a mesh. */

import type { Force, ForceContext } from '../../src/engine/contracts.js';
import { rounded } from '../../src/engine/diagnosis.js';
import { checkInteger, checkNumber, LamellaError } from '../../src/errors.js';
import type { Coefficient } from '../../src/kernel/parameter-table.js';
import { triple } from '../../src/kernel/vector.js';
import * as Portable from '../../src/portable/math.js';
import type { Point } from '../../src/system/box.js';
import { NO_MESH } from './ewald-error.js';
import { EwaldProvider } from './ewald-provider.js';
import type { EwaldSettings } from './ewald-tuner.js';

interface LongRangeOptions {
  /** The root mean square error in a particle's force, as a share of the units' `referenceForce`. */
  readonly accuracy: number;
  /** Modes carry erf(splitting r) / r. If it is given, pairs end at their cutoff. */
  readonly splitting?: number;
  /** For a box that is open along z: how many times as high a cell is summed over, or `auto`. */
  readonly slab?: number | 'auto';
  /** Makes the two z faces conductors. `voltage` is the potential of the lower less that of the upper. */
  readonly plates?: { readonly voltage: Coefficient };
}

export interface EwaldOptions extends LongRangeOptions {
  /** The highest wave number along each edge. If they are given, pairs end at their cutoff. */
  readonly highestModes?: Point;
}

export interface PppmOptions extends LongRangeOptions {
  /** If it is given, pairs end at their cutoff. */
  readonly mesh?: Point;
  /** The number of nodes along each axis that a charge is spread over. */
  readonly order?: number;
}

const ORDERS = [2, 3, 4, 5, 6, 7];
const [LEAST_ACCURACY, SINGLE_ACCURACY] = [1e-16, 1e-6];
/** As a share of the root of the summed squares. Less comes from rounding in files. */
const NEUTRAL = 1e-5;

/** @internal */
export function warnOfNetCharge({ system, warn }: ForceContext, outcome: string): void {
  const [total, squares] = [1, 2].map((power) =>
    system.particles.charges.reduce((sum, q) => sum + Portable.pow(q, power), 0),
  );
  if (Math.abs(total) <= NEUTRAL * Math.sqrt(squares)) return;
  warn(`the net charge is ${rounded(total)}, so ${outcome}. Check the charges, or add counterions`);
}

function longRange(options: LongRangeOptions, method: Pick<EwaldSettings, 'name' | 'orders' | 'counts'>): Force {
  const { accuracy, splitting, slab, plates } = options;
  if (!(accuracy >= LEAST_ACCURACY && accuracy < Infinity)) {
    throw new LamellaError(`the accuracy is ${accuracy}`, `Give ${LEAST_ACCURACY} or more. 1e-4 is usual.`);
  }
  if (splitting !== undefined) checkNumber('the splitting', splitting, 'positive');
  if (slab !== undefined && slab !== 'auto' && !(slab > 1 && slab < Infinity)) {
    throw new LamellaError(`the slab's cell is ${slab} times as high as the box`, 'Give more than 1. 3 is usual.');
  }
  if (slab !== undefined && plates) throw new LamellaError('the box is both a slab and between plates', 'Choose one.');
  const stretch = plates ? 2 : slab === 'auto' ? undefined : (slab ?? 1);
  const settings: EwaldSettings = {
    ...method,
    accuracy,
    splitting,
    stretch,
    boundary: plates ? 'plates' : slab ? 'slab' : 'periodic',
  };
  const voltage = plates?.voltage ?? 0;
  return {
    name: method.name,
    reciprocal: { mirrored: plates !== undefined },
    cutoffIn: () => 0,
    prepare(context) {
      const { system, space, forces, warn } = context;
      const { charges } = system.particles;
      if (forces.filter(({ reciprocal }) => reciprocal).length > 1) {
        throw new LamellaError('there are two sums over modes for the same charges', 'Use one.');
      }
      if (charges.every((charge) => charge === 0)) {
        warn(`no particle has a charge, so ${method.name} exerts no force`);
        return [];
      }
      if (!plates) {
        const outcome = slab
          ? "the slab's energy has no natural zero"
          : 'a uniform background makes up for it, which shifts energy and pressure';
        warnOfNetCharge(context, outcome);
      }
      if (space.store.lanes.bytes === 4 && accuracy < SINGLE_ACCURACY) {
        warn(
          `mixed precision rounds forces by more than an accuracy of ${accuracy} allows. Use double precision for that`,
        );
      }
      return [new EwaldProvider(context, settings, voltage)];
    },
  };
}

const countsOf = (name: string, given: Point, least: number): Point =>
  triple((axis) => checkInteger(name, given[axis], least));

/** A plain sum over modes. Its cost grows as N^1.5. */
export function ewald(options: EwaldOptions): Force {
  const highest = options.highestModes && countsOf('the highest wave number', options.highestModes, 0);
  return longRange(options, {
    name: 'ewald',
    orders: [NO_MESH],
    counts: highest && triple((axis) => 2 * highest[axis] + 1),
  });
}

/** Particle-particle particle-mesh (Hockney and Eastwood 1988). Its cost grows as N log N. */
export function pppm(options: PppmOptions): Force {
  const { mesh, order } = options;
  return longRange(options, {
    name: 'pppm',
    orders: order === undefined ? ORDERS : [checkInteger('the order', order, ORDERS[0], ORDERS.at(-1))],
    counts: mesh && countsOf('the size of the mesh', mesh, 1),
  });
}
