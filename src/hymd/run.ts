/** Runs HyMD's files. */
import { checkInteger, LamellaError } from '../errors.js';
import { formatNumber } from '../formats/printf.js';
import { currentHost } from '../host/host.js';
import { type Observer, type Precision, type RunReport, type System, writeCheckpoint } from '../library.js';
import { runSummary } from '../script/run-summary.js';
import { referenceDensities } from './forces.js';
import { type Model, type ModelOptions, readModel } from './model.js';
import { Log, Outputs } from './outputs.js';
import { Recorder, type RecordingOptions } from './recorder.js';
import { SAVED_RUN_VERSION, type SavedRun, type Start, startOf } from './start.js';
import { type HymdStressOptions, type StressOutput, stressOutput } from './stress.js';

export interface HymdOptions extends ModelOptions, RecordingOptions {
  /** The folder for all output, which is made if need be. */
  readonly destdir?: string;
  readonly logFile?: string;
  /** By default one is drawn, and logged. */
  readonly seed?: number;
  readonly precision?: Precision;
  readonly threads?: number;
  /** A checkpoint or a sim.H5, to go on from up to n_steps. */
  readonly resume?: string;
  /** Steps between checkpoints: 10,000 by default. There is also one when the run ends. */
  readonly checkpointEvery?: number;
  readonly stress?: HymdStressOptions;
  /** Ends the run early, with a checkpoint. */
  readonly signal?: AbortSignal;
  /** Is given the text of the log, apart from its warnings. */
  screen?(text: string): void;
  onWarning?(message: string): void;
  onProgress?(stepsDone: number, steps: number, seconds: number): void;
}

export interface HymdResult extends RunReport {
  readonly system: System;
  /** The last step, and the checkpoint that holds it. */
  readonly step: number;
  readonly checkpoint: string;
}

interface Prepared {
  readonly model: Model;
  readonly start: Start;
  readonly outputs: Outputs;
  readonly stress?: StressOutput;
  readonly checkpointEvery: number;
}

function describe(model: Model, { simulation, seed }: Start): string {
  const [{ config, input }, { system, step, precision }] = [model, simulation];
  const short = (value: number): string => formatNumber('%.7g', value);
  const { rho0, a } = referenceDensities(model);
  const old = config.isOld ? ' The rows are nested as in 2021, so time_step is the outer step.' : '';
  return [
    `Lamella runs ${config.path} on ${input.path}, with the seed ${seed}, in ${precision} precision.`,
    `${system.particles.count} beads (${input.names.join(', ')}), ${system.bonds.count} bonds, in ${system.box.lengths.map(short).join(' x ')} nm.`,
    `${config.hamiltonian} on a mesh of ${config.mesh.join(' x ')}, with rho0 = ${short(rho0)} and a = ${short(a)}.`,
    `Steps ${step} to ${config.steps}, each of ${config.innerSteps} x ${short(config.timestep / config.innerSteps)} ps.${old}`,
  ].join('\n');
}

/** Meets every fault that can be met without a step, and then hands over. It writes no file. */
async function prepared<T>(
  config: string,
  input: string,
  options: HymdOptions,
  log: Log,
  use: (run: Prepared) => Promise<T>,
): Promise<T> {
  const { destdir = '.', logFile = 'sim.log', topology, seed, precision, threads, resume } = options;
  const checkpointEvery = checkInteger('the number of steps between checkpoints', options.checkpointEvery ?? 10_000, 1);
  const model = await readModel(config, input, options, log.warn);
  const outputs = new Outputs(destdir, logFile, [config, input, topology ?? config]);
  const start = await startOf(model, { seed, precision, threads, resume, onWarning: log.warn, onNote: log.print });
  try {
    log.print(describe(model, start));
    const stress = options.stress && stressOutput(outputs.stress, options.stress, model, start, log.warn);
    return await use({ model, start, outputs, stress, checkpointEvery });
  } finally {
    start.simulation.close();
  }
}

/** A run that goes on adds to the files that are its own. Any others are renamed. */
async function openFiles(
  { outputs, stress }: Prepared,
  recorder: Recorder,
  log: Log,
  resume: string | undefined,
): Promise<void> {
  const host = currentHost();
  host.makeFolder(outputs.folder);
  const continues = await recorder.reopen(outputs);
  const kept = [
    continues && outputs.trajectory,
    continues && outputs.log,
    resume !== undefined && host.isSameFile(resume, outputs.checkpoint) && outputs.checkpoint,
    (stress ? await stress.recorder.continuesFile() : continues) && outputs.stress,
  ];
  outputs.setAside(
    outputs.all.filter((path) => !kept.includes(path)),
    log,
  );
  log.open(outputs.log);
  if (!continues) await recorder.create(outputs.trajectory);
}

/** It comes after the other observers, whose state it saves. */
function checkpoints({ start, outputs, stress, checkpointEvery: every }: Prepared, recorder: Recorder): Observer {
  const { simulation, seed, workOffset, baseline } = start;
  return {
    nextStep: (step, { firstStep, lastStep }) =>
      Math.min(lastStep, every * Math.ceil(Math.max(step, firstStep + 1) / every)),
    async observe(frame) {
      const hymd: SavedRun = {
        ...{ version: SAVED_RUN_VERSION, seed, precision: simulation.precision, workOffset, baseline },
        ...{ coupling: (await frame.thermo()).coupling ?? 0, trajectory: recorder.mark, stress: stress?.save() },
      };
      await writeCheckpoint(outputs.checkpoint, simulation, { frame, hymd });
    },
  };
}

/** Runs a configuration of HyMD on an input file, and writes sim.H5, sim.log and the checkpoint sim.restart. */
export function runHymd(config: string, input: string, options: HymdOptions = {}): Promise<HymdResult> {
  const log = new Log(options.screen, options.onWarning);
  return prepared(config, input, options, log, async (run) => {
    const { model, start, outputs, stress } = run;
    const [{ simulation }, recorder] = [start, new Recorder(model, start, log, options)];
    const steps = model.config.steps - simulation.step;
    try {
      await openFiles(run, recorder, log, options.resume);
      simulation.observers = [recorder, ...(stress ? [stress.recorder] : []), checkpoints(run, recorder)];
      const onProgress = (done: number, seconds: number): void => options.onProgress?.(done, steps, seconds);
      const report = await simulation.run(steps, { signal: options.signal, onProgress });
      const { system, step } = simulation;
      log.print(['', ...runSummary(report, system.particles.count)].join('\n'));
      if (stress?.recorder.blocksWritten === 0) log.warn(`no block of stress was finished for "${outputs.stress}"`);
      log.print(`The state of step ${step} is in ${outputs.checkpoint}.`);
      return { ...report, system, step, checkpoint: outputs.checkpoint };
    } catch (error) {
      if (error instanceof LamellaError && !error.problem.includes(outputs.log)) log.write(`ERROR: ${error.message}\n`);
      throw error;
    } finally {
      recorder.close();
      log.close();
    }
  });
}

/** Throws what `runHymd` would before its first step. */
export function checkHymd(config: string, input: string, options: HymdOptions = {}): Promise<void> {
  return prepared(config, input, options, new Log(options.screen, options.onWarning), async () => undefined);
}
