import { readFileSync, writeFileSync } from 'node:fs';
import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { LamellaError, openTrajectory, readDataFile, runScript, writeDataFile } from '../../src/index.js';
import { enterScratchFolder } from '../support/scripts.js';
import { modelIn, RECORDING } from '../support/trajectories.js';

const RUNS = Number(process.env.FUZZ_RUNS ?? 150);
const WORDS = '|0|-1|1.5|1e999|nan|99999999|2147483648|1,5|x|#|\n|\r|\0|\u2212|Atoms|Bonds|ITEM:|constructor'.split(
  '|',
);

/** One to three faults. The start of a file, where its counts are, gets many of them. */
function damaged(original, isText, random) {
  const pick = (count) => Math.floor(random() ** 2 * count);
  let bytes = Buffer.from(original);
  for (let faults = 1 + pick(3); faults > 0; faults--) {
    const [at, kind] = [pick(bytes.length), Math.floor(random() * (isText ? 9 : 3))];
    if (kind === 0) bytes = bytes.subarray(0, at);
    else if (kind < 3) bytes[at] = 256 * random();
    else {
      const parts = bytes.toString().split(kind < 7 ? /(?<=\s)/ : /(?<=\n)/);
      const others = kind < 7 ? [`${WORDS[Math.floor(random() * WORDS.length)]} `] : [parts[pick(parts.length)]];
      parts.splice(pick(parts.length), kind % 2, ...others.slice(0, kind === 7 ? 0 : 1));
      bytes = Buffer.from(parts.join(''));
    }
  }
  return bytes;
}

test.each(['saved.data', 'exact', 'frames.dump.gz', 'frames.xyz', 'frames.dcd', 'frames.h5md'])(
  'a damaged %s is read, or refused with a cause',
  async (name) => {
    enterScratchFolder();
    const { system } = await runScript(modelIn('tilted') + RECORDING);
    for (const type of [1, 2, 3]) system.labels.atom.set(type, `T${type}`);
    writeDataFile('saved.data', system, { labels: 'used' });
    const [original, random, options] = [readFileSync(name), seedrandom(name), { onWarning: () => undefined }];
    const read = async () =>
      name.endsWith('.data') ? readDataFile(name, options) : [...(await openTrajectory(name, system, options))];
    const faults = [];
    for (let run = 0; run < RUNS; run++) {
      writeFileSync(name, damaged(original, !/gz|dcd|h5md/.test(name), random));
      await read().catch((error) => faults.push(error));
    }
    expect(faults.filter((error) => !(error instanceof LamellaError))).toEqual([]);
    expect(faults.length).toBeGreaterThan(RUNS / 10);
  },
);
