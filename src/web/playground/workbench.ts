/** The scripts and files that can be run, and the editor for them. */
import { LamellaError, type SourceLocation } from '../../errors.js';
import type { PlaygroundExample } from '../../report/playground-contents.js';
import { scriptText } from '../../script/source.js';
import { block, button, element } from '../shared/dom.js';
import { Editor } from './editor.js';
import type { Job } from './messages.js';

/** Beyond this, colouring it at each key would be slow, and it is likelier a data file. */
const MOST_SCRIPT_BYTES = 200_000;
const MOST_FILE_BYTES = 1 << 30;

/** Edits outlast the page, if the browser allows it. */
class Drafts {
  private readonly texts = new Map<string, string | undefined>();

  get(key: string): string | undefined {
    if (!this.texts.has(key))
      this.texts.set(
        key,
        this.stored(key, (name) => localStorage.getItem(name) ?? undefined),
      );
    return this.texts.get(key);
  }

  set(key: string, text: string | undefined): void {
    this.texts.set(key, text);
    this.stored(key, (name) => (text === undefined ? localStorage.removeItem(name) : localStorage.setItem(name, text)));
  }

  private stored<T>(key: string, use: (name: string) => T): T | undefined {
    try {
      return use(`lamella-playground-1/${key}`);
    } catch {
      return undefined;
    }
  }
}

export class Workbench {
  readonly element: HTMLElement;
  readonly choice = element('select', { ariaLabel: 'Example', onchange: () => this.choose(this.choice.selectedIndex) });
  private readonly examples: PlaygroundExample[];
  private readonly drafts = new Drafts();
  private readonly editor = new Editor((text) => this.edit(text));
  private readonly added = new Map<string, Uint8Array>();
  private readonly tabs = block('tabs');
  private readonly addedList = block('added');
  private readonly revert = button('Revert', () => this.dropEdits(), 'Go back to the file as it came');
  private place = 0;

  constructor(
    examples: readonly PlaygroundExample[],
    private readonly complain: (message: string) => void,
  ) {
    this.examples = [...examples];
    this.choice.append(...examples.map(({ name }) => new Option(name)));
    const actions = [
      this.revert,
      this.picker('Open script', false, MOST_SCRIPT_BYTES, (name, bytes) => this.open(name, bytes)),
      this.picker('Add files', true, MOST_FILE_BYTES, (name, bytes) => this.add(name, bytes)),
    ];
    const hint = element('small', {}, 'The ', element('code', {}, 'lamella build'), ' lines are run first.');
    this.element = element(
      'section',
      { className: 'workbench', ariaLabel: 'Script' },
      ...[
        block('bar', this.tabs, block('actions', ...actions)),
        this.editor.element,
        block('foot', this.addedList, hint),
      ],
    );
    this.choose(
      Math.max(
        0,
        examples.findIndex(({ name }) => `#${name}` === location.hash),
      ),
    );
  }

  get job(): Job {
    const { files } = this.example;
    const texts = files.map(({ name }, place) => [name, this.textOf(place)] as const);
    return { script: files[0].name, files: new Map<string, string | Uint8Array>([...this.added, ...texts]) };
  }

  clearFaults(): void {
    this.editor.paint();
  }

  markFault({ file, line }: SourceLocation): void {
    const place = this.example.files.findIndex(({ name }) => name === file);
    if (place < 0) return;
    if (place !== this.place) this.showFile(place);
    this.editor.markFault(line);
    // On a phone, that shows the line and the message under it.
    scrollTo({ top: 0, behavior: 'smooth' });
  }

  private get example(): PlaygroundExample {
    return this.examples[this.choice.selectedIndex];
  }

  private keyOf(place: number): string {
    return `${this.example.name}/${this.example.files[place].name}`;
  }

  private textOf(place: number): string {
    return this.drafts.get(this.keyOf(place)) ?? this.example.files[place].text;
  }

  private choose(index: number): void {
    this.choice.selectedIndex = index;
    history.replaceState(null, '', `#${this.example.name}`);
    this.tabs.replaceChildren(...this.example.files.map(({ name }, place) => button(name, () => this.showFile(place))));
    this.showFile(0);
  }

  private showFile(place: number): void {
    this.place = place;
    for (const [own, tab] of [...this.tabs.children].entries()) tab.ariaPressed = String(own === place);
    this.editor.show(this.textOf(place));
    this.revert.hidden = this.drafts.get(this.keyOf(place)) === undefined;
  }

  private edit(text: string): void {
    this.revert.hidden = text === this.example.files[this.place].text;
    this.drafts.set(this.keyOf(this.place), this.revert.hidden ? undefined : text);
  }

  private dropEdits(): void {
    if (!confirm(`Throw away your changes to ${this.example.files[this.place].name}?`)) return;
    this.drafts.set(this.keyOf(this.place), undefined);
    this.showFile(this.place);
  }

  /** Each gets a name of its own, so that no older edit can stand in for the file. */
  private open(file: string, bytes: Uint8Array): void {
    const text = scriptText([bytes], file);
    const isTaken = (name: string): boolean =>
      this.examples.some((example) => example.name === name) || this.drafts.get(`${name}/${file}`) !== undefined;
    let name = file;
    for (let copy = 2; isTaken(name); copy++) name = `${file} (${copy})`;
    this.choice.append(new Option(name));
    this.choose(this.examples.push({ name, files: [{ name: file, text }] }) - 1);
  }

  private add(file: string, bytes: Uint8Array | undefined): void {
    if (bytes) this.added.set(file, bytes);
    else this.added.delete(file);
    this.addedList.replaceChildren(
      ...[...this.added.keys()].map((name) => button(`${name} ×`, () => this.add(name, undefined), `Remove ${name}`)),
    );
  }

  private picker(
    label: string,
    multiple: boolean,
    most: number,
    take: (name: string, bytes: Uint8Array) => void,
  ): HTMLElement {
    const input = element('input', { type: 'file', multiple, hidden: true, ariaLabel: label });
    input.onchange = async () => {
      for (const file of [...(input.files ?? [])]) {
        try {
          if (file.size > most) {
            const remedy = multiple ? 'Use the command line.' : 'If it is a data file, use "Add files".';
            throw new LamellaError(`"${file.name}" has more than ${most.toLocaleString('en-US')} bytes`, remedy);
          }
          take(file.name, new Uint8Array(await file.arrayBuffer()));
        } catch (error) {
          this.complain((error as Error).message);
        }
      }
      input.value = '';
    };
    return element(
      'span',
      {},
      input,
      button(label, () => input.click()),
    );
  }
}
