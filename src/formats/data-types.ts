import { checkInteger, LamellaError, located } from '../errors.js';
import type { TypeKind } from '../system/labels.js';
import type { System } from '../system/system.js';
import { titleOf } from './atom-styles.js';
import { TYPE_KINDS } from './data-header.js';
import type { DataLine } from './data-outline.js';
import type { DataFile, Section } from './data-sections.js';
import { parseInteger } from './numbers.js';

const nameOf = (kind: TypeKind): string => `the ${kind === 'atom' ? 'particle' : kind} type`;

/** Which type of a system each number and label of a data file stands for. It gives the system the file's labels. */
export class FileTypes {
  /** By the file's type - 1. */
  private readonly types = {} as Record<TypeKind, number[]>;

  constructor(
    private readonly file: DataFile,
    private readonly system: System,
    offsets: Partial<Record<TypeKind, number>> = {},
  ) {
    for (const kind of TYPE_KINDS) {
      const [count, offset, room] = [file.header.count(`${kind} types`), offsets[kind] ?? 0, system.typeCountOf(kind)];
      const checkRoom = (needed: number): void => {
        if (needed <= room) return;
        throw new LamellaError(
          `the file needs ${needed} ${kind} types, and the box has ${room}`,
          `Make room for them in create_box, or with extra/${kind}/types in the first read_data.`,
          file.header.locationOf(`${kind} types`),
        );
      };
      checkRoom(count);
      this.types[kind] = Array.from({ length: count }, (_, row) => row + 1 + offset);
      this.adoptLabels(kind, offset, checkRoom);
      for (const type of this.types[kind]) checkRoom(type);
    }
  }

  /** A label that the system knows keeps its type, and a new one takes the first type that has none. */
  private adoptLabels(kind: TypeKind, offset: number, checkRoom: (needed: number) => void): void {
    const [labels, types] = [this.system.labels[kind], this.types[kind]];
    const rows = (this.file.sections.get(`${titleOf(kind)} Type Labels`)?.rows ?? []).map(({ words, location }) =>
      located(location, () => {
        if (words.length !== 2) throw new LamellaError(`the line has ${words.length} columns`, 'Give 2: type label.');
        const type = checkInteger(nameOf(kind), parseInteger(nameOf(kind), words[0]), 1, types.length);
        return { type, label: words[1], location };
      }),
    );
    const seen = new Set<string>();
    let free = offset + 1;
    for (const [place, { type, label, location }] of rows.sort((a, b) => a.type - b.type).entries()) {
      if (type === rows[place - 1]?.type || seen.has(label))
        throw new LamellaError('this type or its label is listed twice', 'Give each type its own label.', location);
      seen.add(label);
      while (labels.labelOf(free) !== undefined) free++;
      types[type - 1] = labels.typeOf(label) ?? free;
      checkRoom(types[type - 1]);
      located(location, () => labels.set(types[type - 1], label));
    }
  }

  /** For a value in a table. */
  numbered(kind: TypeKind, value: number): number {
    if (value < 0) return this.labelled(kind, this.file.labels[-1 - value]);
    const types = this.types[kind];
    if (types.length > 0) return types[value - 1] ?? checkInteger(nameOf(kind), value, 1, types.length);
    throw new LamellaError(`the header has no ${kind} types`, `Add a line such as "1 ${kind} types".`);
  }

  named(kind: TypeKind, word: string): number {
    if (!/^[\d.+-]/.test(word)) return this.labelled(kind, word);
    return this.numbered(kind, checkInteger(nameOf(kind), parseInteger(nameOf(kind), word), 0));
  }

  /** Rows of coefficients, with the system's numbers for their types. */
  renumbered({ name, kind, rows }: Section): DataLine[] {
    const leading = name === 'PairIJ Coeffs' ? 2 : 1;
    return rows.map(({ words, location }) => {
      const types = located(location, () => words.slice(0, leading).map((word) => this.named(kind, word)));
      return { words: [...types.sort((a, b) => a - b).map(String), ...words.slice(leading)], location };
    });
  }

  private labelled(kind: TypeKind, label: string): number {
    const type = this.system.labels[kind].typeOf(label);
    if (type !== undefined) return type;
    throw new LamellaError(
      `${nameOf(kind)} is "${label}"`,
      `Give a number, or a label from the section "${titleOf(kind)} Type Labels".`,
    );
  }
}
