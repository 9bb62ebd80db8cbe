import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { constants, gunzipSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { unpacked } from '../../src/formats/gzip.js';
import { parseReal } from '../../src/formats/numbers.js';
import { fileLines, saveLines } from '../../src/formats/text.js';
import { currentHost } from '../../src/host/host.js';
import { LamellaError } from '../../src/index.js';
import { MAIN } from '../support/program.js';
import { enterScratchFolder, FLUID } from '../support/scripts.js';

const TEXT = Buffer.from(Array.from({ length: 20_000 }, (_, row) => `${row} ${Math.sin(row % 7000)}\n`).join(''));

function unpack(bytes, into = []) {
  const blocks = [];
  for (let at = 0; at < bytes.length; at += 1001) blocks.push(bytes.subarray(at, at + 1001));
  for (const block of unpacked(blocks, 'a.gz')) into.push(Buffer.from(block));
  return Buffer.concat(into);
}

test.each([{ level: 0 }, { level: 1 }, { level: 9 }, { strategy: constants.Z_FIXED }])(
  'what zlib packs with %j is unpacked, member after member',
  (options) => {
    const parts = [TEXT, Buffer.alloc(0), Buffer.alloc(200_000, 'ab')];
    const archive = Buffer.concat([...parts.map((part) => gzipSync(part, options)), Buffer.alloc(9)]);
    expect(unpack(archive).equals(Buffer.concat(parts))).toBe(true);
  },
);

test('an archive that is cut gives what it holds and says so, and a damaged one is never misread', () => {
  const text = TEXT.subarray(0, 4000);
  const archive = gzipSync(text);
  const place = fc.integer({ min: 10, max: archive.length - 1 });
  const property = fc.property(place, fc.integer({ min: 1, max: 255 }), (at, flip) => {
    const [cut, kept] = [archive.subarray(0, at), []];
    expect(() => unpack(cut, kept)).toThrow('"a.gz" is cut short');
    expect(Buffer.concat(kept).equals(gunzipSync(cut, { finishFlush: constants.Z_SYNC_FLUSH }))).toBe(true);
    const damaged = Buffer.from(archive);
    damaged[at] ^= flip;
    try {
      expect(unpack(damaged).equals(text)).toBe(true);
    } catch (error) {
      expect(error).toBeInstanceOf(LamellaError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test('a compressed file is whole after each write, and can be added to', () => {
  enterScratchFolder();
  const file = currentHost().createFile('a.gz', 'truncate');
  file.write('one\n');
  file.write(Buffer.from('two\n'));
  expect(String(gunzipSync(readFileSync('a.gz')))).toBe('one\ntwo\n');
  file.close();
  saveLines('a.gz', 'append', ['three']);
  expect([...fileLines('a.gz')]).toEqual(['one', 'two', 'three']);
});

test('a file can be written over and cut', () => {
  enterScratchFolder();
  writeFileSync('a', 'abc');
  const file = currentHost().createFile('a', 'update');
  file.write('def');
  file.write('X', 1);
  file.truncate(4);
  file.write('g');
  file.close();
  expect([readFileSync('a', 'utf8'), file.size, currentHost().fileSize('a')]).toEqual(['aXcdg', 5, 5]);
});

test('a replacement that fails leaves the older file, or none, and no draft', () => {
  enterScratchFolder();
  function* failing() {
    yield 'x'.repeat(100_000);
    throw new Error('halfway');
  }
  writeFileSync('old', 'older');
  symlinkSync('old', 'link');
  for (const name of ['old', 'link', 'new']) expect(() => saveLines(name, 'replace', failing())).toThrow('halfway');
  // A limit on the size of files stands in for a full disk.
  const limited = ['-c', 'trap "" XFSZ; ulimit -f 4; exec "$0" "$1" -log none', process.execPath, MAIN];
  const { stderr } = spawnSync('sh', limited, { input: `${FLUID}write_data old`, encoding: 'utf8' });
  expect(stderr).toContain('cannot write "old"');
  expect([readdirSync('.'), readFileSync('old', 'utf8')]).toEqual([['link', 'old'], 'older']);
  saveLines('link', 'replace', ['newer']);
  expect(readFileSync('old', 'utf8')).toBe('newer\n');
});

test("Fortran's exponents are read, and what is ambiguous names its cause", () => {
  expect(['1.5D+03', '1.5d3', '-0.15-100'].map((word) => parseReal('x', word))).toEqual([1500, 1500, -0.15e-100]);
  expect(() => parseReal('x', '1,5')).toThrow('decimal comma');
  for (const word of ['1.5-3', '12.5-100', '1.5-100.2']) expect(() => parseReal('x', word)).toThrow('two numbers');
});
