import { inRepository, inScratchFolder, LAMELLA, runProgram, runsIn } from '../programs.js';
import { REFERENCE_CASES } from '../reference/cases.js';
import { measure, worstDifference } from '../reference/measure.js';
import { WORKLOADS, type Workload } from '../workloads.js';
import { blockError, type Check, mean, type ValidationCase } from './case.js';

const TOLERANCES = { double: 1e-10, mixed: 1e-5 };
const AVERAGED = ['temp', 'epair', 'emol', 'press'];
/** In standard errors of the difference. */
const AGREEMENT = 4;

const stepByStep: ValidationCase = {
  name: 'lammps/steps',
  needs: ['LAMMPS'],
  run: (lammps) =>
    inScratchFolder(async (scratch) => {
      const folders = { data: inRepository('test/reference'), scratch };
      const through =
        (...command: string[]) =>
        (script: string): string =>
          runProgram([...command, '-log', 'none'], scratch, script);
      const checks: Check[] = [];
      for (const [precision, tolerance] of Object.entries(TOLERANCES)) {
        let measured = 0;
        for (const each of REFERENCE_CASES) {
          const ours = await measure(each, folders, through(...LAMELLA, '--precision', precision));
          measured = Math.max(measured, worstDifference(ours, await measure(each, folders, through(lammps))).size);
        }
        const quantity = `worst of ${REFERENCE_CASES.length} scripts, ${precision}`;
        checks.push({ quantity, expected: 0, measured, tolerance });
      }
      return checks;
    }),
};

/** Noise differs between the engines, so thermostatted runs can agree only on average. */
const onAverage = (workload: Workload): ValidationCase => ({
  name: `lammps/${workload.name}`,
  needs: ['LAMMPS'],
  run: (lammps) =>
    inScratchFolder((folder) => {
      const script = `${workload.prepare(folder, 4000)}
        thermo_style custom step ${AVERAGED.join(' ')}
        run 10000
        thermo 10
        run 20000\n`;
      const tables = [LAMELLA, [lammps]].map(
        (command) => runsIn(runProgram([...command, '-log', 'none'], folder, script))[1].rows,
      );
      const checks = AVERAGED.map((quantity, place) => {
        const [ours, theirs] = tables.map((rows) => rows.map((row) => row[place + 1]));
        const tolerance = AGREEMENT * Math.hypot(blockError(ours), blockError(theirs));
        return { quantity, expected: mean(theirs), measured: mean(ours), tolerance };
      });
      return checks.filter(({ expected, measured }) => expected !== 0 || measured !== 0);
    }),
});

export const LAMMPS_CASES: readonly ValidationCase[] = [
  stepByStep,
  ...WORKLOADS.filter(({ name, standIn }) => name !== 'lj' && !standIn).map(onAverage),
];
