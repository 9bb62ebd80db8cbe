import { LamellaError } from '../../errors.js';
import { type Force, type MeshlessOptions, meshlessMembrane } from '../../library.js';
import type { Building, Style } from './style.js';

function forceOf(settings: MeshlessOptions, { system, entries, only, options, scale = 1 }: Building): Force {
  const pairs = only ?? entries.map(({ types }) => types);
  const types = only ? [...new Set(only.flat())] : system.masses.map((_, row) => row + 1);
  if (pairs.length < (types.length * (types.length + 1)) / 2) {
    throw new LamellaError(
      `meshless joins the types ${types.join(' ')} in one membrane, and was not given all their pairs`,
      only ? 'Write "pair_coeff I J meshless" for each pair of them.' : 'Write "pair_coeff * *".',
    );
  }
  if (options.exclude?.length)
    throw new LamellaError('meshless cannot leave pairs out', 'Remove "neigh_modify exclude".');
  return meshlessMembrane({ ...settings, epsilon: scale * settings.epsilon, kAlpha: scale * settings.kAlpha, types });
}

export const MESHLESS: Style = {
  settings: 'EPSILON K_ALPHA [sigma S] [saturation N]',
  coefficients: '',
  summary: 'The [meshless membrane](membranes.md#the-meshless-membrane), made of the types that `pair_coeff` names.',
  differs: 'LAMMPS has no such style.',
  read(words) {
    const [epsilon, kAlpha] = ['epsilon', 'k_alpha'].map((name) => words.number(name, 'nonNegative'));
    const shape = { sigma: 1, saturation: 6 };
    for (let name = words.peek(); name === 'sigma' || name === 'saturation'; name = words.peek()) {
      shape[name] = words.number(words.next('the keyword'), 'positive');
    }
    return {
      words: [epsilon, kAlpha, ...Object.entries(shape).flat()],
      readCoefficients: () => () => ({ values: {} }),
      wordsOf: () => [],
      force: (building) => forceOf({ epsilon, kAlpha, ...shape }, building),
    };
  },
};
