import { checkInteger, LamellaError } from '../../errors.js';
import type { ParameterTable } from '../../kernel/parameter-table.js';
import { Scope } from '../../kernel/scope.js';
import type { Triple } from '../../kernel/vector.js';
import { loadInt } from '../../kernel/wasm/int.js';
import type { Real } from '../../kernel/wasm/lanes.js';
import { quad } from '../../kernel/wasm/simd.js';
import type { Handles } from '../../pairs/store.js';
import type { Alarm } from '../../parallel/alarms.js';
import type { Phase, Program } from '../../parallel/program.js';
import { dotProduct, type Point } from '../../system/box.js';
import { ARITY, type BondedKind } from '../../system/topology.js';
import type { Force, ForceContext, ForceProvider, Pass } from '../contracts.js';
import type { Interaction, Term } from '../interactions.js';
import {
  type Coefficients,
  checkParameters,
  type Potential,
  parameterTable,
  type Symbols,
  tabulate,
} from './parameters.js';
import { type ListedBatch, TermList } from './term-list.js';
import { describeWorstLink } from './worst-link.js';

export type BondedCoefficients<K extends string> = Coefficients<K> & {
  /** Every type, if left out. */
  readonly type?: number;
};

export interface BondedOptions {
  /** The types of term that the force acts on. All, by default. */
  readonly types?: readonly number[];
}

/** @internal Four bonded terms. */
export interface BondedBatch {
  readonly members: readonly Handles[];
  /** Each member's position less that of the next, to the nearest image. */
  readonly links: readonly Triple<Real>[];
  /** Knows the parameters. */
  readonly scope: Scope;
  /** Zeroes the lanes that only fill up a tile. Their forces go to the dummy particle. */
  occupiedOnly(value: Real): Real;
  readonly term: Term;
  /** Whether the step is measured. */
  readonly measured: boolean;
}

/** @internal Given the parameters, as symbols and by type, it returns what works out a batch. */
export type BondedKernel<K extends string> = (
  context: ForceContext,
  parameters: Symbols<K>,
  rows: readonly (Coefficients<K> | undefined)[],
) => (batch: BondedBatch) => Interaction;

/** @internal A force on the terms of one kind. */
export function bondedForce<K extends string>(
  kind: BondedKind,
  potential: Potential<K>,
  coefficients: readonly BondedCoefficients<K>[],
  options: BondedOptions | undefined,
  kernel: BondedKernel<K>,
): Force {
  const { name } = potential;
  const entries = coefficients.map((entry) => ({
    type: entry.type,
    values: checkParameters(potential, entry, ['type']),
  }));
  const chosen = options?.types && [...options.types];
  const rowsFor = (typeCount: number): (Coefficients<K> | undefined)[] => {
    const rowOf = (type: number): number => checkInteger(`the ${kind} type`, type, 1, typeCount) - 1;
    const given = new Array<Coefficients<K> | undefined>(typeCount).fill(undefined);
    for (const { type, values } of entries) {
      if (type === undefined) given.fill(values);
      else given[rowOf(type)] = values;
    }
    const acting = chosen && new Set(chosen.map(rowOf));
    return given.map((values, row) => {
      if (acting && !acting.has(row)) return undefined;
      if (values) return values;
      throw new LamellaError(
        `${kind} type ${row + 1} has no coefficients for ${name}`,
        `Set them, in a script with "${kind}_coeff ${row + 1} ...".`,
      );
    });
  };
  return {
    name,
    cutoffIn: () => 0,
    prepare: (context) => {
      const { typeCount, types } = context.system.terms(kind);
      const rows = rowsFor(typeCount);
      if (!types.some((type) => rows[type - 1])) return [];
      const table = parameterTable(context, typeCount);
      const writeBatch = kernel(context, tabulate(table, rows), rows);
      return [new BondedLoop(context, kind, potential, (type) => !!rows[type - 1], table, writeBatch)];
    },
  };
}

class BondedLoop implements ForceProvider {
  readonly terms: readonly Term[];
  readonly tiles: number;
  private readonly list: TermList;
  private readonly rowOffsets: Int32Array;
  private readonly ambiguous: Alarm;

  constructor(
    private readonly context: ForceContext,
    private readonly kind: BondedKind,
    { name, form }: Pick<Term, 'name' | 'form'>,
    actsOn: (type: number) => boolean,
    private readonly table: ParameterTable,
    private readonly writeBatch: (batch: BondedBatch) => Interaction,
  ) {
    const { arena, system, space } = context;
    const { store } = space;
    const [terms, arity] = [system.terms(kind), ARITY[kind]];
    const all = terms.types;
    const indices = terms.memberIndices().filter((_, at) => actsOn(all[Math.floor(at / arity)]));
    const types = all.filter(actsOn);
    this.terms = [{ kind, name, form }];
    this.ambiguous = context.alarms.add(() => {
      const { box } = space.geometry;
      const periodic = box.axes.filter((axis) => box.isPeriodic(axis));
      const spanOf = (link: Point, type: number): number =>
        actsOn(type) ? Math.max(...periodic.map((axis) => Math.abs(dotProduct(box.inverse[axis], link)))) : 0;
      throw new LamellaError(
        `${describeWorstLink(context, { kind, name }, spanOf)}, which is half the box`,
        'It joins the nearest images, so it must be shorter. Enlarge the box, or check the topology and the time step.',
      );
    });
    this.list = new TermList(arena, store, indices, arity);
    this.tiles = this.list.tiles;
    this.rowOffsets = this.list.fill(arena.int32(this.list.length), (term) => (types[term] - 1) * store.lanes.bytes);
  }

  compile(program: Program, { tally, replay }: Pass): Phase[] {
    const { store, geometry } = this.context.space;
    const { lanes } = store;
    return this.list.compile(program, tally ? `${this.kind}s+tally` : `${this.kind}s`, 'Bond', (tile, thread) => {
      const sink = tally?.(tile, thread);
      const batch = ({ members, at, occupied }: ListedBatch): void => {
        const rowOffsets = (): Handles => quad((lane) => loadInt(this.rowOffsets.byteOffset + 4 * lane, at));
        const scope = new Scope(lanes, { table: this.table, rowOffsets });
        const occupiedOnly = (value: Real): Real => lanes.select(occupied, value);
        const links = members.slice(1).map((next, place) => geometry.separation(members[place], next).vector);
        for (const link of links) this.ambiguous.raiseIf(geometry.nearsHalfBox(link));
        const interaction = this.writeBatch({
          members,
          links,
          scope,
          occupiedOnly,
          term: this.terms[0],
          measured: !!sink,
        });
        if (!replay)
          for (const [place, { force }] of interaction.bodies().entries()) store.addForces(force, members[place]);
        sink?.add(interaction);
      };
      return { batch, close: () => sink?.close?.() };
    });
  }
}
