/** What a reader of a stress profile should be told before trusting it. */
import { type FieldDescription, imbalanceOf } from '../stress/field.js';
import { resolvedAxes } from '../stress/grid-instrument.js';
import { LEAST_BLOCKS } from './balance.js';
import { type BlockStatistics, lagCorrelation, total } from './block-statistics.js';
import type { StressCurve } from './membrane-stress.js';
import type { ProfileBlock } from './profile-blocks.js';

export function imbalanceCauses({ halfStep }: FieldDescription): string {
  const outside = 'The system may be out of equilibrium, or held by outside forces such as frozen particles.';
  const bias = 'The time step also leaves a small bias: shorten it, or record with "halfstep yes thermostat yes".';
  return halfStep ? outside : `${outside} ${bias}`;
}

function* meshWarnings({ shape }: FieldDescription, terms: readonly string[]): Generator<string> {
  const slabs = shape.kind === 'box' && resolvedAxes(shape).length <= 1;
  if (!slabs && terms.some((term) => term.startsWith('kspace')))
    yield 'On this grid the kspace term is balanced, but is not that of Irving and Kirkwood, and depends on the splitting. In slabs it is exact.';
  for (const term of terms.filter((each) => each.startsWith('field'))) {
    if (term.startsWith('field_functional') || shape.kind !== 'box')
      yield `On this grid ${term} is balanced, but is not the stress of Irving and Kirkwood: its lateral part lies at the particles.`;
  }
}

export function* fieldWarnings(
  description: FieldDescription,
  blocks: readonly ProfileBlock[],
  whole: boolean,
  located: boolean,
): Generator<string> {
  const imbalance = imbalanceOf(description) ?? (whole ? undefined : 'only some of its terms are counted');
  if (imbalance) yield `This stress need not be in mechanical balance: ${imbalance}.`;
  const assumed = blocks.find((block) => !Number.isNaN(block.assumedTemperature));
  if (assumed)
    yield `The frames had no velocities, so the kinetic part is density x kT at T = ${assumed.assumedTemperature}.`;
  const capped = total(blocks.map((block) => block.capped));
  if (capped > 0) yield `The central forces of a straight angle or a flat improper were capped ${capped} times.`;
  yield* meshWarnings(description, [...blocks[0].terms.keys()]);
  if (!located) yield 'Leaflets and moments need a middle: record with "center GROUP", or give --middle.';
}

export function* statisticalWarnings(
  statistics: BlockStatistics,
  curves: readonly StressCurve[],
  tensions: readonly number[],
): Generator<string> {
  const { count } = statistics;
  if (count < LEAST_BLOCKS) {
    yield `With ${count} block${count > 1 ? 's' : ''}, errors are ${count > 1 ? 'rough' : 'unknown'}. Record at least ${2 * LEAST_BLOCKS}.`;
    return;
  }
  const byBin = curves[0].difference.map((_, bin) =>
    lagCorrelation(statistics.merged(curves.map((curve) => curve.difference[bin]))),
  );
  const [ofProfile, ofTension] = [total(byBin) / byBin.length, lagCorrelation(statistics.merged(tensions))];
  // Independent blocks scatter by 1 / sqrt(n); a mean over the bins scatters by less.
  const worst = Math.max(
    ofProfile > Math.max(0.2, 1 / Math.sqrt(count)) ? ofProfile : 0,
    ofTension > Math.max(0.2, 2 / Math.sqrt(count)) ? ofTension : 0,
  );
  if (worst > 0) {
    yield `Neighbouring blocks are correlated (${worst.toFixed(2)}), so the errors are too small. Use --skip if the start is not in equilibrium, or --merge.`;
  }
}
