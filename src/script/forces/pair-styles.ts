import { LamellaError } from '../../errors.js';
import * as library from '../../library.js';
import {
  forceOf,
  inOrder,
  numbers,
  optionalCutoff,
  readCutoff,
  type Spelling,
  style,
  thermostatted,
} from './pair-style.js';
import { readFormula, readTableOptions, withFormulas, withTables } from './sources.js';
import { readValues, type Setup, type Style, type Styles } from './style.js';

const SWITCHED: Spelling = {
  usage: 'EPSILON SIGMA [INNER CUTOFF]',
  read(words) {
    const values = readValues(words, library.lennardJones);
    return words.done
      ? { values }
      : { values: { ...values, inner: words.number('inner', 'positive') }, cutoff: readCutoff(words) };
  },
  write: ({ epsilon, sigma, inner }, cutoff) => [epsilon, sigma, ...(cutoff === undefined ? [] : [inner, cutoff])],
};

const COSINE_SQUARED: Spelling = {
  usage: 'EPSILON SIGMA [CUTOFF] [wca]',
  read(words) {
    const values = readValues(words, library.cosineSquared, ['epsilon', 'sigma']);
    const cutoff = words.peek() === 'wca' ? undefined : optionalCutoff(words);
    return { values: { ...values, wca: Number(words.take('wca')) }, cutoff };
  },
  write: ({ epsilon, sigma, wca }, cutoff) => [epsilon, sigma, cutoff, wca ? 'wca' : undefined],
};

const SPICA_POWERS = ['lj9_6', 'lj12_4', 'lj12_5', 'lj12_6'];

export const SPICA_SPELLING: Spelling = {
  usage: `${SPICA_POWERS.join('|')} EPSILON SIGMA [CUTOFF]`,
  read(words) {
    const powers = words.choice('the pair of powers', SPICA_POWERS, words.next('the pair of powers').toLowerCase());
    const [n, m] = powers.slice(2).split('_').map(Number);
    return {
      values: { n, m, ...readValues(words, library.spica, ['epsilon', 'sigma']) },
      cutoff: optionalCutoff(words),
    };
  },
  write: ({ n, m, epsilon, sigma }, cutoff) => [`lj${n}_${m}`, epsilon, sigma, cutoff],
};

const SPICA = style(
  library.spica,
  'C epsilon [(sigma/r)ⁿ − (sigma/r)ᵐ], where C makes epsilon the depth (Shinoda, DeVane and Klein 2007).',
  { spelling: SPICA_SPELLING },
);

const MANY_BODY: Spelling = {
  usage: 'A B GAMMA CUTOFF RD',
  read(words) {
    const [values, cutoff] = [readValues(words, library.manyBodyDpd, ['a', 'b', 'gamma']), readCutoff(words)];
    return { values: { ...values, ...readValues(words, library.manyBodyDpd, ['rd']) }, cutoff };
  },
  write: (values, cutoff) => [values.a, values.b, values.gamma, cutoff ?? values.cutoff, values.rd],
};

/** DPD with the strength of the noise for a coefficient, where gamma = sigma^2 / 2 kT. */
const dpdByNoise = (kT: number): library.PairPotential => ({
  ...library.dpd,
  name: 'dpd/fdt',
  parameters: { a: 'real', sigma: 'nonNegative' },
  friction(r, { a, sigma, cutoff }) {
    if (kT === 0) throw new LamellaError('dpd/fdt has no friction at zero temperature', 'Use pair_style dpd.');
    return library.dpd.friction?.(r, { a, cutoff, gamma: sigma.pow(2).div(2 * kT) }) as library.Friction;
  },
});

const TABLE: Style = {
  settings: 'lookup|linear|spline POINTS',
  coefficients: 'FILE KEYWORD [CUTOFF]',
  summary: 'Energies and forces from [a table](forces.md#tables). It is never shifted.',
  differs: '`bitmap` is refused: use `linear`.',
  read(words) {
    const options = readTableOptions(words, ['lookup', 'linear', 'spline']);
    // These only declare which long-range solvers the table suits.
    while (['ewald', 'pppm', 'msm', 'dispersion', 'tip4p'].some((word) => words.take(word)));
    const settings = { words: [options.interpolation, options.points], defaults: { cutoff: 0 } };
    return {
      words: settings.words,
      readCoefficients(line) {
        const [file, keyword, given] = [line.next('the file name'), line.next('the keyword'), optionalCutoff(line)];
        return (readTable) => {
          const table = readTable(file, keyword);
          const source = { ...table, cutoff: given ?? table.positions.at(-1) };
          library.tabulatedPair([source], { ...options, points: 2 });
          return { values: {}, source, cutoff: source.cutoff };
        };
      },
      wordsOf: ({ source, cutoff = 0 }, writeTable) => [...writeTable(source as library.PotentialTable), cutoff],
      force: (building) =>
        forceOf(
          ...withTables(
            { ...building, options: { ...building.options, shift: false } },
            library.tabulatedPair,
            options,
          ),
          settings,
        ),
    };
  },
};

const LEPTON: Style = {
  settings: 'CUTOFF',
  coefficients: 'FORMULA [CUTOFF]',
  summary: 'The energy as [a formula](forces.md#formulas-as-text) of `r` and of variables `v_NAME`.',
  differs: 'There is no function `zbl`.',
  read(words) {
    const settings = numbers().read(words);
    return {
      ...settings,
      readCoefficients(line) {
        const entry = { values: {}, source: readFormula(line, 'r'), cutoff: optionalCutoff(line) };
        return () => entry;
      },
      wordsOf: ({ source, cutoff }) => [source as string, ...(cutoff === undefined ? [] : [cutoff])],
      force(building) {
        const [{ at, ...potential }, numbered] = withFormulas(building, 'r');
        return forceOf({ ...potential, energy: at }, numbered, settings);
      },
    };
  },
};

const PLAIN_ZERO = style(
  { name: 'zero', parameters: {}, mix: () => ({}) },
  'No force. With `nocoeff`, any coefficients are skipped.',
);

const ZERO: Style = {
  ...PLAIN_ZERO,
  settings: 'CUTOFF [nocoeff] [full]',
  read(words) {
    const [setup, flags]: [Setup, string[]] = [PLAIN_ZERO.read(words), []];
    while (['nocoeff', 'full'].includes(words.peek() ?? '')) flags.push(words.next('the keyword'));
    const readCoefficients: Setup['readCoefficients'] = (line) => {
      if (flags.includes('nocoeff')) line.rest();
      return setup.readCoefficients(line);
    };
    return { ...setup, words: [...setup.words, ...flags], readCoefficients };
  },
};

export const NOISE =
  'Noise has the strength of that in LAMMPS but other numbers. Special weights scale it by their root, as in current LAMMPS.';

export const PAIR_STYLES: Styles = {
  dpd: style(library.dpd, 'A rc w²/2 with w = 1 − r/rc, and the friction gamma w².', {
    form: thermostatted('T'),
    differs: NOISE,
  }),
  'dpd/tstat': style(library.dpdThermostat, 'The friction and noise of dpd alone.', {
    form: thermostatted('T_START T_STOP'),
  }),
  'dpd/fdt': style(dpdByNoise(1), 'dpd, with the noise sigma in place of gamma = sigma²/2kT.', {
    form: thermostatted('T'),
    completed: ({ thermostat }, { units }) => dpdByNoise(units.boltzmann * [thermostat?.temperature ?? 0].flat()[0]),
  }),
  'dpd/ext': style(
    library.transverseDpd,
    'dpd with the friction gamma w^(2 ws) along a pair and gammaT w^(2 wsT) [across it](forces.md#friction-across-a-pair).',
    { form: thermostatted('T') },
  ),
  'dpd/ext/tstat': style(library.transverseDpdThermostat, 'The friction and noise of dpd/ext alone.', {
    form: thermostatted('T_START T_STOP'),
  }),
  mdpd: style(
    library.manyBodyDpd,
    '[Many-body DPD](forces.md#many-body-dpd): the force of dpd plus B (rho_i + rho_j)(1 − r/rd). Overlay it with mdpd/rhosum.',
    {
      form: thermostatted('T', -(2 ** 31)),
      spelling: MANY_BODY,
      differs:
        'As in LAMMPS, the energy is that of the pairs at fixed densities, and is not conserved. Densities are always ' +
        'summed first, in whatever order the sub-styles come. A seed below 1 stands for 1, not for the clock.',
    },
  ),
  'mdpd/rhosum': style(
    library.lucyDensity,
    'The density of mass around each particle, with the weight of Lucy (1977). It is normalised for three dimensions, in two as well.',
    {
      form: { usage: '', read: () => ({ words: [], defaults: { cutoff: 0 } }) },
      spelling: {
        usage: 'CUTOFF',
        read: (words) => ({ values: {}, cutoff: readCutoff(words) }),
        write: (_, cutoff) => [cutoff ?? 0],
      },
    },
  ),
  soft: style(library.soft, 'A [1 + cos(π r/rc)].'),
  gauss: style(library.gauss, '−A exp(−B r²).', { differs: 'Special weights scale it, as in current LAMMPS.' }),
  'gauss/cut': style(library.offsetGauss, 'H exp(−(r − rmh)²/2 sigma²)/(sigma √(2π)).'),
  'lj/cut': style(library.lennardJones, '4 epsilon [(sigma/r)¹² − (sigma/r)⁶].'),
  'lj/expand': style(library.lennardJonesExpanded, 'lj/cut in r − delta, up to the cutoff plus delta.'),
  'lj/gromacs': style(library.lennardJonesSwitched, 'lj/cut, with its force switched off from INNER to the cutoff.', {
    form: numbers('inner'),
    spelling: SWITCHED,
  }),
  'lj/smooth/linear': style(library.lennardJonesShiftedForce, 'lj/cut less its tangent at the cutoff.', {
    differs: 'Special weights scale the energy too. In LAMMPS of 2021 they scale the force alone.',
  }),
  'lj/spica': SPICA,
  'lj/sdk': { ...SPICA, summary: 'The older name of lj/spica.' },
  'cosine/squared': style(
    library.cosineSquared,
    '−epsilon up to sigma, then a squared cosine. `wca` adds epsilon [(sigma/r)⁶ − 1]² within sigma, which is all there is if the cutoff is sigma.',
    { spelling: COSINE_SQUARED },
  ),
  morse: style(library.morse, 'D0 [exp(−2 alpha (r − r0)) − 2 exp(−alpha (r − r0))].'),
  yukawa: style(library.yukawa, 'A exp(−kappa r)/r.', {
    form: numbers('kappa'),
    spelling: inOrder(library.yukawa, ['a']),
  }),
  table: TABLE,
  lepton: LEPTON,
  zero: ZERO,
};
