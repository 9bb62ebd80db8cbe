import { writeFileSync } from 'node:fs';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { checkScript, LamellaError, runScript } from '../../src/index.js';
import { enterScratchFolder } from '../support/scripts.js';

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 600);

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

function mutant(random) {
  const pick = (items) => items[Math.floor(random() * items.length)];
  const lines = [...SCRIPT];
  for (let left = pick([1, 1, 2, 3]); left > 0; left--) {
    const at = Math.floor(random() * lines.length);
    const [line, cut] = [lines[at], Math.floor(random() * lines[at].length)];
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

test('mutated scripts fail cleanly, and none that the check refuses can run to its end', async () => {
  enterScratchFolder();
  const random = seedrandom('scripts');
  const counts = { ran: 0, refused: 0 };
  for (let round = 0; round < ROUNDS; round++) {
    writeFileSync('list', 'b\na\n');
    writeFileSync('part', 'print "$(sum(v_v)) $(logfreq(10,3,10))"\n');
    const script = round === 0 ? SCRIPT.join('\n') : mutant(random);
    const refusal = (await checkScript(script)).find(({ certain }) => certain);
    // A mutant may loop for ever.
    const signal = AbortSignal.timeout(round === 0 ? 10_000 : 40);
    const error = await runScript(script, { signal }).then(
      () => undefined,
      (thrown) => thrown,
    );
    if (error) expect(error, script).toBeInstanceOf(LamellaError);
    else if (!signal.aborted) expect(refusal?.error.message, script).toBeUndefined();
    if (round === 0) expect(error).toBeUndefined();
    counts.ran += Number(!error);
    counts.refused += Number(refusal !== undefined);
  }
  expect(Math.min(counts.ran, counts.refused)).toBeGreaterThan(ROUNDS / 20);
}, 600_000);
