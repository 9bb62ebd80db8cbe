/** The spectrum of a flat membrane, the moduli that fit it, and the reasons to doubt them. */
import { type Estimate, type Profile, total } from '../block-statistics.js';
import { type Block, profileOf } from '../frame-blocks.js';
import { jackknife, meansOf, UNKNOWN } from '../jackknife.js';
import { brief } from '../results.js';
import { fitLaw, type Law, powerAt } from './spectrum-fit.js';
import type { Shell } from './wave-sums.js';

/** Each row is a shell of equally long waves. Energies are in kT. */
export interface UndulationSpectrum {
  readonly q: number[];
  /** How many waves it has, counting opposite ones once. */
  readonly waves: number[];
  /** A <|h_q|^2>, after `noise` has been taken off. */
  readonly power: Profile;
  /** What the scatter of single particles adds at every q. */
  readonly noise: number;
  /** Whether the shell was fitted, and the fitted law there. */
  readonly fitted: boolean[];
  readonly fit: number[];
  readonly bendingModulus: Estimate;
  readonly tension: Estimate;
  /** The coefficient of 1 / q^2, which for lipids is the inverse of the tilt modulus. */
  readonly softness: Estimate;
}

export interface FitRange {
  readonly qMax: number;
  /** If it is known. */
  readonly tension: number | undefined;
}

export const LEAST_FRAMES = 10;
const LONGEST_MEMORY = 0.4;
/** Beyond this share of the power, the result would rest on how well the noise is known. */
const MOST_NOISE = 0.5;
/** Of qMax, for the fit that checks the first. */
const NARROWER = 0.7;

function lawOf(shells: readonly Shell[], means: Float64Array, { tension }: FitRange): Law {
  const points = shells.map(({ q, samples, power }) => ({ q, samples, power: power(means) }));
  return fitLaw(points, shells[0].noise(means), tension);
}

/** One more than there are parameters. */
const shellsNeeded = ({ tension }: FitRange): number => (tension === undefined ? 4 : 3);

/** The shells to fit, which are none if there are too few. */
function chooseShells(all: readonly Shell[], blocks: readonly Block[], range: FitRange, warnings: string[]): Shell[] {
  const [means, needed] = [meansOf(blocks), shellsNeeded(range)];
  const refuse = (reason: string): Shell[] => {
    warnings.push(`There is no bending modulus: ${reason}`);
    return [];
  };
  const long = all.filter(({ q }) => q <= range.qMax);
  if (long.length < needed) {
    // The third and fourth shells of a square have 2 and sqrt(5) waves along an edge.
    const edge = (2 * Math.PI * Math.sqrt(needed + 1)) / range.qMax;
    const hint = long.length === 3 ? ', or give the tension with --tension' : '';
    return refuse(
      `the patch is too small. The fit needs ${needed} wave numbers up to ${brief(range.qMax)}, and it has ${long.length}. Use a square with an edge of over ${brief(edge)}${hint}.`,
    );
  }
  if (total(blocks.map(({ frames }) => frames)) < LEAST_FRAMES)
    return refuse(`the run is too short. It needs ${LEAST_FRAMES} frames at the very least.`);
  // Judged from the longest wave outwards, so that no shell is picked for its luck.
  const drowned = long.findIndex(({ power, noise }) => !(noise(means) < MOST_NOISE * (power(means) + noise(means))));
  const clear = drowned < 0 ? long : long.slice(0, drowned);
  if (clear.length < needed) return refuse('the undulations are no higher than the scatter of single particles.');
  const slow = clear.findLastIndex(({ memory }) => memory > LONGEST_MEMORY) + 1;
  if (slow === 0) return clear;
  const fault = `waves up to q = ${brief(clear[slow - 1].q)} keep their shape for a tenth of the run or so`;
  if (clear.length - slow < needed)
    return refuse(`the run is too short, or the membrane is buckled or solid: ${fault}. Run longer.`);
  warnings.push(`The run is too short for the longest undulations: ${fault}, and were left out of the fit.`);
  return clear.slice(slow);
}

function doubtsAbout(shells: readonly Shell[], blocks: readonly Block[], range: FitRange, law: Law): string[] {
  const doubts: string[] = [];
  const misses = jackknife(blocks, (means) => shells.map(({ power }) => power(means))).map(({ value, error }, at) => {
    const { q, samples } = shells[at];
    return ((value - powerAt(law, q)) / Math.max(error, powerAt(law, q) / Math.sqrt(samples))) ** 2;
  });
  const freedom = shells.length - shellsNeeded(range) + 1;
  if (total(misses) > freedom + 5 * Math.sqrt(2 * freedom)) {
    doubts.push(
      `The spectrum does not follow the fitted law (chi^2 = ${brief(total(misses))} for ${freedom} degrees of freedom), so the errors of the moduli are too small. Look at the plot, and ${range.tension === undefined ? '' : 'check --tension or '}lower --q-max.`,
    );
  }
  const limit = NARROWER * shells[shells.length - 1].q;
  const fewer = shells.filter(({ q }) => q <= limit);
  if (fewer.length < shellsNeeded(range)) return doubts;
  const [narrow, shift] = jackknife(blocks, (means) => {
    const [kappa] = lawOf(fewer, means, range);
    return [kappa, kappa - lawOf(shells, means, range)[0]];
  });
  if (Math.abs(shift.value) > 3 * shift.error) {
    doubts.push(
      `The bending modulus depends on the range of the fit: up to q = ${brief(limit)} it is ${brief(narrow.value)} +- ${brief(narrow.error)}. Lower --q-max, or use a larger patch.`,
    );
  }
  return doubts;
}

/** @internal */
export function fitUndulations(
  all: readonly Shell[],
  blocks: readonly Block[],
  range: FitRange,
  warnings: string[],
): UndulationSpectrum {
  const shells = chooseShells(all, blocks, range, warnings);
  let estimates = [UNKNOWN, UNKNOWN, UNKNOWN];
  if (shells.length > 0) {
    const found = jackknife(blocks, (means) => [...lawOf(shells, means, range)]);
    const [{ value, error }] = found;
    const remedy = `Run longer or use a larger patch${range.tension === undefined ? ', or give the tension with --tension' : ''}.`;
    if (value > 2 * error) estimates = found;
    else warnings.push(`There is no bending modulus: the spectrum does not fix it to within a half. ${remedy}`);
    if (value > 2 * error && value < 10 * error)
      warnings.push(`The bending modulus is uncertain by over 10%. ${remedy}`);
  }
  const [bendingModulus, softness, tension] = estimates;
  const law: Law = [bendingModulus.value, softness.value, tension.value];
  const measured = !Number.isNaN(law[0]);
  if (measured) warnings.push(...doubtsAbout(shells, blocks, range, law));
  return {
    q: all.map(({ q }) => q),
    waves: all.map(({ waves }) => waves),
    power: profileOf(jackknife(blocks, (means) => all.map(({ power }) => power(means)))),
    noise: all[0]?.noise(meansOf(blocks)) ?? Number.NaN,
    fitted: all.map((shell) => measured && shells.includes(shell)),
    fit: all.map(({ q }) => powerAt(law, q)),
    ...{ bendingModulus, tension, softness },
  };
}
