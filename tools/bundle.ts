/**
 * Bundles the library for browsers into dist/browser, and each page, src/web/NAME/main.ts, into dist/web/NAME.js, so
 * that users need none of their libraries.
 */
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { type BuildOptions, build } from 'esbuild';
import { licenceNotices } from './licence-notices.js';

const COMMON = {
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  logLevel: 'warning',
  write: false,
  metafile: true,
} satisfies BuildOptions;

async function bundle(options: BuildOptions): Promise<void> {
  const { outputFiles, metafile } = await build({ ...COMMON, ...options, write: false, metafile: true });
  for (const { path, text } of outputFiles) {
    const { inputs } = metafile.outputs[relative('.', path).replaceAll('\\', '/')];
    const used = Object.keys(inputs).filter((input) => inputs[input].bytesInOutput > 0);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text + licenceNotices(used));
  }
}

const [worker] = (await build({ ...COMMON, entryPoints: ['src/host/browser-worker.ts'], format: 'iife' })).outputFiles;

/** What the browser host asks of the bundler. */
const ENGINE = {
  define: { WORKER_SOURCE: JSON.stringify(worker.text) },
  inject: ['src/host/browser-globals.ts'],
} satisfies BuildOptions;

const pages = existsSync('src/web')
  ? readdirSync('src/web').filter((name) => existsSync(`src/web/${name}/main.ts`))
  : [];

// The names of chunks change with their contents.
rmSync('dist/browser', { recursive: true, force: true });
await Promise.all([
  bundle({ ...ENGINE, entryPoints: { lamella: 'src/browser.ts' }, outdir: 'dist/browser', splitting: true }),
  bundle({
    entryPoints: Object.fromEntries(pages.map((name) => [name, `src/web/${name}/main.ts`])),
    outdir: 'dist/web',
  }),
]);
