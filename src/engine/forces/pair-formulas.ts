/** What the layers of a pair force do to one pair, as formulas. */
import { differentiate, substitute } from '../../kernel/calculus.js';
import { constant, type Expr, ifLess, isZero, sqrt, sum, symbol } from '../../kernel/expr.js';
import type { ParameterTable } from '../../kernel/parameter-table.js';
import { Scope } from '../../kernel/scope.js';
import { cross, scaled, triple, type Vector } from '../../kernel/vector.js';
import type { Real } from '../../kernel/wasm/lanes.js';
import { quad, v128 } from '../../kernel/wasm/simd.js';
import type { PairBatch } from '../../pairs/pair-loop.js';
import { GAUSSIAN, mixLanes } from '../../system/noise.js';
import type { ForceContext } from '../contracts.js';
import { bindUniforms, thermalAmplitude } from '../step-values.js';
import { DISTANCE, forceOverDistance, ifCoincident, SEPARATION, SQUARED_DISTANCE, squaredLength } from './distance.js';
import { groupFilter, groupsIn } from './pair-exclusions.js';
import type { PairLayer, Row } from './pair-layer.js';
import { asConstants, isFixed, parameterTable, type Symbols, tabulate } from './parameters.js';

/** The sum of the local densities at the two particles. */
export const DENSITY = symbol('density');
/** The special-bond weight of the pair. */
const SHARE = symbol('share');

/** The drag on the first particle is -along (r . v) r - across (v - (r . v) r / r^2). */
export interface ThermostatFormulas {
  readonly along: Expr;
  readonly across: Expr;
  /** Over the distance. */
  readonly noise: Expr;
  readonly noiseAcross: Vector;
}

/** Before the cutoff is applied, and with the pair's share. Forces are over the distance. */
export interface LayerFormulas {
  readonly source: PairLayer;
  readonly name: string;
  readonly squaredCutoff: Expr;
  readonly share: Expr;
  readonly conservative?: { readonly force: Expr; readonly energy: Expr };
  readonly thermostat?: ThermostatFormulas;
  readonly density?: Expr;
  readonly closest?: Expr;
}

interface Interaction {
  readonly energy: Expr;
  readonly squaredCutoff: Expr;
}

/** Makes what acts between a pair out of a potential's own energy and cutoff. */
export type Law = (layer: PairLayer, own: Interaction, parameters: Symbols<string>) => Interaction;

export class PairFormulas {
  readonly layers: readonly LayerFormulas[];
  private readonly table: ParameterTable;
  /** The address of the key behind each symbol for random bits. */
  private readonly noiseKeys = new Map<Expr, number>();
  /** For each symbol of a share that groups can exclude, the pairs that keep it. */
  private readonly filters = new Map<Expr, (pairs: PairBatch) => Real>();

  constructor(
    private readonly context: ForceContext,
    layers: readonly PairLayer[],
    private readonly law: Law = (_, own) => own,
  ) {
    this.table = parameterTable(context, context.system.typeCount ** 2);
    this.layers = layers.flatMap((layer) => this.formulasOf(layer));
  }

  /** A number of each type, for the first particle and for the second. */
  byType(values: readonly number[]): Expr[] {
    const rows = [values.flatMap((value) => values.map(() => value)), values.flatMap(() => values)];
    return rows.map((column) => this.table.parameter(column));
  }

  private formulasOf(layer: PairLayer): LayerFormulas[] {
    const { potential } = layer;
    const { system } = this.context;
    const all = layer.rowsFor(system.typeCount);
    for (const rule of layer.exclude) {
      if (!('types' in rule)) continue;
      const [i, j] = rule.types.map((type) => system.checkType(type) - 1);
      all[i * system.typeCount + j] = all[j * system.typeCount + i] = undefined;
    }
    const acting = new Set([...new Set(all)].filter((row) => row && acts(layer, row)));
    if (acting.size === 0) return [];
    const rows = all.map((row) => (acting.has(row) ? row : undefined));
    const parameters = tabulate<string>(this.table, rows);
    const ownCutoff = this.table.parameter(rows.map((row) => layer.rangeOf(row) ** 2));
    const share = this.shareOf(layer);
    const own = potential.energy?.(DISTANCE, parameters, DENSITY);
    const { energy: bare, squaredCutoff } = own
      ? this.law(layer, { energy: own, squaredCutoff: ownCutoff }, parameters)
      : { energy: undefined, squaredCutoff: ownCutoff };
    const conservative = (unshifted: Expr): LayerFormulas['conservative'] => {
      const end = potential.range ? sqrt(squaredCutoff) : parameters.cutoff;
      const shifted = unshifted.sub((layer.shift && potential.energy?.(end, parameters, DENSITY)) || 0);
      const energy = potential.skipsCoincident ? ifCoincident(system.units, 0, shifted) : shifted;
      return { force: forceOverDistance(unshifted).mul(share), energy: energy.mul(share) };
    };
    return [
      {
        ...{ source: layer, name: potential.name, squaredCutoff, share },
        conservative: bare && conservative(bare),
        thermostat: this.thermostatOf(layer, parameters, share),
        density: potential.density?.(DISTANCE, parameters),
        closest: potential.closest?.(parameters),
      },
    ];
  }

  private shareOf({ exclude }: PairLayer): Expr {
    const rules = exclude.filter((rule) => groupsIn(rule).length > 0);
    if (rules.length === 0) return SHARE;
    const share = symbol(`share ${JSON.stringify(rules)}`);
    if (!this.filters.has(share)) this.filters.set(share, groupFilter(this.context, rules));
    return share;
  }

  // Espanol and Warren (1995): noise of strength sqrt(2 kT gamma) w balances a drag of gamma w^2.
  private thermostatOf(layer: PairLayer, parameters: Symbols<string>, share: Expr): ThermostatFormulas | undefined {
    const { potential, thermostat } = layer;
    const { system, stepValues, thermostats } = this.context;
    if (!potential.friction || !thermostat || thermostats === 'off') return undefined;
    const gaussian = (): Expr => {
      const drawn = symbol(`drawn${this.noiseKeys.size}`);
      this.noiseKeys.set(drawn, stepValues.noiseStream(thermostat.seed));
      return GAUSSIAN.shape(drawn);
    };
    const amplitude = thermalAmplitude(this.context, thermostat.ramp);
    const { gamma, weight } = potential.friction(DISTANCE, parameters);
    const overDistance = weight.div(DISTANCE);
    const zero = constant(0);
    const central = {
      along: gamma.mul(overDistance.pow(2)).mul(share),
      noise: amplitude.mul(sqrt(gamma)).mul(overDistance).mul(gaussian()).mul(sqrt(share)),
    };
    const side = potential.transverseFriction?.(DISTANCE, parameters);
    if (!side || isZero(side.gamma)) return { ...central, across: zero, noiseAcross: triple(() => zero) };
    // e x (three Gaussians) has unit variance at right angles to e, and changes sign with the order of the pair.
    const drawn = triple((axis) => (system.box.dimension === 3 || axis === 2 ? gaussian() : zero));
    const strength = amplitude.mul(sqrt(side.gamma)).mul(side.weight).div(DISTANCE).mul(sqrt(share));
    return {
      ...central,
      across: ifCoincident(system.units, 0, side.gamma.mul(side.weight.pow(2)).mul(share)),
      noiseAcross: scaled(cross(SEPARATION, drawn), strength),
    };
  }

  /** Zero beyond the layer's cutoff, and for the pairs that it leaves out. */
  inRange({ weight }: PairBatch, { squaredCutoff, share }: LayerFormulas, formula: Expr): Expr {
    // An excluded pair may overlap, and zero times infinity is not zero.
    const shared =
      weight || share !== SHARE ? ifLess(0, share, formula, 0) : substitute(formula, new Map([[SHARE, 1]]));
    return ifLess(SQUARED_DISTANCE, squaredCutoff, shared, 0);
  }

  /** The sum over the layers that act on the pair. */
  total(pairs: PairBatch, part: (layer: LayerFormulas) => Expr | undefined): Expr {
    return sum(this.layers.map((layer) => this.inRange(pairs, layer, part(layer) ?? constant(0))));
  }

  /** Knows all but velocities and densities. */
  scopeFor(pairs: PairBatch): Scope {
    const { first, second, separation, weight, identity } = pairs;
    const { space, system, stepValues } = this.context;
    const { store } = space;
    const { lanes } = store;
    const scope = new Scope(lanes, {
      table: this.table,
      rowOffsets: () =>
        quad((lane) =>
          store.typeOf(first[lane]).mul(system.typeCount).add(store.typeOf(second[lane])).mul(lanes.bytes),
        ),
    });
    if (weight) scope.bind(SHARE, () => weight);
    for (const [share, kept] of this.filters) {
      scope.bind(share, () => lanes.select(kept(pairs), weight ?? lanes.constant(1)));
    }
    for (const [drawn, key] of this.noiseKeys) {
      scope.bind(drawn, () => GAUSSIAN.draw(lanes, mixLanes(v128.xor(identity(), v128.load32Splat(key)))));
    }
    return bindUniforms(scope, stepValues)
      .bindVector(SEPARATION, system.box.dimension, () => separation)
      .define(SQUARED_DISTANCE, squaredLength(SEPARATION, system.units));
  }
}

/** The share of the squared cutoff over which a jump there is sampled. */
const JUMP_WINDOW = 0.02;

/**
 * The slope of a layer's force in r^2. A force that jumps adds -f(rc) delta(r^2 - rc^2). Only pairs inside the cutoff are
 * seen, so the weight 4 - 6 t stands for the delta: it is right for a density of pairs that is linear there.
 */
export function forceSlopeOf({ conservative, squaredCutoff }: LayerFormulas, jumps: boolean): Expr {
  const force = conservative?.force ?? constant(0);
  const smooth = differentiate(force, SQUARED_DISTANCE);
  if (!jumps) return smooth;
  const last = substitute(force, new Map([[SQUARED_DISTANCE, squaredCutoff.mul(1 - 1e-6)]]));
  const window = squaredCutoff.mul(JUMP_WINDOW);
  const depth = squaredCutoff.sub(SQUARED_DISTANCE).div(window);
  return smooth.add(ifLess(depth, 1, last.mul(depth.mul(6).sub(4)).div(window), 0));
}

/** Pairs with no energy at all, as where epsilon is zero, pass through each other, and 0 x r^-12 is not safe there. */
function acts(layer: PairLayer, row: Row): boolean {
  const { friction, density, energy } = layer.potential;
  if (layer.rangeOf(row) === 0) return false;
  if (friction || density) return true;
  if (!energy) return false;
  return !isFixed(row) || !Object.values(row).includes(0) || !isZero(energy(DISTANCE, asConstants(row), DENSITY));
}
