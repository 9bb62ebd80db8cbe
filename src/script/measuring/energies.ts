/** Energies, pressure and stress: of the whole system, of groups and of particles. */
import { LamellaError } from '../../errors.js';
import {
  type Frame,
  groupStress,
  measureHeat,
  perParticleEnergy,
  perParticleStress,
  type TermKind,
  type ThermoTerm,
  thermalVelocities,
} from '../../library.js';
import type { Compute, ComputeStyle, ComputeStyles } from '../computes.js';
import type { Session } from '../session.js';
import { keysOf, type Words } from '../words.js';
import { perAtomOf } from './derived.js';
import { checkGroupIsAll, readChoices } from './reading.js';

type KindsByName = Readonly<Record<string, readonly TermKind[]>>;

/** LAMMPS counts a pair thermostat with the pair forces. */
const POTENTIAL_KINDS: KindsByName = {
  pair: ['pair', 'coulomb', 'field', 'drag', 'noise', 'tail'],
  bond: ['bond'],
  angle: ['angle'],
  dihedral: ['dihedral'],
  improper: ['improper'],
  kspace: ['kspace'],
  fix: ['external'],
};
const VIRIAL_KINDS = Object.values(POTENTIAL_KINDS).flat();
const STRESS_KINDS: KindsByName = { ke: ['kinetic'], ...POTENTIAL_KINDS, virial: VIRIAL_KINDS };
const usageOf = (known: KindsByName): string => `[${keysOf(known).join('|')}]...`;

function readKinds(words: Words, known: KindsByName): TermKind[] {
  const chosen = readChoices(words, 'the term', keysOf(known));
  return [...new Set((chosen.length > 0 ? chosen : keysOf(known)).flatMap((name) => known[name]))];
}

export const termsOf = async (frame: Frame, kinds: readonly TermKind[]): Promise<ThermoTerm[]> =>
  (await frame.thermo()).terms.filter(({ kind }) => kinds.includes(kind));

export const energyOf = async (frame: Frame, kinds: readonly TermKind[]): Promise<number> =>
  (await termsOf(frame, kinds)).reduce((total, { energy }) => total + energy, 0);

export const energyCompute = (kinds = VIRIAL_KINDS): Compute => ({
  scalar: { extensive: true, needsEnergies: true, value: (frame) => energyOf(frame, kinds) },
});

/** Without a temperature compute there is no kinetic part. */
export function pressureCompute(session: Session, temperature: string | undefined, kinds = VIRIAL_KINDS): Compute {
  let kineticFrom = temperature;
  const tensor = async (frame: Frame): Promise<Float64Array> => {
    const toPressure = session.units.pressurePerEnergyDensity / (await frame.thermo()).box.volume;
    const kinetic = kineticFrom ? (await session.computes.heat(kineticFrom, frame)).tensor : new Float64Array(6);
    const parts = (await termsOf(frame, kinds)).map(({ pressureTensor }) => Object.values(pressureTensor));
    return kinetic.map((own, place) => parts.reduce((total, part) => total + part[place], own * toPressure));
  };
  const mean = async (frame: Frame): Promise<number> => {
    const [xx, yy, zz] = await tensor(frame);
    return (xx + yy + zz) / frame.box.dimension;
  };
  return {
    scalar: { needsEnergies: true, value: mean },
    vector: { needsEnergies: true, length: 6, value: tensor },
    get wholePressureWith() {
      return kinds.length === VIRIAL_KINDS.length ? kineticFrom : undefined;
    },
    useTemperature(id) {
      kineticFrom &&= id;
    },
  };
}

const readTemperature = (words: Words): string | undefined => (words.take('NULL') ? undefined : words.use('compute'));

const stressStyle = (centroid: boolean, summary: string): ComputeStyle => ({
  usage: `TEMPERATURE|NULL ${usageOf(STRESS_KINDS)}`,
  summary,
  read(words, { group }) {
    const [temperature, kinds] = [readTemperature(words), readKinds(words, STRESS_KINDS)];
    return ({ computes }) => {
      if (temperature) computes.thermometer(temperature);
      const measure = async (frame: Frame): Promise<Float64Array> => {
        const thermometer = temperature && computes.thermometer(temperature);
        const velocities = thermometer
          ? thermalVelocities(thermometer, await frame.snapshot(), frame.system)
          : undefined;
        return perParticleStress(frame, { kinds, centroid, velocities });
      };
      return { perAtom: { ...perAtomOf(group, centroid ? 9 : 6, measure), needsEnergies: true } };
    };
  },
});

export const ENERGY_STYLES: ComputeStyles = {
  pe: {
    usage: usageOf(POTENTIAL_KINDS),
    summary: 'The potential energy.',
    read(words, { group }) {
      checkGroupIsAll(group, 'sum compute pe/atom with compute reduce');
      const kinds = readKinds(words, POTENTIAL_KINDS);
      return () => energyCompute(kinds);
    },
  },
  ke: {
    usage: '',
    summary: 'The kinetic energy of the group.',
    read(_, { group }) {
      const value = async (frame: Frame): Promise<number> => (await measureHeat(frame, { group })).kineticEnergy;
      return () => ({ scalar: { extensive: true, needsEnergies: group === 'all', value } });
    },
  },
  pressure: {
    usage: `TEMPERATURE|NULL ${usageOf(STRESS_KINDS)}`,
    summary: 'The pressure, and its six components.',
    read(words, { group }) {
      checkGroupIsAll(group, 'sum compute stress/atom with compute reduce');
      const [temperature, kinds] = [readTemperature(words), readKinds(words, STRESS_KINDS)];
      const kinetic = kinds.includes('kinetic');
      if (kinetic && !temperature) {
        throw new LamellaError('the kinetic pressure needs a temperature', 'Name a compute, or write "NULL virial".');
      }
      return (session) => {
        if (temperature) session.computes.thermometer(temperature);
        const potential = kinds.filter((kind) => kind !== 'kinetic');
        return pressureCompute(session, kinetic ? temperature : undefined, potential);
      };
    },
  },
  'pe/atom': {
    usage: usageOf(POTENTIAL_KINDS),
    summary: "Each particle's share of the potential energy.",
    read(words, { group }) {
      const kinds = readKinds(words, POTENTIAL_KINDS);
      const perAtom = perAtomOf(group, 0, (frame) => perParticleEnergy(frame, { kinds }));
      return () => ({ perAtom: { ...perAtom, needsEnergies: true } });
    },
  },
  'ke/atom': {
    usage: '',
    summary: "Each particle's kinetic energy.",
    read:
      (_, { group }) =>
      () => ({ perAtom: perAtomOf(group, 0, (frame) => perParticleEnergy(frame, { kinds: ['kinetic'] })) }),
  },
  'stress/atom': stressStyle(false, "Each particle's stress times volume, in six components."),
  'centroid/stress/atom': stressStyle(true, 'The same about the centroid of each term, in nine components.'),
  'stress/voronoi': {
    usage: usageOf(STRESS_KINDS),
    summary: 'The [pressure in the Voronoi cells](stress.md#stress-of-particles-and-groups) of the group.',
    differs: 'LAMMPS has no such style.',
    read(words, { group }) {
      const kinds = readKinds(words, STRESS_KINDS);
      const value = async (frame: Frame): Promise<Float64Array> => {
        const { pressureTensor, pressure, shear, volume } = await groupStress(frame, group, { kinds });
        return Float64Array.of(...Object.values(pressureTensor), pressure, shear, volume);
      };
      return ({ system }) => {
        system.groups.filledBit(group);
        return { vector: { length: 9, needsEnergies: true, value } };
      };
    },
  },
};
