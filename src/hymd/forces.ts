/** HyMD's interactions as forces of the library. */
import { LamellaError } from '../errors.js';
import type { HymdInput } from '../formats/hymd-input.js';
import * as lamella from '../library.js';
import { suggesting } from '../script/nearest.js';
import type { Config, NamedRow, Warn } from './config.js';
import { DIPOLE, type TermTable, type Topology } from './topology.js';

/** What HyMD's flags can switch off. */
export type HymdTerm = 'field' | 'bonds' | 'angles' | 'dihedrals' | 'dipoles';

export interface Ingredients {
  readonly config: Config;
  readonly input: HymdInput;
  readonly topology: Topology;
  /** As the input file has it. */
  readonly system: lamella.System;
  readonly disabled: readonly HymdTerm[];
  readonly warn: Warn;
}

/** The rows whose beads are all there. One file often serves several systems, so the others only get a warning. */
export function rowsInUse<T>(rows: readonly NamedRow<T>[], { names, path }: HymdInput, warn: Warn): NamedRow<T>[] {
  return rows.filter((row) => {
    const absent = row.names.find((name) => !names.includes(name));
    if (absent === undefined) return true;
    const hint = suggesting(absent, names, `Its beads are ${names.join(', ')}`);
    warn(row.entry.placed(`${row.entry.name} has no effect, since "${path}" has no bead "${absent}". ${hint}`));
    return false;
  });
}

function chiCoefficients({ config, input, warn }: Ingredients): { types: [number, number]; chi: number }[] {
  const [{ names }, byPair] = [input, new Map<string, { types: [number, number]; chi: number }>()];
  if (config.hamiltonian !== 'DefaultWithChi') {
    if (config.chi.length > 0) warn(config.chi[0].entry.placed(`chi has no effect with ${config.hamiltonian}`));
    return [];
  }
  for (const { names: pair, value: chi, entry } of rowsInUse(config.chi, input, warn)) {
    const [i, j] = pair.map((name) => names.indexOf(name) + 1).sort((a, b) => a - b);
    if ((byPair.get(`${i} ${j}`)?.chi ?? chi) !== chi)
      throw entry.error(`an earlier row gives ${pair.join(' ')} another chi`, 'Keep one.');
    if (i !== j) byPair.set(`${i} ${j}`, { types: [i, j], chi });
    else if (chi !== 0) warn(entry.placed(`${entry.name} has no effect, since chi acts between unlike beads`));
  }
  const missing = names.flatMap((a, i) =>
    names.flatMap((b, j) => (i < j && !byPair.has(`${i + 1} ${j + 1}`) ? `${a} ${b}` : [])),
  );
  if (missing.length > 0)
    warn(`chi has no row, and is 0, for ${missing.slice(0, 30).join(', ')}${missing.length > 30 ? ' and more' : ''}`);
  return [...byPair.values()];
}

/** rho0 and a, in beads for each nm^3. */
export function referenceDensities({ config, system }: Pick<Ingredients, 'config' | 'system'>): {
  rho0: number;
  a: number;
} {
  const mean = system.particles.count / system.box.volume;
  const [rho0 = mean, a] = config.barostat ? [config.rho0, config.a] : [mean, mean];
  if (config.hamiltonian === 'SquaredPhi') return { rho0, a: 0 };
  if (a !== undefined) return { rho0, a };
  throw new LamellaError(
    `"${config.path}" has a barostat and no "a"`,
    'Give it: it sets the density at the target pressure.',
  );
}

function fieldForce(ingredients: Ingredients): lamella.Force {
  const { config, input, warn } = ingredients;
  const { sigma, kappa, mesh, entries } = config;
  const [densities, weights] = [
    referenceDensities(ingredients),
    config.weights?.length ? [...config.weights] : undefined,
  ];
  for (const key of config.barostat ? [] : (['rho0', 'a'] as const)) {
    const entry = entries.get(key);
    if (entry)
      warn(entry.placed(`without a barostat, ${key} is taken as ${densities[key].toPrecision(6)}, as in HyMD`));
  }
  if (weights && weights.length !== input.names.length)
    throw entries.get('m')?.wrong(`Give a weight for each of ${input.names.join(', ')}.`);
  const coefficients = chiCoefficients(ingredients);
  return lamella.particleField({ sigma, kappa, ...densities, coefficients, weights, mesh: [...mesh], window: 'cic' });
}

/** The coefficients of the types that a potential acts on, and a list of those types. */
function chosen<T, C>(
  { coefficients }: TermTable<T>,
  convert: (value: T) => C | undefined,
): [(C & { type: number })[], lamella.BondedOptions] {
  const rows = coefficients.flatMap((value, row) => {
    const converted = convert(value);
    return converted ? [{ ...converted, type: row + 1 }] : [];
  });
  return [rows, { types: rows.map(({ type }) => type) }];
}

function bondedForces({
  topology: { bonds, angles, dihedrals },
}: Ingredients): Record<'bonds' | 'angles' | 'dihedrals', lamella.Force[]> {
  const { dihedralForce } = lamella;
  return {
    bonds: [lamella.bondForce(lamella.harmonicBond, ...chosen(bonds, ({ rest, k }) => ({ k: k / 2, r0: rest })))],
    angles: [
      lamella.angleForce(
        lamella.harmonicAngle,
        ...chosen(angles, (angle) => (angle === DIPOLE ? undefined : { k: angle.k / 2, theta0: angle.rest })),
      ),
    ],
    dihedrals: [
      dihedralForce(lamella.fourierDihedral, ...chosen(dihedrals, ({ series }) => series)),
      dihedralForce(
        lamella.backboneBending,
        ...chosen(dihedrals, ({ stiffness, last }) => stiffness && { ...stiffness, last: last ? 1 : 0 }),
      ),
      dihedralForce(
        lamella.quadraticDihedral,
        ...chosen(dihedrals, ({ spring }) => spring && { k: spring.k / 2, phi0: spring.rest }),
      ),
    ],
  };
}

function electricForces({ config, input, topology, disabled, warn }: Ingredients): lamella.Force[] {
  const { sigma, mesh, path } = config;
  if (!config.electrostatics && input.charges?.some((charge) => charge !== 0))
    warn(`the charges of "${input.path}" exert no force, since "${path}" has no coulombtype`);
  const forces = config.electrostatics ? [lamella.filteredCoulomb({ sigma, mesh })] : [];
  const angleType = topology.angles.coefficients.indexOf(DIPOLE) + 1;
  if (angleType === 0 || disabled.includes('dipoles') || disabled.includes('dihedrals')) return forces;
  if (config.dielectric !== undefined)
    return [...forces, lamella.peptideDipoles({ sigma, mesh, angleTypes: [angleType] })];
  throw new LamellaError(
    `dihedrals of type 1 carry dipoles, and "${path}" has no permittivity for them`,
    'Give dielectric_const, or run with --disable-dipole.',
  );
}

export function forcesOf(ingredients: Ingredients): lamella.Force[] {
  const { disabled } = ingredients;
  return [
    ...Object.entries(bondedForces(ingredients)).flatMap(([kind, forces]) =>
      disabled.includes(kind as HymdTerm) ? [] : forces,
    ),
    ...(disabled.includes('field') ? [] : [fieldForce(ingredients)]),
    ...electricForces(ingredients),
  ];
}
