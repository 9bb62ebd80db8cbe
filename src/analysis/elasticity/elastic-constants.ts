import type { Frame } from '../../engine/contracts.js';
import { COMPONENTS } from '../../engine/thermo.js';
import { checkInteger, LamellaError } from '../../errors.js';
import { AXIS_NAMES } from '../../kernel/vector.js';
import {
  bornTerms,
  checkConservative,
  ELASTIC_KINDS,
  inVoigtOrder,
  termsOf,
  VOIGT,
} from '../../stress/response/born.js';
import { BORN_LENGTH, type Slicing } from '../../stress/response/born-instrument.js';
import { slabStress } from '../../stress/response/slab-stress.js';
import type { System } from '../../system/system.js';
import type { Estimate } from '../block-statistics.js';
import { type Quantity, type Results, resultsOf } from '../results.js';
import { hasBarostat } from './ensemble.js';
import { type FluctuationOptions, Fluctuations } from './fluctuations.js';
import { PAIRINGS, REGION_LENGTH, regionRow, type Stiffness, stiffnessOf, wholeOf } from './stiffness.js';

export interface ElasticOptions extends FluctuationOptions {
  /** Also gives the constants of each of this many slabs. */
  readonly slabs?: { readonly axis: 'x' | 'y' | 'z'; readonly count: number; readonly center?: string };
  /** The Born term settles long before the fluctuations, and is measured on one frame in this many. The default is 5. */
  readonly bornEvery?: number;
}

/** In units of pressure. Rows and columns are xx yy zz yz xz xy. */
export interface ElasticTensors {
  /** The slope of stress in strain, which is what a strained box shows. */
  readonly hooke: readonly (readonly Estimate[])[];
  /** The second derivative of the free energy in the Green strain. Without stress, the two are the same. */
  readonly stiffness: readonly (readonly Estimate[])[];
  /** The part of that which a uniform strain of every distance gives. */
  readonly born: readonly (readonly Estimate[])[];
  readonly pressure: readonly Estimate[];
}

export interface ElasticResults extends Results, ElasticTensors {
  readonly frames: number;
  readonly ensemble: 'NVT' | 'NPT';
  /** Positions are from the centred group, or else from the lower face. */
  readonly slabs?: readonly (ElasticTensors & { readonly position: number; readonly density: Estimate })[];
}

const METHOD = 'the fluctuation formula for elastic constants';
const MAX_SLABS = 10_000;
/** A row of means starts with these, and goes on with the whole box and each slab. */
const [VOLUME, SQUARED_VOLUME, BORN_FRAMES, WIDTH, REGIONS] = [0, 1, 2, 3, 4];
/** Three matrices, a pressure tensor and a density. */
const RESULT_LENGTH = 3 * BORN_LENGTH + COMPONENTS.length + 1;

/** Isothermal elastic constants from the fluctuations of stress (Lutsko 1989; Lips and Maass 2018). */
export class ElasticConstants extends Fluctuations {
  private readonly slicing: Slicing | undefined;
  private readonly centreBit: number | undefined;
  private readonly bornEvery: number;
  private readonly kT: number;

  constructor(
    private readonly system: System,
    private readonly options: ElasticOptions,
  ) {
    const { every, temperature, slabs, bornEvery = 5 } = options;
    super(
      METHOD,
      { every, temperature },
      JSON.stringify([every, temperature, bornEvery, slabs?.axis, slabs?.count, slabs?.center]),
    );
    this.bornEvery = checkInteger('the number of frames between Born terms', bornEvery, 1);
    this.kT = system.units.boltzmann * temperature;
    if (!slabs) return;
    const axis = system.box.axes.find((each) => AXIS_NAMES[each] === slabs.axis);
    if (axis === undefined)
      throw new LamellaError(`the box has no axis "${slabs.axis}"`, 'Use x, y or, in three dimensions, z.');
    this.slicing = { axis, count: checkInteger('the number of slabs', slabs.count, 2, MAX_SLABS) };
    this.centreBit = slabs.center === undefined ? undefined : system.groups.filledBit(slabs.center);
  }

  /** @internal */
  protected async check(frame: Frame): Promise<void> {
    checkConservative(await termsOf(frame));
    if (frame.box.shrinkWrapped) {
      throw new LamellaError(
        'a shrink-wrapped box has no volume to take constants over',
        'Use periodic or fixed faces.',
      );
    }
  }

  /** @internal */
  protected async sample(frame: Frame, change: 'none' | 'size' | 'shape'): Promise<Float64Array> {
    const { slicing, kT } = this;
    const { box, step, run } = frame;
    if (change === 'shape' || (change === 'size' && !run.stored && !hasBarostat(frame))) {
      throw new LamellaError(
        `by step ${step} the box has changed its ${change}, and ${METHOD} needs a fixed box or an isotropic barostat`,
        'Let the box settle first, and measure at its mean shape.',
      );
    }
    const { pressure, density, centre } = await slabStress(frame, ELASTIC_KINDS, slicing, this.centreBit);
    if (slicing && this.centreBit !== undefined && centre[slicing.axis] === undefined) {
      throw new LamellaError(
        `on step ${step}, the group "${this.options.slabs?.center}" is spread along ${AXIS_NAMES[slicing.axis]}, and has no centre`,
        'Centre on a group that fills less of the box, such as the tails.',
      );
    }
    const born =
      this.frames % this.bornEvery === 0 ? await bornTerms(frame, { jumps: true, slicing, centre }) : undefined;
    const tail = (await slabStress(frame, ['tail'])).pressure[0];
    const isNormal = ([a, b]: readonly number[]): boolean => a === b && a < box.dimension;
    const regions = Array.from(density, (number, slab) => ({
      density: number,
      stress: COMPONENTS.map(
        (part, at) => -pressure[COMPONENTS.length * slab + at] - (isNormal(part) ? kT * number + tail : 0),
      ),
      // The pressure of a tail goes as 1 / V^2.
      born: born
        ?.slice(BORN_LENGTH * slab, BORN_LENGTH * (slab + 1))
        .map((value, at) => value + tail * (PAIRINGS.crossed[at] + PAIRINGS.straight[at])),
    }));
    const whole = wholeOf(regions);
    const row = new Float64Array(REGIONS + REGION_LENGTH * (slicing ? 1 + slicing.count : 1));
    row.set([box.volume, box.volume ** 2, Number(!!born), box.widths[slicing?.axis ?? 0]]);
    for (const [place, region] of [whole, ...(slicing ? regions : [])].entries()) {
      row.set(regionRow(region, whole.stress, box.volume), REGIONS + REGION_LENGTH * place);
    }
    return row;
  }

  private stiffnesses(means: Float64Array): Stiffness[] {
    const rows = Array.from({ length: Math.floor((means.length - REGIONS) / REGION_LENGTH) }, (_, place) =>
      means.subarray(REGIONS + REGION_LENGTH * place),
    );
    const state = {
      ...{ kT: this.kT, dimension: this.system.box.dimension, volume: means[VOLUME], bornFrames: means[BORN_FRAMES] },
      volumeVariance: varianceOfVolume(means),
    };
    return rows.map((row) => stiffnessOf(row, rows[0], state));
  }

  /** Of all the frames so far. */
  results(): ElasticResults {
    const [{ box, units }, { slicing }] = [this.system, this];
    const inPressure = (values: readonly number[]): number[] =>
      values.map((value) => value * units.pressurePerEnergyDensity);
    let [isIsobaric, width] = [false, 0];
    const { estimates, areCorrelated } = this.jackknife((means) => {
      const [regions, variance] = [this.stiffnesses(means), varianceOfVolume(means)];
      [isIsobaric, width] = [isIsobaric || variance > 0, width || means[WIDTH]];
      const moduli = [...meanModuli(regions[0], box.dimension), variance && (this.kT * means[VOLUME]) / variance];
      return [
        ...inPressure(moduli),
        ...regions.flatMap(({ hooke, stiffness, born, stress, density }) => [
          ...inPressure([...hooke, ...stiffness, ...born, ...stress.map((part) => -part)]),
          density,
        ]),
      ];
    });
    const [[pressure, bulk, shear, fromVolume], rest] = [estimates, estimates.slice(4)];
    const tensorsAt = (region: number): ElasticTensors => {
      const own = rest.slice(RESULT_LENGTH * region, RESULT_LENGTH * (region + 1));
      const [hooke, stiffness, born] = [0, 1, 2].map((matrix) => inVoigtOrder(own, BORN_LENGTH * matrix));
      return { hooke, stiffness, born, pressure: VOIGT.map((part) => own[3 * BORN_LENGTH + part]) };
    };
    const whole = tensorsAt(0);
    const unit = pressureUnit(this.system);
    const shown =
      box.dimension === 3 ? ['11', '22', '33', '12', '13', '23', '44', '55', '66'] : ['11', '22', '12', '66'];
    const quantities: Quantity[] = [
      ...shown.map(([row, column]) => ({
        name: `H${row}${column}`,
        unit,
        ...whole.hooke[Number(row) - 1][Number(column) - 1],
      })),
      { name: 'Bulk modulus (Voigt)', unit, ...bulk },
      { name: 'Shear modulus (Voigt)', unit, ...shear },
      ...(isIsobaric ? [{ name: 'Bulk modulus from the volume', unit, ...fromVolume }] : []),
      { name: 'Pressure', unit, ...pressure },
    ];
    const slabs =
      slicing &&
      Array.from({ length: slicing.count }, (_, slab) => ({
        position: width * ((slab + 0.5) / slicing.count - (this.centreBit === undefined ? 0 : 0.5)),
        density: rest[RESULT_LENGTH * (slab + 2) - 1],
        ...tensorsAt(slab + 1),
      }));
    const results = resultsOf('Elastic constants', quantities, this.commonWarnings(areCorrelated([0, 1, 2])));
    return { ...results, frames: this.frames, ensemble: isIsobaric ? 'NPT' : 'NVT', ...whole, slabs };
  }
}

/** Zero if it is no more than rounding. */
function varianceOfVolume(means: Float64Array): number {
  const variance = means[SQUARED_VOLUME] - means[VOLUME] ** 2;
  return variance > 1e-10 * means[SQUARED_VOLUME] ? variance : 0;
}

/** The pressure, and the bulk and shear moduli of the tensor's mean over all directions. */
function meanModuli({ hooke, stress }: Stiffness, dimension: number): number[] {
  const contracted = (weights: readonly number[]): number =>
    hooke.reduce((total, value, at) => total + value * weights[at], 0);
  const squeezed = contracted(PAIRINGS.straight) / dimension;
  const diagonal = contracted(PAIRINGS.crossed.map((weight) => weight && 2 / weight));
  const shearModes = (dimension * (dimension + 1)) / 2 - 1;
  return [
    -(stress[0] + stress[1] + stress[2]) / dimension,
    squeezed / dimension,
    (diagonal - squeezed) / (2 * shearModes),
  ];
}

function pressureUnit({ units, box }: System): string {
  return units.name === 'lj' ? `energy/length^${box.dimension}` : `pressure (${units.name})`;
}
