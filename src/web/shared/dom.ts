/** Elements and controls. Strings become text nodes, so nothing that a file holds is ever parsed as HTML. */
import './style.css';

type Tags = HTMLElementTagNameMap;

export function element<T extends keyof Tags>(
  tag: T,
  properties: Partial<Omit<Tags[T], 'innerHTML' | 'outerHTML'>> = {},
  ...children: (Node | string)[]
): Tags[T] {
  const made: Tags[T] = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

export const block = (className: string, ...children: (Node | string)[]): HTMLDivElement =>
  element('div', { className }, ...children);

export const button = (text: string, onclick: () => void, title = ''): HTMLButtonElement =>
  element('button', { type: 'button', onclick, title }, text);

/** A control with its name before it. */
export const field = (name: string, ...controls: HTMLElement[]): HTMLElement =>
  element(controls.length === 1 ? 'label' : 'div', { className: 'field' }, element('span', {}, name), ...controls);

/** The same with its name above it, for long choices. */
export const wideField = (name: string, control: HTMLElement): HTMLElement =>
  Object.assign(field(name, control), { className: 'field wide' });

/** A box to tick, with its name after it. */
export const tick = (input: HTMLInputElement, ...name: (Node | string)[]): HTMLLabelElement =>
  element('label', { className: 'tick' }, input, ...name);

export const checkbox = (checked: boolean, onchange: () => void): HTMLInputElement =>
  element('input', { type: 'checkbox', checked, onchange });

export function slider(ariaLabel: string, most: number, value: number, oninput: () => void): HTMLInputElement {
  return element('input', { type: 'range', ariaLabel, min: '0', max: String(most), value: String(value), oninput });
}

/** Keeps the choice if it is still among the names, and leaves an open list alone if they have not changed. */
export function offer(select: HTMLSelectElement, names: readonly string[]): void {
  const { value, options } = select;
  if (names.length === options.length && names.every((name, place) => options[place].value === name)) return;
  select.replaceChildren(...names.map((name) => new Option(name, name, false, name === value)));
}

export function swatch(colour: string): HTMLElement {
  const made = element('i', { className: 'swatch' });
  made.style.background = colour;
  return made;
}

export const wholeNumber = (value: number): string => value.toLocaleString('en-US');

export const shortNumber = (value: number, digits = 4): string => String(Number(value.toPrecision(digits)));
