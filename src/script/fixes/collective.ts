/** Collective variables, and the fixes that restrain them. */
import { LamellaError } from '../../errors.js';
import { umbrellaHeader, umbrellaRows } from '../../formats/umbrella-file.js';
import {
  type CollectiveVariable,
  centreDistance,
  measureVariable,
  poreCoordinate,
  type Restraint,
  restraint,
  type Umbrella,
  type UmbrellaWindow,
  umbrella,
} from '../../library.js';
import type { Action } from '../commands/command.js';
import type { Fix, FixStyles, Identity } from '../fix.js';
import { nextMultiple, outsideMinimisation } from '../measuring/cadence.js';
import { ResultFile } from '../measuring/result-file.js';
import type { Session } from '../session.js';
import { byId, type Words } from '../words.js';
import type { Inputs } from './inputs.js';
import { stagedFix } from './staged.js';

const READINGS = ['value', 'centre', 'force', 'work'] as const;
const STEPS_BETWEEN_WRITES = 1000;

type VariableFix = Fix & { readonly variable?: CollectiveVariable };

const variableFix =
  (variable: CollectiveVariable): Action<VariableFix> =>
  () => ({
    variable,
    scalar: { value: async (frame) => measureVariable(variable, frame.system, await frame.snapshot()).value },
  });

function variableOf({ fixes }: Session, id: string): CollectiveVariable {
  const fix = byId('fix', fixes, id);
  const { variable }: VariableFix = fix;
  if (variable) return variable;
  throw new LamellaError(
    `the fix "${id}" has the style ${fix.style}`,
    'Name one of the style colvar/pore or colvar/distance.',
  );
}

function readPore(words: Words, { group }: Identity): Action<Fix> {
  const [tails, slices] = [words.use('group'), words.integer('the number of slices', 1)];
  const [thickness, radius] = [words.number('the thickness of a slice'), words.number('the radius')];
  const shape: { filling?: number; smoothing?: number; fade?: number } = {};
  words.keywords({
    filling: () => (shape.filling = words.number('the filling')),
    smoothing: () => (shape.smoothing = words.number('the smoothing')),
    fade: () => (shape.fade = words.number('the fade')),
  });
  return variableFix(poreCoordinate({ polar: group, tails, slices, thickness, radius, ...shape }));
}

function readDistance(words: Words, { group }: Identity): Action<Fix> {
  const from = words.use('group');
  const axes = words.done ? 'xyz' : words.choice('the axes', ['xyz', 'xy', 'xz', 'yz', 'x', 'y', 'z'] as const);
  return variableFix(centreDistance({ group, from, axes }));
}

/** What fix bias and fix umbrella share. `extra` gives further entries of the vector. */
function restraintFix<R extends Restraint>(
  session: Session,
  identity: Identity,
  source: string,
  make: (inputs: Inputs) => R,
  extra: readonly ((stage: R) => number)[] = [],
): Fix {
  if (identity.group !== 'all') {
    throw new LamellaError(
      `the group is "${identity.group}", and a restraint acts on all that its variable depends on`,
      'Use the group "all".',
    );
  }
  const { name } = variableOf(session, source);
  const fix = stagedFix(session, identity, { make });
  const stage = (): R => {
    if (session.fixes.has(source) && variableOf(session, source).name !== name) {
      throw new LamellaError(
        `the variable "${source}" has been changed since the fix "${identity.id}" took it`,
        `Define "${identity.id}" again after it.`,
      );
    }
    return fix.stage?.() as R;
  };
  const alwaysCounted = (part: string) => (counts: boolean) => {
    if (!counts) throw new LamellaError(`the ${part} of a restraint always counts`, 'Remove the keyword.');
  };
  const entries = [...READINGS.map((key) => (made: R) => made.reading[key]), ...extra];
  return {
    ...{ ...fix, stage },
    scalar: { needsEnergies: true, value: () => stage().reading.energy },
    vector: {
      needsEnergies: true,
      length: entries.length,
      value: () => Float64Array.from(entries, (read) => read(stage())),
    },
    modify: { energy: alwaysCounted('energy'), virial: alwaysCounted('virial') },
    summarise() {
      if (![...session.fixes.values()].some(({ style }) => style === 'stress/grid')) return;
      session.log.warn(
        `the forces of the fix "${identity.id}" are in the pressure but in no local stress, which is out of balance where they act`,
      );
    },
  };
}

function readBias(words: Words, identity: Identity): Action<Fix> {
  const [source, stiffness] = [words.use('fix'), words.varying('the stiffness', 'nonNegative')];
  const start = words.varying('the centre');
  const end = typeof start !== 'number' || words.done ? undefined : words.number('the last centre');
  return (session) => {
    const variable = variableOf(session, source);
    return restraintFix(session, identity, source, (inputs) =>
      restraint({
        variable,
        stiffness: inputs.control(stiffness),
        centre: end === undefined ? inputs.control(start) : inputs.ramp([start, end]),
      }),
    );
  };
}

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

export const COLLECTIVE_FIXES: FixStyles = {
  'colvar/pore': {
    usage: 'TAILS SLICES THICKNESS RADIUS [filling ZETA] [smoothing H] [fade LENGTH]',
    summary: 'Defines [the pore coordinate](pores.md#the-pore-coordinate) of a polar group. Its scalar is the value.',
    read: readPore,
  },
  'colvar/distance': {
    usage: 'FROM [xyz|xy|xz|yz|x|y|z]',
    summary:
      "Defines [the distance](pores.md#collective-variables) of the group's centre of mass from that of another. Its scalar is the value.",
    read: readDistance,
  },
  bias: {
    usage: 'COLVAR K|v_NAME CENTRE|v_NAME [LAST_CENTRE]',
    summary:
      '[Restrains](pores.md#restraints) the variable of a colvar fix. Its scalar is the energy, and its vector the value, the centre, the force and the work.',
    read: readBias,
  },
  umbrella: {
    usage: 'COLVAR SETTLE STEPS windows N FIRST LAST K [windows ...] file FILE [every N] [temp T]',
    summary:
      'Samples [umbrella windows](pores.md#umbrella-sampling) in turn. It has the outputs of fix bias, and a fifth entry, the steps that are left.',
    read: readUmbrella,
  },
};
