import { expect, test } from 'vitest';
import { FLUID, outputOf } from '../support/scripts.js';

const printed = async (script, options) => (await outputOf(script, options)).trimEnd();

test.each([
  ['1+2*3', 7],
  ['-2^2', 4],
  ['2^3^2', 64],
  ['2^-1', 0.5],
  ['1-2-3', -4],
  ['7%4*2', 6],
  ['log(1000)+ln(exp(2))', 5],
  ['round(-2.5)+floor(1.9)+ceil(0.1)', 0],
  ['atan2(1, 1)*4/PI', 1],
  ['1<2 && !(3==4) || 0', 1],
  ['1 |^ 1', 0],
  ['.5e1+5.', 10],
  ['sign(0)+2*sign(-3)', -1],
  ['ternary(1<2, 3, 4)+ternary(0, 10, 20)', 23],
  ['step+dt+extract_setting(dimension)', 3.005],
])('the formula %s is %s', async (formula, value) => {
  expect(Number(await printed(`print $(${formula})`))).toBeCloseTo(value, 14);
});

test.each([
  ['a one-letter name ends at once', 'variable a index 1\nprint $ab', '1b'],
  ['an index variable keeps its first value', 'variable a index 1 2\nvariable a index 3\nprint $a', '1'],
  ['an equal variable is worked out when used', 'variable a equal v_b+1\nvariable b equal 2\nprint $a', '3'],
  ['a formula may have spaces without quotes', 'variable a equal 7 - 2 * ( 1 + 2 ) # 4\nprint $a', '1'],
  ['so may a vector', 'variable a vector [1, 2, 4]\nprint $(sum(v_a))', '7'],
  ['a variable may be redefined from its value', 'variable a equal 1\nvariable a equal $a+1\nprint $a', '2'],
  [
    'a deleted variable may change its style',
    'variable a index 1\nvariable a delete\nvariable a string x\nprint $a',
    'x',
  ],
  [
    'braces give 15 digits and brackets 20',
    'variable a equal 1/3\nprint "${a} $(1/3)"',
    '0.333333333333333 0.33333333333333331483',
  ],
  ['brackets take a format', 'print "$(1/3:%.2f) $(1e-7:%8.1e)"', '0.33  1.0e-07'],
  ['a variable may hold several words', 'variable w string "x screen yes"\nprint $w', 'x'],
  ['# in quotes is text', `print "a # b" # c\nprint 'say "hi"'`, 'a # b\nsay "hi"'],
  ['a comment may hold a lone quote', "print a # it's fine", 'a'],
  ['& joins lines', 'print &  \n  "a &\nb"', 'a b'],
  ['& in a comment swallows the next line', 'print a # &\nprint b', 'a'],
  ['triple quotes span lines', 'print """a\n"b" c"""', 'a\n"b" c'],
  ['tabs and Windows line ends are spaces', '\tprint\ta\r\nprint &\r\nb\r\n', 'a\nb'],
  ['a vector may be written out', 'variable v vector [1,2*2]\nvariable w vector v_v/2\nprint $w', '[0.5,2]'],
  ['a formula that is never used may be wrong', 'variable a equal 1+\nprint b', 'b'],
  ['universe goes through its values', 'variable u universe a b\nnext u\nprint $u', 'b'],
  ['a branch not taken is not expanded', 'if 1 then "print a" elif "${no}" "print ${no}"', 'a'],
  ['quit ends a branch too', 'if 1 then "print a" quit "print b"\nprint c', 'a'],
  ['clear keeps variables alone', 'units real\nvariable a equal dt\nprint $a\nclear\nprint $a', '1\n0.005'],
  ['names from JavaScript are ordinary', 'variable __proto__ index 4\nprint ${__proto__}', '4'],
])('%s', async (_, script, output) => {
  expect(await printed(script)).toBe(output);
});

test('a typographic minus is converted, with a warning', async () => {
  expect(await printed('print $(3−1) # naïve — comment')).toMatch(/^WARNING: script:1: typographic.*\n2$/);
  expect(await printed('print a # naïve – comment')).toBe('a');
});

test('variables from outside override the script', async () => {
  expect(await printed('variable a index 1\nprint $a', { variables: { a: 9 } })).toBe('9');
});

test('formulas see the box before a run, and its last step after', async () => {
  const output = await printed(
    `${FLUID}print "$(vol) $(atoms)"\nvelocity all create 2 1\nrun 0\nprint "$(temp:%.4f) $(ke:%.4f)"`,
  );
  expect(output).toContain('\n64 192\n');
  // In lj units, ke is for one particle: 3 (N - 1) kT / 2N.
  expect(output).toMatch(/\n2.0000 2.9844$/);
});

test.each([
  ['type 2', 92],
  ['type != 2', 100],
  ['id 1:10 20:30:5 50', 14],
  ['id <> 5 9', 5],
  ['id >= 190', 3],
  ['molecule 0', 192],
  ['union low high', 150],
  ['intersect low high', 21],
  ['subtract low high', 79],
  ['empty', 0],
])('group %s holds %i', async (selection, count) => {
  const output = await printed(
    `atom_style molecular\n${FLUID}group low id <= 100\ngroup high id 80:150\ngroup g ${selection}`,
  );
  expect(output.split('\n').at(-1)).toBe(`${count} atoms in group g`);
});
