import type { Frame } from '../engine/contracts.js';
import { COMPONENTS, type SymmetricTensor } from '../engine/thermo.js';
import { triple } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';
import type { Point } from '../system/box.js';
import { vectorAt } from '../system/particles.js';
import { sampledMeshStress } from './mesh/sampled.js';
import { kineticTensors, type PerParticleOptions } from './per-particle.js';
import { isChosen } from './replay.js';
import { SEGMENT_LENGTH, segmentsOf } from './segments.js';
import { PointBins } from './voronoi/point-bins.js';
import { Tessellation } from './voronoi/tessellation.js';

export interface GroupStressOptions extends PerParticleOptions {
  /** Whether the motion of the group as a whole counts as kinetic stress. By default it does only for one particle. */
  readonly keepDrift?: boolean;
}

export interface GroupStress {
  /** Of the group's Voronoi cells. */
  readonly volume: number;
  readonly pressure: number;
  readonly pressureTensor: SymmetricTensor;
  /** sqrt(J2), with J2 half the square of the deviator. The von Mises stress is sqrt(3) times this. */
  readonly shear: number;
}

/**
 * The mean pressure inside the Voronoi cells of a group (Hatch and Debenedetti 2012). Every interaction counts by the
 * share of its line that lies inside them, even if neither end does.
 */
export async function groupStress(frame: Frame, group: string, options: GroupStressOptions = {}): Promise<GroupStress> {
  const { system } = frame;
  system.groups.filledBit(group);
  const members = system.groups.indices(group);
  const [{ box, positions }, segments] = [await frame.snapshot(), await segmentsOf(frame, options.kinds)];
  const virial = isChosen('kinetic', options.kinds)
    ? await kineticVirial(frame, members, options)
    : COMPONENTS.map(() => 0);

  const separationOf = (segment: number): Point => triple((axis) => segments[SEGMENT_LENGTH * segment + 3 + axis]);
  let longest = 0;
  const middles = new PointBins(box, segments.length / SEGMENT_LENGTH, (segment) => {
    const separation = separationOf(segment);
    longest = Math.max(longest, Portable.hypot(...separation));
    return triple((axis) => segments[SEGMENT_LENGTH * segment + axis] - separation[axis] / 2);
  });
  const [tessellation, sampled] = [new Tessellation(box, positions), await sampledMeshStress(frame, options.kinds)];
  let volume = 0;
  for (const index of members) {
    const cell = tessellation.cellOf(index);
    if (!cell) continue;
    volume += cell.volume;
    sampled?.(vectorAt(positions, index), cell.reach(box.dimension), (offset, amounts) => {
      if (cell.shareOf(offset, [0, 0, 0]) > 0) for (const [part, amount] of amounts.entries()) virial[part] += amount;
    });
    middles.forNear(vectorAt(positions, index), cell.reach(box.dimension) + longest / 2, (segment, x, y, z) => {
      const at = SEGMENT_LENGTH * segment + 3;
      const separation: Point = [segments[at], segments[at + 1], segments[at + 2]];
      const strength = cell.shareOf([x, y, z], separation) * segments[at + 3];
      if (strength !== 0)
        for (const [part, [a, b]] of COMPONENTS.entries()) virial[part] += strength * separation[a] * separation[b];
    });
  }

  const [xx, yy, zz, xy, xz, yz] = virial.map((part) =>
    volume > 0 ? (part * system.units.pressurePerEnergyDensity) / volume : 0,
  );
  const pressure = (xx + yy + zz) / box.dimension;
  const normal = [xx, yy, zz].slice(0, box.dimension).reduce((total, part) => total + (part - pressure) ** 2, 0);
  return {
    volume,
    pressure,
    pressureTensor: { xx, yy, zz, xy, xz, yz },
    shear: Math.sqrt(normal / 2 + xy ** 2 + xz ** 2 + yz ** 2),
  };
}

async function kineticVirial(frame: Frame, members: Int32Array, options: GroupStressOptions): Promise<number[]> {
  const { system } = frame;
  const { keepDrift = members.length === 1 } = options;
  const [kinetic, { velocities, types }] = [await kineticTensors(frame), await frame.snapshot()];
  const total = (value: (index: number) => number): number => members.reduce((sum, index) => sum + value(index), 0);
  const inertias = system.inertias();
  const massAt = (index: number): number => inertias[types[index] - 1];
  const momentum = triple((axis) => (keepDrift ? 0 : total((index) => massAt(index) * velocities[3 * index + axis])));
  return COMPONENTS.map(
    ([a, b]) => total((index) => kinetic(index, a, b)) - (momentum[a] * momentum[b]) / total(massAt),
  );
}
