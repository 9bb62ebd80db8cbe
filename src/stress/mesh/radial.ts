import type { ProbeContext } from '../../engine/contracts.js';
import { recordAt } from '../../engine/diagnosis.js';
import { COMPONENTS } from '../../engine/thermo.js';
import { AXES, triple } from '../../kernel/vector.js';
import * as Portable from '../../portable/math.js';
import { dotProduct } from '../../system/box.js';
import { vectorAt } from '../../system/particles.js';
import { RECORD_LENGTH } from '../binning.js';
import { radialAxes, type ShellShape, shellVolume } from '../shells.js';
import type { Depositor } from './depositor.js';

/**
 * Shells get each particle's virial. To balance them, its radial part is replaced by an isotropic pressure that steps
 * at each particle, by [F_r + k (W_rr - W_tt) / r] / area for k curvatures, and is uniform outside the shells.
 */
export function radialDepositor({ space }: ProbeContext, shape: ShellShape, balanced: boolean): Depositor {
  const radial = radialAxes(shape);
  const [along, curvatures, thickness] = [
    AXES.find((axis) => !radial.includes(axis)),
    radial.length - 1,
    shape.radius / shape.shells,
  ];
  return {
    add({ slots, forces, virials }, centre, target) {
      const { box } = space.geometry;
      const [middle, length] = [
        box.unwrap(
          box.lo,
          triple((axis) => centre[axis] ?? 0.5),
        ),
        along === undefined ? 1 : box.lengths[along],
      ];
      const within = (r: number): number =>
        curvatures === 2 ? (4 / 3) * Math.PI * Portable.pow(r, 3) : Math.PI * r * r * length;
      const [amounts, steps] = [new Float64Array(target.length), new Float64Array(shape.shells)];
      let outside = 0;
      for (const [member, slot] of slots.entries()) {
        const offset = box.separation(recordAt(space.store.position.sorted, slot), middle);
        const r = Portable.hypot(...radial.map((axis) => offset[axis])) + 1e-9 * thickness;
        const [outwards, virial] = [
          triple((axis) => (axis === along ? 0 : offset[axis] / r)),
          virials.subarray(6 * member),
        ];
        const rr = COMPONENTS.reduce(
          (sum, [a, b], part) => sum + (a === b ? 1 : 2) * outwards[a] * outwards[b] * virial[part],
          0,
        );
        const tt = (radial.reduce<number>((sum, axis) => sum + virial[axis], 0) - rr) / curvatures;
        const shell = Math.floor(r / thickness);
        if (balanced) outside += rr / box.volume;
        if (shell >= shape.shells) continue;
        // The step times the volume inside it.
        const moment = balanced
          ? (r * dotProduct(vectorAt(forces, member), outwards) + curvatures * (rr - tt)) / radial.length
          : 0;
        const isotropic = balanced ? moment * (1 - within(shell * thickness) / within(r)) - rr : 0;
        amounts[RECORD_LENGTH * shell] += rr + isotropic;
        amounts[RECORD_LENGTH * shell + 1] += tt + isotropic;
        amounts[RECORD_LENGTH * shell + 2] += along === undefined ? 0 : virial[along];
        steps[shell] += moment / within(r);
        outside -= moment / box.volume;
      }
      for (let [shell, level] = [shape.shells - 1, outside]; shell >= 0; level += steps[shell--]) {
        for (let part = 0; part < 3; part++) {
          target[RECORD_LENGTH * shell + part] +=
            amounts[RECORD_LENGTH * shell + part] / (shellVolume(shape, shell) * length) + (part < 2 ? level : 0);
        }
      }
    },
  };
}
