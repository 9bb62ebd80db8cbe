import type { Frame, Instrument, ProbeContext } from '../engine/contracts.js';
import { type Interaction, virialOf } from '../engine/interactions.js';
import { COMPONENTS, type TermKind } from '../engine/thermo.js';
import { triple } from '../kernel/vector.js';
import { double, type Lanes, type Real } from '../kernel/wasm/lanes.js';
import { quad } from '../kernel/wasm/simd.js';
import { HANDLE_SHIFT } from '../pairs/store.js';
import type { Phase, Program } from '../parallel/program.js';
import { meshShares } from './mesh/gauges.js';
import { addRecords, recordsOf } from './records.js';
import { compileReplay, isChosen } from './replay.js';

export interface PerParticleOptions {
  /** The kinds of term to count. All, by default. */
  readonly kinds?: readonly TermKind[];
}

export interface PerParticleStressOptions extends PerParticleOptions {
  /** Gives each member of a term its own (r - centroid) F (Surblys and others 2019), in place of an equal share. */
  readonly centroid?: boolean;
  /** For the kinetic part, in place of the frame's: see `thermalVelocities`. */
  readonly velocities?: Float64Array;
}

/** xx, yy, zz, xy, xz, yz, then yx, zx, zy. */
const ENTRIES = [...COMPONENTS, [1, 0], [2, 0], [2, 1]] as const;

/** What each member of an interaction is given. */
type Sharing = (lanes: Lanes, interaction: Interaction) => Real[][];

const equally = (lanes: Lanes, { members }: Interaction, values: readonly Real[]): Real[][] => {
  const share = values.map((value) => lanes.mul(value, lanes.constant(1 / members.length)));
  return members.map(() => share);
};

const QUANTITIES = {
  energy: {
    width: 1,
    share: (lanes, interaction) => equally(lanes, interaction, [interaction.energy?.() ?? lanes.constant(0)]),
  },
  virial: { width: 6, share: (lanes, interaction) => equally(lanes, interaction, virialOf(lanes, interaction)) },
  centroid: {
    width: 9,
    share(lanes, interaction) {
      const bodies = interaction.bodies();
      const centroid = triple((axis) =>
        lanes.mul(lanes.sum(bodies.map(({ offset }) => offset[axis])), lanes.constant(1 / bodies.length)),
      );
      return bodies.map(({ offset, force }) =>
        ENTRIES.map(([a, b]) => lanes.mul(lanes.sub(offset[a], centroid[a]), force[b])),
      );
    },
  },
} satisfies Record<string, { width: number; share: Sharing }>;

class PerParticleSums implements Instrument {
  private readonly stride: number;
  private readonly sums: Float64Array;
  private phases: Phase[] = [];

  constructor(
    private readonly context: ProbeContext,
    private readonly quantity: (typeof QUANTITIES)[keyof typeof QUANTITIES],
    private readonly kinds: readonly TermKind[] | undefined,
  ) {
    this.stride = 2 * Math.ceil(quantity.width / 2);
    this.sums = context.arena.float64(this.stride * (context.space.store.slotCapacity + 1));
  }

  compile(program: Program): void {
    const { lanes } = this.context.space.store;
    const add = (interaction: Interaction): void => {
      for (const [place, values] of this.quantity.share(lanes, interaction).entries()) {
        const slots = interaction.members[place].map((handle) => handle.shr(HANDLE_SHIFT));
        addRecords(
          quad((lane) => slots[lane].mul(8 * this.stride).add(this.sums.byteOffset)),
          recordsOf(Array.from({ length: this.stride }, (_, at) => double.convert(values[at] ?? lanes.constant(0)))),
        );
      }
    };
    this.phases = compileReplay(
      this.context,
      program,
      ({ kind }) => isChosen(kind, this.kinds),
      () => ({ add }),
    );
  }

  async measure(): Promise<Float64Array> {
    const { sums, stride } = this;
    const { width } = this.quantity;
    const { count, indexAt } = this.context.space.store;
    sums.fill(0);
    await this.context.run(this.phases);
    const byIndex = new Float64Array(width * count);
    for (let slot = 0; slot < count; slot++) {
      for (let part = 0; part < width; part++) byIndex[width * indexAt[slot] + part] = sums[stride * slot + part];
    }
    return byIndex;
  }
}

async function sumsOf(
  frame: Frame,
  quantity: keyof typeof QUANTITIES,
  kinds: readonly TermKind[] | undefined,
): Promise<Float64Array> {
  const prepare = (context: ProbeContext): PerParticleSums => new PerParticleSums(context, QUANTITIES[quantity], kinds);
  const sums = await frame.use({ key: `per particle ${quantity} ${kinds}`, prepare }, (own) => own.measure());
  const { width } = QUANTITIES[quantity];
  for (const { indices, energies, virials } of await meshShares(frame, kinds)) {
    for (const [member, index] of indices.entries()) {
      for (let part = 0; part < width; part++) {
        sums[width * index + part] +=
          width === 1 ? energies[member] : virials[6 * member + (part < 6 ? part : part - 3)];
      }
    }
  }
  return sums;
}

/** @internal m v_a v_b of the particle at an index, in energy units. */
export async function kineticTensors(
  frame: Frame,
  given?: Float64Array,
): Promise<(index: number, a: number, b: number) => number> {
  const { system, run } = frame;
  const { velocities: own, types } = await frame.snapshot();
  const velocities = given ?? own;
  const kT = system.units.boltzmann * (run.stored?.temperature ?? 0);
  const masses = system.inertias();
  return (index, a, b) =>
    masses[types[index] - 1] * velocities[3 * index + a] * velocities[3 * index + b] +
    (a === b && a < system.box.dimension ? kT : 0);
}

/** Each particle's energy, in order of id. A term's energy is shared equally among its members. */
export async function perParticleEnergy(frame: Frame, { kinds }: PerParticleOptions = {}): Promise<Float64Array> {
  const onlyKinetic = kinds?.every((kind) => kind === 'kinetic');
  const energies = onlyKinetic ? new Float64Array(frame.system.particles.count) : await sumsOf(frame, 'energy', kinds);
  if (!isChosen('kinetic', kinds)) return energies;
  const kinetic = await kineticTensors(frame);
  return energies.map((energy, at) => energy + (kinetic(at, 0, 0) + kinetic(at, 1, 1) + kinetic(at, 2, 2)) / 2);
}

/**
 * Each particle's stress times volume, as LAMMPS defines it: the sum is minus pressure x volume. There are six numbers
 * for each particle, xx yy zz xy xz yz, and with `centroid` three more, yx zx zy. Binned, these are not in balance.
 */
export async function perParticleStress(
  frame: Frame,
  { kinds, centroid, velocities }: PerParticleStressOptions = {},
): Promise<Float64Array> {
  const quantity = centroid ? 'centroid' : 'virial';
  const { width } = QUANTITIES[quantity];
  const virials = await sumsOf(frame, quantity, kinds);
  const kinetic = isChosen('kinetic', kinds) ? await kineticTensors(frame, velocities) : () => 0;
  const toStress = -frame.system.units.pressurePerEnergyDensity;
  return virials.map((virial, at) => {
    const [a, b] = ENTRIES[at % width];
    return toStress * (virial + kinetic(Math.floor(at / width), a, b));
  });
}
