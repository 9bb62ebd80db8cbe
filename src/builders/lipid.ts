/** The model lipid of Shillcock and Lipowsky (2002): three head beads in a row, and tails of four on two of them. */

export const [HEAD, TAIL, WATER] = [1, 2, 3];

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

export const LIPID_BONDS = [[0, 1, 2], ...STIFF_CHAINS].flatMap((chain) => runsOf(2, chain));
export const LIPID_ANGLES = STIFF_CHAINS.flatMap((chain) => runsOf(3, chain));
