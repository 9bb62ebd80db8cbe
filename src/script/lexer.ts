/** From the text of a script to the words of its commands. */
import { LamellaError, type SourceLocation } from '../errors.js';
import { formatter } from '../formats/printf.js';
import { MAX_LINE_CHARACTERS, overlongLine } from '../formats/text.js';

const TRIPLE_QUOTE = '"""';
const MAX_SUBSTITUTIONS = 1000;

export interface ScriptLine extends SourceLocation {
  readonly text: string;
}

/** Joins a line that ends in &, even within a comment, or inside triple quotes, to the next. */
export function* logicalLines(script: string, file: string): Generator<ScriptLine> {
  let [text, start, line, quoted] = ['', 1, 0, false];
  for (const raw of script.split(/\r?\n|\r/)) {
    line++;
    if (raw.split(TRIPLE_QUOTE).length % 2 === 0) quoted = !quoted;
    const trimmed = raw.trimEnd();
    if (trimmed.endsWith('&')) text += trimmed.slice(0, -1);
    else if (quoted) text += `${raw}\n`;
    else {
      yield { file, line: start, text: text + raw };
      [text, start] = ['', line + 1];
    }
  }
  if (text) yield { file, line: start, text };
}

/** If a quotation opens here, its quote and the place after its end. */
function quotationAt(text: string, at: number): { quote: string; end: number } | undefined {
  const quote = [TRIPLE_QUOTE, '"', "'"].find((candidate) => text.startsWith(candidate, at));
  if (!quote) return undefined;
  const close = text.indexOf(quote, at + quote.length);
  if (close < 0) throw new LamellaError(`the quote ${quote} is never closed`, 'Close it, or remove it.');
  return { quote, end: close + quote.length };
}

function nextOutsideQuotes(text: string, character: string, from: number): number {
  for (let at = from; at < text.length; at = quotationAt(text, at)?.end ?? at + 1)
    if (text[at] === character) return at;
  return -1;
}

export function withoutComment(text: string): string {
  checkLength(text);
  const start = nextOutsideQuotes(text, '#', 0);
  return start < 0 ? text : text.slice(0, start);
}

function checkLength(text: string): void {
  if (text.length > MAX_LINE_CHARACTERS) throw overlongLine();
}

export interface Expansions {
  variable(name: string): Promise<string>;
  /** The value of $(formula), or text to stand for it. */
  immediate(formula: string): Promise<number | string>;
}

async function immediateText(inner: string, expansions: Expansions): Promise<string> {
  const colon = inner.lastIndexOf(':%');
  const format = formatter(colon < 0 ? '%.20g' : inner.slice(colon + 1));
  const value = await expansions.immediate(colon < 0 ? inner : inner.slice(0, colon));
  return typeof value === 'number' ? format(value) : value;
}

/** Replaces $x, ${name} and $(formula). What they give is searched in turn. */
export async function substitute(text: string, expansions: Expansions, { insideQuotes = false } = {}): Promise<string> {
  let result = text;
  const find = (from: number): number =>
    insideQuotes ? result.indexOf('$', from) : nextOutsideQuotes(result, '$', from);
  for (let at = find(0), done = 0; at >= 0; at = find(at), done++) {
    if (done === MAX_SUBSTITUTIONS) {
      throw new LamellaError(`the line needs over ${done} substitutions`, 'Check for a variable that names itself.');
    }
    const opener = result[at + 1];
    const end = opener === '{' ? result.indexOf('}', at) : opener === '(' ? closingBracket(result, at + 1) : at + 1;
    if (end < 0 || !opener?.trim()) {
      throw new LamellaError(`"${result.slice(at)}" is not complete`, 'Write $x, ${name} or $(formula).');
    }
    const inner = end === at + 1 ? opener : result.slice(at + 2, end);
    const value = await (opener === '(' ? immediateText(inner, expansions) : expansions.variable(inner));
    result = result.slice(0, at) + value + result.slice(end + 1);
    checkLength(result);
  }
  return result;
}

function closingBracket(text: string, open: number): number {
  for (let at = open, depth = 0; at < text.length; at++) {
    depth += Number(text[at] === '(') - Number(text[at] === ')');
    if (depth === 0) return at;
  }
  return -1;
}

export function splitWords(text: string): string[] {
  const words: string[] = [];
  const word = /\S+/g;
  for (let match = word.exec(text); match; match = word.exec(text)) {
    const quotation = quotationAt(text, match.index);
    if (!quotation) {
      words.push(match[0]);
      continue;
    }
    const { quote, end } = quotation;
    if (text[end]?.trim()) throw new LamellaError('text follows a closing quote', 'Put a space after the quote.');
    words.push(text.slice(match.index + quote.length, end - quote.length));
    word.lastIndex = end;
  }
  return words;
}
