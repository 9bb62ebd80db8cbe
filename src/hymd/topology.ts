/** The bonded terms of a system, found from the names of beads along the bonds of the input file. */
import { LamellaError } from '../errors.js';
import type { HymdInput } from '../formats/hymd-input.js';
import type { Config, NamedRow, Warn } from './config.js';
import type { Spring, Torsion } from './rows.js';

/** Terms of one kind. Those with equal coefficients share a type. */
export class TermTable<T> {
  /** By type, less one. */
  readonly coefficients: T[] = [];
  readonly types: number[] = [];
  /** Ids, which are the indices plus one. */
  readonly members: number[] = [];
  private readonly byText = new Map<string, number>();
  private readonly byIdentity = new Map<T, number>();

  add(value: T, indices: readonly number[]): void {
    this.types.push(this.byIdentity.get(value) ?? this.typeOf(value));
    for (const index of indices) this.members.push(index + 1);
  }

  private typeOf(value: T): number {
    const text = JSON.stringify(value);
    const type = this.byText.get(text) ?? this.coefficients.push(value);
    this.byText.set(text, type);
    this.byIdentity.set(value, type);
    return type;
  }
}

/** An angle of a peptide's backbone has no spring of its own, and carries a dipole. */
export const DIPOLE = 'dipole';

export class Topology {
  readonly bonds = new TermTable<Spring>();
  readonly angles = new TermTable<Spring | typeof DIPOLE>();
  readonly dihedrals = new TermTable<Torsion & { readonly last?: boolean }>();

  /** All those of one molecule. The last of its backbone bends at both its angles. */
  addDihedrals(terms: readonly (readonly [Torsion, number[]])[]): void {
    const last = terms.findLastIndex(([{ stiffness }]) => stiffness);
    for (const [place, [torsion, indices]] of terms.entries()) {
      this.dihedrals.add(place === last ? { ...torsion, last: true } : torsion, indices);
      if (torsion.stiffness) this.angles.add(DIPOLE, indices.slice(0, 3));
      if (place === last) this.angles.add(DIPOLE, indices.slice(1));
    }
  }
}

/** The indices of the beads that each is bonded to. */
type Partners = readonly (readonly number[])[];

/** The paths to go over grow as the cube of this. */
const MAX_PARTNERS = 32;

/** A bond counts if either of its beads lists it. */
function partnersOf({ path, partners, molecules, types }: HymdInput): Partners {
  const lists = Array.from(types, (): number[] => []);
  const fault = (problem: string, remedy: string): LamellaError =>
    new LamellaError(`"bonds" in "${path}" ${problem}`, remedy);
  for (const [at, other] of partners?.indices.entries() ?? []) {
    const own = Math.floor(at / (partners?.width ?? 1));
    if (other < 0 || lists[own].includes(other)) continue;
    if (!molecules) throw fault('comes without "molecules", so HyMD would leave them out', 'Add that dataset.');
    if (other === own || molecules[own] !== molecules[other]) {
      const whom = other === own ? 'itself' : `that of index ${other}, in another molecule`;
      throw fault(`joins the bead of index ${own} to ${whom}`, 'Count from 0, and fill up the rows with -1.');
    }
    if (Math.max(lists[own].push(other), lists[other].push(own)) > MAX_PARTNERS)
      throw fault(
        `gives a bead near index ${own} more than ${MAX_PARTNERS} partners`,
        'Use a topology file for such a network.',
      );
  }
  return lists;
}

/** Finds the rows for a path of beads. `onNew` hears of each sequence of types once. */
function matcher<T>(
  rows: readonly NamedRow<T>[],
  { names, types }: HymdInput,
  bothWays: boolean,
  onNew?: (found: readonly NamedRow<T>[], names: string[]) => void,
): (path: readonly number[]) => readonly NamedRow<T>[] {
  const known = new Map<number, NamedRow<T>[]>();
  return (path) => {
    const key = path.reduce((total, index) => total * names.length + types[index], 0);
    const earlier = known.get(key);
    if (earlier) return earlier;
    const own = path.map((index) => names[types[index]]);
    const orders = bothWays ? [own, own.toReversed()] : [own];
    const found = rows.filter((row) => orders.some((order) => order.every((name, place) => name === row.names[place])));
    known.set(key, found);
    onNew?.(found, own);
    return found;
  };
}

function warnOfRepeats([first, second]: readonly NamedRow<Spring>[], warn: Warn): void {
  if (second) warn(second.entry.placed(`${second.entry.name} repeats ${first.entry.name}, and both act`));
}

function addBonds({ bonds }: Topology, config: Config, input: HymdInput, partners: Partners, warn: Warn): void {
  const rowsFor = matcher(config.bonds, input, true, (rows, names) => {
    if (rows.length === 0) warn(`bonds has no row for ${names.sort().join(' ')}, so those bonds exert no force`);
    warnOfRepeats(rows, warn);
  });
  for (const [a, ofA] of partners.entries())
    for (const b of ofA) if (b > a) for (const { value } of rowsFor([a, b])) bonds.add(value, [a, b]);
  if (config.bonds.length > 0 && bonds.types.length === 0) warn(`no bond of "${input.path}" matches a row of bonds`);
}

/** As in HyMD, two beads have one angle between them, along the first shortest path. */
function addAngles({ angles }: Topology, config: Config, input: HymdInput, partners: Partners, warn: Warn): void {
  const rowsFor = matcher(config.angles, input, true, (rows) => warnOfRepeats(rows, warn));
  const reachedFrom = new Int32Array(partners.length).fill(-1);
  for (const [a, ofA] of partners.entries()) {
    for (const b of ofA) reachedFrom[b] = a;
    for (const b of ofA) {
      for (const c of partners[b].filter((other) => other > a)) {
        for (const { names, value } of rowsFor([a, b, c])) {
          if (reachedFrom[c] !== a) angles.add(value, [a, b, c]);
          else warn(`some angles ${names.join(' ')} in rings of three or four beads are left out, as in HyMD`);
        }
        reachedFrom[c] = a;
      }
    }
  }
}

/** A path runs the way that its row does, or from its lower end if the row reads the same both ways. */
function addDihedrals(topology: Topology, config: Config, input: HymdInput, partners: Partners): void {
  const [rowsFor, byMolecule] = [matcher(config.dihedrals, input, false), new Map<unknown, [Torsion, number[]][]>()];
  const extended = (paths: number[][]): number[][] =>
    paths.flatMap((path) =>
      partners[path[path.length - 1]].flatMap((next) => (path.includes(next) ? [] : [[...path, next]])),
    );
  for (const first of partners.keys()) {
    for (const path of extended(extended(extended([[first]])))) {
      for (const { names, value } of rowsFor(path)) {
        if (path[3] < first && names[0] === names[3] && names[1] === names[2]) continue;
        const terms = byMolecule.get(input.molecules?.[first]) ?? [];
        terms.push([value, path]);
        byMolecule.set(input.molecules?.[first], terms);
      }
    }
  }
  for (const terms of byMolecule.values()) topology.addDihedrals(terms);
}

export function topologyByNames(config: Config, input: HymdInput, warn: Warn): Topology {
  const [topology, partners, warnings] = [new Topology(), partnersOf(input), new Set<string>()];
  for (const add of [addBonds, addAngles]) add(topology, config, input, partners, (message) => warnings.add(message));
  if (config.dihedrals.length > 0) addDihedrals(topology, config, input, partners);
  for (const message of warnings) warn(message);
  return topology;
}
