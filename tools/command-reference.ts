/** Writes docs/commands.md from the table of commands. */
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Command, Documented } from '../src/script/commands/command.js';
import { COMMANDS } from '../src/script/commands/table.js';
import { UNSUPPORTED } from '../src/script/unsupported.js';
import { inRepository } from './programs.js';

const byName = <T>(entries: Iterable<[string, T]>): [string, T][] => [...entries].sort(([a], [b]) => (a < b ? -1 : 1));

const code = (text: string): string => (text ? `\`${text}\`` : '');

/** Outside code, Markdown would take a * for emphasis and a < for a tag. */
const prose = (text: string): string => text.replace(/`[^`]*`|[*<]/g, (part) => (part.length > 1 ? part : `\\${part}`));

function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [line(headings), `|${'---|'.repeat(headings.length)}`, ...rows.map(line)].join('\n');
}

const meaning = ({ summary, differs }: Documented): string =>
  prose(summary) + (differs ? ` **Unlike LAMMPS:** ${prose(differs)}` : '');

function section([name, command]: [string, Command]): string[] {
  const styles = byName(Object.entries(command.styles ?? {}));
  const rows = styles.map(([style, entry]) => [code(style), code(entry.usage), meaning(entry)]);
  return [
    `### ${name}`,
    `    ${name} ${command.usage}`.trimEnd(),
    meaning(command),
    ...(rows.length > 0 ? [table(['Style', 'Arguments', 'Meaning'], rows)] : []),
  ];
}

export function commandReference(): string {
  const commands = byName(COMMANDS);
  const refusals = UNSUPPORTED.map(({ names, reason, remedy }) => [
    Object.entries(names)
      .map(([kind, patterns]) => `${kind} ${code(patterns)}`)
      .join('; '),
    `${reason[0].toUpperCase()}${reason.slice(1)}.`,
    prose(remedy),
  ]);
  const blocks = [
    '# Commands',
    'Every command, style and keyword that Lamella runs. The language itself is in [scripts.md](scripts.md). Capitals\n' +
      'stand for values, and brackets hold what may be left out. `node dist/tools/command-reference.js` writes this page.',
    commands.map(([name]) => `[${name}](#${name})`).join(' '),
    '## Supported',
    ...commands.flatMap(section),
    '## Not supported',
    'Anything that is not listed above stops the script with an error that names it. These also get a reason and a\n' +
      'remedy. A `*` stands for any letters.',
    table(['What', 'Why', 'Instead'], refusals),
  ];
  return `${blocks.join('\n\n')}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(inRepository('docs/commands.md'), commandReference());
