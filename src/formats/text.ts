import { LamellaError } from '../errors.js';
import { currentHost, type FileMode, type OutputFile } from '../host/host.js';
import { unpacked } from './gzip.js';

export const MAX_LINE_CHARACTERS = 1 << 20;

/** The lines of a file, a block at a time, so that a large file is never held whole. */
export const fileLines = (path: string): Generator<string, boolean> =>
  decodeLines(currentHost().readBlocks(path), path);

/** Reads UTF-8, UTF-16 and Windows-1252, gzipped or not, with any line ending. Returns whether the last line had one. */
export function* decodeLines(blocks: Iterable<Uint8Array>, file: string): Generator<string, boolean> {
  let decode: Decoder | undefined;
  let [unfinished, line] = ['', 1];
  for (const block of unpacked(blocks, file)) {
    decode ??= decoderFor(block);
    const text = unfinished + decode(block);
    if (text.includes('\0')) throw notText(file);
    // A \r at the very end may be half of a \r\n.
    const lines = text.split(/\r{0,2}\n|\r(?!\r?$)/);
    unfinished = lines.pop() ?? '';
    line += lines.length;
    yield* lines;
    if (unfinished.length > MAX_LINE_CHARACTERS) throw overlongLine().at({ file, line });
  }
  // Old DOS editors end a file with Ctrl-Z.
  const last = (unfinished + (decode?.() ?? '')).replace(/\cZ$/, '');
  if (last.trim()) yield last.trimEnd();
  return !last.trim() || last.endsWith('\r');
}

export const overlongLine = (): LamellaError =>
  new LamellaError(`the line is longer than ${MAX_LINE_CHARACTERS} characters`, 'Check that this is the right file.');

/** Called without a block at the end. */
type Decoder = (block?: Uint8Array) => string;

export const notText = (file: string): LamellaError =>
  new LamellaError(`"${file}" is not a text file`, 'Check the name. Of compressed files, only gzip is read.');

/** A decoder for the text that starts with these bytes, if it is UTF-16. */
export function utf16Decoder([a, b]: Uint8Array): TextDecoder | undefined {
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0)) return new TextDecoder('utf-16le');
  return (a === 0xfe && b === 0xff) || (a === 0 && b > 0) ? new TextDecoder('utf-16be') : undefined;
}

function decoderFor(start: Uint8Array): Decoder {
  let decoder = utf16Decoder(start) ?? new TextDecoder('utf-8', { fatal: true });
  return (block) => {
    try {
      return decoder.decode(block, { stream: block !== undefined });
    } catch {
      decoder = new TextDecoder('windows-1252');
      return decoder.decode(block, { stream: true });
    }
  };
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

/** Lets `fill` write a file, and closes it. If `fill` fails, nothing is replaced. */
export function saveFile(path: string, mode: FileMode, fill: (file: OutputFile) => void): void {
  const file = currentHost().createFile(path, mode);
  try {
    fill(file);
    file.close();
  } finally {
    file.discard();
  }
}

export const saveLines = (path: string, mode: FileMode, lines: Iterable<string>): void =>
  saveFile(path, mode, (file) => writeLines(file, lines));
