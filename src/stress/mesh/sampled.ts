import type { Frame, ProbeContext } from '../../engine/contracts.js';
import type { TermKind } from '../../engine/thermo.js';
import { triple } from '../../kernel/vector.js';
import { goodSize } from '../../mesh/fft/sizes.js';
import type { Program } from '../../parallel/program.js';
import * as Portable from '../../portable/math.js';
import type { Point } from '../../system/box.js';
import { RECORD_LENGTH } from '../binning.js';
import { meshChannel } from './channel.js';
import { hasMeshTerms, meshTermsOf } from './gauges.js';

const POINTS_PER_SPACING = 2;
const MAX_POINTS_ALONG_AXIS = 128;

/** Visits the points of a fine grid that may lie within a distance of a place: their offsets, and pressure x volume. */
export type SampledStress = (
  place: Point,
  distance: number,
  visit: (offset: Point, amounts: Float64Array) => void,
) => void;

/** The balanced stress of the chosen terms that are summed over modes, if there are any. */
export async function sampledMeshStress(
  frame: Frame,
  kinds: readonly TermKind[] | undefined,
): Promise<SampledStress | undefined> {
  if (!(await hasMeshTerms(frame, kinds))) return undefined;
  const { box, system } = frame;
  const prepare = (context: ProbeContext) => {
    const spacing = Portable.cbrt(box.volume / system.particles.count) / POINTS_PER_SPACING;
    const counts = triple((axis) => goodSize(Math.min(MAX_POINTS_ALONG_AXIS, 2 + box.widths[axis] / spacing)));
    const channels = meshTermsOf(context, kinds).map((term) =>
      meshChannel(context, term, { kind: 'box', counts }, true),
    );
    const compile = (program: Program): void => {
      for (const channel of channels) channel.compile(program);
    };
    return { compile, channels, counts };
  };
  return frame.use(
    { key: `sampled mesh stress ${kinds}`, prepare },
    async ({ channels, counts }): Promise<SampledStress> => {
      const points = counts[0] * counts[1] * counts[2];
      const pressures = new Float64Array(RECORD_LENGTH * points);
      for (const channel of channels) await channel.add([undefined, undefined, undefined], pressures);
      const amounts = pressures.map((pressure) => (pressure * box.volume) / points);
      return (place, distance, visit) => {
        const fractions = box.toFractions(place);
        const [xs, ys, zs] = triple((axis) => {
          const [middle, reach] = [fractions[axis] * counts[axis] - 0.5, (distance / box.widths[axis]) * counts[axis]];
          return Array.from({ length: Math.ceil(2 * reach) + 1 }, (_, step) => Math.ceil(middle - reach) + step)
            .filter((point) => box.isPeriodic(axis) || (point >= 0 && point < counts[axis]))
            .map((point) => ({
              cell: ((point % counts[axis]) + counts[axis]) % counts[axis],
              away: (point - middle) / counts[axis],
            }));
        });
        for (const x of xs) {
          for (const y of ys) {
            for (const z of zs) {
              const record = RECORD_LENGTH * ((x.cell * counts[1] + y.cell) * counts[2] + z.cell);
              visit(box.unwrap([0, 0, 0], [x.away, y.away, z.away]), amounts.subarray(record, record + RECORD_LENGTH));
            }
          }
        }
      };
    },
  );
}
