import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { LamellaError, runScript } from '../../src/index.js';
import { LiveShowing } from '../../src/viewer/live-showing.js';
import { enterScratchFolder, FLUID } from '../support/scripts.js';

const SCRIPT = `${FLUID}compute s all stress/atom NULL
compute e all pe/atom
compute d all displace/atom
variable noise atom random(0,1,5)
minimize 0 0 3 30
velocity all create 1 7
unfix move
fix move all npt temp 1 1 1 iso 25 25 2
fix r all srbd 8 react "1 + 2 -> 2 + 2" rate 1 radius 1
thermo_style custom step temp press vol
thermo_modify format float %.17g
thermo 20
run 40
write_data end.data`;

async function outcome(onlooker) {
  let screen = '';
  await runScript(SCRIPT, { onlooker, screen: (text) => (screen += text) });
  return [screen.match(/^[ \d.e+-]{20,}$/gm), readFileSync('end.data', 'utf8')];
}

test('all that can be watched, taken on every step, changes no bit of a run', async () => {
  enterScratchFolder();
  const seen = new Map();
  const greedy = ({ columns }) => ({
    nextStep: (step) => step,
    async observe(frame) {
      await frame.snapshot();
      for (const { name, values } of columns) seen.set(name, [frame.step, (await values(frame)).length]);
    },
  });
  const plain = await outcome();
  expect(plain[0].length).toBeGreaterThan(4);
  expect(await outcome(greedy)).toEqual(plain);
  expect([...seen]).toEqual(
    [1, 2, 3, 4, 5, 6]
      .map((part) => `c_s[${part}]`)
      .concat('c_e')
      .map((name) => [name, [43, 192]]),
  );
});

test('a column that cannot be measured is a warning in the page, and the run goes on', async () => {
  const showing = new LiveShowing('in.x');
  const values = () => Promise.reject(new LamellaError('it is broken', 'Mend it.'));
  await showing.frame(0, 'c_bad');
  const onlooker = () => showing.observer({ columns: [{ name: 'c_bad', values }], stressFiles: ['absent.h5'] });
  const { system } = await runScript(`${FLUID}thermo 5\nrun 20`, { onlooker, screen: (text) => showing.hear(text) });
  showing.end('finished', system);
  expect((await showing.outline()).warnings).toEqual([expect.stringMatching(/^c_bad cannot be shown: it is broken/)]);
  expect(await showing.frame(0)).toMatchObject({ step: 20, positions: new Float32Array(system.particles.positions) });
  expect([...(await showing.charts())[0].x]).toEqual([0, 5, 10, 15, 20]);
});
