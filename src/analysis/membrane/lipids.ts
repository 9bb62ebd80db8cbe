/** The lipids of a trajectory, each seen as a rod from the centre of its tails to that of its head. */
import { LamellaError } from '../../errors.js';
import type { Box } from '../../system/box.js';
import { type BeadFrame, placeOfId } from '../beads.js';
import { LEAST_MEMBERS, NoMembrane } from './locate.js';
import type { Molecules } from './molecules.js';
import type { Roles } from './roles.js';

/** Three numbers for each lipid. */
export interface Rods {
  readonly box: Box;
  readonly count: number;
  /** The centres of the tails. */
  readonly positions: Float64Array;
  /** From there to the centres of the heads. */
  readonly axes: Float64Array;
  /** The mean Legendre polynomial P2 of the bonds within tails, about each lipid's normal, over those that have one. */
  bondOrder(normals: Float64Array): number;
}

/** What a frame says of each lipid. */
export interface Seating {
  /** 1 in the upper or outer leaflet, -1 in the other, and 0 if it has left the membrane. */
  readonly sides: Int8Array;
  /** 1 if it stands in that leaflet like the rest, and is not on its way across. */
  readonly seated: Uint8Array;
  /** Three numbers for each: the local normal of the membrane, either way round, or zeros if it has left. */
  readonly normals: Float64Array;
}

/** P2 of the angle between (x, y, z) and a unit vector in an array. */
export function alignment(x: number, y: number, z: number, normals: ArrayLike<number>, at: number): number {
  return (1.5 * (x * normals[at] + y * normals[at + 1] + z * normals[at + 2]) ** 2) / (x * x + y * y + z * z) - 0.5;
}

export class Lipids {
  readonly count: number;
  /** These are by bead, lipid after lipid. */
  private readonly ids: Int32Array;
  private readonly types: Int32Array;
  private readonly owners: Int32Array;
  /** The bead's share in the centre of its head, or minus that in the centre of its tails. */
  private readonly shares: Float64Array;
  /** Where it was in the last frame. */
  private readonly places: Int32Array;
  /** Pairs of beads. */
  private readonly tailBonds: number[] = [];

  constructor(frame: BeadFrame, { members }: Molecules, { heads, tails }: Roles, bonds: ArrayLike<number> = []) {
    const among = (types: readonly number[], places: readonly number[]): number =>
      places.filter((place) => types.includes(frame.types[place])).length;
    const lipids = members.filter((places) => among(heads, places) > 0 && among(tails, places) > 0);
    if (lipids.length < LEAST_MEMBERS) {
      throw new NoMembrane(
        `${lipids.length} molecules have both a head (types ${heads.join(',') || 'unknown'}) and a tail (types ${tails.join(',') || 'unknown'})`,
        `A membrane needs ${LEAST_MEMBERS} lipids. Check --heads and --tails, and that both were dumped.`,
      );
    }
    this.count = lipids.length;
    this.places = Int32Array.from(lipids.flat());
    this.ids = this.places.map((place) => frame.ids?.[place] ?? place + 1);
    this.types = this.places.map((place) => frame.types[place]);
    this.owners = Int32Array.from(lipids.flatMap((places, lipid) => places.map(() => lipid)));
    this.shares = Float64Array.from(
      lipids.flatMap((places) => {
        const [head, tail] = [1 / among(heads, places), -1 / among(tails, places)];
        return places.map((place) =>
          heads.includes(frame.types[place]) ? head : tails.includes(frame.types[place]) ? tail : 0,
        );
      }),
    );
    const beadOf = new Map(bonds.length > 0 ? Array.from(this.ids, (id, bead) => [id, bead]) : []);
    for (let end = 0; end < bonds.length; end += 2) {
      const [a = -1, b = -1] = [beadOf.get(bonds[end]), beadOf.get(bonds[end + 1])];
      if (this.shares[a] < 0 && this.shares[b] < 0 && this.owners[a] === this.owners[b]) this.tailBonds.push(a, b);
    }
  }

  get beads(): number {
    return this.ids.length;
  }

  private findBeads(frame: BeadFrame): void {
    const { ids, places, types } = this;
    for (let bead = 0; bead < ids.length; bead++) {
      if (frame.ids?.[places[bead]] !== ids[bead]) places[bead] = placeOfId(frame, ids[bead]);
      if (frame.types[places[bead]] === types[bead]) continue;
      throw new LamellaError(
        `on step ${frame.step}, bead ${ids[bead]} of a lipid ${places[bead] < 0 ? 'is missing' : 'has changed its type'}`,
        'Analyse a part of the run in which the lipids stay the same, with --skip.',
      );
    }
  }

  /** Each bead at its image nearest to the one before, so that lipids are in one piece without image flags. */
  private wholePositions({ box, positions }: BeadFrame): Float64Array {
    const { places, owners } = this;
    const whole = new Float64Array(3 * places.length);
    const [{ inverse, matrix }, periodic] = [box, box.axes.filter((axis) => box.isPeriodic(axis)).reverse()];
    for (let bead = 0, at = 0; bead < places.length; bead++, at += 3) {
      for (let axis = 0; axis < 3; axis++) whole[at + axis] = positions[3 * places[bead] + axis];
      if (bead === 0 || owners[bead] !== owners[bead - 1]) continue;
      for (const edge of periodic) {
        let share = 0;
        for (let axis = edge; axis < 3; axis++)
          share += inverse[edge][axis] * (whole[at + axis] - whole[at + axis - 3]);
        const laps = Math.floor(share + 0.5);
        for (let axis = 0; laps !== 0 && axis <= edge; axis++) whole[at + axis] -= laps * matrix[axis][edge];
      }
    }
    return whole;
  }

  rodsOf(frame: BeadFrame): Rods {
    this.findBeads(frame);
    const { count, owners, shares, tailBonds } = this;
    const whole = this.wholePositions(frame);
    const [positions, axes] = [new Float64Array(3 * count), new Float64Array(3 * count)];
    for (let bead = 0; bead < owners.length; bead++) {
      for (let axis = 0; axis < 3; axis++) {
        const part = shares[bead] * whole[3 * bead + axis];
        axes[3 * owners[bead] + axis] += part;
        if (shares[bead] < 0) positions[3 * owners[bead] + axis] -= part;
      }
    }
    const bondOrder = (normals: Float64Array): number => {
      let [sum, counted] = [0, 0];
      for (let end = 0; end < tailBonds.length; end += 2) {
        const a = 3 * tailBonds[end];
        const b = 3 * tailBonds[end + 1];
        const at = 3 * owners[tailBonds[end]];
        if (!(normals[at] || normals[at + 1] || normals[at + 2])) continue;
        sum += alignment(whole[a] - whole[b], whole[a + 1] - whole[b + 1], whole[a + 2] - whole[b + 2], normals, at);
        counted++;
      }
      return sum / counted;
    };
    return { box: frame.box, count, positions, axes, bondOrder };
  }
}

/** The points that lie some share of the way from the tails of an aggregate's members to their heads. */
export function pointsAlong(axes: Float64Array, members: Int32Array, tails: Float64Array, share: number): Float64Array {
  const points = new Float64Array(tails.length);
  for (let row = 0; row < members.length; row++)
    for (let axis = 0; axis < 3; axis++)
      points[3 * row + axis] = tails[3 * row + axis] + share * axes[3 * members[row] + axis];
  return points;
}
