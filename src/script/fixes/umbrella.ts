import { LamellaError } from '../../errors.js';
import { umbrellaHeader, umbrellaRows } from '../../formats/umbrella-file.js';
import { type Umbrella, type UmbrellaWindow, umbrella } from '../../library.js';
import type { Action } from '../commands/command.js';
import type { Fix, FixStyle, Identity } from '../fix.js';
import { nextMultiple, outsideMinimisation } from '../measuring/cadence.js';
import { ResultFile } from '../measuring/result-file.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import { restraintFix } from './bias.js';
import { variableOf } from './colvars.js';

const STEPS_BETWEEN_WRITES = 1000;

function readWindows(words: Words): UmbrellaWindow[] {
  const count = words.integer('the number of windows', 1, 500);
  const [first, last] = [words.number('the first centre'), words.number('the last centre')];
  const stiffness = words.number('the stiffness', 'nonNegative');
  if (count === 1 && first !== last && !words.guessed)
    throw new LamellaError(`one window cannot reach from ${first} to ${last}`, 'Give more, or one centre twice.');
  return Array.from({ length: count }, (_, place) => ({
    centre: Number((first + ((last - first) * place) / (count - 1 || 1)).toPrecision(12)),
    stiffness,
  }));
}

function readUmbrella(words: Words, identity: Identity): Action<Fix> {
  const source = words.use('fix');
  const [settle, steps] = [words.integer('the number of steps to settle'), words.integer('the number of steps', 1)];
  const given: { path?: string; every?: number; temperature?: number } = {};
  const windows: UmbrellaWindow[] = [];
  words.keywords({
    windows: () => windows.push(...readWindows(words)),
    file: () => (given.path = words.next('the file name')),
    every: () => (given.every = words.integer('the interval between samples', 1)),
    temp: () => (given.temperature = words.number('the temperature', 'positive')),
  });
  const { path, every, temperature } = given;
  if (path === undefined || windows.length === 0)
    throw new LamellaError(`the keyword "${path ? 'windows' : 'file'}" is missing`, `Write: ${words.usage}`);
  return (session) => {
    const variable = variableOf(session, source);
    const stage = umbrella({ variable, windows, settle, steps, every });
    const fix = restraintFix(session, identity, source, () => stage, [(made) => made.stepsLeft]);
    const samples = new SampleFile(path, stage, () =>
      umbrellaHeader(variable.name, thermalEnergy(session, temperature)),
    );
    return {
      ...{ ...fix, path },
      observer: outsideMinimisation({
        nextStep: (step, { firstStep, lastStep, stored }) =>
          stored ? Infinity : step === firstStep ? step : Math.min(lastStep, nextMultiple(step, STEPS_BETWEEN_WRITES)),
        observe: () => samples.catchUp(),
      }),
      close: () => samples.close(),
      summarise() {
        fix.summarise?.();
        session.log.print(
          stage.stepsLeft > 0
            ? `The umbrella "${identity.id}" needs ${stage.stepsLeft} more steps to finish its ${windows.length} windows`
            : `The umbrella "${identity.id}" has finished. For the free energy: lamella analyze wham ${path}`,
        );
      },
    };
  };
}

function thermalEnergy({ statedTemperature, units }: Session, temperature = statedTemperature): number {
  if (temperature) return units.boltzmann * temperature;
  throw new LamellaError(
    'the umbrella needs the temperature, and the script has no thermostat that states just one',
    'Add a thermostat, or give fix umbrella "temp T".',
  );
}

/** A checkpoint holds the samples, so a run that carries on writes the whole file again. */
class SampleFile {
  private readonly file: ResultFile;
  private header: string | undefined;
  private written = 0;

  constructor(
    path: string,
    private readonly stage: Umbrella,
    private readonly headerNow: () => string[],
  ) {
    this.file = new ResultFile(path, { append: false, overwrite: false }, []);
  }

  catchUp(): void {
    const header = this.headerNow();
    if (this.header === undefined) this.file.write(header);
    this.header ??= header.join();
    if (this.header !== header.join())
      throw new LamellaError('the temperature has changed between umbrella windows', 'Sample all at one temperature.');
    const rows = [...umbrellaRows(this.stage.sampled(), this.written)];
    this.file.write(rows);
    this.written += rows.length;
  }

  close(): void {
    this.file.close();
  }
}

export const UMBRELLA: FixStyle = {
  usage: 'COLVAR SETTLE STEPS windows N FIRST LAST K [windows ...] file FILE [every N] [temp T]',
  summary:
    'Samples [umbrella windows](pores.md#umbrella-sampling) in turn. It has the outputs of fix bias, and a fifth entry, the steps that are left.',
  read: readUmbrella,
};
