/** Scripts, as they are read from files. */
import { LamellaError } from '../errors.js';
import { decodeLines } from '../formats/text.js';
import { currentHost } from '../host/host.js';
import { logicalLines, type ScriptLine } from './lexer.js';
import { suggesting } from './nearest.js';

const MAX_SCRIPT_MEBIBYTES = 64;
const MAX_INCLUDE_DEPTH = 16;

/** The text of a script. It is read whole, so that editing the file does not change a run under way. */
export function scriptText(blocks: Iterable<Uint8Array>, file: string): string {
  const lines: string[] = [];
  let size = 0;
  for (const line of decodeLines(blocks, file)) {
    lines.push(line);
    size += line.length + 1;
    if (size <= MAX_SCRIPT_MEBIBYTES * 2 ** 20) continue;
    throw new LamellaError(
      `"${file}" is over the limit of ${MAX_SCRIPT_MEBIBYTES} MiB for a script`,
      'Check the name.',
    );
  }
  return lines.join('\n');
}

export function checkIncludeDepth(depth: number): void {
  if (depth <= MAX_INCLUDE_DEPTH) return;
  throw new LamellaError(
    `files include each other over ${MAX_INCLUDE_DEPTH} deep`,
    'Check for one that includes itself.',
  );
}

export class Script {
  readonly lines: readonly ScriptLine[];
  private readonly labels = new Map<string, number>();

  constructor(
    readonly name: string,
    text: string,
  ) {
    this.lines = [...logicalLines(text.replace(/^\ufeff/, ''), name)];
    for (const [place, line] of this.lines.entries()) {
      const label = /^\s*label\s+["']?([^\s#"']+)/.exec(line.text)?.[1];
      if (label !== undefined && !this.labels.has(label)) this.labels.set(label, place);
    }
  }

  static read(path: string): Script {
    return new Script(path, scriptText(currentHost().readBlocks(path), path));
  }

  /** Whether `jump` means this script by a name. */
  isNamed(path: string): boolean {
    return path === 'SELF' || currentHost().isSameFile(path, this.name);
  }

  /** The place of the first line with a label, or the start. */
  placeOf(label: string | undefined): number {
    const place = label === undefined ? 0 : this.labels.get(label);
    if (place !== undefined) return place;
    throw new LamellaError(
      `there is no label "${label}" in ${this.name}`,
      suggesting(label ?? '', this.labels.keys(), `Put "label ${label}" where the script is to go on.`),
    );
  }
}
