import { constants } from 'node:os';
import { type Command, Option } from 'commander';
import { checkInteger } from '../errors.js';
import { currentHost } from '../host/host.js';
import { type Echo, LamellaError, type Precision, runScript, type ScriptOptions } from '../index.js';
import { ECHOES } from '../script/log.js';
import { integerArgument, portOption } from './arguments.js';
import { passesCheck, readScript } from './check.js';
import { withExample } from './help.js';
import { MANIFEST } from './package-files.js';
import { clockTime, ProgressBar } from './progress.js';
import { runShellCommand } from './shell.js';

interface RunFlags {
  readonly in?: string;
  readonly log: string;
  readonly screen?: string;
  readonly echo: Echo;
  readonly threads?: number;
  readonly precision: Precision;
  readonly device: 'cpu' | 'gpu';
  readonly allowShell?: boolean;
  readonly check: boolean;
  readonly watch?: boolean;
  readonly port?: number;
}

export function addRunCommand(program: Command, variables: ScriptOptions['variables']): void {
  const command = program
    .command('run', { isDefault: true })
    .description("run a LAMMPS script (the default command), or HyMD's CONFIG.toml INPUT.h5")
    .argument('[script]', 'the script; without one, standard input is read')
    .option('--in <script>', 'the script, as LAMMPS names it')
    .option('--var <name value...>', 'set an index variable')
    .option('--log <file>', 'the log file, or none', 'log.lammps')
    .option('--screen <file>', 'send screen output to a file, or none')
    .addOption(new Option('--echo <where>', 'where commands are repeated').choices(ECHOES).default('log'))
    .option('--threads <n>', 'the most threads to use (default: one for each core)', integerArgument)
    .addOption(
      new Option('--precision <kind>', 'of velocities and forces').choices(['mixed', 'double']).default('mixed'),
    )
    .addOption(new Option('--device <kind>', 'what to run on').choices(['cpu', 'gpu']).default('cpu'))
    .option('--allow-shell', 'let the script run other programs')
    .option('--no-check', 'start without checking the script first')
    .option('--watch', 'show the run in a browser as it goes')
    .addOption(portOption())
    .addHelpText(
      'after',
      "\nLAMMPS's spellings work too: -in, -var, -log, -screen, -echo. -sf, -pk and -nocite are ignored." +
        '\nHyMD\'s files have flags of their own: see "lamella run CONFIG.toml --help".',
    )
    .action((script: string | undefined, flags: RunFlags) => run(script, flags, variables));
  withExample(command, 'lamella run in.bilayer', 'lamella run in.bilayer -var steps 50000 --threads 4 --watch');
}

/** The first signal ends the run on a whole step. A second one has its usual effect. */
export function stopOnSignals(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    process.once(name, () => {
      process.exitCode = 128 + constants.signals[name];
      controller.abort(name);
    });
  }
  return controller.signal;
}

function checkFlags(
  path: string | undefined,
  { in: second, device, threads, log, screen, watch, port }: RunFlags,
): void {
  if (port !== undefined && !watch)
    throw new LamellaError('--port is that of the page that shows the run', 'Add --watch.');
  if (device === 'gpu') throw new LamellaError('this version of Lamella has no GPU back end', 'Use --device cpu.');
  if (threads !== undefined) checkInteger('the number of threads', threads, 1);
  if (second !== undefined && second !== path) throw new LamellaError('two scripts were named', 'Name one.');
  if (path !== undefined && [log, screen].some((output) => output && currentHost().isSameFile(output, path))) {
    throw new LamellaError(`the output would overwrite the script "${path}"`, 'Give -log and -screen other names.');
  }
}

/** What a log needs, beside the script, for the run to be made again. */
function logHeading({ precision }: RunFlags): string[] {
  const quoted = (word: string): string =>
    /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return [
    `Lamella (${MANIFEST.version})`,
    `Started as: ${['lamella', ...process.argv.slice(2).map(quoted)].join(' ').replace(/[\r\n]/g, ' ')}`,
    `Precision: ${precision}`,
    `Platform: Node ${process.versions.node} on ${process.platform} ${process.arch}`,
  ];
}

async function run(named: string | undefined, flags: RunFlags, variables: ScriptOptions['variables']): Promise<void> {
  const path = named ?? flags.in;
  checkFlags(path, flags);
  const script = await readScript(path);
  if (flags.check && !(await passesCheck(script, path, variables, flags.allowShell))) return;
  const progress = new ProgressBar(process.stderr);
  const screenFile =
    flags.screen && flags.screen !== 'none' ? currentHost().createFile(flags.screen, 'truncate') : undefined;
  const screen = (text: string): void => {
    progress.clear();
    (flags.screen === undefined ? process.stdout : screenFile)?.write(text);
    watch?.showing.hear(text);
  };
  const watch = flags.watch ? await (await import('./watch.js')).startWatch(path ?? 'stdin', flags.port) : undefined;
  const signal = stopOnSignals();
  try {
    const result = await runScript(script, {
      name: path ?? 'stdin',
      variables,
      screen,
      signal,
      checkpointOnAbort: 'interrupted.*.restart',
      threads: flags.threads,
      precision: flags.precision,
      echo: flags.echo,
      logFile: flags.log === 'none' ? undefined : flags.log,
      shell: (words, warn) => runShellCommand(words, warn, flags.allowShell),
      onProgress: (done, steps, seconds) => progress.show(done, steps, seconds),
      heading: logHeading(flags),
      onlooker: watch && ((sights) => watch.showing.observer(sights)),
    });
    const { status, resumption } = result;
    if (status !== 0) process.exitCode = status;
    screen(`Total wall time: ${clockTime(process.uptime())}\n`);
    if (signal.aborted) console.error(`Stopped by ${signal.reason}. The rest of the script was not run.`);
    if (resumption) console.error(resumption);
    watch?.end({ result }, signal);
  } catch (error) {
    watch?.end({ error }, signal);
    throw error;
  } finally {
    progress.clear();
    screenFile?.close();
  }
}
