import { LamellaError, located } from '../../errors.js';
import { titleOf } from '../../formats/atom-styles.js';
import type { DataLine, DataSection } from '../../formats/data-outline.js';
import { readDataSections } from '../../formats/data-reader.js';
import { writeDataFile } from '../../library.js';
import { BONDED_STYLES, type BondedKind } from '../bonded-style.js';
import type { Session } from '../session.js';
import { keysOf, Words, withoutSuffix } from '../words.js';
import type { Commands } from './command.js';
import { setCoefficients } from './forces.js';
import { describeBox, roomKeywords } from './geometry.js';

const KINDS = keysOf(BONDED_STYLES);

const COEFFICIENT_SECTIONS: Readonly<Record<string, 'pair' | BondedKind>> = {
  'Pair Coeffs': 'pair',
  'PairIJ Coeffs': 'pair',
  ...Object.fromEntries(KINDS.map((kind) => [`${titleOf(kind)} Coeffs`, kind])),
};

function readCoefficients(section: DataSection, rows: readonly DataLine[], session: Session): void {
  const kind = COEFFICIENT_SECTIONS[section.name];
  const style = kind === 'pair' ? session.pairStyle : session.bondedStyles[kind];
  const written = section.style && withoutSuffix(section.style);
  if (!style || (written && written !== style.name)) {
    throw new LamellaError(
      `the file has ${kind} coefficients${written ? ` for ${written}` : ''}, and the ${kind} style is ${style?.name ?? 'not set'}`,
      `Put the matching ${kind}_style before read_data, or add "nocoeff" to read_data to skip all coefficients.`,
      section.location,
    );
  }
  for (const { words: row, location } of rows) {
    const words = new Words(section.name === 'Pair Coeffs' ? [row[0], ...row] : row, '');
    located(location, () => {
      setCoefficients(kind, words, session);
      words.end();
    });
  }
}

function coefficientSections({ system, pairStyle, bondedStyles }: Session, everyPair: boolean): Map<string, string[]> {
  const sections: [string, string[] | undefined][] = [
    [`${everyPair ? 'PairIJ' : 'Pair'} Coeffs # ${pairStyle?.name}`, pairStyle?.dataRows(system.typeCount, everyPair)],
    ...KINDS.map((kind): [string, string[] | undefined] => [
      `${titleOf(kind)} Coeffs # ${bondedStyles[kind]?.name}`,
      bondedStyles[kind]?.dataRows(system.terms(kind).typeCount),
    ]),
  ];
  return new Map(sections.map(([title, rows = []]) => [title, rows]));
}

export const DATA_COMMANDS: Commands = {
  read_data: {
    usage: 'FILE [nocoeff]',
    run(words, session) {
      if (session.created)
        throw new LamellaError('the box exists already', 'Use one read_data or create_box in a script.');
      const { log, atomStyle, units, dimension, boundaries } = session;
      const path = words.next('the file name');
      let withCoefficients = true;
      words.keywords({ nocoeff: () => (withCoefficients = false), ...roomKeywords(words) });
      const onWarning = (message: string): void => log.warn(message);
      const { system, coefficients } = readDataSections(path, { atomStyle, units, dimension, boundaries, onWarning });
      const counts = KINDS.filter((kind) => system.terms(kind).count > 0).map(
        (kind) => `${system.terms(kind).count} ${kind}s`,
      );
      log.print(`Read ${[`${system.particles.count} atoms`, ...counts].join(', ')}`);
      log.print(`  ${describeBox(system.box)}`);
      session.adopt(system);
      if (withCoefficients) for (const [section, rows] of coefficients) readCoefficients(section, rows, session);
    },
  },
  write_data: {
    usage: 'FILE [nocoeff] [pair ii|ij]',
    run(words, session) {
      const { system, simulation, atomStyle, units } = session;
      const path = words.next('the file name').replace('*', String(simulation.step));
      let [withCoefficients, everyPair] = [true, false];
      words.keywords({
        nocoeff: () => (withCoefficients = false),
        pair: () => (everyPair = words.choice('pair', ['ii', 'ij']) === 'ij'),
        nofix: () => undefined,
      });
      writeDataFile(path, system, {
        atomStyle,
        title: `LAMMPS data file written by Lamella, timestep = ${simulation.step}, units = ${units.name}`,
        coefficients: withCoefficients ? coefficientSections(session, everyPair) : undefined,
      });
    },
  },
};
