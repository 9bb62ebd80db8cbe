/** The flat bilayer without tension. Its amount is held while it is tuned, since an open one can fill the mesh. */
import { shareOf, sum } from '../mixture.js';
import type { Outcome } from '../numerics/iteration.js';
import { fieldsOfDensities } from '../seeds.js';
import type { Watch } from '../watch.js';
import type { BilayerSetup } from './setup.js';
import { reservoirAt, Sheet, withAmount } from './sheet.js';

export interface HalfBilayer {
  /** From the middle outwards. It was last evaluated at the outcome. */
  readonly sheet: Sheet;
  readonly outcome: Outcome;
  readonly mu: number;
  readonly tension: number;
}

const [MOST_ROUNDS, LEAST_TENSION, LARGEST_CHANGE] = [30, 1e-9, 0.1];
const PLANE = { power: 0, curvature: 0 };

function seed(setup: BilayerSetup, { space, equations }: Sheet): Float64Array {
  const { mixture, amphiphile, core, thickness, sharpness } = setup;
  const shares = mixture.types.map((_, type) => shareOf(mixture.species[amphiphile], type));
  const reservoir = reservoirAt(setup, -600);
  const within = (distance: number): Float64Array =>
    space.offsets.map((offset) => (1 - Math.tanh((offset - distance) / sharpness)) / 2);
  const [inner, whole] = [within((shares[core] * thickness) / 2), within(thickness / 2)];
  const densities = shares.map((share, type) =>
    inner.map(
      (own, node) =>
        (type === core ? own : ((whole[node] - own) * share) / (1 - shares[core])) +
        (1 - whole[node]) * reservoir.densities[type],
    ),
  );
  const pressure = reservoir.fields[0] - sum(mixture.chi[0].map((chi, type) => chi * reservoir.densities[type]));
  return equations.unknownsFrom(
    fieldsOfDensities(mixture, densities).map((field, channel) =>
      field.map((value) => value + (channel < shares.length ? pressure : 0)),
    ),
  );
}

/** By the secant method. The tension falls as the bilayer thickens. */
export async function tensionlessHalf(setup: BilayerSetup, watch: Watch): Promise<HalfBilayer> {
  let [thickness, before]: [number, (HalfBilayer & { thickness: number }) | undefined] = [setup.thickness, undefined];
  for (let round = 1; ; round++) {
    const sheet = new Sheet(setup, withAmount(setup, { fraction: thickness / (2 * setup.reach) }), {
      ...PLANE,
      nodes: [0, setup.intervals],
    });
    const outcome: Outcome = await sheet.solve(before?.outcome.unknowns ?? seed(setup, sheet), watch, {
      descent: before ? 0 : 100,
    });
    const { mu } = sheet.equations.thermodynamics.molecules[setup.amphiphile];
    const bulk = new Sheet(setup, withAmount(setup, { mu }), { ...PLANE, nodes: [0, 2] });
    const tension = outcome.converged ? 2 * sheet.excess(await bulk.pressureOf(reservoirAt(setup, mu))) : NaN;
    const found = { sheet, outcome, mu, tension, thickness };
    if (!outcome.converged || Math.abs(tension) < LEAST_TENSION) return found;
    if (round === MOST_ROUNDS) return { ...found, outcome: { ...outcome, converged: false } };
    const slope: number = before ? (tension - before.tension) / (thickness - before.thickness) : 0;
    const change: number =
      slope < 0 ? Math.min(Math.abs(tension / slope), LARGEST_CHANGE * thickness) : (LARGEST_CHANGE * thickness) / 2;
    [before, thickness] = [found, Math.min(thickness + Math.sign(tension) * change, 1.9 * setup.reach)];
  }
}
