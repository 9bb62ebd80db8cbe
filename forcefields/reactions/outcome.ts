/** Where the products of an event go, and how they move (Donev, Yang and Kim 2018). */
import { recordAt } from '../../src/engine/diagnosis.js';
import type { Population } from '../../src/engine/population.js';
import { triple } from '../../src/kernel/vector.js';
import { dotProduct, type Point } from '../../src/system/box.js';
import type { LongDraws } from '../../src/system/noise.js';
import type { Channel } from './network.js';

export interface Product {
  readonly type: number;
  readonly position: Point;
  /** That of the reactant which becomes it. Without one, it is new. */
  readonly slot?: number;
  readonly image?: Point;
}

const SAME_MASS = 1e-12;

export class Outcomes {
  private readonly masses: readonly number[];

  constructor(
    private readonly population: Population,
    private readonly draws: LongDraws,
    private readonly kT: number,
  ) {
    this.masses = population.context.system.inertias();
  }

  /** In the order of the channel. There are none if one would lie beyond an open face. */
  productsOf({ reactants, products, radius, catalyst }: Channel, slots: readonly number[]): Product[] | undefined {
    const [{ store, geometry }, { draws }] = [this.population.context.space, this];
    const inPlace = (type: number, slot: number): Product => ({
      type,
      slot,
      position: recordAt(store.position.sorted, slot),
    });
    if (reactants.length === products.length) return products.map((type, place) => inPlace(type, slots[place]));
    if (products.length === 0) return [];
    const either = (side: readonly number[]): number =>
      catalyst === undefined ? Math.floor(side.length * draws.uniform()) : side.indexOf(catalyst);
    if (reactants.length === 2) return [inPlace(products[0], slots[either(reactants)])];
    const { box } = geometry;
    const staying = either(products);
    const anywhere = (): Point =>
      box.unwrap(
        box.lo,
        triple((axis) => (axis < box.dimension ? draws.uniform() : -box.lo[2] / box.lengths[2])),
      );
    const first =
      slots.length > 0 ? inPlace(products[staying], slots[0]) : { type: products[staying], position: anywhere() };
    if (products.length === 1) return [first];
    const offset = this.withinBall(box.dimension);
    const second = {
      type: products[1 - staying],
      ...box.wrap(
        triple((axis) => first.position[axis] + radius * offset[axis]),
        slots.length > 0 ? this.population.imageAt(slots[0]) : undefined,
      ),
    };
    const fractions = box.toFractions(second.position);
    if (box.axes.some((axis) => !box.isPeriodic(axis) && !(fractions[axis] >= 0 && fractions[axis] <= 1)))
      return undefined;
    return staying === 0 ? [first, second] : [second, first];
  }

  private withinBall(dimension: number): Point {
    for (;;) {
      const point = triple((axis) => (axis < dimension ? 2 * this.draws.uniform() - 1 : 0));
      if (dotProduct(point, point) < 1) return point;
    }
  }

  private thermal(mass: number): Point {
    const { dimension } = this.population.context.system.box;
    return triple((axis) => (axis < dimension ? Math.sqrt(this.kT / mass) * this.draws.gaussian() : 0));
  }

  /**
   * Each rule takes a Maxwell distribution to another, and keeps momentum if mass is kept. There are none if no velocity
   * changes.
   */
  velocitiesOf(channel: Channel, slots: readonly number[], products: readonly Product[]): Point[] | undefined {
    const [before, after] = [channel.reactants, channel.products].map((side) => side.map((type) => this.masses[type]));
    if (before.length === after.length && before.every((mass, place) => mass === after[place])) return undefined;
    const { velocity } = this.population.context.space.store;
    const old = slots.map((slot) => recordAt(velocity.sorted, slot));
    const [whole, newWhole] = [before, after].map((side) => side.reduce((a, b) => a + b, 0));
    const keepsMass = Math.abs(newWhole - whole) <= SAME_MASS * whole;
    if (whole === 0 || channel.catalyst !== undefined || (before.length === after.length && !keepsMass)) {
      return products.map(({ slot }, place) => {
        const from = slots.indexOf(slot ?? -1);
        return from < 0
          ? this.thermal(after[place])
          : triple((axis) => old[from][axis] * Math.sqrt(before[from] / after[place]));
      });
    }
    const common = triple(
      (axis) => old.reduce((sum, own, place) => sum + before[place] * own[axis], 0) / Math.sqrt(whole * newWhole),
    );
    if (after.length < 2) return after.map(() => common);
    const reduced = (after[0] * after[1]) / newWhole;
    const relative =
      before.length === 2
        ? triple((axis) => (old[0][axis] - old[1][axis]) * Math.sqrt((before[0] * before[1]) / whole / reduced))
        : this.thermal(reduced);
    return [after[1], -after[0]].map((share) => triple((axis) => common[axis] + (share / newWhole) * relative[axis]));
  }
}
