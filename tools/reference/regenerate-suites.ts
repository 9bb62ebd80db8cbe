/** Rewrites test/reference/suites/ from the LAMMPS that $LAMMPS names. Arguments choose among the suites. */
import { readdirSync, writeFileSync } from 'node:fs';
import { LamellaError } from '../../src/index.js';
import { asTool, inRepository, inScratchFolder, runProgram } from '../programs.js';
import { type ScriptCase, transcriptOf } from './suite.js';

await asTool(async () => {
  const lammps = process.env.LAMMPS;
  if (!lammps) throw new LamellaError('no LAMMPS was named', 'Set LAMMPS to the path of its binary.');
  const all = readdirSync(inRepository('tools/reference/suites')).map((file) => file.replace(/\.ts$/, ''));
  const data = inRepository('test/reference');
  for (const suite of process.argv.length > 2 ? process.argv.slice(2) : all) {
    const { CASES, NEEDS } = (await import(`./suites/${suite}.js`)) as { CASES: readonly ScriptCase[]; NEEDS?: string };
    if (NEEDS && !runProgram([lammps, '-help'], data).includes(NEEDS)) {
      console.log(`${suite}: left as it is, because this LAMMPS has no ${NEEDS}`);
      continue;
    }
    const lines: string[] = [];
    for (const each of CASES) {
      const transcript = await inScratchFolder((folder) =>
        transcriptOf(each, { data, folder }, (script) => runProgram([lammps, '-log', 'none'], folder, script)),
      );
      lines.push(`${JSON.stringify(each.name)}: ${JSON.stringify(transcript)}`);
    }
    writeFileSync(`${data}/suites/${suite}.json`, `{\n${lines.join(',\n')}\n}\n`);
  }
});
