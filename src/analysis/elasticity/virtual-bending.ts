import type { Frame, Probe } from '../../engine/contracts.js';
import { checkNumber, LamellaError } from '../../errors.js';
import { BendingInstrument } from '../../stress/response/bending-instrument.js';
import { VOLUME_SLOPES } from '../../stress/response/bends.js';
import { checkConservative, termsOf } from '../../stress/response/born.js';
import type { System } from '../../system/system.js';
import type { Estimate } from '../block-statistics.js';
import { type Quantity, type Results, resultsOf } from '../results.js';
import { type FluctuationOptions, Fluctuations } from './fluctuations.js';

export interface VirtualBendingOptions extends FluctuationOptions {
  /** The membrane, whose normal is z. A term counts by the share of its members in it. */
  readonly group?: string;
  /** Counts all terms instead, by the share of their height that is within this of the membrane's middle. */
  readonly cut?: number;
}

export interface BendingResults extends Results {
  readonly frames: number;
  /** These two are energies. */
  readonly bendingModulus: Estimate;
  readonly saddleSplayModulus: Estimate;
  readonly modulusTimesCurvature: Estimate;
  readonly spontaneousCurvature: Estimate;
  /** The second derivatives of the free energy of a unit of area, and their slopes in the volume factors a1 and a2. */
  readonly cylinder: { readonly stiffness: Estimate; readonly slope: Estimate };
  readonly sphere: { readonly stiffness: Estimate; readonly slope: Estimate };
}

const METHOD = 'virtual bending';
/** The places in a row of means. The first three have a number for each bend. */
const [FIRST, SQUARED, SECOND, VOLUME, AREA, TENSION, OUTSIDERS] = [0, 3, 6, 9, 10, 11, 12];
/** With solvent, a1 may be 0.6 and not 1, so a slope of this share of the modulus is an error of a tenth. */
const RIVAL_SLOPE = 0.25;

/** The moduli of a thin membrane, from the work of bending each term of a flat patch (Noguchi 2020). */
export class VirtualBending extends Fluctuations {
  private readonly probe: Probe<BendingInstrument>;
  private readonly group: string;
  private readonly cut: number | undefined;
  private readonly kT: number;

  constructor(
    private readonly system: System,
    { every, temperature, group = 'all', cut }: VirtualBendingOptions,
  ) {
    super(METHOD, { every, temperature }, JSON.stringify([every, temperature, group, cut]));
    const { box, groups, units } = system;
    if (box.dimension === 2 || !box.isPeriodic(0) || !box.isPeriodic(1)) {
      throw new LamellaError(
        `${METHOD} needs a membrane that spans the box along x and y`,
        'Use three dimensions, periodic in x and y.',
      );
    }
    const settings = {
      groupBit: groups.filledBit(group),
      cut: cut === undefined ? cut : checkNumber('the cut', cut, 'positive'),
    };
    this.probe = BendingInstrument.probe(settings);
    [this.group, this.cut, this.kT] = [group, cut, units.boltzmann * temperature];
  }

  /** @internal */
  protected async check(frame: Frame): Promise<void> {
    const terms = await termsOf(frame);
    checkConservative(terms);
    const meshed = terms.find(({ kind }) => kind === 'kspace' || kind === 'field');
    if (meshed) {
      throw new LamellaError(
        `${METHOD} bends each term about its own centre, and ${meshed.name} is summed over the whole box`,
        'Take the bending modulus from the undulations, with "lamella analyze membrane".',
      );
    }
    if (terms.some(({ form }) => form === 'stepwise')) {
      throw new LamellaError('the force of a lookup table has no slope', 'Interpolate it: use "spline" or "linear".');
    }
    const { lengths } = frame.box;
    if (frame.box.isPeriodic(2) && (this.cut ?? 0) > lengths[2] / 2) {
      throw new LamellaError(`the cut of ${this.cut} is more than half the height of the box`, 'Shorten it.');
    }
    await frame.use(this.probe, (instrument) => this.middleOf(instrument, frame));
  }

  private middleOf(instrument: BendingInstrument, { box, step }: Frame): number {
    const middle = instrument.findMiddle();
    if (middle !== undefined) return middle;
    if (this.cut !== undefined && this.group === 'all') return (box.lo[2] + box.hi[2]) / 2;
    throw new LamellaError(
      `on step ${step}, the group "${this.group}" is spread along z, so it is no membrane with that normal`,
      'Name the group of the membrane alone, and let it lie in the plane of x and y.',
    );
  }

  /** @internal */
  protected async sample(frame: Frame, change: 'none' | 'size' | 'shape'): Promise<number[]> {
    if (change !== 'none') {
      throw new LamellaError(
        `by step ${frame.step} the box has changed, and ${METHOD} needs a fixed one`,
        'Find the area of no tension first, and measure there without a barostat.',
      );
    }
    const { first, second, volume } = await frame.use(this.probe, (own) => own.measure(this.middleOf(own, frame)));
    const [{ lengths }, { units, particles, groups }] = [frame.box, this.system];
    const { xx, yy, zz } = (await frame.thermo()).pressureTensor;
    const tension = (lengths[2] * (zz - (xx + yy) / 2)) / units.pressurePerEnergyDensity;
    const outsiders = particles.count - groups.indices(this.group).length;
    return [
      ...first,
      ...first.map((slope) => slope ** 2),
      ...second,
      volume,
      lengths[0] * lengths[1],
      tension,
      outsiders,
    ];
  }

  /** Of all the frames so far. */
  results(): BendingResults {
    const { kT } = this;
    const { estimates, areCorrelated } = this.jackknife((means) => {
      // The variance is that of each direction. That of their mean would be smaller.
      const softening = [0, 1, 2].map(
        (bend) => (means[SQUARED + bend] - means[FIRST + bend] ** 2) / (kT * means[AREA]),
      );
      const [x, y, sphere] = softening.map((lost, bend) => means[SECOND + bend] / means[AREA] - lost);
      const [modulus, slope] = [(x + y) / 2, means[VOLUME] / means[AREA]];
      const [saddle, moment] = [sphere / 2 - 2 * modulus, -(means[FIRST] + means[FIRST + 1]) / (2 * means[AREA])];
      return [
        ...[modulus, saddle, moment, saddle / modulus, moment / modulus, sphere],
        ...[VOLUME_SLOPES.cylinder * slope, VOLUME_SLOPES.sphere * slope, (softening[0] + softening[1]) / 2],
        ...[means[TENSION], means[OUTSIDERS]],
      ];
    });
    const [modulus, saddle, moment, ratio, curvature, sphere, slope, sphereSlope, softening, tension, outsiders] =
      estimates;
    const thermal = ({ value, error }: Estimate): Estimate => ({ value: value / kT, error: error / kT });
    const quantities: Quantity[] = [
      { name: 'Bending modulus', unit: 'kT', ...thermal(modulus) },
      { name: 'Saddle-splay modulus', unit: 'kT', ...thermal(saddle) },
      { name: 'Saddle-splay / bending', unit: '', ...ratio },
      { name: 'Bending modulus x C0', unit: 'kT/length', ...thermal(moment) },
      { name: 'Spontaneous curvature C0', unit: '1/length', ...curvature },
      { name: 'Slope in the volume factor', unit: 'kT', ...thermal(slope) },
      { name: 'Variance term', unit: 'kT', ...thermal(softening) },
      { name: 'Tension', unit: 'kT/length^2', ...thermal(tension) },
    ];
    const alternative = 'Take the bending modulus from the undulations, with "lamella analyze membrane"';
    const warnings = [
      (outsiders.value > 0 || this.cut !== undefined) &&
        `${METHOD} fails with solvent, whose volume fluctuates: the moduli depend on where the membrane is cut off. ${alternative}`,
      Math.abs(slope.value) > RIVAL_SLOPE * Math.abs(modulus.value) &&
        `the slope in the volume factor, ${(slope.value / kT).toPrecision(3)} kT, rivals the bending modulus, so the moduli CANNOT BE TRUSTED. ${alternative}`,
      softening.value > 2 * Math.abs(modulus.value) &&
        'the variance term is over twice the bending modulus, and must cancel. A smaller patch has less of it',
      Math.abs(tension.value) > 3 * tension.error + (0.5 * kT) / this.areaOfParticle &&
        'the membrane is under tension, and its moduli are those of that state. Find the area of no tension first',
    ].filter((warning) => typeof warning === 'string');
    return {
      ...resultsOf('Virtual bending', quantities, [...warnings, ...this.commonWarnings(areCorrelated([0, 1]))]),
      ...{ frames: this.frames, bendingModulus: modulus, saddleSplayModulus: saddle },
      ...{ modulusTimesCurvature: moment, spontaneousCurvature: curvature },
      cylinder: { stiffness: modulus, slope },
      sphere: { stiffness: sphere, slope: sphereSlope },
    };
  }

  private get areaOfParticle(): number {
    const { box, groups } = this.system;
    return (box.lengths[0] * box.lengths[1]) / groups.indices(this.group).length;
  }
}
