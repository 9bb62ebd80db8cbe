/** Born terms. */
import type { ScriptCase } from '../suite.js';

/** LAMMPS has had it since 2022. */
export const NEEDS = 'born/matrix';

const born = (name: string, file: string, keywords: string, digits?: number): ScriptCase => ({
  ...{ name, digits, outputs: ['born'] },
  script: `
    atom_style molecular
    special_bonds lj/coul 0 1 1
    read_data ${file}.data
    pair_style lj/cut 1.5
    pair_coeff * * 1 0.4
    bond_style harmonic
    bond_coeff * 30 1
    angle_style cosine/squared
    angle_coeff * 2 110
    group some id 10:90
    compute virial all pressure NULL virial
    compute b ${keywords}
    fix out all ave/time 1 1 1 c_b mode vector file born format " %.12g"
    thermo_style custom step pe c_b[1]
    thermo_modify format float %.12g
    run 0`,
});

// For lj/cut, the formula of LAMMPS 22 Jul 2025 is an eighth off its own differences, which are right for a single pair.
export const CASES: ScriptCase[] = [
  born('the Born term of bonds and angles', 'tilted', 'all born/matrix bond angle'),
  born('that of a group', 'upright', 'some born/matrix angle bond'),
  born('that of all terms, by differences', 'tilted', 'all born/matrix numdiff 1e-6 virial', 6),
];
