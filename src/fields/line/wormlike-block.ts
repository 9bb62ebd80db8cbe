/**
 * A wormlike block (Saito and others 1967), in spherical harmonics of its tangent u:
 *
 *     dq/ds = -v [cos T d/dr + C/r] q - [w + M . order(u)] q + v lap_u q / 2 lp
 *
 * for the contour length v in a unit of s. C turns the tangent of a straight line against a curved surface. The field of
 * the type and the bending are exact factors, on either side of a Taylor series for the rest.
 */
import type { PartOfKind } from '../mixture.js';
import { addScaled, range } from '../numerics/vectors.js';
import { stepsAlong } from '../propagators.js';
import type { Propagator, Tally } from '../space.js';
import { directionsOf, type EvenMesh, mirrored, orderComponents, orderOf } from './directions.js';

const TAYLOR_TERMS = 4;
/** The most spacings that a step may travel. The series is stable up to two. */
const MOST_TRAVEL = 1;

/** The Legendre function of degree l and order m times cos(m P), with a mean square of one. */
interface Harmonic {
  readonly degree: number;
  readonly order: number;
}

/** Of a matrix between harmonics. */
interface Entry {
  readonly row: number;
  readonly column: number;
  readonly value: number;
}

function legendre({ degree, order }: Harmonic, cosine: number): number {
  let [value, before] = [order ? Math.SQRT2 : 1, 0];
  for (let m = 1; m <= order; m++) value *= Math.sqrt(((2 * m + 1) / (2 * m)) * (1 - cosine ** 2));
  const rung = (l: number): number => Math.sqrt((l * l - order * order) / (4 * l * l - 1));
  for (let l = order + 1; l <= degree; l++)
    [value, before] = [(cosine * value - (l > order + 1 ? rung(l - 1) * before : 0)) / rung(l), value];
  return value;
}

/** The stiffer a block, the sharper its distribution of tangents. Each order about the normal costs a power of 1/r. */
function harmonicsOf({ contour, persistence }: PartOfKind<'stiff'>, power: number): Harmonic[] {
  const highest = Math.min(23, Math.ceil(7 + 8 * Math.sqrt(persistence / contour)));
  return (power === 1 ? [0, 2, 4] : [0]).flatMap((order) =>
    range(highest + 1 - order).map((above) => ({ degree: order + above, order })),
  );
}

/** The matrices of cos T, of C, and of the components of order. */
function matricesOf(
  harmonics: readonly Harmonic[],
  power: number,
): Record<'cosine' | 'turning', Entry[]> & { order: Entry[][] } {
  const directions = directionsOf(32, power === 1 ? 6 : 1);
  const table = harmonics.map((harmonic) =>
    directions.map(({ cosine, azimuth }) => {
      const [{ degree: l, order: m }, polar] = [harmonic, legendre(harmonic, cosine)];
      const lower =
        l > m
          ? Math.sqrt(((l * l - m * m) * (2 * l + 1)) / (2 * l - 1)) * legendre({ degree: l - 1, order: m }, cosine)
          : 0;
      // (1 - cos^2 T) times the derivative by cos T, and the derivative by P.
      const [tilt, spin] = [(lower - l * cosine * polar) * Math.cos(m * azimuth), -m * polar * Math.sin(m * azimuth)];
      const onCylinder = cosine * Math.sin(azimuth) * Math.cos(azimuth) * spin + Math.cos(azimuth) ** 2 * tilt;
      return { value: polar * Math.cos(m * azimuth), turned: [0, onCylinder, tilt][power] };
    }),
  );
  const matrix = (applied: (column: number, direction: number) => number): Entry[] =>
    table
      .flatMap((own, row) =>
        table.map((_, column) => {
          const value = directions.reduce(
            (total, { weight }, at) => total + weight * own[at].value * applied(column, at),
            0,
          );
          return { row, column, value };
        }),
      )
      .filter(({ value }) => Math.abs(value) > 1e-10);
  const orders = directions.map(({ cosine, azimuth }) =>
    orderOf(cosine ** 2, (1 - cosine ** 2) * Math.cos(azimuth) ** 2),
  );
  return {
    cosine: matrix((column, at) => directions[at].cosine * table[column][at].value),
    turning: matrix((column, at) => table[column][at].turned),
    order: [0, 1].map((component) => matrix((column, at) => orders[at][component] * table[column][at].value)),
  };
}

export class WormlikeBlock implements Propagator {
  readonly slices: number;
  private readonly size: number;
  private readonly harmonics: readonly Harmonic[];
  private readonly cosine: readonly Entry[];
  /** Matrices that come with a number at each node: C, and then the components of order. */
  private readonly local: readonly { readonly entries: readonly Entry[]; readonly profile: Float64Array }[];
  /** For half a step. */
  private readonly factors: Float64Array;
  private readonly term: Float64Array;
  private readonly nextTerm: Float64Array;
  private readonly slopes: Float64Array;
  private readonly padded: Float64Array;
  /** In a step. */
  private readonly travel: number;

  constructor(
    private readonly mesh: EvenMesh,
    private readonly part: PartOfKind<'stiff'>,
    step: number,
    private readonly firstOrderField: number | undefined,
  ) {
    const steps = stepsAlong(part.length, Math.min(step, (MOST_TRAVEL * mesh.spacing * part.length) / part.contour));
    [this.slices, this.size, this.travel] = [steps + 1, mesh.radii.length, part.contour / steps];
    this.harmonics = harmonicsOf(part, mesh.power);
    const { cosine, turning, order } = matricesOf(this.harmonics, mesh.power);
    this.cosine = cosine;
    this.local = [
      { entries: turning, profile: mesh.radii.map((radius) => (mesh.power ? this.travel / radius : 0)) },
      ...order
        .slice(0, orderComponents(mesh, firstOrderField))
        .map((entries) => ({ entries, profile: new Float64Array(this.size) })),
    ];
    [this.factors, this.term, this.nextTerm, this.slopes] = range(4).map(() => this.newSlice());
    this.padded = new Float64Array(this.size + 4);
  }

  newSlice(): Float64Array {
    return new Float64Array(this.size * this.harmonics.length);
  }

  setFields(fields: readonly Float64Array[]): void {
    const [{ size, part, travel, firstOrderField = 0 }, step] = [this, this.part.length / (this.slices - 1)];
    const boltzmann = fields[part.type].map((field) => Math.exp((-step * field) / 2));
    for (const [place, { degree }] of this.harmonics.entries()) {
      const bending = Math.exp((-degree * (degree + 1) * travel) / (4 * part.persistence));
      for (let node = 0; node < size; node++) this.factors[place * size + node] = bending * boltzmann[node];
    }
    for (const [component, { profile }] of this.local.slice(1).entries())
      profile.set(fields[firstOrderField + component].map((field) => step * field));
  }

  /** A joint is free: every direction starts alike, and the mean over directions is passed on. */
  enter(start: Float64Array, first: Float64Array): undefined {
    first.fill(0).set(start);
  }

  leave(last: Float64Array, end: Float64Array): undefined {
    end.set(last.subarray(0, this.size));
  }

  /** By differences of fourth order. A mirror turns over the harmonics that are odd in cos T. */
  private differentiate(values: Float64Array): void {
    const { size, padded, slopes } = this;
    const factor = this.travel / (12 * this.mesh.spacing);
    for (let place = 0; place < this.harmonics.length; place++) {
      const [start, sign] = [place * size, this.harmonics[place].degree % 2 ? -1 : 1];
      for (let node = 0; node < size; node++) padded[node + 2] = values[start + node];
      for (const ghost of [-2, -1, size, size + 1]) padded[ghost + 2] = sign * values[start + mirrored(ghost, size)];
      for (let node = 0; node < size; node++)
        slopes[start + node] = factor * (8 * (padded[node + 3] - padded[node + 1]) - padded[node + 4] + padded[node]);
    }
  }

  private applyTransport(values: Float64Array, out: Float64Array, scale: number): void {
    const { size, slopes } = this;
    this.differentiate(values);
    out.fill(0);
    for (const { row, column, value } of this.cosine) {
      const [to, from, factor] = [row * size, column * size, scale * value];
      for (let node = 0; node < size; node++) out[to + node] += factor * slopes[from + node];
    }
    for (const { entries, profile } of this.local) {
      for (const { row, column, value } of entries) {
        const [to, from, factor] = [row * size, column * size, scale * value];
        for (let node = 0; node < size; node++) out[to + node] += factor * profile[node] * values[from + node];
      }
    }
  }

  step(from: Float64Array, to: Float64Array): undefined {
    let { term, nextTerm } = this;
    const { factors } = this;
    for (let at = 0; at < to.length; at++) to[at] = term[at] = factors[at] * from[at];
    for (let order = 1; order <= TAYLOR_TERMS; order++) {
      this.applyTransport(term, nextTerm, -1 / order);
      addScaled(to, 1, nextTerm);
      [term, nextTerm] = [nextTerm, term];
    }
    for (let at = 0; at < to.length; at++) to[at] *= factors[at];
  }

  /** The other route travels against the tangent, which turns over its harmonics of odd degree. */
  collect(index: number, slice: Float64Array, opposite: Float64Array, copies: number, tally: Tally): undefined {
    const { size, harmonics, part, firstOrderField = 0 } = this;
    // The trapezoidal rule makes the density the exact derivative of these steps.
    const weight = (copies * part.length * (index === 0 || index === this.slices - 1 ? 0.5 : 1)) / (this.slices - 1);
    const add = (density: Float64Array, { row, column, value }: Entry): void => {
      const factor = weight * value * (harmonics[row].degree % 2 ? -1 : 1);
      for (let node = 0; node < size; node++)
        density[node] += factor * opposite[row * size + node] * slice[column * size + node];
    };
    for (const row of harmonics.keys()) add(tally.densities[part.type], { row, column: row, value: 1 });
    for (const [component, { entries }] of this.local.slice(1).entries())
      for (const entry of entries) add(tally.densities[firstOrderField + component], entry);
  }
}
