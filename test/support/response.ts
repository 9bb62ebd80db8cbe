import seedrandom from 'seedrandom';
import * as lamella from '../../src/index.js';
import { BendingInstrument } from '../../src/stress/response/bending-instrument.js';
import { mean, quietly } from './models.js';

export const bendingOf = (simulation, middle, cut = undefined) =>
  simulation.inspect((frame) => frame.use(BendingInstrument.probe({ groupBit: 1, cut }), (own) => own.measure(middle)));

async function energiesOf(simulation, frames) {
  const energies = [];
  const observe = async (frame) => void energies.push((await frame.thermo()).potentialEnergy);
  simulation.observers = [{ nextStep: (step) => step, observe }];
  await simulation.rerun(frames, { temperature: 0 });
  return energies;
}

/** The energy with every point moved, and the box too if it is given. */
async function energyWith(simulation, move, box = simulation.system.box) {
  const { system } = simulation;
  const [start, firstBox] = [system.particles.positions.slice(), system.box];
  const positions = Float64Array.from(
    Array.from(system.particles.ids, (_, index) => move([...start.subarray(3 * index, 3 * index + 3)])).flat(),
  );
  const [energy] = await energiesOf(simulation, [{ step: 0, box, positions }]);
  system.particles.positions.set(start);
  system.box = firstBox;
  return energy;
}

const VOIGT = [
  [0, 0],
  [1, 1],
  [2, 2],
  [1, 2],
  [0, 2],
  [0, 1],
];

/** Second differences of the energy in the Green strain, by upright deformations with F'F = I + 2 strain. */
export async function bornByEnergies(simulation, step) {
  const { system } = simulation;
  const [{ box }, start] = [system, system.particles.positions.slice()];
  const strained = (amounts) => {
    const metric = [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ];
    for (const [strain, amount] of amounts) {
      const [a, b] = VOIGT[strain];
      metric[a][b] += amount;
      metric[b][a] += amount;
    }
    const map = [
      [0, 0, 0],
      [0, 0, 0],
      [0, 0, 0],
    ];
    for (const [a, b] of [
      [0, 0],
      [0, 1],
      [0, 2],
      [1, 1],
      [1, 2],
      [2, 2],
    ]) {
      const rest = metric[a][b] - map.slice(0, a).reduce((total, row) => total + row[a] * row[b], 0);
      map[a][b] = a === b ? Math.sqrt(rest) : rest / map[a][a];
    }
    const times = (vector) => map.map((row) => row.reduce((total, entry, axis) => total + entry * vector[axis], 0));
    const [a, b, c] = [0, 1, 2].map((edge) => times(box.matrix.map((row) => row[edge])));
    const lo = times(box.lo);
    return {
      step: 0,
      box: box.resized({ lo, hi: [lo[0] + a[0], lo[1] + b[1], lo[2] + c[2]], tilt: [b[0], c[0], c[1]] }),
      positions: Float64Array.from(
        Array.from(system.particles.ids, (_, index) => times(start.subarray(3 * index))).flat(),
      ),
    };
  };
  const corners = [
    [1, 1],
    [1, -1],
    [-1, 1],
    [-1, -1],
  ];
  const frames = [...VOIGT.keys()].flatMap((row) =>
    [...VOIGT.keys()].flatMap((column) =>
      corners.map(([a, b]) =>
        strained([
          [row, a * step],
          [column, b * step],
        ]),
      ),
    ),
  );
  const energies = await energiesOf(simulation, frames);
  return VOIGT.map((_, row) =>
    VOIGT.map(
      (_, column) =>
        corners.reduce((total, [a, b], corner) => total + a * b * energies[4 * (6 * row + column) + corner], 0) /
        (2 * step) ** 2,
    ),
  );
}

/** The derivatives of the energy as all the particles are wrapped on true cylinders and a sphere, with their volume kept. */
export async function bentEnergy(simulation, middle, step = 2e-4) {
  const { positions } = simulation.system.particles;
  const [cx, cy] = [0, 1].map((axis) => mean([...positions.filter((_, at) => at % 3 === axis)]));
  const bent = ([alongX, alongY], curvature) =>
    energyWith(simulation, ([x, y, z]) => {
      const [u, v, power] = [alongX * (x - cx), alongY * (y - cy), 1 + alongX + alongY];
      const angle = curvature * Math.hypot(u, v);
      const growth = Math.expm1(Math.log1p(power * curvature * (z - middle)) / power);
      const stretch = ((1 + growth) * Math.sin(angle)) / angle - 1;
      return [x + u * stretch, y + v * stretch, (growth * Math.cos(angle) - 2 * Math.sin(angle / 2) ** 2) / curvature];
    });
  const [flat, first, second] = [await energyWith(simulation, (point) => point), [], []];
  for (const directions of [
    [1, 0],
    [0, 1],
    [1, 1],
  ]) {
    const [more, less] = [await bent(directions, step), await bent(directions, -step)];
    first.push((more - less) / (2 * step));
    second.push((more + less - 2 * flat) / step ** 2);
  }
  const raised = (amount) => energyWith(simulation, ([x, y, z]) => [x, y, z + amount * (z - middle) ** 3]);
  return { first, second, volume: ((await raised(step)) - (await raised(-step))) / (2 * step) };
}

/** A rough square sheet about z = 0, at the area of no tension. */
export function meshlessPatch({ side = 10, types = undefined, ...options } = {}) {
  const [spacing, random] = [Math.sqrt(1.446), seedrandom('patch')];
  const box = new lamella.Box({ lo: [0, 0, -8], hi: [side * spacing, side * spacing, 8] });
  const system = new lamella.System({ box, particleTypes: 2 });
  for (const type of [1, 2]) system.setMass(type, 1);
  for (let site = 0; site < side ** 2; site++) {
    const place = [(site % side) * spacing, Math.floor(site / side) * spacing, 0];
    system.addParticle({
      type: site % 5 ? 1 : 2,
      position: place.map((x, axis) => x + (axis === 2 ? 0.6 : 0.2) * (random() - 0.5)),
    });
  }
  return new lamella.Simulation(system, {
    forces: [lamella.meshlessMembrane({ epsilon: 4, kAlpha: 20, types })],
    stages: [lamella.velocityVerlet(), lamella.langevin({ temperature: 1, damping: 1, seed: 1 })],
    ...{ timestep: 0.005, ...quietly, ...options },
  });
}
