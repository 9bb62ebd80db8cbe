/** HyMD's configuration, in the form of 2021 and in the later one. Lengths are in nm, times in ps, energies in kJ/mol. */
import { LamellaError } from '../errors.js';
import { readToml, type TomlEntry } from '../formats/toml.js';
import type { Point } from '../library.js';
import { suggesting } from '../script/nearest.js';
import { readAngle, readBond, readTorsion, type Spring, type Torsion } from './rows.js';

export type Warn = (message: string) => void;

/** What applies to the beads of these names. */
export interface NamedRow<T> {
  readonly names: readonly string[];
  readonly value: T;
  readonly entry: TomlEntry;
}

export interface Barostat {
  readonly method: 'berendsen' | 'scr';
  /** In bar. An axis without one is frozen. */
  readonly lateral?: number;
  readonly normal?: number;
  readonly isotropic: boolean;
  readonly damping: number;
}

export interface Config {
  readonly path: string;
  /** The keys that were given. */
  readonly entries: ReadonlyMap<string, TomlEntry>;
  readonly steps: number;
  /** The outer one. */
  readonly timestep: number;
  readonly innerSteps: number;
  /** Whether the rows are nested, as in 2021. */
  readonly isOld: boolean;
  readonly printEvery?: number;
  readonly box?: Point;
  readonly mass: number;
  readonly mesh: Point;
  readonly sigma: number;
  readonly kappa: number;
  readonly hamiltonian: (typeof HAMILTONIANS)[number];
  readonly rho0?: number;
  readonly a?: number;
  readonly weights?: readonly number[];
  readonly chi: readonly NamedRow<number>[];
  readonly bonds: readonly NamedRow<Spring>[];
  readonly angles: readonly NamedRow<Spring>[];
  readonly dihedrals: readonly NamedRow<Torsion>[];
  readonly electrostatics: boolean;
  readonly dielectric?: number;
  readonly startTemperature?: number;
  readonly temperature?: number;
  readonly tau: number;
  readonly groups: readonly NamedRow<undefined>[];
  readonly stopDriftEvery?: number;
  readonly barostat?: Barostat;
  /** Of the barostat and of the thermostat. */
  readonly coupleEvery: number;
}

const HAMILTONIANS = ['DefaultWithChi', 'DefaultNoChi', 'SquaredPhi'] as const;
const REQUIRED = ['n_steps', 'time_step', 'mesh_size', 'sigma', 'kappa', 'integrator'];
const OPTIONAL = [
  ...['respa_inner', 'n_print', 'box_size', 'mass', 'hamiltonian', 'rho0', 'a', 'm', 'chi', 'bonds', 'angle_bonds'],
  ...['dihedrals', 'coulombtype', 'dielectric_const', 'start_temperature', 'target_temperature', 'tau', 'n_b'],
  ...['thermostat_coupling_groups', 'cancel_com_momentum', 'barostat', 'barostat_type', 'target_pressure', 'tau_p'],
];
const WITHOUT_EFFECT = [
  ...['name', 'tags', 'n_particles', 'max_molecule_size', 'domain_decomposition', 'n_flush', 'pressure'],
  ...['dielectric_type', 'pol_mixing', 'conv_crit', 'convergence_type', 'type_charges'],
];
const KEYS = [...REQUIRED, ...OPTIONAL, ...WITHOUT_EFFECT];
/** It belongs to HyMD's tool for fitting parameters. */
const SKIPPED_TABLE = 'nn';

/** sim.H5 holds steps in 32 bits. */
const MAX_STEPS = 2 ** 31 - 1;
const [MAX_INNER_STEPS, MAX_NODES] = [1000, 2 ** 27];

/** Reads every key, and keeps the faults, so that all are reported at once. */
class ConfigReader {
  readonly entries = new Map<string, TomlEntry>();
  readonly faults: LamellaError[] = [];
  /** A row of each form that was met: nested, or flat. */
  private readonly forms = new Map<boolean, TomlEntry>();

  constructor(
    private readonly path: string,
    private readonly warn: Warn,
  ) {
    const outer = readToml(path, warn).table();
    for (const entry of outer.flatMap((each) =>
      each.isTable ? (each.name === SKIPPED_TABLE ? [] : each.table()) : each,
    ))
      this.attempt(() => this.add(entry));
    const missing = REQUIRED.filter((key) => !this.entries.has(key));
    if (missing.length > 0)
      this.faults.push(new LamellaError(`"${path}" lacks ${missing.join(', ')}`, 'Add what is missing.'));
  }

  private add(entry: TomlEntry): void {
    const [{ name }, earlier] = [entry, this.entries.get(entry.name)];
    if (!KEYS.includes(name))
      throw entry.error(`there is no key "${name}"`, suggesting(name, KEYS, 'docs/hymd.md lists the keys.'));
    if (earlier && JSON.stringify(earlier.value) !== JSON.stringify(entry.value))
      throw entry.error(
        `${name} has another value on line ${earlier.location.line}`,
        'Tables mean nothing here, so keep one.',
      );
    this.entries.set(name, entry);
  }

  private attempt<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof LamellaError)) throw error;
      this.faults.push(error);
      return undefined;
    }
  }

  private get<T>(key: string, read: (entry: TomlEntry) => T): T | undefined {
    const entry = this.entries.get(key);
    return entry && this.attempt(() => read(entry));
  }

  /** For a key that `false` or 0 switches off. */
  private unlessOff<T>(key: string, read: (entry: TomlEntry) => T): T | undefined {
    return this.get(key, (entry) => (entry.value === false || entry.value === 0 ? undefined : read(entry)));
  }

  private positive(key: string): number | undefined {
    return this.get(key, (entry) => entry.number('positive'));
  }

  private rows<T>(key: string, form: string, read: (row: TomlEntry) => Omit<NamedRow<T>, 'entry'>): NamedRow<T>[] {
    const rows = this.get(key, (entry) => entry.rows(form)) ?? [];
    return rows.flatMap((entry) => this.attempt(() => ({ ...read(entry), entry })) ?? []);
  }

  /** [A, B, x, y], or in 2021 [[A, B], [x, y]]. */
  private namedRows<T>(key: string, beads: number, numbers: string[], read: (values: TomlEntry[]) => T): NamedRow<T>[] {
    const [names, values] = [['"A"', '"B"', '"C"'].slice(0, beads).join(', '), numbers.join(', ')];
    const form = `[${names}, ${values}]`;
    return this.rows(key, form, (row) => {
      const nested = row.list(form)[0]?.isList ?? false;
      const parts = nested ? row.list(`[[${names}], [${values}]]`, [2]) : [];
      const items = nested
        ? [...parts[0].list(`[${names}]`, [beads]), ...parts[1].list(`[${values}]`, [numbers.length])]
        : row.list(form, [beads + numbers.length]);
      this.forms.set(nested, this.forms.get(nested) ?? row);
      return { names: items.slice(0, beads).map(nameIn), value: read(items.slice(beads)) };
    });
  }

  private interactions(): Pick<Config, 'chi' | 'bonds' | 'angles' | 'dihedrals' | 'isOld'> {
    const form = '[["A", "B", "C", "D"], coefficients, [type]]';
    const rows = {
      chi: this.namedRows('chi', 2, ['chi'], ([chi]) => chi.number()),
      bonds: this.namedRows('bonds', 2, ['length', 'k'], readBond),
      angles: this.namedRows('angle_bonds', 3, ['degrees', 'k'], readAngle),
      dihedrals: this.rows('dihedrals', form, (row) => {
        const [names, coefficients, type] = row.list(form, [2, 3]);
        return { names: names.list('four names', [4]).map(nameIn), value: readTorsion(coefficients, type) };
      }),
    };
    const [nested, flat] = [this.forms.get(true), this.forms.get(false)];
    if (nested && flat) {
      const remedy =
        'Write all rows alike. With nested ones time_step is the outer step, and with flat ones the inner.';
      this.faults.push(nested.error(`${nested.name} is nested as in 2021, and ${flat.name} is flat`, remedy));
    }
    return { ...rows, isOld: nested !== undefined };
  }

  private innerSteps(): number {
    const integrator = this.get('integrator', (entry) => entry.choice(['velocity-verlet', 'respa']));
    const read = (entry: TomlEntry): number => {
      const inner = entry.integer(1, MAX_INNER_STEPS);
      if (integrator !== 'velocity-verlet' || inner === 1) return inner;
      this.warn(entry.placed('respa_inner is taken as 1, since the integrator is velocity-verlet'));
      return 1;
    };
    return this.get('respa_inner', read) ?? 1;
  }

  private barostat(tau: number, temperature: number | undefined): Barostat | undefined {
    const coupling = this.unlessOff('barostat', (entry) => entry.choice(['isotropic', 'semiisotropic']));
    const method = this.get('barostat_type', (entry) => entry.choice(['berendsen', 'scr'])) ?? 'berendsen';
    const [entry, isotropic] = [this.entries.get('barostat'), coupling === 'isotropic'];
    if (!entry || !coupling) return undefined;
    if (method === 'scr' && temperature === undefined)
      this.faults.push(entry.error('cell rescaling has no temperature', 'Give target_temperature.'));
    const [lateral, normal] = this.get('target_pressure', (target) => readTargets(target, isotropic)) ?? [1, 1];
    return { method, isotropic, lateral, normal, damping: this.positive('tau_p') ?? (tau <= 0.1 ? 10 * tau : 1) };
  }

  private electrostatics(): Pick<Config, 'electrostatics' | 'dielectric'> {
    const read = (entry: TomlEntry): boolean => {
      if (String(entry.value).toLowerCase() === 'pic_spectral_gpe') {
        throw entry.error(
          'PIC_Spectral_GPE, the electrostatics with a variable permittivity, is not supported',
          'Use "PIC_Spectral" with one dielectric_const, if that model will do.',
        );
      }
      entry.choice(['PIC_Spectral']);
      if (this.entries.has('dielectric_const')) return true;
      throw entry.error('PIC_Spectral has no permittivity', 'Give dielectric_const.');
    };
    return {
      electrostatics: this.unlessOff('coulombtype', read) ?? false,
      dielectric: this.positive('dielectric_const'),
    };
  }

  /** A value that is at fault is replaced by any other, since the result is then not used. */
  read(): Config {
    const [interactions, innerSteps, tau] = [this.interactions(), this.innerSteps(), this.positive('tau') ?? 0.7];
    const temperature = this.unlessOff('target_temperature', (entry) => entry.number('positive'));
    const hamiltonian = this.get('hamiltonian', (entry) => entry.choice(HAMILTONIANS));
    const groups = '["A", "B", ...]';
    return {
      ...{
        path: this.path,
        entries: this.entries,
        ...interactions,
        ...this.electrostatics(),
        innerSteps,
        tau,
        temperature,
      },
      steps: this.get('n_steps', (entry) => entry.integer(0, MAX_STEPS)) ?? 0,
      timestep: (this.positive('time_step') ?? 0) * (interactions.isOld ? 1 : innerSteps),
      printEvery: this.unlessOff('n_print', (entry) => (entry.value === -1 ? undefined : entry.integer(1))),
      box: this.get('box_size', (entry) => pointOf(entry, 'three lengths', (length) => length.number('positive'))),
      mass: this.positive('mass') ?? 72,
      mesh: this.get('mesh_size', readMesh) ?? [1, 1, 1],
      sigma: this.positive('sigma') ?? 0,
      kappa: this.positive('kappa') ?? 0,
      hamiltonian: hamiltonian ?? (interactions.chi.length > 0 ? 'DefaultWithChi' : 'DefaultNoChi'),
      rho0: this.positive('rho0'),
      a: this.get('a', (entry) => entry.number('nonNegative')),
      weights: this.get('m', (entry) => entry.list('a weight for each type').map((item) => item.number('nonNegative'))),
      startTemperature: this.unlessOff('start_temperature', (entry) => entry.number('positive')),
      groups: this.rows('thermostat_coupling_groups', groups, (row) => ({
        names: row.list(groups).map(nameIn),
        value: undefined,
      })),
      stopDriftEvery: this.unlessOff('cancel_com_momentum', (entry) => (entry.value === true ? 1 : entry.integer(1))),
      barostat: this.barostat(tau, temperature),
      coupleEvery: this.get('n_b', (entry) => entry.integer(1)) ?? 1,
    };
  }
}

const nameIn = (entry: TomlEntry): string => entry.text().trim();

function pointOf(entry: TomlEntry, what: string, read: (item: TomlEntry) => number): Point {
  const [x, y, z] = entry.list(`${what} in brackets`, [3]).map(read);
  return [x, y, z];
}

function readMesh(entry: TomlEntry): Point {
  const nodesIn = (item: TomlEntry): number => item.integer(1);
  const [x, y = x, z = x] = entry.isList ? pointOf(entry, 'one number, or three', nodesIn) : [nodesIn(entry)];
  if (x * y * z > MAX_NODES) throw entry.wrong(`The limit is ${MAX_NODES} nodes in all.`);
  return [x, y, z];
}

/** The lateral and the normal pressure. */
function readTargets(entry: TomlEntry, isotropic: boolean): (number | undefined)[] {
  const items = entry.isList ? entry.list('[P] or [lateral, normal]', [1, 2]) : [entry];
  if (isotropic) {
    if (items[1]?.value && items[1].value !== items[0].value)
      throw entry.wrong('An isotropic barostat takes one: [P].');
    return [items[0].number(), items[0].number()];
  }
  if (items.length === 2 && items.some(({ value }) => value))
    return items.map((item) => (item.value ? item.number() : undefined));
  throw entry.wrong('A semi-isotropic barostat takes [lateral, normal]. One of the two may be false, to freeze it.');
}

export function readConfig(path: string, warn: Warn): Config {
  const reader = new ConfigReader(path, warn);
  const config = reader.read();
  const [first, ...others] = reader.faults.slice(0, 20);
  if (!first) return config;
  throw new LamellaError(
    first.problem,
    [first.remedy, ...others.map(({ message }) => message)].join('\n'),
    first.location,
  );
}
