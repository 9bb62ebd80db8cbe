/** Nose-Hoover fixes, and the other fixes that hold a pressure. */
import { LamellaError } from '../../errors.js';
import {
  type AxisPressure,
  type BarostatOptions,
  type BoxRelaxationOptions,
  berendsenBarostat,
  cellRescaling,
  type NoseHooverOptions,
  noseHoover,
  type PistonOptions,
  type PressureTargets,
} from '../../library.js';
import { perAxis, readSeed } from '../commands/building-words.js';
import type { FixStyle, FixStyles } from '../fix.js';
import type { Words } from '../words.js';
import { staged } from './staged.js';

type Mutable<T> = { -readonly [K in keyof T]: T[K] };
type Handlers = Record<string, () => unknown>;

const TARGETS = 'iso|aniso|x|y|z P_START P_STOP DAMPING ... [couple none|xyz|xy|yz|xz]';

/** The keywords that say which lengths follow which pressures. */
function targetKeywords<T>(words: Words, targets: Mutable<PressureTargets<T>>, readTarget: () => T): Handlers {
  const everyAxis = (couple: 'xyz' | 'none') => (): void => {
    const target = readTarget();
    Object.assign(targets, { x: target, y: target, z: target, couple });
  };
  const refuseTilts = (): never => {
    throw new LamellaError(
      'the tilts cannot follow the shear stress',
      'Use iso, aniso, x, y or z. Tilts then scale with the box.',
    );
  };
  return {
    iso: everyAxis('xyz'),
    aniso: everyAxis('none'),
    ...Object.fromEntries((['x', 'y', 'z'] as const).map((name) => [name, () => (targets[name] = readTarget())])),
    ...Object.fromEntries(['tri', 'xy', 'xz', 'yz'].map((name) => [name, refuseTilts])),
    ...Object.fromEntries(['scalexy', 'scalexz', 'scaleyz'].map((name) => [name, () => words.choice(name, ['yes'])])),
    couple: () => (targets.couple = words.choice('what is coupled', ['none', 'xyz', 'xy', 'yz', 'xz'])),
    fixedpoint: () => (targets.fixedPoint = perAxis((_, name) => words.number(name))),
  };
}

const readPressure = (words: Words) => (): AxisPressure => ({
  pressure: [words.number('the starting pressure'), words.number('the final pressure')],
  damping: words.number('the damping time', 'positive'),
});

function requireTargets({ x, y, z }: PressureTargets<unknown>, usage: string): void {
  if (!(x || y || z)) throw new LamellaError('there is no target pressure', `Write: ${usage}`);
}

function noseHooverStyle(holds: { temperature: boolean; pressure: boolean }, summary: string, sllod = false): FixStyle {
  const usage = [
    holds.temperature && 'temp T_START T_STOP DAMPING [tchain N] [tloop N]',
    holds.pressure && `${TARGETS} [pchain N] [ploop N] [mtk yes|no] [nreset N] [dilate GROUP] [fixedpoint X Y Z]`,
    holds.pressure && !holds.temperature && '[ptemp T]',
    sllod && '[psllod yes|no]',
    '[drag D]',
  ];
  return {
    usage: usage.filter(Boolean).join(' '),
    summary,
    differs: holds.pressure
      ? 'Tilts do not follow the shear stress. Its energy is the conserved one, and starts at zero.'
      : undefined,
    read(words, identity) {
      const { group } = identity;
      const barostat: Mutable<PistonOptions> = {};
      const chain: { chainLength?: number; loops?: number } = { chainLength: sllod ? 1 : 3 };
      let held = undefined as NoseHooverOptions['thermostat'];
      let [drag, whole]: [number?, boolean?] = [];
      const readTemperature = (): number => words.number('the temperature', 'positive');
      words.keywords({
        ...(holds.temperature && {
          temp: () =>
            (held = {
              temperature: [readTemperature(), readTemperature()],
              damping: words.number('the damping time', 'positive'),
            }),
        }),
        ...(holds.pressure && targetKeywords(words, barostat, readPressure(words))),
        ...(sllod && { psllod: () => (whole = words.yesNo('psllod')) }),
        tchain: () => (chain.chainLength = words.integer('the length of the chain', 1, 100)),
        tloop: () => (chain.loops = words.integer('the number of loops', 1, 100)),
        pchain: () => (barostat.chainLength = words.integer('the length of the chain', 0, 100)),
        ploop: () => (barostat.loops = words.integer('the number of loops', 1, 100)),
        ptemp: () => (barostat.temperature = readTemperature()),
        mtk: () => (barostat.exact = words.yesNo('mtk')),
        nreset: () => (barostat.resetEvery = words.integer('the interval')),
        dilate: () => (barostat.carried = words.use('group')),
        drag: () => (drag = words.number('the drag', 'nonNegative')),
        flip: () => words.yesNo('flip'),
      });
      if (holds.temperature && !held) throw new LamellaError('there is no target temperature', `Write: ${words.usage}`);
      if (holds.pressure) requireTargets(barostat, words.usage);
      const thermostat = held && { ...held, ...chain };
      return staged(identity, {
        thermometer: { group: holds.pressure ? 'all' : group, streaming: sllod ? 'box' : undefined },
        ...{
          pressure: holds.pressure,
          scalar: 'extensive',
          temperatures: thermostat && [thermostat.temperature].flat(),
        },
        make: ({ thermometer }) =>
          noseHoover({
            ...{ group, thermometer, thermostat, drag },
            barostat: holds.pressure ? barostat : undefined,
            sllod: sllod ? (whole ? 'whole' : 'thermal') : undefined,
          }),
      });
    },
  };
}

/** The keywords of the barostats that do not integrate. */
function readRescaling(words: Words, group: string, more: Handlers = {}): BarostatOptions & { modulus: number } {
  const options: Mutable<BarostatOptions> & { modulus: number } = { modulus: 10 };
  words.keywords({
    ...targetKeywords(words, options, readPressure(words)),
    modulus: () => (options.modulus = words.number('the modulus', 'positive')),
    dilate: () => (options.carried = words.choice('dilate', ['all', 'partial']) === 'all' ? 'all' : group),
    ...more,
  });
  requireTargets(options, words.usage);
  return options;
}

const WITH_PRESSURE = { thermometer: { group: 'all' }, pressure: true };

export const ENSEMBLE_FIXES: FixStyles = {
  nvt: noseHooverStyle({ temperature: true, pressure: false }, 'Integrates with a Nose-Hoover chain.'),
  npt: noseHooverStyle({ temperature: true, pressure: true }, 'The same, with a barostat.'),
  nph: noseHooverStyle({ temperature: false, pressure: true }, 'Integrates with the barostat alone.'),
  'nvt/sllod': noseHooverStyle(
    { temperature: true, pressure: false },
    'nvt with the SLLOD equations, for `fix deform ... remap v`. `tchain` is 1 by default.',
    true,
  ),
  'press/berendsen': {
    usage: `${TARGETS} [modulus B] [dilate all|partial]`,
    summary: 'Relaxes the pressure, without isobaric fluctuations. It does not integrate.',
    read(words, identity) {
      const options = readRescaling(words, identity.group);
      return staged(identity, {
        ...WITH_PRESSURE,
        make: ({ thermometer }) => berendsenBarostat({ ...options, thermometer }),
      });
    },
  },
  'press/rescale': {
    usage: `T|v_NAME SEED ${TARGETS} modulus B [tension GAMMA] [every N] [dilate all|partial]`,
    summary:
      "Lamella's own: [stochastic cell rescaling](dynamics.md#barostats), which works with DPD. It does not integrate.",
    read(words, identity) {
      const [temperature, seed] = [words.varying('the temperature', 'nonNegative'), readSeed(words)];
      const own: { modulus?: number; tension?: number; every?: number } = {};
      const options = readRescaling(words, identity.group, {
        modulus: () => (own.modulus = words.number('the modulus', 'positive')),
        tension: () => (own.tension = words.number('the tension')),
        every: () => (own.every = words.integer('the interval', 1)),
      });
      if (own.modulus === undefined) {
        throw new LamellaError(
          'there is no modulus',
          'Add "modulus B", with a rough bulk modulus: 48 for standard DPD.',
        );
      }
      return staged(identity, {
        ...WITH_PRESSURE,
        make: (inputs) =>
          cellRescaling({
            ...options,
            ...own,
            seed,
            temperature: inputs.control(temperature),
            thermometer: inputs.thermometer,
          }),
      });
    },
  },
  'box/relax': {
    usage: 'iso|aniso|x|y|z P ... [couple none|xyz|xy|yz|xz] [vmax STRAIN] [nreset N] [fixedpoint X Y Z]',
    summary: 'Lets `minimize` relax the box to a pressure, which leaves out the motion of the particles.',
    read(words, { id }) {
      const relaxation: Mutable<BoxRelaxationOptions> = {};
      words.keywords({
        ...targetKeywords(words, relaxation, () => ({ pressure: words.number('the pressure') })),
        vmax: () => (relaxation.largestStrain = words.number('the largest strain', 'positive')),
        nreset: () => (relaxation.resetEvery = words.integer('the interval')),
        dilate: () => words.choice('dilate', ['all']),
      });
      requireTargets(relaxation, words.usage);
      return ({ computes }) => {
        let energy = 0;
        return {
          relaxation: { ...relaxation, onEnergy: (latest) => (energy = latest) },
          scalar: { extensive: true, value: () => energy },
          close: computes.defineForFix(id, { group: 'all' }, { pressure: 'virial' }),
        };
      };
    },
  },
};
