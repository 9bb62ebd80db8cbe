import type { Command } from 'commander';
import { withExample } from './help.js';

/** Takes the words that follow each subcommand's name. The command itself shows those of the first. */
export function withExamplesOf(parent: Command, examples: Readonly<Record<string, readonly string[]>>): void {
  const linesOf = (name: string): string[] =>
    examples[name].map((words) => `lamella ${parent.name()} ${name} ${words}`);
  for (const command of parent.commands.filter((each) => each.name() in examples))
    withExample(command, ...linesOf(command.name()));
  withExample(parent, linesOf(Object.keys(examples)[0])[0]);
}
