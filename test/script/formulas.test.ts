import { expect, onTestFinished, test } from 'vitest';
import { LamellaError, runScript } from '../../src/index.js';
import { Interpreter } from '../../src/script/interpreter.js';
import { Script } from '../../src/script/source.js';
import { CASES } from '../../tools/reference/suites/language.js';
import { FLUID } from '../support/scripts.js';
import { testSuite } from '../support/suites.js';

testSuite('language', CASES);

async function sessionAfter(script) {
  const interpreter = new Interpreter('script', {});
  onTestFinished(() => interpreter.session.close());
  await interpreter.include(new Script('script', script));
  return interpreter.session;
}

test.each([
  ['ramp(1,2)*step/lx+random(0,1,3)', false, false],
  ['count(all)/mass(all)', false, false],
  ['count(all,cube)', true, false],
  ['xcm(all,x)', true, false],
  ['x[1]', true, false],
  ['v_array[v_index]', true, true],
  ['press', false, true],
  ['c_thermo_pe', true, true],
])('%s reads particles: %s, and energies: %s', async (formula, particles, energies) => {
  const { variables } = await sessionAfter(`${FLUID}variable array atom x
variable index equal pe
variable inner equal ${formula}
variable text format inner %g
variable outer equal 2*v_text`);
  expect(variables.needs('outer')).toEqual({ particles, energies });
  expect(variables.outputsOf('outer').scalar.needsEnergies).toBe(energies);
});

test('working a formula out leaves the particles as they were', async () => {
  const session = await sessionAfter(`${FLUID}compute k all ke/atom\nvariable a atom (c_k+1)*(q+2)*(x+1)-c_k`);
  const { positions, charges } = session.system.particles;
  const expected = Array.from({ length: 192 }, (_, index) => 2 * (positions[3 * index] + 1));
  const frame = session.now();
  for (const _ of [1, 2]) expect([...(await session.references.perAtom('v_a').value(frame))]).toEqual(expected);
  expect(charges.every((charge) => charge === 0)).toBe(true);
});

test('random numbers go on from a saved state', async () => {
  const script = `${FLUID}variable r atom normal(0,1,5)+random(0,1,5)`;
  const [first, second] = [await sessionAfter(script), await sessionAfter(script)];
  const draw = ({ variables }) => variables.expand('$(normal(0,1,9)) $(v_r[7])');
  const before = await draw(first);
  second.variables.streams.restore(first.variables.streams.save());
  const after = await draw(first);
  expect(after).not.toBe(before);
  expect(await draw(second)).toBe(after);
});

const chain = (length, formula) =>
  Array.from({ length }, (_, at) => `variable a${at + 1} equal ${formula(`v_a${at}`)}`).join('\n');

test.each([
  ['a long chain', `variable a0 equal 1\n${chain(200, (a) => a)}\nprint \${a200}`, 'chain of over 100'],
  ['a chain that doubles', `variable a0 equal 1\n${chain(90, (a) => `${a}+${a}`)}\nprint \${a90}`, 'times'],
  ['deep brackets', `print $(${'-('.repeat(900)}1${')'.repeat(900)})`, 'nested over'],
  ['a long formula', `print $(${'1+'.repeat(200_000)}1)`, 'parts'],
  ['a deep condition', `if ${'('.repeat(9000)} then quit`, 'nested over'],
  ['a command that holds itself', `variable c index "if 1 then '$c'"\n$c`, 'hold each other'],
  [
    'a circle through a compute',
    `${FLUID}variable a atom c_r\ncompute r all reduce sum v_a\nprint $(v_a[1])`,
    'depends on itself',
  ],
])('%s is refused within a second', async (_, script, problem) => {
  const start = performance.now();
  const error = await runScript(script).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(LamellaError);
  expect(error.problem).toContain(problem);
  expect(performance.now() - start).toBeLessThan(1000);
});

test('the longest formulas in the longest chain fit on the stack', async () => {
  const { variables } = await sessionAfter(`variable a0 equal 0\n${chain(98, (a) => a + '+1'.repeat(1900))}`);
  expect(await variables.expand('${a98}')).toBe(String(98 * 1900));
});
