/** `run` and `check` for HyMD's files, whose flags are HyMD's and not LAMMPS's. */
import { type Command, Option } from 'commander';
import { checkHymd } from '../hymd/run.js';
import { type HymdOptions, type HymdTerm, LamellaError, type Precision, runHymd } from '../index.js';
import { integerArgument, listOf } from './arguments.js';
import { withExample } from './help.js';
import { clockTime, ProgressBar } from './progress.js';
import { stopOnSignals } from './run.js';

interface HymdFlags extends Pick<HymdOptions, 'destdir' | 'seed' | 'threads' | 'resume' | 'checkpointEvery'> {
  readonly topol?: string;
  readonly logfile: string;
  readonly precision?: Precision;
  readonly verbose?: number | true;
  readonly plumed?: string;
  readonly stressCells?: number[];
  readonly stressCenter?: string;
  readonly stressEvery?: number;
  readonly stressBlock?: number;
}

const DISABLING = {
  disableField: 'field',
  disableBonds: 'bonds',
  disableAngleBonds: 'angles',
  disableDihedrals: 'dihedrals',
  disableDipole: 'dipoles',
} as const satisfies Record<string, HymdTerm>;

type Switch =
  | keyof typeof DISABLING
  | 'doublePrecision'
  | 'doubleOutput'
  | 'velocityOutput'
  | 'forceOutput'
  | 'dumpPerParticle'
  | 'stress';
type Flags = HymdFlags & Readonly<Partial<Record<Switch, boolean>>>;

const isToml = (word: string): boolean => /\.toml$/i.test(word);

/** Whether the words run or check a TOML file, which is not just the value of a script's variable. */
export function namesHymdFiles(words: readonly string[]): boolean {
  const isVariable = (at: number): boolean => {
    const flag = words.slice(0, at).findLastIndex((word) => word.startsWith('-'));
    // HyMD's -v takes a number, or nothing.
    return /^--?var$/.test(words[flag]) || (words[flag] === '-v' && flag + 1 < at && !/^\d+$/.test(words[flag + 1]));
  };
  const mayRun = ['run', 'check'].includes(words[0]) || /^-|\./.test(words[0]);
  return mayRun && words.some((word, at) => isToml(word) && !isVariable(at));
}

function withFlags(command: Command): Command {
  const hidden = (flags: string): Option => new Option(flags).hideHelp();
  return command
    .argument('<config>', "HyMD's configuration, CONFIG.toml")
    .argument('<input>', 'the beads, in HDF5')
    .option('-p, --topol <file>', 'a topology file, in place of the bonded rows')
    .option('--destdir <folder>', 'where output goes', '.')
    .option('--logfile <name>', 'the log, in that folder', 'sim.log')
    .option('--seed <n>', 'of velocities and thermostats (default: drawn, and logged)', integerArgument)
    .option('--resume <file>', 'go on up to n_steps from a sim.restart or a sim.H5')
    .option('--checkpoint-every <steps>', 'write sim.restart this often (default: 10000)', integerArgument)
    .option('--threads <n>', 'the most threads to use (default: one for each core)', integerArgument)
    .addOption(new Option('--precision <kind>', 'of velocities and forces').choices(['mixed', 'double']))
    .addOption(new Option('--double-precision', 'the same as --precision double').conflicts('precision'))
    .option('--double-output', 'write sim.H5 in double precision')
    .option('--velocity-output', 'add velocities to sim.H5')
    .option('--force-output', 'add forces to sim.H5')
    .option('--dump-per-particle', 'log the energies for one bead')
    .option('--stress', 'record the stress profile along z in sim-stress.h5')
    .option('--stress-center <names>', 'keep these beads in the middle of it, as in C or C,D')
    .option('--stress-cells <nz | nx,ny,nz>', 'its cells (default: 100)', listOf(integerArgument))
    .option('--stress-every <steps>', 'between its frames (default: 10)', integerArgument)
    .option('--stress-block <steps>', 'in each of its blocks (default: n_steps / 20)', integerArgument)
    .option('--disable-field', 'leave out the field')
    .option('--disable-bonds', 'leave out the bonds')
    .option('--disable-angle-bonds', 'leave out the angles')
    .option('--disable-dihedrals', 'leave out the dihedrals, and their dipoles')
    .option('--disable-dipole', 'leave out the dipoles')
    .option('-v, --verbose [level]', '0 keeps the log off the screen', integerArgument)
    .addOption(hidden('--profile'))
    .addOption(hidden('--disable-mpio'))
    .addOption(hidden('--plumed <file>'))
    .addOption(hidden('--plumed-outfile <file>'));
}

function stressOf({
  stress,
  stressCells,
  stressCenter,
  stressEvery: every,
  stressBlock: blockSteps,
}: Flags): HymdOptions['stress'] {
  if ([stress, stressCells, stressCenter, every, blockSteps].every((flag) => flag === undefined)) return undefined;
  if (stressCells && ![1, 3].includes(stressCells.length))
    throw new LamellaError(`--stress-cells has ${stressCells.length} numbers`, 'Give NZ, or NX,NY,NZ.');
  const [x, y, z] = [1, 1, ...(stressCells ?? [])].slice(-3);
  return { cells: stressCells && [x, y, z], center: stressCenter?.split(','), every, blockSteps };
}

function optionsOf(config: string, flags: Flags, progress?: ProgressBar): HymdOptions {
  if (!isToml(config))
    throw new LamellaError(`"${config}" is not a TOML file`, 'Name CONFIG.toml first, and then the input file.');
  if (flags.plumed) throw new LamellaError('PLUMED is not supported', 'Run without --plumed.');
  const { destdir, seed, threads, resume, checkpointEvery, doubleOutput, velocityOutput, forceOutput } = flags;
  return {
    ...{ destdir, seed, threads, resume, checkpointEvery, doubleOutput, velocityOutput, forceOutput },
    ...{ topology: flags.topol, logFile: flags.logfile, perParticle: flags.dumpPerParticle, stress: stressOf(flags) },
    precision: flags.doublePrecision ? 'double' : flags.precision,
    disabled: Object.entries(DISABLING).flatMap(([flag, term]) => (flags[flag as Switch] ? term : [])),
    screen(text) {
      progress?.clear();
      if (flags.verbose !== 0) process.stdout.write(text);
    },
    onWarning(message) {
      progress?.clear();
      console.error(`WARNING: ${message}`);
    },
    onProgress: (done, steps, seconds) => progress?.show(done, steps, seconds),
  };
}

async function run(config: string, input: string, flags: Flags): Promise<void> {
  const progress = new ProgressBar(process.stderr);
  const [options, signal] = [optionsOf(config, flags, progress), stopOnSignals()];
  try {
    const { checkpoint } = await runHymd(config, input, { ...options, signal });
    options.screen?.(`Total wall time: ${clockTime(process.uptime())}\n`);
    if (signal.aborted)
      console.error(`Stopped by ${signal.reason}. To go on, repeat the command with --resume ${checkpoint}`);
  } finally {
    progress.clear();
  }
}

export function addHymdCommands(program: Command): void {
  withExample(
    withFlags(program.command('run', { isDefault: true }).description("run HyMD's files")),
    'lamella run config.toml input.h5 --destdir out --seed 1',
    'lamella run config.toml input.h5 --destdir out --resume out/sim.restart',
  ).action(run);
  withExample(
    withFlags(program.command('check').description("find the faults of HyMD's files without running them")),
    'lamella check config.toml input.h5',
  ).action(async (config: string, input: string, flags: Flags) => {
    await checkHymd(config, input, optionsOf(config, flags));
    console.log('No error was found.');
  });
}
