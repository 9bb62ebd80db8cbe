/** The lateral stress of the reciprocal sum in planes. */

import type { ProbeContext } from '../../src/engine/contracts.js';
import type { LateralGauge, LateralStress } from '../../src/engine/mesh-terms.js';
import type { Axis } from '../../src/kernel/vector.js';
import { double } from '../../src/kernel/wasm/lanes.js';
import type { Sites } from '../../src/mesh/transform.js';
import type { Program } from '../../src/parallel/program.js';
import * as Portable from '../../src/portable/math.js';
import type { Box } from '../../src/system/box.js';
import { CoulombColumn } from './coulomb-column.js';
import { cellOf } from './ewald-boundary.js';
import { countsFor, modeError } from './ewald-plan.js';
import type { EwaldState } from './ewald-shares.js';
import type { LateralKernel } from './lateral-kernel.js';
import { LateralProduct, PROFILE_ORDER } from './lateral-product.js';
import { chargeSites, couplingOf, type EwaldLayout } from './reciprocal-sum.js';
import { UniformTerms } from './uniform-terms.js';

/** No finer mesh is worth its cost, in the measure of the errors and in units of the splitting. */
const LEAST_ERROR = 1e-15;
const MAX_WAVES = 512;

interface ProfileMesh {
  readonly layout: EwaldLayout;
  readonly product: LateralProduct;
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
  return keepsWindow
    ? Portable.pow(Portable.pow(splitting, -2) + (order * (cell.widths[axis] / counts[axis]) ** 2) / 3, -0.5)
    : splitting;
}

export class EwaldProfile implements LateralGauge {
  private mesh: ProfileMesh | undefined;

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
    const least = countsFor(cell, PROFILE_ORDER, splitting, Math.max(modeError(cell, layout), LEAST_ERROR * splitting));
    const waves = Math.ceil(Math.min(MAX_WAVES, this.waves) * (axis === 2 ? stretch : 1));
    return { layout, product: new LateralProduct(context, axis, this.source.sites(), least, waves) };
  }

  compile(program: Program): void {
    const layout = this.source.layout();
    this.mesh = this.mesh?.layout === layout ? this.mesh : this.meshFor(layout);
    this.mesh.product.compile(program);
  }

  async read(): Promise<LateralStress> {
    const { context, axis } = this;
    const mesh = this.mesh as ProfileMesh;
    const [{ layout, product }, { box }] = [mesh, context.space.geometry];
    const cell = cellOf(box, layout.stretch);
    if (mesh.kernel?.box !== box) {
      const width = 1 / (4 * splittingAlong(axis, layout, cell) ** 2);
      mesh.kernel = { box, ...product.kernelFor(cell, (across) => new CoulombColumn(width, across), 'dropped') };
    }
    const images = layout.boundary === 'plates' && axis < 2 ? 2 : 1;
    const below = await product.read(cell, [
      { kernel: mesh.kernel, strengths: [[couplingOf(context.system) / images]] },
    ]);
    return {
      steps: this.source.steps?.(),
      below: (fraction) => below(axis === 2 ? fraction / layout.stretch : fraction),
    };
  }
}
