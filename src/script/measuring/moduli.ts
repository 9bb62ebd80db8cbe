/** Elastic constants and the moduli of membranes. */
import { LamellaError } from '../../errors.js';
import { quantityLines, withError } from '../../formats/quantities.js';
import { saveLines } from '../../formats/text.js';
import * as library from '../../library.js';
import type { ComputeStyles } from '../computes.js';
import type { Fix, FixStyles } from '../fix.js';
import type { Session } from '../session.js';
import { keysOf, type Words } from '../words.js';
import { outsideMinimisation } from './cadence.js';
import { checkGroupIsAll } from './reading.js';

/** The rows and columns of a symmetric matrix in the order of LAMMPS: the diagonal, and then what is above it. */
const UPPER_ENTRIES = [
  ...[0, 1, 2, 3, 4, 5].map((row) => [row, row]),
  ...[0, 1, 2, 3, 4].flatMap((row) => [1, 2, 3, 4, 5].slice(row).map((column) => [row, column])),
];

const BORN_KINDS: Readonly<Record<string, readonly library.TermKind[]>> = {
  pair: ['pair', 'coulomb', 'field'],
  ...{ bond: ['bond'], angle: ['angle'], dihedral: ['dihedral'], improper: ['improper'], kspace: ['kspace'] },
};

export const BORN_STYLES: ComputeStyles = {
  'born/matrix': {
    usage: `[${keysOf(BORN_KINDS).join('|')}]... | numdiff DELTA PRESSURE_COMPUTE`,
    summary:
      'The 21 second derivatives of the energy in strain: the Born term of the [elastic constants](elasticity.md).',
    differs:
      'It has every style, and `kspace` too. `numdiff` takes every term, whatever the compute counts. For lj/cut it agrees with the `numdiff` of LAMMPS 22 Jul 2025, which the formula of that version does not.',
    read(words, { group }) {
      const [named, given]: [string[], { strain?: number; compute?: string }] = [[], {}];
      words.keywords({
        ...Object.fromEntries(keysOf(BORN_KINDS).map((name) => [name, () => named.push(name)])),
        numdiff: () =>
          Object.assign(given, { strain: words.number('the strain', 'positive'), compute: words.use('compute') }),
      });
      if (given.compute && named.length > 0)
        throw new LamellaError('numdiff takes every term', `Remove "${named[0]}".`);
      const kinds = named.length > 0 ? named.flatMap((name) => BORN_KINDS[name]) : undefined;
      const value = async (frame: library.Frame): Promise<Float64Array> => {
        const matrix = await library.bornMatrix(frame, {
          kinds,
          group: given.strain ? 'all' : group,
          strain: given.strain,
        });
        return Float64Array.from(UPPER_ENTRIES, ([row, column]) => matrix[row][column]);
      };
      return ({ computes }) => {
        if (given.compute) computes.part(given.compute, 'useTemperature', 'pressure');
        return { vector: { length: UPPER_ENTRIES.length, needsEnergies: true, value } };
      };
    },
  },
};

interface Measurement<R> extends library.Observer, Pick<library.ElasticConstants, 'frames' | 'save' | 'restore'> {
  results(): R;
}

interface Showing<R> {
  readonly id: string;
  readonly path: string | undefined;
  readonly length: number;
  values(results: R): number[];
  details?(results: R): string[];
}

/** It gathers frames over all the runs that it sees, and reports after each. */
function measuringFix<R extends library.Results>(
  { log }: Session,
  measurement: Measurement<R>,
  showing: Showing<R>,
): Fix {
  const { id, path, length } = showing;
  let reported = 0;
  return {
    ...{ path, observer: outsideMinimisation(measurement), save: () => measurement.save() },
    vector: {
      length,
      value: () =>
        measurement.frames > 0 ? Float64Array.from(showing.values(measurement.results())) : new Float64Array(length),
    },
    restore(saved) {
      if (!measurement.restore(saved)) log.warn(`the fix "${id}" has changed since the checkpoint, so it starts again`);
    },
    summarise() {
      if (measurement.frames === reported) return;
      reported = measurement.frames;
      const results = measurement.results();
      const lines = [...quantityLines(results.quantities), ...(showing.details?.(results) ?? [])];
      for (const line of [
        `${results.title} of fix ${id}, from ${reported} frames:`,
        ...lines.map((line) => `  ${line}`),
      ])
        log.print(line);
      for (const warning of results.warnings) log.warn(`fix ${id}: ${warning}`);
      if (path) saveLines(path, 'replace', [JSON.stringify(results)]);
    },
    close() {
      if (measurement.frames === 0) log.warn(`the fix "${id}" sampled no frame: run for longer, or lower Nevery`);
    },
  };
}

const readSchedule = (words: Words): library.FluctuationOptions => ({
  every: words.integer('Nevery', 1),
  temperature: words.number('the temperature', 'positive'),
});

function slabLines({ slabs = [] }: library.ElasticResults): string[] {
  const shown = ['11', '22', '33', '12', '13', '23', '44', '55', '66'];
  const rows = slabs.map(({ position, hooke }) => [
    position.toPrecision(4),
    ...shown.map(([row, column]) => withError(hooke[Number(row) - 1][Number(column) - 1])),
  ]);
  const table = rows.length > 0 ? [['slab at', ...shown.map((entry) => `H${entry}`)], ...rows] : [];
  const widths = table[0]?.map((_, column) => Math.max(...table.map((row) => row[column].length)));
  return table.map((row) => row.map((cell, column) => cell.padStart(widths[column])).join('  '));
}

export const MODULUS_FIXES: FixStyles = {
  elastic: {
    usage: 'NEVERY T [slabs x|y|z N] [center GROUP] [born N] [file FILE.json]',
    summary:
      '[Elastic constants](elasticity.md) from the fluctuations of stress. Its vector has the 21 entries of `born/matrix`.',
    differs: 'LAMMPS has no such style.',
    read(words, { id, group }) {
      checkGroupIsAll(group, 'use "slabs" for a part of the box');
      const schedule = readSchedule(words);
      const given: { slabs?: library.ElasticOptions['slabs']; center?: string; bornEvery?: number; path?: string } = {};
      words.keywords({
        slabs: () =>
          (given.slabs = {
            axis: words.choice('the axis', ['x', 'y', 'z']),
            count: words.integer('the number of slabs', 2),
          }),
        center: () => (given.center = words.use('group')),
        born: () => (given.bornEvery = words.integer('the frames between Born terms', 1)),
        file: () => (given.path = words.next('the file name')),
      });
      const { slabs, center, bornEvery, path } = given;
      if (center && !slabs) throw new LamellaError('there are no slabs to centre', 'Add "slabs z N".');
      return (session) =>
        measuringFix(
          session,
          new library.ElasticConstants(session.system, {
            ...schedule,
            bornEvery,
            slabs: slabs && { ...slabs, center },
          }),
          {
            ...{ id, path, length: UPPER_ENTRIES.length, details: slabLines },
            values: ({ hooke }) => UPPER_ENTRIES.map(([row, column]) => hooke[row][column].value),
          },
        );
    },
  },
  'bend/virtual': {
    usage: 'NEVERY T [cut HEIGHT] [file FILE.json]',
    summary:
      'The moduli of a thin membrane by [virtual bending](membranes.md#virtual-bending). Its vector has kappa, the saddle-splay modulus and kappa C0, and then their errors.',
    differs: 'LAMMPS has no such style.',
    read(words, { id, group }) {
      const [schedule, given]: [library.FluctuationOptions, { cut?: number; path?: string }] = [
        readSchedule(words),
        {},
      ];
      words.keywords({
        cut: () => (given.cut = words.number('the cut', 'positive')),
        file: () => (given.path = words.next('the file name')),
      });
      return (session) =>
        measuringFix(session, new library.VirtualBending(session.system, { ...schedule, group, cut: given.cut }), {
          ...{ id, path: given.path, length: 6 },
          values(results) {
            const estimates = [results.bendingModulus, results.saddleSplayModulus, results.modulusTimesCurvature];
            return [...estimates.map(({ value }) => value), ...estimates.map(({ error }) => error || 0)];
          },
        });
    },
  },
};
