/** A collective variable as operations of a step. */
import type { Operation, Register, StageContext } from '../../src/engine/operations.js';
import { COMPONENTS } from '../../src/engine/thermo.js';
import { LamellaError } from '../../src/errors.js';
import { substitute } from '../../src/kernel/calculus.js';
import { abs, constant, type Expr, floor, sum } from '../../src/kernel/expr.js';
import { AXES, dot, type Triple, triple, type Vector } from '../../src/kernel/vector.js';
import type { Box } from '../../src/system/box.js';
import { virialAt } from '../external/external-field.js';
import { directGradient, SITE, wholeGradient } from './sites.js';
import type { CollectiveVariable, GroupSums, Layer, Members, Site, VariableEvaluator } from './variable.js';

interface BoundSums extends GroupSums {
  readonly group: string;
  readonly formulas: readonly Expr[];
  /** The force on the variable times each slope. */
  readonly weights: readonly Register[];
  virial: readonly number[];
}

type BoundMembers = Members & { addForces(vectors: Float64Array, factor: number): void };

export class BoundVariable {
  private readonly sums: BoundSums[] = [];
  private readonly lists: BoundMembers[] = [];
  private readonly selections: Operation[] = [];
  private readonly evaluator: VariableEvaluator;
  private readonly inverse: Triple<Vector>;
  private readonly symbols: ReadonlyMap<Expr, Expr>;
  private readonly inertias: Float64Array;
  private readonly followBox: Operation;
  /** Minus the derivative of the energy with respect to the variable. */
  private force = 0;

  constructor(
    private readonly variable: CollectiveVariable,
    private readonly context: StageContext,
  ) {
    const { system } = context;
    this.inertias = Float64Array.from(system.inertias());
    const [inside, entries] = [context.offset('wrapped'), triple(() => triple(context.register))];
    this.inverse = triple((row) => triple((column) => (column < row ? constant(0) : entries[row][column].value)));
    const position = context.offset('unwrapped').value;
    this.symbols = new Map([
      [SITE.mass, context.byType(system.masses.map((_, row) => system.massOf(row + 1)))],
      ...AXES.map((axis) => [SITE.position[axis], position[axis]] as const),
      ...AXES.map((axis) => [SITE.fractions[axis], dot(this.inverse[axis], inside.value)] as const),
    ]);
    let followed: Box | undefined;
    this.followBox = {
      act() {
        if (followed === context.box.current) return;
        followed = context.box.current;
        inside.setOrigin(followed.lo);
        for (const row of AXES) for (const column of AXES) entries[row][column].set(followed.inverse[row][column]);
      },
    };
    this.evaluator = variable.prepare({
      system,
      sums: (group, formulas) => this.addSums(group, formulas),
      members: (group, layer) => this.addMembers(group, layer),
    });
  }

  private addSums(group: string, write: (site: Site) => readonly Expr[]): GroupSums {
    this.context.system.groups.filledBit(group);
    const formulas = write(SITE);
    const [values, slopes] = [new Float64Array(formulas.length), new Float64Array(formulas.length)];
    this.sums.push({ group, formulas, values, slopes, weights: formulas.map(this.context.register), virial: [] });
    return { values, slopes };
  }

  private addMembers(group: string, layer?: Layer): Members {
    this.context.system.groups.filledBit(group);
    const list = this.context.particleList();
    const members = Object.assign(list, { gradient: new Float64Array(list.positions.length) });
    this.lists.push(members);
    this.selections.push({ group, select: layer ? this.depthIn(layer) : constant(1), into: list });
    return members;
  }

  /** Positive inside the layer, in fractions of the height. */
  private depthIn(layer: Layer): Expr {
    const { box, register } = this.context;
    const middle = register();
    this.selections.push({
      act: () => middle.set((layer.middle(box.current) - box.current.lo[2]) / box.current.lengths[2]),
    });
    const apart = this.bound(SITE.fractions[2]).sub(middle.value);
    const nearest = box.current.isPeriodic(2) ? apart.sub(floor(apart.add(0.5))) : apart;
    return this.inverse[2][2].mul(layer.reach).sub(abs(nearest));
  }

  private bound(formula: Expr): Expr {
    return substitute(formula, this.symbols);
  }

  /** `respond` is given the value on each step, and returns the force on the variable. */
  operations(respond: (value: number) => number): Operation[] {
    const summing = this.sums.map(
      ({ group, formulas, values }): Operation => ({
        group,
        sum: () => formulas.map((formula) => this.bound(formula)),
        use: (totals) => values.set(totals),
      }),
    );
    const act = (): void => {
      this.force = respond(this.evaluate());
      this.spreadForce();
    };
    return [
      ...[this.followBox, ...summing, ...this.selections],
      { reads: { particles: true }, act },
      ...this.sums.flatMap((sums) => this.forcesOf(sums)),
    ];
  }

  private evaluate(): number {
    const { sums, lists, context } = this;
    for (let at = 0; at < sums.length; at++) sums[at].slopes.fill(0);
    for (let at = 0; at < lists.length; at++) lists[at].gradient.fill(0, 0, 3 * lists[at].count);
    const value = this.evaluator.evaluate(context.box.current);
    if (Number.isFinite(value)) return value;
    throw new LamellaError(
      `on step ${context.clock.step}, the variable "${this.variable.name}" is ${value}`,
      'Check that its groups have members, and that it is defined for every configuration.',
    );
  }

  private spreadForce(): void {
    const { sums, lists, force } = this;
    for (let at = 0; at < lists.length; at++) lists[at].addForces(lists[at].gradient, force);
    for (let at = 0; at < sums.length; at++) {
      const { weights, slopes } = sums[at];
      for (let place = 0; place < slopes.length; place++) weights[place].set(force * slopes[place]);
    }
  }

  private forcesOf(sums: BoundSums): Operation[] {
    const { group, formulas, weights } = sums;
    const weighted = sum(formulas.map((formula, place) => formula.mul(weights[place].value)));
    const gradient = wholeGradient(weighted, this.inverse);
    const apply: Operation = { group, push: triple((axis) => this.bound(gradient[axis])) };
    const tally: Operation = {
      group,
      forOutput: true,
      sum: () => virialAt(SITE.position, directGradient(weighted)).map((formula) => this.bound(formula)),
      use: (totals) => (sums.virial = totals),
    };
    return this.evaluator.strain ? [apply] : [apply, tally];
  }

  /** The sum of |gradient|^2 / mass over the listed members. Times a stiffness, it is the square of a frequency. */
  mobility(): number {
    const { lists, inertias } = this;
    const { types } = this.context.system.particles;
    let mobility = 0;
    for (let list = 0; list < lists.length; list++) {
      const { count, indices, gradient } = lists[list];
      for (let place = 0, at = 0; place < count; place++, at += 3)
        mobility +=
          (gradient[at] ** 2 + gradient[at + 1] ** 2 + gradient[at + 2] ** 2) / inertias[types[indices[place]] - 1];
    }
    return mobility;
  }

  /** Of a measured step, in the order of COMPONENTS. */
  virial(): number[] {
    const strain = this.evaluator.strain?.(this.context.box.current);
    return COMPONENTS.map(([a, b], part) => {
      if (strain) return this.force * strain[part];
      const ofSums = this.sums.reduce((total, { virial }) => total + virial[part], 0);
      return this.lists.reduce((total, members) => total + this.force * momentOf(members, a, b), ofSums);
    });
  }
}

/** The sum of the gradient along `a` times the position along `b`. */
export function momentOf({ count, gradient, positions }: Members, a: number, b: number): number {
  let moment = 0;
  for (let at = 0; at < 3 * count; at += 3) moment += gradient[at + a] * positions[at + b];
  return moment;
}
