/** The sections of a data file that hold coefficients. */
import { LamellaError, located } from '../errors.js';
import { titleOf } from '../formats/atom-styles.js';
import type { DataLine, DataSection } from '../formats/data-outline.js';
import { readCoefficientLine } from './commands/forces.js';
import { FORCE_KINDS, type ForceKind } from './forces/style.js';
import type { Session } from './session.js';
import { Words, withoutSuffix } from './words.js';

const sectionOf = (kind: ForceKind, everyPair: boolean): string =>
  `${kind === 'pair' ? (everyPair ? 'PairIJ' : 'Pair') : titleOf(kind)} Coeffs`;

export function readCoefficients(section: DataSection, rows: readonly DataLine[], session: Session): void {
  const kind = FORCE_KINDS.find((each) => sectionOf(each, false) === section.name) ?? 'pair';
  const choice = session.forceField.choiceOf(kind);
  const written = section.style && withoutSuffix(section.style);
  const skipsAll = choice?.parts.every(({ words }) => words.includes('nocoeff'));
  if (!choice || (written && written !== choice.name && !skipsAll)) {
    throw new LamellaError(
      `the file has ${kind} coefficients${written ? ` for ${written}` : ''}, and the ${kind} style is ${choice?.name ?? 'not set'}`,
      `Put the matching ${kind}_style before read_data, or add "nocoeff" to read_data to skip all coefficients.`,
      section.location,
    );
  }
  for (const { words: row, location } of rows) {
    const words = new Words(section.name === 'Pair Coeffs' ? [row[0], ...row] : row, '');
    located(location, () => {
      const assign = readCoefficientLine(kind, words, choice);
      words.end();
      assign(session);
    });
  }
}

export const coefficientSections = ({ system, forceField }: Session, everyPair: boolean): Map<string, string[]> =>
  new Map(
    FORCE_KINDS.map((kind) => [
      `${sectionOf(kind, everyPair)} # ${forceField.choiceOf(kind)?.name}`,
      forceField.dataRows(kind, system, everyPair),
    ]),
  );
