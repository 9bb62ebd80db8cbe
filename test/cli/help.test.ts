import { expect, test } from 'vitest';
import { programFor } from '../../src/cli/program.js';
import { commandsUnder, faultIn, linesInShell } from '../support/command-lines.js';

const nameOf = (command) => (command.parent ? `${nameOf(command.parent)} ${command.name()}`.trim() : '');

/** A default command, such as `field solve`, may go without its own name. */
function isExampleOf(command, line) {
  if (line.startsWith(nameOf(command))) return true;
  const { parent } = command;
  const others = parent.commands.filter((other) => other !== command);
  return (
    parent._defaultCommandName === command.name() &&
    isExampleOf(parent, line) &&
    !others.some((other) => line.startsWith(nameOf(other)))
  );
}

function examplesOf(command) {
  let help = '';
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return linesInShell(/^Examples?:\n((?: {2}.*\n)+)/m.exec(help)?.[1] ?? '');
}

const COMMANDS = [[], ['run', 'config.toml']].flatMap((words) => commandsUnder(programFor(words).program));

test('the help of every command has an example of it', () => {
  expect(COMMANDS.length).toBeGreaterThan(20);
  const lacking = COMMANDS.filter((command) => !examplesOf(command).some((line) => isExampleOf(command, line)));
  expect(lacking.map(nameOf)).toEqual([]);
});

test('every example in the help parses', () => {
  const lines = COMMANDS.flatMap(examplesOf);
  expect(lines.flatMap((line) => (faultIn({ line }) ? `${line}: ${faultIn({ line })}` : []))).toEqual([]);
});
