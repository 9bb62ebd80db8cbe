/** Finds `lamella` command lines in text, and holds them to the program's own parser without running them. */
import { programFor } from '../../src/cli/program.js';
import { commandWords } from '../../src/formats/opening-comment.js';
import { blocksIn, withoutBlocks } from './manual.js';

export const commandsUnder = (command) => [command, ...command.commands.flatMap(commandsUnder)];

/** Each ends at an operator of the shell, or where a comment or a second column starts. */
export const linesInShell = (text) =>
  [
    ...text
      .replace(/\\\n/g, '')
      .replace(/(\S) {4,}(?![-[ ]).*/g, '$1')
      .matchAll(/(?:^|[;&|]|\bdo) *(?:npx )?lamella( .*?)?(?=$|;| [&|<>])/gm),
  ].map(([, rest = '']) => rest.trim());

/** A line in a block has to be whole. One in running text may lack arguments. */
export function linesInPage(markdown) {
  const prose = withoutBlocks(markdown);
  const code = [
    ...blocksIn(markdown).flatMap(({ language, text, marks }) =>
      /^(sh|bash|)$/.test(language) && !marks.output ? text : [],
    ),
    ...(prose.match(/(^ {4}.*\n)+/gm) ?? []).map((block) => block.replace(/\n +(?=\[|--)/g, ' ')),
  ];
  const mentions = [...prose.matchAll(/`((?:npx )?lamella\s[^`]+)`/g)].map(([, line]) =>
    line.replace(/\s+/g, ' ').replaceAll('\\|', '|'),
  );
  return [
    ...code.flatMap(linesInShell).map((line) => ({ line, whole: true })),
    ...mentions.flatMap(linesInShell).map((line) => ({ line, whole: false })),
  ];
}

const isPlaceholder = (word) => /^[A-Z][A-Z_,]*(\.\w+)?$|\$/.test(word);

/** A synopsis stands for each of its alternatives, with all that is optional given. */
function spellings(line) {
  const words = commandWords(line.replace(/\[options\]|\.\.\.|[[\]]/g, '')).map((word) => word.split('|'));
  return Array.from({ length: Math.max(1, ...words.map(({ length }) => length)) }, (_, choice) =>
    words.map((alternatives) => alternatives[choice] ?? alternatives[0]),
  );
}

function faultInWords(given, whole) {
  const { program, words } = programFor(given);
  const commands = commandsUnder(program);
  // Any other first word would pass as the name of a script.
  const isCommand = (word) => program.commands.some((command) => command.name() === word);
  if (/^[a-z]+$/.test(words[0] ?? '') && !isCommand(words[0])) return `there is no command "${words[0]}"`;
  for (const command of commands) {
    command.exitOverride().configureOutput({ writeOut() {}, writeErr() {} });
    if (command.commands.length === 0) command.action(() => undefined);
    for (const parameter of [...command.options, ...command.registeredArguments]) {
      const { parseArg } = parameter;
      if (parseArg)
        parameter.parseArg = (word, before) => (isPlaceholder(word) ? before : parseArg.call(parameter, word, before));
      if (!whole) parameter.mandatory = false;
    }
    if (!whole) for (const argument of command.registeredArguments) argument.required = false;
  }
  try {
    program.parse(words, { from: 'user' });
  } catch ({ code, exitCode, message }) {
    const partial = ['commander.help', 'commander.optionMissingArgument'].includes(code);
    const anyCommand = code === 'commander.unknownCommand' && isPlaceholder(/'(.*?)'/.exec(message)[1]);
    if (exitCode !== 0 && !anyCommand && (whole || !partial)) return message;
  }
}

/** What is wrong with the words after `lamella`, if anything. */
export const faultIn = ({ line, whole = true }) =>
  spellings(line)
    .map((words) => faultInWords(words, whole))
    .find(Boolean);
