import { checkInteger, checkNumber, LamellaError } from '../../errors.js';
import type { Axis, Triple } from '../../kernel/vector.js';
import type { Point } from '../../system/box.js';
import { axisNamed, type Beads, centreOf } from '../beads.js';
import { chunkTensors, type GyrationShape, gyrationShape } from '../chunks.js';
import { bodyOf, volumesOf } from './body.js';
import { findClusters } from './clusters.js';
import { aspectRatioOf, OUTLINE_POINTS, type Outline, outlineOf } from './outline.js';

export interface ShapeOptions {
  /** Of the beads that make up clusters. All, by default. */
  readonly types?: readonly number[];
  /** Beads closer than this are in one cluster. It is 1 by default. */
  readonly cutoff?: number;
  /** Two ids for each bond, as in `system.bonds.members`. Beads of other types pass a link on, and are not counted. */
  readonly bonds?: ArrayLike<number>;
  /** The line of sight for the aspect ratio and the outline. It is x by default. */
  readonly view?: 'x' | 'y' | 'z';
  /** Of the grid for the volumes and the outline, which is also their resolution. Half the cutoff, by default. */
  readonly spacing?: number;
  /** Of the angle, in the outline. There are 6 by default. */
  readonly harmonics?: number;
}

/** Every bead counts alike, whatever its mass. */
export interface Shape extends GyrationShape {
  /** Inside the box. */
  readonly centre: Point;
  /** The tensor: xx, yy, zz, xy, xz and yz. */
  readonly gyration: number[];
  readonly radiusOfGyration: number;
  readonly aspectRatio: number;
  /** Within the outer surface, cavities included. */
  readonly outerVolume: number;
  /** Of the largest closed cavity, the lumen. It is 0 for a micelle, and for a vesicle with a hole. */
  readonly enclosedVolume: number;
  /** There is none if rays from its middle would cross it more than once. */
  readonly outline?: Outline;
}

export interface ClusterShape {
  /** The number of beads in each cluster, largest first. */
  readonly sizes: number[];
  /** The places of the beads of the largest. */
  readonly members: Int32Array;
  /** Whether it joins itself through the faces of each edge. */
  readonly wraps: Triple<boolean>;
  /** Its shape, unless it wraps or there are no beads. */
  readonly shape?: Shape;
}

/** @internal */
export const SHAPE_DEFAULTS = { cutoff: 1, view: 'x', harmonics: 6 } as const;

/** The clusters of one state, and the shape of the largest. */
export function clusterShape(beads: Beads, options: ShapeOptions = {}): ClusterShape {
  if (beads.box.dimension !== 3)
    throw new LamellaError('shapes are measured in three dimensions', 'In two, use compute cluster/atom.');
  const cutoff = checkNumber('the cutoff', options.cutoff ?? SHAPE_DEFAULTS.cutoff, 'positive');
  const spacing = checkNumber('the spacing', options.spacing ?? cutoff / 2, 'positive');
  const { harmonics = SHAPE_DEFAULTS.harmonics } = options;
  checkInteger('the number of harmonics', harmonics, 0, OUTLINE_POINTS / 4);
  const view: Axis = axisNamed(options.view ?? SHAPE_DEFAULTS.view);
  const { sizes, largest } = findClusters(beads, cutoff, options.types, options.bonds);
  if (!largest) return { sizes, members: new Int32Array(0), wraps: [false, false, false] };
  const { members, wraps, positions } = largest;
  if (wraps.includes(true)) return { sizes, members, wraps };

  const centre = centreOf(positions);
  const offsets = positions.map((value, at) => value - centre[at % 3]);
  const weights = new Float64Array(members.length).fill(1 / members.length);
  const gyration = [...chunkTensors({ count: 1, of: members.map(() => 1) }, offsets, weights)];
  const body = bodyOf(offsets, spacing);
  const { outer, enclosed } = volumesOf(body);
  const shape: Shape = {
    centre: beads.box.wrap(centre).position,
    gyration,
    radiusOfGyration: Math.sqrt(gyration[0] + gyration[1] + gyration[2]),
    ...gyrationShape(gyration),
    aspectRatio: aspectRatioOf(offsets, view),
    outerVolume: outer,
    enclosedVolume: enclosed,
    outline: outlineOf(body, view, harmonics),
  };
  return { sizes, members, wraps, shape };
}
