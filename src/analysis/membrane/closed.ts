/** One frame of a vesicle of any shape: its leaflets, their areas, and the distance between them. */
import { total } from '../block-statistics.js';
import { noBilayer } from './flat.js';
import { pointsAlong, type Rods, type Seating } from './lipids.js';
import { cellAround, dotAt, meanAt, nearestNeighbours, planeThrough, smoothed } from './local-surface.js';
import { type Aggregate, median, NoMembrane } from './locate.js';

/** Neighbours in one leaflet have normals within 45 degrees. */
const SAME_LEAFLET = Math.SQRT1_2;
const MOST_OPEN_CELLS = 0.02;
const MOST_ROUGHNESS = 0.1;

const notClosed = (): NoMembrane =>
  new NoMembrane(
    'the aggregate neither spans the box nor is closed: it is a micelle, a drop, a disc or a vesicle with a pore',
    'A flat membrane must span two periodic edges.',
  );

interface Enclosure {
  readonly area: number;
  /** Negative if the normals point inwards. */
  readonly volume: number;
}

/** The volume is a third of the integral of n.r over the surface. */
function enclosure(points: Float64Array, normals: Float64Array, rows: number[], neighbours: number[][]): Enclosure {
  const centre = meanAt(points, rows);
  const cells = rows.map((row) => cellAround(points, normals, row, neighbours[row]));
  if (cells.filter(({ open }) => open).length > MOST_OPEN_CELLS * rows.length) throw notClosed();
  const cones = rows.map(
    (row, at) => cells[at].area * (dotAt(points, row, normals, row) - dotAt(centre, 0, normals, row)),
  );
  return { area: total(cells.map(({ area }) => area)), volume: total(cones) / 3 };
}

/** The area of a closed sheet of single beads. */
export function closedSheet({ positions }: Aggregate): number {
  const neighbours = nearestNeighbours(positions);
  const planes = neighbours.map((rows) => planeThrough(positions, rows));
  if (!(median(planes.map(({ roughness }) => roughness)) < MOST_ROUGHNESS)) throw notClosed();
  const normals = smoothed(Float64Array.from(planes.flatMap(({ normal }) => normal)), neighbours);
  return enclosure(positions, normals, [...neighbours.keys()], neighbours).area;
}

/** The connected sets of some rows, largest first. */
function components(rows: readonly number[], linksOf: (row: number) => readonly number[]): number[][] {
  const left = new Set(rows);
  const found: number[][] = [];
  for (const start of left) {
    const reached = [start];
    left.delete(start);
    for (const row of reached) for (const other of linksOf(row)) if (left.delete(other)) reached.push(other);
    found.push(reached);
  }
  return found.sort((a, b) => b.length - a.length);
}

/**
 * The neighbours of each lipid that face the way of most, and the normal of their plane, turned that way. A lipid is
 * seated if it faces that way too, and lies near the plane.
 */
function facing(
  sites: Float64Array,
  axes: Float64Array,
): { peers: number[][]; normals: Float64Array; seated: number[] } {
  const length = Math.sqrt(median(Array.from({ length: axes.length / 3 }, (_, row) => dotAt(axes, row, axes, row))));
  const [normals, seated] = [new Float64Array(sites.length), [] as number[]];
  const peers = nearestNeighbours(sites).map((rows, row) => {
    const mean = meanAt(axes, rows);
    const agreeing = rows.filter((other) => dotAt(axes, other, mean, 0) > 0);
    const { normal, centre } = planeThrough(sites, agreeing);
    const sign = Math.sign(dotAt(normal, 0, mean, 0));
    if (!sign) return [];
    for (let axis = 0; axis < 3; axis++) normals[3 * row + axis] = sign * normal[axis];
    const height = dotAt(sites, row, normals, row) - dotAt(centre, 0, normals, row);
    const rise = dotAt(axes, row, normals, row);
    // As in a flat bilayer, the head must be at least halfway out from the middle.
    if (rise > 0 && height < length && height + rise / 2 > -length / 3) seated.push(row);
    return agreeing;
  });
  return { peers, normals: smoothed(normals, peers), seated };
}

/**
 * The surface halfway between two parallel ones. At a distance h from a surface without handles, of any shape, the area
 * is A + M h + 4 pi h^2, and the volume is the integral of that (Steiner's formula).
 */
function midway(outer: Enclosure, inner: Enclosure): Enclosure & { readonly gap: number } {
  const [mean, between] = [(outer.area + inner.area) / 2, outer.volume - inner.volume];
  let half = 0;
  for (let round = 0; round < 30; round++) half = between / (2 * mean - (16 * Math.PI * half ** 2) / 3);
  return {
    gap: 2 * half,
    area: mean - 4 * Math.PI * half ** 2,
    volume: (outer.volume + inner.volume) / 2 - (half * (outer.area - inner.area)) / 4,
  };
}

export interface Vesicle extends Seating {
  /** Of the outer and the inner surface through the points halfway from tails to head. */
  readonly areas: readonly [number, number];
  /** Between the heads. */
  readonly thickness: number;
  /** Of the surface midway between those two. */
  readonly area: number;
  readonly volume: number;
}

export function vesicle(rods: Rods, { members, positions }: Aggregate): Vesicle {
  const sites = pointsAlong(rods.axes, members, positions, 0.5);
  const axes = pointsAlong(rods.axes, members, new Float64Array(sites.length), 1);
  const { peers, normals, seated } = facing(sites, axes);
  const leaflets = components(seated, (row) =>
    peers[row].filter((other) => dotAt(normals, row, normals, other) > SAME_LEAFLET),
  ).slice(0, 2);
  if (leaflets.length < 2 || leaflets[1].length < 0.05 * members.length) throw notClosed();
  if (leaflets[0].length + leaflets[1].length < 0.75 * members.length) throw noBilayer();

  const leafletOf = new Int8Array(members.length).fill(-1);
  for (const [leaflet, rows] of leaflets.entries()) for (const row of rows) leafletOf[row] = leaflet;
  const mates = peers.map((rows, row) => rows.filter((other) => leafletOf[other] === leafletOf[row]));
  const found = leaflets.map((rows) => ({ rows, ...enclosure(sites, normals, rows, mates) }));
  const first = found[0].volume > found[1].volume ? 1 : -1;
  const [outer, inner] = first > 0 ? found : found.reverse();
  if (!(inner.volume < 0 && outer.volume > -inner.volume)) throw noBilayer();

  const { gap, area, volume } = midway(outer, { ...inner, volume: -inner.volume });
  const lifts = leaflets.map((rows) => total(rows.map((row) => dotAt(axes, row, normals, row))) / rows.length / 2);
  const seating = {
    sides: new Int8Array(rods.count),
    seated: new Uint8Array(rods.count),
    normals: new Float64Array(3 * rods.count),
  };
  for (const [row, lipid] of members.entries()) {
    const vote = total(peers[row].map((other) => [0, first, -first][leafletOf[other] + 1]));
    seating.seated[lipid] = Number(leafletOf[row] >= 0);
    seating.sides[lipid] = [Math.sign(vote), first, -first][leafletOf[row] + 1];
    if (seating.sides[lipid]) seating.normals.set(normals.subarray(3 * row, 3 * row + 3), 3 * lipid);
  }
  return {
    ...{ ...seating, area },
    areas: [outer.area, inner.area],
    thickness: gap + total(lifts),
    volume,
  };
}
