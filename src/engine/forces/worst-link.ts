import { HANDLE_SHIFT } from '../../pairs/store.js';
import * as Portable from '../../portable/math.js';
import type { Point } from '../../system/box.js';
import { ARITY, type BondedKind } from '../../system/topology.js';
import type { ForceContext } from '../contracts.js';
import { recordAt, rounded } from '../diagnosis.js';

/** For a message: the worst of the links between successive members of the terms of one kind. */
export function describeWorstLink(
  { system, space, clock }: ForceContext,
  { kind, name }: { readonly kind: BondedKind; readonly name: string },
  badness: (separation: Point, type: number) => number,
): string {
  const { store, geometry } = space;
  const [{ types, members }, arity] = [system.terms(kind), ARITY[kind]];
  const handles = store.enableHandleLookup();
  const positionOf = (id: number): Point =>
    recordAt(store.position.sorted, handles[system.particles.indexOf(id)] >> HANDLE_SHIFT);
  let worst = { ids: [0, 0], length: 0, badness: -Infinity };
  for (let at = 0; at < members.length; at++) {
    if (at % arity === 0) continue;
    const ids = [members[at - 1], members[at]];
    const separation = geometry.box.separation(positionOf(ids[0]), positionOf(ids[1]));
    const own = badness(separation, types[Math.floor(at / arity)]);
    if (own > worst.badness) worst = { ids, length: Portable.hypot(...separation), badness: own };
  }
  const link = kind === 'bond' ? `the ${name} bond` : `the link of a ${name} ${kind}`;
  return `${link} between particles ${worst.ids.join(' and ')} is ${rounded(worst.length)} long on step ${clock.step}`;
}
