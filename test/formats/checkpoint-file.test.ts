import { readFileSync, writeFileSync } from 'node:fs';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { loadCheckpointFile, saveCheckpointFile } from '../../src/formats/checkpoint-file.js';
import { crc32 } from '../../src/formats/gzip.js';
import { analyseStressFile, LamellaError, runScript } from '../../src/index.js';
import { inRepository } from '../support/program.js';
import { enterScratchFolder, outputOf } from '../support/scripts.js';

const KEPT = inRepository('test/reference/checkpoint-v1.restart');

/** The fixes and computes that were in force when it was written. */
const DEFINITIONS = `variable s equal ramp(1,2)
region low block INF 2 INF INF INF INF
group near dynamic all region low every 4
compute d all msd
fix move all npt temp 1 2 0.3 x 1 1 1
fix shear all deform 1 xy erate 0.1 remap v
fix grow all adapt 4 pair soft a * * v_s scale yes
fix tie heavy spring/self 2
fix push near addforce 0 0.5 0
fix mean all ave/time 2 5 20 c_d[4] c_thermo_temp
compute v all vacf
compute bins all chunk/atom bin/1d z lower 0.5 units reduced ids nfreq
compute kinds all chunk/atom type ids once
compute far all msd/chunk kinds
fix chunk all ave/chunk 2 5 20 bins vx
fix atom all ave/atom 2 5 20 vx
fix first all store/state 0 x
fix histo all ave/histo 2 5 20 -1 1 3 vx mode vector
fix pairs all ave/correlate 2 3 20 c_v[4]
fix list all vector 2 c_v[4]
fix cool heavy langevin 1 1 2 3 tally yes
fix scale all temp/csvr 1 1 1 5
fix swap all viscosity 3 x z 4
fix centre all recenter NULL NULL INIT
`;

const GRID = 'fix grid all stress/grid 2 5 20 1 1 2 file grid.h5';

const RESULTS = `variable sum equal sum(f_list)+f_atom[3]+f_first[3]+c_far[2][4]+random(0,1,4)
thermo_style custom step pe press f_mean[*] f_move f_cool f_scale f_swap f_chunk[1][3] f_histo[2][2] f_pairs[2][3]
thermo_modify format float %.12g`;

test('a file of version 1 opens whole', async () => {
  enterScratchFolder();
  const script = `read_restart "${KEPT}"\n${DEFINITIONS}${GRID}\n${RESULTS}\nrun 20 upto start 0 stop 20\nprint "= \${sum}"`;
  const output = await outputOf(`${script}\ngroup heads type head`, { precision: 'double' });
  expect(output).not.toContain('WARNING');
  const printed = [/^ +20 (.*)/m, /^= (.*)/m].flatMap((line) => line.exec(output)[1].trim().split(/ +/).map(Number));
  const measured = [...printed, ...(await analyseStressFile('grid.h5')).pressure.zz];
  // What the run that wrote it went on to give.
  const expected = [
    6.28337338584, 2.85546887621, 0.01069311059, 0.948191641196, -0.0587522766736, 0.00450787166612, -0.0119675838396,
    -8.03127316622, -0.179702587486, 97, 0.599052806711, 9.73680499205331, 3.58753728129, 1.98051329658,
  ];
  expect(measured).toEqual(expected.map((value) => expect.closeTo(value, 8)));
});

test('every number keeps its bits, and every key its name', () => {
  enterScratchFolder();
  const content = {
    $: [-0, Number.NaN, -Infinity, 0.1 + 0.2],
    $$x: Float64Array.of(1e-320),
    text: '"\n',
    whole: Int32Array.of(-1),
    none: null,
  };
  for (const path of ['plain', 'packed.gz']) {
    saveCheckpointFile(path, content);
    expect(loadCheckpointFile(path)).toEqual(content);
  }
});

test('a file that is cut short or changed is refused', () => {
  enterScratchFolder();
  const [whole, random] = [readFileSync(KEPT), seedrandom('bytes')];
  for (let turn = 0; turn < 200; turn++) {
    const at = turn < 40 ? turn : Math.floor(random() * whole.length);
    writeFileSync('changed', turn % 2 ? whole.with(at, whole[at] ^ (1 << (turn % 8))) : whole.subarray(0, at));
    expect(() => loadCheckpointFile('changed')).toThrow(/is damaged|is not a checkpoint/);
  }
});

test('a later version is refused as such', () => {
  enterScratchFolder();
  const bytes = readFileSync(KEPT);
  bytes.writeUInt32LE(2, 20);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, -4)), bytes.length - 4);
  writeFileSync('later', bytes);
  expect(() => loadCheckpointFile('later')).toThrow('format version 2');
});

/** The states of fixes and computes are their own, and only the checksum guards them. */
const placesIn = (value) =>
  value && typeof value === 'object'
    ? Object.keys(value)
        .slice(0, ArrayBuffer.isView(value) ? 1 : undefined)
        .flatMap((key) => (key === 'state' ? [] : [[value, key], ...placesIn(value[key])]))
    : [];

test('wrong content under a right checksum gives a result or a message', async () => {
  enterScratchFolder();
  const random = seedrandom('content');
  const pick = (list) => list[Math.floor(random() * list.length)];
  const oddities = [
    undefined,
    null,
    -1,
    0,
    0.5,
    1e9,
    1e300,
    Number.NaN,
    '',
    'text',
    [],
    {},
    [[]],
    new Float64Array(1),
    new Int32Array(2),
  ];
  const outcomes = { ran: 0, refused: 0, crashed: [] };
  for (let turn = 0; turn < 150; turn++) {
    const content = loadCheckpointFile(KEPT);
    const [[owner, key], oddity] = [pick(placesIn(content)), pick(oddities)];
    owner[key] = oddity;
    saveCheckpointFile('odd', content);
    await runScript(`read_restart odd\n${DEFINITIONS}run 2 start 0 stop 20`, { threads: 1 }).then(
      () => outcomes.ran++,
      (error) =>
        error instanceof LamellaError
          ? outcomes.refused++
          : outcomes.crashed.push(`${key} = ${oddity}: ${error.stack.slice(0, 250)}`),
    );
  }
  expect(outcomes.crashed).toEqual([]);
  expect(Math.min(outcomes.ran, outcomes.refused)).toBeGreaterThan(10);
});
