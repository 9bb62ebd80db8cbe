import type { Real } from '../../kernel/wasm/lanes.js';
import { gather32, i32x4, quad, type Vec, v128 } from '../../kernel/wasm/simd.js';
import type { PairBatch } from '../../pairs/pair-loop.js';
import type { ForceContext } from '../contracts.js';

/** The pairs of two types, those between two groups, or those in a group that share a molecule or do not. */
export type Exclusion =
  | { readonly types: readonly [number, number] }
  | { readonly groups: readonly [string, string] }
  | { readonly group: string; readonly molecules: 'same' | 'different' };

/** @internal */
export const groupsIn = (rule: Exclusion): readonly string[] =>
  'groups' in rule ? rule.groups : 'group' in rule ? [rule.group, rule.group] : [];

/** @internal Returns what writes the mask of the pairs that no rule about groups leaves out. */
export function groupFilter(context: ForceContext, rules: readonly Exclusion[]): (pairs: PairBatch) => Real {
  const { arena, system, space } = context;
  const { store } = space;
  const molecules = rules.some((rule) => 'molecules' in rule)
    ? store.followRows(arena.int32(store.capacity + 1))
    : undefined;
  molecules?.set(system.particles.molecules);
  return ({ first, second }) => {
    const [own, other] = [first, second].map(
      (handles) =>
        molecules &&
        gather32(
          molecules.byteOffset,
          quad((lane) => store.indexOf(handles[lane]).shl(2)),
        ),
    );
    const excluded = rules.map((rule) => {
      const [a, b] = groupsIn(rule).map((name) => system.groups.bit(name));
      const from = (bit: number, to: number): Vec => v128.and(store.inGroup(first, bit), store.inGroup(second, to));
      const between = a === b ? from(a, a) : v128.or(from(a, b), from(b, a));
      if (!('molecules' in rule && own && other)) return between;
      return v128.and(between, i32x4[rule.molecules === 'same' ? 'eq' : 'ne'](own, other));
    });
    return store.lanes.maskFrom(v128.not(excluded.reduce((a, b) => v128.or(a, b))));
  };
}
