import type { ClusterGauge, Instrument, Probe, ProbeContext } from '../../engine/contracts.js';
import type { Interaction } from '../../engine/interactions.js';
import { asFunction } from '../../kernel/closures.js';
import { Scope } from '../../kernel/scope.js';
import { Uniforms } from '../../kernel/uniforms.js';
import { type Triple, triple } from '../../kernel/vector.js';
import type { Int } from '../../kernel/wasm/int.js';
import { double, type Real } from '../../kernel/wasm/lanes.js';
import type { Phase, Program } from '../../parallel/program.js';
import { Reduction } from '../../parallel/reduction.js';
import { centreOf } from '../centring.js';
import { dotOf, inDouble } from '../records.js';
import { compileReplay, isThermostat } from '../replay.js';
import { BENDS, POINT } from './bends.js';

/** Sums over the terms of one frame. */
export interface BendingDerivatives {
  /** dU/dC and d2U/dC^2, for each of the three bends. */
  readonly first: readonly number[];
  readonly second: readonly number[];
  /** The slope of U as each member rises by z^3. */
  readonly volume: number;
}

export interface BendingSettings {
  readonly groupBit: number;
  /** Terms count by their share within this of the middle, and not by their members in the group. */
  readonly cut?: number;
}

const [SECOND, VOLUME, COLUMNS] = [BENDS.length, 2 * BENDS.length, 2 * BENDS.length + 1];
const [MIDDLE, PERIOD, PER_PERIOD] = [0, 1, 2];
/** In the range of a many-body term, the curvature for its central differences. */
const SMALL_BEND = 3e-4;
/** Keeps the share of a level term from being 0 / 0. */
const LEAST_EXTENT = 1e-9;

const difference = (a: Triple<Real>, b: Triple<Real>): Triple<Real> => triple((axis) => double.sub(a[axis], b[axis]));

/** How the energy of each term changes when the membrane is bent about that term. */
export class BendingInstrument implements Instrument {
  private readonly sums: Reduction;
  private readonly numbers: Uniforms;
  private readonly clusters: readonly ClusterGauge[];
  private readonly point = new Float64Array(2);
  /** For each bend, its first and second moves along each axis, at `point`. */
  private readonly moves: readonly (readonly (readonly ((unused: number) => number)[])[])[];
  private phases: Phase[] = [];

  static probe(settings: BendingSettings): Probe<BendingInstrument> {
    return {
      key: `bending ${JSON.stringify(settings)}`,
      prepare: (context) => new BendingInstrument(context, settings),
    };
  }

  private constructor(
    private readonly context: ProbeContext,
    private readonly settings: BendingSettings,
  ) {
    const { arena, providers } = context;
    this.sums = new Reduction(arena, Math.max(1, ...providers.map(({ tiles }) => tiles)), COLUMNS);
    this.numbers = new Uniforms(arena, 3);
    this.clusters = providers.flatMap(({ clusters }) => clusters ?? []);
    const lateral = new Map([0, 1].map((axis) => [POINT[axis], () => this.point[axis]]));
    this.moves = BENDS.map(({ first, second }) =>
      [first, second].map((move) => move.map((formula) => asFunction(formula, POINT[2], lateral))),
    );
  }

  /** The mean height of the group, unless it fills the box. */
  findMiddle(): number | undefined {
    const { lo, lengths } = this.context.space.geometry.box;
    const [, , fraction] = centreOf(this.context, this.settings.groupBit, [2]);
    return fraction === undefined ? undefined : lo[2] + fraction * lengths[2];
  }

  async measure(middle: number): Promise<BendingDerivatives> {
    const { box } = this.context.space.geometry;
    const period = box.isPeriodic(2) ? box.lengths[2] : 0;
    for (const [place, value] of [middle, period, period && 1 / period].entries()) this.numbers.set(place, value);
    this.sums.clear();
    await this.context.run(this.phases);
    const totals = Array.from({ length: COLUMNS }, (_, column) => this.sums.total(column));
    for (const gauge of this.clusters) {
      await gauge.forEach((slots, points, energyAt) => {
        const centred = centredOn(points, middle, period);
        const share = this.shareOfCluster(slots, centred);
        if (share === 0) return;
        for (const [column, value] of this.differences(centred, energyAt).entries()) totals[column] += share * value;
      });
    }
    return { first: totals.slice(0, SECOND), second: totals.slice(SECOND, VOLUME), volume: totals[VOLUME] };
  }

  private shareOfCluster(slots: Int32Array, points: Float64Array): number {
    const [{ cut, groupBit }, { system, space }] = [this.settings, this.context];
    if (cut === undefined) {
      return (
        slots.filter((slot) => system.particles.groupMasks[space.store.indexAt[slot]] & groupBit).length / slots.length
      );
    }
    const heights = points.filter((_, at) => at % 3 === 2);
    const [low, high] = [Math.min(...heights), Math.max(...heights) + LEAST_EXTENT];
    return Math.max(0, Math.min(high, cut) - Math.max(low, -cut)) / (high - low);
  }

  private differences(points: Float64Array, energyAt: (points: Float64Array) => number): number[] {
    const [flat, step] = [energyAt(points), SMALL_BEND / this.context.cutoff];
    const [up, down] = [points.slice(), points.slice()];
    const byBend = this.moves.map(([first, second]) => {
      for (let at = 0; at < points.length; at += 3) {
        this.point[0] = points[at];
        this.point[1] = points[at + 1];
        for (let axis = 0; axis < 3; axis++) {
          const even = points[at + axis] + (second[axis](points[at + 2]) * step * step) / 2;
          const odd = first[axis](points[at + 2]) * step;
          up[at + axis] = even + odd;
          down[at + axis] = even - odd;
        }
      }
      return [energyAt(up), energyAt(down)];
    });
    up.set(points);
    down.set(points);
    for (let at = 2; at < points.length; at += 3) {
      const rise = step * step * points[at] * points[at] * points[at];
      up[at] += rise;
      down[at] -= rise;
    }
    return [
      ...byBend.map(([more, less]) => (more - less) / (2 * step)),
      ...byBend.map(([more, less]) => (more + less - 2 * flat) / step ** 2),
      (energyAt(up) - energyAt(down)) / (2 * step * step),
    ];
  }

  // The rest writes kernel code.

  compile(program: Program): void {
    for (const gauge of this.clusters) gauge.compile(program);
    this.phases = compileReplay(
      this.context,
      program,
      (term) => !isThermostat(term) && !term.form,
      (tile) => ({ add: (interaction) => this.add(interaction, tile) }),
    );
  }

  private pointsOf({ members, bodies }: Interaction): Triple<Real>[] {
    const offsets = bodies().map(({ offset }) => inDouble(offset));
    const centre = triple((axis) =>
      double.mul(double.sum(offsets.map((offset) => offset[axis])), double.constant(1 / members.length)),
    );
    const [middle, period, perPeriod] = [MIDDLE, PERIOD, PER_PERIOD].map((place) => this.numbers.read(double, place));
    const [, , last] = this.context.space.store.loadPositions(members[members.length - 1]);
    const above = double.sub(double.add(last, centre[2]), middle);
    const height = double.sub(above, double.mul(period, double.nearest(double.mul(above, perPeriod))));
    return offsets.map((offset) => difference(offset, [centre[0], centre[1], double.sub(centre[2], height)]));
  }

  private shareOf({ members }: Interaction, points: readonly Triple<Real>[]): Real {
    const [{ cut, groupBit }, { store }] = [this.settings, this.context.space];
    if (cut === undefined) {
      const each = double.constant(1 / members.length);
      if (groupBit === 1) return double.constant(1);
      return double.sum(members.map((member) => double.select(double.maskFrom(store.inGroup(member, groupBit)), each)));
    }
    const heights = points.map(([, , z]) => z);
    const low = heights.reduce((a, b) => double.min(a, b));
    const high = double.add(
      heights.reduce((a, b) => double.max(a, b)),
      double.constant(LEAST_EXTENT),
    );
    const inside = double.sub(double.min(high, double.constant(cut)), double.max(low, double.constant(-cut)));
    return double.div(double.max(inside, double.constant(0)), double.sub(high, low));
  }

  /** Each central force f r, whose ends part at the rate v and the second rate b, adds -f r.v and -f' r.v - f (v.v + r.b). */
  private add(interaction: Interaction, tile: Int): void {
    const { lanes } = this.context.space.store;
    const [{ members }, central, points] = [interaction, interaction.centralForces(), this.pointsOf(interaction)];
    const factor = double.neg(this.shareOf(interaction, points));
    const addUp = (column: number, parts: readonly Real[]): void =>
      this.sums.add(tile, column, double.mul(factor, double.sum(parts)));
    const between = (vectors: readonly Triple<Real>[]): Triple<Real>[] =>
      central.map(({ first, second }) => difference(vectors[members.indexOf(first)], vectors[members.indexOf(second)]));
    const [apart, forces] = [
      between(points),
      central.map(({ forceOverDistance }) => double.convert(forceOverDistance)),
    ];
    const scopes = points.map((point) => new Scope(double).bindVector(POINT, 3, () => point));
    for (const [place, bend] of BENDS.entries()) {
      const [v, b] = [bend.first, bend.second].map((move) => between(scopes.map((scope) => scope.vector(move))));
      const rates =
        interaction.forceRates?.(
          v.map((rate) => triple((axis) => lanes.convert(rate[axis]))),
          true,
        ) ?? [];
      const stretch = apart.map((r, at) => dotOf(r, v[at]));
      addUp(place, [dotOf(forces, stretch)]);
      addUp(SECOND + place, [
        dotOf(
          rates.map((rate) => double.convert(rate)),
          stretch,
        ),
        dotOf(
          forces,
          apart.map((r, at) => double.add(dotOf(v[at], v[at]), dotOf(r, b[at]))),
        ),
      ]);
    }
    const cubes = between(scopes.map((scope) => triple(() => scope.value(POINT[2].pow(3)))));
    addUp(VOLUME, [
      dotOf(
        forces,
        apart.map((r, at) => double.mul(r[2], cubes[at][2])),
      ),
    ]);
  }
}

function centredOn(points: Float64Array, middle: number, period: number): Float64Array {
  const centre = [0, 0, 0];
  for (let at = 0; at < points.length; at++) centre[at % 3] += (3 * points[at]) / points.length;
  centre[2] = middle + (period && period * Math.round((centre[2] - middle) / period));
  return points.map((value, at) => value - centre[at % 3]);
}
