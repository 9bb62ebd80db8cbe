import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { analyseMembrane, openBeadFrames } from '../../src/index.js';
import { syntheticFrames } from '../../tools/synthetic-membrane.js';
import { cube, idealGas } from '../support/beads.js';
import { dumpOf, flatRods, lipidFrame, named, slab } from '../support/membranes.js';
import { workspace } from '../support/program.js';
import { scratchFolder } from '../support/scripts.js';

test('a dump whose last frame is cut off gives the results of the whole ones, a warning and a plot', () => {
  const frames = [...syntheticFrames({ frames: 41, edge: 17, kappa: 20, lipids: true })];
  const { lamella, read } = workspace({ 'a.dump': dumpOf(frames).slice(0, -5000) });
  const { stdout } = lamella('analyze membrane a.dump --tension 0 --json --plot a.svg --csv a.csv'.split(' '));
  const [results, expected] = [JSON.parse(stdout), analyseMembrane(frames.slice(0, -1), { tension: 0 })];
  expect(results).toMatchObject({
    format: 'lamella-results',
    frames: 40,
    selection: expect.stringMatching(/molecule ids/),
  });
  expect(results.warnings[0]).toMatch(/last frame of "a.dump" is cut short/);
  expect(named(results, 'Bending modulus').value).toBeCloseTo(named(expected, 'Bending modulus').value, 1);
  expect(named(results, 'Area modulus').value).toBeNull();
  expect(read('a.svg')).toMatch(/κ = [\d.]+ ± /);
  expect(read('a.csv')).toMatch(/^q,waves,power,error_power,fit,fitted\n0.3695/);
});

test('a trajectory without a membrane gives a reason and no number', () => {
  const { lamella } = workspace({ 'gas.dump': dumpOf(idealGas(cube(8), 600, 3), 'id type x y z') });
  expect(lamella(['analyze', 'membrane', 'gas.dump'])).toMatchObject({
    ...{ status: 1, stdout: '' },
    stderr: expect.stringMatching(/^ERROR: no frame holds a membrane: on step 2, the beads fill the box/),
  });
});

test('stretching prints its runs and its modulus', () => {
  const rows = [60, 62, 64].flatMap((area) =>
    [9, 0.1, -0.1, 0, 0.1, -0.1].map((noise) => `${area} ${(area - 60) / 2 + noise}\n`),
  );
  const { lamella } = workspace({ 't.txt': `# area tension\n${rows.join('')}` });
  expect(lamella('analyze stretch t.txt --skip 1 --lipids 100'.split(' ')).stdout).toMatch(
    /Area modulus +30.00 \+- 0.98 .*\n.*\nArea per lipid at no tension +1.2000 /,
  );
});

test('memory does not grow with the number of frames', async () => {
  setFlagsFromString('--expose-gc');
  const [collect, path, used] = [runInNewContext('gc'), join(scratchFolder(), 'long.dump'), []];
  writeFileSync(path, dumpOf([lipidFrame(slab(8.8), flatRods({ rows: 8, edge: 8.8 }))]).repeat(900));
  function* watched(frames) {
    let seen = 0;
    for (const frame of frames) {
      if ([400, 900].includes(++seen)) {
        for (const _ of [1, 2]) collect();
        used.push(process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers);
      }
      yield frame;
    }
  }
  expect(analyseMembrane(watched(await openBeadFrames(path))).frames).toBe(900);
  // The positions of one frame take 9 kB.
  expect((used[1] - used[0]) / 500).toBeLessThan(400);
});
