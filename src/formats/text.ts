import { LamellaError } from '../errors.js';
import { currentHost } from '../host/host.js';

/** The longest string that V8 can hold, less a margin. */
const MAX_TEXT_BYTES = 500 * 2 ** 20;

export async function readText(path: string): Promise<string> {
  return decodeText(await currentHost().readFile(path, MAX_TEXT_BYTES), path);
}

/** Reads UTF-8, UTF-16 and Windows-1252, with any kind of line ending. Lines come out ending in \n. */
export function decodeText(bytes: Uint8Array, file: string): string {
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
    throw new LamellaError(`"${file}" is compressed`, 'Unpack it with gunzip first.');
  }
  const text = decode(bytes);
  if (text.includes('\0')) throw new LamellaError(`"${file}" is not a text file`, 'Check the name.');
  return withUnixLines(text);
}

/** Also drops the end-of-file mark that old DOS editors leave. */
export const withUnixLines = (text: string): string =>
  text.replace(/\r+\n?/g, (run) => (run.endsWith('\n') ? '\n' : '\n'.repeat(run.length))).replace(/\cZ\s*$/, '');

function decode(bytes: Uint8Array): string {
  const [a, b] = bytes;
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0)) return new TextDecoder('utf-16le').decode(bytes);
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0)) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

const LOOKALIKES: readonly (readonly [RegExp, string])[] = [
  [/[\u00a0\u2000-\u200a\u202f\u205f\u3000]/g, ' '],
  [/[\u200b\u2060\ufeff]/g, ''],
  [/[\u2010-\u2013\u2212]/g, '-'],
  [/[\u2018\u2019]/g, "'"],
  [/[\u201c\u201d]/g, '"'],
];

/** Replaces the typographic minus signs, quotes and spaces that come with text pasted from a paper. */
export function withPlainPunctuation(line: string): string {
  return /[\u00a0-\uffff]/.test(line)
    ? LOOKALIKES.reduce((text, [lookalike, plain]) => text.replace(lookalike, plain), line)
    : line;
}

export const PUNCTUATION_WARNING = 'typographic dashes, quotes or spaces were read as plain ones';

/** The lines of a text, one at a time, so that a large file is not held twice. */
export function* linesOf(text: string): Generator<string> {
  for (let start = 0; start < text.length; ) {
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    yield text.slice(start, end);
    start = end + 1;
  }
}

const BATCH_CHARACTERS = 1 << 16;

/** Writes lines in batches. */
export function writeLines(file: { write(text: string): void }, lines: Iterable<string>): void {
  let batch = '';
  for (const line of lines) {
    batch += `${line}\n`;
    if (batch.length < BATCH_CHARACTERS) continue;
    file.write(batch);
    batch = '';
  }
  file.write(batch);
}
