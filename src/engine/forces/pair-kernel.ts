import { substitute } from '../../kernel/calculus.js';
import { constant, type Expr, ifLess, isZero, sqrt, sum, symbol } from '../../kernel/expr.js';
import { ParameterTable, Scope } from '../../kernel/scope.js';
import { dot, triple, vectorSymbol } from '../../kernel/vector.js';
import type { Real } from '../../kernel/wasm/lanes.js';
import { quad, v128 } from '../../kernel/wasm/simd.js';
import type { PairBatch } from '../../pairs/pair-loop.js';
import type { Phase, Program } from '../../parallel/program.js';
import { GAUSSIAN, mixLanes } from '../../system/noise.js';
import type { ForceContext, ForceProvider, Pass } from '../contracts.js';
import { pairInteraction, type TallySink, type Term } from '../interactions.js';
import { bindUniforms, thermalAmplitude } from '../step-values.js';
import {
  DISTANCE,
  forceOverDistance,
  ifCoincident,
  SEPARATION,
  SQUARED_DISTANCE,
  singularity,
  squaredLength,
} from './distance.js';
import type { PairLayer } from './pair-layer.js';
import { asConstants, type Symbols, tabulate, type Values } from './parameters.js';

const RELATIVE_VELOCITY = vectorSymbol('relativeVelocity');
/** The special-bond weight of the pair. */
const SHARE = symbol('share');

/** One term's part in a pair's interaction, before the cutoff is applied. */
interface Contribution {
  readonly term: Term;
  readonly force: Expr;
  readonly energy?: Expr;
}

interface LayerFormulas {
  readonly squaredCutoff: Expr;
  readonly contributions: readonly Contribution[];
}

/** All the layers of a pair force, as one kernel. */
export class PairKernel implements ForceProvider {
  readonly terms: readonly Term[];
  readonly tiles: number;
  private readonly table: ParameterTable;
  private readonly layers: readonly LayerFormulas[];
  /** The address of the key behind each symbol for random bits. */
  private readonly noiseKeys = new Map<Expr, number>();

  constructor(
    private readonly context: ForceContext,
    layers: readonly PairLayer[],
  ) {
    const { arena, space, system } = context;
    this.table = new ParameterTable(arena, space.store.lanes, system.typeCount ** 2);
    this.layers = layers.flatMap((layer) => this.formulasOf(layer));
    this.terms = this.layers.flatMap(({ contributions }) => contributions.map(({ term }) => term));
    this.tiles = space.grid.tileCapacity;
  }

  private formulasOf(layer: PairLayer): LayerFormulas[] {
    const all = layer.rowsFor(this.context.system.typeCount);
    const acting = new Set([...new Set(all)].filter((row) => row && acts(layer, row)));
    const rows = all.map((row) => (acting.has(row) ? row : undefined));
    const [example] = acting;
    if (!example) return [];
    // Pairs that a layer leaves out borrow another's parameters, so that those which are all alike still fold.
    const parameters = tabulate(
      this.table,
      rows.map((row) => row ?? example),
    );
    const squaredCutoff = this.table.parameter(rows.map((row) => (row?.cutoff ?? 0) ** 2));
    const contributions = [...conservativePart(layer, parameters), ...this.thermostatParts(layer, parameters)];
    return [{ squaredCutoff, contributions }];
  }

  // Espanol and Warren (1995): noise of strength sqrt(2 kT gamma) w balances a drag of gamma w^2.
  private thermostatParts({ potential, thermostat }: PairLayer, parameters: Symbols<string>): Contribution[] {
    if (!potential.friction || !thermostat) return [];
    const { gamma, weight } = potential.friction(DISTANCE, parameters);
    const drawn = symbol(`drawn${this.noiseKeys.size}`);
    this.noiseKeys.set(drawn, this.context.stepValues.noiseStream(thermostat.seed));
    const along = weight.div(DISTANCE);
    const drag = gamma.mul(along.pow(2)).mul(dot(SEPARATION, RELATIVE_VELOCITY)).neg();
    const noise = thermalAmplitude(this.context, thermostat.ramp)
      .mul(sqrt(gamma))
      .mul(along)
      .mul(GAUSSIAN.shape(drawn));
    return [
      { term: { kind: 'drag', name: potential.name }, force: drag.mul(SHARE) },
      { term: { kind: 'noise', name: potential.name }, force: noise.mul(sqrt(SHARE)) },
    ];
  }

  compile(program: Program, { tally, replay = false }: Pass): Phase[] {
    if (this.layers.length === 0) return [];
    return this.context.pairLoop().compile(program, tally ? 'pairs+tally' : 'pairs', (tile, thread) => {
      const sink = tally?.(tile, thread);
      return { batch: (pairs) => this.writeBatch(pairs, sink, replay), close: () => sink?.close?.() };
    });
  }

  private writeBatch(pairs: PairBatch, sink: TallySink | undefined, replay: boolean): void {
    const { store } = this.context.space;
    const { lanes } = store;
    const { first, second, separation } = pairs;
    const scope = this.scopeFor(pairs, replay);
    const inRange = ({ squaredCutoff }: LayerFormulas, formula: Expr): Expr => {
      // An excluded pair may overlap, and zero times infinity is not zero.
      const shared = pairs.weight ? ifLess(0, SHARE, formula, 0) : substitute(formula, new Map([[SHARE, 1]]));
      return ifLess(SQUARED_DISTANCE, squaredCutoff, shared, 0);
    };
    const totalOf = (part: (contribution: Contribution) => Expr): Real =>
      scope.value(sum(this.layers.map((layer) => inRange(layer, sum(layer.contributions.map(part))))));
    if (!replay) {
      const plain = totalOf(({ force }) => force);
      const total = sink
        ? lanes.add(
            plain,
            totalOf(({ energy }) => singularity(energy ?? constant(0))),
          )
        : plain;
      store.addForces(
        triple((axis) => lanes.mul(total, separation[axis])),
        first,
        second,
      );
    }
    if (!sink) return;
    const occupied = pairs.occupied();
    for (const layer of this.layers) {
      const measured = (formula: Expr): Real => lanes.select(occupied, scope.value(inRange(layer, formula)));
      for (const { term, force, energy } of layer.contributions) {
        sink.add(
          pairInteraction(lanes, pairs, {
            term,
            energy: energy && (() => measured(energy)),
            forceOverDistance: () => measured(force),
          }),
        );
      }
    }
  }

  private scopeFor({ first, second, separation, weight, identity }: PairBatch, replay: boolean): Scope {
    const { space, system, stepValues } = this.context;
    const { store } = space;
    const { lanes } = store;
    const { dimension } = system.box;
    const scope = new Scope(lanes, {
      table: this.table,
      rowOffsets: () =>
        quad((lane) =>
          store.typeOf(first[lane]).mul(system.typeCount).add(store.typeOf(second[lane])).mul(lanes.bytes),
        ),
    });
    if (weight) scope.bind(SHARE, () => weight);
    for (const [drawn, key] of this.noiseKeys) {
      scope.bind(drawn, () => GAUSSIAN.draw(lanes, mixLanes(v128.xor(identity(), v128.load32Splat(key)))));
    }
    const velocities = store.frictionVelocities(replay);
    return bindUniforms(scope, stepValues)
      .bindVector(SEPARATION, dimension, () => separation)
      .bindVector(RELATIVE_VELOCITY, dimension, () => store.difference(velocities, first, second))
      .define(SQUARED_DISTANCE, squaredLength(SEPARATION));
  }
}

/** Pairs with no energy at all, as where epsilon is zero, pass through each other, and 0 x r^-12 is not safe there. */
function acts({ potential }: PairLayer, row: Values<string>): boolean {
  if (row.cutoff === 0) return false;
  if (potential.friction || !Object.values(row).includes(0)) return true;
  const energy = potential.energy?.(DISTANCE, asConstants(row));
  return energy !== undefined && !isZero(energy);
}

function conservativePart({ potential, shift }: PairLayer, parameters: Symbols<string>): Contribution[] {
  if (!potential.energy) return [];
  const bare = potential.energy(DISTANCE, parameters);
  const shifted = bare.sub(shift ? potential.energy(parameters.cutoff, parameters) : constant(0));
  const energy = potential.skipsCoincident ? ifCoincident(0, shifted) : shifted;
  return [
    {
      term: { kind: 'pair', name: potential.name },
      force: forceOverDistance(bare).mul(SHARE),
      energy: energy.mul(SHARE),
    },
  ];
}
