/** What an event would change of the potential energy, worked out in plain TypeScript from the forces' own formulas. */
import type { ForceContext } from '../../src/engine/contracts.js';
import { recordAt } from '../../src/engine/diagnosis.js';
import { groupsIn } from '../../src/engine/forces/pair-exclusions.js';
import { pairLayersIn } from '../../src/engine/forces/pair-force.js';
import type { PairLayer, Row } from '../../src/engine/forces/pair-layer.js';
import { mapValues } from '../../src/engine/forces/parameters.js';
import { VANISHED } from '../../src/engine/population.js';
import { LamellaError } from '../../src/errors.js';
import { dependsOnlyOn } from '../../src/kernel/calculus.js';
import { asFunction } from '../../src/kernel/closures.js';
import { constant, symbol } from '../../src/kernel/expr.js';
import { presentValue } from '../../src/kernel/parameter-table.js';
import { triple } from '../../src/kernel/vector.js';
import { Vicinity } from '../../src/pairs/vicinity.js';
import { type Point, transform } from '../../src/system/box.js';
import { BondedPartners } from './bonded-partners.js';
import type { Product } from './outcome.js';

interface Law {
  readonly range: number;
  readonly weighted: boolean;
  energy(r: number): number;
}

const [DISTANCE, DENSITY] = [symbol('distance'), symbol('density')];

const refuse = (what: string): never => {
  throw new LamellaError(
    `the energy factor of a reaction cannot be worked out with ${what}`,
    'Do without one of the two.',
  );
};

function lawOf(layer: PairLayer, row: Row, weighted: boolean): Law[] {
  const [range, { name, energy }] = [layer.rangeOf(row), layer.potential];
  const parameters = mapValues(row, (value, key) =>
    typeof value === 'number' ? constant(value) : symbol(`changing ${key}`),
  );
  const formula = energy?.(DISTANCE, parameters, DENSITY);
  if (!formula || range === 0) return [];
  if (!dependsOnlyOn(new Set([DISTANCE, ...Object.values(parameters)]))(formula))
    refuse(`${name}, which depends on the local density`);
  const shifted = formula.sub((layer.shift && energy?.(constant(range), parameters, DENSITY)) || 0);
  const inputs = new Map(Object.entries(parameters).map(([key, own]) => [own, () => presentValue(row[key])]));
  return [{ range, weighted, energy: asFunction(shifted, DISTANCE, inputs) }];
}

export class EnergyChange {
  readonly vicinity: Vicinity;
  /** By ordered pair of types. */
  private readonly laws: Law[][];
  private readonly ownEnergies: readonly ((type: number) => number)[];
  private readonly partners: BondedPartners;
  /** The shifts to all images that can be in range. The first is zero. */
  private shifts: Point[] = [];

  constructor(
    private readonly context: ForceContext,
    typeEnergies: readonly number[],
  ) {
    const { system, forces, reacts } = context;
    const { typeCount, particles } = system;
    if (particles.charges.some((charge, index) => charge !== 0 && reacts[particles.types[index] - 1])) {
      refuse('charged beads that change their type');
    }
    const onMesh = forces.flatMap((force) =>
      force.asPairs ? [force.asPairs(system) ?? refuse('a functional of densities')] : [],
    );
    const layers = [
      ...pairLayersIn(forces).flatMap((layer) => (layer.potential.charges ? [] : [{ layer, weighted: true }])),
      ...onMesh.map(({ layer }) => ({ layer, weighted: false })),
    ];
    this.laws = Array.from({ length: typeCount ** 2 }, () => []);
    for (const { layer, weighted } of layers) {
      if (layer.tail) refuse('a tail correction');
      if (layer.exclude.some((rule) => groupsIn(rule).length > 0))
        refuse('pairs that are excluded by group or molecule');
      const excluded = layer.exclude.flatMap((rule) => ('types' in rule ? [rule.types, rule.types.toReversed()] : []));
      for (const [at, row] of layer.rowsFor(typeCount).entries()) {
        const [i, j] = [Math.floor(at / typeCount), at % typeCount];
        if (row && reacts[i] && !excluded.some(([a, b]) => a === i + 1 && b === j + 1))
          this.laws[at].push(...lawOf(layer, row, weighted));
      }
    }
    for (const at of this.laws.keys()) {
      if (!reacts[Math.floor(at / typeCount)])
        this.laws[at] = this.laws[(at % typeCount) * typeCount + Math.floor(at / typeCount)];
    }
    this.ownEnergies = [(type) => typeEnergies[type], ...onMesh.map(({ ownEnergy }) => ownEnergy)];
    this.partners = new BondedPartners(context, system.specialWeights);
    this.vicinity = new Vicinity(
      context.space,
      this.laws.flat().reduce((longest, { range }) => Math.max(longest, range), 0),
    );
  }

  /** To be called after each sort. */
  prepare(): void {
    const { box } = this.context.space.geometry;
    this.vicinity.prepare(false);
    const [xs, ys, zs] = triple((axis) => {
      const reach =
        axis < box.dimension && box.isPeriodic(axis) ? Math.floor(this.vicinity.radius / box.widths[axis] + 0.5) : 0;
      return Array.from({ length: 2 * reach + 1 }, (_, place) => (place % 2 ? (place + 1) / 2 : -place / 2));
    });
    this.shifts = xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => transform(box.matrix, [x, y, z]))));
  }

  of(slots: readonly number[], products: readonly Product[]): number {
    const { typeAt, position } = this.context.space.store;
    const reactants = slots.map((slot) => ({ slot, type: typeAt[slot], position: recordAt(position.sorted, slot) }));
    // A catalyst that stays as it is only counts as a neighbour.
    const isAmong =
      (others: readonly Product[]) =>
      (own: Product): boolean =>
        !others.some(({ slot, type }) => slot === own.slot && type === own.type);
    const [before, after] = [reactants.filter(isAmong(products)), products.filter(isAmong(reactants))];
    const changing = before.map(({ slot }) => slot);
    return this.energyOf(after, changing) - this.energyOf(before, changing);
  }

  /** With each other, and with all particles but those in the slots. */
  private energyOf(members: readonly Product[], without: readonly number[]): number {
    const { typeAt, position } = this.context.space.store;
    let total = members.length === 2 ? this.between(members[0], members[1]) : 0;
    for (const member of members) {
      total += this.ownEnergies.reduce((sum, own) => sum + own(member.type), this.between(member, member) / 2);
      if (this.vicinity.radius === 0) continue;
      this.vicinity.centreOn(...member.position);
      this.vicinity.forCandidates((slot) => {
        if (typeAt[slot] === VANISHED || without.includes(slot)) return;
        total += this.between(member, { slot, type: typeAt[slot], position: recordAt(position.sorted, slot) });
      });
    }
    return total;
  }

  private between(first: Product, second: Product): number {
    const { space, system } = this.context;
    const [x, y, z] = space.geometry.box.separation(first.position, second.position);
    let total = 0;
    for (let image = first === second ? 1 : 0; image < this.shifts.length; image++) {
      const shift = this.shifts[image];
      const r = Math.sqrt((x + shift[0]) ** 2 + (y + shift[1]) ** 2 + (z + shift[2]) ** 2);
      for (const { range, weighted, energy } of this.laws[first.type * system.typeCount + second.type]) {
        const weight = r >= range ? 0 : weighted && image === 0 ? this.partners.weightOf(first.slot, second.slot) : 1;
        if (weight > 0) total += weight * energy(r);
      }
    }
    return total;
  }
}
