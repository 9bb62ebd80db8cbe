/** The model lipid of Shillcock and Lipowsky (2002): three head beads in a row, and tails of four on two of them. */
import { type Triple, triple } from '../kernel/vector.js';
import { Box, type Point } from '../system/box.js';
import { System } from '../system/system.js';

export const [HEAD, TAIL, WATER, CATION, ANION] = [1, 2, 3, 4, 5];

export interface LipidBead {
  readonly type: number;
  /** Where it lies in a straight lipid: sideways, and outwards from the middle of the membrane. */
  readonly across: number;
  readonly height: number;
}

const BOND_LENGTH = 0.5;
const TAIL_BEADS = 4;
const NECK = BOND_LENGTH * (TAIL_BEADS + 0.5);

const tail = (across: number): LipidBead[] =>
  Array.from({ length: TAIL_BEADS }, (_, bead) => ({ type: TAIL, across, height: NECK - BOND_LENGTH * (bead + 1) }));

export const LIPID_BEADS: readonly LipidBead[] = [
  { type: HEAD, across: -BOND_LENGTH / 2, height: NECK + BOND_LENGTH },
  { type: HEAD, across: -BOND_LENGTH / 2, height: NECK },
  { type: HEAD, across: BOND_LENGTH / 2, height: NECK },
  ...tail(-BOND_LENGTH / 2),
  ...tail(BOND_LENGTH / 2),
];

/** Each tail with the head bead that holds it, as places in LIPID_BEADS. */
const STIFF_CHAINS = [
  [1, 3, 4, 5, 6],
  [2, 7, 8, 9, 10],
];

const runsOf = (length: number, chain: readonly number[]): number[][] =>
  chain.slice(length - 1).map((_, start) => chain.slice(start, start + length));

const LIPID_BONDS = [[0, 1, 2], ...STIFF_CHAINS].flatMap((chain) => runsOf(2, chain));
const LIPID_ANGLES = STIFF_CHAINS.flatMap((chain) => runsOf(3, chain));

/** How far beads are shaken from their ideal places, so that no angle starts exactly straight. */
const JITTER = 0.1;

/** How far a lipid reaches from the middle of its membrane. */
export const LIPID_REACH = LIPID_BEADS[0].height + JITTER;

/** All beads have mass 1, and bonded beads keep their pair forces. */
export function emptyLipidSystem(lengths: Point, beads: number, particleTypes = WATER): System {
  const system = new System({ box: new Box({ hi: lengths }), particleTypes, bondTypes: 1, angleTypes: 1 });
  for (let type = HEAD; type <= particleTypes; type++) system.setMass(type, 1);
  system.specialWeights = system.coulombWeights = [1, 1, 1];
  system.particles.reserve(beads);
  return system;
}

/** Stands a lipid on a point of the midsurface, turned at random. `axes` are two in the surface, then the outward one. */
export function addLipid(system: System, foot: Point, [u, v, outwards]: Triple<Point>, random: () => number): void {
  const turn = 2 * Math.PI * random();
  const sideways = triple((axis) => Math.cos(turn) * u[axis] + Math.sin(turn) * v[axis]);
  const molecule = system.particles.count / LIPID_BEADS.length + 1;
  const ids = LIPID_BEADS.map(({ type, across, height }) => {
    const position = triple(
      (axis) => foot[axis] + across * sideways[axis] + height * outwards[axis] + JITTER * (random() - 0.5),
    );
    return system.addParticle({ type, molecule, position });
  });
  const idsOf = (beads: readonly number[]): number[] => beads.map((bead) => ids[bead]);
  for (const bond of LIPID_BONDS) system.bonds.add(1, idsOf(bond));
  for (const angle of LIPID_ANGLES) system.angles.add(1, idsOf(angle));
}
