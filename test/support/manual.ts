/** Reads the manual, and runs the blocks that ask for it. docs/contributing.md says how a block does. */
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { expect } from 'vitest';
import { inRepository, MAIN } from './program.js';
import { scratchFolder } from './scripts.js';

export const readPage = (path) => readFileSync(inRepository(path), 'utf8').replaceAll('\r', '');

export const PAGES = [
  'README.md',
  ...readdirSync(inRepository('docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

const FENCED = /^(`{3,})(\S*)(.*)\n([\s\S]*?)^\1$/gm;

/** The fenced blocks, each with the words after its language: `run`, `output`, `file=NAME` or `from=PATH`. */
export const blocksIn = (markdown) =>
  [...markdown.matchAll(FENCED)].map(({ 2: language, 3: words, 4: text, index }) => ({
    language,
    text,
    line: markdown.slice(0, index).split('\n').length,
    marks: Object.fromEntries(
      [...words.matchAll(/([^\s=]+)(?:=(\S+))?/g)].map(([, key, value = true]) => [key, value]),
    ),
  }));

export const withoutBlocks = (markdown) => markdown.replace(FENCED, '');

/** Without the project's own tools, which npm puts there for its scripts. */
export const USER_PATH = [dirname(process.execPath), ...process.env.PATH.split(delimiter)]
  .filter((folder) => !/node_modules[\\/]\.bin/.test(folder))
  .join(delimiter);

/** An empty folder, from which the checkout can be run and imported as `lamella`. */
function linkedFolder() {
  const root = scratchFolder();
  const [bin, folder] = [join(root, 'node_modules/.bin'), join(root, 'work')];
  for (const each of [bin, folder]) mkdirSync(each, { recursive: true });
  symlinkSync(inRepository(''), join(root, 'node_modules/lamella'));
  writeFileSync(join(bin, 'lamella'), `#!/bin/sh\nexec "${process.execPath}" "${MAIN}" "$@"\n`, { mode: 0o755 });
  return { bin, folder };
}

/** A block of TypeScript with no import goes on with the one before, so they are joined. */
function stepsOf(blocks) {
  const steps = [];
  for (const block of blocks.filter(({ marks }) => marks.run || marks.file || marks.output)) {
    const program = steps.findLast(({ marks }) => !marks.output);
    const continues = block.language === 'ts' && block.marks.run && !/^import /m.test(block.text);
    if (continues && program?.language === 'ts') program.text += block.text;
    else steps.push({ ...block });
  }
  return steps;
}

const TYPESCRIPT = [
  inRepository('node_modules/typescript/bin/tsc'),
  ...'--ignoreConfig --strict --module nodenext --target es2023 --types node --skipLibCheck'.split(' '),
  ...['--typeRoots', inRepository('node_modules/@types')],
];

const squeezed = (text) => text.trim().replace(/\s+/g, ' ');

/** Holds what was printed to a block of output. */
export function expectShown(printed, { text, line }) {
  for (const part of text.split(/\n|\.\.\./))
    expect(squeezed(printed), `the output at line ${line}`).toContain(squeezed(part));
}

/** Carries out a page's blocks in order, as a reader would. Returns the folder that they end in. */
export function runBlocks(blocks, { bin, folder } = linkedFolder()) {
  const env = { ...process.env, PATH: bin + delimiter + USER_PATH };
  let [cwd, printed] = [folder, ''];
  for (const { language, text, line, marks } of stepsOf(blocks)) {
    const run = (program, words) => {
      const { status, stdout, stderr, output } = spawnSync(program, words, {
        ...{ cwd, env, encoding: 'utf8', timeout: 600_000 },
        stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      });
      expect(status, `the block at line ${line} printed:\n${stdout}${stderr}`).toBe(0);
      printed = stdout + stderr;
      return output[3];
    };
    if (marks.file) writeFileSync(join(cwd, marks.file), text);
    else if (marks.output) expectShown(printed, { text, line });
    else if (language === 'sh') cwd = run('sh', ['-ec', `${text}pwd >&3`]).trim();
    else {
      expect(language, `the language of the block at line ${line}`).toBe('ts');
      writeFileSync(join(cwd, `line-${line}.mts`), text);
      run(process.execPath, [...TYPESCRIPT, `line-${line}.mts`]);
      run(process.execPath, [`line-${line}.mjs`]);
    }
  }
  return cwd;
}
