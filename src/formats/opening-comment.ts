/** An example describes itself in the comment that it starts with. */
export interface OpeningComment {
  /** The first paragraph, on one line. */
  readonly summary: string;
  /** The indented lines, with those that a backslash continues joined. */
  readonly commands: readonly string[];
}

export function openingComment(text: string): OpeningComment {
  const comment = /^(?:(?:#|\/\/).*\n?)*/.exec(text.replaceAll('\r', '').trimStart())?.[0] ?? '';
  const lines = comment
    .replace(/^(#|\/\/) ?/gm, '')
    .replace(/ *\\\n */g, ' ')
    .split('\n');
  const end = lines.findIndex((line) => !/^\S/.test(line));
  return {
    summary: lines.slice(0, end < 0 ? undefined : end).join(' '),
    commands: lines.filter((line) => /^\s+\S/.test(line)).map((line) => line.trim()),
  };
}

/** The words of one command as a shell would hand them over, up to any comment. Nothing is expanded. */
export function commandWords(line: string): string[] {
  const words = line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  const comment = words.findIndex((word) => word.startsWith('#'));
  return words.slice(0, comment < 0 ? undefined : comment).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
}
