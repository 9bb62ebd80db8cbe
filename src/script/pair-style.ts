import { LamellaError } from '../errors.js';
import { isInteger } from '../formats/numbers.js';
import {
  dpd,
  dpdThermostat,
  type Force,
  gauss,
  lennardJones,
  type MixingRule,
  overlay,
  type PairForce,
  type PairOptions,
  type PairPotential,
  pairForce,
  soft,
  type TypePair,
} from '../library.js';
import { readParameters } from './bonded-style.js';
import { keysOf, type Words } from './words.js';

type Settings = Pick<PairOptions<string>, 'cutoff' | 'temperature' | 'seed'>;

interface StyleEntry {
  readonly potential: PairPotential;
  readonly usage: string;
  read(words: Words): Settings;
}

const cutoff = (words: Words): number => words.number('the cutoff', 'nonNegative');
const temperature = (words: Words): number => words.number('the temperature', 'nonNegative');
const seed = (words: Words): number => words.integer('the seed', 1, 2 ** 31 - 1);
const plain = (potential: PairPotential): StyleEntry => ({
  potential,
  usage: 'CUTOFF',
  read: (words) => ({ cutoff: cutoff(words) }),
});

const STYLES: Readonly<Record<string, StyleEntry>> = {
  dpd: {
    potential: dpd,
    usage: 'T CUTOFF SEED',
    read: (words) => ({ temperature: temperature(words), cutoff: cutoff(words), seed: seed(words) }),
  },
  'dpd/tstat': {
    potential: dpdThermostat,
    usage: 'T_START T_STOP CUTOFF SEED',
    read: (words) => ({
      temperature: [temperature(words), temperature(words)],
      cutoff: cutoff(words),
      seed: seed(words),
    }),
  },
  'lj/cut': plain(lennardJones),
  soft: plain(soft),
  gauss: plain(gauss),
};

export const PAIR_STYLE_NAMES = [...keysOf(STYLES), 'hybrid', 'hybrid/overlay'];

interface SubStyle {
  readonly name: string;
  settings: Settings;
  modifiers: { shift?: boolean; mixing?: MixingRule };
  /** By "i j", with i <= j. */
  readonly coefficients: Map<string, { values: Record<string, number>; cutoff?: number }>;
}

const typesOf = (key: string): TypePair => [Number(key.split(' ')[0]), Number(key.split(' ')[1])];

function readSubStyle(name: string, words: Words): SubStyle {
  words.usage = `pair_style ${name} ${STYLES[name].usage}`;
  return { name, settings: STYLES[name].read(words), modifiers: {}, coefficients: new Map() };
}

/** What pair_style, pair_coeff and pair_modify have said so far. */
export class PairStyle {
  private readonly subStyles: SubStyle[] = [];
  /** In a hybrid, the sub-styles that each pair of types was given to. */
  private readonly assigned = new Map<string, SubStyle[]>();
  /** Kept until something changes, so that a simulation can tell that nothing has. */
  private built: Force | undefined;

  constructor(
    readonly name: string,
    words: Words,
  ) {
    if (!this.hybrid) this.subStyles.push(readSubStyle(name, words));
    else {
      do this.subStyles.push(readSubStyle(words.style('the sub-style', keysOf(STYLES)), words));
      while (!words.done);
    }
  }

  get hybrid(): boolean {
    return this.name.startsWith('hybrid');
  }

  /** Those that its thermostats were given. */
  get temperatures(): number[] {
    return this.subStyles.flatMap(({ settings }) => settings.temperature ?? []);
  }

  /** Naming the same style again keeps its coefficients, and puts every pair on the new cutoff. */
  resettle(words: Words): void {
    const [only] = this.subStyles;
    only.settings = readSubStyle(this.name, words).settings;
    for (const [key, { values }] of only.coefficients) only.coefficients.set(key, { values });
    this.built = undefined;
  }

  setCoefficients(words: Words, typeCount: number): void {
    const [is, js] = [words.types('the first type', typeCount), words.types('the second type', typeCount)];
    const pairs = is.flatMap((i) => js.filter((j) => j >= i).map((j) => `${i} ${j}`));
    if (is.length === 1 && js.length === 1 && pairs.length === 0) pairs.push(`${js[0]} ${is[0]}`);
    if (pairs.length === 0) throw new LamellaError('these ranges hold no pair with I <= J', 'Swap the two.');
    this.built = undefined;
    if (this.hybrid && words.take('none')) {
      for (const pair of pairs) this.assigned.set(pair, []);
      return;
    }
    const subStyle = this.hybrid ? this.readSubStyleName(words) : this.subStyles[0];
    const { potential } = STYLES[subStyle.name];
    const names = keysOf(potential.parameters).join(' ').toUpperCase();
    words.usage = `pair_coeff I J ${this.hybrid ? `${subStyle.name} ` : ''}${names} [CUTOFF]`;
    const entry = { values: readParameters(words, potential), cutoff: words.done ? undefined : cutoff(words) };
    for (const pair of pairs) {
      subStyle.coefficients.set(pair, entry);
      const kept = this.name === 'hybrid/overlay' ? (this.assigned.get(pair) ?? []) : [];
      this.assigned.set(pair, [...new Set([...kept, subStyle])]);
    }
  }

  private readSubStyleName(words: Words): SubStyle {
    const name = words.style('the sub-style', [...new Set(this.subStyles.map((subStyle) => subStyle.name))]);
    const namesakes = this.subStyles.filter((subStyle) => subStyle.name === name);
    if (namesakes.length === 1) return namesakes[0];
    if (isInteger(words.peek() ?? ''))
      return namesakes[words.integer(`the number of ${name}`, 1, namesakes.length) - 1];
    throw new LamellaError(`the hybrid holds ${name} ${namesakes.length} times`, `Say which is meant: "${name} 1".`);
  }

  modify(words: Words): void {
    const targets = this.hybrid && words.take('pair') ? [this.readSubStyleName(words)] : this.subStyles;
    const change = (modifiers: SubStyle['modifiers']): void => {
      for (const target of targets) target.modifiers = { ...target.modifiers, ...modifiers };
      this.built = undefined;
    };
    words.keywords({
      shift: () => change({ shift: words.yesNo('shift') }),
      mix: () => change({ mixing: words.choice('the mixing rule', ['geometric', 'arithmetic', 'sixthpower']) }),
      tail: () => words.choice('tail', ['no']),
      compute: () => words.choice('compute', ['yes']),
      // These trade accuracy for speed in Coulomb styles.
      table: () => words.integer('the table size'),
      tabinner: () => words.number('tabinner'),
    });
  }

  force(typeCount: number): Force {
    this.built ??= overlay(
      ...this.subStyles.map((subStyle) =>
        forceOf(subStyle, this.hybrid ? this.pairsOf(subStyle, typeCount) : undefined),
      ),
    );
    return this.built;
  }

  private pairsOf(subStyle: SubStyle, typeCount: number): TypePair[] {
    const pairs = allPairs(typeCount).filter((types) => this.subStylesOf(types).includes(subStyle));
    if (pairs.length > 0) return pairs;
    throw new LamellaError(
      `no pair of types uses the sub-style ${subStyle.name}`,
      'Give it coefficients, or take it out of pair_style. In a plain hybrid, a later pair_coeff replaces an earlier one.',
    );
  }

  private subStylesOf([i, j]: TypePair): readonly SubStyle[] {
    const given = this.assigned.get(`${i} ${j}`);
    if (given) return given;
    const [a, b] = [i, j].map((type) => this.assigned.get(`${type} ${type}`));
    if (a?.length === 1 && b?.length === 1 && a[0] === b[0]) return a;
    throw new LamellaError(
      `types ${i} and ${j} have no pair coefficients`,
      `Write "pair_coeff ${i} ${j} STYLE ..." or "pair_coeff ${i} ${j} none". ` +
        'A hybrid mixes only types whose like pairs have one and the same sub-style.',
    );
  }

  /** The rows of a data file's section, if the coefficients are all known. A hybrid has none. */
  dataRows(typeCount: number, everyPair: boolean): string[] | undefined {
    if (this.hybrid) return undefined;
    const [only] = this.subStyles;
    const { settings, coefficients } = only;
    const { potential } = STYLES[only.name];
    const pairs = allPairs(typeCount).filter(([i, j]) => everyPair || i === j);
    if (pairs.some(([i, j]) => !coefficients.has(`${i} ${j}`) && (i === j || !potential.mix))) return undefined;
    const rows = forceOf(only, pairs).layers[0].rowsFor(typeCount);
    return pairs.map(([i, j]) => {
      const row = rows[(i - 1) * typeCount + j - 1];
      if (!row) return '';
      const values = keysOf(potential.parameters).map((parameter) => row[parameter]);
      const ownCutoff = everyPair || row.cutoff !== settings.cutoff ? [row.cutoff] : [];
      return [i, ...(everyPair ? [j] : []), ...values, ...ownCutoff].join(' ');
    });
  }
}

function forceOf({ name, settings, modifiers, coefficients }: SubStyle, between?: readonly TypePair[]): PairForce {
  const entries = [...coefficients].map(([key, { values, cutoff }]) =>
    Object.assign({ types: typesOf(key), cutoff }, values),
  );
  return pairForce(STYLES[name].potential, { ...settings, ...modifiers, coefficients: entries, between });
}

function allPairs(typeCount: number): TypePair[] {
  const types = Array.from({ length: typeCount }, (_, row) => row + 1);
  return types.flatMap((i) => types.slice(i - 1).map((j): TypePair => [i, j]));
}
