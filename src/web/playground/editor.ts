import { block, element } from '../shared/dom.js';

/** A comment, or a variable. Quotes are matched only so that a # within them is no comment. */
const TOKENS = /("[^"]*"|'[^']*'|#.*|\$\{\w+\}|\b[vcf]_\w+)/;

function painted(line: string): (Node | string)[] {
  const span = (className: string, text: string): Node => element('span', { className }, text);
  if (/^#\s{2,}lamella +build\b/.test(line)) return [span('build', line)];
  const [command] = /^[a-z]\w*|/.exec(line) ?? [''];
  const parts = line.slice(command.length).split(TOKENS);
  return [
    span('command', command),
    ...parts.map((part, place) =>
      place % 2 === 0 || /^["']/.test(part) ? part : span(part.startsWith('#') ? 'comment' : 'variable', part),
    ),
  ];
}

/** A plain text area, which keeps undo, selection and screen readers, over a copy with colours and line numbers. */
export class Editor {
  readonly element: HTMLElement;
  private readonly input = element('textarea', { spellcheck: false, autocapitalize: 'off', ariaLabel: 'Script' });
  private readonly copy = element('div', { className: 'copy', ariaHidden: 'true' });

  constructor(onEdit: (text: string) => void) {
    this.element = block('editor', block('sheet', this.copy, this.input));
    this.input.oninput = () => {
      this.paint();
      onEdit(this.input.value);
    };
  }

  show(text: string): void {
    this.input.value = text;
    this.paint();
    this.element.scrollTop = 0;
  }

  /** Until the next edit. Lines count from 1. */
  markFault(line: number): void {
    const row = this.copy.children[line - 1];
    if (!(row instanceof HTMLElement)) return;
    row.className = 'faulty';
    this.element.scrollTop = row.offsetTop - this.element.clientHeight / 2;
  }

  paint(): void {
    const rows = document.createDocumentFragment();
    for (const line of this.input.value.split('\n')) rows.append(element('div', {}, ...painted(line)));
    this.copy.replaceChildren(rows);
  }
}
