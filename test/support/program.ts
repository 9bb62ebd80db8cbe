import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { scratchFolder } from './scripts.js';

export const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const MAIN = inRepository('dist/cli/main.js');

/** A scratch folder with these files, in which to run the built program. */
export function workspace(files = {}) {
  const cwd = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  const node = (words, input = '') =>
    spawnSync(process.execPath, words, { cwd, input, encoding: 'utf8', timeout: 100_000 });
  return {
    cwd,
    node,
    lamella: (words, input) => node([MAIN, ...words], input),
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
  };
}

/** Runs the commands at the head of an example, with runs and blocks cut short, and returns what reads its files. */
export function runExample(name, shorten, folder = name) {
  const files = readdirSync(inRepository(`inputs/${folder}`)).map((file) => [
    file,
    shorten(readFileSync(inRepository(`inputs/${folder}/${file}`), 'utf8')),
  ]);
  const { lamella, read } = workspace(Object.fromEntries(files));
  const script = read(`in.${name}`);
  for (const [, line] of script.replace(/\\\n#/g, '').matchAll(/^# +lamella (.*)/gm)) {
    const words = line.split(/ +/);
    const { status, stderr } = lamella(
      words[0] === 'run' ? [...words, '-var', 'settle', '0', '-var', 'steps', '100'] : words,
    );
    expect([line, status, stderr]).toEqual([line, 0, '']);
  }
  expect(read('log.lammps')).not.toMatch(/WARNING(?!.*limited by diffusion)/);
  return read;
}
