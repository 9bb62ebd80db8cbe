/** The model lipids that bilayers and vesicles are built of. */

import { LamellaError } from '../errors.js';
import { type Triple, triple } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';
import { Box, type Point } from '../system/box.js';
import { System } from '../system/system.js';

export const [HEAD, TAIL, WATER, CATION, ANION] = [1, 2, 3, 4, 5];

export interface LipidBead {
  readonly type: number;
  /** Where it lies in a straight lipid: sideways, and outwards from the middle of the membrane. */
  readonly across: number;
  readonly height: number;
}

export interface Lipid {
  /** The outermost is first. */
  readonly beads: readonly LipidBead[];
  /** By type, as places among the beads. */
  readonly bonds: readonly (readonly (readonly number[])[])[];
  readonly angles: readonly (readonly number[])[];
  readonly specialWeights: Point;
  readonly inWater: boolean;
  /** At which its membrane has no tension. */
  readonly areaPerLipid: number;
  /** From the midsurface of a vesicle to where that area is counted. */
  readonly pivot: number;
}

const BOND_LENGTH = 0.5;
const TAIL_BEADS = 4;
const NECK = BOND_LENGTH * (TAIL_BEADS + 0.5);

const tail = (across: number): LipidBead[] =>
  Array.from({ length: TAIL_BEADS }, (_, bead) => ({ type: TAIL, across, height: NECK - BOND_LENGTH * (bead + 1) }));

/** Each tail with the head bead that holds it. */
const STIFF_CHAINS = [
  [1, 3, 4, 5, 6],
  [2, 7, 8, 9, 10],
];

const runsOf = (length: number, chain: readonly number[]): number[][] =>
  chain.slice(length - 1).map((_, start) => chain.slice(start, start + length));

/** Shillcock and Lipowsky (2002): three head beads in a row, and tails of four on two of them. */
const DPD_LIPID: Lipid = {
  beads: [
    { type: HEAD, across: -BOND_LENGTH / 2, height: NECK + BOND_LENGTH },
    { type: HEAD, across: -BOND_LENGTH / 2, height: NECK },
    { type: HEAD, across: BOND_LENGTH / 2, height: NECK },
    ...tail(-BOND_LENGTH / 2),
    ...tail(BOND_LENGTH / 2),
  ],
  bonds: [[[0, 1, 2], ...STIFF_CHAINS].flatMap((chain) => runsOf(2, chain))],
  angles: STIFF_CHAINS.flatMap((chain) => runsOf(3, chain)),
  specialWeights: [1, 1, 1],
  inWater: true,
  areaPerLipid: 1.26,
  // The middle of a leaflet. With it the two leaflets have nearly the same tension.
  pivot: 1.45,
};

/** Cooke, Kremer and Deserno (2005): a head and two tail beads, kept straight by a spring between the ends. */
const COOKE_DESERNO_LIPID: Lipid = {
  beads: [HEAD, TAIL, TAIL].map((type, bead) => ({ type, across: 0, height: 2.45 - 0.96 * bead })),
  bonds: [[[0, 1]], [[1, 2]], [[0, 2]]],
  angles: [],
  // The FENE bonds bring their own repulsion.
  specialWeights: [0, 1, 1],
  inWater: false,
  areaPerLipid: 1.21,
  pivot: 1.45,
};

export const LIPID_MODELS = { dpd: DPD_LIPID, 'cooke-deserno': COOKE_DESERNO_LIPID };
export type LipidModel = keyof typeof LIPID_MODELS;

/** `forWater` are the options that mean nothing without it. */
export function lipidOf(model: LipidModel = 'dpd', forWater: Readonly<Record<string, number | undefined>> = {}): Lipid {
  if (!Object.hasOwn(LIPID_MODELS, model))
    throw new LamellaError(`the model is "${model}"`, `Use one of: ${Object.keys(LIPID_MODELS).join(' ')}.`);
  const given = Object.keys(forWater).find((name) => forWater[name] !== undefined);
  if (LIPID_MODELS[model].inWater || !given) return LIPID_MODELS[model];
  throw new LamellaError(`the model ${model} has no water or ions`, `Leave out "${given}".`);
}

/** How far beads are shaken from their ideal places, so that no angle starts exactly straight. */
const JITTER = 0.1;

/** How far a lipid reaches from the middle of its membrane. */
export const reachOf = ({ beads }: Lipid): number => beads[0].height + JITTER;

/** All beads have mass 1. */
export function emptyLipidSystem(lipid: Lipid, lengths: Point, beads: number, hasIons = false): System {
  const particleTypes = hasIons ? ANION : lipid.inWater ? WATER : TAIL;
  const [bondTypes, angleTypes] = [lipid.bonds.length, Math.min(1, lipid.angles.length)];
  const system = new System({ box: new Box({ hi: lengths }), particleTypes, bondTypes, angleTypes });
  for (let type = HEAD; type <= particleTypes; type++) system.setMass(type, 1);
  system.specialWeights = system.coulombWeights = [...lipid.specialWeights];
  system.particles.reserve(beads);
  return system;
}

/** Stands a lipid on a point of the midsurface, turned at random. `axes` are two in the surface, then the outward one. */
export function addLipid(
  system: System,
  { beads, bonds, angles }: Lipid,
  foot: Point,
  [u, v, outwards]: Triple<Point>,
  random: () => number,
): void {
  const turn = 2 * Math.PI * random();
  const sideways = triple((axis) => Portable.cos(turn) * u[axis] + Portable.sin(turn) * v[axis]);
  const molecule = system.particles.count / beads.length + 1;
  const ids = beads.map(({ type, across, height }) => {
    const position = triple(
      (axis) => foot[axis] + across * sideways[axis] + height * outwards[axis] + JITTER * (random() - 0.5),
    );
    return system.addParticle({ type, molecule, position });
  });
  const idsOf = (places: readonly number[]): number[] => places.map((bead) => ids[bead]);
  for (const [row, own] of bonds.entries()) for (const bond of own) system.bonds.add(row + 1, idsOf(bond));
  for (const angle of angles) system.angles.add(1, idsOf(angle));
}
