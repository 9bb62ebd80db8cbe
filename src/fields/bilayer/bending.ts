/** Two routes from a flat bilayer to its moduli (Li and others 2013; Wang, Li and Cai 2021). */
import type { Pin } from '../equations.js';
import { type Mixture, sum } from '../mixture.js';
import { combination } from '../numerics/dense.js';
import { jacobianSolver, MOST_DENSE_UNKNOWNS, type Preconditioner, type System } from '../numerics/iteration.js';
import { average } from '../space.js';
import type { UniformState } from '../uniform.js';
import type { Watch } from '../watch.js';
import type { BilayerSetup } from './setup.js';
import { reservoirAt, Sheet, withAmount } from './sheet.js';
import type { HalfBilayer } from './tensionless.js';

/** In kT times the chains in a volume (b sqrt(N))^3, which is the root of the invariant polymerisation index. */
export interface Moduli {
  readonly bending: number;
  readonly gaussian: number;
}

export interface FittedModuli extends Moduli {
  /** The excess in a unit of area, at each curvature, and the coefficient of the fourth power of that. */
  readonly cylinder: CurvedExcess;
  readonly sphere: CurvedExcess;
}

export interface CurvedExcess {
  readonly curvatures: readonly number[];
  readonly excesses: readonly number[];
  readonly quadratic: number;
  readonly quartic: number;
}

/** The excess is kM c^2 / 2 on a cylinder, and (2 kM + kG) c^2 on a sphere. */
const moduliOf = (cylinder: number, sphere: number): Moduli => ({
  bending: 2 * cylinder,
  gaussian: sphere - 4 * cylinder,
});

/** The curvature, times the thickness, by which derivatives are taken. */
const NUDGE = 2e-3;

export class Bending {
  readonly plane: Sheet;
  readonly reservoir: UniformState;
  /** The unknowns of the flat bilayer. */
  readonly flat: Float64Array;
  private readonly mixture: Mixture;
  private readonly pin: Pin;
  private preconditioner: Preconditioner | undefined;

  constructor(
    private readonly setup: BilayerSetup,
    half: HalfBilayer,
    private readonly watch: Watch,
  ) {
    const { core, intervals, sharpness } = setup;
    const { space, densities, fields } = half.sheet.equations;
    const unfolded = (values: Float64Array): Float64Array => Float64Array.of(...values.slice(1).reverse(), ...values);
    [this.mixture, this.reservoir] = [withAmount(setup, { mu: half.mu }), reservoirAt(setup, half.mu)];
    // The pin holds the outer interface where the flat bilayer has it, and so has no force there.
    const edge = Math.max(
      1,
      densities[core].findLastIndex((density) => density > densities[core][0] / 2),
    );
    const window = unfolded(space.weights).map((_, node) =>
      Math.exp(-((((node - intervals - edge) * setup.reach) / intervals / sharpness) ** 2) / 2),
    );
    const under = (values: Float64Array): number => average({ weights: window }, unfolded(values));
    const share = under(densities[core]) / sum(setup.mixture.types.map((_, type) => under(densities[type])));
    this.pin = {
      profiles: setup.mixture.types.map((_, type) => window.map((weight) => weight * (Number(type === core) - share))),
    };
    this.plane = this.sheet(0, 0);
    this.flat = this.plane.equations.unknownsFrom(fields.map(unfolded));
  }

  private sheet(power: number, curvature: number): Sheet {
    const { setup } = this;
    return new Sheet(setup, this.mixture, { power, curvature, nodes: [-setup.intervals, setup.intervals] }, this.pin);
  }

  /** The Jacobian of the flat bilayer steers every curved one. */
  async prepare(): Promise<void> {
    this.watch.stage = 'Jacobian';
    if (this.flat.length <= MOST_DENSE_UNKNOWNS)
      this.preconditioner = await jacobianSolver(this.plane.equations, this.flat, this.watch.pause);
  }

  /** The volume of the core beyond that in the reservoir, in a unit of area, and the offset of its centroid. */
  coreOf({ space, equations }: Sheet): { depth: number; centroid: number } {
    const { core } = this.setup;
    const excess = equations.densities[core].map((density) => density - this.reservoir.densities[core]);
    const mean = average(space, excess);
    return { depth: (mean * space.volume) / space.areaAt(0), centroid: average(space, excess, space.offsets) / mean };
  }

  /** Least squares of excess / c^2 against c^2. */
  private async curved(power: number): Promise<CurvedExcess | undefined> {
    const [{ flat, preconditioner, watch }, curvatures, excesses] = [this, [] as number[], [] as number[]];
    let [last, lastRadius] = [flat, Infinity];
    for (const radius of this.setup.radii) {
      watch.stage = `${power === 1 ? 'cylinder' : 'sphere'} of radius ${radius.toPrecision(3)}`;
      const sheet = this.sheet(power, 1 / radius);
      const [pressure, ahead] = [
        await sheet.pressureOf(this.reservoir),
        lastRadius < Infinity ? lastRadius / radius : 0,
      ];
      const { converged, unknowns } = await sheet.solve(combination([flat, last], [1 - ahead, ahead]), watch, {
        preconditioner,
      });
      if (!converged) return undefined;
      const { centroid } = this.coreOf(sheet);
      curvatures.push(1 / (radius + centroid));
      excesses.push(sheet.excess(pressure, centroid));
      [last, lastRadius] = [unknowns, radius];
    }
    const [xs, ys] = [
      curvatures.map((curvature) => curvature ** 2),
      excesses.map((excess, place) => excess / curvatures[place] ** 2),
    ];
    const [x, y] = [sum(xs) / xs.length, sum(ys) / ys.length];
    const quartic = sum(xs.map((own, place) => (own - x) * ys[place])) / sum(xs.map((own) => (own - x) ** 2));
    return { curvatures, excesses, quadratic: y - quartic * x, quartic };
  }

  /** Solves cylinders and spheres of several radii. */
  async byFitting(): Promise<FittedModuli | undefined> {
    const cylinder = await this.curved(1);
    const sphere = cylinder && (await this.curved(2));
    return cylinder && sphere && { ...moduliOf(cylinder.quadratic, sphere.quadratic), cylinder, sphere };
  }

  /**
   * The fields are w0 + c w1 + ..., where w1 makes the first order of the residual vanish. The free energy is stationary,
   * so its second order needs no more. Orders in c are taken by central differences, which serve every kind of block.
   */
  private async secondOrder(
    power: number,
    guess: Float64Array,
  ): Promise<{ coefficient: number; first: Float64Array } | undefined> {
    const { flat, preconditioner, watch, plane, reservoir } = this;
    watch.stage = `expansion on a ${power === 1 ? 'cylinder' : 'sphere'}`;
    const nudge = NUDGE / this.setup.thickness;
    const sheets = [this.sheet(power, nudge), this.sheet(power, -nudge), plane];
    const pressures: number[] = [];
    for (const sheet of sheets) pressures.push(await sheet.pressureOf(reservoir));
    const firstOrder: System = {
      weights: plane.equations.weights,
      allowedShare: () => 1,
      async evaluate(first) {
        const above = await sheets[0].equations.evaluate(combination([flat, first], [1, nudge]));
        const below = await sheets[1].equations.evaluate(combination([flat, first], [1, -nudge]));
        return combination([above, below], [0.5 / nudge, -0.5 / nudge]);
      },
    };
    const { converged, unknowns } = await plane.solve(guess, watch, { preconditioner, tolerance: 1e-5 }, firstOrder);
    await plane.equations.evaluate(flat);
    const [above, below, level] = sheets.map((sheet, place) => sheet.excess(pressures[place]));
    return converged ? { coefficient: (above + below - 2 * level) / (2 * nudge ** 2), first: unknowns } : undefined;
  }

  /** Expands about the plane. */
  async byExpansion(): Promise<Moduli | undefined> {
    const cylinder = await this.secondOrder(1, new Float64Array(this.flat.length));
    const sphere = cylinder && (await this.secondOrder(2, combination([cylinder.first], [2])));
    return cylinder && sphere && moduliOf(cylinder.coefficient, sphere.coefficient);
  }
}
