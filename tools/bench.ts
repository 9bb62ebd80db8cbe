/** Times Lamella beside LAMMPS. The two take turns, and only ratios from one sitting mean anything. */
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { Argument, Command } from 'commander';
import { integerArgument } from '../src/cli/arguments.js';
import { checkInteger } from '../src/errors.js';
import { fieldTimes } from './field-benchmark.js';
import { asTool, inScratchFolder, LAMELLA, median, printTable, runProgram, runsIn } from './programs.js';
import { LONE_CHAIN, WORKLOADS, type Workload, water } from './workloads.js';

interface Flags {
  readonly lammps?: string;
  readonly mpirun: string;
  readonly threads: number;
  readonly particles: number;
  readonly steps: number;
  readonly rounds: number;
  readonly scaling?: boolean;
  readonly factor: number;
  readonly memory?: boolean;
  readonly dumps?: boolean;
  readonly stress?: boolean;
  readonly reactions?: boolean;
  readonly fields?: boolean;
}

const WARM_UP_STEPS = 100;

const millions = (speeds: readonly number[]): string => (median(speeds) / 1e6).toFixed(2);

const withRuns = (script: string, steps: number): string => `${script}\nrun ${WARM_UP_STEPS}\nrun ${steps}\n`;

function writeScript(workload: Workload, folder: string, particles: number, steps: number): void {
  writeFileSync(join(folder, 'in.bench'), withRuns(workload.prepare(folder, particles), steps));
}

const logOf = (command: readonly string[], folder: string, script = 'in.bench'): string =>
  runProgram([...command, '-in', script, '-log', 'none'], folder);

const speedIn = (log: string): number => runsIn(log)[1].particleStepsPerSecond;

async function compare(
  workload: Workload,
  { lammps, mpirun, threads, particles, steps, rounds }: Flags,
): Promise<string[]> {
  const launcher = threads > 1 ? [...mpirun.split(' '), '-np', String(threads)] : [];
  const peer = lammps && [
    ...launcher,
    lammps.includes('/') ? resolve(process.env.INIT_CWD ?? '.', lammps) : lammps,
    '-sf',
    'opt',
  ];
  return inScratchFolder((folder) => {
    writeScript(workload, folder, particles, steps);
    const { standIn } = workload;
    if (standIn) writeFileSync(join(folder, 'in.other'), withRuns(standIn(particles), steps));
    const [ours, theirs]: number[][] = [[], []];
    for (let round = 0; round < rounds; round++) {
      ours.push(speedIn(logOf([...LAMELLA, '--threads', String(threads)], folder)));
      if (peer) theirs.push(speedIn(logOf(peer, folder, standIn && 'in.other')));
    }
    if (!peer) return [workload.name, millions(ours), '-', '-'];
    const ratios = ours.map((speed, round) => speed / theirs[round]);
    const range = `${Math.min(...ratios).toFixed(1)} to ${Math.max(...ratios).toFixed(1)}`;
    return [workload.name, millions(ours), millions(theirs), `${median(ratios).toFixed(1)} (${range})`];
  });
}

/** The command line, with some code that runs before it. */
function withPreamble(folder: string, code: string, threads: number): string[] {
  const [preamble, [node, ...main]] = [join(folder, 'preamble.mjs'), LAMELLA];
  writeFileSync(preamble, code);
  return [node, '--import', pathToFileURL(preamble).href, ...main, '--threads', String(threads)];
}

/** One size, then a larger one, in turns; and the start-up of a small script. */
async function scale(workload: Workload, { threads, particles, factor, steps, rounds }: Flags): Promise<string[]> {
  return inScratchFolder((folder) => {
    const peak = "process.on('exit', () => console.log('peak', process.resourceUsage().maxRSS));";
    const logAt = (count: number): string => {
      writeScript(workload, folder, count, steps);
      return logOf(withPreamble(folder, peak, threads), folder);
    };
    const pairs = Array.from({ length: rounds }, () => [logAt(particles), logAt(factor * particles)]);
    const slowdown = median(pairs.map(([small, large]) => speedIn(small) / speedIn(large)));
    const bytes = pairs.map(
      ([, large]) => (1024 * Number(/^peak (\d+)/m.exec(large)?.[1])) / runsIn(large)[1].particles,
    );
    const script = `${workload.prepare(folder, 3000)}\nrun 1\n`;
    const startUps = Array.from({ length: rounds }, () => {
      const began = performance.now();
      runProgram([...LAMELLA, '-log', 'none', '--threads', String(threads)], folder, script);
      return (performance.now() - began) / 1000;
    });
    return [workload.name, slowdown.toFixed(2), Math.max(...bytes).toFixed(0), median(startUps).toFixed(2)];
  });
}

/** One long run with thermo output and a dump. */
async function memoryOverTime(workload: Workload, { threads, particles, steps }: Flags): Promise<string[]> {
  return inScratchFolder((folder) => {
    const sampler = `
      const sizes = [];
      setInterval(() => sizes.push(process.memoryUsage.rss()), 200).unref();
      process.on('exit', () => console.log('sizes', ...sizes));`;
    const output = 'thermo 100\ndump frames all atom 1000 frames.txt';
    writeFileSync(join(folder, 'in.bench'), withRuns(`${workload.prepare(folder, particles)}\n${output}`, steps));
    const sizes = /^sizes (.*)/m.exec(logOf(withPreamble(folder, sampler, threads), folder))?.[1].split(' ') ?? [];
    const quarters = [0, 1, 2, 3].map((part) =>
      sizes.slice((part * sizes.length) / 4, ((part + 1) * sizes.length) / 4),
    );
    return [workload.name, ...quarters.map((quarter) => millions(quarter.map(Number)))];
  });
}

/**
 * Repeats a round of runs in one process, after one that warms the kernels up. It returns the median time that one run of
 * a round adds to another, as a share of that other's.
 */
function timeInTurns(
  folder: string,
  start: readonly string[],
  round: string,
  { threads, rounds }: Pick<Flags, 'threads' | 'rounds'>,
): (plain: number, loaded: number) => number {
  const script = [...start, ...new Array<string>(rounds + 1).fill(round)].join('\n');
  const runs = runsIn(runProgram([...LAMELLA, '--threads', String(threads), '-log', 'none'], folder, script));
  const perRound = runs.length / (rounds + 1);
  const speed = (at: number, turn: number): number => runs[perRound * (at + 1) + turn].particleStepsPerSecond;
  return (plain, loaded) => median(Array.from({ length: rounds }, (_, at) => speed(at, plain) / speed(at, loaded) - 1));
}

/** Plain runs and runs that record stress, in turns within one process. */
async function stressCost(workload: Workload, flags: Flags): Promise<string[]> {
  const { particles, steps } = flags;
  const recording = (grid: string): string =>
    `fix s all stress/grid 10 1000 10000 ${grid} file s.h5\nrun ${steps}\nunfix s`;
  return inScratchFolder((folder) => {
    // Each starts on a block's first step, and ends before its last.
    const turns = [
      `run ${steps}`,
      recording('1 1 $(round(4*lz))'),
      recording('$(round(2*lx)) $(round(2*ly)) $(round(2*lz))'),
    ];
    const round = turns
      .map(
        (turn) =>
          `reset_timestep 0\n${turn.replace('file', workload.name === 'bilayer' ? 'center tails file' : 'file')}`,
      )
      .join('\n');
    const extra = timeInTurns(folder, [workload.prepare(folder, particles), 'group tails type 2'], round, flags);
    return [workload.name, `${(100 * extra(0, 1)).toFixed(0)}%`, (10 * extra(0, 2)).toFixed(1)];
  });
}

const DUMPS = ['atom 100 frames.txt', 'custom 100 frames.txt id mol type x y z vx vy vz'];

/** Plain runs and runs with a text dump, in turns within one process. */
async function dumpCost(workload: Workload, { threads, particles, steps, rounds }: Flags): Promise<string[]> {
  return inScratchFolder((folder) => {
    const round = [`run ${steps}`, ...DUMPS.map((dump) => `dump frames all ${dump}\nrun ${steps}\nundump frames`)];
    const extra = timeInTurns(folder, [workload.prepare(folder, particles)], round.join('\n'), { threads, rounds });
    return [workload.name, ...DUMPS.map((_, turn) => `${(100 * extra(0, turn + 1)).toFixed(1)}%`)];
  });
}

/** Plain and reactive runs of the catalysis of Zhu, Scott and Tree (2021), in turns within one process. */
async function reactionCost(workload: Workload, flags: Flags): Promise<string[]> {
  const { particles, steps } = flags;
  return inScratchFolder((folder) => {
    const turns = [0.1, 10].map(
      (rate) =>
        `run ${steps}\nfix r all srbd 1 react "1 + 2 <-> 3 + 2" rate ${rate} ${rate / 2} radius 1\nrun ${steps}\nunfix r`,
    );
    const start = [water(particles, 3), `set atom 1*${Math.round(0.007 * particles)} type 2`];
    const extra = timeInTurns(folder, start, turns.join('\n'), flags);
    return [workload.name, ...[0, 2].map((turn) => `${(100 * extra(turn, turn + 1)).toFixed(0)}%`)];
  });
}

const MODES = {
  reactions: { measure: reactionCost, headings: ['added by catalysis at the rate 0.1', 'at 10'] },
  compare: { measure: compare, headings: ['Lamella (M particle-steps/s)', 'LAMMPS', 'ratio'] },
  scaling: {
    measure: scale,
    headings: ['cost of a particle-step when larger', 'peak bytes/particle then', 'start-up (s)'],
  },
  memory: { measure: memoryOverTime, headings: ['MB in the first quarter', 'second', 'third', 'last'] },
  dumps: { measure: dumpCost, headings: ['added by a dump of 5 columns every 100 steps', 'of 9'] },
  stress: { measure: stressCost, headings: ['added by a profile every 10 steps', 'plain steps in a 3D frame'] },
};

const program = new Command('npm run bench --')
  .addArgument(new Argument('[workloads...]').choices([...WORKLOADS, LONE_CHAIN].map(({ name }) => name)))
  .option('--lammps <binary>', 'the LAMMPS to compare with (default: $LAMMPS)', process.env.LAMMPS)
  .option('--mpirun <command>', 'starts LAMMPS on as many ranks as there are threads', 'mpirun')
  .option('--threads <n>', 'threads, and ranks', integerArgument, 1)
  .option('--particles <n>', 'roughly', integerArgument, 100_000)
  .option('--steps <n>', `timed, after ${WARM_UP_STEPS} that are not`, integerArgument, 100)
  .option('--rounds <n>', 'the median is reported', integerArgument, 3)
  .option('--scaling', 'measure size, memory and start-up instead')
  .option('--factor <n>', 'the larger size of --scaling, over the smaller', integerArgument, 10)
  .option('--memory', 'measure memory over one long run instead')
  .option('--dumps', 'measure the cost of text dumps instead')
  .option('--stress', 'measure the cost of local stress instead')
  .option('--reactions', 'measure the cost of reactions in water instead')
  .option('--fields', 'time field theory beside FFTW instead')
  .parse();

await asTool(async () => {
  const flags = program.opts<Flags>();
  for (const name of ['threads', 'particles', 'factor', 'steps', 'rounds'] as const)
    checkInteger(`--${name}`, flags[name], 1);
  const machine = `${cpus()[0]?.model.trim()}, Node ${process.version}, ${flags.threads} thread(s)`;
  console.log(flags.fields ? machine : `${machine}, about ${flags.particles} particles`);
  if (flags.fields) return printTable(await fieldTimes(flags.threads, flags.rounds));
  const mode =
    MODES[(['scaling', 'memory', 'dumps', 'stress', 'reactions'] as const).find((name) => flags[name]) ?? 'compare'];
  if (!flags.lammps && mode === MODES.compare)
    console.log('No LAMMPS was named with --lammps or $LAMMPS, so Lamella is timed alone.');
  const [rows, names] = [[['workload', ...mode.headings]], flags.reactions ? ['water'] : program.args];
  for (const workload of names.length === 0
    ? WORKLOADS
    : [...WORKLOADS, LONE_CHAIN].filter(({ name }) => names.includes(name))) {
    rows.push(await mode.measure(workload, flags));
  }
  printTable(rows);
});
