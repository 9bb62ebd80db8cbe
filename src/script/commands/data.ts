import { LamellaError } from '../../errors.js';
import { CROSS_TERMS, TYPE_KINDS } from '../../formats/data-header.js';
import { type DataPlacement, readDataSections } from '../../formats/data-reader.js';
import { isInteger } from '../../formats/numbers.js';
import { type System, type TypeKind, writeDataFile } from '../../library.js';
import { coefficientSections, readCoefficients } from '../coefficient-sections.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import type { Commands } from './command.js';
import { describeBox, perAxis, roomKeywords } from './geometry.js';

type Offsets = (system: System) => Pick<DataPlacement, 'idOffset' | 'moleculeOffset'>;

function readAdd(words: Words): Offsets {
  if (isInteger(words.peek() ?? '')) {
    const idOffset = words.integer('the offset of ids');
    const moleculeOffset = isInteger(words.peek() ?? '') ? words.integer('the offset of molecule ids') : 0;
    return () => ({ idOffset, moleculeOffset });
  }
  if (words.choice('add', ['append', 'merge']) === 'merge') return () => ({});
  return ({ particles }) => ({
    idOffset: particles.ids.at(-1),
    moleculeOffset: particles.molecules.reduce((a, b) => Math.max(a, b), 0),
  });
}

const sizesOf = (system: System | undefined): number[] =>
  TYPE_KINDS.map((kind) => (kind === 'atom' ? system?.particles : system?.terms(kind))?.count ?? 0);

function readData(session: Session, path: string, placement: DataPlacement, withCoefficients: boolean): void {
  const { log, atomStyle, units, dimension, boundaries } = session;
  const before = sizesOf(placement.into);
  const options = { atomStyle, units, dimension, boundaries, onWarning: (message: string) => log.warn(message) };
  const { system, coefficients } = readDataSections(path, { ...options, ...placement });
  const added = sizesOf(system).map((size, place) => `${size - before[place]} ${TYPE_KINDS[place]}s`);
  log.print(`Read ${added.filter((count, place) => place === 0 || !count.startsWith('0')).join(', ')}`);
  log.print(`  ${describeBox(system.box)}`);
  if (placement.into) system.settle();
  else session.adopt(system);
  for (const [section, rows] of withCoefficients ? coefficients : []) {
    if (rows.length === 0) continue;
    if (section.name in CROSS_TERMS) {
      throw new LamellaError(
        'Lamella has no class 2 cross terms',
        'Add "nocoeff" to read_data, and give the coefficients of other styles in the script.',
        section.location,
      );
    }
    readCoefficients(section, rows, session);
  }
}

export const DATA_COMMANDS: Commands = {
  read_data: {
    usage:
      'FILE [add append|merge|ID_OFFSET [MOLECULE_OFFSET]] [offset ATOM BOND ANGLE DIHEDRAL IMPROPER] [shift X Y Z] ' +
      '[group NAME] [extra/KIND/types N] [extra/KIND/per/atom N] [nocoeff]',
    summary: 'Reads a box, particles, topology and coefficients from a data file, or adds them to the box that exists.',
    differs:
      'Sections come in any order. A file whose comment after "Atoms" names a style with other columns is refused if ' +
      'its rows fit that style.',
    read(words) {
      const path = words.next('the file name');
      const extraTypes: Partial<Record<TypeKind, number>> = {};
      let placement: DataPlacement = { extraTypes };
      let [add, withCoefficients]: [Offsets | undefined, boolean] = [undefined, true];
      const place = (more: DataPlacement): DataPlacement => (placement = { ...placement, ...more });
      const byKind = <T>(entry: (kind: TypeKind) => [string, T]): Record<string, T> =>
        Object.fromEntries(TYPE_KINDS.map(entry));
      words.keywords({
        add: () => (add = readAdd(words)),
        offset: () => place({ typeOffsets: byKind((kind) => [kind, words.integer(`the offset of ${kind} types`)]) }),
        shift: () => place({ shift: perAxis((_, name) => words.number(`the shift along ${name}`)) }),
        group: () => place({ group: words.define('group') }),
        nocoeff: () => (withCoefficients = false),
        ...byKind((kind) => [`extra/${kind}/types`, () => (extraTypes[kind] = words.integer('the number of types'))]),
        ...roomKeywords(words),
        fix: () => {
          throw new LamellaError(
            'no fix of Lamella reads a section of a data file',
            'Remove the keyword and the section.',
          );
        },
      });
      return (session) => {
        if (!add && session.created)
          throw new LamellaError('the box exists already', 'To add the file to it, put "add append" after its name.');
        const into = add && { into: session.system, ...add(session.system) };
        readData(session, path, { ...placement, ...into }, withCoefficients);
      };
    },
  },
  write_data: {
    usage: 'FILE [nocoeff] [pair ii|ij] [nolabelmap] [types numeric|labels] [nofix] [noinit]',
    summary: 'Writes a data file with every digit. With DPD use "pair ij", or the unlike pairs are left out.',
    differs: 'An older file of that name is replaced only once the new one is whole.',
    read(words) {
      const path = words.next('the file name');
      let [withCoefficients, everyPair, listLabels, useLabels] = [true, false, true, false];
      words.keywords({
        nocoeff: () => (withCoefficients = false),
        pair: () => (everyPair = words.choice('pair', ['ii', 'ij']) === 'ij'),
        nolabelmap: () => (listLabels = false),
        types: () => (useLabels = words.choice('types', ['numeric', 'labels']) === 'labels'),
        nofix: () => undefined,
        noinit: () => undefined,
      });
      if (useLabels && !listLabels)
        throw new LamellaError('the file would use labels that it does not list', 'Remove "nolabelmap".');
      return (session) => {
        const { system, simulation, atomStyle, units } = session;
        writeDataFile(path.replace('*', String(simulation.step)), system, {
          atomStyle,
          title: `LAMMPS data file written by Lamella, timestep = ${simulation.step}, units = ${units.name}`,
          labels: useLabels ? 'used' : listLabels ? 'listed' : 'none',
          coefficients: withCoefficients ? coefficientSections(session, everyPair) : undefined,
        });
      };
    },
  },
};
