/** HyMD's own examples, which keep their licences and are read from the folder HYMD_DATA. */
import { join } from 'node:path';
import type { File } from 'h5wasm';
import { csvrFactor } from '../../integrators/thermostats/rescaling.js';
import { datasetIn, numbersOf, readingHdf5 } from '../../src/formats/hdf5.js';
import { readModel, simulationOf } from '../../src/hymd/model.js';
import { energyOf } from '../../src/hymd/observables.js';
import * as lamella from '../../src/index.js';
import { UNITS } from '../../src/system/units.js';
import { inScratchFolder } from '../programs.js';
import { type Check, mean, type ValidationCase } from './case.js';

const FILES = {
  lipid_self_assembly: ['lipid_self_assembly.toml', 'lipid_self_assembly.HDF5'],
  sds: ['sds.toml', 'sds.HDF5'],
  dppc_bilayer: ['dppc.toml', 'dppc.h5'],
};
type Example = keyof typeof FILES;

const TERMS = ['field', 'bond', 'angle'] as const;
const TAIL_TYPE = 4;
const ignore = (): void => undefined;
const pathsOf = (data: string, example: Example): string[] => FILES[example].map((name) => join(data, example, name));

async function simulationFrom(
  data: string,
  example: Example,
  precision: lamella.Precision,
): Promise<lamella.Simulation> {
  const [config, input] = pathsOf(data, example);
  const model = await readModel(config, input, {}, ignore);
  return simulationOf(model, model.system, 1, { precision, threads: 1, onWarning: ignore });
}

const near = (quantity: string, expected: number, measured: number, tolerance = 1e-6 * Math.abs(expected)): Check => ({
  quantity,
  expected,
  measured,
  tolerance,
});

const valuesIn = (file: File, series: string): Float64Array => numbersOf(datasetIn(file, `${series}/value`)?.value);

/** The positions, and the energies in the order of TERMS, of every frame. */
const readFrames = (path: string): Promise<{ positions: Float64Array; energies: Float64Array[] }> =>
  readingHdf5(path, (file) => ({
    positions: valuesIn(file, 'particles/all/position'),
    energies: TERMS.map((term) => valuesIn(file, `observables/${term}_energy`)),
  }));

const storedFrames = (data: string): ReturnType<typeof readFrames> =>
  readFrames(join(data, 'lipid_self_assembly', 'sim.H5'));

/** The lipids' figures are HyMD's. The others are from an independent program that follows the same definitions. */
async function startingEnergies(data: string): Promise<Check[]> {
  const expected = {
    lipid_self_assembly: { field: 65295.867, bond: 4693.792, angle: 6146.0293 },
    sds: { field: 191057.683, angle: 839.2083, field_q: -2445.742 },
    dppc_bilayer: { field: 23599.8032, bond: 7770.14962, angle: 23644.2986 },
  };
  const checks: Check[] = [];
  for (const [example, energies] of Object.entries(expected)) {
    const simulation = await simulationFrom(data, example as Example, 'double');
    const thermo = await simulation.thermo();
    for (const [term, energy] of Object.entries(energies))
      checks.push(near(`${example}: ${term}`, energy, energyOf(thermo, term as keyof typeof energies)));
    if (example === 'sds') checks.push(near('sds: bond', 4.5e-7, energyOf(thermo, 'bond'), 5e-9));
    if (example === 'dppc_bilayer') checks.push(...(await fieldChecks(simulation)));
    simulation.close();
  }
  return checks;
}

async function fieldChecks(simulation: lamella.Simulation): Promise<Check[]> {
  simulation.forces = simulation.forces.filter(({ name }) => name === 'hpf');
  const [{ terms }, { forces }] = [await simulation.thermo(), await simulation.snapshot()];
  const { xx, yy, zz } = terms[1].pressureTensor;
  const pressures = [xx, yy, zz].map((pressure) => pressure / UNITS['nm-ps-bar'].pressurePerEnergyDensity);
  return [
    ...[9.797969, 9.89906, 20.125888].map((value, axis) =>
      near(`dppc_bilayer: field pressure, ${'xyz'[axis]}`, value, pressures[axis]),
    ),
    ...[-1.243517, -0.652076, -8.955177].map((value, axis) =>
      near(`dppc_bilayer: field on bead 0, ${'xyz'[axis]}`, value, forces[axis]),
    ),
  ];
}

async function storedEnergies(data: string): Promise<Check[]> {
  const { positions, energies } = await storedFrames(data);
  const checks = [near('frames', 16, energies[0].length, 0)];
  for (const [precision, tolerance] of [
    ['double', 1e-6],
    ['mixed', 1e-5],
  ] as const) {
    const simulation = await simulationFrom(data, 'lipid_self_assembly', precision);
    const [{ system }, worst] = [simulation, TERMS.map(() => 0)];
    const { length } = system.particles.positions;
    for (const frame of energies[0].keys()) {
      system.particles.positions.set(positions.subarray(length * frame, length * (frame + 1)));
      system.wrapParticles();
      const thermo = await simulation.thermo();
      for (const [place, term] of TERMS.entries())
        worst[place] = Math.max(worst[place], Math.abs(energyOf(thermo, term) / energies[place][frame] - 1));
    }
    checks.push(
      ...TERMS.map((term, place) => near(`worst relative error, ${term}, ${precision}`, 0, worst[place], tolerance)),
    );
    simulation.close();
  }
  return checks;
}

async function firstLipid(data: string): Promise<Check[]> {
  const simulation = await simulationFrom(data, 'dppc_bilayer', 'double');
  const { system } = simulation;
  system.removeParticles(system.particles.where((index) => index >= 12));
  const thermo = await simulation.thermo();
  return [
    near('bonds', 11, system.bonds.count, 0),
    near('their energy', 26.657457176557, energyOf(thermo, 'bond'), 1e-11),
    near('angles', 8, system.angles.count, 0),
    near('their energy', 40.635187001377, energyOf(thermo, 'angle'), 1e-11),
    near('dihedral', 5.512306711981, await dihedralEnergy(), 1e-11),
  ];
}

async function dihedralEnergy(): Promise<number> {
  const system = new lamella.System({ box: new lamella.Box({ hi: [9, 9, 9] }), particleTypes: 1, dihedralTypes: 1 });
  const positions = [
    [3.797, 5.461, 4.763],
    [4.039, 5.203, 4.851],
    [4.367, 5.086, 4.74],
    [4.574, 4.786, 4.766],
  ] as const;
  system.setMass(1, 72);
  system.dihedrals.add(
    1,
    positions.map((position) => system.addParticle({ type: 1, position })),
  );
  const series = { a0: 6, a1: 1, a2: 1, a3: 1, a4: 1, b1: 0, b2: 0, b3: 0, b4: 0 };
  const forces = [lamella.dihedralForce(lamella.fourierDihedral, [series])];
  return (await new lamella.Simulation(system, { forces, precision: 'double' }).thermo()).potentialEnergy;
}

async function thermostatStep(): Promise<Check[]> {
  const [freedoms, energy] = [135, 168.45555165866017];
  const [kept, ratio] = [
    Math.exp(-0.032958582578275 / 0.925852989520023),
    (freedoms * UNITS['nm-ps-bar'].boltzmann * 310) / 2 / energy,
  ];
  const factor = csvrFactor(kept, ratio, freedoms, 0.5579657512081987, 125.4595634810623);
  return [near('kinetic energy', 171.25339969021, energy * factor ** 2, 1e-10)];
}

/** The two strongest density waves of the tails that are not harmonics of each other. A bilayer has one alone. */
function strongestWaves(system: lamella.System, positions: Float64Array): number[] {
  const tails = system.particles.where((index) => system.particles.types[index] === TAIL_TYPE);
  const waves = Array.from({ length: 13 }, (_, place) =>
    [1, 3, 9].map((unit) => (Math.floor((place + 14) / unit) % 3) - 1),
  );
  const amplitudes = waves.map((wave) => {
    const turnsOf = (index: number): number =>
      wave.reduce((sum, number, axis) => sum + (number * positions[3 * index + axis]) / system.box.lengths[axis], 0);
    const phases = Array.from(tails, (index) => 2 * Math.PI * turnsOf(index));
    return Math.hypot(mean(phases.map(Math.cos)), mean(phases.map(Math.sin)));
  });
  return amplitudes.sort((a, b) => b - a).slice(0, 2);
}

/** In kJ/mol: that of the field energy below from seed to seed. */
const FIELD_SCATTER = 130;

/**
 * HyMD's bilayer is whole in its last five frames. A pore would show as a second wave of 0.2 or more. Bonds and angles
 * are still warming up when the run ends, so their energies are no test.
 */
const selfAssembly = (data: string): Promise<Check[]> =>
  inScratchFolder(async (destdir) => {
    const [config, input] = pathsOf(data, 'lipid_self_assembly');
    const { system } = await lamella.runHymd(config, input, { destdir, seed: 1 });
    const [theirs, ours] = [await storedFrames(data), await readFrames(join(destdir, 'sim.H5'))];
    const [expected, measured] = [theirs, ours].map(({ positions }) =>
      strongestWaves(system, positions.subarray(-3 * system.particles.count)),
    );
    const settled = (energies: Float64Array): number => mean([...energies.subarray(-5)]);
    return [
      near('strongest wave of the tails', expected[0], measured[0], 0.02),
      near('next wave', 0, measured[1], 0.1),
      near(
        'field energy, last five frames',
        settled(theirs.energies[0]),
        settled(ours.energies[0]),
        4 * Math.SQRT2 * FIELD_SCATTER,
      ),
    ];
  });

export const HYMD_CASES: readonly ValidationCase[] = [
  { name: 'hpf/A1', alsoIn: ['hymd'], needs: ['HYMD_DATA'], run: startingEnergies },
  { name: 'hpf/frames', alsoIn: ['hymd'], needs: ['HYMD_DATA'], run: storedEnergies },
  { name: 'hpf/A3', alsoIn: ['hymd'], needs: ['HYMD_DATA'], run: firstLipid },
  { name: 'hpf/A4', alsoIn: ['hymd'], run: thermostatStep },
  { name: 'hpf/assembly', alsoIn: ['hymd'], needs: ['HYMD_DATA'], run: selfAssembly },
];
