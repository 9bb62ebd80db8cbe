/** The sections of a data file that hold coefficients. */
import { LamellaError, located } from '../errors.js';
import { titleOf } from '../formats/atom-styles.js';
import type { DataLine, DataSection } from '../formats/data-outline.js';
import { BONDED_STYLES, type BondedKind } from './bonded-style.js';
import { setCoefficients } from './commands/forces.js';
import type { Session } from './session.js';
import { keysOf, Words, withoutSuffix } from './words.js';

const KINDS = keysOf(BONDED_STYLES);

const COEFFICIENT_SECTIONS: Readonly<Record<string, 'pair' | BondedKind>> = {
  'Pair Coeffs': 'pair',
  'PairIJ Coeffs': 'pair',
  ...Object.fromEntries(KINDS.map((kind) => [`${titleOf(kind)} Coeffs`, kind])),
};

export function readCoefficients(section: DataSection, rows: readonly DataLine[], session: Session): void {
  const kind = COEFFICIENT_SECTIONS[section.name];
  const style = kind === 'pair' ? session.forceField.pairStyle : session.forceField.bondedStyles[kind];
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

export function coefficientSections(
  { system, forceField: { pairStyle, bondedStyles } }: Session,
  everyPair: boolean,
): Map<string, string[]> {
  const sections: [string, string[] | undefined][] = [
    [`${everyPair ? 'PairIJ' : 'Pair'} Coeffs # ${pairStyle?.name}`, pairStyle?.dataRows(system.typeCount, everyPair)],
    ...KINDS.map((kind): [string, string[] | undefined] => [
      `${titleOf(kind)} Coeffs # ${bondedStyles[kind]?.name}`,
      bondedStyles[kind]?.dataRows(system.terms(kind).typeCount),
    ]),
  ];
  return new Map(sections.map(([title, rows = []]) => [title, rows]));
}
