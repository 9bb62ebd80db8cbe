/** What belongs to a type: its mass and its label. */
import { checkInteger } from '../../errors.js';
import { saveLines } from '../../formats/text.js';
import type { System } from '../../library.js';
import { TERM_KINDS } from './building-words.js';
import type { Commands } from './command.js';

const KINDS = ['atom', ...TERM_KINDS] as const;

const labelCommands = ({ labels }: System): string[] =>
  KINDS.flatMap((kind) => labels[kind].entries().map(([type, label]) => `labelmap ${kind} ${type} """ ${label} """`));

export const TYPE_COMMANDS: Commands = {
  mass: {
    usage: 'TYPES MASS',
    summary: 'Sets the mass of types. A particle cannot have one of its own.',
    read(words) {
      const [typesIn, mass] = [words.typeRange('the type'), words.number('the mass', 'positive')];
      return ({ system }) => {
        for (const type of typesIn(system)) system.setMass(type, mass);
      };
    },
  },
  labelmap: {
    usage: `${KINDS.join('|')} TYPE LABEL [TYPE LABEL...] | clear | write FILE`,
    summary: 'Gives types labels, which may then stand for their numbers.',
    read(words) {
      const kind = words.choice('the kind of type', [...KINDS, 'clear', 'write']);
      if (kind === 'clear') {
        return ({ system }) => {
          for (const each of KINDS) system.labels[each].clear();
        };
      }
      if (kind === 'write') {
        const path = words.next('the file name');
        return ({ system }) => saveLines(path, 'replace', labelCommands(system));
      }
      const pairs: [number, string][] = [];
      do pairs.push([words.integer('the type', 1), words.next('the label').trim()]);
      while (!words.done);
      return ({ system }) => {
        for (const [type, label] of pairs) {
          system.labels[kind].set(checkInteger(`the ${kind} type`, type, 1, system.typeCountOf(kind)), label);
        }
      };
    },
  },
};
