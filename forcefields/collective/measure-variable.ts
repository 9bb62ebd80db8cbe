/** A collective variable of one configuration, in plain double precision and without kernels. */
import { COMPONENTS, type SymmetricTensor } from '../../src/engine/thermo.js';
import { asFunction } from '../../src/kernel/closures.js';
import { type Expr, sum } from '../../src/kernel/expr.js';
import { AXES } from '../../src/kernel/vector.js';
import type { Box, Point } from '../../src/system/box.js';
import { type ParticleArrays, vectorAt } from '../../src/system/particles.js';
import type { System } from '../../src/system/system.js';
import { virialAt } from '../external/external-field.js';
import { momentOf } from './bound-variable.js';
import { directGradient, SITE, wholeGradient } from './sites.js';
import type { CollectiveVariable, GroupSums, Members } from './variable.js';

export interface VariableMeasurement {
  readonly value: number;
  /** With three numbers for each particle, in order of id. */
  gradient(): Float64Array;
  /** The derivatives when box and particles are strained together. */
  strain(): SymmetricTensor;
}

type State = Pick<ParticleArrays, 'types' | 'positions' | 'images'> & { readonly box: Box };

/** `state` is a snapshot of a run. By default it is the system as it stands. */
export function measureVariable(variable: CollectiveVariable, system: System, state?: State): VariableMeasurement {
  const [particles, { box }] = [state ?? system.particles, state ?? system];
  // The derivatives are worked out on demand, by when the system may have moved.
  const [types, positions, images] = [particles.types.slice(), particles.positions.slice(), particles.images.slice()];
  const unwrapped = (index: number): Point => box.unwrap(vectorAt(positions, index), vectorAt(images, index));
  const indicesOf = (group: string): Int32Array => {
    system.groups.filledBit(group);
    return system.groups.indices(group);
  };

  /** Calls `use` with the value of each formula for each of the particles. */
  const forEachValue = (
    indices: Int32Array,
    formulas: readonly Expr[],
    use: (value: number, place: number, index: number) => void,
  ): void => {
    let [position, fractions]: Point[] = [];
    const coordinates = new Map([
      ...AXES.map((axis) => [SITE.position[axis], (): number => position[axis]] as const),
      ...AXES.map((axis) => [SITE.fractions[axis], (): number => fractions[axis]] as const),
    ]);
    const functions = formulas.map((formula) => asFunction(formula, SITE.mass, coordinates));
    for (const index of indices) {
      [position, fractions] = [unwrapped(index), box.toFractions(vectorAt(positions, index))];
      for (const [place, ofMass] of functions.entries()) use(ofMass(system.massOf(types[index])), place, index);
    }
  };

  const allSums: (GroupSums & { indices: Int32Array; weighted(): Expr })[] = [];
  const lists: Members[] = [];
  const evaluator = variable.prepare({
    system,
    sums(group, write) {
      const [indices, formulas] = [indicesOf(group), write(SITE)];
      const [values, slopes] = [new Float64Array(formulas.length), new Float64Array(formulas.length)];
      forEachValue(indices, formulas, (value, place) => (values[place] += value));
      const weighted = (): Expr => sum(formulas.map((formula, place) => formula.mul(slopes[place])));
      allSums.push({ values, slopes, indices, weighted });
      return { values, slopes };
    },
    members(group) {
      const indices = indicesOf(group);
      const [own, gradient] = [new Float64Array(3 * indices.length), new Float64Array(3 * indices.length)];
      for (const [place, index] of indices.entries()) own.set(unwrapped(index), 3 * place);
      lists.push({ count: indices.length, indices, positions: own, gradient });
      return lists[lists.length - 1];
    },
  });

  const strainFromGradient = (): number[] => {
    const strain = COMPONENTS.map(([a, b]) => lists.reduce((total, members) => total + momentOf(members, a, b), 0));
    for (const { indices, weighted } of allSums)
      forEachValue(indices, virialAt(SITE.position, directGradient(weighted())), (part, at) => (strain[at] += part));
    return strain;
  };

  return {
    value: evaluator.evaluate(box),
    gradient() {
      const whole = new Float64Array(positions.length);
      for (const { indices, weighted } of allSums)
        forEachValue(
          indices,
          wholeGradient(weighted(), box.inverse),
          (part, axis, at) => (whole[3 * at + axis] += part),
        );
      for (const { indices, gradient } of lists)
        for (const [at, part] of gradient.entries()) whole[3 * indices[Math.floor(at / 3)] + (at % 3)] += part;
      return whole;
    },
    strain() {
      const [xx, yy, zz, xy, xz, yz] = evaluator.strain?.(box) ?? strainFromGradient();
      return { xx, yy, zz, xy, xz, yz };
    },
  };
}
