import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import * as lamella from '../src/index.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const read = (path) => readFileSync(ROOT + path, 'utf8');

/** A file may import from its own entry and from those in earlier rows. */
const LAYERS = [
  ['src/errors.ts', 'src/portable/'],
  ['src/host/host.ts', 'src/system/ranmar.ts'],
  ['src/kernel/'],
  ['src/parallel/'],
  ['src/system/'],
  ['src/pairs/'],
  ['src/mesh/'],
  ['src/engine/', 'src/fields/'],
  ['forcefields/', 'integrators/', 'src/builders/', 'src/stress/'],
  ['src/analysis/'],
  ['src/formats/'],
  ['src/bridge/'],
  ['src/library'],
  ['src/script/', 'src/report/'],
  ['src/hymd/'],
  ['src/public.ts', 'src/viewer/'],
  ['src/host/node', 'src/host/browser'],
  ['src/index.ts', 'src/browser.ts'],
  ['src/web/'],
  ['src/cli/'],
  ['src/web/playground/engine/'],
  ['src/web/playground/worker.ts'],
];

const LONGEST_FIRST = LAYERS.flat().sort((a, b) => b.length - a.length);
const entryOf = (path) => LONGEST_FIRST.find((entry) => path.startsWith(entry));
const rankOf = (path) => LAYERS.findIndex((row) => row.includes(entryOf(path)));

const sources = ['src', 'forcefields', 'integrators']
  .flatMap((folder) =>
    readdirSync(ROOT + folder, { recursive: true }).map((name) => `${folder}/${name.replaceAll('\\', '/')}`),
  )
  .filter((path) => path.endsWith('.ts'));

const imports = sources.flatMap((from) =>
  [...read(from).matchAll(/(?:from|import) ?\(?'([^']+)'/g)].map(([, name]) => ({
    from,
    to: name.startsWith('.') ? posix.join(posix.dirname(from), name).replace(/\.js$/, '.ts') : name,
    local: name.startsWith('.'),
  })),
);

test('imports point one way', () => {
  expect(imports.length).toBeGreaterThan(100);
  expect(imports.filter(({ from }) => rankOf(from) < 0)).toEqual([]);
  expect(
    imports.filter(({ from, to, local }) => local && entryOf(from) !== entryOf(to) && rankOf(to) >= rankOf(from)),
  ).toEqual([]);
});

test('only the host and the command line import from Node', () => {
  const outside = imports.filter(({ from, local }) => !local && !['src/host/node', 'src/cli/'].includes(entryOf(from)));
  const { dependencies } = JSON.parse(read('package.json'));
  const bundled = ({ from, to }) => entryOf(from) === 'src/web/' && /^(three|uplot)\b/.test(to);
  expect(outside.filter((each) => !(each.to in dependencies || bundled(each)))).toEqual([]);
});

test('scripts reach the physics through the public library alone', () => {
  const allowed = ['src/script/', 'src/library', 'src/formats/', ...LAYERS.slice(0, 2).flat()];
  expect(imports.filter(({ from, to }) => entryOf(from) === 'src/script/' && !allowed.includes(entryOf(to)))).toEqual(
    [],
  );
});

test("HyMD's files do too, and take from scripts only their wording", () => {
  const allowed = ['src/hymd/', 'src/library', 'src/formats/', ...LAYERS.slice(0, 2).flat()];
  const others = imports.filter(({ from, to }) => entryOf(from) === 'src/hymd/' && !allowed.includes(entryOf(to)));
  expect([...new Set(others.map(({ to }) => to))].sort()).toEqual([
    'src/script/nearest.ts',
    'src/script/run-summary.ts',
  ]);
});

test('what a particle run computes uses no function whose last bit depends on the JavaScript engine', () => {
  const loose = /Math\.(a?(sin|cos|tan)h?|atan2|exp|expm1|log(1p|2|10)?|cbrt|pow|hypot)\b/;
  // Squares, and whole powers of 2 and of -1, are exact everywhere.
  const power = /(?<!(?<![\w.])2|\(-1\)) \*\* (?!2(?![\d.]))/;
  const held = sources.filter((path) => !/^src\/(portable|fields|bridge|report|web)\//.test(path));
  expect(held.length).toBeGreaterThan(100);
  expect(held.filter((path) => loose.test(read(path)) || power.test(read(path)))).toEqual([]);
});

test('every export is in the manual', () => {
  const manual = readdirSync(`${ROOT}docs`)
    .map((page) => read(`docs/${page}`))
    .join();
  expect(Object.keys(lamella).filter((name) => !new RegExp(`\`(new )?${name}\\b`).test(manual))).toEqual([]);
});

test('the published declarations hold together without the internal ones', () => {
  const options = [
    '--ignoreConfig',
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2023',
    'dist/src/index.d.ts',
    'dist/src/browser.d.ts',
  ];
  const { stdout, status } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', ...options], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  expect([stdout, status]).toEqual(['', 0]);
});

test('the lock file names no registry', () => {
  expect(read('package-lock.json')).not.toContain('"resolved"');
});
