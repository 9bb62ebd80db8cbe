/** Where the stress of an interaction is taken to lie. This writes kernel code. */
import { type Interaction, virialOf } from '../engine/interactions.js';
import { COMPONENTS } from '../engine/thermo.js';
import { type Triple, triple } from '../kernel/vector.js';
import { double, type Lanes, type Real } from '../kernel/wasm/lanes.js';
import type { Handles } from '../pairs/store.js';
import { dotOf, inDouble } from './records.js';

/**
 * `central` spreads central forces along the lines between particles (Irving and Kirkwood 1950), and is the only one in
 * mechanical balance. `goetz-lipowsky` splits many-body terms into forces that are not central (Goetz and Lipowsky
 * 1998), and keeps the symmetric part. `per-atom` puts an equal share of each virial on each member.
 */
export type Decomposition = 'central' | 'goetz-lipowsky' | 'per-atom';

/** @internal A tensor at a particle, or spread along a step from it. */
export interface Deposit {
  readonly from: Handles;
  readonly step?: Triple<Real>;
  readonly tensor: readonly Real[];
}

/** @internal Idle lanes may hold particles that are far apart, so their steps are cut to nothing. */
export function stepAgainst(separation: Triple<Real>, strength: Real): Triple<Real> {
  const acts = double.less(double.constant(0), double.abs(strength));
  return triple((axis) => double.select(acts, double.neg(separation[axis])));
}

function central(_: Lanes, interaction: Interaction): Deposit[] {
  return interaction.centralForces().map(({ first, separation: apart, forceOverDistance }) => {
    const [separation, strength] = [inDouble(apart), double.convert(forceOverDistance)];
    const force = separation.map((part) => double.mul(part, strength));
    const tensor = COMPONENTS.map(([a, b]) => double.mul(separation[a], force[b]));
    return { from: first, step: stepAgainst(separation, strength), tensor };
  });
}

/** Member j pushes member i with (F_i - F_j) / n. */
function goetzLipowsky(lanes: Lanes, interaction: Interaction): Deposit[] {
  const { members } = interaction;
  if (members.length === 2) return central(lanes, interaction);
  const bodies = interaction
    .bodies()
    .map(({ offset, force }) => ({ offset: inDouble(offset), force: inDouble(force) }));
  return bodies.flatMap((first, i) =>
    bodies.slice(i + 1).map((second) => {
      const separation = triple((axis) => double.sub(first.offset[axis], second.offset[axis]));
      const force = triple((axis) => double.sub(first.force[axis], second.force[axis]));
      const tensor = COMPONENTS.map(([a, b]) =>
        double.mul(dotOf([separation[a], separation[b]], [force[b], force[a]]), double.constant(0.5 / members.length)),
      );
      return { from: members[i], step: stepAgainst(separation, dotOf(force, force)), tensor };
    }),
  );
}

function perAtom(lanes: Lanes, interaction: Interaction): Deposit[] {
  const share = double.constant(1 / interaction.members.length);
  const tensor = virialOf(lanes, interaction).map((part) => double.mul(double.convert(part), share));
  return interaction.members.map((from) => ({ from, tensor }));
}

/** @internal */
export const DECOMPOSITIONS: Record<Decomposition, (lanes: Lanes, interaction: Interaction) => Deposit[]> = {
  central,
  'goetz-lipowsky': goetzLipowsky,
  'per-atom': perAtom,
};
