/** The readings of all frames of one membrane, summed as they come, and the numbers and warnings that follow. */

import type { BeadFrame } from '../beads.js';
import { type Estimate, lagCorrelation } from '../block-statistics.js';
import { FrameBlocks } from '../frame-blocks.js';
import { jackknife, meansOf, UNKNOWN } from '../jackknife.js';
import type { Quantity } from '../results.js';
import { brief } from '../results.js';
import { AreaFluctuations } from './area-modulus.js';
import { FlipFlops } from './flip-flop.js';
import { type Gauge, MARGIN, type Measure, type Reading } from './gauges.js';
import type { MembraneOptions } from './options.js';
import { fitUndulations, LEAST_FRAMES, type UndulationSpectrum } from './undulations.js';
import { WaveSums } from './wave-sums.js';

/** The places of what is summed, before the measures. */
const [STEP, MEMBERS, WAVELENGTH, AREA, MEASURES] = [0, 1, 2, 3, 4];
const WATCHED = ['Area per lipid', 'Area per particle', 'Thickness', 'Order parameter'];

/** The means of each block of frames, which show a drift. */
export interface MembraneHistory {
  readonly steps: number[];
  /** By the name of the quantity. */
  readonly series: Readonly<Record<string, number[]>>;
}

export class Tally {
  private readonly sums = new FrameBlocks();
  private readonly areas = new AreaFluctuations();
  private readonly waves: WaveSums | undefined;
  readonly flips: FlipFlops;
  private measures: readonly Measure[] = [];
  private hasSolvent = false;

  constructor(
    readonly gauge: Gauge,
    private readonly options: MembraneOptions,
  ) {
    this.waves = gauge.patch && new WaveSums(gauge.patch.waves);
    this.flips = new FlipFlops(gauge.count);
  }

  add({ step, box, count }: BeadFrame, { measures, members, wavelength, seating, flat }: Reading): void {
    this.measures = measures;
    this.hasSolvent ||= count > 1.5 * this.gauge.beads;
    this.sums.add(
      Float64Array.of(step, members, wavelength, flat?.plane.area ?? 0, ...measures.map(({ value }) => value)),
    );
    if (seating) this.flips.add(step, seating);
    if (!flat) return;
    this.waves?.add(flat.plane, flat.surfaces);
    this.areas.add(flat.plane.area, box.volume / flat.plane.area);
  }

  get extent(): { frames: number; blocks: number } {
    return this.sums.extent;
  }

  get history(): MembraneHistory {
    const series = (place: number): number[] => this.sums.blocks.map(({ frames, sums }) => sums[place] / frames);
    return {
      steps: series(STEP),
      series: Object.fromEntries(this.measures.map(({ name }, at) => [name, series(MEASURES + at)])),
    };
  }

  /** The plain means. */
  structure(warnings: string[]): Quantity[] {
    const [{ frames, blocks }, { series }] = [this.extent, this.history];
    const quantities = this.measures.map(({ name, unit }, at) => ({ name, unit, ...this.sums.mean(MEASURES + at) }));
    const slow = quantities.filter(
      ({ name, value, error }) =>
        WATCHED.includes(name) &&
        error > 1e-9 * Math.abs(value) &&
        lagCorrelation(series[name]) > 2.2 / Math.sqrt(blocks),
    );
    if (frames < LEAST_FRAMES)
      warnings.push(
        `The run is too short for errors that can be trusted: it has ${frames} frame${frames > 1 ? 's' : ''}.`,
      );
    else if (slow.length > 0) {
      warnings.push(
        `The run is too short or has not settled, so errors are too small for: ${slow.map(({ name }) => name.toLowerCase()).join(', ')}. Leave out the start with --skip, or run longer.`,
      );
    }
    const outside = 1 - this.sums.mean(MEMBERS).value / this.gauge.count;
    if (outside > 0.03)
      warnings.push(
        `${Math.round(100 * outside)}% of the ${this.gauge.heads ? 'lipids' : 'beads'} are outside the membrane, and do not count.`,
      );
    return quantities;
  }

  flipFlop(warnings: string[]): Quantity[] {
    const [{ flips }, { timestep }] = [this, this.options];
    const [rate, unit] = [flips.rate(timestep ?? 1), timestep ? '1/time' : '1/step'];
    if (flips.events < 10 && !Number.isNaN(rate.value)) {
      const bound = flips.events === 0 ? ` It is below ${brief(3 * rate.error)} ${unit}, with 95% confidence.` : '';
      warnings.push(
        `The run is too short for the rate of flip-flop: ${flips.events} lipid${flips.events === 1 ? '' : 's'} crossed.${bound}`,
      );
    }
    if (flips.busiest > 0.05 && flips.events > 0.05 * this.gauge.count * (this.extent.frames - 1))
      warnings.push(
        'Over 5% of the lipids cross from frame to frame, so some returns are missed. Write frames more often.',
      );
    return [{ name: 'Flip-flop rate per lipid', unit, ...rate }];
  }

  /** The moduli of a flat membrane. */
  mechanics(warnings: string[]): { quantities: Quantity[]; spectrum?: UndulationSpectrum } {
    const { waves, options, gauge } = this;
    if (!waves || !gauge.patch) return { quantities: [] };
    const [means, limit] = [meansOf(this.sums.blocks), gauge.patch.waves.limit / MARGIN];
    const qMax = Math.min(limit * (1 + 1e-9), options.qMax ?? (2 * Math.PI) / means[WAVELENGTH]);
    if (options.qMax && options.qMax > qMax)
      warnings.push(`The fit ends at q = ${brief(qMax)}, since shorter waves are not resolved.`);
    const shells = waves.shells();
    const [fromDensity] = jackknife(waves.blocks, (own) => {
      // Points at random have a structure factor of 1, which says nothing of elasticity.
      const structure = shells[0]?.structure(own);
      return [structure < 0.5 ? means[MEMBERS] / means[AREA] / structure : Number.NaN];
    });
    const evidence = { shells: shells.filter(({ q }) => q <= qMax), means: meansOf(waves.blocks), fromDensity };
    const { projected, intrinsic } = this.areas.modulus(this.hasSolvent, evidence, warnings);
    const spectrum = fitUndulations(shells, waves.blocks, { qMax, tension: options.tension }, warnings);
    const perArea = (name: string, estimate: Estimate): Quantity => ({ name, unit: 'kT/length^2', ...estimate });
    const quantities = [
      perArea('Area modulus', projected),
      perArea('Area modulus less undulations', intrinsic),
      { name: 'Bending modulus', unit: 'kT', ...spectrum.bendingModulus },
      ...(gauge.heads ? [perArea('Tilt modulus', tiltModulus(spectrum.softness, warnings))] : []),
      ...(options.tension === undefined ? [perArea('Tension from the spectrum', spectrum.tension)] : []),
    ];
    return { quantities, spectrum };
  }
}

function tiltModulus({ value, error }: Estimate, warnings: string[]): Estimate {
  if (value > 3 * error) return { value: 1 / value, error: error / value ** 2 };
  if (!Number.isNaN(value))
    warnings.push('There is no tilt modulus: short waves are not clearly higher than bending alone would make them.');
  return UNKNOWN;
}
