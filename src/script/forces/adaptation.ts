import { LamellaError } from '../../errors.js';
import type { Saved } from '../../library.js';
import { keysOf, withoutSuffix } from '../words.js';
import type { Entry, ForceKind } from './style.js';
import { type Key, keysIn, type StyleState } from './style-state.js';

export interface AdaptedCoefficient {
  readonly kind: ForceKind;
  /** The style, or a hybrid's sub-style. "soft:2" is the second of that name. */
  readonly style: string;
  readonly parameter: string;
  /** One range of types, or two for pairs. */
  readonly types: readonly (readonly number[])[];
}

/** LAMMPS's names, where they are not ours in other case. */
const ALIASES: Readonly<Record<string, string>> = {
  'dpd a0': 'a',
  'dpd/ext a0': 'a',
  'yukawa alpha': 'a',
  'harmonic kappa': 'k',
  'fene kappa': 'k',
};

/** These move the end of a force, or are whole numbers. */
const FIXED = /^(lj\/expand delta|lj\/gromacs inner|.* (wca|n|m)|cosine\/periodic b|harmonic d)$/;

/**
 * A coefficient that changes during runs, with no new kernels. As in LAMMPS it acts on the types that commands have
 * given coefficients, and mixed pairs follow those. It outlasts later commands, which give it new values to scale.
 */
export class Adaptation {
  private readonly keys: ReadonlySet<Key>;
  private change: ((given: number) => number) | undefined;
  private place = 0;
  private name = '';

  constructor(
    readonly target: AdaptedCoefficient,
    private readonly owner: { state(): StyleState | null | undefined; changed(): void; remove(): void },
  ) {
    this.keys = new Set(keysIn(target.types));
  }

  /** An angle's theta0 is set in radians, as in LAMMPS. */
  set(value: number): void {
    this.change = () => (this.name === 'theta0' ? (value * 180) / Math.PI : value);
  }

  /** Multiplies what the commands gave. */
  scale(factor: number): void {
    this.change = (given) => given * factor;
  }

  /** Goes back to what the commands gave, until it is next set or scaled. */
  reset(): void {
    this.change = undefined;
  }

  /** Makes the present values those that later scaling starts from. */
  commit(): void {
    const { change } = this;
    if (change) this.rewrite(change);
    this.reset();
  }

  release(keepValue: boolean): void {
    if (keepValue) this.commit();
    this.owner.remove();
  }

  /** What the commands gave. A saved force field holds the present values instead. */
  save(): Saved {
    return Object.fromEntries(this.given().map(([key, { values }]) => [key, values[this.name]]));
  }

  restore(saved: Saved): void {
    this.rewrite((given, key) => (saved as Record<Key, number | undefined>)[key] ?? given);
  }

  private rewrite(change: (given: number, key: Key) => number): void {
    for (const [key, entry] of this.given()) {
      const values = { ...entry.values, [this.name]: change(entry.values[this.name], key) };
      this.owner.state()?.entries[this.place].set(key, { ...entry, values });
    }
    this.owner.changed();
  }

  /** Finds its part and its parameter in the style that is now in force. Returns the entries that it acts on. */
  private given(): [Key, Entry][] {
    const [style, instance = '1'] = this.target.style.split(':');
    const [state, wanted] = [this.owner.state(), this.target.parameter.toLowerCase()];
    const parts = state?.choice.parts ?? [];
    this.place = [...parts.keys()].filter((place) => parts[place].name === withoutSuffix(style))[Number(instance) - 1];
    const entries = [...(state?.entries[this.place] ?? [])].filter(([key]) => this.keys.has(key));
    const names = keysOf(entries[0]?.[1].values ?? {});
    const name = ALIASES[`${withoutSuffix(style)} ${wanted}`] ?? wanted;
    this.name = names.find((own) => own.toLowerCase() === name) ?? '';
    return this.name ? entries : [];
  }

  /** To be called before forces are made. */
  check(): void {
    const { kind, style, parameter } = this.target;
    const [found, state] = [this.given(), this.owner.state()];
    const adaptable = (name: string): boolean => !FIXED.test(`${state?.choice.parts[this.place].name} ${name}`);
    if (found.length > 0 && adaptable(this.name)) return;
    const fail = (reason: string, remedy: string): never => {
      throw new LamellaError(`${parameter} of the ${kind} style ${style} cannot be adapted: ${reason}`, remedy);
    };
    const entries =
      state?.entries[this.place] ??
      fail('that style is not in force', 'Set the style first, or remove the fix with unfix.');
    const [, entry] =
      [...entries].find(([key]) => this.keys.has(key)) ??
      fail(
        'these types have no coefficients of their own',
        `Give them some with ${kind}_coeff, or adapt the pairs that they are mixed from.`,
      );
    fail(
      'it is not among those that can change',
      `Choose from: ${keysOf(entry.values).filter(adaptable).join(', ') || 'none'}.`,
    );
  }

  /** If it acts there: the name of the parameter, and its value unless it is reset. */
  actingOn(place: number, key: Key, { values }: Entry): { name: string; value(): number | undefined } | undefined {
    const { name } = this;
    if (place !== this.place || !this.keys.has(key) || !(name in values)) return undefined;
    return { name, value: () => this.change?.(values[name]) };
  }

  /** Follows a change of style or coefficients. */
  locate(): void {
    this.given();
  }
}
