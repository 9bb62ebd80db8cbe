/** Space groups, and the orbits into which they divide a mesh. */
import { LamellaError } from '../../errors.js';
import { AXES, type Triple, triple } from '../../kernel/vector.js';
import { type Matrix, type Point, product, transform } from '../../system/box.js';

/** Takes the fractions x to rotation x + shift / 24. */
export interface Operation {
  readonly rotation: Matrix;
  readonly shift: Point;
}

export const SHIFT_PARTS = 24;
const LARGEST_GROUP = 192;
const wrapped = (value: number, period: number): number => ((value % period) + period) % period;

/** As the International Tables write it, such as "-y,x-y,z+1/2". */
export function parseOperation(text: string, dimension: number): Operation {
  const rows = text.toLowerCase().replace(/\s/g, '').split(',');
  const fault = new LamellaError(
    `"${text}" is not a symmetry operation in ${dimension} dimension${dimension > 1 ? 's' : ''}`,
    `Write it as "${['-x+1/2', 'y', '-z'].slice(0, dimension)}".`,
  );
  if (rows.length !== dimension) throw fault;
  const [rotation, shift] = [triple((i) => triple((j) => Number(i === j && i >= dimension))), triple(() => 0)];
  for (const [row, terms] of rows.entries()) {
    for (const term of terms.split(/(?=[+-])/)) {
      const [, sign, letter, above, below] = /^([+-]?)(?:([xyz])|(\d+)\/(\d+))$/.exec(term) ?? [];
      const [direction, axis] = [sign === '-' ? -1 : 1, 'xyz'.indexOf(letter)];
      if (axis >= 0 && axis < dimension) rotation[row][axis] += direction;
      else shift[row] += (direction * SHIFT_PARTS * Number(above)) / Number(below);
    }
  }
  if (!shift.every(Number.isInteger)) throw fault;
  return { rotation, shift: triple((axis) => wrapped(shift[axis], SHIFT_PARTS)) };
}

/** All the products of some operations. */
export function groupFrom(generators: readonly Operation[]): Operation[] {
  const identity = parseOperation('x,y,z', 3);
  const keyOf = ({ rotation, shift }: Operation): string => `${rotation} ${shift}`;
  const group = new Map([[keyOf(identity), identity]]);
  for (const member of group.values()) {
    for (const { rotation, shift } of generators) {
      const moved = transform(rotation, member.shift);
      const next = {
        rotation: product(rotation, member.rotation),
        shift: triple((axis) => wrapped(moved[axis] + shift[axis], SHIFT_PARTS)),
      };
      if (!group.has(keyOf(next))) group.set(keyOf(next), next);
    }
    if (group.size > LARGEST_GROUP)
      throw new LamellaError(
        'the symmetry operations generate no space group',
        'Check them against the International Tables.',
      );
  }
  return [...group.values()];
}

/** Mirrors, glides, twofold axes and centrings do, and these commute with diffusion along each axis alone. */
export const keepsAxes = ({ rotation }: Operation): boolean =>
  AXES.every((i) => AXES.every((j) => i === j || rotation[i][j] === 0));

export const isTranslation = (operation: Operation): boolean =>
  keepsAxes(operation) && AXES.every((axis) => operation.rotation[axis][axis] === 1);

export const keepsLengths = ({ rotation }: Operation, metric: Matrix): boolean => {
  const turned = product(
    product(rotation, metric),
    triple((i) => triple((j) => rotation[j][i])),
  );
  return AXES.every((i) => AXES.every((j) => Math.abs(turned[i][j] - metric[i][j]) < 1e-9 * metric[0][0]));
};

/** Whether every operation takes nodes to nodes. */
export const fitsMesh = (group: readonly Operation[], counts: Point): boolean =>
  group.every(({ rotation, shift }) =>
    AXES.every(
      (i) =>
        (shift[i] * counts[i]) % SHIFT_PARTS === 0 &&
        AXES.every((j) => rotation[i][j] === 0 || counts[i] === counts[j]),
    ),
  );

export const indicesOf = (node: number, [nx, ny]: Point): Triple<number> => [
  node % nx,
  Math.floor(node / nx) % ny,
  Math.floor(node / (nx * ny)),
];

const TILE = 4;

/** Nodes in small cubes, so that a line along any axis finds its neighbours in the cache. */
export function forNodesInTiles([nx, ny, nz]: Point, visit: (x: number, y: number, z: number) => void): void {
  for (let z0 = 0; z0 < nz; z0 += TILE)
    for (let y0 = 0; y0 < ny; y0 += TILE)
      for (let x0 = 0; x0 < nx; x0 += TILE)
        for (let z = z0; z < Math.min(nz, z0 + TILE); z++)
          for (let y = y0; y < Math.min(ny, y0 + TILE); y++)
            for (let x = x0; x < Math.min(nx, x0 + TILE); x++) visit(x, y, z);
}

/** A *site* stands for all the nodes that a group takes into each other. */
export class Orbits {
  readonly siteOf: Int32Array;
  /** One node of each site. */
  readonly nodeOf: Int32Array;
  readonly weights: Float64Array;

  constructor(
    readonly counts: Point,
    group: readonly Operation[],
  ) {
    const [nx, ny, nz] = counts;
    const siteOf = new Int32Array(nx * ny * nz).fill(-1);
    const firsts: number[] = [];
    forNodesInTiles(counts, (x, y, z) => {
      if (siteOf[x + nx * (y + ny * z)] >= 0) return;
      for (const { rotation, shift } of group) {
        let node = 0;
        for (let axis = 2; axis >= 0; axis--) {
          const row = rotation[axis];
          const index = row[0] * x + row[1] * y + row[2] * z + (shift[axis] * counts[axis]) / SHIFT_PARTS;
          node = node * counts[axis] + wrapped(index, counts[axis]);
        }
        siteOf[node] = firsts.length;
      }
      firsts.push(x + nx * (y + ny * z));
    });
    [this.siteOf, this.nodeOf, this.weights] = [siteOf, Int32Array.from(firsts), new Float64Array(firsts.length)];
    for (const site of siteOf) this.weights[site]++;
    for (const site of this.weights.keys()) this.weights[site] /= siteOf.length;
  }

  get size(): number {
    return this.nodeOf.length;
  }
}
