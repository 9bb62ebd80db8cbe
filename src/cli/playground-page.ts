/** The playground as one file, which needs no server. */
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { html, inlineScript, Markup, pageHead } from '../report/html/markup.js';
import type { PlaygroundContents, PlaygroundExample } from '../report/playground-contents.js';
import { allExamples, type Example, exampleFiles } from './example-catalogue.js';
import { inPackage, MANIFEST } from './package-files.js';
import { assetsOf } from './page-files.js';

/** The browser itself then holds the page to asking for nothing. */
export const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; worker-src blob:; style-src 'unsafe-inline'; img-src data:";

const FIRST_EXAMPLE = 'bilayer';

/** The page builds and runs, so it leaves out an example that needs anything else first. */
function standsAlone({ kind, file, commands }: Example): boolean {
  const first = commands.find((line) => !line.startsWith('lamella build'));
  return kind === 'script' && `${first} `.startsWith(`lamella run ${file} `);
}

function filesOf({ folder, file }: Example): PlaygroundExample['files'] {
  const texts = new Map([...exampleFiles(folder)].map(([name, bytes]) => [name, bytes.toString()]));
  const names = new Set([file]);
  for (const name of names)
    for (const word of texts
      .get(name)
      ?.replace(/#.*/g, '')
      .split(/[\s"']+/) ?? [])
      if (texts.has(word)) names.add(word);
  return [...names].map((name) => ({ name, text: texts.get(name) ?? '' }));
}

export function playgroundPage(): string {
  const examples = allExamples()
    .filter(standsAlone)
    .sort((a, b) => Number(b.name === FIRST_EXAMPLE) - Number(a.name === FIRST_EXAMPLE))
    .map((example) => ({ name: example.name, files: filesOf(example) }));
  const contents = JSON.stringify({ version: MANIFEST.version, examples } satisfies PlaygroundContents);
  const { script, style } = assetsOf('playground');
  const engine = readFileSync(inPackage('dist/web/playground-worker.js'), 'utf8');
  const licences = engine.slice(engine.lastIndexOf('/*!'));
  return html`${pageHead('Lamella playground', MANIFEST.version, POLICY, style)}
<body>
<noscript><p class="notice">The engine needs JavaScript.</p></noscript>
<script type="application/json" id="contents">${inlineScript(contents)}</script>
<script type="application/octet-stream" id="engine">${new Markup(gzipSync(engine).toString('base64'))}</script>
<script type="text/plain" id="engine-licences">${inlineScript(licences)}</script>
<script type="module">${inlineScript(script)}</script>
</body>
</html>`.text;
}
