/** The area modulus as the slope of tension against strain, from runs at several fixed areas. */
import { checkInteger, checkNumber, LamellaError } from '../../errors.js';
import { type Estimate, lagCorrelation, type Profile, total } from '../block-statistics.js';
import { FrameBlocks, profileOf } from '../frame-blocks.js';
import { UNKNOWN } from '../jackknife.js';
import { brief, type Results, resultsOf } from '../results.js';
import { TensionCurve } from './tension-curve.js';

/** A value of the tension, of one instant or a mean. Those that follow each other at one area are one run. */
export interface TensionSample {
  readonly area: number;
  readonly tension: number;
  /** Such as a file's name. Another source starts another run, even at the same area. */
  readonly source?: string;
}

export interface StretchOptions {
  /** The samples to leave out at the start of each run, while the membrane adapts. */
  readonly skip?: number;
  /** In both leaflets together, to give the area for each. */
  readonly lipids?: number;
  /** Of the tension, and so of the modulus. */
  readonly unit?: string;
}

export interface Stretching extends Results {
  /** For each run, by rising area. */
  readonly area: number[];
  readonly samples: number[];
  readonly tension: Profile;
  /** The fitted curve there, which is a line or a parabola. */
  readonly fit: number[];
  readonly degree: 1 | 2;
}

interface Run extends Estimate {
  readonly area: number;
  readonly samples: number;
  readonly correlated: boolean;
}

/** Areas that were written with six digits may differ by this share. */
const SAME_AREA = 2e-5;
const LEAST_SAMPLES = 5;
/** Beyond this strain a bilayer softens or tears. */
const LINEAR_STRAIN = 0.1;

function runOf(area: number, sums: FrameBlocks, seen: number, skip: number): Run {
  if (seen - skip < LEAST_SAMPLES) {
    throw new LamellaError(
      `the area ${area} has ${Math.max(0, seen - skip)} value${seen - skip === 1 ? '' : 's'} of the tension${skip ? ` after skipping ${skip}` : ''}`,
      `An error needs ${LEAST_SAMPLES} or more. Hold the box still at each area: neither a barostat nor fix deform will do.`,
    );
  }
  const means = sums.blocks.map((block) => block.sums[0] / block.frames);
  return {
    area,
    samples: seen - skip,
    ...sums.mean(0),
    correlated: lagCorrelation(means) > 2.5 / Math.sqrt(means.length),
  };
}

function* runsOf(samples: Iterable<TensionSample>, skip: number): Generator<Run> {
  let current: { area: number; source?: string; sums: FrameBlocks; seen: number } | undefined;
  for (const { area, tension, source } of samples) {
    checkNumber('an area', area, 'positive');
    if (!current || source !== current.source || Math.abs(area / current.area - 1) > SAME_AREA) {
      if (current) yield runOf(current.area, current.sums, current.seen, skip);
      current = { area, source, sums: new FrameBlocks(), seen: 0 };
    }
    if (current.seen++ >= skip) current.sums.add(Float64Array.of(checkNumber('a tension', tension)));
  }
  if (current) yield runOf(current.area, current.sums, current.seen, skip);
}

/** A parabola if the tension clearly bends, and there is an area to spare to check it by. Otherwise a line. */
function curveThrough(runs: readonly Run[]): TensionCurve {
  const areas = runs.filter(({ area }, at) => at === 0 || area > (1 + SAME_AREA) * runs[at - 1].area).length;
  const parabola = new TensionCurve(runs, 2);
  const { value, error } = parabola.at(runs[0].area, 2);
  return areas > 3 && Math.abs(value) > 2 * error ? parabola : new TensionCurve(runs, 1);
}

function doubtsAbout(runs: readonly Run[], curve: TensionCurve, relaxed: number): string[] {
  const [least, most] = [runs[0].area, runs[runs.length - 1].area];
  const misfit = total(
    runs.map(({ area, value, error }) => (error > 0 ? ((value - curve.at(area).value) / error) ** 2 : 0)),
  );
  const [freedom, slow] = [runs.length - curve.degree - 1, runs.filter(({ correlated }) => correlated)];
  const doubts: [boolean, string][] = [
    [freedom === 0, 'Two areas cannot show whether the tension is linear. Run at four.'],
    [
      freedom > 0 && misfit > freedom + 5 * Math.sqrt(2 * freedom),
      `The tension does not follow a ${curve.degree === 1 ? 'line' : 'parabola'} in the area (chi^2 = ${brief(misfit)} for ${freedom} degrees of freedom), so the errors are too small. Run at four areas or more, closer together, and leave out those at which the membrane buckles or has a pore.`,
    ],
    [
      Math.max(most / relaxed - 1, 1 - least / relaxed) > LINEAR_STRAIN,
      'Some areas are over 10% from that of no tension, where a membrane may soften or tear.',
    ],
    [
      Math.max(least - relaxed, relaxed - most) > (most - least) / 2,
      'The area of no tension lies well outside those that were run. Add one near it.',
    ],
    [
      slow.length > 0,
      `The run is too short or has not settled at the area ${slow.map(({ area }) => brief(area)).join(', ')}. Leave out its start with --skip, or run longer.`,
    ],
  ];
  return doubts.flatMap(([holds, doubt]) => (holds ? doubt : []));
}

/** The modulus is A0 times the slope of the tension at the area A0 where there is none. */
export function analyseStretching(
  samples: Iterable<TensionSample>,
  { skip = 0, lipids, unit = 'energy/length^2' }: StretchOptions = {},
): Stretching {
  if (lipids !== undefined) checkInteger('the number of lipids', lipids, 2);
  const runs = [...runsOf(samples, checkInteger('the number of values to skip', skip, 0))].sort(
    (a, b) => a.area - b.area,
  );
  if (!(runs.length > 1 && runs[runs.length - 1].area > (1 + SAME_AREA) * runs[0].area))
    throw new LamellaError(
      `there ${runs.length ? 'is only one area' : 'are no values'}`,
      'Give the tension at two fixed areas or more.',
    );
  const curve = curveThrough(runs);
  const found = curve.relaxed();
  const rises = found.modulus.value > 2 * found.modulus.error;
  const [modulus, relaxed] = rises ? [found.modulus, found.area] : [UNKNOWN, UNKNOWN];
  const fit = runs.map(({ area }) => curve.at(area).value);
  const perLipid = (count: number): Estimate => ({
    value: (2 * relaxed.value) / count,
    error: (2 * relaxed.error) / count,
  });
  const quantities = [
    { name: 'Area modulus', unit, ...modulus },
    { name: 'Area at no tension', unit: 'length^2', ...relaxed },
    ...(lipids ? [{ name: 'Area per lipid at no tension', unit: 'length^2', ...perLipid(lipids) }] : []),
  ];
  const flat =
    'There is no area modulus: the tension does not clearly rise through zero. Check that there is a membrane without a pore, run longer, or spread the areas.';
  return {
    degree: curve.degree,
    ...resultsOf('Stretching', quantities, rises ? doubtsAbout(runs, curve, relaxed.value) : [flat]),
    ...{ area: runs.map(({ area }) => area), samples: runs.map((run) => run.samples), tension: profileOf(runs), fit },
  };
}
