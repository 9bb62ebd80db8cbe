import { shareOf } from '../mixture.js';
import type { ModelKeys } from '../model/plan.js';
import { type FieldResult, RESULT_HEADER } from '../result.js';
import { snapshotOf, stateOf } from '../solver.js';
import type { Watch } from '../watch.js';
import { Bending, type FittedModuli, type Moduli } from './bending.js';
import { readBilayer } from './setup.js';
import { reservoirAt } from './sheet.js';
import { tensionlessHalf } from './tensionless.js';

export interface BilayerProperties {
  /** Of the amphiphile, where the tension is zero. */
  readonly mu: number;
  /** Its volume in a unit of area. */
  readonly thickness: number;
  /** Its fraction in the reservoir. */
  readonly dissolved: number;
  readonly fit?: FittedModuli;
  readonly expansion?: Moduli;
}

/** The routes should agree to this share of the bending modulus, and the ends of the mesh with the reservoir to this. */
const [AGREEMENT, FAR_ENOUGH] = [0.03, 1e-3];

export async function solveBilayer(model: ModelKeys, watch: Watch): Promise<FieldResult> {
  const setup = readBilayer(model);
  const { mixture, core, amphiphile, route, solver, intervals } = setup;
  watch.stage = 'flat bilayer';
  const half = await tensionlessHalf(setup, watch);
  const [{ equations }, reservoir] = [half.sheet, reservoirAt(setup, half.mu || 0)];
  const common = { ...RESULT_HEADER, geometry: 'planar', propagator: solver.propagator, step: solver.step } as const;
  const state = stateOf(equations, reservoir, half.outcome);
  if (!state.converged || !state.ordered) {
    const warning = state.converged
      ? 'the bilayer has dissolved. Raise chiN.'
      : 'no flat bilayer without tension was found. Raise chiN, or change bilayer.reach.';
    return {
      ...common,
      ...state,
      converged: false,
      mesh: [intervals + 1],
      warnings: [warning],
      snapshot: snapshotOf(equations),
    };
  }
  const bending = new Bending(setup, half, watch);
  await bending.plane.equations.evaluate(bending.flat);
  const [snapshot, flat] = [
    snapshotOf(bending.plane.equations),
    stateOf(bending.plane.equations, reservoir, half.outcome),
  ];
  const thickness = bending.coreOf(bending.plane).depth / shareOf(mixture.species[amphiphile], core);
  await bending.prepare();
  const fit = route === 'expansion' ? undefined : await bending.byFitting();
  const expansion = route === 'fit' ? undefined : await bending.byExpansion();
  const failed = [route !== 'expansion' && !fit && 'fitting', route !== 'fit' && !expansion && 'expansion'].filter(
    Boolean,
  );
  const atEnd = Math.max(
    ...reservoir.densities.map((density, type) => Math.abs(equations.densities[type][intervals] - density)),
  );
  const apart =
    fit && expansion
      ? Math.max(Math.abs(fit.bending - expansion.bending), Math.abs(fit.gaussian - expansion.gaussian)) /
        Math.abs(fit.bending)
      : 0;
  const warnings = [
    ...failed.map(
      (name) => `the ${name} route has not converged. Use larger bilayer.radii, or more solver.iterations.`,
    ),
    ...(atEnd > FAR_ENOUGH
      ? [
          `densities at the ends of the mesh are ${atEnd.toPrecision(2)} from those of the reservoir. Raise bilayer.reach.`,
        ]
      : []),
    ...(apart > AGREEMENT
      ? [
          `the two routes differ by ${(100 * apart).toFixed(0)}% of the bending modulus. Use larger radii, and a smaller spacing and step.`,
        ]
      : []),
  ];
  return {
    ...{
      ...common,
      ...flat,
      converged: failed.length === 0,
      iterations: watch.iterations,
      mesh: [2 * intervals + 1],
      warnings,
      snapshot,
    },
    bilayer: { mu: half.mu, thickness, dissolved: reservoir.fractions[amphiphile], fit, expansion },
  };
}
