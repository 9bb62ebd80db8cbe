/**
 * The lateral stress of the reciprocal sum in planes. For a wave q along the normal, the lines of Irving and Kirkwood
 * between all pairs and images sum to
 *
 *     P(q) = sum over k of S(k) S(q - k) H(k) / V q,
 *
 * where H is the integral, along the normal from 0 to k, of the virial of a mode: u I + 2 k k du/dk^2. The sum is a
 * product on a mesh that is fine enough along the normal to hold both k and q - k without aliases.
 */
import type { ProbeContext } from '../../src/engine/contracts.js';
import type { LateralGauge, LateralStress } from '../../src/engine/mesh-terms.js';
import { COMPONENTS } from '../../src/engine/thermo.js';
import type { Reals } from '../../src/kernel/arena.js';
import { type Axis, triple } from '../../src/kernel/vector.js';
import { double } from '../../src/kernel/wasm/lanes.js';
import { MeshTransform } from '../../src/mesh/assignment.js';
import { goodSize } from '../../src/mesh/fft/sizes.js';
import { Modes } from '../../src/mesh/modes.js';
import type { Sites } from '../../src/mesh/transform.js';
import type { Phase, Program } from '../../src/parallel/program.js';
import type { Box } from '../../src/system/box.js';
import { CoulombColumn } from './coulomb-column.js';
import { cellOf } from './ewald-boundary.js';
import { countsFor, modeError } from './ewald-plan.js';
import type { EwaldState } from './ewald-shares.js';
import { LATERAL_PARTS, type LateralKernel, lateralKernel } from './lateral-kernel.js';
import { chargeSites, couplingOf, type EwaldLayout } from './reciprocal-sum.js';
import { UniformTerms } from './uniform-terms.js';

const ORDER = 8;
/** No finer mesh is worth its cost, in the measure of the errors and in units of the splitting. */
const LEAST_ERROR = 1e-15;
const MAX_WAVES = 512;

interface ProfileMesh {
  readonly layout: EwaldLayout;
  readonly transform: MeshTransform;
  readonly density: Reals;
  readonly product: Reals;
  /** The highest wave numbers along the normal: of the profile, and of the charge. */
  readonly waves: number;
  readonly reach: number;
  kernel?: LateralKernel & { readonly box: Box };
}

/** The charges whose profile is taken. Their layout changes only with the kernels. */
export interface ProfileSource {
  layout(): EwaldLayout;
  /** In double precision. */
  sites(): Sites;
  steps?(): LateralStress['steps'];
}

/** The charged particles. */
export function chargeProfileSource(context: ProbeContext, state: EwaldState, axis: Axis): ProfileSource {
  const uniform = new UniformTerms(context, state.smearing);
  // The stress of Maxwell, in which a uniform field meets the step that each charge makes in its own.
  const steps = (): Float64Array => {
    uniform.update();
    const [middle, slope] = uniform.field(state.tuning, state.voltage);
    return uniform.charges.map((charge, member) => charge * (middle + slope * uniform.heights[member]));
  };
  return {
    layout: () => state.tuning,
    sites: () => chargeSites(context, state.tuning, double),
    steps: axis === 2 ? steps : undefined,
  };
}

/** A window that is left in smears the charges further, by a variance of order x spacing^2 / 12 each. */
function splittingAlong(axis: Axis, { splitting, keepsWindow, order, counts }: EwaldLayout, cell: Box): number {
  return keepsWindow ? (splitting ** -2 + (order * (cell.widths[axis] / counts[axis]) ** 2) / 3) ** -0.5 : splitting;
}

export class EwaldProfile implements LateralGauge {
  private mesh: ProfileMesh | undefined;
  private phases: Record<'spread' | 'charge' | 'product', Phase[]> = { spread: [], charge: [], product: [] };

  constructor(
    private readonly context: ProbeContext,
    private readonly source: ProfileSource,
    private readonly axis: Axis,
    private readonly waves: number,
  ) {}

  private meshFor(layout: EwaldLayout): ProfileMesh {
    const { context, axis } = this;
    const { splitting, stretch } = layout;
    const cell = cellOf(context.space.geometry.box, stretch);
    const least = countsFor(cell, ORDER, splitting, Math.max(modeError(cell, layout), LEAST_ERROR * splitting));
    const own = Math.ceil(least[axis] / 2);
    const waves = Math.max(own, Math.ceil(Math.min(MAX_WAVES, this.waves) * (axis === 2 ? stretch : 1)));
    const counts = triple((each) => (each === axis ? goodSize(2 * own + 3 * waves + 1) : least[each]));
    const modes = new Modes(context.arena, double, counts);
    const transform = new MeshTransform(context.arena, modes, this.source.sites(), ORDER, context.threads);
    return { layout, transform, density: modes.spectrum(), product: modes.spectrum(), waves, reach: own + waves };
  }

  compile(program: Program): void {
    const layout = this.source.layout();
    this.mesh = this.mesh?.layout === layout ? this.mesh : this.meshFor(layout);
    const { transform, density, product } = this.mesh;
    const [charge, weighted] = [0, 1].map((place) => transform.fft.inverse(program, product, transform.field(place)));
    this.phases = { spread: transform.spread(program, density), charge, product: weighted };
  }

  async read(): Promise<LateralStress> {
    const { context, axis } = this;
    const mesh = this.mesh as ProfileMesh;
    const [{ layout, transform, reach }, { box }] = [mesh, context.space.geometry];
    const cell = cellOf(box, layout.stretch);
    if (mesh.kernel?.box !== box)
      mesh.kernel = {
        box,
        ...lateralKernel(
          transform,
          cell,
          axis,
          reach,
          (across) => new CoulombColumn(1 / (4 * splittingAlong(axis, layout, cell) ** 2), across),
          'dropped',
        ),
      };
    const { kernel } = mesh;
    await context.run(this.phases.spread);
    this.multiply(mesh, kernel, kernel.windows, false);
    await context.run(this.phases.charge);
    const parts: Float64Array[] = [];
    for (const factors of kernel.parts) {
      this.multiply(mesh, kernel, factors, true);
      await context.run(this.phases.product);
      parts.push(this.harmonics(mesh));
    }
    const images = layout.boundary === 'plates' && axis < 2 ? 2 : 1;
    const scale = (couplingOf(context.system) * cell.widths[axis]) / (2 * Math.PI ** 2 * cell.volume * images);
    return {
      steps: this.source.steps?.(),
      below(fraction) {
        const own = parts.map(
          (harmonics) => scale * integrated(harmonics, axis === 2 ? fraction / layout.stretch : fraction),
        );
        const { tangents } = kernel;
        return COMPONENTS.map(([a, b]) =>
          LATERAL_PARTS.reduce((total, [i, j], part) => {
            const product = tangents[i][a] * tangents[j][b] + (i === j ? 0 : tangents[j][a] * tangents[i][b]);
            return total + own[part] * product;
          }, 0),
        );
      },
    };
  }

  private multiply(
    { density, product }: ProfileMesh,
    { places }: LateralKernel,
    factors: Float64Array,
    byI: boolean,
  ): void {
    for (let mode = 0; mode < places.length; mode++) {
      const at = places[mode];
      product[at] = factors[mode] * (byI ? -density[at + 4] : density[at]);
      product[at + 4] = factors[mode] * density[byI ? at : at + 4];
    }
  }

  /** The Fourier coefficients along the normal of the product of the two fields, as real and imaginary parts. */
  private harmonics({ transform, waves }: ProfileMesh): Float64Array {
    const [{ axis }, { counts }, { rowStride, planeStride }] = [this, transform.modes, transform.fft];
    const [first, second, sums] = [transform.field(0), transform.field(1), new Float64Array(counts[axis])];
    for (let z = 0; z < counts[2]; z++) {
      for (let y = 0; y < counts[1]; y++) {
        const [row, start, step] = [y * rowStride + z * planeStride, [0, y, z][axis], Number(axis === 0)];
        for (let x = 0; x < counts[0]; x++) sums[start + step * x] += first[row + x] * second[row + x];
      }
    }
    const [cosines, sines] = [Math.cos, Math.sin].map((part) =>
      sums.map((_, node) => part((-2 * Math.PI * node) / sums.length)),
    );
    const harmonics = new Float64Array(2 * (waves + 1));
    for (let wave = 1; wave <= waves; wave++) {
      for (let node = 0; node < sums.length; node++) {
        harmonics[2 * wave] += sums[node] * cosines[(wave * node) % sums.length];
        harmonics[2 * wave + 1] += sums[node] * sines[(wave * node) % sums.length];
      }
    }
    return harmonics.map((value) => value / (counts[0] * counts[1] * counts[2]));
  }
}

/** Minus the real part of the sum of c_m exp(2 pi i m s) / m^2: once divided by q, and once integrated. */
function integrated(harmonics: Float64Array, place: number): number {
  const [cos, sin] = [Math.cos(2 * Math.PI * place), Math.sin(2 * Math.PI * place)];
  let [re, im, total] = [cos, sin, 0];
  for (let wave = 1; 2 * wave < harmonics.length; wave++) {
    total -= (harmonics[2 * wave] * re - harmonics[2 * wave + 1] * im) / wave ** 2;
    [re, im] = [re * cos - im * sin, re * sin + im * cos];
  }
  return total;
}
