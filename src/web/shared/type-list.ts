import { type BeadPicture, countsByType } from '../../report/bead-picture.js';
import { colourOfKind, cssColour } from './colours.js';
import { block, checkbox, element, swatch, tick, wholeNumber } from './dom.js';

interface Entry {
  readonly box: HTMLInputElement;
  readonly name: HTMLElement;
  readonly count: HTMLElement;
  readonly row: HTMLElement;
}

const MOST_LISTED = 200;

/** The key to the colours of types, in which each can be hidden. A type stays listed once it has been seen. */
export class TypeList {
  readonly element: HTMLElement;
  readonly hidden = new Set<number>();
  private readonly entries = new Map<number, Entry>();
  private readonly list = block('types');
  private readonly solventBox = checkbox(false, () => this.set(this.solvent, this.solventBox.checked));
  private readonly solventRow = tick(this.solventBox, 'Hide solvent');
  private solvent: number | undefined;

  constructor(private readonly changed: () => void) {
    this.solventRow.hidden = true;
    this.element = block('group', this.list, this.solventRow);
  }

  /** Those that are shown. */
  get key(): { name: string; colour: number }[] {
    return [...this.entries]
      .filter(([type]) => !this.hidden.has(type))
      .sort(([a], [b]) => a - b)
      .map(([type, { name }]) => ({ name: name.textContent ?? '', colour: colourOfKind(type) }));
  }

  follow({ types, typeNames, solvent }: BeadPicture): void {
    const [counts, names, listed] = [countsByType(types), new Map(typeNames), this.entries.size];
    for (const type of counts.keys())
      if (!this.entries.has(type) && this.entries.size < MOST_LISTED) this.entries.set(type, this.entryFor(type));
    if (this.entries.size > listed)
      this.list.replaceChildren(...[...this.entries].sort(([a], [b]) => a - b).map(([, { row }]) => row));
    for (const [type, { name, count }] of this.entries) {
      name.textContent = names.get(type) ?? `type ${type}`;
      count.textContent = wholeNumber(counts.get(type) ?? 0);
    }
    if (this.solvent !== undefined || !solvent) return;
    [this.solvent, this.solventRow.hidden] = [solvent.type, false];
    this.solventRow.append(element('small', {}, names.get(solvent.type) ?? `type ${solvent.type}`));
    if (solvent.sure) this.mark(solvent.type, true);
  }

  private entryFor(type: number): Entry {
    const box: HTMLInputElement = checkbox(true, () => this.set(type, !box.checked));
    const [name, count] = [element('span'), element('small')];
    return { box, name, count, row: tick(box, swatch(cssColour(colourOfKind(type))), name, count) };
  }

  private set(type: number | undefined, hidden: boolean): void {
    if (type !== undefined) this.mark(type, hidden);
    this.changed();
  }

  private mark(type: number, hidden: boolean): void {
    this.hidden[hidden ? 'add' : 'delete'](type);
    const entry = this.entries.get(type);
    if (entry) entry.box.checked = !hidden;
    if (type === this.solvent) this.solventBox.checked = hidden;
  }
}
