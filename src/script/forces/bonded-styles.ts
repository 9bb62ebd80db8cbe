import * as library from '../../library.js';
import { keysOf } from '../words.js';
import { type Formulas, readFormula, readTableOptions, withFormulas, withTables } from './sources.js';
import { type BondedKind, type Building, type Parameterised, readValues, type Style, type Styles } from './style.js';
import { type BondedPotential, withSource } from './term-energies.js';

type MakeForce<P> = (
  potential: P,
  coefficients: readonly library.BondedCoefficients<string>[],
  options?: library.BondedOptions,
) => library.Force;

function forceOf<P extends BondedPotential>(
  make: MakeForce<P>,
  potential: P,
  { entries, only }: Building,
): library.Force {
  const coefficients = entries.map(({ types: [type], values }) => ({ ...values, type }));
  return withSource(make(potential, coefficients, { types: only?.flat() }), potential, entries);
}

/** Each potential comes with its energy, for the manual. */
function plainStyles<P extends Parameterised & BondedPotential>(
  make: MakeForce<P>,
  ...potentials: [P, string, string?][]
): Styles {
  const styleOf = (potential: P, summary: string, differs?: string): Style => ({
    ...{ summary, differs },
    coefficients: keysOf(potential.parameters).join(' ').toUpperCase(),
    read: () => ({
      words: [],
      readCoefficients(words) {
        const values = readValues(words, potential);
        potential.check?.(values);
        return () => ({ values });
      },
      wordsOf: ({ values }) => keysOf(potential.parameters).map((key) => values[key]),
      force: (building) => forceOf(make, potential, building),
    }),
  });
  return Object.fromEntries(potentials.map((row) => [row[0].name, styleOf(...row)]));
}

const tableStyle = <P extends BondedPotential>(
  make: MakeForce<P>,
  tabulated: (tables: readonly library.PotentialTable[], options: library.TableOptions) => P,
): Style => ({
  settings: 'linear|spline POINTS',
  coefficients: 'FILE KEYWORD',
  summary: 'Energies and forces from [a table](forces.md#tables).',
  read(words) {
    const options = readTableOptions(words, ['linear', 'spline']);
    return {
      words: [options.interpolation, options.points],
      readCoefficients(line) {
        const [file, keyword] = [line.next('the file name'), line.next('the keyword')];
        return (readTable) => {
          const source = readTable(file, keyword);
          tabulated([source], { ...options, points: 2 });
          return { values: {}, source };
        };
      },
      wordsOf: ({ source }, writeTable) => writeTable(source as library.PotentialTable),
      force: (building) => forceOf(make, ...withTables(building, tabulated, options)),
    };
  },
});

/** The formula's argument is measured from a rest value, which is the parameter named after it with a 0. */
const leptonStyle = <P extends BondedPotential>(
  make: MakeForce<P>,
  argument: string,
  meaning: string,
  potentialOf: (formulas: Formulas) => P,
): Style => ({
  settings: '[auto_offset|no_offset]',
  coefficients: `${argument.toUpperCase()}0 FORMULA`,
  summary:
    `The energy as [a formula](forces.md#formulas-as-text) of \`${argument}\`, ${meaning}, and of variables \`v_NAME\`. ` +
    'Without `no_offset` it is shifted to zero at rest.',
  read(words) {
    const [offset, rest] = [words.take('auto_offset') || !words.take('no_offset'), `${argument}0`];
    return {
      words: offset ? [] : ['no_offset'],
      readCoefficients(line) {
        const entry = { values: { [rest]: line.number(rest) }, source: readFormula(line, argument) };
        return () => entry;
      },
      wordsOf: ({ values, source }) => [values[rest], source as string],
      force(building) {
        const [formulas, numbered] = withFormulas(building, argument, { [rest]: 'real' });
        const at: Formulas['at'] = (x, parameters) =>
          formulas.at(x, parameters).sub(offset ? formulas.at(library.constant(0), parameters) : 0);
        return forceOf(make, potentialOf({ ...formulas, at }), numbered);
      },
    };
  },
});

const zeroStyle = (rest?: string): Style => ({
  settings: '[nocoeff]',
  coefficients: rest ? `[${rest}]` : '',
  summary: 'No force. With `nocoeff`, any coefficients are skipped.',
  read(words) {
    const skips = words.take('nocoeff');
    return {
      words: skips ? ['nocoeff'] : [],
      readCoefficients(line) {
        if (skips) line.rest();
        const values: Record<string, number> = rest && !line.done ? { rest: line.number(rest) } : {};
        return () => ({ values });
      },
      wordsOf: ({ values }) => Object.values(values),
      force: () => undefined,
    };
  },
});

const NEARLY_FLAT =
  'LAMMPS weakens the force within 0.06° of straight or flat. Lamella does so within 0.02°, and in `double` within 1e-6°.';

export const BONDED_STYLES: Readonly<Record<BondedKind, Styles>> = {
  bond: {
    ...plainStyles<library.BondPotential>(
      library.bondForce,
      [library.harmonicBond, 'K (r − r0)².'],
      [
        library.feneBond,
        '−K R0² ln[1 − (r/R0)²]/2, plus repulsive Lennard-Jones. The force is capped beyond 0.95 R0, with one warning, and the run stops at 2 R0.',
      ],
      [library.feneExpandedBond, 'fene in r − delta.'],
      [library.shiftedHarmonicBond, 'Umin [(r − r0)²/(rc − r0)² − 1].'],
      [library.cutHarmonicBond, 'The same up to rc, and zero beyond.'],
      [library.gromosBond, 'K (r² − r0²)².'],
      [library.morseBond, 'D0 [1 − exp(−alpha (r − r0))]².'],
    ),
    table: tableStyle<library.BondPotential>(library.bondForce, library.tabulatedBond),
    lepton: leptonStyle<library.BondPotential>(
      library.bondForce,
      'r',
      'the length less r0',
      ({ at, ...potential }) => ({
        ...potential,
        energy: (r, parameters) => at(r.sub(parameters.r0), parameters),
      }),
    ),
    zero: zeroStyle('R0'),
  },
  angle: {
    ...plainStyles<library.AnglePotential>(
      library.angleForce,
      [library.harmonicAngle, 'K (theta − theta0)².', NEARLY_FLAT],
      [library.cosineAngle, 'K (1 + cos theta).'],
      [library.cosineSquaredAngle, 'K (cos theta − cos theta0)².'],
      [
        library.cosineDeltaAngle,
        'K [1 − cos(theta − theta0)].',
        'The force is the slope of this energy. In LAMMPS of 2021 that holds only for a theta0 of 0 or 180.',
      ],
      [library.quarticAngle, 'K2 x² + K3 x³ + K4 x⁴, with x = theta − theta0.', NEARLY_FLAT],
      [library.fourierAngle, 'K (C0 + C1 cos theta + C2 cos 2 theta).'],
      [library.cosinePeriodicAngle, '2 C [1 − B (−1)ⁿ cos(n theta)]/n², with n up to 6.'],
    ),
    table: tableStyle<library.AnglePotential>(library.angleForce, library.tabulatedAngle),
    lepton: leptonStyle<library.AnglePotential>(
      library.angleForce,
      'theta',
      'the angle less theta0 in radians',
      ({ at, ...potential }) => ({
        ...potential,
        energy: ({ theta }, parameters) => at(theta.sub(parameters.theta0.mul(Math.PI / 180)), parameters),
      }),
    ),
    zero: zeroStyle('THETA0'),
  },
  dihedral: {
    ...plainStyles<library.TorsionPotential>(
      library.dihedralForce,
      [library.harmonicDihedral, 'K [1 + d cos(n phi)], with n up to 12.'],
      [library.oplsDihedral, '[K1 (1 + cos phi) + K2 (1 − cos 2 phi) + K3 (1 + cos 3 phi) + K4 (1 − cos 4 phi)]/2.'],
      [library.multiHarmonicDihedral, 'A1 + A2 cos phi + … + A5 cos⁴ phi.'],
    ),
    zero: zeroStyle(),
  },
  improper: {
    ...plainStyles<library.TorsionPotential>(
      library.improperForce,
      [library.harmonicImproper, 'K (chi − chi0)².', NEARLY_FLAT],
      [{ ...library.harmonicDihedral, name: 'cvff' }, 'K [1 + d cos(n chi)], with n up to 12.'],
    ),
    zero: zeroStyle(),
  },
};
