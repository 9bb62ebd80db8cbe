import { pack } from '../packet.js';
import { type Draft, SECTIONS } from './draft.js';
import { facts, html, inlineScript, Markup, pageHead } from './markup.js';

/** The bundle of src/web/report. */
export interface PageAssets {
  readonly script: string;
  readonly style: string;
}

/** The browser itself then holds the page to asking for nothing. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";
/** A multiple of 3, so that the pieces join. */
const BASE64_PIECE = 3 << 12;

function base64(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += BASE64_PIECE)
    text += btoa(String.fromCharCode(...bytes.subarray(at, at + BASE64_PIECE)));
  return text;
}

export function reportPage(draft: Draft, title: string, version: string, { script, style }: PageAssets): string {
  const sections = SECTIONS.filter((name) => draft.sections.has(name));
  const anchor = (name: string): string => name.toLowerCase().replace(' ', '-');
  return html`${pageHead(`${title} · Lamella report`, version, POLICY, style)}
<body>
<header><p class="brand">Lamella report</p><h1>${title}</h1>${facts(draft.facts)}</header>
<nav aria-label="Sections"><div>${sections.map((name) => html`<a href="#${anchor(name)}">${name}</a>`)}</div></nav>
<main>
<noscript><p class="notice">The plots and pictures need JavaScript.</p></noscript>
${sections.map((name) => html`<section id="${anchor(name)}"><h2>${name}</h2>\n${draft.sections.get(name)}</section>\n`)}
</main>
<footer>Written by Lamella ${version}. Errors are one standard error.</footer>
<script type="application/octet-stream" id="exhibits">${new Markup(base64(pack(draft.exhibits)))}</script>
<script type="module">${inlineScript(script)}</script>
</body>
</html>`.text;
}
