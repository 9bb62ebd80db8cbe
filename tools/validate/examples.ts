/** The example scripts that come with LAMMPS, in both engines. LAMMPS_EXAMPLES names their folder. */
import { cpSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inScratchFolder, LAMELLA, type LoggedRun, runProgram, runsIn } from '../programs.js';
import { blockError, type Check, mean, type ValidationCase } from './case.js';

type Edit = (script: string) => string;

/** LAMMPS then misses no pair, wraps and shrinks on every step, and prints enough digits. */
const EXACTLY = 'neigh_modify every 1 delay 0 check no\ncomm_modify vel yes\nthermo_modify format float %.12g\n';

/** Shortens each run to the limit at its place in the list, or to the last. */
const shortened =
  (...limits: number[]): Edit =>
  (script) => {
    let place = 0;
    return script.replace(/^run\s+(\d+)/gm, (_, steps) => `run ${Math.min(steps, limits[place++] ?? limits.at(-1))}`);
  };

const printing =
  (interval: number): Edit =>
  (script) =>
    script.replace(/^(run|minimize)\s/gm, `${EXACTLY}thermo ${interval}\n$&`);

const fiftyIterations: Edit = (script) => script.replace(/^(minimize\s+\S+\s+\S+)\s+\d+/gm, '$1 50');

/** Later minimisations end in other minima in LAMMPS itself, if it only stores its particles in another order. */
const firstMinimisations =
  (count: number): Edit =>
  (script) =>
    script.split(/(?<=^minimize.*\n)/m, count).join('');

/** The runs of an example in Lamella, and in LAMMPS. */
async function inBoth([lammps, examples]: readonly string[], path: string, ...edits: Edit[]): Promise<LoggedRun[][]> {
  const script = edits.reduce((text, edit) => edit(text), readFileSync(join(examples, path), 'utf8'));
  return inScratchFolder((folder) => {
    cpSync(join(examples, dirname(path)), folder, { recursive: true });
    return [[...LAMELLA, '--precision', 'double'], [lammps]].map((command) =>
      runsIn(runProgram([...command, '-log', 'none'], folder, script)),
    );
  });
}

/** Each number is measured against the largest in its column. */
function worstDifference(
  [ours, theirs]: readonly LoggedRun[][],
  pick = (rows: number[][]): number[][] => rows,
): number {
  const differences = theirs.flatMap(({ rows }, run) =>
    pick(rows).flatMap((row, line) =>
      row.map((value, column) => {
        const size = Math.max(1e-3, ...rows.map((each) => Math.abs(each[column])));
        return Math.abs(pick(ours[run]?.rows ?? [])[line]?.[column] - value) / size;
      }),
    ),
  );
  return differences.length > 0 ? Math.max(...differences) : Number.NaN;
}

const STEP_BY_STEP: Readonly<Record<string, readonly Edit[]>> = {
  ...Object.fromEntries(
    ['melt/in.melt', 'UNITS/in.ar.lj', 'obstacle/in.obstacle', 'indent/in.indent', 'nemd/in.nemd'].map((path) => [
      path,
      [shortened(50)],
    ]),
  ),
  'flow/in.flow.couette': [shortened(50)],
  'flow/in.flow.pois': [shortened(50)],
  // The first run pushes overlaps apart, and the second cannot start without it.
  'micelle/in.micelle': [shortened(1000, 50)],
  'min/in.min': [shortened(50), fiftyIterations],
  'min/in.min.box': [shortened(50), fiftyIterations, firstMinimisations(2)],
  // Without its noise, and with more exchanges and averages.
  'VISCOSITY/in.mp.2d': [
    (script) =>
      script
        .replace(/langevin.*/, 'viscous 0')
        .replaceAll('viscosity 100', 'viscosity 5')
        .replace('20 50 1000', '5 2 10')
        .replace(/^unfix\s+4[\s\S]*/m, ''),
    shortened(50),
  ],
  'PACKAGES/mop/in.compute_stress_mop': [
    (script) =>
      script.replace(/^run.*/m, 'thermo_style custom step temp press c_mopz0[*]\nthermo_modify temp Tliq\nrun 50'),
  ],
};

const NEEDS = ['LAMMPS', 'LAMMPS_EXAMPLES'];

const stepByStep: ValidationCase = {
  name: 'lammps/examples',
  needs: NEEDS,
  async run(...paths) {
    const checks: Check[] = [];
    const check = (quantity: string, measured: number): number =>
      checks.push({ quantity, expected: 0, measured, tolerance: 1e-5 });
    for (const [path, edits] of Object.entries(STEP_BY_STEP))
      check(path, worstDifference(await inBoth(paths, path, ...edits, printing(10))));
    const lastEnergy = (rows: number[][]): number[][] =>
      rows.slice(-1).map((row) => row.map((value, column) => (column === 2 ? value : 0)));
    check(
      'indent/in.indent.min, last energies',
      worstDifference(await inBoth(paths, 'indent/in.indent.min', firstMinimisations(3), printing(10)), lastEnergy),
    );
    return checks;
  },
};

/** Fewer would leave the error itself too uncertain for so many checks. */
const REPLICAS = 12;
/** In standard errors of the difference. */
const AGREEMENT = 4;

/** The most steps in a run, and the columns whose means over the last run are compared. */
const ON_AVERAGE: Readonly<Record<string, readonly [steps: number, ...columns: string[]]>> = {
  'VISCOSITY/in.wall.2d': [10_000, 'Temp', 'Pxy'],
  'VISCOSITY/in.nemd.2d': [10_000, 'Temp', 'Press', 'Pxy'],
  'VISCOSITY/in.gk.2d': [10_000, 'Press', 'v_vxy'],
  'VISCOSITY/in.einstein.2d': [10_000, 'PotEng', 'v_vxy'],
  'VISCOSITY/in.mp.2d': [10_000, 'Temp', 'f_4', 'v_dVx'],
  'DIFFUSE/in.msd.2d': [4000, 'Temp', 'v_fitslope'],
  'DIFFUSE/in.vacf.2d': [4000, 'Temp', 'v_vacf'],
  'PACKAGES/dpd-basic/dpdext/in.dpdext': [20_000, 'Temp', 'Press'],
  'PACKAGES/dpd-basic/dpdext_tstat/in.cg_spce': [300, 'Temp', 'Press'],
  'PACKAGES/dpd-meso/mdpd/in.mdpd': [300, 'Temp', 'Press'],
  'PACKAGES/slater/in.slater': [200, 'Temp', 'Press', 'PotEng'],
};

/** Noise differs between the engines. Each example is run with several seeds, whose scatter gives the error. */
const onAverage: ValidationCase = {
  name: 'lammps/example-averages',
  needs: NEEDS,
  async run(...paths) {
    const checks: Check[] = [];
    for (const [path, [steps, ...columns]] of Object.entries(ON_AVERAGE)) {
      const replicas: LoggedRun[][][] = [];
      for (let replica = 0; replica < REPLICAS; replica++) {
        const reseeded: Edit = (script) =>
          script.replace(
            /^((?:velocity|pair_style|fix.*langevin).*\s)(\d{5,})/gm,
            (_, start, seed) => start + (Number(seed) + replica),
          );
        const withGhostVelocities: Edit = (script) => `comm_modify vel yes\n${script}`;
        replicas.push(await inBoth(paths, path, shortened(steps), reseeded, withGhostVelocities));
      }
      for (const column of columns) {
        const [ours, theirs] = [0, 1].map((engine) =>
          replicas
            .flatMap((both) => both[engine].slice(-1))
            .map(({ headings, rows }) => mean(rows.slice(1).map((row) => row[headings.indexOf(column)]))),
        );
        const tolerance = AGREEMENT * Math.hypot(blockError(ours, REPLICAS), blockError(theirs, REPLICAS));
        checks.push({
          quantity: `${path.replace(/.*\//, '')} ${column}`,
          expected: mean(theirs),
          measured: mean(ours),
          tolerance,
        });
      }
    }
    return checks;
  },
};

export const EXAMPLE_CASES: readonly ValidationCase[] = [stepByStep, onAverage];
