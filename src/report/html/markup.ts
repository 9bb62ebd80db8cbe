/** HTML in which whatever is filled in stays text, unless it is itself markup. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | undefined | false | readonly Content[];

const escaped = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

function spelled(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === 'object') return content.map(spelled).join('');
  return content === undefined || content === false ? '' : escaped(String(content));
}

export const html = (parts: TemplateStringsArray, ...filled: Content[]): Markup =>
  new Markup(parts.map((part, place) => part + spelled(filled[place])).join(''));

/** The columns in `numbers` are set flush right. */
export function table(
  headings: readonly string[],
  rows: readonly (readonly Content[])[],
  numbers: readonly number[] = [],
): Markup {
  const look = (column: number): Content => numbers.includes(column) && html` class="number"`;
  const head = headings.map((heading, column) => html`<th${look(column)}>${heading}</th>`);
  const body = rows.map((row) => html`<tr>${row.map((cell, column) => html`<td${look(column)}>${cell}</td>`)}</tr>\n`);
  return html`<div class="table"><table><thead><tr>${head}</tr></thead><tbody>\n${body}</tbody></table></div>`;
}

export const facts = (entries: readonly (readonly [string, Content])[]): Markup =>
  html`<dl>${entries.map(([name, value]) => value !== undefined && html`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>`;

export const notice = (text: Content, fault = false): Markup => html`<p class="notice${fault && ' fault'}">${text}</p>`;

export const remark = (text: Content): Markup => html`<p class="remark">${text}</p>`;

export const folded = (summary: Content, body: Content, open = false): Markup =>
  html`<details${open && ' open'}><summary>${summary}</summary>${body}</details>`;

export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${count.toLocaleString('en-US')} ${count === 1 ? noun : plural}`;

/** These two would end a script element, or keep it from ending. In JavaScript and JSON they can only be within quotes. */
export const inlineScript = (code: string): Markup => new Markup(code.replace(/<(\/script|!--)/gi, '\\u003c$1'));

/** The start of a page that is one file. */
export const pageHead = (title: string, version: string, policy: string, style: string): Markup => html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="Lamella ${version}">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Markup(style)}</style>
</head>`;
