import { join } from 'node:path';
import * as lamella from '../../src/index.js';
import { inScratchFolder } from '../programs.js';
import { type Check, mean, type ValidationCase } from './case.js';
import { DPD_SETTINGS, lipidSimulation } from './dpd.js';

type Analyse = (options?: lamella.StressAnalysisOptions) => Promise<lamella.StressAnalysis>;

/** Runs to equilibrium, records each grid in 20 blocks, and hands `check` a way to analyse each. */
export function withGrids(
  simulation: lamella.Simulation,
  [settling, steps]: readonly [number, number],
  grids: readonly Omit<lamella.StressGridOptions, 'blockSteps'>[],
  check: (...analyses: Analyse[]) => Promise<Check[]>,
): Promise<Check[]> {
  return inScratchFolder(async (folder) => {
    const paths = grids.map((_, place) => join(folder, `${place}.h5`));
    await simulation.run(settling);
    simulation.resetStep(0);
    simulation.observers = grids.map(
      (grid, place) =>
        new lamella.StressRecorder(simulation.system, paths[place], {
          ...grid,
          blockSteps: steps / 20,
          onWarning: () => undefined,
        }),
    );
    await simulation.run(steps);
    simulation.close();
    return check(
      ...paths.map(
        (path): Analyse =>
          (options) =>
            lamella.analyseStressFile(path, options),
      ),
    );
  });
}

export const slabs = (count: number): lamella.GridShape => ({ kind: 'box', counts: [1, 1, count] });
/** Noise averages to zero, and would only widen the errors that the checks are held to. */
const WITHOUT_NOISE = { terms: ['kinetic', 'pair', 'drag', 'bond', 'angle'] };
const CONSERVATIVE = { terms: ['kinetic', 'pair'] };

/** Two halves along z, which repel each other with the strength `unlike`. */
function twoFluids(unlike: number): lamella.Simulation {
  const system = new lamella.System({ box: new lamella.Box({ hi: [6, 6, 12] }), particleTypes: 2 });
  for (const type of [1, 2]) {
    system.setMass(type, 1);
    lamella.fillRandomly(system, {
      type,
      count: 648,
      seed: type,
      region: lamella.blockRegion([0, 0, 6 * type - 6], [6, 6, 6 * type]),
    });
  }
  lamella.drawVelocities(system, { temperature: 1, seed: 3 });
  system.groups.add('first', (index) => system.particles.types[index] === 1);
  const coefficients = [
    { a: 25, gamma: 4.5 },
    { types: [1, 2] as const, a: unlike, gamma: 4.5 },
  ];
  const forces = [lamella.pairForce(lamella.dpd, { ...DPD_SETTINGS, coefficients })];
  return new lamella.Simulation(system, { timestep: 0.01, forces, stages: [lamella.velocityVerlet()] });
}

const meanPressure = ({ pressure }: lamella.StressAnalysis): number =>
  mean([...pressure.xx, ...pressure.yy, ...pressure.zz]);

/** Frames of uniformly random positions, with v_x = z. */
function shearStress(): Promise<Check[]> {
  const system = new lamella.System({ box: new lamella.Box({ hi: [30, 30, 12] }), particleTypes: 1 });
  system.setMass(1, 1);
  lamella.fillRandomly(system, { type: 1, count: 32_400, seed: 1 });
  const { positions, velocities } = system.particles;
  for (let at = 0; at < positions.length; at += 3) velocities[at] = positions[at + 2];
  const forces = [
    lamella.pairForce(lamella.dpdThermostat, { ...DPD_SETTINGS, temperature: 0, coefficients: [{ gamma: 4.5 }] }),
  ];
  return inScratchFolder(async (folder) => {
    const path = join(folder, 'shear.h5');
    const observers = [
      new lamella.StressRecorder(system, path, { shape: slabs(12), every: 1, blockSteps: 1, thermostat: true }),
    ];
    await new lamella.Simulation(system, { forces, observers }).run(0);
    const { pressure } = await lamella.analyseStressFile(path, { terms: ['drag'] });
    // The velocity jumps at the periodic face, so the slabs beside it are left out.
    return [
      {
        quantity: 'drag Pxz under unit shear',
        expected: -0.1616,
        measured: mean(pressure.xz.slice(1, -1)),
        tolerance: 0.0032,
      },
    ];
  });
}

const fluids: ValidationCase = {
  name: 'stress/D',
  run: async () => [
    ...(await withGrids(
      twoFluids(25),
      [3000, 30_000],
      [{ shape: slabs(48), every: 5, thermostat: true }],
      async (analyse) => [
        {
          quantity: 'one fluid: pressure',
          expected: 23.66,
          measured: meanPressure(await analyse(CONSERVATIVE)),
          tolerance: 0.04,
        },
        {
          quantity: 'one fluid: drag',
          expected: 0.026,
          measured: meanPressure(await analyse({ terms: ['drag'] })),
          tolerance: 0.003,
        },
      ],
    )),
    ...(await withGrids(
      twoFluids(50),
      [3000, 30_000],
      (['central', 'per-atom'] as const).map((decomposition) => ({ shape: slabs(48), every: 5, decomposition })),
      async (central, perAtom) => {
        const [{ pressure, tension }, binned] = [await central(), (await perAtom()).pressure.zz];
        const departure = Math.max(...pressure.zz.map((value) => Math.abs(value - mean(pressure.zz))));
        return [
          { quantity: 'two fluids: P_N', expected: 24.84, measured: mean(pressure.zz), tolerance: 0.06 },
          { quantity: 'two fluids: tension', expected: 2.12, measured: tension / 2, tolerance: 0.2 },
          { quantity: 'largest departure of P_N', expected: 0, measured: departure, tolerance: 0.08 },
          {
            quantity: 'swing of the per-atom P_N',
            expected: 2,
            measured: Math.max(...binned) - Math.min(...binned),
            tolerance: 0.5,
          },
        ];
      },
    )),
    ...(await shearStress()),
  ],
};

export const flatness = (name: string, { balance }: lamella.StressAnalysis): Check => ({
  quantity: `${name}: rms imbalance`,
  expected: 0,
  measured: balance.deviation,
  tolerance: 2 * balance.error,
});

function withTails(system: lamella.System): lamella.System {
  system.groups.add('tails', (index) => system.particles.types[index] === 2);
  return system;
}

function bilayerChecks(name: string, timestep: number, options: Partial<lamella.StressGridOptions>): Promise<Check[]> {
  const simulation = lipidSimulation(withTails(lamella.buildBilayer({ lipids: 128 })), timestep);
  return withGrids(
    simulation,
    [10_000, 60_000],
    [{ shape: slabs(64), every: 10, center: 'tails', ...options }],
    async (analyse) => {
      const analysis = await analyse();
      const expected = analysis.globalTension?.value ?? Number.NaN;
      return [
        flatness(name, options.thermostat ? await analyse(WITHOUT_NOISE) : analysis),
        { quantity: `${name}: tension`, expected, measured: analysis.tension, tolerance: 1e-3 },
      ];
    },
  );
}

const bilayer: ValidationCase = {
  name: 'stress/bilayer',
  run: async () => [
    ...(await bilayerChecks('step 0.005', 0.005, {})),
    ...(await bilayerChecks('step 0.02, half-step', 0.02, { halfStep: true, thermostat: true })),
  ],
};

const vesicle: ValidationCase = {
  name: 'stress/vesicle',
  run() {
    const simulation = lipidSimulation(withTails(lamella.buildVesicle({ radius: 8, box: 29 })), 0.01);
    const shape = { kind: 'sphere', shells: 56, radius: 14 } as const;
    // A run this long resolves the bias that whole-step velocities have at this time step.
    const grid = { shape, every: 10, center: 'tails', halfStep: true, thermostat: true };
    return withGrids(simulation, [6000, 16_000], [grid], async (analyse) => {
      const analysis = await analyse(WITHOUT_NOISE);
      const { laplaceIntegral, laplacePressure, innerTension, outerTension } = analysis.curved ?? {};
      const agreement = (quantity: string, first?: lamella.Estimate, second?: lamella.Estimate): Check => ({
        quantity,
        expected: first?.value ?? Number.NaN,
        measured: second?.value ?? Number.NaN,
        tolerance: 3 * Math.hypot(first?.error ?? 0, second?.error ?? 0),
      });
      return [
        flatness('radial', analysis),
        agreement('Laplace pressure, against the integral', laplaceIntegral, laplacePressure),
        agreement('inner tension, against the outer', outerTension, innerTension),
      ];
    });
  },
};

/** Every lipid has a charge, and a counterion in the water. */
const charged: ValidationCase = {
  name: 'stress/charged',
  alsoIn: ['gcm'],
  run() {
    const system = withTails(lamella.buildBilayer({ lipids: 128, charged: 1, areaPerLipid: 1.3 }));
    const simulation = lipidSimulation(system, 0.005);
    system.dielectric = 1 / 1.1;
    const charges = lamella.pairForce(lamella.longSlaterCoulomb, { cutoff: 3, coefficients: [{ lambda: 0.5 }] });
    simulation.forces = [...simulation.forces, charges, lamella.pppm({ accuracy: 1e-4 })];
    return withGrids(
      simulation,
      [10_000, 60_000],
      [{ shape: slabs(48), every: 10, center: 'tails' }],
      async (analyse) => {
        const [whole, { balance }] = [
          await analyse(),
          await analyse({ terms: ['kinetic', 'pair', 'coulomb', 'bond', 'angle'] }),
        ];
        return [
          flatness('with the modes', whole),
          {
            quantity: 'without them: the error, over the imbalance',
            expected: 0,
            measured: balance.error / balance.deviation,
            tolerance: 0.25,
          },
          {
            quantity: 'tension',
            expected: whole.globalTension?.value ?? Number.NaN,
            measured: whole.tension,
            tolerance: 1e-3,
          },
        ];
      },
    );
  },
};

export const STRESS_CASES: readonly ValidationCase[] = [fluids, bilayer, vesicle, charged];
