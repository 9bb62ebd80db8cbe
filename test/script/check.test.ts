import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkScript } from '../../src/index.js';
import { COMMANDS } from '../../src/script/commands/table.js';
import { refusalOf } from '../../src/script/unsupported.js';
import { commandReference } from '../../tools/command-reference.js';
import { inRepository } from '../support/program.js';
import { enterScratchFolder, FLUID } from '../support/scripts.js';

/** E or W, and the line, for each finding. Lines are parted by semicolons. */
async function verdictOn(script, options) {
  const findings = await checkScript(script.replaceAll('; ', '\n'), options);
  return findings.map(({ certain, error }) => `${certain ? 'E' : 'W'}${error.location.line}`).join(' ');
}

test('all faults come at once, each with the nearest match', async () => {
  const findings = await checkScript(`${FLUID}group water type 1
fix bath watre langevin 1 1 1 1
fix other all langevn 1 1 1 1
variable rate equal 2
run 1000000000
print "\${rat} $(sqrtt(2)) $(tmep)" sceen no
print "\${rat} $(sqrtt(2)) $(tmep)"
wirte_data out`);
  expect(findings.map(({ certain, error }) => [certain, error.location.line, /"(.*?)"/.exec(error.remedy)[1]])).toEqual(
    [
      [true, 10, 'water'],
      [true, 11, 'langevin'],
      [true, 14, 'screen'],
      [true, 15, 'rate'],
      [true, 15, 'sqrt'],
      [true, 15, 'temp'],
      [true, 16, 'write_data'],
    ],
  );
});

test.each([
  ['a decided branch', 'variable a equal 2*2; if "$a == 4" then "bad" else "worse"', 'E2'],
  ['a branch that is never taken', 'if 0 then "bad"', ''],
  ['an undecided branch', 'if "$(step) > 0" then "bad" else "worse"; bad', 'W1 W1 E2'],
  ['what follows quit', 'quit; bad', ''],
  ['what follows a possible quit', 'if "$(step) > 0" then quit; bad', 'W2'],
  ['what is jumped over', 'jump SELF a; bad; label a; bad', 'E4'],
  ['what may be jumped over', 'if $(step) then "jump SELF a"; bad; label a; bad', 'W2 E4'],
  ['the body of a loop, and what follows', 'variable i loop 9; label a; bad; next i; jump SELF a; bad', 'E3 E6'],
  ['a later turn of a loop', 'variable i loop 9; label a; if "$i == 7" then bad; next i; jump SELF a', 'W3'],
  ['a later quit', 'variable i loop 9; label a; if "$i == 7" then quit; next i; jump SELF a; bad', 'W6'],
  ['what follows an endless loop', 'label a; jump SELF a; bad', 'W3'],
  ['what follows a break', 'label a; if $(step) then "jump SELF b"; jump SELF a; label b; bad', 'E5'],
  ['what a break skips', 'label a; if $(step) then "jump SELF b"; jump SELF a; bad; label b', 'W4'],
  [
    'a value that a loop changes',
    'variable n equal 0; variable i loop 9; label a; variable n equal $n+1; next i; jump SELF a; if "$n < 5" then bad',
    'W7',
  ],
  [
    'a change that takes turns to spread',
    `variable a equal 0; variable b equal 0; variable c equal 0; variable i loop 9; label top; variable c equal $b; \
variable b equal $a; if "$i == 3" then "variable a equal 1"; next i; jump SELF top; if "$c == 0" then bad`,
    'W11',
  ],
  [
    'names that a loop makes',
    'variable i loop 3; label a; group g$i empty; next i; jump SELF a; velocity g3 zero linear',
    '',
  ],
  ['a variable that a branch defines', 'if $(step) then "variable a index 1"; print $a', ''],
  ['an unknown number', 'variable n equal count(all); fix a all langevin $n $n 1 $n; mass $n $n; run $n', ''],
  ['a slip after an unknown number', 'fix a all langevin $(temp) 1 1 1 zreo no', 'W1'],
  ['a slip before an unknown number', 'fix a all langvin $(temp) 1 1 1', 'E1'],
  ['an unknown command word', 'variable c getenv C; $c; bad; unfix a', 'W3'],
  ['a formula that may never be used', 'variable a equal 1+; variable b equal v_c+count(none)', 'W1 W2 W2'],
  ['a formula that is used', 'variable a equal 1+; print $a', 'W1 E2'],
  ['a variable that comes after its use', 'variable a equal v_b; thermo_style custom v_b; variable b equal 1', ''],
  ['a column that nothing defines', 'thermo_style custom step c_none c_thermo_pe', 'W1'],
  ["a fix's own computes", 'fix a all nve; uncompute a_temp; uncompute b_temp', 'E3'],
  ['a quit that overtakes a jump', 'if 1 then "jump absent" quit', ''],
  ['a missing label', 'jump SELF a', 'E1'],
  ['missing files', 'read_data absent; variable a file absent; include absent', 'E1 E2 E3'],
  ['files that the script writes', 'write_data a.$(step); read_data a.5; print x file part; include part', ''],
  ['a program', 'shell ls', 'E1'],
])('%s', async (_, script, verdict) => {
  expect(await verdictOn(script)).toBe(verdict);
});

test('variables from outside decide branches', async () => {
  const script = 'variable mode index a; if "${mode} == b" then bad';
  expect([await verdictOn(script), await verdictOn(script, { variables: { mode: 'b' } })]).toEqual(['', 'E2']);
});

test('included files are followed, and nothing is written', async () => {
  enterScratchFolder();
  writeFileSync('part', 'variable a index 1\nbad\n');
  writeFileSync('self', 'include self\ninclude self\n');
  const findings = await checkScript('log new\ninclude part\nprint $a file out\ninclude self');
  expect(findings.map(({ certain, error }) => [certain, error.location.file, error.problem])).toEqual([
    [true, 'part', 'unknown command "bad"'],
    [true, 'self', 'files include each other over 16 deep'],
  ]);
  expect(readdirSync('.')).toEqual(['part', 'self']);
});

test('the scripts that are held to LAMMPS have no finding', async () => {
  enterScratchFolder();
  for (const name of readdirSync(inRepository('test/reference'))) writeFileSync(name, '');
  const alarms = [];
  for (const suite of readdirSync(inRepository('tools/reference/suites'))) {
    for (const { name, script, inputs = {} } of (await import(inRepository(`tools/reference/suites/${suite}`))).CASES) {
      for (const [file, text] of Object.entries(inputs)) writeFileSync(file, text);
      alarms.push(...(await checkScript(script, { name })).map(({ error }) => error.message));
    }
  }
  // One line there is jumped over on purpose.
  expect(alarms.filter((message) => !message.includes('"never"'))).toEqual([]);
  expect(await checkScript(readFileSync(inRepository('inputs/water/in.water'), 'utf8'))).toEqual([]);
});

test('the reference lists commands, styles, differences and refusals', () => {
  const page = commandReference();
  for (const part of [
    '### jump\n\n    jump FILE|SELF [LABEL]',
    '| `loop` | `[FIRST] LAST [pad]` |',
    'Unlike LAMMPS',
    'rigid/*',
  ]) {
    expect(page).toContain(part);
  }
});

test('nothing that runs is listed as not supported', () => {
  const supported = [...COMMANDS].flatMap(([name, { styles = {} }]) => [
    ['command', name],
    ...Object.keys(styles).map((style) => [name.replace('_style', ''), style]),
  ]);
  expect(supported.filter(([kind, name]) => refusalOf(kind, name))).toEqual([]);
});
