/**
 * The edge tension of a membrane from pores that a fixed area holds open (Tolpekina, den Otter and Briels 2004). The
 * rim pulls inwards as hard as the tension S pulls outwards: S = edge tension / (R + offset), where the offset is the
 * distance from the radius that is measured to that at which the rim's force acts.
 */

import { checkNumber, LamellaError } from '../../errors.js';
import * as Portable from '../../portable/math.js';
import { type Estimate, total } from '../block-statistics.js';
import { UNKNOWN } from '../jackknife.js';
import { brief, type Quantity, type Results, resultsOf } from '../results.js';
import { type AreaStage, areaStages, type TensionRun } from './area-stages.js';
import type { HoleOptions } from './holes.js';
import { checkShare } from './series.js';

export interface EdgeTensionOptions extends HoleOptions {
  /** The share of the frames at each area that is left out at its start. */
  readonly discard?: number;
}

export interface EdgeStage extends AreaStage {
  /** Radius times tension. */
  readonly product: Estimate;
  /** The integral of the tension over the area, from the least area that has the same state. NaN in other states. */
  readonly freeEnergy: Estimate;
}

export interface EdgeFit {
  readonly edgeTension: Estimate;
  readonly offset: Estimate;
  readonly chiSquared: number;
}

export interface EdgeTension extends Results {
  /** In order of area. */
  readonly stages: readonly EdgeStage[];
  /** The weighted mean of radius times tension, which takes the offset to be zero. */
  readonly product: Estimate;
  /** Present if pores of enough sizes were seen. */
  readonly fit?: EdgeFit;
}

export const EDGE_DEFAULTS = { discard: 0.1 } as const;
const LEAST_PORES = 3;
/** The largest radius over the least, for a fit. */
const LEAST_SPAN = 1.2;

/** By the trapezoid rule. Opening a pore is not reversible, so each state has an integral of its own. */
function freeEnergyAt(stage: AreaStage, stages: readonly AreaStage[]): Estimate {
  if (stage.state !== 'intact' && stage.state !== 'one pore') return UNKNOWN;
  const path = stages.slice(0, stages.indexOf(stage) + 1).filter(({ state }) => state === stage.state);
  const weights = path.map((own, at) => ((path[at + 1] ?? own).area - (path[at - 1] ?? own).area) / 2);
  return {
    value: total(path.map(({ tension }, at) => weights[at] * tension.value)),
    error: Portable.hypot(...path.map(({ tension }, at) => weights[at] * tension.error)),
  };
}

/** Gauss-Newton steps, with the error of each radius carried over to its tension. */
function fitRim(pores: readonly AreaStage[], guess: number): EdgeFit | undefined {
  let [edge, offset] = [guess, 0];
  for (let step = 0; step < 100; step++) {
    const rows = pores.map(({ radius, tension }) => {
      const reach = radius.value + offset;
      const slope = -edge / reach ** 2;
      const error = Portable.hypot(tension.error, slope * radius.error);
      return [1 / reach, slope, tension.value - edge / reach].map((part) => part / error);
    });
    const sum = (i: number, j: number): number => total(rows.map((row) => row[i] * row[j]));
    const determinant = sum(0, 0) * sum(1, 1) - sum(0, 1) ** 2;
    const shift = (sum(0, 0) * sum(1, 2) - sum(0, 1) * sum(0, 2)) / determinant;
    edge += (sum(1, 1) * sum(0, 2) - sum(0, 1) * sum(1, 2)) / determinant;
    offset += shift;
    if (!pores.every(({ radius }) => radius.value + offset > 0)) return undefined;
    if (Math.abs(shift) > 1e-10 * pores[0].radius.value) continue;
    return {
      edgeTension: { value: edge, error: Math.sqrt(sum(1, 1) / determinant) },
      offset: { value: offset, error: Math.sqrt(sum(0, 0) / determinant) },
      chiSquared: sum(2, 2),
    };
  }
  return undefined;
}

function weightedMean(estimates: readonly Estimate[]): Estimate {
  const weight = total(estimates.map(({ error }) => Portable.pow(error, -2)));
  return {
    value: total(estimates.map(({ value, error }) => value / error ** 2)) / weight,
    error: Portable.pow(weight, -0.5),
  };
}

const described = (stages: readonly AreaStage[]): string =>
  stages.map(({ area, state }) => `${state} at the area ${brief(area, 5)}`).join(', ');

function checkPores(stages: readonly AreaStage[], pores: readonly AreaStage[]): void {
  if (pores.length === 0) {
    throw new LamellaError(
      `no area holds one steady pore: the membrane is ${described(stages)}`,
      stages.some(({ state }) => state === 'torn')
        ? 'Use smaller areas, or a larger membrane. A ribbon has its edge tension in its pressure: see docs/pores.md.'
        : 'Stretch it more, and make a hole for it to keep, for example with "fix indent" and a cylinder.',
    );
  }
  const slack = pores.find(({ tension }) => !(tension.error > 0 && tension.value > -3 * tension.error));
  if (!slack) return;
  throw new LamellaError(
    `at the area ${brief(slack.area, 5)} the tension is ${brief(slack.tension.value)} +- ${brief(slack.tension.error, 2)}, which is not that of a run with an open pore`,
    'Check that the column holds lz*(pzz-(pxx+pyy)/2), and that nothing else holds the pore open.',
  );
}

export function edgeTension(runs: readonly TensionRun[], options: EdgeTensionOptions): EdgeTension {
  const { discard = EDGE_DEFAULTS.discard, smoothing } = options;
  if (smoothing !== undefined) checkNumber('the smoothing', smoothing, 'positive');
  checkShare(discard);
  const warnings: string[] = [];
  const found = runs
    .flatMap((run) => areaStages(run, { ...options, discard }, (message) => warnings.push(message)))
    .sort((a, b) => a.area - b.area);
  const stages = found.map((stage) => {
    const { radius, tension } = stage;
    const error = Portable.hypot(radius.value * tension.error, radius.error * tension.value);
    return {
      ...stage,
      product: { value: radius.value * tension.value, error },
      freeEnergy: freeEnergyAt(stage, found),
    };
  });
  const pores = stages.filter(({ state }) => state === 'one pore');
  checkPores(stages, pores);
  const unusable = stages.filter(({ state }) => state !== 'one pore' && state !== 'intact');
  if (unusable.length > 0) warnings.push(`left out, for want of one steady pore: ${described(unusable)}`);

  const product = weightedMean(pores.map((stage) => stage.product));
  const radii = pores.map(({ radius }) => radius.value);
  const spans = pores.length >= LEAST_PORES && Math.max(...radii) >= LEAST_SPAN * Math.min(...radii);
  const fit = spans ? fitRim(pores, product.value) : undefined;
  const freedoms = pores.length - 2;
  if (!fit) {
    warnings.push(
      `${spans ? 'the tensions do not fall as the pores grow' : `there are not ${LEAST_PORES} pores of clearly different sizes`}, so the offset of the rim is not known. ` +
        'Radius times tension is then off by that offset over the radius, which its error does not include',
    );
  } else if (fit.chiSquared > freedoms + 4 * Math.sqrt(2 * freedoms)) {
    warnings.push(
      `the tensions do not follow one edge tension, with chi-squared ${brief(fit.chiSquared)} for ${pores.length} pores: discard more of each stage, or leave out the smallest and the largest pore`,
    );
  }
  const quantities: Quantity[] = [
    { name: 'edge tension', unit: 'energy/length', ...(fit?.edgeTension ?? UNKNOWN) },
    { name: 'offset of the rim', unit: 'length', ...(fit?.offset ?? UNKNOWN) },
    { name: 'radius times tension', unit: 'energy/length', ...product },
  ];
  return { ...resultsOf('Edge tension from pores at fixed areas', quantities, warnings), stages, product, fit };
}
