/** The Fourier sums of a set of points, by B-splines on a mesh. */

import { LamellaError } from '../errors.js';
import { currentHost } from '../host/host.js';
import { Arena, type Reals } from '../kernel/arena.js';
import { AXES, type Triple, triple } from '../kernel/vector.js';
import { double } from '../kernel/wasm/lanes.js';
import { MeshTransform } from '../mesh/assignment.js';
import { splineWindow } from '../mesh/b-spline.js';
import { goodSize } from '../mesh/fft/sizes.js';
import { Modes } from '../mesh/modes.js';
import type { Sites } from '../mesh/transform.js';
import { type Phase, Program } from '../parallel/program.js';
import { Team } from '../parallel/team.js';
import * as Portable from '../portable/math.js';
import type { Point } from '../system/box.js';
import { fractionsAlong, type Points } from './attributes.js';

/** With four nodes to the shortest wave, its nearest alias has (1/3)^7 of its amplitude. */
const [ORDER, NODES_PER_WAVE] = [7, 4];
const MAX_NODES = 2 ** 25;
/** Room for more beads, so that kernels are seldom written again. */
const SPARE = 1.1;

interface Plan {
  readonly reach: Point;
  readonly modes: Modes;
  /** Fractions along each edge, and then weights. */
  readonly columns: readonly Float64Array[];
  readonly spectrum: Reals;
  readonly phases: readonly Phase[];
}

export class DensityWaves {
  private readonly arena = new Arena();
  private readonly team = new Team(currentHost(), this.arena.memory, 1);
  private plan: Plan | undefined;

  /** Returns what gives |sum of exp(i k . r)|^2 for wave numbers up to `reach`, of which the last is not negative. */
  async transform(points: Points, reach: Point): Promise<(a: number, b: number, c: number) => number> {
    const { plan: old } = this;
    const fits = old && points.count <= old.columns[0].length && AXES.every((axis) => reach[axis] <= old.reach[axis]);
    this.plan = fits ? old : await this.planFor(points.count, reach);
    const { modes, columns, spectrum, phases } = this.plan;
    for (const axis of AXES) columns[axis].set(fractionsAlong(points, axis));
    columns[3].fill(0).fill(1, 0, points.count);
    for (const phase of phases) await phase.run();
    const [nx, ny] = modes.counts;
    const [alongA, alongB, alongC]: Triple<Float64Array> = triple((axis) =>
      new Float64Array(reach[axis] + 1).map((_, number) =>
        Portable.pow(splineWindow(ORDER, number / modes.counts[axis]), -2),
      ),
    );
    return (a, b, c) => {
      const at = modes.placeOf((a + nx) % nx, (b + ny) % ny, c);
      return (spectrum[at] ** 2 + spectrum[at + 4] ** 2) * alongA[Math.abs(a)] * alongB[Math.abs(b)] * alongC[c];
    };
  }

  private async planFor(beads: number, wanted: Point): Promise<Plan> {
    const { arena } = this;
    const counts = triple((axis) => goodSize(Math.max(ORDER + 1, NODES_PER_WAVE * wanted[axis])));
    if (counts[0] * counts[1] * counts[2] > MAX_NODES) {
      throw new LamellaError(
        `those waves need a mesh of ${counts.join(' x ')}, which is more than ${MAX_NODES} nodes`,
        'Give a smaller greatest wave number.',
      );
    }
    arena.reset();
    const count = 4 * Math.ceil((SPARE * beads + 1) / 4);
    const columns = Array.from({ length: 4 }, () => arena.float64(count));
    const sites: Sites = {
      count,
      gathered: 0,
      read(place) {
        const [x, y, z, weight] = columns.map(({ byteOffset }) => double.load(byteOffset, place.mul(8)));
        return { fractions: [x, y, z], weight };
      },
    };
    const [modes, program] = [new Modes(arena, double, counts), new Program(arena, this.team)];
    const spectrum = modes.spectrum();
    const phases = new MeshTransform(arena, modes, sites, ORDER, 1).spread(program, spectrum);
    await program.load();
    return { reach: triple((axis) => Math.floor(counts[axis] / NODES_PER_WAVE)), modes, columns, spectrum, phases };
  }
}
