import { writeFileSync } from 'node:fs';
import seedrandom from 'seedrandom';
import { currentHost } from '../../src/host/host.js';
import { readModel, simulationOf } from '../../src/hymd/model.js';
import '../../src/index.js';

export const BOX = [4, 4.2, 4.4];

/** Chains of H T T T T, and water. Every dataset is { data, shape, dtype }, as h5wasm takes it. */
export function beads({ chains = 12, waters = 200 } = {}) {
  const [random, count] = [seedrandom('beads'), 5 * chains + waters];
  const ofBeads = (value) =>
    Array.from({ length: count }, (_, index) => value(index, index < 5 * chains ? index % 5 : -1));
  let position = [];
  const positions = ofBeads((_, place) => {
    position = BOX.map((length, axis) =>
      place > 0 ? position[axis] + 0.6 * random() - 0.1 * axis : length * random(),
    );
    return position;
  });
  const bonds = ofBeads((index, place) =>
    place < 0 ? [-1, -1] : [place < 4 ? index + 1 : -1, place > 0 ? index - 1 : -1],
  );
  return {
    coordinates: { data: Float64Array.from(positions.flat()), shape: [1, count, 3] },
    indices: { data: Int32Array.from(ofBeads((index) => index)) },
    names: { data: ofBeads((_, place) => 'WHTTTT'[place + 1]), dtype: 'S5' },
    types: { data: Int32Array.from(ofBeads((_, place) => (place < 0 ? 2 : Math.min(place, 1)))) },
    molecules: {
      data: Int32Array.from(ofBeads((index, place) => (place < 0 ? index - 4 * chains : Math.floor(index / 5)))),
    },
    bonds: { data: Int32Array.from(bonds.flat()), shape: [count, 2] },
  };
}

/** The heads are negative, and as many waters positive. */
export const chargesOf = ({ names: { data } }) => ({
  data: Float32Array.from(data, (name, index) => (name === 'H' ? -1 : Number(data[data.length - 1 - index] === 'H'))),
});

export async function writeInput(path, datasets, attributes = {}) {
  const file = new (await currentHost().hdf5()).File(path, 'w');
  for (const [path, dataset] of Object.entries(datasets)) {
    const names = path.split('/');
    const group = names.slice(0, -1).reduce((parent, name) => parent.get(name) ?? parent.create_group(name), file);
    if (dataset) group.create_dataset({ name: names.at(-1), ...dataset });
  }
  for (const [name, value] of Object.entries(attributes)) file.create_attribute(name, value);
  file.close();
}

export const CONFIG = {
  ...{ n_steps: 20, n_print: 5, time_step: 0.01, integrator: 'respa', respa_inner: 4, box_size: BOX },
  ...{ mesh_size: [12, 12, 14], sigma: 0.5, kappa: 0.05, start_temperature: 300 },
  chi: [
    ['H', 'T', 12],
    ['T', 'W', 30],
    ['W', 'H', -3],
  ],
  bonds: [
    ['H', 'T', 0.47, 1250],
    ['T', 'T', 0.45, 1000],
  ],
  angle_bonds: [
    ['T', 'T', 'H', 150, 25],
    ['T', 'T', 'T', 180, 20],
  ],
};

/** A key on each line, and a row on each line. */
export function tomlOf(settings) {
  const spelled = (value) =>
    Array.isArray(value?.[0])
      ? `[\n${value.map((row) => `  ${JSON.stringify(row)},\n`).join('')}]`
      : JSON.stringify(value);
  return Object.entries(settings)
    .flatMap(([key, value]) => (value === undefined ? [] : `${key} = ${spelled(value)}\n`))
    .join('');
}

/** Writes config.toml and input.h5 in the working folder. `config` is text, or changes to CONFIG. */
export async function writeCase(config = {}, datasets = {}, attributes = {}) {
  writeFileSync('config.toml', typeof config === 'string' ? config : tomlOf({ ...CONFIG, ...config }));
  await writeInput('input.h5', { ...beads(), ...datasets }, attributes);
}

/** The state that the files of the working folder begin in, at rest. */
export async function startingState(options = {}) {
  const warnings = [];
  const onWarning = (message) => warnings.push(message);
  const model = await readModel('config.toml', 'input.h5', options, onWarning);
  const simulation = simulationOf(model, model.system, 1, { precision: 'double', threads: 1, onWarning });
  const [thermo, { forces }] = [await simulation.thermo(), await simulation.snapshot()];
  simulation.close();
  const energy = (wanted) => thermo.terms.reduce((sum, term) => sum + (term.kind === wanted ? term.energy : 0), 0);
  return { ...model, thermo, forces, energy, warnings, timestep: simulation.timestep };
}

/** Every dataset of a file, by its path. */
export async function contentsOf(path) {
  const file = new (await currentHost().hdf5()).File(path, 'r');
  const walk = (group, prefix) =>
    group.keys().flatMap((key) => {
      const entry = group.get(key);
      return entry.keys ? walk(entry, `${prefix}${key}/`) : [[prefix + key, entry.to_array()]];
    });
  const contents = Object.fromEntries(walk(file, ''));
  file.close();
  return contents;
}
