/** fix srbd and fix retype. */
import { LamellaError } from '../../errors.js';
import * as library from '../../library.js';
import type { Action } from '../commands/command.js';
import type { Fix, FixStyles, Identity } from '../fix.js';
import { reactionOutputs, SpeciesSeries, summaryOf } from '../measuring/reaction-output.js';
import { parseRange, UNKNOWN, type Words } from '../words.js';
import { stagedFix } from './staged.js';

type Writable<T> = { -readonly [K in keyof T]: T[K] };

const speciesOf = (word: string): library.Species => (/^\d+$/.test(word) ? Number(word) : word);

/** A label may hold + and -, as in Na+, so signs that stand alone come first. */
function readSide(side: string, equation: string): library.Species[] {
  if (['', '0', 'NULL'].includes(side.trim())) return [];
  const words = side.trim().split(/\s/.test(side.trim()) ? /\s+\+\s*|\+\s+(?=[^+\s])/ : /\+(?=[^+])/);
  return words.flatMap((word) => {
    const [, twice, name] = /^(2\s+)?(\S+)$/.exec(word) ?? [];
    if (name) return twice ? [speciesOf(name), speciesOf(name)] : [speciesOf(name)];
    throw new LamellaError(
      `"${word}" in the reaction "${equation}" is not one type`,
      'Write, for example: "1 + 2 -> 3 + 2".',
    );
  });
}

function readEquation(equation: string): Pick<library.Reaction, 'reactants' | 'products'> & { reversible: boolean } {
  const [left, arrow, right, ...rest] = equation.split(/(<->|<=>|->|→|⇌|↔)/);
  if (right !== undefined && rest.length === 0) {
    return {
      reactants: readSide(left, equation),
      products: readSide(right, equation),
      reversible: !['->', '→'].includes(arrow),
    };
  }
  throw new LamellaError(
    `the reaction "${equation}" needs one arrow, -> or <->`,
    'Put the whole reaction in quotes: react "1 + 2 -> 3 + 2".',
  );
}

function readReaction(words: Words): library.Reaction {
  const text = words.next('the reaction');
  const { reversible, ...sides } = readEquation(text.includes(UNKNOWN) ? '1 -> 2' : text);
  const given: Partial<Writable<library.Reaction>> = {};
  for (;;) {
    if (words.take('radius')) given.radius = words.number(`the radius of "${text}"`, 'positive');
    else if (words.take('rate')) {
      given.rate = words.number(`the rate of "${text}"`, 'nonNegative');
      if (reversible) given.reverseRate = words.number(`the reverse rate of "${text}"`, 'nonNegative');
    } else break;
  }
  if (given.rate !== undefined) return { ...sides, ...given, rate: given.rate };
  throw new LamellaError(
    `the reaction "${text}" has no rate`,
    `Write "rate ${reversible ? 'FORWARD REVERSE' : 'LAMBDA'}" after it.`,
  );
}

function readSrbd(words: Words, { id, group }: Identity): Action<Fix> {
  const seed = words.integer('the seed', 1, 2 ** 31 - 1);
  const [list, energies]: [library.Reaction[], Record<string, number>] = [[], Object.create(null)];
  const options: Partial<Writable<library.ReactionOptions>> = {};
  let file: { path: string; every: number } | undefined;
  words.keywords({
    react: () => list.push(readReaction(words)),
    bonded: () => (options.bondedPartners = words.yesNo('bonded')),
    temperature: () => (options.temperature = words.number('the temperature', 'nonNegative')),
    boltzmann: () => (options.energyFactor = words.yesNo('boltzmann')),
    energy: () => (energies[words.next('the type')] = words.number('the energy')),
    room: () => (options.room = words.integer('the room for new particles')),
    file: () => (file = { path: words.next('the file name'), every: words.integer('the interval', 1) }),
  });
  if (list.length === 0) throw new LamellaError('there is no reaction', `Write: ${words.usage}`);
  const make = (temperature?: number): library.Reactions =>
    library.reactions({ temperature, ...options, seed, group, reactions: list, energies });
  make();
  return (session) => {
    const [{ system, log }, stage] = [session, make(session.statedTemperature)];
    stage.check(system);
    const series = file && new SpeciesSeries(file, stage, system, group);
    return {
      ...reactionOutputs(stage, system, group),
      stage: () => stage,
      observer: series?.observer,
      path: file?.path,
      save: () => ({ reactions: stage.save?.(), series: series?.save() }),
      restore(saved) {
        const { reactions, series: progress } = saved as Record<'reactions' | 'series', library.Saved>;
        stage.restore?.(reactions);
        series?.restore(progress);
      },
      summarise() {
        const { lines, warnings } = summaryOf(id, stage.statistics(system));
        for (const line of lines) log.print(line);
        for (const warning of warnings) log.warn(warning);
      },
      close: () => series?.close(),
    };
  };
}

function readRetype(words: Words, identity: Identity): Action<Fix> {
  const [every, from, to] = [
    words.integer('the interval', 1),
    words.typeRange('the types to change'),
    words.type('the new type'),
  ];
  const given: { region?: string; molecules?: string; whole?: boolean } = {};
  words.keywords({
    region: () => (given.region = words.use('region')),
    molecule: () => (given.molecules = words.next('the molecules')),
    whole: () => (given.whole = words.yesNo('whole')),
  });
  return (session) => {
    const { system } = session;
    const options = { every, from: from(system), to: to(system), group: identity.group, wholeMolecules: given.whole };
    const highest = system.particles.molecules.reduce((most, each) => Math.max(most, each), 0);
    const molecules =
      given.molecules === undefined ? undefined : new Set(parseRange('the molecule', given.molecules, highest));
    return stagedFix(session, identity, {
      scalar: 'intensive',
      make(inputs) {
        const inside = inputs.within(given.region);
        const value = async (frame: library.Frame): Promise<(index: number) => boolean> => {
          const isIn = await inside?.value(frame);
          return (index) => isIn?.[index] !== 0 && (molecules?.has(system.particles.molecules[index]) ?? true);
        };
        return library.retyping({ ...options, where: { reads: inside?.reads ?? {}, value } });
      },
    });
  };
}

export const REACTION_FIXES: FixStyles = {
  srbd: {
    usage:
      'SEED react "A + B -> C + D" rate LAMBDA [REVERSE] [radius R] [react ...]... [bonded yes|no] [temperature T] ' +
      '[boltzmann yes|no] [energy TYPE E]... [room N] [file FILE N]',
    summary:
      "Lamella's own: [stochastic reactions](reactions.md) at physical rates. It reports species, events and rate constants.",
    read: readSrbd,
  },
  retype: {
    usage: 'N TYPES NEW_TYPE [region REGION] [molecule ID|FIRST*LAST] [whole yes|no]',
    summary: "Lamella's own: [changes types](reactions.md#changing-types-by-hand) every N steps, and reports how many.",
    read: readRetype,
  },
};
