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

/** More paths than this through the partners of one bead mean that the file is at fault. */
const MAX_PARTNERS = 32;

/** A bond counts if either of its beads lists it. */
function partnersOf({ path, partners, molecules, types }: HymdInput): number[][] {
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

/** Finds the rows for a path of beads. */
function matcher<T>(
  rows: readonly NamedRow<T>[],
  { names, types }: HymdInput,
  bothWays: boolean,
): (path: number[]) => NamedRow<T>[] {
  const byTypes = new Map<string, NamedRow<T>[]>();
  for (const row of rows) {
    const own = row.names.map((name) => names.indexOf(name));
    for (const key of new Set([own, ...(bothWays ? [own.toReversed()] : [])].map(String)))
      byTypes.set(key, [...(byTypes.get(key) ?? []), row]);
  }
  return (path) => (rows.length > 0 && byTypes.get(String(path.map((index) => types[index])))) || [];
}

export function topologyByNames(config: Config, input: HymdInput, warn: Warn): Topology {
  const [topology, partners, warnings] = [new Topology(), partnersOf(input), new Set<string>()];
  const [bondRows, angleRows] = [config.bonds, config.angles].map((rows) => matcher(rows, input, true));
  const dihedralRows = matcher(config.dihedrals, input, false);
  const namesOf = (path: number[]): string[] => path.map((index) => input.names[input.types[index]]);
  const addSprings = (table: Pick<TermTable<Spring>, 'add'>, rows: NamedRow<Spring>[], path: number[]): void => {
    for (const { value } of rows) table.add(value, path);
    if (rows.length > 1 && warnings.size < 100)
      warnings.add(rows[1].entry.placed(`${rows[1].entry.name} repeats ${rows[0].entry.name}, and both act`));
  };
  const dihedrals = new Map<number | undefined, [Torsion, number[]][]>();
  for (const [a, ofA] of partners.entries()) {
    // As in HyMD, two beads have one angle between them, along the first shortest path.
    const reached = new Set(ofA);
    for (const b of ofA) {
      if (b > a) {
        const rows = bondRows([a, b]);
        if (rows.length === 0)
          warnings.add(`bonds has no row for ${namesOf([a, b]).sort().join(' ')}, so those bonds exert no force`);
        addSprings(topology.bonds, rows, [a, b]);
      }
      for (const c of partners[b]) {
        const rows = c > a ? angleRows([a, b, c]) : [];
        if (!reached.has(c)) addSprings(topology.angles, rows, [a, b, c]);
        else if (rows.length > 0)
          warnings.add(
            `some angles ${rows[0].names.join(' ')} in rings of three or four beads are left out, as in HyMD`,
          );
        reached.add(c);
        for (const d of c === a ? [] : partners[c]) {
          if (d === a || d === b) continue;
          for (const { names, value } of dihedralRows([a, b, c, d])) {
            if (d < a && names[0] === names[3] && names[1] === names[2]) continue;
            const molecule = input.molecules?.[a];
            (dihedrals.get(molecule) ?? dihedrals.set(molecule, []).get(molecule))?.push([value, [a, b, c, d]]);
          }
        }
      }
    }
  }
  for (const terms of dihedrals.values()) topology.addDihedrals(terms);
  if (config.bonds.length > 0 && topology.bonds.types.length === 0)
    warnings.add(`no bond of "${input.path}" matches a row of bonds`);
  for (const message of warnings) warn(message);
  return topology;
}
