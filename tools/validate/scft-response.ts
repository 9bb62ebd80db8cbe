/** Stability bands, against Ranjan, Qin and Morse (2008) and a calculation with dense matrices. */
import type { FieldPhase } from '../../src/index.js';
import { type Check, type ValidationCase, within } from './case.js';
import { crossing, diblock, solved } from './scft-models.js';

const TOLERANCE = 3e-4;
const NONE: Record<'values' | 'translations', readonly number[]> = { values: [], translations: [] };

interface Bands {
  readonly cell: number;
  /** All of them, those of translations, and the others. */
  readonly values: readonly number[];
  readonly shifts: readonly number[];
  readonly modes: readonly number[];
}

async function bandsOf(
  phase: FieldPhase,
  chi: number,
  f: number,
  mesh: number,
  bands: number,
  wavevector = [0],
): Promise<Bands> {
  const { cell, response } = await solved(
    diblock(chi, f, { phase, mesh }, { response: { wavevectors: [wavevector], bands } }),
  );
  const { values, translations } = response?.bands[0] ?? NONE;
  return {
    cell: cell[0],
    values,
    shifts: translations.map((place) => values[place]),
    modes: values.filter((_, place) => !translations.includes(place)),
  };
}

/** Degenerate bands, as the one that is furthest off. */
const alike = (quantity: string, expected: number, values: readonly number[], count: number): Check =>
  within(
    quantity,
    expected,
    values.length === count ? values.toSorted((a, b) => Math.abs(b - expected) - Math.abs(a - expected))[0] : NaN,
    TOLERANCE,
  );

async function lamellaeAndCylinders(): Promise<Check[]> {
  const [rest, edge] = [
    await bandsOf('lamellar', 12, 0.5, 32, 2),
    await bandsOf('lamellar', 12, 0.5, 32, 2, [0.5, 0.866025]),
  ];
  const corner = (f: number): Promise<Bands> => bandsOf('hexagonal', 10.9, f, 16, 1, [1 / 3, 1 / 3, 0.815]);
  const centre = async (f: number): Promise<readonly number[]> => (await bandsOf('hexagonal', 10.9, f, 16, 4)).modes;
  const [pinched, whole, round, flattened] = [
    await corner(0.428),
    await corner(0.429),
    await centre(0.47),
    await centre(0.478),
  ];
  return [
    within('lamellae: period', 1.399002, rest.cell, TOLERANCE),
    alike('  translation', 0, rest.shifts, 1),
    alike('  next band at k = 0', 2.10567, rest.modes, 1),
    alike('  doublet at the edge of the zone', 0.58166, edge.values, 2),
    within('cylinders: spacing at f = 0.428', 1.52029, pinched.cell, TOLERANCE),
    alike('  corner of the zone, f = 0.428', -0.0034, pinched.values, 1),
    alike('  f = 0.429', 0.0044, whole.values, 1),
    alike('  doublet at k = 0, f = 0.47', 0.0251, round, 2),
    alike('  f = 0.478', -0.0043, flattened, 2),
    within('  lower limit of f', 0.4284, crossing([0.428, pinched.values[0]], [0.429, whole.values[0]]), 1e-4),
    within('  upper limit of f', 0.4768, crossing([0.476, (await centre(0.476))[0]], [0.478, flattened[0]]), 1e-4),
  ];
}

async function spheres(): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [chi, triplet, edge] of [
    [10.7, 0.0203, 1.863],
    // Plane waves with exact contour integrals give -0.0042, -0.0046 and -0.0047 for 54, 86 and 140 perturbing waves.
    [10.8, -0.0047, 1.87024],
  ]) {
    const { cell, modes } = await bandsOf('bcc', chi, 0.448, 12, 6);
    checks.push(alike(`triplet at chi N = ${chi}`, triplet, modes, 3), within('  cell', edge, cell, TOLERANCE));
  }
  return checks;
}

async function gyroid(): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [mesh, triplet, translation] of [
    [16, 0.1362, -4.4e-3],
    [20, 0.1372, -3.8e-4],
    [24, 0.1373, -3.8e-5],
  ]) {
    const { modes, shifts } = await bandsOf('gyroid', 12, 0.43, mesh, 6);
    checks.push(alike(`soft triplet on ${mesh}^3`, triplet, modes, 3), alike('  translations', translation, shifts, 3));
  }
  const softest = async (f: number): Promise<number[]> => [f, (await bandsOf('gyroid', 12, f, 16, 6)).modes[0]];
  return [
    ...checks,
    within(
      'a mesh of 8^3 gives a false instability (1: yes)',
      1,
      Number((await bandsOf('gyroid', 12, 0.43, 8, 3)).values[0] < -0.01),
      0,
    ),
    within('limit of f at k = 0', 0.3745, crossing(await softest(0.374), await softest(0.376)), 1e-3),
  ];
}

export const RESPONSE_CASES: ValidationCase[] = [
  { name: 'scft/3-planar', run: lamellaeAndCylinders },
  { name: 'scft/3-bcc', run: spheres },
  { name: 'scft/3-gyroid', run: gyroid },
];
