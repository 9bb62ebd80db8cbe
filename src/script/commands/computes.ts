import { LamellaError } from '../../errors.js';
import { type Frame, groupStress, perParticleEnergy, perParticleStress, type TermKind } from '../../library.js';
import type { Compute } from '../computes.js';
import type { Session } from '../session.js';
import { keysOf, type Words } from '../words.js';
import type { DirectCommands } from './command.js';

/** LAMMPS counts a pair thermostat with the pair forces. No force here has a part in k-space, and no fix a virial. */
const POTENTIAL_KINDS: Readonly<Record<string, readonly TermKind[]>> = {
  pair: ['pair', 'drag', 'noise'],
  bond: ['bond'],
  angle: ['angle'],
  dihedral: ['dihedral'],
  improper: ['improper'],
  kspace: [],
  fix: [],
};
const VIRIAL_KINDS = Object.values(POTENTIAL_KINDS).flat();
const STRESS_KINDS: typeof POTENTIAL_KINDS = { ke: ['kinetic'], ...POTENTIAL_KINDS, virial: VIRIAL_KINDS };

function readKinds(words: Words, known: typeof POTENTIAL_KINDS): TermKind[] {
  const chosen = words.rest().map((word) => words.choice('the term', keysOf(known), word));
  return [...new Set((chosen.length > 0 ? chosen : keysOf(known)).flatMap((name) => known[name]))];
}

/** Particles outside the group get zero. */
function perAtom(group: string, width: number, measure: (frame: Frame) => Promise<Float64Array>): Compute {
  const evaluate = async (frame: Frame): Promise<Float64Array> => {
    const isMember = frame.system.groups.test(group);
    return (await measure(frame)).map((value, at) => (isMember(Math.floor(at / width)) ? value : 0));
  };
  return { scope: 'per-atom', width, evaluate };
}

const stressStyle =
  (centroid: boolean) =>
  (group: string, words: Words): Compute => {
    words.choice('the temperature compute', ['NULL', 'thermo_temp']);
    const kinds = readKinds(words, STRESS_KINDS);
    return perAtom(group, centroid ? 9 : 6, (frame) => perParticleStress(frame, { kinds, centroid }));
  };

interface Reduction {
  readonly start: number;
  readonly add: (total: number, value: number) => number;
  readonly kind?: 'sum' | 'mean';
}

const adding = (term: (value: number) => number, kind: Reduction['kind']): Reduction => ({
  start: 0,
  add: (total, value) => total + term(value),
  kind,
});

const REDUCTIONS: Readonly<Record<string, Reduction>> = {
  sum: adding((value) => value, 'sum'),
  ave: adding((value) => value, 'mean'),
  sumsq: adding((value) => value ** 2, 'sum'),
  avesq: adding((value) => value ** 2, 'mean'),
  sumabs: adding(Math.abs, 'sum'),
  aveabs: adding(Math.abs, 'mean'),
  min: { start: Infinity, add: (least, value) => Math.min(least, value) },
  max: { start: -Infinity, add: (most, value) => Math.max(most, value) },
};

const VECTORS = { '': 'positions', v: 'velocities', f: 'forces' } as const;

function readInputs(words: Words, { computes }: Session): ((frame: Frame) => Promise<Float64Array>)[] {
  return words.list('an input').flatMap((word) => {
    const references = computes.resolve(word, 'per-atom');
    if (references) return references.map((reference) => (frame: Frame) => computes.column(reference, frame));
    const [, prefix, name] = /^([vf]?)([xyz])$/.exec(word) ?? [];
    if (!name)
      throw new LamellaError(
        `compute reduce has no input "${word}"`,
        'Use x, vx, fx and their twins, or a per-atom compute.',
      );
    return async (frame: Frame) =>
      (await frame.snapshot())[VECTORS[prefix as keyof typeof VECTORS]].filter(
        (_, at) => at % 3 === 'xyz'.indexOf(name),
      );
  });
}

function reduceStyle(group: string, words: Words, session: Session): Compute {
  const { start, add, kind } = REDUCTIONS[words.choice('the mode', keysOf(REDUCTIONS))];
  const inputs = readInputs(words, session);
  const evaluate = async (frame: Frame): Promise<Float64Array> => {
    const { groups } = session.system;
    if (kind !== 'sum') groups.filledBit(group);
    const [members, results] = [groups.indices(group), new Float64Array(inputs.length)];
    for (const [place, input] of inputs.entries()) {
      const values = await input(frame);
      results[place] =
        members.reduce((total, index) => add(total, values[index]), start) / (kind === 'mean' ? members.length : 1);
    }
    return results;
  };
  return { scope: 'global', width: inputs.length, extensive: kind === 'sum', evaluate };
}

function voronoiStyle(group: string, words: Words, { system }: Session): Compute {
  system.groups.filledBit(group);
  const kinds = readKinds(words, STRESS_KINDS);
  const evaluate = async (frame: Frame): Promise<Float64Array> => {
    const { pressureTensor, pressure, shear, volume } = await groupStress(frame, group, { kinds });
    return Float64Array.of(...Object.values(pressureTensor), pressure, shear, volume);
  };
  return { scope: 'global', width: 9, evaluate };
}

const STYLES: Readonly<
  Record<string, { usage: string; read(group: string, words: Words, session: Session): Compute }>
> = {
  'stress/atom': { usage: 'NULL [TERMS...]', read: stressStyle(false) },
  'centroid/stress/atom': { usage: 'NULL [TERMS...]', read: stressStyle(true) },
  'pe/atom': {
    usage: '[TERMS...]',
    read(group, words) {
      const kinds = readKinds(words, POTENTIAL_KINDS);
      return perAtom(group, 1, (frame) => perParticleEnergy(frame, { kinds }));
    },
  },
  'ke/atom': {
    usage: '',
    read: (group) => perAtom(group, 1, (frame) => perParticleEnergy(frame, { kinds: ['kinetic'] })),
  },
  reduce: { usage: 'MODE INPUTS...', read: reduceStyle },
  'stress/voronoi': { usage: '[TERMS...]', read: voronoiStyle },
};

export const COMPUTE_COMMANDS: DirectCommands = {
  compute: {
    usage: 'ID GROUP STYLE ...',
    run(words, session) {
      const [id, group] = [words.next('the id'), words.next('the group')];
      session.system.groups.test(group);
      const style = words.style('the compute style', keysOf(STYLES));
      words.usage = `compute ID GROUP ${style} ${STYLES[style].usage}`;
      session.computes.define(id, STYLES[style].read(group, words, session));
    },
  },
  uncompute: { usage: 'ID', run: (words, { computes }) => computes.remove(words.next('the id')) },
};
