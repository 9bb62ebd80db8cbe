import { writeFileSync } from 'node:fs';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { formatter } from '../../src/formats/printf.js';
import { Rows } from '../../src/formats/rows.js';
import { TextBuffer } from '../../src/formats/text-buffer.js';
import '../../src/index.js';
import { enterScratchFolder } from '../support/scripts.js';

const random = seedrandom('numbers');
const pick = (count) => Math.floor(random() * count);
const anySize = () => (random.double() - 0.5) * 10 ** (pick(40) - 25);

test('words are read as the nearest double, also next to a tie', () => {
  enterScratchFolder();
  const digits = (count) => Array.from({ length: count }, () => pick(10)).join('');
  // Halfway between two doubles from 2^49 on, and one unit of the last digit to either side.
  const nearTie = () => `${2 ** 49 + pick(2 ** 49)}.${String(625 + 1250 * pick(8) + pick(3) - 1).padStart(4, '0')}`;
  const spellings = [
    () => String(anySize()),
    () => anySize().toExponential(pick(22)),
    () => `${digits(1 + pick(6))}.${digits(pick(22))}`,
    () => digits(1 + pick(24)),
    nearTie,
  ];
  const words = Array.from({ length: 100_000 }, (_, place) => spellings[place % spellings.length]());
  words.push('9007199254740993', '+.5', '5.', '-0', '1E5', '1e-320', '0e999');
  writeFileSync('numbers', words.join('\r\n'));
  const rows = new Rows('numbers', () => undefined);
  expect(words.filter((word) => !(rows.next() && Object.is(rows.real(0, 'it'), Number(word))))).toEqual([]);
  expect([rows.line, rows.next()]).toEqual([words.length, false]);
});

test.each(['-', '.', '1e', '1e+', '1.2.3', '1e5x', '--1', 'e5', '1e999', '0x10'])('"%s" is no number', (word) => {
  enterScratchFolder();
  writeFileSync('word', word);
  const rows = new Rows('word', () => undefined);
  rows.next();
  expect(() => rows.real(0, 'it')).toThrow(`it is "${word}"`);
  expect(() => rows.whole(0, 'it')).toThrow(`it is "${word}"`);
  rows.close();
});

test.each([
  '%g',
  '%.1g',
  '%20.15g',
  '%.17g',
  '%.0f',
  'é%12.5f|',
  '%e',
  '%.14e',
  '%.0e',
  '%8d',
  '%+08.2f',
  '%d',
  '%.14f',
  '%.20f',
  '%40.3g',
  '%-9.99f',
])('the fast path for %s agrees with the plain one', (format) => {
  const edges = [
    0,
    0.5,
    2.5,
    0.125,
    1e-4,
    9.9999951e-5,
    999999.5,
    99999.95,
    1e15,
    1e22,
    1e300,
    Number.NaN,
    -Infinity,
    ...[-0, -0.3, 5e-324, 1e-22, -1e-17, 999999999999999.9, 2 ** 53, -Number.MAX_VALUE],
    ...Array.from(
      { length: 150 },
      (_, at) => Number(`1e${(at % 50) - 25}`) * (1 + (Math.floor(at / 50) - 1) * 2 ** -52),
    ),
  ];
  const values = [...edges, ...Array.from({ length: 6000 }, (_, place) => (place % 3 ? anySize() : pick(1e6) / 64))];
  const chunks = [];
  const buffer = new TextBuffer({ write: (bytes) => chunks.push(Buffer.from(bytes)) });
  buffer.table([{ values, format }], Int32Array.from(values.keys()));
  buffer.flush();
  expect(String(Buffer.concat(chunks)).split('\n').slice(0, -1)).toEqual(values.map(formatter(format)));
});

test('a table of many columns and long texts has the lines of printf, in the order of the rows asked for', () => {
  const texts = ['é'.repeat(3000), 'W'];
  const numbers = Array.from({ length: 900 }, () => ({ values: Array.from({ length: 7 }, anySize), format: ' %f;' }));
  const [kinds, rows, chunks] = [[1, 2, 2, 1, 2, 1, 1], [6, 0, 3, 2, 5], []];
  const buffer = new TextBuffer({ write: (bytes) => chunks.push(Buffer.from(bytes)) });
  buffer.table([{ values: kinds, texts }, ...numbers], Int32Array.from(rows));
  buffer.flush();
  const lineOf = (row) =>
    `${texts[kinds[row] - 1]}${numbers.map(({ values }) => formatter(' %f;')(values[row])).join('')}\n`;
  expect(String(Buffer.concat(chunks))).toBe(rows.map(lineOf).join(''));
});
