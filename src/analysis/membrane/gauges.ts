/** What is measured in each frame of each kind of membrane. */
import { checkInteger, LamellaError } from '../../errors.js';
import { AXIS_NAMES, type Axis } from '../../kernel/vector.js';
import type { Points } from '../attributes.js';
import { type BeadFrame, beadsOfTypes, rowsAt } from '../beads.js';
import { closedSheet, vesicle } from './closed.js';
import { flatBilayer, flatSheet, type Patch, planPatch } from './flat.js';
import { alignment, Lipids, type Rods, type Seating } from './lipids.js';
import { dotAt } from './local-surface.js';
import { type Aggregate, findAggregate, LEAST_MEMBERS, median, NoMembrane, shellRadius } from './locate.js';
import { findMolecules, type Molecules } from './molecules.js';
import type { MembraneOptions } from './options.js';
import { guessRoles } from './roles.js';
import type { Surface } from './surface.js';
import { Plane } from './waves.js';

export interface Measure {
  readonly name: string;
  readonly unit: string;
  readonly value: number;
}

export interface Reading {
  /** The same ones, in the same order, in every frame. */
  readonly measures: readonly Measure[];
  /** The lipids or particles that are in the membrane. */
  readonly members: number;
  /** The shortest wave that is still an undulation, by default. */
  readonly wavelength: number;
  readonly seating?: Seating;
  readonly flat?: { readonly plane: Plane; readonly surfaces: readonly Surface[] };
}

/** It is set up from one frame, and then reads any. */
export interface Gauge {
  /** What was taken for the membrane, and what of that was guessed. */
  readonly selection: string;
  readonly heads?: readonly number[];
  readonly tails?: readonly number[];
  /** Lipids, or particles of a sheet; and their beads. */
  readonly count: number;
  readonly beads: number;
  /** A closed membrane has none. */
  readonly patch: Patch | undefined;
  read(frame: BeadFrame): Reading;
}

/** The surface is fitted this far beyond the waves that are used, so that the next ones do not spill into them. */
export const MARGIN = 1.25;
/** In thicknesses of a bilayer, and in spacings of a sheet. */
const [BILAYER_WAVELENGTH, SHEET_WAVELENGTH] = [2, 6];

const measure = (name: string, value: number, unit = ''): Measure => ({ name, unit, value });
const shapeName = (across: Axis | undefined): string =>
  across === undefined ? 'closed' : `flat and normal to ${AXIS_NAMES[across]}`;

function sameShape(aggregate: Aggregate, { across }: Aggregate): Aggregate {
  if (aggregate.across === across) return aggregate;
  throw new NoMembrane(`the membrane was ${shapeName(across)}, and is ${shapeName(aggregate.across)}`, 'Use --skip.');
}

function sheetGauge(first: BeadFrame, { types, sheet, qMax = 0 }: MembraneOptions): Gauge {
  const pointsOf = (frame: BeadFrame): Points => {
    const places = beadsOfTypes(frame, types);
    if (places.length >= LEAST_MEMBERS)
      return { box: frame.box, count: places.length, positions: rowsAt(frame.positions, places) };
    throw new NoMembrane(`there are only ${places.length} beads`, 'Check the types, and the group that was dumped.');
  };
  const cutoffs = [1.5 * shellRadius(pointsOf(first))];
  const start = findAggregate(pointsOf(first), cutoffs, 'beads');
  const { count } = pointsOf(first);
  const wavelengthOf = (area: number, members: number): number => SHEET_WAVELENGTH * Math.sqrt(area / members);
  const planFor = (across: Axis): Patch => {
    const plane = new Plane(first.box, across);
    const reach = Math.max((1.5 * 2 * Math.PI) / wavelengthOf(plane.area, count), MARGIN * qMax);
    return planPatch(plane, across, count, reach, 0);
  };
  const patch = start.across === undefined ? undefined : planFor(start.across);
  const which = types ? `the ${count} beads of types ${types.join(',')}` : `all ${count} beads`;
  return {
    ...{ count, beads: count, patch },
    selection: `a sheet of ${which}${sheet ? '' : ' (guessed, as they form no molecules of two types)'}`,
    read(frame) {
      const aggregate = sameShape(findAggregate(pointsOf(frame), cutoffs, 'beads'), start);
      const plane = patch && new Plane(frame.box, patch.across);
      const flat = patch && plane && { plane, surfaces: [flatSheet(plane, patch, aggregate)] };
      const [area, members] = [plane?.area ?? closedSheet(aggregate), aggregate.members.length];
      const measures = [
        measure('Area per particle', area / members, 'length^2'),
        ...(flat ? [] : [measure('Radius', Math.sqrt(area / 4 / Math.PI), 'length')]),
      ];
      return { measures, members, wavelength: wavelengthOf(area, members), flat };
    },
  };
}

function orderMeasures(rods: Rods, { sides, normals }: Seating, members: number, plane?: Plane): Measure[] {
  const { axes } = rods;
  const order = (about: ArrayLike<number>, stride: number): number => {
    let sum = 0;
    for (let lipid = 0, at = 0; lipid < rods.count; lipid++, at += 3)
      if (sides[lipid]) sum += alignment(axes[at], axes[at + 1], axes[at + 2], about, stride * lipid);
    return sum / members;
  };
  const bonds = rods.bondOrder(normals);
  return [
    measure('Order parameter', order(normals, 3)),
    ...(plane ? [measure('Order about the mean normal', order(plane.normal, 0))] : []),
    ...(Number.isNaN(bonds) ? [] : [measure('Order of tail bonds', bonds)]),
  ];
}

const countSides = ({ sides }: Seating): number[] => [1, -1].map((side) => sides.filter((own) => own === side).length);

function readFlat(rods: Rods, aggregate: Aggregate, patch: Patch): Reading {
  const plane = new Plane(rods.box, patch.across);
  const seating = flatBilayer(plane, patch, rods, aggregate);
  const [[upper, lower], { thickness, surfaces }] = [countSides(seating), seating];
  const measures = [
    measure('Area per lipid', (2 * plane.area) / (upper + lower), 'length^2'),
    measure('Thickness', thickness, 'length'),
    ...orderMeasures(rods, seating, upper + lower, plane),
    measure('Lipids in the upper leaflet', upper),
    measure('Lipids in the lower leaflet', lower),
  ];
  return {
    measures,
    members: upper + lower,
    wavelength: BILAYER_WAVELENGTH * thickness,
    seating,
    flat: { plane, surfaces },
  };
}

function readVesicle(rods: Rods, aggregate: Aggregate): Reading {
  const seating = vesicle(rods, aggregate);
  const [[outer, inner], { area, areas, volume, thickness }] = [countSides(seating), seating];
  const radius = Math.sqrt(area / 4 / Math.PI);
  const measures = [
    measure('Area per lipid', (2 * area) / (outer + inner), 'length^2'),
    measure('Area per outer lipid', areas[0] / outer, 'length^2'),
    measure('Area per inner lipid', areas[1] / inner, 'length^2'),
    measure('Thickness', thickness, 'length'),
    measure('Radius', radius, 'length'),
    measure('Reduced volume', (3 * volume) / (area * radius)),
    ...orderMeasures(rods, seating, outer + inner),
    measure('Lipids in the outer leaflet', outer),
    measure('Lipids in the inner leaflet', inner),
  ];
  return { measures, members: outer + inner, wavelength: BILAYER_WAVELENGTH * thickness, seating };
}

function lipidGauge(first: BeadFrame, molecules: Molecules, options: MembraneOptions): Gauge {
  const roles = guessRoles(first, molecules, options);
  const lipids = new Lipids(first, molecules, roles, options.bonds);
  const rods = lipids.rodsOf(first);
  const { count, axes } = rods;
  const length = Math.sqrt(median(Array.from({ length: count }, (_, lipid) => dotAt(axes, lipid, axes, lipid))));
  // The shortest that joins the leaflets, so that lipids in solution do not bridge the periodic box.
  const shortest = 1.5 * Math.max(length, shellRadius(rods));
  const cutoffs = [1, 1.5, 2.25].map((factor) => factor * shortest);
  const start = findAggregate(rods, cutoffs, 'lipids');
  // A bilayer is about three of these lengths thick, so its undulations end near the wave number 1 / length.
  const reach = Math.max(1.5 / length, MARGIN * (options.qMax ?? 0));
  const { across } = start;
  const patch =
    across === undefined ? undefined : planPatch(new Plane(first.box, across), across, count / 2, reach, 1 / length);
  const said = (role: 'heads' | 'tails'): string =>
    `${role} of types ${roles[role].join(',')}${options[role] ? '' : ' (guessed)'}`;
  return {
    ...{ ...roles, count, beads: lipids.beads, patch },
    selection: `${count} lipids by ${molecules.source}; ${said('heads')}; ${said('tails')}`,
    read(frame) {
      const now = lipids.rodsOf(frame);
      const aggregate = sameShape(findAggregate(now, cutoffs, 'lipids'), start);
      return patch ? readFlat(now, aggregate, patch) : readVesicle(now, aggregate);
    },
  };
}

export function gaugeFor(frame: BeadFrame, options: MembraneOptions): Gauge {
  const { types, heads = [], tails = [], sheet, beadsPerLipid } = options;
  if (frame.box.dimension !== 3)
    throw new LamellaError('the box has two dimensions', 'Membranes are analysed in three.');
  const both = heads.find((type) => tails.includes(type));
  if (both) throw new LamellaError(`type ${both} is both a head and a tail`, 'Name it in only one of them.');
  const named = [...heads, ...tails].map((type) => checkInteger('a type', type, 1));
  const wantsLipids = named.length > 0 || beadsPerLipid !== undefined;
  if (sheet && wantsLipids)
    throw new LamellaError('a sheet has no lipids, heads or tails', 'Choose its beads with --types.');
  const absent = named.find((type) => beadsOfTypes(frame, [type]).length === 0 || types?.includes(type) === false);
  if (absent) throw new NoMembrane(`no bead has the type ${absent}`, 'Check the types, and the group that was dumped.');
  const molecules = sheet ? undefined : findMolecules(frame, beadsOfTypes(frame, types), options);
  if (molecules) return lipidGauge(frame, molecules, options);
  if (!wantsLipids) return sheetGauge(frame, options);
  throw new NoMembrane(
    `there are not ${LEAST_MEMBERS} molecules with beads of two types`,
    'Dump the column mol, or give the data file with --data, or give --beads-per-lipid.',
  );
}
