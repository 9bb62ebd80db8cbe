import { LamellaError } from '../../errors.js';
import {
  comovingThermometer,
  type Frame,
  type Heat,
  measureHeat,
  type ProfileOptions,
  profileTemperatures,
  profileThermometer,
  rampThermometer,
  regionThermometer,
  type Thermometer,
} from '../../library.js';
import type { Action } from '../commands/command.js';
import type { Compute, ComputeStyles } from '../computes.js';
import type { Output } from '../outputs.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import { readAxis, scaleOf } from './reading.js';

/** `at` gives the thermometer of a step, if that is not always the same. */
export function temperatureCompute(
  session: Session,
  thermometer: Thermometer,
  at?: (frame: Frame) => Promise<Thermometer>,
): Compute {
  const needsEnergies = thermometer.group === 'all' && !thermometer.axes && !thermometer.streaming;
  const heat: Output<Heat> = {
    needsEnergies,
    value: async (frame) => measureHeat(frame, at ? await at(frame) : thermometer),
  };
  const read = (frame: Frame): Promise<Heat> => session.references.valueOf(heat, frame);
  return {
    thermometer,
    heat,
    scalar: { needsEnergies, value: async (frame) => (await read(frame)).temperature },
    vector: { needsEnergies, length: 6, extensive: true, value: async (frame) => (await read(frame)).tensor },
  };
}

const fixed =
  (thermometer: Thermometer): Action<Compute> =>
  (session) =>
    temperatureCompute(session, thermometer);

function readFlags(words: Words): [boolean, boolean, boolean] {
  const flag = (name: string): boolean => words.integer(`the ${name} flag`, 0, 1) === 1;
  return [flag('x'), flag('y'), flag('z')];
}

function readProfile(words: Words, group: string): Action<Compute> {
  const flows = readFlags(words);
  const binned = words.choice('the binned axes', ['x', 'y', 'z', 'xy', 'yz', 'xz', 'xyz']);
  const bins = (name: string): number => (binned.includes(name) ? words.integer(`the bins along ${name}`, 1) : 1);
  const options: ProfileOptions = { flows, cells: [bins('x'), bins('y'), bins('z')] };
  let byBin = false;
  words.keywords({ out: () => (byBin = words.choice('out', ['tensor', 'bin']) === 'bin') });
  const thermometer = profileThermometer(group, options);
  const value = async (frame: Frame): Promise<Float64Array> =>
    profileTemperatures(thermometer, options, await frame.snapshot(), frame.system);
  return (session) => ({
    ...temperatureCompute(session, thermometer),
    ...(byBin && { vector: undefined, array: { columns: 2, value } }),
  });
}

function readRamp(words: Words, group: string): Action<Compute> {
  const [flow, first, last] = [readAxis(words, 'the velocity', 'v'), words.number('vlo'), words.number('vhi')];
  const [gradient, from, to] = [readAxis(words, 'the axis'), words.number('clo'), words.number('chi')];
  let units = 'lattice';
  words.keywords({ units: () => (units = words.choice('units', ['lattice', 'box'])) });
  return (session) => {
    const scale = scaleOf(units, session);
    const speeds = [first * scale[flow], last * scale[flow]] as const;
    const ends = [from * scale[gradient], to * scale[gradient]] as const;
    return temperatureCompute(session, rampThermometer(group, { flow, speeds, gradient, ends }));
  };
}

export const TEMPERATURE_STYLES: ComputeStyles = {
  temp: {
    usage: '',
    summary: 'The temperature, and the six components of the sum of m v v.',
    read: (_, { group }) => fixed({ group }),
  },
  'temp/partial': {
    usage: 'XFLAG YFLAG ZFLAG',
    summary: 'The same, from the components of velocity whose flag is 1.',
    read: (words, { group }) => fixed({ group, axes: readFlags(words) }),
  },
  'temp/com': {
    usage: '',
    summary: 'The same, without the motion of the centre of mass.',
    read: (_, { group }) => fixed(comovingThermometer(group)),
  },
  'temp/deform': {
    usage: '',
    summary: 'The same, without the flow of a box that is being deformed.',
    read: (_, { group }) => fixed({ group, streaming: 'box' }),
  },
  'temp/ramp': {
    usage: 'vx|vy|vz VLO VHI x|y|z CLO CHI [units lattice|box]',
    summary: 'The same, without a given linear flow.',
    read: (words, { group }) => readRamp(words, group),
  },
  'temp/profile': {
    usage: 'XFLAG YFLAG ZFLAG x|y|z|xy|yz|xz|xyz BINS... [out tensor|bin]',
    summary:
      'The same, without the mean flow in each bin. Each flagged component costs a degree of freedom in each bin.',
    read: (words, { group }) => readProfile(words, group),
  },
  'temp/region': {
    usage: 'REGION',
    summary: 'The same, of the particles that are in a region.',
    differs: 'If the region moves, thermostats and `bias` cannot use it.',
    read(words, { group }) {
      const id = words.use('region');
      return async (session) => {
        const refuse = (): never => {
          throw new LamellaError(`the region "${id}" moves, so it gives no bias`, 'Use a region that stays in place.');
        };
        const thermometer: Thermometer = session.layout.regionChanges(id)
          ? { group, streaming: refuse }
          : regionThermometer(group, await session.layout.regionAt(id, session.now()));
        return temperatureCompute(session, thermometer, async (frame) =>
          Object.assign(regionThermometer(group, await session.layout.regionAt(id, frame)), {
            constraints: thermometer.constraints,
          }),
        );
      };
    },
  },
};
