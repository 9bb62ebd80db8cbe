import { crossProduct, dotProduct, type Point } from '../../system/box.js';

/** The half-space normal . x <= distance, with a normal of length one. */
export interface Plane {
  readonly normal: Point;
  readonly distance: number;
}

interface Face extends Plane {
  corners: Point[];
}

/** Breaks ties for a line that lies in a face, the same way on both sides of it. No lattice plane contains it. */
const TIE_BREAKER: Point = [1, Math.PI, Math.E ** 2];

const along = (from: Point, direction: Point, share: number): Point => [
  from[0] + share * direction[0],
  from[1] + share * direction[1],
  from[2] + share * direction[2],
];

function clipped(corners: Point[], { normal, distance }: Plane): Point[] {
  if (corners.every((corner) => dotProduct(normal, corner) <= distance)) return corners;
  const heights = corners.map((corner) => dotProduct(normal, corner) - distance);
  return corners.flatMap((corner, place) => {
    const following = (place + 1) % corners.length;
    const kept = heights[place] <= 0 ? [corner] : [];
    if (heights[place] * heights[following] >= 0) return kept;
    return [
      ...kept,
      along(corner, along(corners[following], corner, -1), heights[place] / (heights[place] - heights[following])),
    ];
  });
}

/** A convex body around the origin, cut down one plane at a time. */
export class ConvexCell {
  private faces: Face[] = [];
  private readonly tolerance: number;

  /** `bounds` must enclose a body no farther than `size` from the origin. */
  constructor(
    bounds: readonly Plane[],
    private readonly size: number,
  ) {
    this.tolerance = 1e-13 * size;
    for (const plane of bounds) this.addFace(plane);
  }

  cut(plane: Plane): void {
    const limit = plane.distance + this.tolerance;
    if (this.faces.some(({ corners }) => corners.some((corner) => dotProduct(plane.normal, corner) > limit)))
      this.addFace(plane);
  }

  private addFace(plane: Plane): void {
    const { normal, distance } = plane;
    const u = crossProduct(normal, Math.abs(normal[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0]);
    const v = crossProduct(normal, u);
    const foot = along([0, 0, 0], normal, distance);
    const square = [
      [1, 1],
      [-1, 1],
      [-1, -1],
      [1, -1],
    ].map(([a, b]) => along(along(foot, u, 2 * a * this.size), v, 2 * b * this.size));
    const face = { ...plane, corners: this.faces.reduce(clipped, square) };
    for (const other of this.faces) other.corners = clipped(other.corners, plane);
    this.faces = [...this.faces, face].filter(({ corners }) => corners.length > 2);
  }

  /** The distance to the farthest corner, in the first `dimension` axes. */
  reach(dimension: number): number {
    let squared = 0;
    for (const { corners } of this.faces) {
      for (const [x, y, z] of corners) squared = Math.max(squared, x * x + y * y + (dimension === 3 ? z * z : 0));
    }
    return Math.sqrt(squared);
  }

  get volume(): number {
    let volume = 0;
    for (const { corners } of this.faces) {
      for (let place = 2; place < corners.length; place++) {
        volume += dotProduct(corners[0], crossProduct(corners[place - 1], corners[place])) / 6;
      }
    }
    return volume;
  }

  /** The share of the line from `middle - step / 2` to `middle + step / 2` that lies inside. */
  shareOf(middle: Point, step: Point): number {
    let [entry, exit] = [-0.5, 0.5];
    for (const { normal, distance } of this.faces) {
      const [room, slope] = [distance - dotProduct(normal, middle), dotProduct(normal, step)];
      if (Math.abs(slope) <= this.tolerance) {
        const onFace = Math.abs(room) <= this.tolerance && distance > this.tolerance;
        if (onFace ? dotProduct(normal, TIE_BREAKER) < 0 : room < -this.tolerance) return 0;
      } else if (slope > 0) exit = Math.min(exit, room / slope);
      else entry = Math.max(entry, room / slope);
      if (exit <= entry) return 0;
    }
    return exit - entry;
  }
}
