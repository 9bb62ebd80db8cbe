import type { Frame, Instrument, Snapshot } from '../../engine/contracts.js';
import type { Engine } from '../../engine/engine.js';
import { EngineKeeper } from '../../engine/engine-keeper.js';
import { withFrame } from '../../engine/frames.js';
import { Stopwatch } from '../../engine/stopwatch.js';
import { COMPONENTS, type TermKind } from '../../engine/thermo.js';
import { triple } from '../../kernel/vector.js';
import { double } from '../../kernel/wasm/lanes.js';
import { type Matrix, type Point, product } from '../../system/box.js';
import type { System } from '../../system/system.js';
import type { Centre } from '../binning.js';
import { interleaved, type Slicing } from './born-instrument.js';
import { slabStress } from './slab-stress.js';

/** A box that is upright has other kernels than a sheared one, so the copy always leans by this. */
const LEAST_TILT = 1e-14;
const PART = triple((a) =>
  triple((b) => COMPONENTS.findIndex(([c, d]) => c === Math.min(a, b) && d === Math.max(a, b))),
);

export interface Differencing {
  readonly kinds: readonly TermKind[];
  readonly strain: number;
  readonly slicing?: Slicing;
  readonly centre: Centre;
}

/** The identity, with `amount` added to one entry. */
const deformation = (row: number, column: number, amount: number): Matrix =>
  triple((a) => triple((b) => Number(a === b) + (a === row && b === column ? amount : 0)));

/**
 * Born terms as central differences of the stress, for forces that have no formula for them. The strained states are
 * those of an engine of its own, in double precision, so the run is not touched.
 */
export class StrainedCopy implements Instrument {
  private readonly keeper = new EngineKeeper(1);
  private made: { system: System; engine: Engine } | undefined;
  /** A mesh says so when it is planned anew, and its error then jumps. */
  private replanned = false;

  /** With `reacting`, the particles may differ from frame to frame. */
  constructor(private readonly reacting: boolean) {}

  compile(): void {}

  async measure(frame: Frame, options: Differencing): Promise<Float64Array> {
    const state = await frame.snapshot();
    if (!this.made || this.reacting) this.made = await this.make(frame, state);
    const byStrain: Float64Array[] = [];
    while (byStrain.length < COMPONENTS.length) {
      const [c, d] = COMPONENTS[byStrain.length];
      const size = d < state.box.dimension ? options.strain : 0;
      this.replanned = false;
      const more = await this.stressAt(state, c, d, size, options);
      const less = size ? await this.stressAt(state, c, d, -size, options) : more;
      if (!this.replanned) byStrain.push(less.map((value, at) => (value - more[at]) / (2 * options.strain)));
    }
    return interleaved(byStrain);
  }

  private async make(frame: Frame, state: Snapshot): Promise<{ system: System; engine: Engine }> {
    const system = frame.system.withOwnPlaces();
    this.place(system, state, deformation(0, 0, 0));
    const { step, time, progress, run } = frame;
    const engine = await this.keeper.engineFor(
      {
        ...{ system, forces: frame.forces, stages: [], timestep: 1, frictionless: true, lanes: double },
        clock: { step, time, progress, run, noiseCounter: 0, epoch: { step, time, timestep: 1 } },
        stopwatch: new Stopwatch(),
        warn: () => (this.replanned = true),
        note: () => undefined,
      },
      { afresh: true },
    );
    return { system, engine };
  }

  private place(system: System, { box, positions }: Snapshot, map: Matrix): void {
    const [{ lo }, edges, moved] = [box, product(map, box.matrix), system.particles.positions];
    const tilt: Point = [edges[0][1] || LEAST_TILT * edges[0][0], edges[0][2], edges[1][2]];
    system.box = box.resized({ hi: triple((axis) => lo[axis] + edges[axis][axis]), tilt });
    for (let at = 0; at < positions.length; at++) {
      const [axis, first] = [at % 3, at - (at % 3)];
      moved[at] = map[axis].reduce(
        (total, entry, other) => total + entry * (positions[first + other] - lo[other]),
        lo[axis],
      );
    }
  }

  /** The pressure of the second kind of Piola and Kirchhoff, J F^-1 P F^-T, which is minus the slope in the Green strain. */
  private async stressAt(
    state: Snapshot,
    row: number,
    column: number,
    amount: number,
    options: Differencing,
  ): Promise<Float64Array> {
    const { system, engine } = this.made as NonNullable<typeof this.made>;
    this.place(system, state, deformation(row, column, amount));
    await engine.load();
    const { pressure } = await withFrame(engine, (frame) =>
      slabStress(frame, options.kinds, options.slicing, options.centre),
    );
    const growth = row === column ? 1 + amount : 1;
    const back = deformation(row, column, -amount / growth);
    return pressure.map((_, at) => {
      const [record, [a, b]] = [at - (at % COMPONENTS.length), COMPONENTS[at % COMPONENTS.length]];
      const turned = product(
        back,
        triple((i) => triple((j) => pressure[record + PART[i][j]])),
      );
      return growth * turned[a].reduce((total, entry, j) => total + entry * back[b][j], 0);
    });
  }
}
