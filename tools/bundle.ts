/**
 * Bundles the library for browsers into dist/browser, and each page, src/web/NAME/main.ts, into dist/web/NAME.js, so
 * that users need none of their libraries. A page's worker.ts, which may hold the engine, becomes NAME-worker.js.
 * The command line is bundled into dist/cli, since Node takes a millisecond for each module that it loads.
 */
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { type BuildOptions, build, type Plugin } from 'esbuild';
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

/** Lets a worker use a part of the command line. */
const withoutNode: Plugin = {
  name: 'without-node',
  setup({ onResolve }) {
    onResolve({ filter: /^node:/ }, () => ({ path: resolve('src/web/playground/engine/node-stand-ins.ts') }));
    onResolve({ filter: /^\.\.\/index\.js$/ }, ({ resolveDir }) =>
      resolveDir === resolve('src/cli') ? { path: resolve('src/browser.ts') } : undefined,
    );
  },
};

const entriesNamed = (file: string, suffix = ''): Record<string, string> =>
  Object.fromEntries(
    readdirSync('src/web')
      .filter((name) => existsSync(`src/web/${name}/${file}`))
      .map((name) => [name + suffix, `src/web/${name}/${file}`]),
  );

// The names of chunks change with their contents.
for (const folder of ['dist/browser', 'dist/cli']) rmSync(folder, { recursive: true, force: true });
await Promise.all([
  build({
    ...{ ...COMMON, entryPoints: ['src/cli/main.ts'], outdir: 'dist/cli', splitting: true, write: true },
    ...{ platform: 'node', packages: 'external', minify: false },
  }),
  bundle({ ...ENGINE, entryPoints: { lamella: 'src/browser.ts' }, outdir: 'dist/browser', splitting: true }),
  bundle({ entryPoints: entriesNamed('main.ts'), outdir: 'dist/web' }),
  bundle({
    ...{ ...ENGINE, entryPoints: entriesNamed('worker.ts', '-worker'), outdir: 'dist/web' },
    // A page that is opened as a file cannot start a module as a worker.
    ...{ format: 'iife', plugins: [withoutNode], logOverride: { 'empty-import-meta': 'silent' } },
  }),
]);
