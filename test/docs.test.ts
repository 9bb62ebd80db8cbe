import { existsSync } from 'node:fs';
import { posix } from 'node:path';
import { describe, expect, test } from 'vitest';
import { allExamples } from '../src/cli/example-catalogue.js';
import { commandReference } from '../tools/command-reference.js';
import { faultIn, linesInPage, linesInShell } from './support/command-lines.js';
import { blocksIn, PAGES, readPage, runBlocks } from './support/manual.js';
import { inRepository } from './support/program.js';

const anchorsOf = (page) =>
  [...readPage(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('the page of commands is what the table gives', () => {
  expect(readPage('docs/commands.md')).toBe(commandReference());
});

test('every link leads somewhere', () => {
  const links = PAGES.flatMap((page) =>
    [...readPage(page).matchAll(/[\w.]`?\]\(([^)#:\s]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
      page,
      target: path ? posix.join(posix.dirname(page), path) : page,
      anchor,
    })),
  );
  expect(links.length).toBeGreaterThan(50);
  expect(
    links.filter(
      ({ target, anchor }) => !existsSync(inRepository(target)) || (anchor && !anchorsOf(target).includes(anchor)),
    ),
  ).toEqual([]);
});

test('every command line in the manual and the examples parses', () => {
  const lines = [
    ...PAGES.flatMap((page) => linesInPage(readPage(page)).map((found) => ({ ...found, where: page }))),
    ...allExamples().flatMap(({ name, commands }) =>
      commands.flatMap(linesInShell).map((line) => ({ line, where: name })),
    ),
  ];
  expect(lines.length).toBeGreaterThan(60);
  expect(lines.flatMap((found) => (faultIn(found) ? `${found.where}: ${found.line}: ${faultIn(found)}` : []))).toEqual(
    [],
  );
});

test.each([
  ['    lamella stres x.h5\n', /no command "stres"/],
  ['    lamella stress\n', /missing required argument/],
  ['    lamella build bilayer|vesicel       see --help\n', /unknown command 'vesicel'/],
  ['```sh\ncd a && npx lamella stress x.h5 \\\n  --skip two > out\n```\n', /'two' is invalid/],
  ['    lamella analyze rdf FILE [--bins N]\n        [--bin N]\n', /unknown option '--bin'/],
  ['    lamella run config.toml input.h5 --allow-shell\n', /unknown option/],
  ['Use `lamella build\nsolution --wall`.', /unknown option '--wall'/],
])('a slip in %j is found', (markdown, fault) => {
  expect(linesInPage(markdown).map(faultIn)).toEqual([expect.stringMatching(fault)]);
});

const BLOCKS = PAGES.flatMap((page) => blocksIn(readPage(page)).map((block) => ({ ...block, page })));

test('blocks have known marks, and excerpts are as their files have them', () => {
  const known = ['run', 'output', 'file', 'from'];
  expect(BLOCKS.filter(({ marks }) => Object.keys(marks).some((mark) => !known.includes(mark)))).toEqual([]);
  const flush = (text) => text.replace(/^ +/gm, '');
  expect(BLOCKS.filter(({ marks, text }) => marks.from && !flush(readPage(marks.from)).includes(flush(text)))).toEqual(
    [],
  );
});

describe.skipIf(process.platform === 'win32')('blocks that are marked to run', () => {
  // The README's are run by the test of installing.
  const pages = new Set(BLOCKS.flatMap(({ page, marks }) => (marks.run && page !== 'README.md' ? page : [])));

  test.for([...pages])('do so in %s', { timeout: 600_000 }, (page) => {
    runBlocks(BLOCKS.filter((block) => block.page === page));
  });

  test.each([
    ['```sh run\nlamella run absent\necho on\n```', /line 1 printed:\nERROR: cannot read/],
    ['```ts run\nimport { Box } from "lamella";\n```\n```ts run\nnew Box({ high: 1 });\n```', /'high' does not exist/],
    ['```text file=a\n1 2\n```\n```sh run\ncat a\n```\n```text output\n1 ... 3\n```', /the output at line 7/],
  ])('fail in %j', (markdown, fault) => {
    expect(() => runBlocks(blocksIn(markdown))).toThrow(fault);
  });
});
