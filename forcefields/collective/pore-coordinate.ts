/**
 * The pore coordinate of Hub and Awasthi (2017): the filled fraction of a stack of slices that spans a membrane normal
 * to z, within a cylinder that follows the polar defect.
 *
 *     xi = Sum_s psi(n_s) / Ns,    n_s = Sum_i f_is step(r_i / R),    f_is = step(2 (z_i - z_s) / d)
 *
 * The slices are centred on the tails. The axis of the cylinder is the circular mean of the polar beads, in which each
 * slice has the weight tanh(F_s), with F_s = Sum_i f_is. Where the sum of phases behind that mean vanishes, the axis
 * jumps and the gradient of xi has no bound. So xi is faded out as the length of the sum falls below `fade`.
 */

import { checkInteger, checkNumber, LamellaError } from '../../src/errors.js';
import { cos, sin } from '../../src/kernel/expr.js';
import * as Portable from '../../src/portable/math.js';
import type { Box } from '../../src/system/box.js';
import { turnsToPhase } from './phases.js';
import type { CollectiveVariable, GroupSums, Members, VariableContext, VariableEvaluator } from './variable.js';

export interface PoreCoordinateOptions {
  /** The group that fills a pore: solvent and heads. */
  readonly polar: string;
  /** The group whose middle is that of the membrane. */
  readonly tails: string;
  readonly slices: number;
  /** Of one slice. */
  readonly thickness: number;
  readonly radius: number;
  /** How far the first bead fills a slice, zeta: 0.75 by default. */
  readonly filling?: number;
  /** The half width h of the smooth steps, as a share of the radius and of half a slice: 0.75 by default. */
  readonly smoothing?: number;
  /** The length of the sum of phases below which the axis is uncertain: 0.5 by default. 0 is the published form. */
  readonly fade?: number;
}

type Settings = Required<PoreCoordinateOptions>;

const TURN = 2 * Math.PI;
const MOST_SLICES = 1000;
/** Tails whose circular mean is shorter than this form no layer. */
const LEAST_ORDER = 0.1;
/** The square of a sum of phases that is rounding alone, and names no axis. */
const VANISHED = 1e-20;

export function poreCoordinate(options: PoreCoordinateOptions): CollectiveVariable {
  const { polar, tails, slices, thickness, radius, filling = 0.75, smoothing = 0.75, fade = 0.5 } = options;
  checkInteger('the number of slices', slices, 1, MOST_SLICES);
  checkNumber('the thickness of a slice', thickness, 'positive');
  checkNumber('the radius', radius, 'positive');
  checkNumber('the fade', fade, 'nonNegative');
  for (const [name, share] of Object.entries({ filling, smoothing })) {
    if (!(share > 0 && share < 1)) throw new LamellaError(`the ${name} is ${share}`, 'Give a number between 0 and 1.');
  }
  if (polar === tails) throw new LamellaError(`"${polar}" is both polar and the tails`, 'Name two groups.');
  return {
    name: `pore ${polar} in ${tails} slices ${slices} thickness ${thickness} radius ${radius} filling ${filling} smoothing ${smoothing} fade ${fade}`,
    prepare: (context) => new Pore(context, { polar, tails, slices, thickness, radius, filling, smoothing, fade }),
  };
}

/** Falls from 1 at t = -1 to 0 at t = 1. */
const fall = (t: number): number => 0.5 - 0.75 * t + 0.25 * t * t * t;
const fallSlope = (t: number): number => 0.75 * (t * t - 1);
const clamped = (t: number): number => Math.max(-1, Math.min(1, t));

/** What is kept of each bead. It lies across the plane below the slice UPPER, which has the share SHARE of it. */
const [UPPER, SHARE, SHARE_SLOPE, X, Y, Z, RADIAL, RADIAL_SLOPE, PHASES] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
/** PHASES are the cosine and the sine along the first edge, then along the second. */
const BEAD = PHASES + 4;

class Pore implements VariableEvaluator {
  private readonly tails: GroupSums;
  private readonly polar: Members;
  private readonly reach: number;
  private readonly beads: Float64Array;
  // By slice, from 1. Those at either end take what lies beyond the stack, and have no weight.
  private readonly totals: Float64Array;
  private readonly phases: Float64Array;
  private readonly weights: Float64Array;
  private readonly weightSlopes: Float64Array;
  private readonly inside: Float64Array;
  /** d xi / d n_s, and d xi / d F_s. */
  private readonly insideSlopes: Float64Array;
  private readonly totalSlopes: Float64Array;
  /** The weighted sums of the phases, and the derivatives of xi with respect to them. */
  private readonly axis = new Float64Array(4);
  private readonly axisSlopes = new Float64Array(4);
  private readonly strains = new Float64Array(6);

  constructor(
    { system, sums, members }: VariableContext,
    private readonly settings: Settings,
  ) {
    const { slices, thickness, smoothing } = settings;
    if (system.box.dimension === 2 || system.box.boundaries.some(([face]) => face !== 'periodic'))
      throw new LamellaError('the pore coordinate needs three periodic axes', 'Use "boundary p p p", in 3D.');
    this.reach = ((slices + smoothing) * thickness) / 2;
    this.tails = sums(settings.tails, ({ fractions, mass }) => {
      const phase = fractions[2].mul(TURN);
      return [cos(phase).mul(mass), sin(phase).mul(mass), mass];
    });
    this.polar = members(settings.polar, { reach: this.reach, middle: (box) => this.middle(box) });
    this.beads = new Float64Array(BEAD * this.polar.indices.length);
    const bySlice = (width = 1): Float64Array => new Float64Array(width * (slices + 2));
    [this.totals, this.weights, this.weightSlopes, this.phases] = [bySlice(), bySlice(), bySlice(), bySlice(4)];
    [this.inside, this.insideSlopes, this.totalSlopes] = [bySlice(), bySlice(), bySlice()];
  }

  private middle({ lo, lengths }: Box): number {
    const { values } = this.tails;
    if (values[0] ** 2 + values[1] ** 2 > (LEAST_ORDER * values[2]) ** 2)
      return lo[2] + (lengths[2] * Portable.atan2(values[1], values[0])) / TURN;
    throw new LamellaError(
      `the group "${this.settings.tails}" forms no layer normal to z, so the pore coordinate has no middle`,
      'Name the tails of one flat membrane that lies along x and y.',
    );
  }

  evaluate(box: Box): number {
    this.checkFit(box);
    this.slice(box);
    this.findAxis();
    this.countInside(box);
    const value = this.faded(this.fill());
    this.pullSideways(box);
    this.pullThroughAxis(box);
    return value;
  }

  strain(): number[] {
    return [...this.strains];
  }

  private checkFit({ lengths }: Box): void {
    const width = 2 * this.settings.radius * (1 + this.settings.smoothing);
    if (width <= lengths[0] && width <= lengths[1] && 2 * this.reach <= lengths[2]) return;
    throw new LamellaError(
      `the cylinder is ${width} wide and ${2 * this.reach} high with its smooth edges, and the box is ${lengths.map((length) => Number(length.toPrecision(4))).join(' x ')}`,
      'Give it a smaller radius, or fewer or thinner slices.',
    );
  }

  /** Shares each bead between two slices, and sums its phases. */
  private slice(box: Box): void {
    const { beads, totals, phases } = this;
    const { count, positions } = this.polar;
    const { slices, thickness, smoothing } = this.settings;
    const { lengths, tilt, inverse } = box;
    const middle = this.middle(box);
    totals.fill(0);
    phases.fill(0);
    for (let place = 0, at = 0; place < count; place++, at += BEAD) {
      const laps = Math.floor((positions[3 * place + 2] - middle) * inverse[2][2] + 0.5);
      const z = positions[3 * place + 2] - middle - laps * lengths[2];
      beads[at + UPPER] = 0;
      if (!(Math.abs(z) < this.reach)) continue;
      const height = z / thickness + slices / 2;
      const upper = Math.floor(height + 1.5);
      const t = clamped((2 * (upper - 1 - height)) / smoothing);
      const share = fall(t);
      const x = positions[3 * place] - laps * tilt[1];
      const y = positions[3 * place + 1] - laps * tilt[2];
      beads[at + UPPER] = upper;
      beads[at + SHARE] = share;
      beads[at + SHARE_SLOPE] = (-2 * fallSlope(t)) / (smoothing * thickness);
      beads[at + X] = x;
      beads[at + Y] = y;
      beads[at + Z] = z;
      beads[at + PHASES] = inverse[0][0] * x + inverse[0][1] * y;
      beads[at + PHASES + 2] = inverse[1][1] * y;
      turnsToPhase(beads, at + PHASES);
      turnsToPhase(beads, at + PHASES + 2);
      totals[upper] += share;
      totals[upper - 1] += 1 - share;
      for (let part = 0; part < 4; part++) {
        phases[4 * upper + part] += share * beads[at + PHASES + part];
        phases[4 * upper - 4 + part] += (1 - share) * beads[at + PHASES + part];
      }
    }
  }

  /** A bead has the weight tanh(F) / F, so that a crowded slice counts no more than one with a few beads. */
  private findAxis(): void {
    const { totals, phases, weights, weightSlopes, axis } = this;
    axis.fill(0);
    for (let slice = 1; slice <= this.settings.slices; slice++) {
      const total = totals[slice];
      const tanh = Portable.tanh(total);
      const isFaint = total < 1e-4;
      weights[slice] = isFaint ? 1 - total ** 2 / 3 : tanh / total;
      weightSlopes[slice] = isFaint ? (-2 * total) / 3 : (1 - tanh ** 2 - weights[slice]) / total;
      for (let part = 0; part < 4; part++) axis[part] += weights[slice] * phases[4 * slice + part];
    }
    for (let part = 0; part < 4; part += 2)
      if (axis[part] ** 2 + axis[part + 1] ** 2 < VANISHED) axis.fill(0, part, part + 2);
  }

  /** Takes X and Y from the axis, and counts the beads in the cylinder. */
  private countInside({ lengths, tilt }: Box): void {
    const { beads, axis, inside } = this;
    const { radius, smoothing } = this.settings;
    const outermost = radius * (1 + smoothing);
    const second = Portable.atan2(axis[3], axis[2]) / TURN;
    const axisX = (lengths[0] * Portable.atan2(axis[1], axis[0])) / TURN + tilt[0] * second;
    inside.fill(0);
    for (let at = 0; at < BEAD * this.polar.count; at += BEAD) {
      const upper = beads[at + UPPER];
      if (upper === 0) continue;
      const laps = Math.floor(beads[at + Y] / lengths[1] - second + 0.5);
      const y = beads[at + Y] - (second + laps) * lengths[1];
      const along = beads[at + X] - axisX - laps * tilt[0];
      const x = along - lengths[0] * Math.floor(along / lengths[0] + 0.5);
      beads[at + X] = x;
      beads[at + Y] = y;
      beads[at + RADIAL] = beads[at + RADIAL_SLOPE] = 0;
      if (x * x + y * y >= outermost * outermost) continue;
      const distance = Math.sqrt(x * x + y * y);
      const t = clamped((distance / radius - 1) / smoothing);
      beads[at + RADIAL] = fall(t);
      beads[at + RADIAL_SLOPE] = t > -1 ? fallSlope(t) / (smoothing * radius * distance) : 0;
      inside[upper] += beads[at + SHARE] * fall(t);
      inside[upper - 1] += (1 - beads[at + SHARE]) * fall(t);
    }
  }

  /** psi(n) = zeta n up to one bead, and 1 - (1 - zeta) exp[-zeta (n - 1) / (1 - zeta)] beyond. */
  private fill(): number {
    const { slices, filling } = this.settings;
    let filled = 0;
    for (let slice = 1; slice <= slices; slice++) {
      const beads = this.inside[slice];
      const decay = beads > 1 ? Portable.exp((-filling * (beads - 1)) / (1 - filling)) : 1;
      filled += beads > 1 ? 1 - (1 - filling) * decay : filling * beads;
      this.insideSlopes[slice] = (filling * decay) / slices;
    }
    return filled / slices;
  }

  /** Also starts the slopes with respect to the axis. */
  private faded(filled: number): number {
    const { axis, axisSlopes, insideSlopes } = this;
    const { fade } = this.settings;
    const first = Math.sqrt(axis[0] ** 2 + axis[1] ** 2);
    const second = Math.sqrt(axis[2] ** 2 + axis[3] ** 2);
    axisSlopes.fill(0);
    if (first >= fade && second >= fade) return filled;
    const t = clamped(1 - (2 * first) / fade);
    const u = clamped(1 - (2 * second) / fade);
    for (let part = 0; part < 4; part++) {
      const byLength = (-2 * filled * (part < 2 ? fallSlope(t) * fall(u) : fall(t) * fallSlope(u))) / fade;
      if (byLength !== 0) axisSlopes[part] = (byLength * axis[part]) / (part < 2 ? first : second);
    }
    for (let slice = 0; slice < insideSlopes.length; slice++) insideSlopes[slice] *= fall(t) * fall(u);
    return filled * fall(t) * fall(u);
  }

  /** The gradient about a fixed axis. The axis moves with a lateral strain, so this part is all that one sees. */
  private pullSideways({ lengths, tilt }: Box): void {
    const { beads, insideSlopes, axis, axisSlopes, strains } = this;
    const { count, gradient } = this.polar;
    let pullX = 0;
    let pullY = 0;
    strains.fill(0);
    for (let place = 0, at = 0; place < count; place++, at += BEAD) {
      const upper = beads[at + UPPER];
      if (upper === 0) continue;
      const share = beads[at + SHARE];
      const slope = (share * insideSlopes[upper] + (1 - share) * insideSlopes[upper - 1]) * beads[at + RADIAL_SLOPE];
      gradient[3 * place] = slope * beads[at + X];
      gradient[3 * place + 1] = slope * beads[at + Y];
      pullX += gradient[3 * place];
      pullY += gradient[3 * place + 1];
      strains[0] += gradient[3 * place] * beads[at + X];
      strains[1] += gradient[3 * place + 1] * beads[at + Y];
      strains[3] += gradient[3 * place] * beads[at + Y];
    }
    for (let part = 0; part < 4; part += 2) {
      const byAngle = -(part === 0 ? pullX * lengths[0] : pullX * tilt[0] + pullY * lengths[1]) / TURN;
      const squared = axis[part] ** 2 + axis[part + 1] ** 2;
      if (squared === 0) continue;
      axisSlopes[part] -= (byAngle * axis[part + 1]) / squared;
      axisSlopes[part + 1] += (byAngle * axis[part]) / squared;
    }
  }

  /** The rest of the gradient: through the axis, through the shares, and through the middle of the tails. */
  private pullThroughAxis({ lengths, tilt }: Box): void {
    const { beads, phases, weights, insideSlopes, totalSlopes, axisSlopes, strains } = this;
    const { count, gradient } = this.polar;
    for (let slice = 1; slice <= this.settings.slices; slice++) {
      let byWeight = 0;
      for (let part = 0; part < 4; part++) byWeight += axisSlopes[part] * phases[4 * slice + part];
      totalSlopes[slice] = byWeight * this.weightSlopes[slice];
    }
    let pullZ = 0;
    for (let place = 0, at = 0; place < count; place++, at += BEAD) {
      const upper = beads[at + UPPER];
      if (upper === 0) continue;
      const own = at + PHASES;
      const weight = TURN * (beads[at + SHARE] * weights[upper] + (1 - beads[at + SHARE]) * weights[upper - 1]);
      const byFirst = (weight * (axisSlopes[1] * beads[own] - axisSlopes[0] * beads[own + 1])) / lengths[0];
      const bySecond = weight * (axisSlopes[3] * beads[own + 2] - axisSlopes[2] * beads[own + 3]);
      let byPhases = 0;
      for (let part = 0; part < 4; part++) byPhases += axisSlopes[part] * beads[own + part];
      const byShare =
        (insideSlopes[upper] - insideSlopes[upper - 1]) * beads[at + RADIAL] +
        (weights[upper] - weights[upper - 1]) * byPhases +
        (totalSlopes[upper] - totalSlopes[upper - 1]);
      gradient[3 * place] += byFirst;
      gradient[3 * place + 1] += (bySecond - byFirst * tilt[0]) / lengths[1];
      gradient[3 * place + 2] = byShare * beads[at + SHARE_SLOPE];
      pullZ += gradient[3 * place + 2];
      strains[2] += gradient[3 * place + 2] * beads[at + Z];
      strains[4] += gradient[3 * place] * beads[at + Z];
      strains[5] += gradient[3 * place + 1] * beads[at + Z];
    }
    const { values, slopes } = this.tails;
    const byAngle = (-pullZ * lengths[2]) / (TURN * (values[0] ** 2 + values[1] ** 2));
    slopes[0] = -byAngle * values[1];
    slopes[1] = byAngle * values[0];
  }
}
