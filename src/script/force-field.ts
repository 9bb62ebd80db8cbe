import { LamellaError } from '../errors.js';
import type { Exclusion, Force, Point, PotentialTable, Saved, System } from '../library.js';
import { Adaptation, type AdaptedCoefficient } from './forces/adaptation.js';
import { type Kspace, kspaceCommands, kspaceForce } from './forces/kspace.js';
import { variablesIn } from './forces/sources.js';
import { FORCE_KINDS, type ForceKind, type StyleChoice, type TableReader } from './forces/style.js';
import { type Overrides, StyleState } from './forces/style-state.js';

/** The shape that checkpoints keep for good. In the commands, a table's file name is its place in `tables`. */
export type SavedForceField = {
  readonly commands: readonly (readonly string[])[];
  readonly tables: readonly {
    readonly positions: Float64Array;
    readonly energies: Float64Array;
    readonly forces: Float64Array;
    readonly forceSlopes?: readonly [number, number];
  }[];
};

/** What the style and coefficient commands have said. */
export class ForceField {
  specialWeights: Point = [0, 0, 0];
  coulombWeights: Point = [0, 0, 0];
  dielectric = 1;
  kspace: Kspace | undefined;
  /** Stands in for the files while a saved force field is restored. */
  savedTables: TableReader | undefined;
  /** Null is the style "none", which is a choice; a missing one is an oversight. */
  private readonly styles = new Map<ForceKind, StyleState | null>();
  /** Kept until something changes, so that a simulation can tell that nothing has. */
  private readonly built = new Map<ForceKind, Force[]>();
  private reciprocal: Force | undefined;
  /** Type labels can be told only once there is a system. */
  private exclusions: ((system: System) => Exclusion)[] = [];
  private readonly adaptations = new Set<Adaptation>();
  private readonly variableValues = new Map<string, number>();

  /** Those that pair thermostats were given. */
  get temperatures(): number[] {
    return this.choiceOf('pair')?.parts.flatMap(({ temperatures = [] }) => temperatures) ?? [];
  }

  choiceOf(kind: ForceKind): StyleChoice | undefined {
    return this.styles.get(kind)?.choice;
  }

  choose(kind: ForceKind, choice: StyleChoice | null): void {
    if (!(choice && this.styles.get(kind)?.takes(choice)))
      this.styles.set(kind, choice && new StyleState(kind, choice));
    this.built.delete(kind);
  }

  /** The state of a style, for a command that changes it. */
  edit(kind: ForceKind): StyleState {
    this.built.delete(kind);
    const state = this.styles.get(kind);
    if (state) return state;
    throw noStyle(kind);
  }

  /** The force is made at once, so that its faults show on the line that caused them. */
  setKspace(kspace: Kspace | undefined, system: Pick<System, 'units'>): void {
    this.reciprocal = kspace && kspaceForce(kspace, system, this.variable);
    this.kspace = kspace;
  }

  /** Without a rule, it drops them all. */
  exclude(rule?: (system: System) => Exclusion): void {
    this.exclusions = rule ? [...this.exclusions, rule] : [];
    this.built.delete('pair');
  }

  /** It is checked when forces are next made, so the style may come later. */
  adaptable(target: AdaptedCoefficient): Adaptation {
    const changed = (): void => void this.built.delete(target.kind);
    const remove = (): void => {
      this.adaptations.delete(adaptation);
      changed();
    };
    const adaptation: Adaptation = new Adaptation(target, {
      state: () => this.styles.get(target.kind),
      changed,
      remove,
    });
    this.adaptations.add(adaptation);
    changed();
    return adaptation;
  }

  /** The variables that formulas name. Forces see the values that `setVariable` last gave them. */
  get variables(): string[] {
    const entries = [...this.styles.values()].flatMap(
      (state) => state?.entries.flatMap((own) => [...own.values()]) ?? [],
    );
    const plates = this.kspace?.modifiers.plates;
    const voltage = typeof plates === 'object' ? [plates.variable] : [];
    const functionals = this.choiceOf('pair')?.parts.map(({ field }) => field?.functional) ?? [];
    return [...new Set([...[...entries.map(({ source }) => source), ...functionals].flatMap(variablesIn), ...voltage])];
  }

  private readonly variable = (name: string) => (): number => this.variableValues.get(name) ?? Number.NaN;

  setVariable(name: string, value: number): void {
    this.variableValues.set(name, value);
  }

  private adaptationsOf(kind: ForceKind): Adaptation[] {
    return [...this.adaptations].filter(({ target }) => target.kind === kind);
  }

  private exclusionsIn(system: System): Exclusion[] {
    return [...new Map(this.exclusions.map((rule) => [JSON.stringify(rule(system)), rule(system)])).values()];
  }

  private overrides(kind: ForceKind, system: System): Overrides {
    const adaptations = this.adaptationsOf(kind);
    for (const adaptation of adaptations) adaptation.locate();
    return {
      options: { exclude: this.exclusionsIn(system) },
      variable: this.variable,
      values(place, key, entry) {
        const acting = adaptations.flatMap((adaptation) => adaptation.actingOn(place, key, entry) ?? []);
        const latest = (name: string) => (): number =>
          acting.reduce((value, each) => (each.name === name ? each.value() : undefined) ?? value, entry.values[name]);
        return { ...entry.values, ...Object.fromEntries(acting.map(({ name }) => [name, latest(name)])) };
      },
    };
  }

  /** Gives the system its special weights and its dielectric constant. The forces are the same objects for as long as nothing changes. */
  forcesFor(system: System, warn: (message: string) => void): Force[] {
    const { specialWeights, coulombWeights, dielectric } = this;
    Object.assign(system, { specialWeights, coulombWeights, dielectric });
    const own = FORCE_KINDS.flatMap((kind) => {
      const count = kind === 'pair' ? undefined : system.terms(kind).count;
      if (count === 0) return [];
      if (count && !this.styles.has(kind))
        warn(`the ${count} ${kind}s exert no force, because there is no ${kind}_style`);
      for (const adaptation of this.adaptationsOf(kind)) adaptation.check();
      const forces = this.built.get(kind) ?? this.styles.get(kind)?.forces(system, this.overrides(kind, system)) ?? [];
      this.built.set(kind, forces);
      return forces;
    });
    return this.reciprocal ? [...own, this.reciprocal] : own;
  }

  /** Those of the last run, for what looks at their formulas. */
  forcesInUse(kind: ForceKind): readonly Force[] {
    const forces = this.built.get(kind);
    if (forces || !this.styles.get(kind)) return forces ?? [];
    throw new LamellaError(`no run has used the present ${kind} coefficients`, 'Put "run 0" before this line.');
  }

  dataRows(kind: ForceKind, system: System, everyPair: boolean): string[] {
    return this.styles.get(kind)?.dataRows(system, this.overrides(kind, system), everyPair) ?? [];
  }

  /** The present state, with adapted coefficients as they now are. `restoreForceField` reads it. */
  save(system: System): Saved {
    const tables = new Map<PotentialTable['positions'], [place: number, table: PotentialTable]>();
    const writeTable = (table: PotentialTable): string[] => {
      const [place] = tables.get(table.positions) ?? [tables.size];
      tables.set(table.positions, [place, table]);
      return [String(place), 'saved'];
    };
    const styles = FORCE_KINDS.filter((kind) => this.styles.has(kind)).flatMap(
      (kind) =>
        this.styles.get(kind)?.commands(system, this.overrides(kind, system), writeTable) ?? [
          [`${kind}_style`, 'none'],
        ],
    );
    const commands = [
      ...styles,
      ['special_bonds', 'lj', ...this.specialWeights, 'coul', ...this.coulombWeights],
      ['dielectric', this.dielectric],
      ...(this.kspace ? kspaceCommands(this.kspace) : []),
      [
        'neigh_modify',
        'exclude',
        'none',
        ...this.exclusionsIn(system).flatMap((rule) => ['exclude', ...wordsOf(rule)]),
      ],
    ];
    return {
      commands: commands.map((words) => words.map(String)),
      tables: [...tables.values()].map(([, { positions, energies, forces, forceSlopes }]) => ({
        positions: Float64Array.from(positions),
        energies: Float64Array.from(energies),
        forces: Float64Array.from(forces),
        forceSlopes,
      })),
    } satisfies SavedForceField;
  }
}

export const noStyle = (kind: ForceKind): LamellaError =>
  new LamellaError(`there is no ${kind} style`, `Put ${kind}_style before this line.`);

function wordsOf(rule: Exclusion): (string | number)[] {
  if ('types' in rule) return ['type', ...rule.types];
  if ('groups' in rule) return ['group', ...rule.groups];
  return [rule.molecules === 'same' ? 'molecule/intra' : 'molecule/inter', rule.group];
}
