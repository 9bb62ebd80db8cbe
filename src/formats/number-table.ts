/** Text files with a row of numbers on each line, and comments after a #. */
import { LamellaError, located } from '../errors.js';
import { parseReal } from './numbers.js';
import { fileLines, withPlainPunctuation } from './text.js';

export interface TableReader {
  /** A line that starts with #, without it. */
  comment?(text: string): void;
  row(numbers: number[]): void;
  warn(message: string): void;
}

/** Spreadsheets add quotes, and empty cells at the end. */
const cleaned = (text: string): string => {
  const plain = withPlainPunctuation(text).replaceAll('"', '');
  let end = plain.length;
  while (end > 0 && /[\s,;]/.test(plain[end - 1])) end--;
  return plain.slice(0, end).trimStart();
};

/** Commas part the columns only where nothing else does, since they could be decimal commas. */
function wordsOf(row: string): string[] {
  if (row.includes(';')) return row.split(';').map((word) => word.trim());
  return /[^\s,]\s+[^\s,]/.test(row) ? row.split(/\s+/) : row.split(',').map((word) => word.trim());
}

/** Lines of words above the first row are headings. All rows must be as long as the first. */
export function readNumberTable(file: string, reader: TableReader): void {
  let width: number | undefined;
  const readRow = (words: readonly string[]): void => {
    width ??= words.length;
    if (words.length !== width) {
      throw new LamellaError(
        `the row has ${words.length} columns, and the first had ${width}`,
        'Mend or remove the line. Each row must have the same columns.',
      );
    }
    reader.row(words.map((word, column) => parseReal(`column ${column + 1}`, word)));
  };
  const lines = fileLines(file);
  for (let [next, line] = [lines.next(), 1]; !next.done; line++) {
    const location = { file, line, text: next.value };
    const text = cleaned(next.value);
    const row = text.includes('#') ? cleaned(text.slice(0, text.indexOf('#'))) : text;
    next = lines.next();
    if (text.startsWith('#')) located(location, () => reader.comment?.(text.slice(1).trim()));
    else if (row === '' || (width === undefined && !/^[+-]?[\d.]/.test(row))) continue;
    else if (next.done && !next.value)
      reader.warn(`the last line of "${file}" has no end, so it may be cut off and was left out`);
    else located(location, () => readRow(wordsOf(row)));
  }
  if (width === undefined)
    throw new LamellaError(`"${file}" has no rows of numbers`, 'Check the name, and that the run got that far.');
}
