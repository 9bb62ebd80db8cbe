/**
 * A rigid block needs no differential equation: its field is integrated along straight lines, one through each node in
 * each direction. Densities are the exact derivative of that sum. Values between nodes come from cubic B-splines, since
 * a modulus is a second derivative by the curvature, and the splines' own smoothing is taken out beforehand.
 */
import type { PartOfKind } from '../mixture.js';
import { range } from '../numerics/vectors.js';
import type { Propagator, Tally } from '../space.js';
import { directionsOf, type EvenMesh, meanRule, mirrored, orderComponents, orderOf } from './directions.js';

const [COSINES, AZIMUTHS] = [48, 3];

/** A rod with its middle on a node. Each stencil starts at a place in the padded mesh. */
interface Placement {
  readonly weight: number;
  readonly start: number;
  /** For the field of the type and each of order, its weights along the rod. */
  readonly body: readonly Float64Array[];
  readonly ends: readonly { readonly start: number; readonly weights: readonly number[] }[];
}

function spline(place: number): { start: number; weights: number[] } {
  const start = Math.floor(place);
  const [t, u] = [place - start, 1 - place + start];
  return {
    start: start - 1,
    weights: [u ** 3 / 6, 2 / 3 - t * t * (1 - t / 2), 2 / 3 - u * u * (1 - u / 2), t ** 3 / 6],
  };
}

function placementsOf(mesh: EvenMesh, contour: number, components: number, padding: number): Placement[] {
  const { power, spacing, radii, weights } = mesh;
  const samples = meanRule(Math.max(8, Math.ceil((1.5 * contour) / spacing)));
  // A rod that is turned round is the same rod.
  const directions = directionsOf(COSINES, power === 1 ? AZIMUTHS : 1).filter(({ cosine }) => cosine > 0);
  return [...radii].flatMap((radius, node) =>
    directions.map(({ cosine, azimuth, weight }) => {
      // The square of the share of the tangent that carries the rod away from a curved surface.
      const sideways = (1 - cosine ** 2) * [0, Math.cos(azimuth) ** 2, 1][power];
      const pointAt = (share: number): { place: number; order: number[] } => {
        const [distance, curvature] = [(share * contour) / 2, power ? 1 / radius : 0];
        const outward = 1 + curvature * distance * cosine;
        const ratio = Math.sqrt(outward ** 2 + sideways * (curvature * distance) ** 2);
        const rise = cosine * distance + (sideways * curvature * distance ** 2) / (ratio + outward);
        const normal2 = ((outward * cosine + sideways * curvature * distance) / ratio) ** 2;
        return { place: padding + node + rise / spacing, order: orderOf(normal2, cosine ** 2 + sideways - normal2) };
      };
      const points = samples.map(({ at }) => pointAt(at));
      const stencils = points.map(({ place }) => spline(place));
      const start = Math.min(...stencils.map((stencil) => stencil.start));
      const length = Math.max(...stencils.map((stencil) => stencil.start)) + 4 - start;
      const body = range(1 + components).map(() => new Float64Array(length));
      for (const [sample, stencil] of stencils.entries()) {
        for (const [channel, row] of body.entries()) {
          const factor = samples[sample].weight * (channel ? points[sample].order[channel - 1] : 1);
          for (let at = 0; at < 4; at++) row[stencil.start - start + at] += factor * stencil.weights[at];
        }
      }
      return {
        weight: weights[node] * weight,
        start,
        body,
        ends: [-1, 1].map((share) => spline(pointAt(share).place)),
      };
    }),
  );
}

function gather(values: Float64Array, start: number, weights: ArrayLike<number>): number {
  let total = 0;
  for (let at = 0; at < weights.length; at++) total += weights[at] * values[start + at];
  return total;
}

function scatter(values: Float64Array, start: number, weights: ArrayLike<number>, amount: number): void {
  for (let at = 0; at < weights.length; at++) values[start + at] += amount * weights[at];
}

const SHARPENING = [-1 / 6, 4 / 3, -1 / 6];

export class RigidRod implements Propagator {
  readonly slices = 2;
  private readonly padding: number;
  private readonly channels: readonly number[];
  private readonly placements: readonly Placement[];
  /** The weight of each placement in the present fields. */
  private readonly factors: Float64Array;
  /** For each place of the padded mesh and one more to either side, its node. */
  private readonly nodes: readonly number[];
  private firstSlice: Float64Array = new Float64Array(0);

  constructor(
    private readonly mesh: EvenMesh,
    private readonly part: PartOfKind<'stiff'>,
    firstOrderField: number | undefined,
  ) {
    const [components, size] = [orderComponents(mesh, firstOrderField), mesh.radii.length];
    this.padding = Math.ceil(part.contour / (2 * mesh.spacing)) + 3;
    this.channels = [part.type, ...range(components).map((component) => (firstOrderField ?? 0) + component)];
    this.placements = placementsOf(mesh, part.contour, components, this.padding);
    this.factors = new Float64Array(this.placements.length);
    this.nodes = range(size + 2 * this.padding + 2).map((place) => mirrored(place - this.padding - 1, size));
  }

  newSlice(): Float64Array {
    return new Float64Array(this.mesh.radii.length);
  }

  private blank(): Float64Array {
    return new Float64Array(this.nodes.length - 2);
  }

  private padded(values: Float64Array): Float64Array {
    const plain = Float64Array.from(this.nodes, (node) => values[node]);
    return this.blank().map((_, place) => gather(plain, place, SHARPENING));
  }

  /** The transpose of `padded`, from amounts to densities. */
  private addFolded(amounts: Float64Array, out: Float64Array): void {
    const plain = new Float64Array(this.nodes.length);
    for (const [place, amount] of amounts.entries()) scatter(plain, place, SHARPENING, amount);
    for (const [place, node] of this.nodes.entries()) out[node] += plain[place] / this.mesh.weights[node];
  }

  setFields(fields: readonly Float64Array[]): void {
    const padded = this.channels.map((channel) => this.padded(fields[channel]));
    for (let place = 0; place < this.factors.length; place++) {
      const { weight, start, body } = this.placements[place];
      let energy = 0;
      for (let channel = 0; channel < body.length; channel++) energy += gather(padded[channel], start, body[channel]);
      this.factors[place] = weight * Math.exp(-this.part.length * energy);
    }
  }

  enter(start: Float64Array, first: Float64Array): undefined {
    first.set(start);
  }

  step(from: Float64Array, to: Float64Array): undefined {
    const [source, amounts] = [this.padded(from), this.blank()];
    for (let place = 0; place < this.factors.length; place++) {
      const { ends } = this.placements[place];
      for (let end = 0; end < 2; end++) {
        const [near, far] = [ends[end], ends[1 - end]];
        scatter(amounts, far.start, far.weights, this.factors[place] * gather(source, near.start, near.weights));
      }
    }
    this.addFolded(amounts, to.fill(0));
  }

  leave(last: Float64Array, end: Float64Array): undefined {
    end.set(last);
  }

  /** The density needs what enters at both ends: this route's first slice, and the other's, which meets the last. */
  collect(index: number, slice: Float64Array, opposite: Float64Array, copies: number, tally: Tally): undefined {
    if (index === 0) {
      this.firstSlice = this.padded(slice);
      return;
    }
    const [own, other, amounts] = [this.firstSlice, this.padded(opposite), this.channels.map(() => this.blank())];
    for (let place = 0; place < this.factors.length; place++) {
      const { start, body, ends } = this.placements[place];
      const [a, b] = [ends[0], ends[1]];
      const pairs =
        gather(own, a.start, a.weights) * gather(other, b.start, b.weights) +
        gather(own, b.start, b.weights) * gather(other, a.start, a.weights);
      const amount = copies * this.part.length * this.factors[place] * pairs;
      for (let channel = 0; channel < body.length; channel++) scatter(amounts[channel], start, body[channel], amount);
    }
    for (const [place, channel] of this.channels.entries()) this.addFolded(amounts[place], tally.densities[channel]);
  }
}
