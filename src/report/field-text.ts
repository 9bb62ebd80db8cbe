/** The result of a field model, for reading and as CSV. */
import { formatNumber } from '../formats/printf.js';
import type { BilayerProperties, FieldResult, FieldSnapshot, LinearResponse, SweepPoint } from '../library.js';
import type { NamedColumn } from './columns.js';
import { summaryLine } from './table.js';

const shown = (value: number, digits = 7): string => formatNumber(`%.${digits}g`, value);
const vector = (values: readonly number[], digits = 7): string => values.map((value) => shown(value, digits)).join(' ');

function* table(rows: readonly (readonly string[])[]): Generator<string> {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  yield '';
  for (const row of rows) yield row.map((cell, column) => cell.padStart(widths[column])).join('  ');
}

export function sweepColumns(points: readonly SweepPoint[]): NamedColumn[] {
  const column = (name: string, read: (point: SweepPoint) => number): NamedColumn => [name, points.map(read)];
  const [{ values, cell, molecules }] = points;
  return [
    ...Object.keys(values).map((name) => column(name, (point) => point.values[name])),
    column('freeEnergy', ({ freeEnergy }) => freeEnergy),
    column('uniformFreeEnergy', ({ uniformFreeEnergy }) => uniformFreeEnergy),
    column('pressure', ({ pressure }) => pressure),
    ...cell.map((_, place) =>
      column(cell.length > 1 ? `cell${place + 1}` : 'cell', (point) => (point.ordered ? point.cell[place] : NaN)),
    ),
    column('amplitude', ({ amplitude }) => amplitude),
    ...(molecules.length > 1 ? molecules : []).flatMap((_, place) =>
      (['fraction', 'mu'] as const).map((key) => column(`${key}${place + 1}`, (point) => point.molecules[place][key])),
    ),
  ];
}

/** The Cartesian coordinates of each node, along the axes on which the fields vary. */
export function coordinateColumns({ positions, counts, cell, dimension, geometry }: FieldSnapshot): NamedColumn[] {
  if (positions) return [[geometry === 'planar' ? 'x' : 'r', [...positions]]];
  const [nx, ny, nz] = counts;
  return ['x', 'y', 'z']
    .slice(0, dimension)
    .map((name, axis) => [
      name,
      Array.from(
        { length: nx * ny * nz },
        (_, node) =>
          ((node % nx) / nx) * cell[0][axis] +
          ((Math.floor(node / nx) % ny) / ny) * cell[1][axis] +
          (Math.floor(node / (nx * ny)) / nz) * cell[2][axis],
      ),
    ]);
}

export function nodeColumns(snapshot: FieldSnapshot): NamedColumn[] {
  const named = (prefix: string, arrays: FieldSnapshot['others'] = {}): NamedColumn[] =>
    Object.entries(arrays).map(([name, values]) => [prefix + name, [...values]]);
  return [
    ...coordinateColumns(snapshot),
    ...named('density_', snapshot.densities),
    ...named('field_', snapshot.fields),
    ...named('', snapshot.others),
  ];
}

function* bilayerLines({ mu, thickness, dissolved, fit, expansion }: BilayerProperties): Generator<string> {
  yield summaryLine('Tension is zero at', `mu = ${shown(mu, 6)}, with a fraction of ${shown(dissolved, 3)} dissolved`);
  yield summaryLine('Thickness', shown(thickness, 5));
  const routes = Object.entries({ fitting: fit, expansion }).flatMap(([name, moduli]) =>
    moduli ? [[name, shown(moduli.bending, 4), shown(moduli.gaussian, 4)]] : [],
  );
  if (routes.length > 0) yield* table([['moduli in kT sqrt(Nbar)', 'bending', 'Gaussian'], ...routes]);
}

function* responseLines({ bands, softest, stable, scattering, peaks }: LinearResponse): Generator<string> {
  if (bands.length > 0) {
    const rows = bands.map(({ wavevector, values, translations }) => [
      vector(wavevector, 4),
      values
        .map((value, place) => `${value.toFixed(5)}${translations.includes(place) ? 't' : ' '}`.padStart(10))
        .join(''),
    ]);
    yield* table([['wavevector', 'stability bands (t: a translation)'], ...rows]);
  }
  if (softest) {
    const verdict = stable === undefined ? '' : stable ? ': stable at these wavevectors' : ': UNSTABLE';
    yield* [
      '',
      summaryLine('Softest mode', `${softest.value.toFixed(5)} at ${vector(softest.wavevector, 4)}${verdict}`),
    ];
  }
  if (scattering.length > 0)
    yield* table([
      ['q', 'diffuse S(q)/N'],
      ...scattering.map(({ wavevector, intensity }) => [vector(wavevector, 5), shown(intensity, 5)]),
    ]);
  if (peaks.length > 0) {
    const rows = peaks.map(({ indices, wavenumber, multiplicity, intensity }) => [
      vector(indices),
      shown(wavenumber, 5),
      String(multiplicity),
      shown(intensity, 4),
    ]);
    yield* table([['Bragg peak', 'q', 'reflections', 'intensity of each'], ...rows]);
  }
}

export function statusOf({ converged, ordered, iterations, error, sweep }: FieldResult): string {
  const state = ordered ? 'Converged' : 'Converged to the DISORDERED state';
  const total = sweep?.reduce((sum, point) => sum + point.iterations, 0) ?? iterations;
  return converged ? `${state} in ${total} iterations, to ${shown(error, 2)}` : 'NOT CONVERGED';
}

export function* fieldText(result: FieldResult): Generator<string> {
  const { converged, ordered, freeEnergy, uniformFreeEnergy, stepError, meshError, spinodal, film, sweep, bilayer } =
    result;
  yield statusOf(result);
  yield summaryLine(
    'Mesh',
    `${result.mesh.join(' x ')}, ${result.lattice ?? result.geometry}; ${result.propagator} with steps of ${result.step}`,
  );
  if (bilayer) return yield* bilayerLines(bilayer);
  if (sweep) {
    const columns = sweepColumns(sweep);
    const cell = (value: number): string => (Number.isNaN(value) ? '-' : shown(value, 8));
    yield* table([
      columns.map(([name]) => name),
      ...sweep.map((_, row) => columns.map(([, values]) => cell(values[row]))),
    ]);
    return;
  }
  // What has not converged is in the file and the JSON, and is not shown as if it were a result.
  if (!converged) return;
  const errors = Object.entries({ step: stepError, mesh: meshError }).flatMap(([cause, error]) =>
    error && error > 5e-8 ? `${shown(error, 1)} from the ${cause}` : [],
  );
  yield summaryLine(
    'Free energy',
    `${freeEnergy.toFixed(7)} kT a chain${errors.length ? ` (error about ${errors.join(', ')})` : ''}`,
  );
  if (ordered && !film) yield summaryLine('  less the uniform one', (freeEnergy - uniformFreeEnergy).toFixed(7));
  if (ordered) yield summaryLine('Cell', `${vector(result.cell)} b sqrt(N)${result.stress.length ? ', relaxed' : ''}`);
  if (ordered && result.period && result.period !== result.cell[0]) yield summaryLine('Period', shown(result.period));
  if (ordered) yield summaryLine('Amplitude', shown(result.amplitude, 4));
  if (result.nematicOrder !== undefined) yield summaryLine('Nematic order', result.nematicOrder.toFixed(4));
  if (film)
    yield summaryLine(
      'Film',
      `central density ${shown(film.centralDensity, 6)}, depletion ${shown(film.depletion, 4)} at a wall`,
    );
  if (spinodal)
    yield summaryLine(
      'Spinodal',
      `at ${shown(spinodal.factor)} times these chiN, and the wavenumber ${shown(spinodal.wavenumber, 5)}`,
    );
  yield summaryLine('Pressure', shown(result.pressure));
  if (result.molecules.length > 1)
    yield* table([
      ['', 'fraction', 'mu'],
      ...result.molecules.map(({ name, fraction, mu }) => [name, shown(fraction), shown(mu)]),
    ]);
  if (result.response) yield* responseLines(result.response);
}
