import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FileStore } from '../../src/host/browser-files.js';
import { nodeFiles } from '../../src/host/node-files.js';
import { enterScratchFolder } from '../support/scripts.js';

const bytesIn = (files, path) => Buffer.concat(Array.from(files.readBlocks(path), (block) => Buffer.from(block)));

const name = fc.constantFrom('a', './a', 'b', 'sub/c', 'sub/../b', 'sub');
const change = fc.oneof(
  fc.tuple(fc.constant('write'), fc.oneof(fc.string({ unit: 'grapheme' }), fc.uint8Array())),
  fc.tuple(fc.constant('write'), fc.uint8Array({ minLength: 1 }), fc.nat(40)),
  fc.tuple(fc.constant('truncate'), fc.nat(40)),
);
const operation = fc.oneof(
  fc.record({
    path: name,
    mode: fc.constantFrom('truncate', 'append', 'update', 'replace'),
    changes: fc.array(change, { maxLength: 4 }),
    ending: fc.constantFrom('close', 'discard'),
  }),
  fc.record({ call: fc.constantFrom('removeFile', 'renameFile'), paths: fc.tuple(name, name) }),
);

/** All that can be seen of one operation. */
function carryOut(files, { path, mode, changes, ending, call, paths }) {
  const seen = [];
  const look = () => seen.push(['a', 'b', 'sub/c'].map((each) => files.exists(each) && bytesIn(files, each)));
  try {
    if (call && !paths.includes('sub')) files[call](...paths);
    if (path) {
      const file = files.createFile(path, mode);
      for (const [method, data, position] of changes) {
        file[method](data, mode === 'append' ? undefined : position);
        seen.push(file.size);
        look();
      }
      file[ending]();
    }
  } catch (error) {
    seen.push(error.name);
  }
  look();
  return [seen, files.namesIn('.'), files.namesIn('sub/'), files.fileSize('a'), files.fileSize('sub')];
}

test('files in memory behave as those on a disk do', () => {
  enterScratchFolder();
  const store = new FileStore();
  for (const files of [store, nodeFiles]) files.makeFolder('sub');
  fc.assert(
    fc.property(operation, (each) => {
      expect(carryOut(store, each)).toEqual(carryOut(nodeFiles, each));
    }),
    { seed: 9, numRuns: 400, endOnFailure: true },
  );
  expect(store.paths()).toEqual(['a', 'b', 'sub/c'].filter((path) => existsSync(path)));
  expect(store.paths().map((path) => bytesIn(store, path))).toEqual(store.paths().map((path) => readFileSync(path)));
});

test('a .gz file in memory is a whole archive after each write', () => {
  const store = new FileStore();
  const file = store.createFile('run.gz', 'truncate');
  let written = '';
  for (const text of ['', 'é\n', 'x'.repeat(65_535), '0123456789'.repeat(20_000)]) {
    file.write(text);
    written += text;
    expect(gunzipSync(bytesIn(store, 'run.gz')).toString()).toBe(written);
  }
});

test('a folder comes with its first file, and a file that outgrows memory is a fault with a remedy', () => {
  const store = new FileStore();
  const file = store.createFile('/out/deep/run.dump', 'truncate');
  expect([store.namesIn('out'), store.exists('out/deep')]).toEqual([['deep'], true]);
  expect(() => store.createFile('out/deep/run.dump/x', 'truncate')).toThrow(/a file has that name/);
  expect(() => file.write('x', 2 ** 52)).toThrow(/no more memory for it\nWrite less often/);
});
