import { expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { quietly, randomModel, randomSystem } from '../support/models.js';
import { molecule, PARTS } from '../support/stress.js';

const { Box, groupStress, Simulation } = lamella;

function stressOf(simulation, members, options) {
  const name = `group${members}`;
  simulation.system.groups.add(name, (index) => members.includes(index));
  return simulation.inspect((frame) => groupStress(frame, name, options));
}

test('a pair is shared among the cells that its line crosses, ends or not', async () => {
  const box = new Box({ lo: [-1, -1, -1], hi: [5, 1, 1], boundaries: ['fixed', 'fixed', 'fixed'] });
  const simulation = molecule(
    [
      [0, 0, 0],
      [3, 0, 0],
    ],
    [lamella.bondForce(lamella.harmonicBond, [{ k: 0.5, r0: 4 }])],
    box,
  );
  simulation.system.addParticle({ type: 1, position: [1, 0, 0] });
  for (const [index, share, length] of [
    [0, 1 / 6, 1.5],
    [2, 1 / 2, 1.5],
    [1, 1 / 3, 3],
  ]) {
    const { volume, pressureTensor, pressure, shear } = await stressOf(simulation, [index]);
    expect(volume).toBeCloseTo(4 * length, 10);
    expect(pressureTensor.xx * volume).toBeCloseTo(3 * share, 10);
    expect(pressure).toBeCloseTo(pressureTensor.xx / 3, 12);
    expect(Math.sqrt(3) * shear).toBeCloseTo(pressureTensor.xx, 12);
  }
});

test.each(['sc', 'bcc', 'fcc', 'hex', 'sq'])(
  'every cell of a %s crystal has its global stress, though lines run along faces and edges',
  async (style) => {
    const lattice = new lamella.Lattice(style, { density: 1 });
    const [x, y, z] = lattice.spacings.map((spacing) => 3 * spacing);
    const system = new lamella.System({
      box: new Box({ hi: [x, y, z], dimension: lattice.dimension }),
      particleTypes: 1,
    });
    system.setMass(1, 1);
    lamella.fillLattice(system, { type: 1, lattice });
    const forces = [lamella.pairForce(lamella.gauss, { cutoff: 2.6, coefficients: [{ a: -1, b: 0.5 }] })];
    const simulation = new Simulation(system, { forces, precision: 'double' });
    const [{ pressureTensor, volume }, thermo] = [await stressOf(simulation, [4]), await simulation.thermo()];
    expect(volume).toBeCloseTo(1, 10);
    for (const part of PARTS) expect(pressureTensor[part]).toBeCloseTo(thermo.pressureTensor[part], 9);
  },
);

test.each([
  ['an open box', { hi: [4, 5, 30], boundaries: ['periodic', 'fixed', 'shrink'] }],
  ['a tilted plane', { lo: [0, 0, -1], hi: [7, 6, 1], tilt: [2, 0, 0], dimension: 2 }],
])('in %s, the cells fill the box and hold its stress, with coincident particles too', async (_, options) => {
  const system = randomSystem({ box: new Box(options), count: 60 });
  system.addParticle({ type: 1, position: [...system.particles.positions.subarray(0, 3)] });
  const simulation = new Simulation(system, {
    forces: randomModel({ pairs: ['soft'], cutoff: 2 }).forces,
    precision: 'double',
    ...quietly,
  });
  const [{ volume, pressure }, thermo] = [
    await simulation.inspect((frame) => groupStress(frame, 'all', { keepDrift: true })),
    await simulation.thermo(),
  ];
  expect(volume / thermo.box.volume).toBeCloseTo(1, 9);
  expect(pressure / thermo.pressure).toBeCloseTo(1, 9);
});

test("a group's own motion is no stress", async () => {
  const simulation = molecule(
    [
      [0, 0, 0],
      [1, 0, 0],
    ],
    [],
  );
  simulation.system.particles.velocities.set([4, 0, 0, 2, 0, 0]);
  expect((await stressOf(simulation, [0, 1])).pressureTensor.xx * 1000).toBeCloseTo(2, 9);
  expect((await stressOf(simulation, [0])).pressureTensor.xx * 500).toBeCloseTo(16, 9);
});
