/** Soft pair potentials, summed on a mesh through their Fourier transforms (Ledum and others 2023). */
import type { Force, ForceContext } from '../../src/engine/contracts.js';
import { rounded } from '../../src/engine/diagnosis.js';
import { PairForce } from '../../src/engine/forces/pair-force.js';
import type { PairLayer, Row } from '../../src/engine/forces/pair-layer.js';
import { asConstants, isFixed } from '../../src/engine/forces/parameters.js';
import { LamellaError } from '../../src/errors.js';
import { dependsOnlyOn, evaluate } from '../../src/kernel/calculus.js';
import { symbol } from '../../src/kernel/expr.js';
import { spanningRows } from './field/densities.js';
import type { FieldModel } from './field/model.js';
import { fieldProviders } from './field/provider.js';
import { RADIAL_POINTS, radialShape, TABLE_END } from './field/radial-transform.js';
import { checkMeshOptions, type MeshOptions } from './field/tuner.js';

interface Law {
  readonly range: number;
  /** Shifted to zero at the range, and zero beyond. */
  energy(r: number): number;
  readonly shift: number;
}

const [DISTANCE, DENSITY] = [symbol('distance'), symbol('density')];
/** As shares of the largest energy: a shift that is worth a warning, and an energy that is lost in rounding. */
const [NOTABLE_SHIFT, FADED] = [1e-3, 1e-15];

const refuse = (name: string, problem: string, remedy = 'Sum it over pairs.'): never => {
  throw new LamellaError(`${name} cannot be summed on a mesh: ${problem}`, remedy);
};

function lawOf(layer: PairLayer, row: Row): Law {
  const { name, energy, closest } = layer.potential;
  if (!isFixed(row)) refuse(name, 'its coefficients change during the run');
  const [formula, range] = [energy?.(DISTANCE, asConstants(row), DENSITY), layer.rangeOf(row)];
  if (!formula || range === 0) return { range: 0, energy: () => 0, shift: 0 };
  if (!dependsOnlyOn(new Set([DISTANCE]))(formula)) refuse(name, 'it depends on the local density');
  const at = (r: number): number => evaluate(formula, new Map([[DISTANCE, r]]));
  const [near, nearer] = [at(1e-6 * range), at(1e-9 * range)];
  const size = Math.max(Math.abs(near), ...RADIAL_POINTS.map((point) => Math.abs(at(point.at * range))));
  if (closest || !(Math.abs(nearer - near) <= 1e-3 * size)) refuse(name, 'it is not finite at contact');
  const shift = at(range * (1 - 1e-12));
  const last = RADIAL_POINTS.findLast((point) => Math.abs(at(point.at * range) - shift) > FADED * size);
  return {
    range: Math.min(range, 1.01 * (last?.at ?? 0) * range),
    energy: (r) => (r < range ? at(r) - shift : 0),
    shift: Math.abs(shift) > NOTABLE_SHIFT * size ? shift : 0,
  };
}

/** Laws that are combinations of others, as those of one width are, share their transforms. */
function modelOf(layer: PairLayer, { system, warn }: ForceContext): FieldModel {
  const [{ name }, { typeCount, bonds, specialWeights, box }] = [layer.potential, system];
  if (bonds.count > 0 && specialWeights.some((weight) => weight !== 1)) {
    refuse(
      name,
      'bonded neighbours have special weights',
      'A mesh counts every pair. Write "special_bonds lj 1 1 1", or sum it over pairs.',
    );
  }
  const known = new Map<string, Law>();
  const keys = layer.rowsFor(typeCount).map((row) => {
    const key = JSON.stringify(row, (_, value: unknown) => (typeof value === 'function' ? 'changing' : value));
    if (row && !known.has(key)) known.set(key, lawOf(layer, row));
    return key;
  });
  const laws = [...known.values()];
  const { shift = 0 } = laws.find((law) => law.shift !== 0) ?? {};
  if (shift !== 0 && !layer.shift) {
    warn(
      `${name} is ${rounded(shift)} at its cutoff. On a mesh it is shifted to zero there, which changes its energy and no force`,
    );
  }
  const range = Math.max(0, ...laws.map((law) => law.range));
  const { picked, amounts } = spanningRows(laws.map(({ energy }) => RADIAL_POINTS.map(({ at }) => energy(at * range))));
  const byKey = new Map([...known.keys()].map((key, place) => [key, amounts[place]]));
  const couplings = picked.map((law, place) => ({
    shape: radialShape(laws[law].energy, laws[law].range, box.dimension),
    strengths: system.masses.map((_, i) =>
      system.masses.map((_, j) => byKey.get(keys[i * typeCount + j])?.[place] ?? 0),
    ),
  }));
  return {
    name,
    couplings,
    range,
    reach: TABLE_END / Math.min(...picked.map((law) => laws[law].range)),
  };
}

/**
 * The same forces, with every potential that has an energy summed on a mesh, whose cost does not grow with the range.
 * Friction, noise and charges stay with the pairs.
 */
export function onMesh({ layers }: PairForce, options: MeshOptions = {}): Force[] {
  const mesh = checkMeshOptions(options);
  const moved = layers.filter(({ potential }) => potential.energy && !potential.charges);
  const kept = layers.flatMap((layer) =>
    !moved.includes(layer) ? layer : layer.potential.friction ? layer.withoutEnergy() : [],
  );
  const fields = moved.map((layer): Force => {
    const { name } = layer.potential;
    if (layer.exclude.length > 0) refuse(name, 'some pairs are excluded');
    if (layer.tail)
      refuse(name, 'it has a tail correction', 'Lengthen the cutoff instead, which costs nothing on a mesh.');
    return {
      name,
      cutoffIn: () => 0,
      asPairs: () => ({ layer: layer.shifted(), ownEnergy: () => 0 }),
      prepare: (context) => fieldProviders(context, modelOf(layer, context), mesh),
    };
  });
  return kept.length > 0 ? [new PairForce(kept), ...fields] : fields;
}
