/** The equations of a bilayer on a mesh across it, and its excess over the reservoir. */
import { Equations, type Pin } from '../equations.js';
import { LineSpace } from '../line/line-space.js';
import type { Mixture, Species } from '../mixture.js';
import { type IterationOptions, iterate, type Outcome, type System } from '../numerics/iteration.js';
import { tabulate } from '../numerics/vectors.js';
import { type UniformState, uniformStateNear } from '../uniform.js';
import type { Watch } from '../watch.js';
import type { BilayerSetup } from './setup.js';

/** A modulus is a small difference between free energies. */
const TOLERANCE = 1e-8;

export const withAmount = (
  { mixture, amphiphile }: BilayerSetup,
  amount: Pick<Species, 'fraction' | 'mu'>,
): Mixture => ({
  ...mixture,
  species: mixture.species.with(amphiphile, { ...mixture.species[amphiphile], mu: undefined, ...amount }),
});

export const reservoirAt = (setup: BilayerSetup, mu: number): UniformState =>
  uniformStateNear(withAmount(setup, { mu }), setup.solvent);

export interface Shape {
  /** 0 for a plane, 1 for a cylinder and 2 for a sphere. */
  readonly power: number;
  readonly curvature: number;
  /** The first and the last node, in spacings from the middle. */
  readonly nodes: readonly [number, number];
}

export class Sheet {
  readonly space: LineSpace;
  readonly equations: Equations;

  constructor(
    private readonly setup: BilayerSetup,
    mixture: Mixture,
    { power, curvature, nodes: [first, last] }: Shape,
    pin?: Pin,
  ) {
    const { reach, intervals, solver, amphiphile, solvent } = setup;
    const offsets = tabulate(last - first + 1, (node) => ((first + node) * reach) / intervals);
    const scheme = solver.propagator === 'bdf4' ? 'bdf4' : 'crank-nicolson';
    this.space = new LineSpace({
      power,
      origin: power ? 1 / curvature : 0,
      offsets,
      absorbing: [false, false],
      scheme,
    });
    const fractions = mixture.species.map((_, place) => (place === amphiphile || place === solvent ? 0.5 : 0));
    this.equations = new Equations(this.space, mixture, { step: solver.step, fractions, graininess: 0, pin });
  }

  solve(
    start: Float64Array,
    watch: Watch,
    options: Partial<IterationOptions> = {},
    system: System = this.equations,
  ): Promise<Outcome> {
    const { solver } = this.setup;
    const tolerance = Math.min(solver.tolerance, TOLERANCE);
    return iterate(system, start, {
      ...solver,
      tolerance,
      descent: 0,
      dense: true,
      onEvaluation: watch.tick,
      pause: watch.pause,
      ...options,
    });
  }

  /** That of the reservoir as this mesh has it, whose errors then cancel from a difference. */
  async pressureOf(reservoir: UniformState): Promise<number> {
    const { equations, space } = this;
    await equations.evaluate(equations.unknownsFrom(reservoir.fields.map((field) => space.field().fill(field))));
    return equations.thermodynamics.pressure;
  }

  /** The excess grand potential of what was last evaluated, in a unit of the area at an offset. */
  excess(reservoirPressure: number, offset = 0): number {
    return (
      ((reservoirPressure - this.equations.thermodynamics.pressure) * this.space.volume) / this.space.areaAt(offset)
    );
  }
}
