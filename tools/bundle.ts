/** Bundles each page, src/web/NAME/main.ts, into dist/web/NAME.js, so that users need none of its libraries. */
import { existsSync, readdirSync } from 'node:fs';
import { build } from 'esbuild';

const pages = existsSync('src/web')
  ? readdirSync('src/web').filter((name) => existsSync(`src/web/${name}/main.ts`))
  : [];

await build({
  entryPoints: Object.fromEntries(pages.map((name) => [name, `src/web/${name}/main.ts`])),
  outdir: 'dist/web',
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  logLevel: 'warning',
});
