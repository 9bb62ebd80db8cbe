import { mkdirSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkScript, runScript, runScriptFile } from '../../src/index.js';
import { enterScratchFolder } from '../support/scripts.js';

const FILES = {
  'in main':
    '# Ångström\nvariable v file "my files/values"\nlabel top\ninclude "my files/part"\nnext v\njump SELF top\n',
  'my files/part': '# naïve\nif "$v < -1" then &\n  "print \'low $v\'" else "print $(v_v - 1)"\n',
  'my files/values': '# µ\n-2 first\n\n5\n',
};

async function outputWith(save) {
  enterScratchFolder();
  mkdirSync('my files');
  for (const [name, text] of Object.entries(FILES)) writeFileSync(name, save(text));
  let output = '';
  await runScriptFile('in main', { screen: (text) => (output += text) });
  expect(await checkScript('include "in main"')).toEqual([]);
  return output;
}

test.each([
  ['as typed', (text) => text],
  ['with CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['with CR', (text) => text.replaceAll('\n', '\r')],
  ['with a byte-order mark', (text) => `\ufeff${text}`],
  ['in UTF-16', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['in big-endian UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['in Latin-1', (text) => Buffer.from(text, 'latin1')],
  ['with tabs', (text) => text.replace(/^(\w+) /gm, '\t$1\t')],
  ['without a final newline', (text) => text.trimEnd()],
])('scripts, included files and lists may be saved %s', async (_, save) => {
  expect(await outputWith(save)).toBe('low -2\n4\n');
});

test.each([
  ['minus signs', (text) => text.replaceAll('-', '−'), 'my files/values:2'],
  ['curly quotes', (text) => text.replace(/"([^"]*)"/g, '“$1”'), 'my files/part:2'],
  ['no-break spaces', (text) => text.replaceAll(' ', '\u00a0'), 'in main:3'],
])('pasted %s are converted, with a warning', async (_, save, place) => {
  const output = await outputWith(save);
  expect(output).toContain(`WARNING: ${place}: typographic`);
  expect(output.replace(/^WARNING.*\n/gm, '')).toBe('low -2\n4\n');
});

test.each([
  ['include part', 'print a\n\nrnu', { file: 'part', line: 3 }],
  ['include part\nrnu', 'print a\n\n\n', { file: 'script', line: 2 }],
  ['jump part b', 'rnu\nlabel b\nif 1 then "rnu"', { file: 'part', line: 3 }],
  ['\ninclude absent', '', { file: 'script', line: 2 }],
  ['include part', '\ninclude part\ninclude part', { file: 'part', line: 2 }],
  ['variable a atomfile part', '2\n1 1\n2 x\n', { file: 'part', line: 3 }],
  ['variable a atomfile part', '\n3\n1 1\n', { file: 'part', line: 2 }],
])('the fault of %j with %j is placed at %j', async (script, part, location) => {
  enterScratchFolder();
  writeFileSync('part', part);
  await expect(runScript(script)).rejects.toMatchObject({ name: 'LamellaError', location });
});
