import type { Frame, Instrument, ProbeContext } from '../engine/contracts.js';
import type { Interaction } from '../engine/interactions.js';
import type { TermKind } from '../engine/thermo.js';
import { LamellaError } from '../errors.js';
import { AXES, triple } from '../kernel/vector.js';
import type { Int } from '../kernel/wasm/int.js';
import { double, type Real } from '../kernel/wasm/lanes.js';
import { gather32, i32x4, quad, type Vec } from '../kernel/wasm/simd.js';
import type { Phase, Program } from '../parallel/program.js';
import { Reduction } from '../parallel/reduction.js';
import type { Point } from '../system/box.js';
import { meshShares } from './mesh/gauges.js';
import { compileReplay, isChosen } from './replay.js';

export interface GroupInteraction {
  readonly energy: number;
  /** On the first group. */
  readonly force: Point;
}

/** Counts only the pairs within one molecule, or only those between two. */
export type MoleculeFilter = 'intra' | 'inter';

const ENERGY_COLUMN = 3;

class BetweenGroups implements Instrument {
  private readonly sums: Reduction;
  private readonly molecules: Int32Array;
  private phases: Phase[] = [];

  constructor(
    private readonly context: ProbeContext,
    private readonly bits: readonly number[],
    private readonly filter: MoleculeFilter | undefined,
  ) {
    const { arena, providers, space } = context;
    this.sums = new Reduction(arena, Math.max(1, ...providers.map(({ tiles }) => tiles)), ENERGY_COLUMN + 1);
    this.molecules = arena.int32(filter ? space.store.capacity + 1 : 0);
  }

  compile(program: Program): void {
    this.phases = compileReplay(
      this.context,
      program,
      ({ kind }) => kind === 'pair' || kind === 'coulomb',
      (tile) => ({ add: (interaction) => this.add(interaction, tile) }),
    );
  }

  private add({ members, energy, bodies }: Interaction, tile: Int): void {
    const { store } = this.context.space;
    const one = double.constant(1);
    const whereSet = (mask: Vec): Real => double.select(double.maskFrom(mask), one);
    const moleculeOf = (member: number): Vec =>
      gather32(
        this.molecules.byteOffset,
        quad((lane) => store.indexOf(members[member][lane]).shl(2)),
      );
    const apart = this.filter && whereSet(i32x4.ne(moleculeOf(0), moleculeOf(1)));
    const allowed = !apart ? one : this.filter === 'inter' ? apart : double.sub(one, apart);
    // Where the groups overlap, a pair may count both ways: its forces cancel, and its energy counts once.
    const [forward, backward] = [0, 1].map((own) =>
      this.bits.reduce((all, bit, side) => double.mul(all, whereSet(store.inGroup(members[own ^ side], bit))), allowed),
    );
    const [{ force }] = bodies();
    for (const axis of AXES) {
      this.sums.add(tile, axis, double.mul(double.sub(forward, backward), double.convert(force[axis])));
    }
    const either = double.sub(double.add(forward, backward), double.mul(forward, backward));
    if (energy) this.sums.add(tile, ENERGY_COLUMN, double.mul(either, double.convert(energy())));
  }

  async measure(): Promise<GroupInteraction> {
    if (this.filter) this.molecules.set(this.context.system.particles.molecules);
    this.sums.clear();
    await this.context.run(this.phases);
    return { energy: this.sums.total(ENERGY_COLUMN), force: triple((axis) => this.sums.total(axis)) };
  }
}

/** The conservative pair forces between two groups. */
export function groupInteraction(
  frame: Frame,
  first: string,
  second: string,
  molecules?: MoleculeFilter,
): Promise<GroupInteraction> {
  const bits = [first, second].map((name) => frame.system.groups.bit(name));
  const prepare = (context: ProbeContext): BetweenGroups => new BetweenGroups(context, bits, molecules);
  return frame.use({ key: `between ${bits} ${molecules}`, prepare }, (sums) => sums.measure());
}

/** The same for the forces that are summed over modes. */
export async function groupMeshInteraction(
  frame: Frame,
  first: string,
  second: string,
  kinds?: readonly TermKind[],
): Promise<GroupInteraction> {
  if (isChosen('kspace', kinds) && (await frame.thermo()).plateCharges) {
    throw new LamellaError('the forces of image charges belong to no pair of groups', 'Sum the forces on one group.');
  }
  const [inFirst, inSecond] = [first, second].map((name) => frame.system.groups.test(name));
  const between = async (
    isFelt: (index: number) => boolean,
    isSource: (index: number) => boolean,
  ): Promise<number[]> => {
    const sums = [0, 0, 0, 0];
    for (const { indices, energies, forces } of await meshShares(frame, kinds, isSource)) {
      for (const [member, index] of indices.entries()) {
        if (!isFelt(index)) continue;
        for (const axis of AXES) sums[axis] += forces[3 * member + axis];
        sums[ENERGY_COLUMN] += energies[member];
      }
    }
    return sums;
  };
  // Each particle holds half of its energy, and pairs within both groups count once.
  const inBoth = (index: number): boolean => inFirst(index) && inSecond(index);
  const [whole, shared] = [await between(inFirst, inSecond), await between(inBoth, inBoth)];
  return { energy: 2 * whole[ENERGY_COLUMN] - shared[ENERGY_COLUMN], force: triple((axis) => whole[axis]) };
}
