import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { allExamples, exampleFiles } from '../../src/cli/example-catalogue.js';
import { commandWords, openingComment } from '../../src/formats/opening-comment.js';
import { inRepository, workspace } from '../support/program.js';

test('every folder of inputs is listed, and each example has a name of its own and says what it is', () => {
  const [examples, { stdout }] = [allExamples(), workspace().lamella(['examples'])];
  expect(new Set(examples.map(({ folder }) => folder))).toEqual(new Set(readdirSync(inRepository('inputs'))));
  expect(new Set(examples.map(({ name }) => name)).size).toBe(examples.length);
  expect(examples.filter(({ summary }) => summary.length < 20)).toEqual([]);
  expect(stdout.match(/^\S+(?= {2})/gm)).toEqual(examples.map(({ name }) => name));
  expect(stdout).toMatch(/^water +DPD water at the state point of Groot and Warren \(1997\)\.$/m);
});

test('no example reaches outside its folder', () => {
  const files = readdirSync(inRepository('inputs')).flatMap((folder) => [...exampleFiles(folder)]);
  expect(files.filter(([, bytes]) => /^[^#\n]*\.\.\//m.test(bytes)).map(([name]) => name)).toEqual([]);
  expect(allExamples().flatMap(({ commands }) => commands.filter((line) => /\.\.\/|\binputs\//.test(line)))).toEqual(
    [],
  );
});

test('a copy has all that the example needs, and comes with its commands', () => {
  const { lamella, cwd, read } = workspace();
  const { stdout, status } = lamella(['examples', 'enzyme', "Jo's run"]);
  expect(status).toBe(0);
  expect(read("Jo's run/model.inc")).toBe(readFileSync(inRepository('inputs/polymersome/model.inc'), 'utf8'));
  const [enter, ...commands] = stdout.match(/(?<=^ {4}).*/gm);
  expect(commands.slice(0, 2)).toEqual(['lamella build polymersome --box 24 --extra-types 4', 'lamella run in.enzyme']);
  if (process.platform !== 'win32')
    expect(spawnSync('sh', ['-c', `${enter} && test -f in.enzyme`], { cwd }).status).toBe(0);
  expect(lamella(['examples', 'polymersome']).stdout.match(/lamella run/g)).toHaveLength(3);
});

test('a program is copied with its compiled form, and told where the library is', () => {
  const { lamella, cwd } = workspace();
  expect(lamella(['examples', 'custom-potential']).stdout).toMatch(
    /npm install .*--prefix \. .*\n {4}node morse.mjs\n/,
  );
  expect(readdirSync(join(cwd, 'custom-potential'))).toEqual(['morse.mjs', 'morse.ts']);
});

test('a copy may be repeated, but never goes over a changed file', () => {
  const { lamella, cwd, read } = workspace({ 'in.bilayer': 'mine' });
  expect(lamella(['examples', 'bilayer', '.'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('differs'),
  });
  expect([readdirSync(cwd), read('in.bilayer')]).toEqual([['in.bilayer'], 'mine']);
  expect([1, 2].map(() => lamella(['examples', 'water']).status)).toEqual([0, 0]);
  writeFileSync(join(cwd, 'water/in.water'), read('water/in.water').replace('25', '78'));
  expect(lamella(['examples', 'water']).status).toBe(1);
});

test.each([
  [['bilyer'], /no example "bilyer"\nDid you mean "bilayer"/],
  [['../src'], /no example/],
  [['water', 'taken/deeper'], /cannot make the folder/],
])('%j is refused', (words, message) => {
  const { lamella, cwd } = workspace({ taken: '' });
  expect(lamella(['examples', ...words])).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  expect(existsSync(join(cwd, words[0]))).toBe(false);
});

test('an opening comment gives its first paragraph and its indented lines', () => {
  const text =
    '\ufeff# One\r\n# and two.\r\n#\r\n#     a "b  c" \\\r\n#         d # why\r\n# More.\r\nrun 0\r\n#     late';
  expect(openingComment(text)).toEqual({ summary: 'One and two.', commands: ['a "b  c" d # why'] });
  expect(commandWords(openingComment(text).commands[0])).toEqual(['a', 'b  c', 'd']);
  expect(openingComment('run 0')).toEqual({ summary: '', commands: [] });
});
