/** Making and removing bonded terms, and numbering particles and molecules anew. */
import { LamellaError } from '../../errors.js';
import { bondNeighbours, type MoleculeNumbering, numberMolecules, type System } from '../../library.js';
import type { Words } from '../words.js';
import { checkStyleHolds, readStyle, type Styles, systemWithWeights, TERM_KINDS } from './building-words.js';
import type { Action, Commands } from './command.js';

type TermKind = (typeof TERM_KINDS)[number];

const ARITY = { bond: 2, angle: 3, dihedral: 4, improper: 4 };

const single = (kind: TermKind): Styles<Action>[string] => ({
  usage: `TYPE${' ID'.repeat(ARITY[kind])}`,
  summary: `One ${kind}.`,
  read(words) {
    const typeIn = words.type(`the ${kind} type`, kind);
    const ids = Array.from({ length: ARITY[kind] }, () => words.integer('the id', 1));
    return ({ system }) => system.terms(kind).add(typeIn(system), ids);
  },
});

const CREATORS: Styles<Action> = {
  many: {
    usage: 'GROUP OTHERS TYPE RMIN RMAX',
    summary: 'Between all such pairs, unless they are bonded or have a special weight of 0.',
    differs: 'It needs no pair style and no particular `special_bonds`.',
    read(words) {
      const [group, others, typeIn] = [words.use('group'), words.use('group'), words.type('the bond type', 'bond')];
      const between = [words.number('the least length', 'nonNegative'), words.number('the greatest length')] as const;
      return (session) => {
        const system = systemWithWeights(session);
        const added = bondNeighbours(system, { type: typeIn(system), between, group, others });
        session.log.print(`Added ${added} bonds, new total = ${system.bonds.count}`);
      };
    },
  },
  ...Object.fromEntries(TERM_KINDS.map((kind) => [`single/${kind}`, single(kind)])),
};

/** Which terms of a kind a style of delete_bonds means, of those in the group. */
type TermTest = (system: System, kind: TermKind) => (term: number) => boolean;

const byType = (wanted: TermKind): Styles<TermTest>[string] => ({
  usage: 'TYPES',
  summary: `The ${wanted}s of these types.`,
  read(words) {
    // Type 0 is that of broken bonds, which Lamella does not keep.
    const typesIn = words.take('0') ? () => [] : words.typeRange(`the ${wanted} type`, wanted);
    return (system, kind) => {
      const [listed, { types }] = [new Set(kind === wanted ? typesIn(system) : []), system.terms(kind)];
      return (term) => listed.has(types[term]);
    };
  },
});

const NOTHING: TermTest = () => () => false;

const DELETIONS: Styles<TermTest> = {
  multi: { usage: '', summary: 'Terms of all kinds.', read: () => () => () => true },
  atom: {
    usage: 'TYPES',
    summary: 'Terms with a member of these types.',
    read(words) {
      const typesIn = words.typeRange('the type');
      return (system, kind) => {
        const [listed, { particles }] = [new Set(typesIn(system)), system];
        const found = new Set(
          system.terms(kind).among(
            particles.where((index) => listed.has(particles.types[index])),
            'any',
          ),
        );
        return (term) => found.has(term);
      };
    },
  },
  ...Object.fromEntries(TERM_KINDS.map((kind) => [kind, byType(kind)])),
  stats: { usage: '', summary: 'Only prints how many there are.', read: () => NOTHING },
};

function readDeleteBonds(words: Words): Action {
  const group = words.use('group');
  const testIn = readStyle(words, 'delete_bonds GROUP', DELETIONS).read(words);
  const said = new Set<string>();
  while (!words.done) said.add(words.choice('the keyword', ['any', 'remove', 'special', 'undo']));
  if (testIn !== NOTHING && (said.has('undo') || !said.has('remove'))) {
    throw new LamellaError(
      'terms cannot be switched off and on again, only removed',
      'Add "remove special". To keep their exclusions, use "set" to give them a type with no stiffness.',
    );
  }
  return (session) => {
    const system = systemWithWeights(session);
    const members = system.groups.indices(group);
    for (const kind of TERM_KINDS) {
      const terms = system.terms(kind);
      const doomed = terms.among(members, said.has('any') ? 'any' : 'all').filter(testIn(system, kind));
      const freesPairs = kind === 'bond' && doomed.length > 0 && system.specialWeights.some((weight) => weight !== 1);
      if (freesPairs && !said.has('special')) {
        throw new LamellaError('removed bonds cannot leave their special pairs behind', 'Add "special".');
      }
      terms.remove(doomed);
      if (terms.typeCount > 0) session.log.print(`  ${terms.count} total ${kind}s, ${doomed.length} removed`);
    }
  };
}

const RESETS: Styles<Action> = {
  id: {
    usage: '[sort yes|no]',
    summary: 'Numbers the particles from 1, with no gaps.',
    differs: 'They keep their order, whatever `sort` says.',
    read(words) {
      words.keywords({ sort: () => words.yesNo('sort') });
      return ({ system }) => system.closeIdGaps();
    },
  },
  mol: {
    usage: 'GROUP [compress yes|no] [offset N] [single yes|no]',
    summary: 'Gives one molecule id to each set of particles that bonds connect.',
    read(words) {
      let options: MoleculeNumbering = { group: words.use('group') };
      words.keywords({
        compress: () => (options = { ...options, consecutive: words.yesNo('compress') }),
        offset: () => (options = { ...options, offset: words.take('-1') ? undefined : words.integer('the offset') }),
        single: () => (options = { ...options, singles: words.yesNo('single') }),
      });
      return (session) => {
        checkStyleHolds(session, 'molecule');
        session.log.print(`  number of new molecule IDs = ${numberMolecules(session.system, options)}`);
      };
    },
  },
};

export const TOPOLOGY_COMMANDS: Commands = {
  create_bonds: {
    usage: 'STYLE ... [special yes|no]',
    summary: 'Adds bonded terms.',
    differs: 'Special pairs always follow from the bonds, whatever `special` says.',
    styles: CREATORS,
    read(words) {
      const create = readStyle(words, 'create_bonds', CREATORS).read(words);
      words.keywords({ special: () => words.yesNo('special') });
      return create;
    },
  },
  delete_bonds: {
    usage: 'GROUP STYLE ... [any] remove [special]',
    summary: 'Removes terms that have all of their members in a group, or with `any` one of them.',
    differs: '`remove` is needed and `undo` is refused. Bonds need `special` too, unless all special weights are 1.',
    styles: DELETIONS,
    read: readDeleteBonds,
  },
  reset_atoms: {
    usage: 'STYLE ...',
    summary: 'Numbers particles or molecules anew.',
    styles: RESETS,
    read: (words) => readStyle(words, 'reset_atoms', RESETS).read(words),
  },
  reset_atom_ids: {
    ...RESETS.id,
    summary: 'The earlier name of `reset_atoms id`.',
    read: (words) => RESETS.id.read(words),
  },
  reset_mol_ids: {
    ...RESETS.mol,
    summary: 'The earlier name of `reset_atoms mol`.',
    read: (words) => RESETS.mol.read(words),
  },
};
