import { LamellaError } from '../../errors.js';
import { readPotentialTable } from '../../formats/potential-table.js';
import type { MeshOptions, Point } from '../../library.js';
import { noStyle } from '../force-field.js';
import { BONDED_STYLES } from '../forces/bonded-styles.js';
import { CHARGED_STYLES } from '../forces/charged-styles.js';
import { fieldStyle, meshReaders } from '../forces/field-style.js';
import { MESHLESS } from '../forces/meshless-style.js';
import { PAIR_STYLES } from '../forces/pair-styles.js';
import {
  documented,
  FORCE_KINDS,
  type ForceKind,
  isHybrid,
  readAssignment,
  readChoice,
  readPartName,
  type StyleChoice,
  type TableReader,
} from '../forces/style.js';
import { keysIn, type Modifiers } from '../forces/style-state.js';
import type { Session } from '../session.js';
import type { StylesInForce } from '../styles-in-force.js';
import { keysOf, Words } from '../words.js';
import type { Command, Commands, Documented } from './command.js';
import { perAxis } from './geometry.js';
import { KSPACE_COMMANDS } from './kspace.js';

type Change = (session: Session) => void;

const PARTS = 'STYLE SETTINGS... [STYLE SETTINGS...]...';

const OVERLAYS: Readonly<Record<string, Documented>> = {
  'hybrid/overlay': { usage: PARTS, summary: 'A hybrid in which the sub-styles that a pair is given add up.' },
  'hybrid/scaled': {
    usage: `FACTOR ${PARTS.replace('[', '[FACTOR ')}`,
    summary: 'The same, with each sub-style multiplied.',
    differs: 'Factors are numbers, not variables, and that of a thermostat must be 1.',
  },
};

const OVER_PAIRS = { ...PAIR_STYLES, ...CHARGED_STYLES, meshless: MESHLESS };

function styleCommand(kind: ForceKind): Command {
  const known = kind === 'pair' ? { ...OVER_PAIRS, hpf: fieldStyle(OVER_PAIRS) } : BONDED_STYLES[kind];
  const mixing = kind === 'pair' ? ' Types mix within one sub-style.' : '';
  const manual: Record<string, Documented> = {
    ...Object.fromEntries(Object.entries(known).map(([name, style]) => [name, documented(kind, style)])),
    hybrid: {
      usage: PARTS,
      summary: `Several styles. \`${kind}_coeff\` names one, or \`none\`, after the types.${mixing}`,
    },
    ...(kind === 'pair' && OVERLAYS),
    none: { usage: '', summary: 'No force.' },
  };
  return {
    usage: 'STYLE [SETTINGS...]',
    summary: `Chooses the force ${kind === 'pair' ? 'between pairs of particles' : `of the ${kind}s`}.`,
    styles: manual,
    read(words, styles) {
      const name = words.style(`the ${kind} style`, keysOf(manual));
      const choice = name === 'none' ? null : readChoice(kind, name, known, words);
      styles[kind] = choice;
      return ({ forceField }) => forceField.choose(kind, choice);
    },
  };
}

/** Reads words whose meaning depends on the style. If that is not known yet, they are read by the action. */
function underStyle(
  kind: ForceKind,
  words: Words,
  styles: StylesInForce,
  read: (own: Words, choice: StyleChoice) => Change,
): Change {
  const known = styles[kind];
  if (known === null) throw noStyle(kind);
  if (known) return read(words, known);
  const later = new Words(words.rest(), words.usage);
  return (session) => {
    const change = read(later, session.forceField.edit(kind).choice);
    later.end();
    change(session);
  };
}

/** Reads a coefficient command, or a row of a data file. */
export function readCoefficientLine(kind: ForceKind, words: Words, choice: StyleChoice): Change {
  const ranges =
    kind === 'pair'
      ? [words.typeRange('the first type'), words.typeRange('the second type')]
      : [words.typeRange(`the ${kind} type`, kind)];
  const assignment = readAssignment(kind, choice, words);
  return ({ system, forceField, log }) => {
    const fromFile: TableReader = (file, keyword) =>
      readPotentialTable(file, keyword, { units: system.units.name, warn: (message) => log.warn(message) });
    const keys = keysIn(ranges.map((range) => range(system)));
    const given = assignment && {
      place: assignment.place,
      entry: assignment.entry(forceField.savedTables ?? fromFile),
    };
    forceField.edit(kind).assign(keys, given);
  };
}

const coefficientCommand = (kind: ForceKind): Command => ({
  usage: `${kind === 'pair' ? 'I J' : 'TYPE'} [SUB_STYLE] COEFFICIENTS...`,
  summary: `Gives the coefficients that \`${kind}_style\` lists. A type may be a label or a range.`,
  read(words, styles) {
    const change = underStyle(kind, words, styles, (own, choice) => readCoefficientLine(kind, own, choice));
    return (session) => {
      if (kind === 'pair' || session.system.typeCountOf(kind) > 0) return change(session);
      throw new LamellaError(`the system has no ${kind} types`, 'Check the data file or create_box.');
    };
  },
});

function readModifiers(words: Words, choice: StyleChoice): Change {
  const places = isHybrid(choice) && words.take('pair') ? [readPartName(words, choice)] : [...choice.parts.keys()];
  const [changes, mesh]: [Modifiers[], MeshOptions] = [[], {}];
  const readMesh = meshReaders(words, mesh);
  const refuse = (what: string, remedy: string): never => {
    throw new LamellaError(`${what} is not supported`, remedy);
  };
  words.keywords({
    shift: () => changes.push({ shift: words.yesNo('shift') }),
    tail: () => changes.push({ tail: words.yesNo('tail') }),
    mix: () => changes.push({ mixing: words.choice('the mixing rule', ['geometric', 'arithmetic', 'sixthpower']) }),
    ...readMesh,
    mesh() {
      const sized = /^\d/.test(words.peek() ?? '');
      if (sized) readMesh.mesh();
      changes.push({ mesh: undefined, onMesh: sized || words.yesNo('mesh') });
    },
    compute: () => words.yesNo('compute') || refuse('"compute no"', 'Use pair_style zero.'),
    special: () => refuse('a special weight for one sub-style', 'Use special_bonds, which applies to all.'),
    // These trade accuracy for speed in Coulomb styles, or choose among ways to the same result.
    table: () => words.integer('the table size'),
    tabinner: () => words.number('tabinner'),
    'neigh/trim': () => words.yesNo('neigh/trim'),
    nofdotr: () => undefined,
  });
  return ({ forceField }) => {
    const { modifiers } = forceField.edit('pair');
    for (const place of places) Object.assign(modifiers[place], ...changes, mesh);
  };
}

const NAMED_WEIGHTS: Readonly<Record<string, { lj: Point; coul?: Point }>> = {
  amber: { lj: [0, 0, 0.5], coul: [0, 0, 5 / 6] },
  charmm: { lj: [0, 0, 0] },
  dreiding: { lj: [0, 0, 1] },
  fene: { lj: [0, 1, 1] },
};

function readSpecialBonds(words: Words): Change {
  const weights: { lj: Point; coul: Point } = { lj: [0, 0, 0], coul: [0, 0, 0] };
  const listedOnly = { angle: false, dihedral: false };
  const readWeights = (): Point => perAxis((place) => words.number(`the 1-${place + 2} weight`, 'nonNegative'));
  const use = ({ lj, coul = lj }: { lj: Point; coul?: Point }): unknown => Object.assign(weights, { lj, coul });
  if (words.done) words.next('the keyword');
  words.keywords({
    lj: () => (weights.lj = readWeights()),
    coul: () => (weights.coul = readWeights()),
    'lj/coul': () => use({ lj: readWeights() }),
    ...Object.fromEntries(Object.entries(NAMED_WEIGHTS).map(([name, named]) => [name, () => use(named)])),
    angle: () => (listedOnly.angle = words.yesNo('angle')),
    dihedral: () => (listedOnly.dihedral = words.yesNo('dihedral')),
    extra: () => words.integer('the room for special neighbours'),
  });
  for (const [place, name] of keysOf(listedOnly).entries()) {
    if (!listedOnly[name] || (weights.lj[place + 1] === 1 && weights.coul[place + 1] === 1)) continue;
    throw new LamellaError(
      `"${name} yes" is not supported: the 1-${place + 3} weight applies to all pairs that many bonds apart`,
      `If the topology lists every ${name} along the bonds, remove the keyword: it changes nothing.`,
    );
  }
  return ({ forceField }) => {
    forceField.specialWeights = weights.lj;
    forceField.coulombWeights = weights.coul;
  };
}

export const FORCE_COMMANDS: Commands = {
  ...Object.fromEntries(
    FORCE_KINDS.flatMap((kind) => [
      [`${kind}_style`, styleCommand(kind)],
      [`${kind}_coeff`, coefficientCommand(kind)],
    ]),
  ),
  pair_modify: {
    usage:
      '[pair SUB_STYLE] [shift yes|no] [tail yes|no] [mix geometric|arithmetic|sixthpower] [mesh yes|no|NX NY NZ] [window cic|ORDER] [accuracy E]',
    summary:
      'Shifts energies to zero at the cutoff, adds the tail of lj/cut and lj/expand beyond it, or sets how types mix. ' +
      '`mesh` [sums a soft potential on a mesh](particle-field.md#pair-potentials-on-the-mesh), which `window` and `accuracy` describe. ' +
      '`table`, `tabinner`, `neigh/trim` and `nofdotr` are accepted and ignored.',
    differs: '`compute no` and `special` are refused. A style that has no tail gets a warning.',
    read: (words, styles) => underStyle('pair', words, styles, readModifiers),
  },
  special_bonds: {
    usage: '[lj|coul|lj/coul W12 W13 W14] [fene|amber|charmm|dreiding] [angle yes|no] [dihedral yes|no] [extra N]',
    summary:
      'Weighs the pair forces between particles one, two and three bonds apart. Each use resets the weights that it ' +
      'leaves out to 0, which also removes DPD forces between bonded beads.',
    differs: '`angle yes` and `dihedral yes` are refused unless their weight is 1.',
    read: readSpecialBonds,
  },
  dielectric: {
    usage: 'VALUE',
    summary: 'Divides the forces between charges.',
    read(words) {
      const value = words.number('the dielectric constant', 'positive');
      return ({ forceField }) => {
        forceField.dielectric = value;
      };
    },
  },
  ...KSPACE_COMMANDS,
};
