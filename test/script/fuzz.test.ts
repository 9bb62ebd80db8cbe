import { writeFileSync } from 'node:fs';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { checkScript, LamellaError, runScript } from '../../src/index.js';
import { enterScratchFolder } from '../support/scripts.js';

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 400);

/** It has no run and no slash, so that a mutant is quick and stays in its folder. */
const SCRIPT = `variable n index 2 3
variable sum equal 0
variable list file list
variable v vector [1,2,v_n]
label outer
variable i loop 3 pad
label inner
variable sum equal \${sum}+$i*sqrt(4)
if "$i == 2 && $n > 2" then "variable i delete" "jump SELF break" elif "\${list} == a" "print 'a $i'" else "include part"
next i
jump SELF inner
label break
next n
jump SELF outer
region box block 0 2 0 2 0 2 # a comment
create_box 1 box
create_atoms 1 single 1 1 $(1+0.5:%.2f)
mass 1 1
group g region box
variable a atom gmask(g)*x+random(0,1,7)
variable f format sum %.1f
print """$(v_a[1]) $f $(xcm(g,x,box))""" &
  screen yes
if "\${sum} > 100" then quit
fix move g nve
unfix move
clear`.split('\n');

const PIECES =
  `$ \${ $( ) } " ' """ & # [ ] , * - ^ 0 1e999 99999999999 v_ c_x then else SELF delete __proto__ \uffff \u2212`.split(
    ' ',
  );

function mutant(pick) {
  const lines = [...SCRIPT];
  for (let left = pick([1, 1, 2, 3]); left > 0; left--) {
    const at = pick([...lines.keys()]);
    const [line, cut] = [lines[at], pick([...Array(lines[at].length + 1).keys()])];
    const word = pick(line.split(' '));
    lines[at] = pick([
      '',
      `${pick(SCRIPT)}\n${line}`,
      line.slice(0, cut) + line.slice(cut + 1),
      line.slice(0, cut) + pick(PIECES) + line.slice(cut),
      line.replace(word, () => pick(PIECES)),
      line.replace(word, () => pick(pick(SCRIPT).split(' '))),
    ]);
  }
  return lines.join('\n');
}

/** Jumps, loops and branches at random. The check cannot know the step, which is zero. */
function maze(pick, files) {
  const command = () =>
    pick([
      ...Array(3).fill(`jump SELF ${pick(['a', 'a', 'b', 'b', ''])}`),
      ...['next i', 'next i', 'variable i loop 3', 'variable i delete', 'variable n equal $n+1', 'variable n equal $i'],
      ...[
        'variable u index 1',
        'print $u',
        'region r$n sphere 0 0 0 1',
        'region r1 delete',
        pick(['quit', 'bad']),
        'bad',
      ],
      ...files.map((file) => `${pick(['include', 'jump'])} ${file}`),
    ]);
  const condition = () => pick(['$(step) == 0', '$(step) > 0', '$n > 0', '$n == 2', '$n < 2', '$i == 2']);
  const branch = () => `if "${condition()}" then "${command()}" ${pick(['', `"${command()}"`, `else "${command()}"`])}`;
  const lines = Array.from({ length: pick([3, 5, 8]) }, () => pick([command, branch])());
  for (const label of ['a', 'b']) lines.splice(pick([...lines.keys(), lines.length]), 0, `label ${label}`);
  return lines.join('\n');
}

/** Any failure is a LamellaError, and no script that the check refuses can run to its end. */
async function fuzz(seed, scriptFrom) {
  enterScratchFolder();
  const random = seedrandom(seed);
  const counts = { ran: 0, refused: 0 };
  for (let round = 0; round < ROUNDS; round++) {
    const script = scriptFrom((items) => items[Math.floor(random() * items.length)]);
    const refusal = (await checkScript(script)).find(({ certain }) => certain);
    // A script may loop for ever.
    const [endless, echo] = [new AbortController(), 'screen'];
    let lines = 0;
    const screen = () => ++lines > 400 && endless.abort();
    const error = await runScript(script, { signal: endless.signal, echo, screen }).then(
      () => undefined,
      (thrown) => thrown,
    );
    if (error) expect(error, script).toBeInstanceOf(LamellaError);
    else if (!endless.signal.aborted) expect(refusal?.error.message, script).toBeUndefined();
    counts.ran += Number(!error && !endless.signal.aborted);
    counts.refused += Number(refusal !== undefined);
  }
  expect(Math.min(counts.ran, counts.refused)).toBeGreaterThan(ROUNDS / 20);
}

test('mutated scripts fail cleanly, and are refused only if they must fail', { timeout: 600_000 }, () =>
  fuzz('mutants', (pick) => {
    writeFileSync('list', 'b\na\n');
    writeFileSync('part', 'print "$(sum(v_v)) $(logfreq(10,3,10))"\n');
    return mutant(pick);
  }),
);

test('so do scripts that jump about', { timeout: 600_000 }, () =>
  fuzz('mazes', (pick) => {
    writeFileSync('part', maze(pick, []));
    return `variable n equal 0\nvariable i loop 3\n${maze(pick, ['part'])}`;
  }),
);
