/** External potentials J, by type. */
import type { Grid } from './model/read-cell.js';
import { addScaled, tabulate } from './numerics/vectors.js';
import type { Space } from './space.js';

export interface Wall {
  readonly sigma: number;
  readonly strengths: readonly number[];
}

export interface Post {
  readonly center: readonly number[];
  readonly radius: number;
  readonly width: number;
  readonly strengths: readonly number[];
}

export const WALL_RANGE = 2 ** (1 / 6);
const HIGHEST = 1e6;

/** That of Weeks, Chandler and Andersen (1971), at a distance in units of sigma. */
const repulsion = (distance: number): number =>
  distance < WALL_RANGE ? Math.min(HIGHEST, (2 * distance ** -6 - 1) ** 2) : 0;

/** From each site to the nearest wall. */
export function wallDistances(space: Space, grid: Grid): Float64Array {
  const walls = grid.kind === 'line' ? [0, space.size - 1].filter((_, end) => grid.absorbing[end]) : [];
  return tabulate(space.size, (site) =>
    Math.min(...walls.map((wall) => space.distance(site, [space.positionOf(wall)[0]]))),
  );
}

export function potentialsOn(
  space: Space,
  grid: Grid,
  types: number,
  wall: Wall | undefined,
  posts: readonly Post[],
): Float64Array[] {
  if (!wall && posts.length === 0) return [];
  const potentials = Array.from({ length: types }, () => new Float64Array(space.size));
  const add = (shape: Float64Array, strengths: readonly number[]): void => {
    for (const [type, potential] of potentials.entries()) addScaled(potential, strengths[type], shape);
  };
  if (wall)
    add(
      wallDistances(space, grid).map((distance) => repulsion(distance / wall.sigma)),
      wall.strengths,
    );
  for (const { center, radius, width, strengths } of posts)
    add(
      tabulate(space.size, (site) => (1 - Math.tanh((space.distance(site, center) - radius) / width)) / 2),
      strengths,
    );
  return potentials;
}
