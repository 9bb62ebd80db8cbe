import { checkInteger, checkNumber, LamellaError } from '../../errors.js';
import { checkSeed, checkTemperature, type Temperature } from '../step-values.js';
import type { Exclusion } from './pair-exclusions.js';
import { MIXERS, type MixingRule, type PairPotential } from './pair-potential.js';
import { type Coefficients, checkParameters, isFixed, mapValues, present } from './parameters.js';

export type TypePair = readonly [number, number];

export type PairCoefficients<K extends string> = Coefficients<K> & {
  /** Every pair of types, if left out. */
  readonly types?: TypePair;
  readonly cutoff?: number;
};

export interface PairOptions<K extends string> {
  /** For the pairs whose coefficients give none. */
  readonly cutoff: number;
  /** Later entries replace earlier ones. */
  readonly coefficients: readonly PairCoefficients<K>[];
  /** The pairs of types that the force acts between. All, by default. */
  readonly between?: readonly TypePair[];
  /** Whether to shift the energy to zero at the cutoff. This and `tail` leave forces between charges alone. */
  readonly shift?: boolean;
  /** Whether to add the energy and pressure of a uniform fluid beyond the cutoff. */
  readonly tail?: boolean;
  readonly mixing?: MixingRule;
  /** Pairs of particles that the force leaves out. */
  readonly exclude?: readonly Exclusion[];
  /** For a potential with friction. */
  readonly temperature?: Temperature;
  readonly seed?: number;
}

/** @internal Parameters and cutoff. */
export type Row = Coefficients<string> & { readonly cutoff: number };

/** @internal One potential with its settings, checked and copied. */
export class PairLayer {
  readonly shift: boolean;
  readonly tail: boolean;
  readonly exclude: readonly Exclusion[];
  readonly thermostat: { readonly ramp: readonly [number, number]; readonly seed: number } | undefined;
  private readonly entries: readonly { types?: TypePair; values: Row }[];
  private readonly between: readonly TypePair[] | undefined;
  private readonly mixing: MixingRule;

  constructor(
    readonly potential: PairPotential,
    options: PairOptions<string>,
  ) {
    const { coefficients, between, shift = false, tail = false, mixing = 'geometric', temperature, seed } = options;
    if (shift && tail) {
      throw new LamellaError(`${potential.name} is both shifted and given a tail`, 'Use one of the two corrections.');
    }
    if (!Object.hasOwn(MIXERS, mixing)) {
      throw new LamellaError(`there is no mixing rule "${mixing}"`, `Use one of: ${Object.keys(MIXERS).join(', ')}.`);
    }
    this.shift = shift && !potential.charges;
    this.tail = tail && !potential.charges;
    this.exclude = structuredClone(options.exclude ?? []);
    this.mixing = mixing;
    this.between = between?.map((types) => [...types]);
    this.entries = coefficients.map((entry) => ({
      types: entry.types && [...entry.types],
      values: this.checked(entry, entry.cutoff ?? options.cutoff),
    }));
    if (!potential.friction) return;
    if (temperature === undefined || seed === undefined) {
      throw new LamellaError(`${potential.name} has friction and noise`, 'Give it a temperature and a seed.');
    }
    this.thermostat = { ramp: checkTemperature(temperature), seed: checkSeed(seed) };
  }

  private checked(entry: PairCoefficients<string>, cutoff: number): Row {
    const { potential } = this;
    checkNumber(`the cutoff of ${potential.name}`, cutoff, 'nonNegative');
    const row = checkParameters(potential, entry, ['types', 'cutoff'], (values) =>
      potential.checkCutoff?.({ ...values, cutoff }),
    );
    const fixed = mapValues(row, (value) => (typeof value === 'number' ? value : Number.NaN));
    if (!Number.isNaN(potential.range?.({ ...fixed, cutoff }))) return { ...row, cutoff };
    throw new LamellaError(`the range of ${potential.name} would change during a run`, 'Keep what sets it fixed.');
  }

  /** Its friction and noise alone. */
  withoutEnergy(): PairLayer {
    return this.copyWith({ potential: { ...this.potential, energy: undefined } });
  }

  shifted(): PairLayer {
    return this.copyWith({ shift: true });
  }

  private copyWith(changes: Partial<PairLayer>): PairLayer {
    return Object.assign(Object.create(PairLayer.prototype), this, changes);
  }

  /** Where the force ends. */
  rangeOf(row: Row | undefined): number {
    return row ? Math.max(0, this.potential.range?.(present(row)) ?? row.cutoff) : 0;
  }

  longestRange(typeCount: number): number {
    return this.rowsFor(typeCount).reduce((longest, row) => Math.max(longest, this.rangeOf(row)), 0);
  }

  /** Parameters and cutoff for each ordered pair of types, or nothing where the force does not act. */
  rowsFor(typeCount: number): (Row | undefined)[] {
    const rowsOf = (types: TypePair): number[] => {
      const [i, j] = types.map((type) => checkInteger('the particle type', type, 1, typeCount) - 1);
      return [i * typeCount + j, j * typeCount + i];
    };
    const given = new Array<Row | undefined>(typeCount ** 2).fill(undefined);
    for (const { types, values } of this.entries) {
      if (types) for (const row of rowsOf(types)) given[row] = values;
      else given.fill(values);
    }
    const acting = this.between && new Set(this.between.flatMap(rowsOf));
    return given.map((values, row) => {
      if (acting && !acting.has(row)) return undefined;
      const [i, j] = [Math.floor(row / typeCount), row % typeCount].sort((a, b) => a - b);
      return values ?? this.mixed([i, j], (type) => given[type * (typeCount + 1)]);
    });
  }

  private mixed([i, j]: TypePair, likePair: (type: number) => Row | undefined): Row {
    const { potential } = this;
    const [a, b, mixer] = [likePair(i), likePair(j), MIXERS[this.mixing]];
    if (a && b && potential.mix) {
      const { mix } = potential;
      const values = mix(present(a), present(b), mixer);
      // Mixed values follow like pairs that change with time.
      const following = (_: number, name: string) => () =>
        checkNumber(`the mixed ${name} of ${potential.name}`, mix(present(a), present(b), mixer)[name]);
      const row = isFixed(a) && isFixed(b) ? values : mapValues(values, following);
      if (!Object.values(values).some(Number.isNaN)) return { ...row, cutoff: mixer.length(a.cutoff, b.cutoff) };
    }
    const [first, second] = !potential.mix || (a && b) ? [i + 1, j + 1] : a ? [j + 1, j + 1] : [i + 1, i + 1];
    throw new LamellaError(
      `${potential.name} has no coefficients for types ${first} and ${second}`,
      `Set them, in a script with "pair_coeff ${first} ${second} ...".` +
        (first === second ? '' : ' They cannot be mixed from those of the like pairs.'),
    );
  }
}
