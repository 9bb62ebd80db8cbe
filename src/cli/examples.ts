import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { saveFile } from '../formats/text.js';
import { currentHost } from '../host/host.js';
import { LamellaError } from '../index.js';
import { suggesting } from '../script/nearest.js';
import { allExamples, type Example, exampleFiles } from './example-catalogue.js';
import { withExample } from './help.js';
import { inPackage } from './package-files.js';

export function addExamplesCommand(program: Command): void {
  withExample(program.command('examples'), 'lamella examples', 'lamella examples bilayer my-membrane')
    .description('list the examples, or copy one out and say how to run it')
    .argument('[name]', 'the example to copy')
    .argument('[folder]', 'where the copy goes (default: a folder of the same name)')
    .action((name?: string, folder?: string) => console.log((name ? copy(name, folder) : list()).join('\n')));
}

const firstSentence = (text: string): string => text.split(/(?<=\.) (?=[A-Z])/)[0];

function list(): string[] {
  const examples = allExamples();
  const indent = Math.max(...examples.map(({ name }) => name.length)) + 2;
  const room = Math.max(30, (process.stdout.columns || 120) - indent - 1);
  const line = new RegExp(`\\S.{0,${room - 1}}(?= |$)|\\S+`, 'g');
  const rows = examples.map(
    ({ name, summary }) =>
      name.padEnd(indent) + (firstSentence(summary).match(line) ?? []).join(`\n${' '.repeat(indent)}`),
  );
  return [...rows, '', 'Copy one out with "lamella examples NAME".'];
}

/** A folder's name stands for all that is in it, and the end of a name will do if only one has it. */
function examplesNamed(given: string): Example[] {
  const [examples, wanted] = [allExamples(), given.replace(/\/$/, '')];
  const exact = examples.filter(({ name }) => name === wanted);
  const inFolder = examples.filter(({ folder }) => folder === wanted);
  const alike = examples.filter(({ name, file }) => name.endsWith(`/${wanted}`) || file === wanted);
  const found = [exact, inFolder, alike.length === 1 ? alike : []].find(({ length }) => length > 0);
  if (found) return found;
  const names = examples.flatMap(({ name, folder }) => [name, folder]);
  const remedy =
    alike.length > 0 ? `Write ${alike.map(({ name }) => name).join(' or ')}.` : '"lamella examples" lists them.';
  throw new LamellaError(`there is no example "${given}"`, suggesting(wanted, names, remedy));
}

function holds(path: string, bytes: Buffer): boolean {
  const host = currentHost();
  if (host.fileSize(path) !== bytes.length) return false;
  return bytes.equals(Buffer.concat(Array.from(host.readBlocks(path), (block) => Buffer.from(block))));
}

function copy(name: string, given: string | undefined): string[] {
  const examples = examplesNamed(name);
  const [host, { folder }] = [currentHost(), examples[0]];
  const target = given ?? folder;
  const files = [...exampleFiles(folder)];
  const missing = files.filter(([file, bytes]) => !holds(join(target, file), bytes));
  const changed = missing.find(([file]) => host.exists(join(target, file)));
  if (changed) {
    throw new LamellaError(
      `"${join(target, changed[0])}" is there already and differs from the example's, so nothing was copied`,
      `Name another folder, as in: lamella examples ${name} ${quoted(`${resolve(target)}-2`)}`,
    );
  }
  for (const [file, bytes] of missing) {
    host.makeFolder(dirname(join(target, file)));
    saveFile(join(target, file), 'replace', (output) => output.write(bytes));
  }
  const install = findsLibrary(target) ? [] : [`npm install --ignore-scripts --prefix . ${quoted(inPackage())}`];
  const lines = [`Copied ${files.map(([file]) => file).join(', ')} to ${resolve(target)}`];
  for (const [place, { kind, summary, commands }] of examples.entries()) {
    const enter = place === 0 && !host.isSameFile(target, '.') ? [`cd ${quoted(target)}`] : [];
    const steps = [...enter, ...(kind === 'program' ? install : []), ...commands];
    lines.push('', firstSentence(summary), '', ...steps.map((step) => `    ${step}`));
  }
  return lines;
}

/** Whether a program in this folder can import the library, which it cannot from a global install. */
function findsLibrary(folder: string): boolean {
  try {
    createRequire(resolve(folder, 'program.mjs')).resolve('lamella/package.json');
    return true;
  } catch {
    return false;
  }
}

const quoted = (path: string): string =>
  /^[\w./:\\][\w./:\\@+-]*$/.test(path)
    ? path
    : process.platform === 'win32'
      ? `"${path}"`
      : `'${path.replace(/^-/, './-').replaceAll("'", "'\\''")}'`;
