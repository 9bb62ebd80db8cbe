/** HyMD's topology files, which list the terms of each kind of molecule by the places of its beads. */
import { LamellaError } from '../errors.js';
import type { HymdInput } from '../formats/hymd-input.js';
import { readToml, type TomlEntry } from '../formats/toml.js';
import { suggesting } from '../script/nearest.js';
import type { Warn } from './config.js';
import { readAngle, readBond, readTorsion, type Spring, type Torsion } from './rows.js';
import { Topology } from './topology.js';

type Terms<T> = (readonly [value: T, places: number[]])[];

interface Template {
  readonly bonds: Terms<Spring>;
  readonly angles: Terms<Spring>;
  readonly dihedrals: Terms<Torsion>;
}

const MOLECULE_KEYS = ['bonds', 'angles', 'dihedrals', 'atomnum', 'atoms'];
const SYSTEM_KEYS = ['molecules', 'include', 'name'];

function byKey(table: TomlEntry, known: readonly string[], warn: Warn): Map<string, TomlEntry> {
  const entries = table.table();
  for (const entry of entries.filter(({ name }) => !known.includes(name))) {
    const slip = suggesting(entry.name, known, '');
    if (slip) throw entry.error(`[${table.name}] has no key "${entry.name}"`, slip);
    warn(entry.placed(`"${entry.name}" of [${table.name}] is not read, here or in HyMD`));
  }
  return new Map(entries.map((entry) => [entry.name, entry]));
}

function readTemplate(table: TomlEntry, size: number, warn: Warn): Template {
  const keys = byKey(table, MOLECULE_KEYS, warn);
  const stated = keys.get('atomnum');
  if (stated && stated.integer(1) !== size)
    throw stated.wrong(
      `In the input file, a molecule of ${table.name} has ${size} beads. Check the order of the molecules.`,
    );
  const termsOf = <T>(key: string, beads: number, rest: string[], read: (items: TomlEntry[]) => T): Terms<T> => {
    const form = `[${[...'ijkl'.slice(0, beads), ...rest].join(', ')}]`;
    return (keys.get(key)?.rows(form) ?? []).map((row) => {
      const items = row.list(form, [beads + rest.length]);
      const places = items.slice(0, beads).map((item) => item.integer(1, size) - 1);
      if (new Set(places).size < beads) throw row.wrong('Name each bead once.');
      return [read(items.slice(beads)), places];
    });
  };
  return {
    bonds: termsOf('bonds', 2, ['function', 'length', 'strength'], (items) => readBond(items.slice(1))),
    angles: termsOf('angles', 3, ['function', 'degrees', 'strength'], (items) => readAngle(items.slice(1))),
    dihedrals: termsOf('dihedrals', 4, ['type', 'coefficients'], ([type, values]) => readTorsion(values, type)),
  };
}

/** The indices of each molecule's beads, in the order of the molecules' numbers. */
function moleculesOf({ molecules, path }: HymdInput): number[][] {
  if (!molecules) throw new LamellaError(`"${path}" has no dataset "molecules"`, 'A topology file needs one.');
  const members = new Map<number, number[]>();
  for (const [index, molecule] of molecules.entries())
    (members.get(molecule) ?? members.set(molecule, []).get(molecule))?.push(index);
  return [...members].sort(([a], [b]) => a - b).map(([, indices]) => indices);
}

/** The tables of the file and of those that it includes, whose names are relative to its folder. */
function readTables(path: string, warn: Warn): { listed: TomlEntry; tables: Map<string, TomlEntry> } {
  const tables = new Map(
    readToml(path, warn)
      .table()
      .map((table) => [table.name, table]),
  );
  const system = tables.get('system');
  const keys = system && byKey(system, SYSTEM_KEYS, warn);
  const listed = keys?.get('molecules');
  if (!listed)
    throw new LamellaError(`"${path}" lists no molecules`, 'Add [system], with molecules = [["NAME", count], ...].');
  for (const name of keys
    ?.get('include')
    ?.list('["FILE", ...]')
    .map((item) => item.text()) ?? []) {
    const included = /^([A-Za-z]:)?[/\\]/.test(name) ? name : path.replace(/[^/\\]*$/, () => name);
    for (const table of readToml(included, warn).table()) {
      if (tables.has(table.name)) warn(table.placed(`[${table.name}] replaces an earlier table of that name`));
      tables.set(table.name, table);
    }
  }
  return { listed, tables };
}

export function readTopologyFile(path: string, input: HymdInput, warn: Warn): Topology {
  const [{ listed, tables }, molecules, topology] = [readTables(path, warn), moleculesOf(input), new Topology()];
  const kinds = listed.rows('["NAME", count]').map((row) => {
    const [name, count] = row.list('["NAME", count]', [2]);
    const table = tables.get(name.text());
    if (table) return { row, table, count: count.integer(0) };
    throw row.error(
      `there is no table [${name.value}]`,
      suggesting(name.text(), tables.keys(), 'Add it, or include its file.'),
    );
  });
  const total = kinds.reduce((sum, { count }) => sum + count, 0);
  const counts = `${total} molecules are listed, and "${input.path}" has ${molecules.length}`;
  // HyMD lets a solvent at the end go unlisted.
  if (total > molecules.length || molecules.slice(total).some(({ length }) => length > 1))
    throw listed.error(counts, 'Correct the counts.');
  let next = 0;
  for (const { row, table, count } of kinds.filter((kind) => kind.count > 0)) {
    const size = molecules[next].length;
    const { bonds, angles, dihedrals } = readTemplate(table, size, warn);
    for (const beads of molecules.slice(next, next + count)) {
      if (beads.length !== size) {
        const problem = `the molecule at index ${beads[0]} has ${beads.length} beads, and the first ${table.name} has ${size}`;
        throw row.error(problem, 'Check the counts, and the order of the molecules.');
      }
      const placed = <T>(terms: Terms<T>): Terms<T> =>
        terms.map(([value, places]) => [value, places.map((place) => beads[place])]);
      for (const term of placed(bonds)) topology.bonds.add(...term);
      for (const term of placed(angles)) topology.angles.add(...term);
      topology.addDihedrals(placed(dihedrals));
    }
    next += count;
  }
  return topology;
}
