import type { Command } from 'commander';

/** Ends a command's --help with lines that can be typed as they stand. */
export const withExample = (command: Command, ...lines: string[]): Command =>
  command.addHelpText(
    'after',
    `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.map((line) => `  ${line}`).join('\n')}`,
  );
