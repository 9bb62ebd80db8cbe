/** What a run of HyMD's files does and writes, and how it goes on. */
import { spawnSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { beforeEach, describe, expect, test } from 'vitest';
import { analyseStressFile, runHymd } from '../../src/index.js';
import { BOX, beads, chargesOf, contentsOf, startingState, writeCase, writeInput } from '../support/hymd.js';
import { largestDifference, mean } from '../support/models.js';
import { enterScratchFolder } from '../support/scripts.js';

beforeEach(() => void enterScratchFolder());

const BAR = 16.6053907;
const WARM = {
  target_temperature: 320,
  tau: 0.1,
  thermostat_coupling_groups: [['H', 'T'], ['W']],
  cancel_com_momentum: 3,
};
const CHARGED = { coulombtype: 'PIC_Spectral', dielectric_const: 20 };
const BACKBONE = {
  dihedrals: [[[...'TTTT'], [[-1], [20, 1, 0, 0, 0], [0, 1, 0, 0, 0]], [1]]],
  angle_bonds: [[...'HTT', 110, 200]],
};
const STEP = 'particles/all/position/step';

async function run(options = {}) {
  const warnings = [];
  const result = await runHymd('config.toml', 'input.h5', {
    seed: 0,
    threads: 1,
    onWarning: (text) => warnings.push(text),
    ...options,
  });
  const file = await contentsOf(`${options.destdir ?? '.'}/sim.H5`);
  return {
    ...result,
    warnings,
    file,
    series: (name) => file[`observables/${name}/value`].map((row) => (row.length > 1 ? row : row[0])),
  };
}

const rowsOf = (log) =>
  [...log.matchAll(/^( +step .*)\n(.*)/gm)].map(([, ...lines]) =>
    lines.map((line) => line.match(/.{13}/g).map((cell) => cell.trim())),
  );

test('sim.H5 and sim.log have the layout of HyMD', async () => {
  await writeCase({ ...WARM, ...CHARGED, n_steps: 12 }, { charge: chargesOf(beads()) });
  const { file, series, system, warnings } = await run({
    velocityOutput: true,
    forceOutput: true,
    precision: 'double',
    doubleOutput: true,
  });
  const energies = ['total', 'kinetic', 'potential', 'bond', 'angle', 'dihedral', 'field', 'field_q'].map(
    (name) => `${name}_energy`,
  );
  const observables = [
    ...energies,
    'thermostat_work',
    'total_momentum',
    'angular_momentum',
    'torque',
    'temperature',
    'pressure',
  ];
  const paths = [
    ...observables.map((name) => `observables/${name}`),
    ...['position', 'velocity', 'force', 'box/edges'].map((name) => `particles/all/${name}`),
  ];
  expect(Object.keys(file).sort()).toEqual(
    [
      ...paths.flatMap((path) => ['step', 'time', 'value'].map((part) => `${path}/${part}`)),
      ...['mass', 'species', 'charge'].map((name) => `particles/all/${name}`),
      ...['indexOfSpecies', 'name', 'type', 'resid', 'bond_from', 'bond_to'].map(
        (name) => `parameters/vmd_structure/${name}`,
      ),
    ].sort(),
  );
  for (const path of paths)
    expect([file[`${path}/step`], file[`${path}/time`]]).toEqual([
      [0, 5, 10, 12],
      [0, 0.2, 0.4, 0.48],
    ]);
  expect(file).toMatchObject({
    'particles/all/species': [...beads().types.data],
    'parameters/vmd_structure/name': ['H', 'T', 'W'],
    'parameters/vmd_structure/resid': [...beads().molecules.data],
  });
  expect(['from', 'to'].map((end) => file[`parameters/vmd_structure/bond_${end}`].slice(0, 5))).toEqual([
    [1, 2, 3, 4, 6],
    [2, 3, 4, 5, 7],
  ]);
  expect(file['particles/all/position/value'][3].flat()).toEqual([...system.particles.positions]);
  expect(file['particles/all/box/edges/value'][3].flat()).toEqual([BOX[0], 0, 0, 0, BOX[1], 0, 0, 0, BOX[2]]);
  expect([series('temperature')[0][0], series('kinetic_energy')[0], warnings]).toEqual([
    expect.closeTo(300, 10),
    expect.closeTo(1.5 * 260 * 0.0083144621 * 300, 9),
    [],
  ]);
  expect(
    largestDifference(file['particles/all/force/value'][0].flat(), [...(await startingState()).forces]),
  ).toBeLessThan(1e-9);

  const [headings, values] = rowsOf(readFileSync('sim.log', 'utf8'))[3];
  expect(headings.join()).toBe('step,time,temp,tot E,kin E,pot E,field E,elec E,bond E,ang E,Px,Py,Pz,ΔH');
  const [total, work] = [series('total_energy'), series('thermostat_work')];
  const logged = ['total', 'kinetic', 'potential', 'field', 'field_q', 'bond', 'angle'].map(
    (name) => series(`${name}_energy`)[3],
  );
  const expected = [
    12,
    0.48,
    series('temperature')[3][0],
    ...logged,
    ...series('total_momentum')[3],
    total[3] - total[0] - work[3],
  ];
  expect(values.map(Number)).toEqual(expected.map((value) => Number(value.toPrecision(5))));
});

test('the parts of the pressure are those of HyMD, and add up', async () => {
  await writeCase({ n_steps: 0, start_temperature: false, dihedrals: [[[...'TTTT'], [1]]] });
  const { series } = await run({ precision: 'double', doubleOutput: true });
  const [[, minusEnergy, potential, ...triples], volume] = [series('pressure')[0], BOX[0] * BOX[1] * BOX[2]];
  expect(minusEnergy).toBeCloseTo(-series('field_energy')[0] / volume, 12);
  // For a quadratic w, the sum of V phi is 2 w + a (phi - a) / kappa rho0, and a is the mean of phi.
  expect(potential).toBeCloseTo(-2 * minusEnergy, 9);
  for (const axis of [0, 1, 2]) {
    const sum = [0, 3, 6, 9].reduce((total, first) => total + triples[first + axis], minusEnergy + potential);
    expect(triples[12 + axis]).toBeCloseTo(sum, 9);
  }
});

test('the total less the work of the thermostat is conserved, with every force', async () => {
  const config = { ...WARM, ...CHARGED, ...BACKBONE, time_step: 0.0005, n_steps: 200, n_print: 20, mesh_size: 48 };
  await writeCase(config, { charge: chargesOf(beads()) });
  const { series } = await run({ precision: 'double', doubleOutput: true });
  const [total, work] = [series('total_energy'), series('thermostat_work')];
  const drift = Math.max(...total.map((energy, frame) => Math.abs(energy - work[frame] - total[0])));
  expect(drift).toBeLessThan(0.005 * Math.abs(work.at(-1)));
  const terms = ['field', 'field_q', 'bond', 'angle', 'dihedral', 'dipole'].map((name) => series(`${name}_energy`)[10]);
  expect(terms.reduce((a, b) => a + b)).toBeCloseTo(series('potential_energy')[10], 9);
  expect(Math.hypot(...series('total_momentum')[10])).toBeLessThan(1e-10);
});

describe('a barostat', () => {
  const NPT = { ...WARM, a: 3.9, rho0: 3.5, barostat: 'semiisotropic' };
  const lengthsOf = ({ file }) =>
    file['particles/all/box/edges/value'].map((edges) => edges.map((edge, axis) => edge[axis]));

  test('of Berendsen scales each length by its own pressure, in bar', async () => {
    await writeCase({
      ...NPT,
      target_temperature: false,
      cancel_com_momentum: false,
      target_pressure: [5, -40],
      tau_p: 2,
      n_b: 2,
      n_steps: 2,
      n_print: 1,
    });
    const result = await run({ precision: 'double', doubleOutput: true });
    const [, before, after] = lengthsOf(result);
    const swelling = after.reduce((a, b) => a * b) / before.reduce((a, b) => a * b);
    const [x, y, z] = result
      .series('pressure')[2]
      .slice(15)
      .map((pressure) => BAR * swelling * pressure);
    const factors = [5 - (x + y) / 2, 5 - (x + y) / 2, -40 - z].map((shortfall) =>
      Math.cbrt(1 - (4.6e-5 * 0.08 * shortfall) / 2),
    );
    expect([before, after]).toEqual([BOX, BOX.map((length, axis) => expect.closeTo(length * factors[axis], 11))]);
  });

  test.each([
    ['berendsen', [false, 1], [true, true, false]],
    ['scr', [1, 0], [false, false, true]],
  ])('%s with the targets %j freezes the other axes', async (type, targets, frozen) => {
    await writeCase({ ...NPT, barostat_type: type, target_pressure: targets });
    expect(lengthsOf(await run({ doubleOutput: true }))[4].map((length, axis) => length === BOX[axis])).toEqual(frozen);
  });

  test('of cell rescaling gives an ideal gas the volume (N + 1) kT / P', async () => {
    const config = {
      ...WARM,
      thermostat_coupling_groups: undefined,
      barostat: 'isotropic',
      barostat_type: 'scr',
      a: 1,
    };
    await writeCase(
      { ...config, target_pressure: [12], tau_p: 3e-4, n_steps: 40_000, n_print: 100 },
      beads({ chains: 0, waters: 20 }),
    );
    const volumes = lengthsOf(await run({ disabled: ['field'] })).map(([x, y, z]) => x * y * z);
    // The centre of mass is at rest, so there is one bead less. The standard error is 1.2%.
    expect(mean(volumes.slice(5)) / ((20 * 0.0083144621 * 320 * BAR) / 12)).toBeCloseTo(1, 1);
  });
});

test('the stress profile adds up to the pressure', async () => {
  await writeCase({ ...WARM, ...CHARGED, ...BACKBONE }, { charge: chargesOf(beads()) });
  const { series } = await run({ stress: { every: 5, blockSteps: 10 }, precision: 'double', doubleOutput: true });
  const { pressure, position, frames } = await analyseStressFile('sim-stress.h5');
  expect([position.length, frames]).toEqual([100, 4]);
  for (const [axis, part] of ['xx', 'yy', 'zz'].entries())
    expect(mean(pressure[part])).toBeCloseTo(
      BAR *
        mean(
          series('pressure')
            .slice(1)
            .map((row) => row[15 + axis]),
        ),
      6,
    );
});

describe('a run goes on', () => {
  /** Stops on the step after this one is logged. */
  function stoppingAfter(step) {
    const controller = new AbortController();
    return {
      signal: controller.signal,
      screen: (text) => new RegExp(`^ +${step} `, 'm').test(text) && controller.abort(),
    };
  }

  test.each([
    ['berendsen', 'mixed'],
    ['scr', 'double'],
  ])('from a checkpoint to the bit, with %s in %s precision', async (type, precision) => {
    const barostat = { barostat: 'semiisotropic', barostat_type: type, a: 3.9, n_b: 2 };
    await writeCase({ ...WARM, ...CHARGED, ...BACKBONE, ...barostat }, { charge: chargesOf(beads()) });
    const output = { velocityOutput: true, doubleOutput: true, stress: { every: 2, blockSteps: 4, cells: [1, 1, 8] } };
    const whole = await run({ ...output, precision, destdir: 'whole' });
    expect((await run({ ...output, precision, ...stoppingAfter(5) })).step).toBe(6);
    const resumed = { ...output, seed: undefined, resume: 'sim.restart' };
    expect((await run({ ...resumed, ...stoppingAfter(10) })).step).toBe(11);
    const { file, warnings } = await run(resumed);
    expect([file, warnings]).toEqual([whole.file, whole.warnings]);
    expect(rowsOf(readFileSync('sim.log', 'utf8'))).toEqual(rowsOf(readFileSync('whole/sim.log', 'utf8')));
    const [ours, theirs] = [await analyseStressFile('sim-stress.h5'), await analyseStressFile('whole/sim-stress.h5')];
    expect([ours.blocks, ours.pressure.xx]).toEqual([5, theirs.pressure.xx.map((value) => expect.closeTo(value, 8))]);
  });

  test('from an earlier checkpoint, and keeps the frames that came after it', async () => {
    await writeCase({ ...WARM, n_steps: 10 });
    await run();
    copyFileSync('sim.restart', 'early.restart');
    await writeCase(WARM);
    const first = await run({ resume: 'sim.restart' });
    const second = await run({ resume: 'early.restart' });
    expect(second.file).toEqual(first.file);
    expect((await contentsOf('sim.1.H5'))['particles/all/position/value']).toEqual(
      first.file['particles/all/position/value'].slice(3),
    );
    expect(second.warnings).toEqual([
      expect.stringMatching(/2 in all, were moved to sim.1.H5/),
      expect.stringMatching(/sim.restart to sim.2.restart/),
    ]);
  });

  test('from sim.H5, exactly if that holds the whole state', async () => {
    const output = { velocityOutput: true, doubleOutput: true, precision: 'double' };
    await writeCase(WARM);
    const whole = await run({ ...output, destdir: 'whole' });
    await writeCase({ ...WARM, n_steps: 10 });
    await run(output);
    await writeCase(WARM);
    const { file } = await run({ ...output, resume: 'sim.H5' });
    expect(file[STEP]).toEqual([0, 5, 10, 15, 20]);
    for (const name of ['particles/all/position/value', 'observables/thermostat_work/value'])
      expect(largestDifference(file[name].flat(2), whole.file[name].flat(2))).toBeLessThan(1e-9);
  });

  test("from the last frame that HyMD wrote before it was killed, and leaves HyMD's file whole", async () => {
    const { coordinates, types } = beads();
    const frames = new Float32Array(4 * 780).fill(1, 0, 780);
    frames.set(coordinates.data, 780);
    await writeCase(WARM);
    await writeInput('sim.H5', {
      'particles/all/position/value': { data: frames, shape: [4, 260, 3] },
      'particles/all/position/step': { data: Int32Array.of(0, 10, 0, 0) },
      'particles/all/position/time': { data: Float32Array.of(0, 0.5, 0, 0) },
      'particles/all/box/edges': { data: Float64Array.from(BOX) },
      'particles/all/species': types,
    });
    const before = readFileSync('sim.H5');
    const { file, series, warnings } = await run({ resume: 'sim.H5' });
    expect([file[STEP], file['particles/all/position/time'][2]]).toEqual([[10, 15, 20], expect.closeTo(0.9, 6)]);
    expect(series('potential_energy')[0] / (await startingState()).thermo.potentialEnergy).toBeCloseTo(1, 5);
    expect(warnings).toEqual([
      expect.stringMatching(/new ones were drawn at 320 K/),
      expect.stringMatching(/sim.H5 to sim.1.H5/),
    ]);
    expect(readFileSync('sim.1.H5')).toEqual(before);
  });

  test('only with the same system, and while steps are left', async () => {
    await writeCase();
    await run();
    const before = readdirSync('.').map((name) => name.startsWith('sim') && readFileSync(name));
    await expect(run({ resume: 'sim.restart' })).rejects.toThrow(/is at step 20, and n_steps is 20/);
    await expect(runHymd('config.toml', 'sim.H5', { destdir: 'other' })).rejects.toThrow(
      /is a trajectory.*\n.*--resume "sim.H5"/,
    );
    await writeCase({ n_steps: 30, angle_bonds: undefined });
    await expect(run({ resume: 'sim.restart' })).rejects.toThrow(/has other angles than these files give/);
    await writeCase({ n_steps: 30 }, beads({ waters: 9 }));
    await expect(run({ resume: 'sim.H5' })).rejects.toThrow(/has 260 beads, and the input file has 69/);
    expect(readdirSync('.').map((name) => name.startsWith('sim') && readFileSync(name))).toEqual(before);
  });
});

test('earlier output is renamed, and an input is never written over', async () => {
  await writeCase();
  const first = await run({ stress: {} });
  const second = await run({ seed: 1 });
  expect(await contentsOf('sim.1.H5')).toEqual(first.file);
  expect(second.file).not.toEqual(first.file);
  expect(second.warnings).toEqual([
    expect.stringMatching(/sim.log to sim.1.log, sim.restart to sim.1.restart, sim-stress.h5 to sim-stress.1.h5/),
  ]);
  await expect(run({ logFile: 'config.toml' })).rejects.toThrow(/would take the place of "config.toml"/);
});

test.skipIf(!process.env.MDANALYSIS_PYTHON)('MDAnalysis reads sim.H5', async () => {
  await writeCase();
  const { file } = await run({ velocityOutput: true, forceOutput: true });
  const script = `import json, MDAnalysis
last = MDAnalysis.Universe.empty(260).load_new('sim.H5', format='H5MD').trajectory[-1]
print(json.dumps([float(x) for x in (last.time, *last.dimensions, last.positions[7][1], last.velocities[7][1], last.forces[7][1])]))`;
  const { status, stdout, stderr } = spawnSync(process.env.MDANALYSIS_PYTHON, ['-W', 'ignore', '-c', script], {
    encoding: 'utf8',
  });
  const [position, velocity, force] = ['position', 'velocity', 'force'].map(
    (name) => file[`particles/all/${name}/value`][4][7][1],
  );
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout)).toEqual(
    [0.8, 40, 42, 44, 90, 90, 90, 10 * position, 10 * velocity, force / 10].map((value) => expect.closeTo(value, 4)),
  );
});
