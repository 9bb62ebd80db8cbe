import { differentiate } from '../../kernel/calculus.js';
import { constant, type Expr, isZero, sum } from '../../kernel/expr.js';
import { dot, plus, scaled, triple, type Vector, vectorSymbol } from '../../kernel/vector.js';
import type { Real } from '../../kernel/wasm/lanes.js';
import type { PairBatch } from '../../pairs/pair-loop.js';
import type { Phase, Program } from '../../parallel/program.js';
import type { ForceContext, ForceProvider, Pass } from '../contracts.js';
import { pairInteraction, type TallySink, type Term } from '../interactions.js';
import type { TermTotals } from '../thermo.js';
import { SEPARATION, SQUARED_DISTANCE, singularity } from './distance.js';
import { LocalDensity } from './local-density.js';
import { OverlapGuard } from './overlap-guard.js';
import { DENSITY, forceSlopeOf, type LayerFormulas, PairFormulas } from './pair-formulas.js';
import type { PairLayer } from './pair-layer.js';
import { splitThermostat } from './split-thermostat.js';
import { tailCorrection } from './tail-correction.js';

const RELATIVE_VELOCITY = vectorSymbol('relativeVelocity');

/** One term's part in a pair's interaction, before the cutoff is applied. */
interface Contribution {
  readonly term: Term;
  /** Along the separation, and over the distance. */
  readonly force: Expr;
  /** Any other force on the first particle. */
  readonly sideways?: Vector;
  readonly energy?: Expr;
}

/** All the layers of a pair force, as one kernel. */
export class PairKernel implements ForceProvider {
  readonly terms: readonly Term[];
  readonly tiles: number;
  readonly compileThermostat: ((program: Program) => Phase[]) | undefined;
  private readonly formulas: PairFormulas;
  private readonly contributions: ReadonlyMap<LayerFormulas, readonly Contribution[]>;
  private readonly density: LocalDensity | undefined;
  private readonly guard: OverlapGuard | undefined;
  private readonly tails: readonly (() => TermTotals)[];

  constructor(
    private readonly context: ForceContext,
    layers: readonly PairLayer[],
  ) {
    const formulas = new PairFormulas(context, layers);
    this.formulas = formulas;
    this.contributions = new Map(formulas.layers.map((layer) => [layer, this.contributionsOf(layer)]));
    this.terms = [...this.contributions.values()].flat().map(({ term }) => term);
    this.tiles = context.space.grid.tiles.capacity;
    this.density = LocalDensity.create(context, formulas);
    this.guard = formulas.layers.some(({ closest }) => closest) ? new OverlapGuard(context, formulas) : undefined;
    this.tails = layers.flatMap((layer) => tailCorrection(context, layer) ?? []);
    this.compileThermostat = splitThermostat(context, formulas);
  }

  private contributionsOf({ name, source, conservative, thermostat }: LayerFormulas): Contribution[] {
    const { thermostats, velocityGradient: gradient } = this.context;
    const hasDensity = conservative && !isZero(differentiate(conservative.energy, DENSITY));
    const form = hasDensity ? 'not conservative' : source.potential.form;
    const own: Contribution[] = conservative ? [{ term: { kind: 'pair', name, form }, ...conservative }] : [];
    if (!thermostat || thermostats) return own;
    const { along, across, noise, noiseAcross } = thermostat;
    const flow = triple((axis) => (gradient ? dot(gradient[axis], SEPARATION) : constant(0)));
    const velocity = plus(RELATIVE_VELOCITY, flow);
    const central = isZero(across);
    return [
      ...own,
      {
        term: { kind: 'drag', name },
        force: across.div(SQUARED_DISTANCE).sub(along).mul(dot(SEPARATION, velocity)),
        sideways: central ? undefined : scaled(velocity, across.neg()),
      },
      { term: { kind: 'noise', name }, force: noise, sideways: central ? undefined : noiseAcross },
    ];
  }

  volumeTerms(): TermTotals[] {
    return this.tails.map((totals) => totals());
  }

  compile(program: Program, { tally, replay = false }: Pass): Phase[] {
    if (this.terms.length === 0) return [];
    const forces = this.context.pairLoop().compile(program, tally ? 'pairs+tally' : 'pairs', (tile, thread) => {
      const sink = tally?.(tile, thread);
      return { batch: (pairs) => this.writeBatch(pairs, sink, replay), close: () => sink?.close?.() };
    });
    return this.density && !replay ? [...this.density.compile(program), ...forces] : forces;
  }

  private writeBatch(pairs: PairBatch, sink: TallySink | undefined, replay: boolean): void {
    const { formulas, context } = this;
    const { store } = context.space;
    const { lanes } = store;
    const { box, units } = context.system;
    const { first, second, separation } = pairs;
    const scope = formulas
      .scopeFor(pairs)
      .bindVector(RELATIVE_VELOCITY, box.dimension, () =>
        store.difference(store.frictionVelocities(replay), first, second),
      );
    this.density?.bind(scope, pairs);
    const totalOf = (part: (contribution: Contribution) => Expr | undefined): Expr =>
      formulas.total(pairs, (layer) => sum(this.contributions.get(layer)?.map((each) => part(each) ?? 0) ?? []));
    if (!replay) {
      this.guard?.write(scope, pairs);
      const plain = scope.value(totalOf(({ force }) => force));
      const total = sink
        ? lanes.add(plain, scope.value(totalOf(({ energy }) => energy && singularity(energy, units))))
        : plain;
      const force = triple((axis) => {
        const [along, aside] = [lanes.mul(total, separation[axis]), totalOf(({ sideways }) => sideways?.[axis])];
        return isZero(aside) ? along : lanes.add(along, scope.value(aside));
      });
      pairs.push(force);
    }
    if (!sink) return;
    const occupied = pairs.occupied();
    for (const [layer, contributions] of this.contributions) {
      const measured = (formula: Expr): Real =>
        lanes.select(occupied, scope.value(formulas.inRange(pairs, layer, formula)));
      for (const { term, force, sideways, energy } of contributions) {
        sink.add(
          pairInteraction(lanes, pairs, {
            term,
            energy: energy && (() => measured(energy)),
            forceOverDistance: () => measured(force),
            forceSlope: energy && ((jumps) => measured(forceSlopeOf(layer, jumps))),
            sideways: sideways && (() => triple((axis) => measured(sideways[axis]))),
          }),
        );
      }
    }
  }
}
