import type { Reals } from '../../kernel/arena.js';
import { differentiate } from '../../kernel/calculus.js';
import { constant, type Expr, sum, symbol } from '../../kernel/expr.js';
import { Scope } from '../../kernel/scope.js';
import { scaled, triple, type Vector, vectorSymbol } from '../../kernel/vector.js';
import type { Int } from '../../kernel/wasm/int.js';
import type { Real } from '../../kernel/wasm/lanes.js';
import { quad } from '../../kernel/wasm/simd.js';
import type { PairBatch } from '../../pairs/pair-loop.js';
import { type Handles, handlesFrom } from '../../pairs/store.js';
import type { Phase, Program } from '../../parallel/program.js';
import type { ForceContext, ForceProvider, Pass } from '../contracts.js';
import { pairInteraction, type TallySink, type Term } from '../interactions.js';
import { CentralFeed } from './central-feed.js';
import { DISTANCE, forceOverDistance, SEPARATION, SQUARED_DISTANCE, squaredLength } from './distance.js';
import { NeighbourhoodList } from './neighbourhood-list.js';
import { invariantsOf, type NeighbourhoodPotential } from './neighbourhood-potential.js';
import { Neighbourhoods } from './neighbourhoods.js';

const SHARE = symbol('share');
/** A particle has four records. The last of the first is unused. */
const RECORDS = ['amounts', 'first moment', 'squares', 'products'];
const MOMENTS = RECORDS.map(vectorSymbol);
/** The slopes of the energy in the moments, for the first particle of a pair and for the second. */
const SLOPES = [0, 1].map((side) => RECORDS.map((name) => vectorSymbol(`slope in ${name} ${side}`)));

/** What a neighbour at `offset` adds to each record. */
function momentsOf({ count, weight }: NeighbourhoodPotential, offset: Vector): Vector[] {
  const own = weight(DISTANCE).mul(SHARE);
  return [
    [count(DISTANCE).mul(SHARE), own, constant(0)],
    scaled(offset, own),
    triple((axis) => offset[axis].pow(2).mul(own)),
    triple((axis) => offset[(axis + 1) % 3].mul(offset[(axis + 2) % 3]).mul(own)),
  ];
}

function energyOf({ energy }: NeighbourhoodPotential): Expr {
  const [[count, others], first, squares, products] = MOMENTS;
  const gyration = triple((a) =>
    triple((b) => (a === b ? squares[a] : products[3 - a - b]).sub(first[a].mul(first[b]).div(others.add(1)))),
  );
  return energy(count, invariantsOf(gyration));
}

/**
 * As in an embedded-atom model, one pass over the pairs sums moments, each particle turns them into the slopes of its
 * energy, and a second pass gives the forces. Those are not central, so a replay shows central ones with the same sum.
 */
export class NeighbourhoodKernel implements ForceProvider {
  readonly terms: readonly Term[];
  readonly tiles: number;
  readonly clusters: Neighbourhoods;
  /** The moments by slot, and then the slopes in their place. */
  private readonly records: readonly Reals[];
  private readonly isMember: Reals;
  private feed: CentralFeed | undefined;

  /** `members` says for each type whether it takes part. */
  constructor(
    private readonly context: ForceContext,
    private readonly potential: NeighbourhoodPotential,
    members: readonly boolean[],
  ) {
    const { arena, space } = context;
    const { lanes, slotCapacity, chunkCapacity } = space.store;
    this.terms = [{ kind: 'pair', name: potential.name, form: 'many-body' }];
    this.tiles = Math.max(space.grid.tiles.capacity, chunkCapacity);
    this.records = RECORDS.map(() => arena.reals(lanes.bytes, 4 * (slotCapacity + 1)));
    this.isMember = arena.reals(lanes.bytes, members.length);
    this.isMember.set(members.map(Number));
    const list = new NeighbourhoodList(context, (pairs) => this.scopeFor(pairs).value(SHARE));
    this.clusters = new Neighbourhoods(list, potential);
  }

  compile(program: Program, { tally, replay }: Pass): Phase[] {
    const [{ store }, loop] = [this.context.space, this.context.pairLoop()];
    if (replay && tally) {
      this.feed ??= new CentralFeed(this.context, this.terms[0]);
      this.clusters.compile(program);
      return [this.feed.compile(program, tally, (sink) => this.clusters.centralForces(sink))];
    }
    const clear = (): undefined => {
      for (const record of this.records) record.fill(0, 0, 4 * store.slots);
    };
    const moments = program.once([this], () =>
      loop.compile(program, 'moments', () => ({ batch: (pairs) => this.writeMoments(pairs), close: () => undefined })),
    );
    const slopes = program.job('slopes of moments', (chunk, thread) => {
      const sink = tally?.(chunk, thread);
      store.forChunk(chunk, (slot) => this.writeSlopes(slot, sink));
      sink?.close?.();
    });
    const forces = loop.compile(program, 'neighbourhoods', (tile, thread) => {
      const sink = tally?.(tile, thread);
      return { batch: (pairs) => this.writeForces(pairs, sink), close: () => sink?.close?.() };
    });
    return [
      { section: 'Pair', run: clear },
      ...moments,
      { section: 'Pair', run: () => slopes(store.chunks) },
      ...forces,
    ];
  }

  // The rest writes kernel code.

  private scopeFor({ first, second, separation, weight, occupied }: PairBatch): Scope {
    const [{ store }, { units }] = [this.context.space, this.context.system];
    const { lanes } = store;
    const membership = (handles: Handles): Real =>
      lanes.gather(
        this.isMember.byteOffset,
        quad((lane) => store.typeOf(handles[lane]).mul(lanes.bytes)),
      );
    const scope = new Scope(lanes).bindVector(SEPARATION, 3, () => separation);
    return scope.define(SQUARED_DISTANCE, squaredLength(SEPARATION, units)).bind(SHARE, () => {
      const factors = [
        ...(this.isMember.includes(0) ? [first, second].map(membership) : []),
        ...(weight ? [weight] : []),
      ];
      const share = factors.reduce((a, b) => lanes.mul(a, b), lanes.select(occupied(), lanes.constant(1)));
      return lanes.choose(scope.value(SQUARED_DISTANCE), lanes.constant(this.potential.cutoff ** 2), share);
    });
  }

  /** What each particle of a pair gets from the other. */
  private get exchanged(): Vector[][] {
    return [-1, 1].map((sign) => momentsOf(this.potential, scaled(SEPARATION, sign)));
  }

  private writeMoments(pairs: PairBatch): void {
    const [{ store }, scope] = [this.context.space, this.scopeFor(pairs)];
    const { lanes } = store;
    for (const [side, moments] of this.exchanged.entries()) {
      const handles = side ? pairs.second : pairs.first;
      for (const [place, moment] of moments.entries()) {
        for (const [lane, row] of lanes.rows(scope.vector(moment)).entries()) {
          store.updateRow(this.records[place], handles[lane], (old) => lanes.addRows(old, row));
        }
      }
    }
  }

  private bindRecords(scope: Scope, names: readonly Vector[], handles: Handles): void {
    for (const [place, record] of this.records.entries()) {
      scope.bindVector(names[place], 3, () => this.context.space.store.loadVectors(record, handles));
    }
  }

  private writeSlopes(slot: Int, sink: TallySink | undefined): void {
    const [{ store }, handles, energy] = [this.context.space, handlesFrom(slot), energyOf(this.potential)];
    const { lanes } = store;
    const scope = new Scope(lanes);
    this.bindRecords(scope, MOMENTS, handles);
    const slopes = MOMENTS.map((moment) => scope.vector(triple((axis) => differentiate(energy, moment[axis]))));
    const zero = lanes.constant(0);
    sink?.add(
      pairInteraction(
        lanes,
        { first: handles, second: handles, separation: [zero, zero, zero] },
        {
          term: this.terms[0],
          energy: () => lanes.select(lanes.maskFrom(store.occupied(slot)), scope.value(energy)),
          forceOverDistance: () => zero,
        },
      ),
    );
    for (const [place, record] of this.records.entries()) store.storeVectors(record, handles, slopes[place]);
  }

  private writeForces(pairs: PairBatch, sink: TallySink | undefined): void {
    const [{ store }, scope] = [this.context.space, this.scopeFor(pairs)];
    const { lanes } = store;
    for (const [side, handles] of [pairs.first, pairs.second].entries()) this.bindRecords(scope, SLOPES[side], handles);
    // To first order, this is how the energy of the two depends on their separation.
    const slopes = SLOPES.flat(2);
    const energy = sum(this.exchanged.flat(2).map((moment, place) => moment.mul(slopes[place])));
    const occupied = pairs.occupied();
    const interaction = pairInteraction(lanes, pairs, {
      term: this.terms[0],
      forceOverDistance: () => lanes.select(occupied, scope.value(forceOverDistance(energy))),
      sideways: () =>
        triple((axis) => lanes.select(occupied, scope.value(differentiate(energy, SEPARATION[axis]).neg()))),
    });
    pairs.push(interaction.bodies()[0].force);
    sink?.add(interaction);
  }
}
