/** A bilayer of one amphiphile, in a reservoir of the other molecules. */
import { hasStiffParts, type Mixture, shareOf, strongestChi } from '../mixture.js';
import { LINE_PROPAGATORS, type ModelKeys, readSolver, type SolverSettings, sharpnessOf } from '../model/plan.js';
import { readMixture, typeIndex } from '../model/read-mixture.js';
import { spreadOf } from '../rpa.js';

export const ROUTES = ['fit', 'expansion', 'both'] as const;

export interface BilayerSetup {
  readonly mixture: Mixture;
  readonly solver: SolverSettings;
  readonly core: number;
  readonly amphiphile: number;
  /** A species that the reservoir is rich in. */
  readonly solvent: number;
  readonly route: (typeof ROUTES)[number];
  /** Falling. */
  readonly radii: readonly number[];
  readonly reach: number;
  /** From the middle to one end. */
  readonly intervals: number;
  /** A guess. */
  readonly thickness: number;
  readonly sharpness: number;
}

export function readBilayer(model: ModelKeys): BilayerSetup {
  for (const key of ['cell', 'wall', 'post', 'patch', 'sweep', 'response', 'smearing'] as const)
    model[key].forbid('cannot be combined with [bilayer]');
  const [keys, mixture] = [
    model.bilayer.table(['core', 'route', 'radii', 'reach', 'spacing']),
    readMixture(model, true),
  ];
  const core = typeIndex(keys.core, keys.core.text(), mixture.types);
  const shares = mixture.species.map((species) => shareOf(species, core));
  const [amphiphile, solvent] = [shares.findIndex((share) => share > 0 && share < 1), shares.indexOf(0)];
  if (amphiphile < 0 || solvent < 0)
    throw keys.core.wrong('Give one molecule that is partly of this type, and a solvent that has none of it.');
  new Map(model.molecule.list('')[amphiphile].entries()).get('mu')?.forbid('is found by making the tension zero');
  const { parts } = mixture.species[amphiphile];
  const size = Math.sqrt(6 * parts.reduce((total, part) => total + spreadOf(part), 0));
  const thickness =
    1.6 * size * (Math.max(10, strongestChi(mixture) * mixture.species[amphiphile].size) / 30) ** (1 / 6);
  const [sharpness, longest] = [
    sharpnessOf(mixture),
    Math.max(0, ...parts.map((part) => (part.kind === 'stiff' ? part.contour : 0))),
  ];
  const reach = keys.reach.given?.number('positive') ?? 1.3 * thickness;
  if (reach < 0.6 * thickness)
    throw keys.reach.wrong(`The bilayer is about ${thickness.toPrecision(2)} thick. Leave room for the reservoir.`);
  const intervals = Math.ceil(
    reach / (keys.spacing.given?.number('positive') ?? (hasStiffParts(mixture) ? 0.25 : 0.15) * sharpness) - 1e-6,
  );
  if (intervals < 20 || intervals > 2000)
    throw keys.spacing.fault(`the reach would have ${intervals} intervals`, 'Set bilayer.spacing to give 20 to 2000.');
  const radii = keys.radii.given
    ?.list('at least two radii', 2, 50)
    .map((radius) => radius.between(1.01 * reach + longest, 1e4));
  if (radii && new Set(radii).size < radii.length) throw keys.radii.wrong('Give different radii.');
  return {
    ...{ mixture, core, amphiphile, solvent, reach, intervals, thickness, sharpness },
    solver: readSolver(model.solver, mixture, LINE_PROPAGATORS),
    route: keys.route.given?.choice(ROUTES) ?? 'both',
    radii: (radii ?? [2.5, 4, 8].map((factor) => factor * reach)).toSorted((a, b) => b - a),
  };
}
