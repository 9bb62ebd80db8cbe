import { LamellaError } from '../errors.js';
import { decodeLines } from '../formats/text.js';

const MAX_SCRIPT_MEBIBYTES = 64;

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
