/** Whether an ordered state is the crystal that was named. A space group admits many others. */
import type { Equations } from './equations.js';
import type { Plan } from './model/plan.js';
import { combination } from './numerics/dense.js';
import { dot, tabulate } from './numerics/vectors.js';
import { type Crystal, crystalNamed } from './periodic/crystals.js';
import { lengthOf } from './periodic/lattice.js';
import { PeriodicSpace } from './periodic/periodic-space.js';
import { groupFrom, parseOperation } from './periodic/symmetry.js';
import { PEAK_REACH, reflectionsOf } from './response/reflections.js';
import { sidesOf } from './sides.js';
import { average } from './space.js';

/** Wavenumbers within this share of that of the first reflection belong to it. The next lies 15% above, or more. */
const STAR_WIDTH = 0.07;
/** The first reflection has at least this share of the variance of the cores. */
const LEAST_SHARE = 0.1;
/** Diblock crystals have over 0.93, even far from where they are stable. Others with their first reflection had under 0.87. */
const LEAST_LIKENESS = 0.9;

/** The covariance over the most that any rearrangement would give. It is 1 if one rises with the other, however steeply. */
function likenessOf(space: PeriodicSpace, ...patterns: [Float64Array, Float64Array]): number {
  const [a, b] = patterns.map((pattern) => {
    const mean = average(space, pattern);
    return space.toNodes(pattern).map((value) => value - mean);
  });
  return dot(a, b) / dot(a.toSorted(), b.toSorted());
}

/** Only its own group fixes the origin of a crystal. */
function isHeld({ setup }: PeriodicSpace, { generators, dimension }: Crystal): boolean {
  const own = groupFrom(generators.map((text) => parseOperation(text, dimension)));
  return JSON.stringify(own) === JSON.stringify(setup.group);
}

function hasItsShape(space: PeriodicSpace, core: Float64Array, crystal: Crystal): boolean {
  return [0, ...(crystal.otherOrigin ? [crystal.otherOrigin] : [])].some((origin) => {
    const levels = tabulate(space.size, (site) => {
      const [x, y, z] = space.fractionsOf(site);
      return crystal.level(2 * Math.PI * (x - origin), 2 * Math.PI * y, 2 * Math.PI * z);
    });
    return likenessOf(space, core, levels) > LEAST_LIKENESS;
  });
}

/** How the state that was last evaluated differs from its name, if it does. */
export async function departureFromName({ space, densities }: Equations, plan: Plan): Promise<string | undefined> {
  const crystal = crystalNamed(plan.phase ?? '');
  if (!crystal || !(space instanceof PeriodicSpace)) return undefined;
  const first = (2 * Math.PI * plan.periods * crystal.wavelengths) / lengthOf(space.edges[0]);
  const isFirst = (wavenumber: number): boolean => Math.abs(wavenumber / first - 1) < STAR_WIDTH;
  const { inCore, sorted } = sidesOf(plan);
  const weights = sorted.map((part, type) => (inCore[type] ? part : 0));
  const core = combination(densities.slice(0, weights.length), weights);

  if (2 * plan.periods <= PEAK_REACH) {
    const [strongest] = reflectionsOf(space, space.toNodes(core)).sort((a, b) => b.intensity - a.intensity);
    if (strongest && !isFirst(strongest.wavenumber))
      return `its strongest reflection, (${strongest.indices.join(' ')}), is not the first of that phase`;
  }
  const star = space.field();
  star.set(core);
  await space.filter((k2) => Number(isFirst(Math.sqrt(k2))))(star, star);
  if (average(space, star, star) < LEAST_SHARE * (average(space, core, core) - average(space, core) ** 2))
    return 'the first reflection of that phase has faded';
  if (crystal.dimension === 1 || !isHeld(space, crystal) || hasItsShape(space, core, crystal)) return undefined;
  const names = plan.mixture.types.filter((_, type) => weights[type] > 0.5);
  return `the domains of ${names.join(' and ')} do not have the shape of its cores`;
}
