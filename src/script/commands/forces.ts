import { LamellaError } from '../../errors.js';
import type { Point } from '../../library.js';
import { BONDED_STYLES, type BondedKind, BondedStyle } from '../bonded-style.js';
import { PAIR_STYLE_NAMES, PairStyle } from '../pair-style.js';
import type { Session } from '../session.js';
import { keysOf, type Words } from '../words.js';
import type { DirectCommand, DirectCommands } from './command.js';
import { perAxis } from './geometry.js';

const NAMED_WEIGHTS: Readonly<Record<string, Point>> = {
  amber: [0, 0, 0.5],
  charmm: [0, 0, 0],
  dreiding: [0, 0, 1],
  fene: [0, 1, 1],
};

function required<T>(style: T | null | undefined, kind: string): T {
  if (style) return style;
  throw new LamellaError(`there is no ${kind} style`, `Put ${kind}_style before this line.`);
}

export function setCoefficients(kind: 'pair' | BondedKind, words: Words, session: Session): void {
  const { system } = session;
  if (kind === 'pair') {
    required(session.forceField.pairStyle, kind).setCoefficients(words, system.typeCount);
    return;
  }
  const { typeCount } = system.terms(kind);
  if (typeCount === 0) throw new LamellaError(`the system has no ${kind} types`, 'Check the data file or create_box.');
  required(session.forceField.bondedStyles[kind], kind).setCoefficients(words, typeCount);
}

function bondedStyleCommand(kind: BondedKind): DirectCommand {
  const names = [...BONDED_STYLES[kind].map(({ name }) => name), 'none'];
  return {
    usage: names.join('|'),
    run(words, { forceField: { bondedStyles } }) {
      const chosen = words.style(`the ${kind} style`, names);
      const entry = BONDED_STYLES[kind].find(({ name }) => name === chosen);
      bondedStyles[kind] = entry ? new BondedStyle(kind, entry) : null;
    },
  };
}

const coefficientCommand = (kind: 'pair' | BondedKind, usage: string): DirectCommand => ({
  usage,
  run: (words, session) => setCoefficients(kind, words, session),
});

export const FORCE_COMMANDS: DirectCommands = {
  pair_style: {
    usage: 'STYLE SETTINGS...',
    run(words, session) {
      const name = words.style('the pair style', [...PAIR_STYLE_NAMES, 'none']);
      if (session.forceField.pairStyle?.name === name && !session.forceField.pairStyle.hybrid)
        session.forceField.pairStyle.resettle(words);
      else session.forceField.pairStyle = name === 'none' ? undefined : new PairStyle(name, words);
    },
  },
  pair_coeff: coefficientCommand('pair', 'I J VALUES...'),
  pair_modify: {
    usage: '[pair SUBSTYLE] [shift yes|no] [mix RULE]',
    run: (words, { forceField: { pairStyle } }) => required(pairStyle, 'pair').modify(words),
  },
  ...Object.fromEntries(
    keysOf(BONDED_STYLES).flatMap((kind) => [
      [`${kind}_style`, bondedStyleCommand(kind)],
      [`${kind}_coeff`, coefficientCommand(kind, 'TYPE VALUES...')],
    ]),
  ),
  kspace_style: { usage: 'none', run: (words) => void words.style('the kspace style', ['none']) },
  special_bonds: {
    usage: 'lj|coul|lj/coul W12 W13 W14 | fene | amber | charmm | dreiding',
    run(words, session) {
      const readWeights = (): Point => perAxis((place) => words.number(`the 1-${place + 2} weight`, 'nonNegative'));
      const use = (weights: Point): void => {
        session.forceField.specialWeights = weights;
      };
      if (words.done) words.next('the keyword');
      use([0, 0, 0]);
      words.keywords({
        lj: () => use(readWeights()),
        'lj/coul': () => use(readWeights()),
        coul: readWeights,
        ...Object.fromEntries(Object.entries(NAMED_WEIGHTS).map(([name, weights]) => [name, () => use(weights)])),
        angle: () => words.choice('angle', ['no']),
        dihedral: () => words.choice('dihedral', ['no']),
      });
    },
  },
};
