/** The number density of each type, along an edge of the box or about a cluster. */
import { checkInteger, checkNumber, LamellaError } from '../errors.js';
import { triple } from '../kernel/vector.js';
import { fractionsAlong } from './attributes.js';
import { axisNamed, type BeadFrame, beadsOfTypes, centreOf, circularMean, noBeads, wrapped } from './beads.js';
import { ballSize } from './bins.js';
import type { Profile } from './block-statistics.js';
import { FrameBlocks, profileOf } from './frame-blocks.js';
import { SHAPE_DEFAULTS, type ShapeOptions } from './shape/cluster-shape.js';
import { findClusters } from './shape/clusters.js';

export interface DensityOptions extends Pick<ShapeOptions, 'cutoff' | 'bonds'> {
  /** Those that are counted. All, by default. */
  readonly types?: readonly number[];
  /** An edge, by default the last, or the distance from the centre of the largest cluster of the types in `center`. */
  readonly axis?: 'x' | 'y' | 'z' | 'r';
  /** Along an edge, the beads of these types are moved to its middle in each frame. */
  readonly center?: readonly number[];
  readonly bins?: number;
  /** The greatest distance. By default, nearly all that the first frame has room for. */
  readonly range?: number;
}

export interface DensityProfile {
  readonly frames: number;
  readonly blocks: number;
  readonly axis: 'x' | 'y' | 'z' | 'r';
  /** The middles of the bins. */
  readonly position: number[];
  /** Of all the chosen types together. */
  readonly density: Profile;
  readonly byType: Record<number, Profile>;
}

/** Where each bead is, from 0 at `start` to 1 at `start` + `length`, and the volume between two such places. */
interface Layout {
  readonly places: Float64Array;
  readonly start: number;
  readonly length: number;
  volume(from: number, to: number): number;
}

/** Leaves room for a box that a barostat shrinks. */
const DEFAULT_RANGE = 0.95;
/** As much as six digits in a dump, or one step's move, may put a bead beyond a face. */
const FACE_SLACK = 1e-3;
const MAX_PROFILES = 1000;

function alongEdge(frame: BeadFrame, name: string, center?: readonly number[]): Layout {
  const { box, step } = frame;
  const axis = axisNamed(name, box.dimension);
  const [fractions, periodic] = [fractionsAlong(frame, axis), box.isPeriodic(axis)];
  if (center && !periodic)
    throw new LamellaError(`the box is not periodic along ${name}`, 'Only a periodic edge can be centred.');
  const shift = center ? 0.5 - circularMean(frame.types, center, (index) => fractions[index]) : 0;
  const places = fractions.map((fraction) => {
    if (!periodic && Math.abs(fraction - 0.5) > 0.5 + FACE_SLACK)
      throw new LamellaError(`a bead is outside the box on step ${step}`, 'Check the boundaries.');
    const place = periodic ? fraction + shift - Math.floor(fraction + shift) : fraction;
    return Math.max(0, Math.min(1 - Number.EPSILON, place));
  });
  return { places, start: box.lo[axis], length: box.widths[axis], volume: (from, to) => box.volume * (to - from) };
}

function aboutCluster(frame: BeadFrame, options: DensityOptions, given: number | undefined): Layout {
  const [{ box, step, count }, { center, cutoff = SHAPE_DEFAULTS.cutoff, bonds }] = [frame, options];
  if (!center) throw new LamellaError('a radial profile has no centre', 'Name the types of the cluster to centre on.');
  const { largest } = findClusters(frame, cutoff, center, bonds);
  if (!largest || largest.wraps.includes(true)) {
    throw new LamellaError(
      `on step ${step}, the beads of type ${center.join(' or ')} ${largest ? 'wrap the box' : 'are absent'}, and have no centre`,
      'Centre on other types, or take the profile along an edge.',
    );
  }
  const centre = centreOf(largest.positions);
  const fractions = box.toFractions(centre);
  const room = Math.min(
    ...box.axes.map((axis) => box.widths[axis] * (0.5 - (box.isPeriodic(axis) ? 0 : Math.abs(fractions[axis] - 0.5)))),
  );
  const range = checkNumber('the range', given ?? DEFAULT_RANGE * room, 'positive');
  if (range > room) {
    throw new LamellaError(
      `on step ${step}, a range of ${range} reaches past the box`,
      `Give one of at most ${Math.floor(100 * room) / 100}.`,
    );
  }
  // In a box about the centre, wrapping takes each bead to its nearest image.
  const lo = triple((axis) => centre[axis] - box.matrix[axis].reduce((a, b) => a + b) / 2);
  const about = box.resized({ lo, hi: triple((axis) => lo[axis] + box.lengths[axis]) });
  const { positions } = wrapped({ ...frame, box: about });
  const places = new Float64Array(count).map((_, index) => {
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) squared += (positions[3 * index + axis] - centre[axis]) ** 2;
    return Math.sqrt(squared) / range;
  });
  const within = (place: number): number => ballSize(place * range, box.dimension);
  return { places, start: 0, length: range, volume: (from, to) => within(to) - within(from) };
}

export function densityProfile(frames: Iterable<BeadFrame>, options: DensityOptions = {}): DensityProfile {
  const { types, center, bins = 100 } = options;
  checkInteger('the number of bins', bins, 1, 5000);
  // The sums are the start and the length, the profile of all, and then that of each type in the order of meeting.
  const [averages, rows] = [new FrameBlocks(), new Map<number, number>()];
  let { axis, range } = options;
  for (const frame of frames) {
    axis ??= frame.box.dimension === 2 ? 'y' : 'z';
    const layout = axis === 'r' ? aboutCluster(frame, options, range) : alongEdge(frame, axis, center);
    range = layout.length;
    const members = beadsOfTypes(frame, types);
    for (const index of members) if (!rows.has(frame.types[index])) rows.set(frame.types[index], rows.size + 1);
    checkInteger('the number of types', rows.size, 0, MAX_PROFILES);
    const sums = new Float64Array(2 + bins * (rows.size + 1));
    const shares = new Float64Array(bins).map((_, bin) => 1 / layout.volume(bin / bins, (bin + 1) / bins));
    sums.set([layout.start, layout.length]);
    for (const index of members) {
      const bin = Math.floor(layout.places[index] * bins);
      if (bin >= bins) continue;
      sums[2 + bin] += shares[bin];
      sums[2 + bins * (rows.get(frame.types[index]) ?? 0) + bin] += shares[bin];
    }
    averages.add(sums);
  }
  const [start, length] = [0, 1].map((place) => averages.mean(place).value);
  if (!axis || rows.size === 0) throw noBeads(types);
  const places = Array.from({ length: bins }, (_, bin) => bin);
  const profileAt = (row: number): Profile => profileOf(places.map((bin) => averages.mean(2 + bins * row + bin)));
  return {
    ...averages.extent,
    axis,
    position: places.map((bin) => start + ((bin + 0.5) * length) / bins),
    density: profileAt(0),
    byType: Object.fromEntries([...rows].filter(([type]) => type > 0).map(([type, row]) => [type, profileAt(row)])),
  };
}
