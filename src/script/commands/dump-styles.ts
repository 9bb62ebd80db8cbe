import { LamellaError } from '../../errors.js';
import { dumpColumn } from '../../formats/dump-columns.js';
import { H5MD_ELEMENTS } from '../../formats/h5md-writer.js';
import type { ComputedColumn, H5mdElement, TrajectoryOptions } from '../../library.js';
import { readInput } from '../measuring/reading.js';
import { parseReference } from '../references.js';
import type { Session } from '../session.js';
import { keysOf, type Words } from '../words.js';
import type { Documented } from './command.js';

/** No options mean that nothing is written. */
export type DumpLook = (session: Session) => Omit<TrajectoryOptions, 'every'> | undefined;

interface DumpStyle extends Documented {
  read(words: Words): DumpLook;
}

/** Reads an attribute, or a per-atom value of a compute, fix or variable, which may stand for several columns. */
export function readColumn(words: Words): (session: Session) => (string | ComputedColumn)[] {
  const word = words.next('a column');
  if (parseReference(word))
    return ({ references }) =>
      references.sources([word], 'perAtom').map(({ name, value }) => ({ name, values: value }));
  const { name } = dumpColumn(word);
  return () => [name];
}

export const atomColumns = (scaled: boolean, images: boolean): string[] => [
  ...['id', 'type', ...(scaled ? ['xs', 'ys', 'zs'] : ['x', 'y', 'z'])],
  ...(images ? ['ix', 'iy', 'iz'] : []),
];

function readCustom(words: Words): DumpLook {
  const columns = [readColumn(words)];
  while (!words.done && words.peek() !== 'modify') columns.push(readColumn(words));
  return (session) => ({ layout: 'lammps', columns: columns.flatMap((column) => column(session)) });
}

function readLocal(words: Words): DumpLook {
  const names = [readInput(words, ['index'])];
  while (!words.done && words.peek() !== 'modify') names.push(readInput(words, ['index']));
  const leading = names.find((name) => name !== 'index');
  if (!leading) throw new LamellaError('no local value is named', 'Add one, such as c_ID of compute bond/local.');
  return ({ references }) => {
    const [{ value: rows }] = references.sources([leading], 'local');
    const index: ComputedColumn = {
      ...{ name: 'index', whole: true },
      values: async (frame) => (await rows(frame)).map((_, row) => row + 1),
    };
    const columns = names.flatMap<ComputedColumn>((word) =>
      word === 'index'
        ? index
        : references.sources([word], 'local').map(({ name, value }) => ({ name, values: value })),
    );
    return { layout: 'lammps', entries: 'ENTRIES', columns };
  };
}

function readH5md(words: Words): DumpLook {
  const elements: Partial<Record<H5mdElement, number>> = {};
  const h5md: { elements: typeof elements; box?: boolean; author?: string } = { elements };
  while (!words.done && words.peek() !== 'modify') {
    const word = words.choice('the keyword', [...keysOf(H5MD_ELEMENTS), 'box', 'author', 'create_group']);
    if (word === 'box') h5md.box = words.yesNo('box');
    else if (word === 'author') h5md.author = words.next('the author');
    else if (word === 'create_group') words.choice('create_group', ['yes']);
    else elements[word] = words.take('every') ? words.integer(`the interval of ${word}`) : 1;
  }
  if (Object.keys(elements).length === 0) throw new LamellaError('nothing is named to write', `Write: ${words.usage}`);
  if (elements.image !== undefined) elements.image = elements.position ?? elements.image;
  return () => ({ layout: 'h5md', h5md });
}

const TEXT_STYLES = {
  atom: {
    usage: '',
    summary: 'The id, the type and the position as fractions of the box.',
    read: () => () => ({ layout: 'lammps', columns: atomColumns(true, false) }),
  },
  custom: {
    usage: 'COLUMN...',
    summary:
      'Any of id mol type typelabel element mass q proc procp1, x xs xu xsu ix vx fx and their twins in y and z, and ' +
      'per-atom c_ID, f_ID and v_NAME, with [N] or a range such as [*].',
    differs: "An element that has not been named is the type's number.",
    read: readCustom,
  },
  local: {
    usage: 'index|c_ID...',
    summary: 'A row for each bonded term, from computes such as bond/local.',
    read: readLocal,
  },
  xyz: { usage: '', summary: 'The element and the position.', read: () => () => ({ layout: 'xyz' }) },
} satisfies Record<string, DumpStyle>;

const PICTURES: DumpStyle = {
  usage: '...',
  summary: 'Accepted, so that the rest of a script runs.',
  differs: 'Nothing is drawn, and a warning says so.',
  read(words) {
    words.rest();
    return ({ log }) => void log.warn('Lamella draws no pictures. Dump the particles, and open them in a viewer.');
  },
};

export const DUMP_STYLES: Readonly<Record<string, DumpStyle>> = {
  ...TEXT_STYLES,
  ...Object.fromEntries(
    keysOf(TEXT_STYLES).map((name) => {
      const { usage, read } = TEXT_STYLES[name];
      return [`${name}/gz`, { usage, summary: `The same as ${name} with a name that ends in .gz.`, read }];
    }),
  ),
  dcd: {
    usage: '',
    summary: 'Positions in single precision, and the shape of the box.',
    read: () => () => ({ layout: 'dcd' }),
  },
  h5md: {
    usage: 'position|image|velocity|force|species|charge [every N]... [box yes|no] [author NAME] [create_group yes]',
    summary: 'HDF5, in double precision. "every N" writes an element on each Nth frame, and "every 0" once.',
    differs: 'The edges of the box are always a matrix, and ids and the corner of the box are written too.',
    read: readH5md,
  },
  image: PICTURES,
  movie: PICTURES,
};

export const readDumpStyle = (words: Words): string => words.choice('the dump style', keysOf(DUMP_STYLES));
