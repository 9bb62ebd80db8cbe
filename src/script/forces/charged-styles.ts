/** Pair styles with a Coulomb force, alone or beside another. */
import * as library from '../../library.js';
import { keysOf } from '../words.js';
import {
  inOrder,
  numbers,
  optionalCutoff,
  readCutoff,
  type SettingsForm,
  type Spelling,
  style,
  thermostatted,
} from './pair-style.js';
import { NOISE, SPICA_SPELLING } from './pair-styles.js';
import { readValues, type Style, type Styles } from './style.js';

type Potential = library.PairPotential;

const NO_COEFFICIENTS: Spelling = { usage: '', read: () => ({ values: {} }), write: () => [] };

const withoutCutoff = (potential: Potential): Spelling => inOrder(potential, keysOf(potential.parameters), false);

/** The cutoff of the Coulomb force is that of the other, unless it follows. */
const twoCutoffs = (...names: string[]): SettingsForm => ({
  usage: `${numbers(...names).usage} [COULOMB_CUTOFF]`,
  read(words) {
    const { defaults: first } = numbers(...names).read(words);
    const isNumber = /^[\d.+]/.test(words.peek() ?? '');
    const defaults = { ...first, coulombCutoff: isNumber ? readCutoff(words) : first.cutoff };
    return { defaults, words: Object.values(defaults) };
  },
});

const TWO_OWN_CUTOFFS: Spelling = {
  usage: 'EPSILON SIGMA [CUTOFF [COULOMB_CUTOFF]]',
  read(words) {
    const [values, cutoff] = [readValues(words, library.lennardJones), optionalCutoff(words)];
    return cutoff === undefined
      ? { values }
      : { values: { ...values, coulombCutoff: optionalCutoff(words) ?? cutoff }, cutoff };
  },
  write: ({ epsilon, sigma, coulombCutoff }, cutoff) => [
    epsilon,
    sigma,
    ...(cutoff === undefined ? [] : [cutoff, coulombCutoff]),
  ],
};

const TWO_SWITCHES: SettingsForm = {
  usage: 'INNER CUTOFF [COULOMB_INNER COULOMB_CUTOFF]',
  read(words) {
    const { defaults: first } = numbers('inner').read(words);
    const { defaults: second } = /^[\d.+]/.test(words.peek() ?? '')
      ? numbers('inner').read(words)
      : { defaults: first };
    const defaults = { ...first, coulombInner: second.inner, coulombCutoff: second.cutoff };
    return { defaults, words: Object.values(defaults) };
  },
};

const DPD_AND_SLATER: SettingsForm = {
  usage: `${thermostatted('T').usage} LAMBDA COULOMB_CUTOFF`,
  read(words) {
    const dpd = thermostatted('T').read(words);
    const own = { lambda: words.number('lambda', 'positive'), coulombCutoff: readCutoff(words) };
    return { ...dpd, defaults: { ...dpd.defaults, ...own }, words: [...dpd.words, ...Object.values(own)] };
  },
};

const CHARGED_OR_NOT: Spelling = {
  usage: 'A GAMMA [yes|no]',
  read(words) {
    const values = readValues(words, library.dpd);
    return {
      values: !words.done && words.yesNo('whether the pair is charged') ? values : { ...values, coulombCutoff: 0 },
    };
  },
  write: ({ a, gamma, coulombCutoff }) => [a, gamma, coulombCutoff > 0 ? 'yes' : 'no'],
};

const GAUSSIAN_BEADS: Spelling = {
  usage: 'A SIGMA CHARGE_RADIUS [CUTOFF]',
  read: (words) => ({
    values: { ...readValues(words, library.gaussianCore), ...readValues(words, library.gaussianCharges) },
    cutoff: optionalCutoff(words),
  }),
  write: ({ strength, sigma, a }, cutoff) => [strength, sigma, a, cutoff],
};

const BUCKINGHAM: Spelling = {
  usage: 'A B C D ALPHA [CUTOFF]',
  read: (words) => ({
    values: {
      ...readValues(words, library.dampedBuckingham, ['a', 'b', 'c', 'd']),
      alpha: words.number('alpha', 'nonNegative'),
    },
    cutoff: optionalCutoff(words),
  }),
  write: ({ a, b, c, d, alpha }, cutoff) => [a, b, c, d, alpha, cutoff],
};

const alone = (potential: Potential, summary: string, ownCutoff = false, differs?: string): Style =>
  style(potential, summary, {
    form: numbers(...keysOf(potential.parameters)),
    spelling: ownCutoff ? inOrder(potential, []) : NO_COEFFICIENTS,
    differs,
  });

function beside(
  name: string,
  core: Potential,
  charges: Potential,
  form: SettingsForm,
  spelling?: Spelling,
  differs?: string,
): Styles {
  const summary = `\`${core.name}\` and \`${charges.name}\`.`;
  return { [name]: style({ ...core, name }, summary, { form, spelling, differs, charges: { ...charges, name } }) };
}

const SMEARED = 'A pair with a special weight loses that share of the smeared force, as in current LAMMPS.';
const { lennardJones, longCoulomb } = library;

export const CHARGED_STYLES: Styles = {
  gcm: style(
    library.gaussianCore,
    'The [Gaussian core](electrostatics.md#the-gaussian-core-model) A (3/2π sigma²)^1.5 exp(−3r²/2 sigma²).',
    { spelling: { ...inOrder(library.gaussianCore), usage: 'A SIGMA [CUTOFF]' }, differs: 'LAMMPS has no such style.' },
  ),
  'gcm/coul/long': style(
    { ...library.gaussianCore, name: 'gcm/coul/long' },
    '`gcm`, and C qi qj erf(√(π/2) r/a)/r at any distance, for the charge radius a.',
    {
      form: twoCutoffs(),
      spelling: GAUSSIAN_BEADS,
      charges: library.gaussianCharges,
      differs: 'LAMMPS has no such style.',
    },
  ),
  'coul/cut': alone(library.coulomb, 'C qi qj/r.', true),
  'coul/debye': alone(library.debyeCoulomb, 'C qi qj exp(−kappa r)/r.', true),
  'coul/long': alone(longCoulomb, 'C qi qj/r at any distance, with `kspace_style`.'),
  'coul/dsf': alone(
    library.shiftedForceCoulomb,
    'C qi qj erfc(alpha r)/r less its tangent at the cutoff, and a self energy.',
  ),
  'coul/wolf': alone(library.wolfCoulomb, 'The force of `coul/dsf`, with an energy that is only shifted.'),
  'coul/slater/cut': alone(library.slaterCoulomb, 'C qi qj [1 − (1 + r/lambda) exp(−2r/lambda)]/r.', true),
  'coul/slater/long': alone(
    library.longSlaterCoulomb,
    'The same, and C qi qj/r beyond the cutoff, with `kspace_style`.',
    false,
    SMEARED,
  ),
  ...beside('lj/cut/coul/cut', lennardJones, library.coulomb, twoCutoffs(), TWO_OWN_CUTOFFS),
  ...beside('lj/cut/coul/debye', lennardJones, library.debyeCoulomb, twoCutoffs('kappa'), TWO_OWN_CUTOFFS),
  ...beside('lj/cut/coul/long', lennardJones, longCoulomb, twoCutoffs()),
  ...beside('lj/cut/coul/dsf', lennardJones, library.shiftedForceCoulomb, twoCutoffs('alpha')),
  ...beside('lj/cut/coul/wolf', lennardJones, library.wolfCoulomb, twoCutoffs('alpha')),
  ...beside('lj/expand/coul/long', library.lennardJonesExpanded, longCoulomb, twoCutoffs()),
  ...beside('lj/spica/coul/long', library.spica, longCoulomb, twoCutoffs(), SPICA_SPELLING),
  ...beside('lj/sdk/coul/long', library.spica, longCoulomb, twoCutoffs(), SPICA_SPELLING),
  'lj/gromacs/coul/gromacs': style(
    { ...library.lennardJonesSwitched, name: 'lj/gromacs/coul/gromacs' },
    '`lj/gromacs`, and C qi qj/r with the same kind of switch.',
    {
      form: TWO_SWITCHES,
      spelling: withoutCutoff(lennardJones),
      charges: { ...library.switchedCoulomb, name: 'lj/gromacs/coul/gromacs' },
    },
  ),
  ...beside('dpd/coul/slater/long', library.dpd, library.longSlaterCoulomb, DPD_AND_SLATER, CHARGED_OR_NOT, NOISE),
  'buck6d/coul/gauss/long': style(
    { ...library.dampedBuckingham, name: 'buck6d/coul/gauss/long' },
    'A exp(−B r) − C/(r⁶ + D/r⁸), and C qi qj erf(alpha r)/r, which is C qi qj/r beyond its cutoff. Each is smoothed from its share SMOOTH of its cutoff on.',
    {
      ...{ form: twoCutoffs('smooth', 'coulombSmooth'), spelling: BUCKINGHAM },
      charges: { ...library.errorFunctionCoulomb, name: 'buck6d/coul/gauss/long' },
      differs: 'Smoothing acts on the departure from 1/r, so it does not depend on the splitting.',
    },
  ),
};
