/** The density of charge across a box, and the potential that it makes. */

import type { StoredFrame } from '../engine/stored-frame.js';
import { checkInteger, checkNumber, LamellaError } from '../errors.js';
import { AXIS_NAMES } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';
import { dotProduct } from '../system/box.js';
import type { System } from '../system/system.js';
import { circularMean } from './beads.js';
import { BlockStatistics, type Estimate, type Profile, total } from './block-statistics.js';
import { FrameBlocks } from './frame-blocks.js';

export interface ChargeProfileOptions {
  /** What lies beyond the two faces: the box itself, a vacuum, or conductors. */
  readonly boundary: 'periodic' | 'slab' | 'plates';
  /** The potential of the lower plate. That of the upper is zero. */
  readonly voltage?: number;
  readonly axis?: 'x' | 'y' | 'z';
  readonly bins?: number;
  /** The radius of each type's Gaussian charge, or one for all. Charges are points by default. */
  readonly radii?: readonly number[];
  /** In each frame, the particles of these types are moved to the middle of a periodic box. */
  readonly center?: readonly number[];
}

export interface ChargeProfile {
  readonly frames: number;
  readonly blocks: number;
  readonly position: number[];
  readonly density: Profile;
  /** The part of the density that each charged type holds. */
  readonly byType: Record<number, Profile>;
  /** It is zero at the lower face, unless there are plates. */
  readonly potential: Profile;
  /** On a unit of area of the lower and the upper plate. */
  readonly plateCharges?: Estimate[];
}

/** Charge is shared linearly between nodes, which makes the potential at the nodes exact. */
const NODES_PER_BIN = 16;

export function chargeProfile(
  frames: Iterable<StoredFrame>,
  system: System,
  options: ChargeProfileOptions,
): ChargeProfile {
  const { boundary, bins = 100, radii = [0], voltage = 0, center } = options;
  const { charges, types } = system.particles;
  const charged = [...new Set(types.filter((_, index) => charges[index] !== 0))].sort((a, b) => a - b);
  if (charged.length === 0)
    throw new LamellaError('no particle has a charge', 'Use a data file with the atom style charge or full.');
  if (radii.length !== 1 && radii.length !== system.typeCount) {
    throw new LamellaError(
      `there are ${radii.length} radii for ${system.typeCount} types`,
      'Give one for all, or one for each.',
    );
  }
  if ((checkNumber('the voltage', voltage) !== 0 && boundary !== 'plates') || (center && boundary !== 'periodic')) {
    throw new LamellaError(
      `the boundary "${boundary}" does not suit the other options`,
      'A voltage needs plates, and centring a periodic box.',
    );
  }
  const nodes = NODES_PER_BIN * checkInteger('the number of bins', bins, 1, 5000) + 1;
  const widths = charged.map(
    (type) => checkNumber('a radius', radii[type - 1] ?? radii[0], 'nonNegative') / Math.sqrt(Math.PI),
  );
  const averages = new FrameBlocks();
  for (const frame of frames) averages.add(sumsOf(frame, system, options, charged, nodes));
  const { blocks } = averages;
  const statistics = new BlockStatistics(
    blocks.map((block) => block.frames),
    1,
  );
  const toPotential =
    (4 * Math.PI * system.units.coulomb) / (system.dielectric * system.units.energyPerChargePotential);
  const results = blocks.map((block) => {
    const means = block.sums.map((sum) => sum / block.frames);
    const [start, width] = means.subarray(-2);
    const points = charged.map((_, place) => means.subarray(place * nodes, (place + 1) * nodes));
    const sheets = points.map((own, place) => smeared(own, (widths[place] * (nodes - 1)) / width, boundary));
    const all = sheets.reduce((a, b) => a.map((charge, node) => charge + b[node]));
    const drawn = (share: (place: number) => number): number =>
      total(points.flatMap((own) => Array.from(own, (charge, node) => charge * share(node / (nodes - 1)))));
    const applied = voltage / (toPotential * width);
    return {
      position: Array.from({ length: bins }, (_, bin) => start + ((bin + 0.5) * width) / bins),
      densities: [all, ...sheets].map((own) => binned(own, width)),
      potential: potentialOf(all, toPotential * width, boundary, voltage),
      plates: [applied - drawn((place) => 1 - place), -applied - drawn((place) => place)],
    };
  });
  const [density, ...byType] = [0, ...charged].map((_, place) =>
    statistics.profile(results.map(({ densities }) => densities[place])),
  );
  return {
    frames: total(blocks.map((block) => block.frames)),
    blocks: blocks.length,
    position: statistics.profile(results.map(({ position }) => position)).values,
    density,
    byType: Object.fromEntries(charged.map((type, place) => [type, byType[place]])),
    potential: statistics.profile(results.map(({ potential }) => potential)),
    plateCharges:
      boundary === 'plates'
        ? [0, 1].map((side) => statistics.estimate(results.map(({ plates }) => plates[side])))
        : undefined,
  };
}

/** Charge on a unit of area, by charged type and node; then the lower face and the width. */
function sumsOf(
  frame: StoredFrame,
  system: System,
  options: ChargeProfileOptions,
  charged: readonly number[],
  nodes: number,
): Float64Array {
  const [{ box = system.box, positions }, { charges, types, ids }] = [frame, system.particles];
  const axis = AXIS_NAMES.indexOf(options.axis ?? 'z');
  const [[a, b, c], width, sums] = [box.inverse[axis], box.widths[axis], new Float64Array(charged.length * nodes + 2)];
  const origin = dotProduct(box.inverse[axis], box.lo);
  const fractionOf = (index: number): number =>
    a * positions[3 * index] + b * positions[3 * index + 1] + c * positions[3 * index + 2] - origin;
  const shift = options.center ? 0.5 - circularMean(types, options.center, fractionOf) : 0;
  for (let index = 0; index < charges.length; index++) {
    if (charges[index] === 0) continue;
    let fraction = fractionOf(index) + shift;
    if (options.boundary === 'periodic') fraction -= Math.floor(fraction);
    else if (!(Math.abs(fraction - 0.5) < 0.5 + 1e-5)) {
      throw new LamellaError(
        `particle ${ids[index]} is outside the box on step ${frame.step}`,
        'Check the boundary and the axis.',
      );
    }
    const node = Math.max(0, Math.min(nodes - 2, Math.floor(fraction * (nodes - 1))));
    const at = nodes * charged.indexOf(types[index]) + node;
    const sheet = (charges[index] * width) / box.volume;
    sums[at] += sheet * (node + 1 - fraction * (nodes - 1));
    sums[at + 1] += sheet * (fraction * (nodes - 1) - node);
  }
  sums[sums.length - 2] += box.lo[axis];
  sums[sums.length - 1] += width;
  return sums;
}

/** `width` is the standard deviation in nodes. Past a plate charge comes back as its image; past an open face it stays there. */
function smeared(sheets: Float64Array, width: number, boundary: ChargeProfileOptions['boundary']): Float64Array {
  if (width < 0.1) return sheets;
  const [last, reach] = [sheets.length - 1, Math.ceil(6 * width)];
  const weights = Array.from({ length: 2 * reach + 1 }, (_, step) =>
    Portable.exp(-(((step - reach) / width) ** 2) / 2),
  );
  const [result, norm, period] = [
    new Float64Array(sheets.length),
    total(weights),
    boundary === 'plates' ? 2 * last : last,
  ];
  for (const [node, charge] of sheets.entries()) {
    for (let step = 0; charge !== 0 && step < weights.length; step++) {
      const place = node + step - reach;
      const folded =
        boundary === 'slab' ? Math.max(0, Math.min(last, place)) : place - period * Math.floor(place / period);
      const sign = boundary === 'plates' ? Math.sign(last - folded) * Math.sign(folded) : 1;
      result[folded > last ? period - folded : folded] += (sign * charge * weights[step]) / norm;
    }
  }
  return result;
}

function binned(sheets: Float64Array, width: number): number[] {
  const bins = (sheets.length - 1) / NODES_PER_BIN;
  return Array.from({ length: bins }, (_, bin) => {
    const own = [...sheets.subarray(NODES_PER_BIN * bin, NODES_PER_BIN * (bin + 1) + 1)];
    return ((total(own) - (bin > 0 ? own[0] / 2 : 0) - (bin < bins - 1 ? own[NODES_PER_BIN] / 2 : 0)) * bins) / width;
  });
}

/** At the middle of each bin, from psi'' = -4 pi C rho. `scale` is 4 pi C times the width of the box. */
function potentialOf(
  sheets: Float64Array,
  scale: number,
  boundary: ChargeProfileOptions['boundary'],
  voltage: number,
): number[] {
  const [last, net] = [sheets.length - 1, total([...sheets])];
  let [enclosed, potential] = [0, 0];
  const bare = Array.from(sheets, (charge, node) => {
    const own = potential + (boundary === 'periodic' ? (scale * net * (node / last) ** 2) / 2 : 0);
    enclosed += charge;
    potential -= (scale * enclosed) / last;
    return own;
  });
  const slope = boundary === 'slab' ? (scale * net) / 2 : -bare[last] - voltage;
  return Array.from({ length: last / NODES_PER_BIN }, (_, bin) => {
    const node = NODES_PER_BIN * (bin + 0.5);
    return bare[node] + voltage + (slope * node) / last;
  });
}
