import type { ProbeContext } from '../../engine/contracts.js';
import type { Shares, WaveGauge } from '../../engine/mesh-terms.js';
import { COMPONENTS } from '../../engine/thermo.js';
import type { Reals } from '../../kernel/arena.js';
import { AXES, triple } from '../../kernel/vector.js';
import { double, type Real } from '../../kernel/wasm/lanes.js';
import { Fft } from '../../mesh/fft/fft.js';
import { type AxisTable, type ModeBatch, Modes } from '../../mesh/modes.js';
import { Wavevectors } from '../../mesh/wavevectors.js';
import type { Phase, Program } from '../../parallel/program.js';
import type { Point } from '../../system/box.js';
import { type Centre, RECORD_LENGTH } from '../binning.js';
import { dotOf } from '../records.js';
import { addWithTotals, type Depositor } from './depositor.js';
import { forCellsAround } from './pointwise.js';
import { replaceWaves } from './waves.js';

/** The place of each entry of a symmetric tensor. */
const PART = [
  [0, 3, 4],
  [3, 1, 5],
  [4, 5, 2],
];
/** What a mirror across z does to the six stresses and the three forces. */
const PARITIES = [1, 1, 1, 1, -1, -1, 1, 1, -1];

/**
 * A field in two or three dimensions. It starts from each particle's virial, and adds the least symmetric field that
 * cancels the remaining force R = -f - div P, which is -i [q R + R q - q q (q . R) / q^2] / q^2. The result is in
 * balance. It is that of Irving and Kirkwood only in the waves that the term knows. Open faces along z are mirrors, so
 * they bear no shear.
 */
export class BalancedDepositor implements Depositor {
  private readonly mirrored: boolean;
  private readonly fft: Fft;
  private readonly wavevectors: Wavevectors;
  private readonly numbers: readonly AxisTable[];
  private readonly fields: readonly Reals[];
  private readonly spectra: readonly Reals[];
  private phases: Record<'balance' | 'inverse', Phase[]> = { balance: [], inverse: [] };

  constructor(
    private readonly context: ProbeContext,
    private readonly counts: Point,
    private readonly waves?: WaveGauge,
  ) {
    const { arena, system, threads } = context;
    this.mirrored = !system.box.isPeriodic(2) && counts[2] > 1;
    const modes = new Modes(arena, double, [counts[0], counts[1], this.mirrored ? 2 * counts[2] : counts[2]]);
    this.fft = new Fft(arena, modes, { threads });
    this.wavevectors = new Wavevectors(arena);
    this.numbers = AXES.map((axis) => modes.table(axis, (number) => (2 * number === modes.counts[axis] ? 0 : number)));
    this.fields = PARITIES.map(() => this.fft.field());
    this.spectra = PARITIES.map(() => modes.spectrum());
  }

  compile(program: Program): void {
    const { fft, fields, spectra } = this;
    this.waves?.compile(program);
    this.phases = {
      balance: [
        ...fields.flatMap((field, place) => fft.forward(program, field, spectra[place])),
        fft.modes.compile(program, 'balance', () => ({ batch: (modes) => this.writeCorrection(modes) })),
      ],
      inverse: COMPONENTS.flatMap((_, part) => fft.inverse(program, spectra[part], fields[part])),
    };
  }

  async add(shares: Shares, centre: Centre, target: Float64Array): Promise<void> {
    const { context, counts, fields, fft, mirrored } = this;
    const [{ box }, { forces, virials }] = [context.space.geometry, shares];
    const nodeAt = (x: number, y: number, z: number): number => x + y * fft.rowStride + z * fft.planeStride;
    // A grid that is centred along an open axis is filled where it lies, and turned afterwards by whole cells.
    const turn = mirrored ? Math.round(((centre[2] ?? 0.5) + 0.5) * counts[2]) : 0;
    for (const field of fields) field.fill(0);
    forCellsAround(
      context.space,
      shares.slots,
      counts,
      mirrored ? [centre[0], centre[1], undefined] : centre,
      (member, x, y, z, weight) => {
        for (let place = 0; place < PARITIES.length; place++) {
          const value = weight * (place < 6 ? virials[6 * member + place] : forces[3 * member + place - 6]);
          fields[place][nodeAt(x, y, z)] += value;
          if (mirrored) fields[place][nodeAt(x, y, 2 * counts[2] - 1 - z)] += PARITIES[place] * value;
        }
      },
    );
    this.wavevectors.setCell(box, [1, 1, mirrored ? 2 : 1]);
    await context.run(this.phases.balance);
    if (this.waves) replaceWaves(fft.modes, this.spectra.slice(0, RECORD_LENGTH), await this.waves.read(), centre);
    await context.run(this.phases.inverse);
    const [amounts, scale] = [new Float64Array(target.length), 1 / fft.modes.counts.reduce((a, b) => a * b)];
    for (let cell = 0; cell < amounts.length / RECORD_LENGTH; cell++) {
      const row = Math.floor(cell / counts[2]);
      const node = nodeAt(Math.floor(row / counts[1]), row % counts[1], (cell + turn) % counts[2]);
      for (let part = 0; part < RECORD_LENGTH; part++)
        amounts[RECORD_LENGTH * cell + part] = scale * fields[part][node];
    }
    addWithTotals(amounts, shares, box.volume, target);
  }

  private writeCorrection(modes: ModeBatch): void {
    const { vector: q, inverseSquare } = this.wavevectors.of(
      double,
      triple((axis) => modes.along(this.numbers[axis])),
    );
    const [values, inverse] = [this.spectra.map(modes.load), inverseSquare()];
    const corrected = [0, 1].map((half): Real[] => {
      // -i R = i f - q . P
      const residual = triple((a) => {
        const turned = half === 0 ? double.neg(values[6 + a][1]) : values[6 + a][0];
        return double.mul(
          double.sub(
            turned,
            dotOf(
              q,
              PART[a].map((part) => values[part][half]),
            ),
          ),
          inverse,
        );
      });
      const along = double.mul(dotOf(q, residual), inverse);
      return COMPONENTS.map(([a, b], part) =>
        double.add(
          values[part][half],
          dotOf([q[a], q[b]], [double.sub(residual[b], double.mul(q[b], along)), residual[a]]),
        ),
      );
    });
    for (const part of COMPONENTS.keys()) modes.store(this.spectra[part], [corrected[0][part], corrected[1][part]]);
  }
}
