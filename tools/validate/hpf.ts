/** Particle-field forces: Bore and Cascella (2020), Bore and others (2020), and Ledum and others (2023). */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Phospholipid, phospholipidCommands } from '../../src/builders/phospholipids.js';
import * as lamella from '../../src/index.js';
import { inScratchFolder, runsIn } from '../programs.js';
import { type Check, mean, type ValidationCase, within } from './case.js';
import { sample } from './dpd.js';
import { sphericity } from './sphericity.js';
import { flatness, slabs, withGrids } from './stress.js';

interface Liquid {
  readonly units: lamella.Units;
  readonly mass: number;
  readonly field: lamella.ParticleFieldOptions;
}

const WATER: Liquid = {
  units: lamella.UNITS['nm-ps-bar'],
  mass: 72,
  field: { sigma: 0.5, kappa: 0.05, rho0: 8.33, a: 0 },
};
const REDUCED: Liquid = { units: lamella.UNITS.lj, mass: 1, field: { sigma: 1, kappa: 1, rho0: 1 } };

/** Beads at random, of the second type where `isSecond` says so. */
function liquid(
  { units, mass, field }: Liquid,
  hi: lamella.Point,
  count: number,
  chi = 0,
  isSecond: (position: Float64Array, index: number) => boolean = () => false,
): lamella.Simulation {
  const system = new lamella.System({ box: new lamella.Box({ hi }), particleTypes: 2, units });
  for (const type of [1, 2]) system.setMass(type, mass);
  lamella.fillRandomly(system, { type: 1, count, seed: 2020 });
  const { types, positions } = system.particles;
  for (const index of types.keys()) if (isSecond(positions.subarray(3 * index), index)) types[index] = 2;
  system.groups.add('second', (index) => types[index] === 2);
  const forces = [lamella.particleField({ ...field, coefficients: [{ types: [1, 2], chi }] })];
  return new lamella.Simulation(system, { forces, stages: [lamella.velocityVerlet()] });
}

function warmed(simulation: lamella.Simulation, temperature: number, timestep: number): lamella.Simulation {
  lamella.drawVelocities(simulation.system, { temperature, seed: 1 });
  simulation.timestep = timestep;
  simulation.stages = [
    lamella.velocityVerlet(),
    lamella.csvrThermostat({ temperature, damping: 10 * timestep, seed: 2 }),
  ];
  return simulation;
}

/** The length of the mean of exp(i k . r), with a sign for each type. */
function order({ positions, types }: lamella.Snapshot, wavevector: lamella.Point): number {
  const [re, im] = [Math.cos, Math.sin].map((part) =>
    types.reduce(
      (sum, type, index) =>
        sum + (3 - 2 * type) * part(wavevector.reduce((phase, k, axis) => phase + k * positions[3 * index + axis], 0)),
      0,
    ),
  );
  return Math.hypot(re, im) / types.length;
}

/** The amplitude that is left of two layers, which start three quarters pure. */
async function layering(
  model: Liquid,
  hi: lamella.Point,
  count: number,
  chi: number,
  run: readonly [temperature: number, timestep: number, steps: number],
): Promise<number> {
  const simulation = warmed(
    liquid(model, hi, count, chi, ([, , z], index) => z > hi[2] / 2 === index % 4 > 0),
    run[0],
    run[1],
  );
  const amplitudes: number[] = [];
  const watch = lamella.every(
    100,
    async (frame) => void amplitudes.push(2 * order(await frame.snapshot(), [0, 0, (2 * Math.PI) / hi[2]])),
  );
  await sample(simulation, [0.75 * run[2], 0.25 * run[2]], watch);
  return mean(amplitudes);
}

const water: ValidationCase = {
  name: 'hpf/A6',
  async run() {
    const simulation = warmed(liquid(WATER, [5, 5, 5], 1041), 300, 0.05);
    const calibration = new lamella.FieldCalibration(WATER.field, 1);
    simulation.observers = [calibration];
    await simulation.run(40_000);
    const { a, pressure } = calibration.result();
    const target = { pressure: 1, damping: 2 };
    simulation.observers = [];
    simulation.forces = [lamella.particleField({ ...WATER.field, a })];
    simulation.stages = [
      ...simulation.stages,
      lamella.cellRescaling({
        x: target,
        y: target,
        z: target,
        couple: 'xyz',
        temperature: 300,
        modulus: 3000,
        seed: 3,
      }),
    ];
    const density = 1041 / mean((await sample(simulation, [2000, 20_000])).map(({ box }) => box.volume));
    return [
      within('pressure with a = 0, in bar', 1722, pressure, 2),
      within('a for 1 bar', 9.291, a, 0.006),
      within('density at 1 bar with that a', 8.328, density, 0.01),
    ];
  },
};

const drift: ValidationCase = {
  name: 'hpf/drift',
  async run() {
    const checks: Check[] = [];
    for (const timestep of [0.1, 0.25]) {
      const simulation = warmed(
        liquid(WATER, [6, 6, 6], 1800, 15, ([x]) => x > 3),
        300,
        timestep,
      );
      await simulation.run(2000);
      simulation.stages = [lamella.velocityVerlet()];
      const energies = (await sample(simulation, [0, 2000 / timestep])).map(({ totalEnergy }) => totalEnergy);
      const half = energies.length >> 1;
      const rise = (mean(energies.slice(half)) - mean(energies.slice(0, half))) / (1800 * 300 * WATER.units.boltzmann);
      checks.push(within(`energy drift at a step of ${timestep} ps, in kT for a bead and a ns`, 0, rise, 0.01));
    }
    return checks;
  },
};

const hamiltonian: ValidationCase = {
  name: 'hpf/A7',
  async run() {
    const hi: lamella.Point = [21.54, 21.54, 21.54];
    const resting = liquid({ ...REDUCED, field: { ...REDUCED.field, mesh: [60, 60, 60] } }, hi, 10_000);
    resting.timestep = 0.0019;
    const before = await resting.thermo();
    await resting.run(2000);
    const [after, { velocities }] = [await resting.thermo(), await resting.snapshot()];
    const momentum = Math.hypot(
      ...[0, 1, 2].map((axis) => velocities.reduce((sum, value, at) => sum + (at % 3 === axis ? value : 0), 0)),
    );
    resting.close();

    const inCube = (position: Float64Array): boolean =>
      [0, 1, 2].every((axis) => Math.abs(position[axis] - hi[0] / 2) < Math.cbrt(1500) / 2);
    const drop = warmed(liquid(REDUCED, hi, 10_000, 10, inCube), 0.01, 0.019);
    await drop.run(300);
    const first = sphericity(await drop.snapshot(), 2, 1);
    await drop.run(8000);
    const last = sphericity(await drop.snapshot(), 2, 1);
    drop.close();

    const mixture = (chi: number): Promise<number> =>
      layering(REDUCED, [43, 43, 43], 80_000, 0.124 * chi, [0.124, 0.4, 4000]);
    return [
      within(
        'change of energy, over the kinetic energy gained',
        0,
        (after.totalEnergy - before.totalEnergy) / after.kineticEnergy,
        1e-4,
      ),
      within('momentum of a bead, over its speed', 0, momentum / Math.sqrt(2e4 * after.kineticEnergy), 1e-7),
      within('sphericity of a cube', 0.9, first, 0.04),
      within('and once it has rounded', 0.99, last, 0.01),
      within('layering left at chi / kT = 2.0', 0, await mixture(2), 0.2),
      within('and at 2.5, where it must grow from its start of 0.64', 1, await mixture(2.5), 0.36),
    ];
  },
};

const crystals: ValidationCase = {
  name: 'hpf/A8',
  async run() {
    const orderAfter = async (style: 'fcc' | 'bcc', density: number, temperature: number): Promise<number> => {
      const [cells, edge] = [style === 'fcc' ? 5 : 6, Math.cbrt((style === 'fcc' ? 4 : 2) / density)];
      const system = new lamella.System({
        box: new lamella.Box({ hi: [cells * edge, cells * edge, cells * edge] }),
        particleTypes: 1,
      });
      system.setMass(1, 1);
      lamella.fillLattice(system, { type: 1, lattice: new lamella.Lattice(style, { constant: edge }) });
      const core = lamella.pairForce(lamella.gauss, { cutoff: 5, coefficients: [{ a: -1, b: 1 }] });
      const simulation = warmed(
        new lamella.Simulation(system, { forces: lamella.onMesh(core, { accuracy: 1e-4 }) }),
        temperature,
        0.2,
      );
      await simulation.run(4000);
      const k = (2 * Math.PI) / edge;
      return order(await simulation.snapshot(), [k, k, style === 'fcc' ? k : 0]);
    };
    return [
      within('Bragg peak at T = 0.001: fcc at density 0.12', 1, await orderAfter('fcc', 0.12, 0.001), 0.3),
      within('bcc at 0.25', 1, await orderAfter('bcc', 0.25, 0.001), 0.3),
      within('bcc at 1.0, which melts', 0, await orderAfter('bcc', 1, 0.001), 0.3),
      within('bcc at 0.25 and T = 0.014, which melts', 0, await orderAfter('bcc', 0.25, 0.014), 0.3),
    ];
  },
};

const areaOf = (lipid: Phospholipid, temperature: number): Promise<number> =>
  inScratchFolder(async (folder) => {
    const [data, coefficients] = ['data', 'coeff'].map((name) => join(folder, name));
    lamella.writeDataFile(data, lamella.buildPhospholipids({ lipid, lipids: 128, areaPerLipid: 0.58, height: 11 }), {
      atomStyle: 'angle',
    });
    writeFileSync(coefficients, [...phospholipidCommands(lipid), ''].join('\n'));
    const log: string[] = [];
    const script = `units nm-ps-bar
      atom_style angle
      read_data "${data}"
      pair_style hpf sigma 0.5 kappa 0.05 rho0 8.33
      include "${coefficients}"
      timestep 0.1
      run_style respa 2 5
      velocity all create ${temperature} 1
      fix move all nve
      fix warm all temp/csvr ${temperature} ${temperature} 1 2
      calibrate_hpf 1 1000
      fix hold all press/rescale ${temperature} 3 aniso 1 1 2 couple xy modulus 3000 every 2
      run 5000
      thermo_style custom step lx
      thermo 100
      run 5000`;
    await lamella.runScript(script, { screen: (text) => void log.push(text) });
    return mean((runsIn(log.join('')).at(-1)?.rows ?? []).map(([, edge]) => edge ** 2 / 64));
  });

/** The paper has other chi and no filter, so its areas are only a guide, and are held to a quarter. */
const guides: ValidationCase = {
  name: 'hpf/A9',
  async run() {
    const mixture = (chi: number): Promise<number> => layering(WATER, [10, 10, 12], 10_000, chi, [300, 0.25, 6000]);
    const checks = [
      within('layering left at chi = 4', 0, await mixture(4), 0.2),
      within('and at 7', 0.9, await mixture(7), 0.2),
    ];
    for (const [lipid, temperature, area] of [
      ['DMPC', 323, 0.61],
      ['DPPC', 325, 0.64],
      ['DSPC', 338, 0.66],
      ['DOPC', 303, 0.7],
    ] as const) {
      checks.push(within(`area of ${lipid} at ${temperature} K`, area, await areaOf(lipid, temperature), area / 4));
    }
    return checks;
  },
};

const surface: ValidationCase = {
  name: 'hpf/interface',
  alsoIn: ['stress'],
  run() {
    const simulation = warmed(
      liquid(WATER, [6, 6, 12], 3600, 15, ([, , z]) => z > 6),
      300,
      0.05,
    );
    return withGrids(
      simulation,
      [2000, 40_000],
      [{ shape: slabs(48), every: 20, center: 'second' }],
      async (analyse) => {
        const [whole, { balance }] = [await analyse(), await analyse({ terms: ['kinetic'] })];
        const { xx, yy, zz } = whole.pressure;
        const inBulk = [0, 1, 22, 23, 24, 25, 46, 47].map((slab) => zz[slab] - (xx[slab] + yy[slab]) / 2);
        return [
          flatness('normal pressure', whole),
          within('without the field: the error, over the imbalance', 0, balance.error / balance.deviation, 0.25),
          within(
            'tension of both interfaces, against the global tensor',
            whole.globalTension?.value ?? Number.NaN,
            whole.tension,
            0.001,
          ),
          within(
            'P_N - P_T in the bulk, over its mean',
            0,
            (12 * mean(inBulk)) / (whole.tension * WATER.units.pressurePerEnergyDensity),
            0.15,
          ),
        ];
      },
    );
  },
};

export const HPF_CASES: readonly ValidationCase[] = [water, drift, hamiltonian, crystals, guides, surface];
