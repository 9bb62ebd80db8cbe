import {
  type RandomChoice,
  selectInRegion,
  selectMolecules,
  selectOverlapping,
  selectRandomly,
} from '../../library.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import {
  checkStyleHolds,
  readRegion,
  readRegionOrNull,
  readSeed,
  readStyle,
  type Styles,
  styleHolds,
  systemWithWeights,
  TERM_KINDS,
} from './building-words.js';
import type { Action, Commands } from './command.js';

/** "REGION|NULL", for the members of a group that are in it. */
function readCandidates(words: Words, group: string): Action<Int32Array> {
  const regionIn = readRegionOrNull(words);
  return async (session) => {
    const [{ system }, region] = [session, await regionIn(session)];
    return region ? selectInRegion(system, region).filter(system.groups.test(group)) : system.groups.indices(group);
  };
}

const STYLES: Styles<Action<Int32Array>> = {
  group: {
    usage: 'GROUP',
    summary: 'The members of a group.',
    read(words) {
      const group = words.use('group');
      return ({ system }) => system.groups.indices(group);
    },
  },
  region: {
    usage: 'REGION',
    summary: 'The particles in a region.',
    read(words) {
      const regionIn = readRegion(words);
      return async (session) => selectInRegion(session.system, await regionIn(session));
    },
  },
  overlap: {
    usage: 'DISTANCE GROUP OTHERS',
    summary: 'Members of the first group that are too near to one of the second, unless their special weight is 0.',
    differs: 'It needs no pair style, and the distance may exceed the cutoff.',
    read(words) {
      const distance = words.number('the distance', 'nonNegative');
      const [group, others] = [words.use('group'), words.use('group')];
      return (session) => selectOverlapping(systemWithWeights(session), { distance, group, others });
    },
  },
  porosity: {
    usage: 'REGION FRACTION SEED',
    summary: 'Each particle in a region, with a probability.',
    read(words) {
      const candidatesIn = readCandidates(words, 'all');
      const choice = { probability: words.number('the fraction', 'nonNegative'), seed: readSeed(words) };
      return async (session) => selectRandomly(session.system, await candidatesIn(session), choice);
    },
  },
  random: {
    usage: 'fraction|count VALUE yes|no GROUP REGION|NULL SEED',
    summary: 'A fraction, which "yes" makes exact, or a number, which "no" allows to exceed what there is.',
    read(words) {
      const byCount = words.choice('the measure', ['fraction', 'count']) === 'count';
      const value = byCount ? words.integer('the number') : words.number('the fraction', 'nonNegative');
      const exact = words.yesNo('whether it is exact');
      const [candidatesIn, seed] = [readCandidates(words, words.use('group')), readSeed(words)];
      return async (session) => {
        const candidates = await candidatesIn(session);
        if (byCount && !exact && value > candidates.length) {
          session.log.warn(`there are only ${candidates.length} of the ${value} particles to delete`);
          return candidates;
        }
        const fraction: RandomChoice = exact ? { share: value, seed } : { probability: value, seed };
        return selectRandomly(session.system, candidates, byCount ? { count: value, seed } : fraction);
      };
    },
  },
};

function warnOfCutTerms({ system, log }: Session, doomed: Int32Array): void {
  for (const terms of TERM_KINDS.map((kind) => system.terms(kind))) {
    const cut = terms.among(doomed, 'any').length - terms.among(doomed).length;
    if (cut === 0) continue;
    log.warn(`${cut} ${terms.kind}s lost a member and were deleted too; "bond yes" or "mol yes" says what is meant`);
  }
}

export const DELETE_ATOMS_COMMANDS: Commands = {
  delete_atoms: {
    usage: 'STYLE ... [compress yes|no] [bond yes|no] [mol yes|no]',
    summary: 'Removes particles. Ids are compressed only in atom styles without bonds.',
    differs:
      'A term that loses a member is always removed, with a warning unless `bond yes` is given. Special pairs ' +
      'follow from the bonds that are left.',
    styles: STYLES,
    read(words) {
      const select = readStyle(words, 'delete_atoms', STYLES).read(words);
      const wanted = { compress: true, bond: false, mol: false };
      words.keywords({
        compress: () => (wanted.compress = words.yesNo('compress')),
        bond: () => (wanted.bond = words.yesNo('bond')),
        mol: () => (wanted.mol = words.yesNo('mol')),
      });
      return async (session) => {
        const { system, log } = session;
        if (wanted.mol) checkStyleHolds(session, 'molecule');
        const selected = await select(session);
        const doomed = wanted.mol ? selectMolecules(system, selected) : selected;
        if (!wanted.bond) warnOfCutTerms(session, doomed);
        system.removeParticles(doomed, { renumber: wanted.compress && !styleHolds(session, 'bond') });
        log.print(`Deleted ${doomed.length} atoms, new total = ${system.particles.count}`);
      };
    },
  },
};
