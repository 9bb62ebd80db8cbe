/** How the chains of a converged phase answer a weak field exp(i k . r) u(r), with u periodic: d phi = -R u. */
import { AXES } from '../../kernel/vector.js';
import { dotProduct, type Point } from '../../system/box.js';
import { neighboursAlong, shiftsOf } from '../drift.js';
import type { Equations } from '../equations.js';
import { IdealGas } from '../ideal-gas.js';
import type { Mixture } from '../mixture.js';
import { addScaled, range, tabulate } from '../numerics/vectors.js';
import { withChange } from '../periodic/algebra.js';
import type { PeriodicSpace } from '../periodic/periodic-space.js';
import { type BlochWave, SpectralMedium } from '../periodic/spectral-medium.js';
import { indicesOf, isTranslation } from '../periodic/symmetry.js';
import type { Operator } from '../space.js';

/** A function u is its values on the sites, followed by its imaginary parts if it has any. */
export class BlochResponse {
  readonly sites: number;
  readonly length: number;
  private readonly mixture: Mixture;
  private readonly fractions: readonly number[];
  private readonly gas: IdealGas;
  private readonly smooth: Operator;
  private readonly scratch: Float64Array;
  private atRest = true;

  /** The sites are those of the primitive cell, so that no band is folded. */
  static async open(
    space: PeriodicSpace,
    equations: Equations,
    step: number,
    complex: boolean,
  ): Promise<BlochResponse> {
    const { setup, edges } = space;
    const group = setup.group.filter(isTranslation);
    const medium = await new SpectralMedium({ ...setup, edges, group, algebra: withChange(complex ? 2 : 1) }).load();
    try {
      return new BlochResponse(medium, space, equations, step, complex);
    } catch (error) {
      medium.close();
      throw error;
    }
  }

  private constructor(
    private readonly medium: SpectralMedium,
    space: PeriodicSpace,
    equations: Equations,
    private readonly step: number,
    readonly complex: boolean,
  ) {
    [this.mixture, this.sites] = [equations.mixture, medium.orbits.size];
    this.length = this.sites * (complex ? 2 : 1);
    this.fractions = equations.thermodynamics.molecules.map(({ fraction }) => fraction);
    this.gas = new IdealGas(medium, this.mixture, { step });
    for (const [type, field] of equations.totalFields.entries())
      this.gas.fields[type].set(this.fromNodes(space.toNodes(field)));
    [this.smooth, this.scratch] = [medium.blur(step / 20), medium.field()];
  }

  setWave(wave: BlochWave): void {
    this.atRest = wave.across === 0 && wave.offset.every((component) => component === 0);
    this.medium.setWave(wave);
  }

  /** Orthonormal changes of the densities, type after type, that shift the whole phase. */
  shiftsOf(densities: readonly Float64Array[]): Float64Array[] {
    const { counts, nodeOf, siteOf } = this.medium.orbits;
    return shiftsOf(
      densities.map((nodes) => this.fromNodes(nodes)),
      AXES.map((axis) => neighboursAlong(axis, counts, nodeOf, siteOf)),
    );
  }

  /** A real function, without imaginary parts. */
  private fromNodes(values: Float64Array): Float64Array {
    return Float64Array.from(this.medium.orbits.nodeOf, (node) => values[node]);
  }

  /** The real parts, and any imaginary ones. */
  toNodes(values: Float64Array): Float64Array[] {
    const { siteOf } = this.medium.orbits;
    return range(this.length / this.sites).map((part) =>
      Float64Array.from(siteOf, (site) => values[part * this.sites + site]),
    );
  }

  /** exp(i G . r), or else its real and imaginary parts as two functions. */
  planeWaves(indices: Point): Float64Array[] {
    const [{ counts, nodeOf }, { sites }] = [this.medium.orbits, this];
    const turns = AXES.map((axis) => (2 * Math.PI * indices[axis]) / counts[axis]);
    const phases = Float64Array.from(nodeOf, (node) =>
      dotProduct(indicesOf(node, counts), [turns[0], turns[1], turns[2]]),
    );
    if (!this.complex) return [phases.map(Math.cos), phases.map(Math.sin)];
    return [tabulate(2 * sites, (at) => (at < sites ? Math.cos(phases[at]) : Math.sin(phases[at - sites])))];
  }

  timesI(values: Float64Array): Float64Array {
    const { sites } = this;
    return values.map((_, at) => (at < sites ? -values[at + sites] : values[at - sites]));
  }

  private writeChange(out: Float64Array, values: Float64Array, scale: number): void {
    const [{ sites }, { stride }] = [this, this.medium];
    for (let part = 0; part * sites < values.length; part++)
      for (let site = 0; site < sites; site++) out[(part + 1) * stride + site] = scale * values[part * sites + site];
  }

  private changeIn(values: Float64Array): Float64Array {
    const [{ sites }, { stride }, change] = [this, this.medium, new Float64Array(this.length)];
    for (let part = 0; part * sites < change.length; part++)
      change.set(values.subarray((part + 1) * stride, (part + 1) * stride + sites), part * sites);
    return change;
  }

  /** R u by type, for a field of u times a number for each type. */
  async apply(values: Float64Array, direction: Float64Array): Promise<Float64Array[]> {
    const { gas, mixture, sites } = this;
    for (const [type, field] of gas.fields.entries()) this.writeChange(field, values, direction[type]);
    const images = mixture.types.map(() => new Float64Array(this.length));
    const mean = (part: Float64Array): number => part.subarray(0, sites).reduce((a, b) => a + b) / sites;
    await gas.solve((place, whole, { densities }) => {
      const { size, mu } = mixture.species[place];
      const scale = this.fractions[place] / (size * mean(whole));
      // A wave moves no molecules in or out. At rest, a closed species makes up for the change of its Q.
      const growth = this.atRest && mu === undefined ? mean(this.changeIn(whole)) / mean(whole) : 0;
      for (const [type, image] of images.entries()) {
        addScaled(image, -scale, this.changeIn(densities[type]));
        addScaled(image.subarray(0, sites), scale * growth, densities[type]);
      }
    });
    return images;
  }

  /** Roughly the inverse of the answer of the total density: 1 + k^2 / 12, up to what a step along the contour resolves. */
  async stiffened(values: Float64Array): Promise<Float64Array> {
    this.writeChange(this.scratch, values, 1);
    await this.smooth(this.scratch, this.scratch);
    const most = 20 / (12 * this.step);
    return this.changeIn(this.scratch).map((smooth, at) => values[at] + most * (values[at] - smooth));
  }

  close(): void {
    this.medium.close();
  }
}
