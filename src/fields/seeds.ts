/** Fields to start from: those of a rough picture of the densities. */
import seedrandom from 'seedrandom';
import { type Mixture, partsOf, sum } from './mixture.js';
import type { Plan } from './model/plan.js';
import { combination } from './numerics/dense.js';
import { range, scale, tabulate } from './numerics/vectors.js';
import { crystalNamed } from './periodic/crystals.js';
import { PeriodicSpace } from './periodic/periodic-space.js';
import { wallDistances } from './potentials.js';
import { sidesOf } from './sides.js';
import { average, type Space } from './space.js';

function levelsOf(space: Space, { phase, periods, grid }: Plan): Float64Array {
  const crystal = crystalNamed(phase ?? '');
  const origin = grid.kind === 'line' ? grid.origin : 0;
  const [extent] = space.parameters;
  return tabulate(space.size, (site) => {
    const [x, y, z] =
      space instanceof PeriodicSpace ? space.fractionsOf(site) : [(space.positionOf(site)[0] - origin) / extent, 0, 0];
    return crystal ? crystal.level(2 * Math.PI * periods * x, 2 * Math.PI * y, 2 * Math.PI * z) : -x;
  });
}

async function smoothed(space: Space, values: Float64Array, width: number): Promise<Float64Array> {
  const [blur, own, one] = [space.blur(width ** 2 / 2), space.field(), space.field().fill(1)];
  own.set(values);
  await blur(own, own);
  // A wall takes weight from both.
  await blur(one, one);
  return own.map((value, site) => (one[site] > 1e-6 ? value / one[site] : values[site]));
}

/** From 0 to 1, with the mean `share`: how far each site belongs to the core. */
async function coreProfile(space: Space, plan: Plan, share: number): Promise<Float64Array> {
  if (plan.phase === 'disordered') return tabulate(space.size, () => share);
  if (plan.phase === 'random') {
    const random = seedrandom(String(plan.seed));
    const noise = await smoothed(
      space,
      tabulate(space.size, () => random() - 0.5),
      2 * plan.sharpness,
    );
    space.symmetrise(noise);
    const size = Math.sqrt(average(space, noise, noise));
    return noise.map((value) => share + Math.min(share, 1 - share) * Math.tanh(value / (2 * size)));
  }
  const [levels, inside] = [levelsOf(space, plan), new Float64Array(space.size)];
  let left = share;
  for (const site of range(space.size).sort((a, b) => levels[b] - levels[a])) {
    inside[site] = Math.min(1, Math.max(0, left / space.weights[site]));
    left -= space.weights[site];
  }
  space.symmetrise(inside);
  return smoothed(space, inside, plan.sharpness);
}

/** Near a wall the density follows tanh^2, as in the ground state. */
function totalDensity(space: Space, { grid, wall, mixture: { zeta } }: Plan): Float64Array {
  const depth = Math.sqrt(1 / (3 * (zeta ?? Infinity)));
  const total = wallDistances(space, grid).map(
    (distance) => Math.tanh(Math.max(0, distance - (wall?.sigma ?? 0) / 2) / depth) ** 2,
  );
  return scale(total, 1 / average(space, total));
}

/** Stiff blocks that attract each other start out along the normal. */
export function fieldsOfDensities(mixture: Mixture, densities: readonly Float64Array[]): Float64Array[] {
  const fields = mixture.chi.map((row) => combination(densities, row));
  if (mixture.eta === 0) return fields;
  const stiff = mixture.types.map((_, type) =>
    partsOf(mixture).some((part) => part.kind === 'stiff' && part.type === type),
  );
  return [
    ...fields,
    combination(
      densities,
      stiff.map((is) => (is ? -mixture.eta / 2 : 0)),
    ),
  ];
}

export async function seedFields(space: Space, plan: Plan): Promise<Float64Array[]> {
  const { mixture, uniform } = plan;
  const [{ inCore, sorted, share }, whole] = [sidesOf(plan), sum(uniform.densities)];
  const [core, total] = [await coreProfile(space, plan, share), totalDensity(space, plan)];
  const densities = uniform.densities.map((mean, type) =>
    core.map((inside, site) => {
      const onItsSide = inCore[type] ? inside / share : (1 - inside) / (1 - share);
      return mean * total[site] * (1 - sorted[type] + sorted[type] * onItsSide);
    }),
  );
  const fields = fieldsOfDensities(mixture, densities);
  for (const [type, row] of mixture.chi.entries()) {
    const pressure = uniform.fields[type] - sum(row.map((chi, other) => chi * uniform.densities[other]));
    for (const site of total.keys()) fields[type][site] += pressure + (mixture.zeta ?? 0) * whole * (total[site] - 1);
  }
  return fields;
}
