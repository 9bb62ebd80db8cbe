import { LamellaError } from '../../errors.js';
import {
  type Force,
  type MeshOptions,
  type MixingRule,
  onMesh,
  overlay,
  type PairForce,
  type System,
} from '../../library.js';
import { keysOf } from '../words.js';
import { keywordsOf } from './field-style.js';
import { coulombName } from './pair-style.js';
import {
  type Building,
  type Entry,
  type ForceKind,
  isHybrid,
  partName,
  type StyleChoice,
  type TableWriter,
  type TypedEntry,
} from './style.js';

export interface Modifiers extends MeshOptions {
  readonly onMesh?: boolean;
  readonly shift?: boolean;
  readonly tail?: boolean;
  readonly mixing?: MixingRule;
}

/** A type, or a pair of types with the lower first: "1 2". */
export type Key = string;

const isOverPairs = (force: Force): force is PairForce => 'layers' in force;

const typesOf = (key: Key): number[] => key.split(' ').map(Number);

/** The keys in one range of types, or in two. */
export function keysIn([firsts, seconds]: readonly (readonly number[])[]): Key[] {
  if (!seconds) return firsts.map(String);
  if (firsts.length === 1 && seconds.length === 1) return [[firsts[0], seconds[0]].sort((a, b) => a - b).join(' ')];
  const keys = firsts.flatMap((i) => seconds.filter((j) => j >= i).map((j) => `${i} ${j}`));
  if (keys.length > 0) return keys;
  throw new LamellaError('these ranges hold no pair with I <= J', 'Swap the two.');
}

/** What is laid over the commands' coefficients when forces are made or written. */
export interface Overrides extends Pick<Building, 'options' | 'variable'> {
  values(place: number, key: Key, entry: Entry): TypedEntry['values'];
}

const present = (values: TypedEntry['values']): Entry['values'] =>
  Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, typeof value === 'number' ? value : value()]),
  );

/** What the style, coefficient and modify commands of one kind have said so far. Lists are by part. */
export class StyleState {
  readonly entries: readonly Map<Key, Entry>[];
  readonly modifiers: Modifiers[];
  /** The parts that each key was given to. */
  private readonly assigned = new Map<Key, readonly number[]>();

  constructor(
    readonly kind: ForceKind,
    public choice: StyleChoice,
  ) {
    this.entries = choice.parts.map(() => new Map());
    this.modifiers = choice.parts.map(() => ({}));
  }

  /** Naming a plain pair style again keeps its coefficients, and puts every pair on the new defaults. */
  takes(choice: StyleChoice): boolean {
    const [{ defaults }] = choice.parts;
    if (choice.name !== this.choice.name || isHybrid(choice) || !defaults) return false;
    this.choice = choice;
    for (const [key, { values, source }] of this.entries[0]) {
      const kept = Object.entries(values).filter(([name]) => !(name in defaults));
      this.entries[0].set(key, { values: Object.fromEntries(kept), source });
    }
    return true;
  }

  /** Without an entry, the keys get no force. */
  assign(keys: readonly Key[], given?: { readonly place: number; readonly entry: Entry }): void {
    const overlaid = given && ['hybrid/overlay', 'hybrid/scaled'].includes(this.choice.name);
    for (const key of keys) {
      const kept = (overlaid && this.assigned.get(key)) || [];
      for (const [place, entries] of this.entries.entries()) if (!kept.includes(place)) entries.delete(key);
      this.assigned.set(key, given ? [...new Set([...kept, given.place])] : []);
      if (given) this.entries[given.place].set(key, given.entry);
    }
  }

  private allKeys(system: System): Key[] {
    const count = system.typeCountOf(this.kind === 'pair' ? 'atom' : this.kind);
    const types = Array.from({ length: count }, (_, row) => row + 1);
    return count === 0 ? [] : keysIn(this.kind === 'pair' ? [types, types] : [types]);
  }

  private partsOf(key: Key): readonly number[] {
    const given = this.assigned.get(key);
    if (given) return given;
    const { kind } = this;
    const [a, b] = typesOf(key).map((type) => this.assigned.get(`${type} ${type}`));
    if (a?.length === 1 && b?.length === 1 && a[0] === b[0]) return a;
    const mixing = ' A hybrid mixes only types whose like pairs have one and the same sub-style.';
    throw new LamellaError(
      kind === 'pair'
        ? `types ${key.replace(' ', ' and ')} have no pair coefficients`
        : `${kind} type ${key} has no coefficients`,
      `Write "${kind}_coeff ${key} STYLE ..." or "${kind}_coeff ${key} none".${kind === 'pair' ? mixing : ''}`,
    );
  }

  /** Entries come in the order of their types, so kernels do not depend on the order of the commands. */
  private partForce(place: number, system: System, overrides: Overrides, only?: readonly Key[]): Force | undefined {
    const part = this.choice.parts[place];
    const entries = this.allKeys(system).flatMap((key) => {
      const entry = this.entries[place].get(key);
      return entry ? { ...entry, types: typesOf(key), values: overrides.values(place, key, entry) } : [];
    });
    if (entries.length === 0 && ['table', 'lepton'].includes(part.name)) {
      throw new LamellaError(`${part.name} has no coefficients`, `Set them with ${this.kind}_coeff.`);
    }
    const options = { ...overrides.options, ...this.modifiers[place] };
    return part.force({
      system,
      entries,
      only: only?.map(typesOf),
      options,
      scale: part.scale,
      variable: overrides.variable,
    });
  }

  forces(system: System, overrides: Overrides): Force[] {
    const forces = this.choice.parts.flatMap(({ name }, place) => {
      if (!isHybrid(this.choice)) return this.placed(place, this.partForce(place, system, overrides));
      const only = this.allKeys(system).filter((key) => this.partsOf(key).includes(place));
      if (only.length > 0) return this.placed(place, this.partForce(place, system, overrides, only));
      if (this.kind !== 'pair') return [];
      throw new LamellaError(
        `no pair of types uses the sub-style ${name}`,
        'Give it coefficients, or take it out of pair_style. In a plain hybrid, a later pair_coeff replaces an earlier one.',
      );
    });
    const overPairs = forces.filter(isOverPairs);
    return [...(overPairs.length > 0 ? [overlay(...overPairs)] : []), ...forces.filter((force) => !isOverPairs(force))];
  }

  /** A part's force, with what is to be summed on a mesh taken out of it. */
  private placed(place: number, force: Force | undefined): Force[] {
    const modifiers = this.modifiers[place];
    if (!force) return [];
    if (modifiers.onMesh && isOverPairs(force)) return onMesh(force, modifiers);
    if (modifiers.onMesh === false || (modifiers.mesh ?? modifiers.window ?? modifiers.accuracy) === undefined)
      return [force];
    const { name, field } = this.choice.parts[place];
    throw new LamellaError(
      `pair_modify describes a mesh for ${name}, which ${field ? 'has its own' : 'is not on one'}`,
      field ? 'Give these keywords to pair_style hpf.' : 'Add "mesh yes".',
    );
  }

  /** The words of each coefficient command, after its name. */
  private rows(system: System, overrides: Overrides, writeTable: TableWriter): (string | number)[][] {
    const { choice } = this;
    return this.allKeys(system).flatMap((key) => {
      const places = this.assigned.get(key);
      if (places?.length === 0) return [[...typesOf(key), 'none']];
      return (places ?? []).map((place) => {
        const entry = this.entries[place].get(key) as Entry;
        const words = choice.parts[place].wordsOf(
          { ...entry, values: present(overrides.values(place, key, entry)) },
          writeTable,
        );
        return [...typesOf(key), ...(isHybrid(choice) ? partName(choice, place) : []), ...words];
      });
    });
  }

  /** The commands that lead to the present state. */
  commands(system: System, overrides: Overrides, writeTable: TableWriter): (string | number)[][] {
    const { kind, choice } = this;
    const hybrid = isHybrid(choice);
    const settings = choice.parts.flatMap(({ scale = [], name, words, field = {} }) =>
      [scale, hybrid ? name : [], keywordsOf(field), words].flat(),
    );
    const modifications = this.modifiers.flatMap((modifiers, place) => {
      const { shift, tail, mixing, onMesh: meshed, mesh, window, accuracy } = modifiers;
      const yesNo = (value: boolean | undefined): string | undefined =>
        value === undefined ? value : value ? 'yes' : 'no';
      const words = keywordsOf({
        shift: yesNo(shift),
        tail: yesNo(tail),
        mix: mixing,
        mesh: mesh ?? yesNo(meshed),
        window,
        accuracy,
      });
      return words.length > 0
        ? [['pair_modify', ...(hybrid ? ['pair', ...partName(choice, place)] : []), ...words]]
        : [];
    });
    const coefficients = this.rows(system, overrides, writeTable).map((row) => [`${kind}_coeff`, ...row]);
    return [[`${kind}_style`, choice.name, ...settings], ...modifications, ...coefficients];
  }

  /** The rows of a data file's section, if it can hold the coefficients and they are all known. */
  dataRows(system: System, overrides: Overrides, everyPair: boolean): string[] {
    const { kind, choice } = this;
    if (this.entries.some((entries) => [...entries.values()].some(({ source }) => source))) return [];
    if (kind === 'pair')
      return isHybrid(choice) || choice.parts[0].field || !choice.parts[0].defaults
        ? []
        : this.pairRows(system, overrides, everyPair);
    const rows = this.rows(system, overrides, () => []);
    return rows.length === system.typeCountOf(kind) ? rows.map((row) => row.join(' ')) : [];
  }

  private pairRows(system: System, overrides: Overrides, everyPair: boolean): string[] {
    const [{ defaults = {}, wordsOf }] = this.choice.parts;
    const keys = this.allKeys(system).filter((key) => everyPair || new Set(typesOf(key)).size === 1);
    const [layer, charges] = (this.partForce(0, system, { ...overrides, options: {} }, keys) as PairForce).layers;
    const isKnown = (key: Key): boolean =>
      this.entries[0].has(key) || (!!layer.potential.mix && new Set(typesOf(key)).size === 2);
    if (!keys.every(isKnown)) return [];
    const [rows, chargeRows] = [layer, charges].map((each) => each?.rowsFor(system.typeCount));
    return keys.map(typesOf).map(([i, j]) => {
      const at = (i - 1) * system.typeCount + j - 1;
      const ofCharges = Object.entries(chargeRows?.[at] ?? {}).flatMap(([name, value]) =>
        [name, coulombName(name)].map((key) => [key, value]),
      );
      const values = present({ ...Object.fromEntries(ofCharges), ...rows[at] });
      const cutoff =
        everyPair || keysOf(defaults).some((name) => values[name] !== defaults[name]) ? values.cutoff : undefined;
      return [i, ...(everyPair ? [j] : []), ...wordsOf({ values, cutoff }, () => [])].join(' ');
    });
  }
}
