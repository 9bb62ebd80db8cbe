import type { ForceContext } from '../../../src/engine/contracts.js';
import { LamellaError } from '../../../src/errors.js';
import type { Reals } from '../../../src/kernel/arena.js';
import { differentiate, evaluate, substitute } from '../../../src/kernel/calculus.js';
import { type Expr, floored, sum, symbol } from '../../../src/kernel/expr.js';
import { ParameterTable } from '../../../src/kernel/parameter-table.js';
import { Scope } from '../../../src/kernel/scope.js';
import { forRange } from '../../../src/kernel/wasm/control.js';
import { type Int, int } from '../../../src/kernel/wasm/int.js';
import { RealVariable } from '../../../src/kernel/wasm/lanes.js';
import { i32x4, quad } from '../../../src/kernel/wasm/simd.js';
import type { MeshTransform } from '../../../src/mesh/assignment.js';
import type { Alarm } from '../../../src/parallel/alarms.js';
import type { Phase, Program } from '../../../src/parallel/program.js';
import { Reduction } from '../../../src/parallel/reduction.js';
import * as Portable from '../../../src/portable/math.js';
import type { LocalFunctional } from './model.js';

/** In particles for a cube of the filter's width: what counts as empty space, where rounding leaves densities of either sign. */
const EMPTY = 1e-6;

/** The step of a local functional that is taken node by node: from its densities to its slopes in them. */
export class FunctionalNodes {
  private readonly names: readonly Expr[];
  private readonly energy: Expr;
  /** The slopes, and then the energy of a unit of density. */
  private readonly results: readonly Expr[];
  private readonly emptyEnergy: Expr;
  private readonly table: ParameterTable;
  private readonly sums: Reduction;
  private readonly laneNumbers: Reals;
  private readonly undefinedValue: Alarm;

  constructor(
    private readonly context: ForceContext,
    private readonly transform: MeshTransform,
    functional: LocalFunctional,
    filter: number,
  ) {
    const { arena, system, stepValues } = context;
    const { lanes, counts } = transform.modes;
    const names = functional.weights.map((_, place) => symbol(`density${place}`));
    const [formula, empty] = [functional.energy(names), EMPTY / Portable.pow(filter, system.box.dimension)];
    const slopes = names.map((name) => differentiate(formula, name));
    const at = (value: number): Map<Expr, number> =>
      new Map([
        ...[...stepValues.uniforms.keys()].map((name) => [name, 1] as const),
        ...names.map((name) => [name, value] as const),
      ]);
    const isSingular = [0, -empty].some((value) =>
      [formula, ...slopes].some((each) => !Number.isFinite(evaluate(each, at(value)))),
    );
    const guarded = (each: Expr): Expr =>
      isSingular ? substitute(each, new Map(names.map((name) => [name, floored(name, empty)]))) : each;
    const whole = sum(names);
    this.names = names;
    this.energy = guarded(formula);
    this.emptyEnergy = substitute(this.energy, new Map(names.map((name) => [name, 0])));
    this.results = [
      ...slopes.map(guarded),
      this.energy
        .sub(this.emptyEnergy)
        .mul(whole)
        .div(whole.pow(2).add(empty ** 2)),
    ];
    this.table = new ParameterTable(arena, lanes, 1);
    this.sums = new Reduction(arena, counts[2], 1);
    this.laneNumbers = arena.reals(lanes.bytes, 4);
    this.laneNumbers.set([0, 1, 2, 3]);
    this.undefinedValue = context.alarms.add(() => {
      throw new LamellaError(
        `on step ${context.clock.step} the functional, or its slope, is not a finite number at some node of the mesh`,
        'Check that it is defined for every density that can occur, such as one past close packing.',
      );
    });
  }

  /** Holds a density before the step and its slope after it. The field after the last gets the energy of a unit of density. */
  field(place: number): Reals {
    return this.transform.field(place % 3, Math.floor(place / 3));
  }

  /** The mean over the nodes, as of the last step. */
  meanEnergy(): number {
    const [nx, ny, nz] = this.transform.modes.counts;
    return this.sums.total(0) / (nx * ny * nz);
  }

  compile(program: Program, withShares: boolean): Phase {
    const job = program.job('functional', (plane) => this.writePlane(plane, withShares));
    const run: Phase['run'] = () => {
      this.sums.clear();
      return job(this.transform.modes.counts[2]);
    };
    return { section: 'Kspace', run };
  }

  private writePlane(plane: Int, withShares: boolean): void {
    const { modes, fft } = this.transform;
    const [{ lanes }, [nx, ny]] = [modes, modes.counts];
    const results = withShares ? this.results : this.results.slice(0, -1);
    forRange(0, ny, 1, (y) => {
      const [row, total] = [
        plane.mul(fft.planeStride).add(y.mul(fft.rowStride)),
        new RealVariable(lanes, lanes.constant(0)),
      ];
      forRange(0, nx, 4, (x) => {
        const at = row.add(x).mul(lanes.bytes);
        const inside = lanes.less(
          lanes.load(this.laneNumbers.byteOffset, int(0)),
          lanes.fromInts(i32x4.splat(int(nx).sub(x))),
        );
        const scope = new Scope(lanes, { table: this.table, rowOffsets: () => quad(() => int(0)) });
        for (const [name, read] of this.context.stepValues.uniforms) scope.bind(name, read);
        for (const [place, name] of this.names.entries())
          scope.bind(name, () => lanes.load(this.field(place).byteOffset, at));
        const [energy, ...values] = [this.energy, ...results].map((formula) =>
          lanes.select(inside, scope.value(formula)),
        );
        const size = lanes.sum([energy, ...values].map((value) => lanes.abs(value)));
        this.undefinedValue.raiseIf(lanes.anyNotBelow(size, lanes.constant(Infinity)));
        for (const [place, value] of values.entries()) lanes.store(this.field(place).byteOffset, at, value);
        total.set(lanes.add(total.value, energy));
      });
      this.sums.add(plane, 0, total.value);
    });
  }
}
