import seedrandom from 'seedrandom';
import { checkInteger, checkNumber, LamellaError } from '../errors.js';
import { triple } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';
import { crossProduct, type Point } from '../system/box.js';
import type { System } from '../system/system.js';
import { GOLDEN_ANGLE, SPHERE } from './geometry.js';
import { addLipid, emptyLipidSystem, type LipidModel, lipidOf, reachOf, WATER } from './lipid.js';

export interface VesicleOptions {
  /** As for `buildBilayer`. */
  readonly model?: LipidModel;
  /** Of the surface between the leaflets. */
  readonly radius?: number;
  /** At the surface of each leaflet whose area does not change with bending. */
  readonly areaPerLipid?: number;
  /** From the midsurface to that surface. A larger one moves lipids from the inner leaflet to the outer. */
  readonly pivot?: number;
  /** The edge of the cubic box. By default, water lies 3 deep around the vesicle. */
  readonly box?: number;
  /** Beads of all kinds in a unit of volume. */
  readonly density?: number;
  readonly seed?: number;
}

export const VESICLE_DEFAULTS = { radius: 9, density: 3, seed: 1 } as const;

const WATER_DEPTH = 3;

/** @internal Outer, then inner. */
export function leafletCounts({ model, radius = VESICLE_DEFAULTS.radius, ...given }: VesicleOptions): number[] {
  const area = checkNumber('the area for each lipid', given.areaPerLipid ?? lipidOf(model).areaPerLipid, 'positive');
  const pivot = checkNumber('the pivot', given.pivot ?? lipidOf(model).pivot, 'nonNegative');
  return [1, -1].map((side) => Math.round((4 * Math.PI * (radius + side * pivot) ** 2) / area));
}

const { volume: ballVolume, radius: ballRadius } = SPHERE;

/** A vesicle of the lipids of `buildBilayer`, in the middle of a cubic box, with any water inside and out. */
export function buildVesicle(options: VesicleOptions = {}): System {
  const model = lipidOf(options.model, { density: options.density });
  const setting = (name: keyof typeof VESICLE_DEFAULTS): number => options[name] ?? VESICLE_DEFAULTS[name];
  const radius = checkNumber('the radius', setting('radius'), 'positive');
  const density = checkNumber('the density', setting('density'), 'positive');
  const counts = leafletCounts(options);
  const random = seedrandom(String(checkInteger('the seed', setting('seed'), 0)));
  // Water starts where the lipids, at the same density, end.
  const [outerVolume, innerVolume] = counts.map((lipids) => (lipids * model.beads.length) / density);
  const [outside, inside] = [
    ballRadius(ballVolume(radius) + outerVolume),
    ballRadius(ballVolume(radius) - innerVolume),
  ];
  if (radius < reachOf(model) + 1 || inside < 1) {
    throw new LamellaError(
      `a radius of ${radius} leaves no room for the inner leaflet`,
      'Give a larger one, such as 6.',
    );
  }
  const least = 2 * Math.max(outside, radius + reachOf(model));
  const edge = checkNumber('the box', options.box ?? Math.ceil(least + 2 * WATER_DEPTH), 'positive');
  if (edge < least)
    throw new LamellaError(`a box of ${edge} cannot hold the vesicle`, `Give more than ${least.toFixed(1)}.`);

  const beads = model.inWater
    ? Math.round(density * Portable.pow(edge, 3))
    : (counts[0] + counts[1]) * model.beads.length;
  const system = emptyLipidSystem(model, [edge, edge, edge], beads);
  for (const [leaflet, lipids] of counts.entries()) {
    for (let lipid = 0; lipid < lipids; lipid++) {
      const [normal, turn] = [SPHERE.site(lipid, lipids), GOLDEN_ANGLE * lipid];
      const east: Point = [-Portable.sin(turn), Portable.cos(turn), 0];
      const outwards = triple((axis) => (leaflet === 0 ? normal[axis] : -normal[axis]));
      addLipid(
        system,
        model,
        triple((axis) => edge / 2 + radius * normal[axis]),
        [east, crossProduct(normal, east), outwards],
        random,
      );
    }
  }
  if (!model.inWater) return system;
  const addWater = (upTo: number, span: number, fits: (distance: number) => boolean): void => {
    while (system.particles.count < upTo) {
      const offset = triple(() => span * (random() - 0.5));
      if (fits(Portable.hypot(...offset)))
        system.addParticle({ type: WATER, position: triple((axis) => edge / 2 + offset[axis]) });
    }
  };
  addWater(
    system.particles.count + Math.round(density * ballVolume(inside)),
    2 * inside,
    (distance) => distance < inside,
  );
  addWater(beads, edge, (distance) => distance > outside);
  return system;
}
