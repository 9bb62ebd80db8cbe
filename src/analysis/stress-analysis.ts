import { checkInteger, checkNumber, LamellaError } from '../errors.js';
import { AXIS_NAMES, type Axis } from '../kernel/vector.js';
import { COMPONENT_NAMES } from '../stress/binning.js';
import { type FieldDescription, imbalanceOf, type StressField } from '../stress/field.js';
import { resolvedAxes } from '../stress/grid-instrument.js';
import { varianceOf } from '../stress/smooth/kernels.js';
import { type Balance, balanceOf } from './balance.js';
import { BlockStatistics, type Estimate, largest, type Profile, total } from './block-statistics.js';
import {
  type CurvedMembrane,
  curvedMembrane,
  extentOf,
  type FlatMembrane,
  flatMembrane,
  moment,
  type StressCurve,
  unrolledAround,
} from './membrane-stress.js';
import { type Components, chooseAxis, DEFORMATION_NAMES, type ProfileBlock, profileOf } from './profile-blocks.js';
import { fieldWarnings, imbalanceCauses, statisticalWarnings } from './stress-warnings.js';

export interface StressAnalysisOptions {
  /** By default, the last axis that the grid resolves. */
  readonly axis?: 'x' | 'y' | 'z';
  /** Blocks to leave out at the start. */
  readonly skip?: number;
  /** Joins this many neighbouring blocks into one, to check that errors have stopped growing. */
  readonly merge?: number;
  /** Names of terms, or their kinds, such as `pair`. All that the file has, by default. */
  readonly terms?: readonly string[];
  /** Where the membrane's middle is. By default, the mean position of the centred group. */
  readonly middle?: number;
  /** How far to either side its stress reaches. By default, 2.5 cutoffs beyond the pivotal plane. */
  readonly range?: number;
  /** From the midplane to the pivotal plane. By default, to where the centred group's density has halved. */
  readonly pivot?: number;
}

type ByName = Readonly<Record<string, readonly number[]>>;

/** Pressure is positive where it pushes outwards. Tensions and moments are in energy and length units. */
export interface StressAnalysis {
  readonly geometry: 'box' | 'sphere' | 'cylinder';
  readonly axis: 'x' | 'y' | 'z' | 'r';
  readonly units: string;
  readonly dimension: number;
  readonly blocks: number;
  readonly frames: number;
  readonly position: readonly number[];
  /** By component, and also `normal`, `lateral` and their `difference`. */
  readonly pressure: ByName;
  readonly error: ByName;
  /** The same for each term. */
  readonly terms: Readonly<Record<string, ByName>>;
  /** Number densities, by type. */
  readonly density: ByName;
  /** Of a file with strain: `ux uy uz`, and the Green strain `exx eyy ezz exy exz eyz`. */
  readonly deformation?: Readonly<Record<string, Profile>>;
  /** The integral of the difference: over the whole box, or in shells over the membrane if it has been found. */
  readonly tension: number;
  readonly tensionError: number;
  /** The same from the pressure tensor of the whole box, for a profile along an axis with all its terms. */
  readonly globalTension: Estimate | undefined;
  readonly flat: FlatMembrane | undefined;
  readonly curved: CurvedMembrane | undefined;
  readonly balance: Balance;
  readonly warnings: readonly string[];
}

const CURVATURES = { box: 0, cylinder: 1, sphere: 2 };

/** @internal The places of the blocks that are used. */
export function blocksUsed({ blockCount }: StressField, { skip = 0 }: StressAnalysisOptions): number[] {
  return [...new Array(blockCount).keys()].slice(checkInteger('the number of blocks to skip', skip, 0, blockCount - 1));
}

/** @internal */
export function chooseTerms(all: readonly string[], wanted: readonly string[] | undefined): readonly string[] {
  const matches = (term: string, name: string): boolean => term === name || term.startsWith(`${name}_`);
  const absent = wanted?.find((name) => !all.some((term) => matches(term, name)));
  if (absent !== undefined) throw new LamellaError(`the file has no term "${absent}"`, `It has: ${all.join(', ')}.`);
  return all.filter((term) => wanted?.some((name) => matches(term, name)) ?? true);
}

/** @internal */
export function analyseStress(field: StressField, options: StressAnalysisOptions): StressAnalysis {
  const { description } = field;
  const { shape } = description;
  const axis = chooseAxis(description, options.axis);
  const blocks = blocksUsed(field, options).map((place) => profileOf(description, field.block(place), axis));
  const allTerms = [...new Set(blocks.flatMap(({ terms }) => [...terms.keys()]))];
  const terms = chooseTerms(allTerms, options.terms);
  const merge = checkInteger('the number of blocks to merge', options.merge ?? 1, 1, blocks.length);
  const statistics = new BlockStatistics(
    blocks.map(({ frames }) => frames),
    merge,
  );
  const mean = (of: (block: ProfileBlock) => readonly number[]): number[] => statistics.profile(blocks.map(of)).values;
  const names = [...COMPONENT_NAMES[shape.kind], 'normal', 'lateral', 'difference'];
  const byName = (profiles: Components): ByName =>
    Object.fromEntries(names.map((name, place) => [name, profiles[place]]));
  const summarise = (chosen: readonly string[]): ReturnType<BlockStatistics['profile']>[] => {
    const sums = blocks.map((block) => sumOfTerms(block, chosen));
    return names.map((_, place) => statistics.profile(sums.map((sum) => sum[place])));
  };

  const toEnergy = 1 / description.pressurePerEnergyDensity;
  const curves = blocks.map((block): StressCurve => {
    const [normal, , difference] = sumOfTerms(block, terms).slice(-3);
    return { ...block, normal, difference, toEnergy };
  });
  const position = mean((block) => block.position);
  const cutoff = largest(blocks.map((block) => block.cutoff));
  const place = locateMembrane(
    description,
    options,
    { position, width: mean((block) => [block.width])[0] },
    mean((block) => block.centerDensity),
    cutoff,
  );
  const curvatures = CURVATURES[shape.kind];
  const { flat, curved } = place ? measureMembrane(description, axis, curves, statistics, place) : {};
  const tensions = curves.map((curve) =>
    curved ? moment(curve, 0, 0, curved.radius - curved.range, curved.radius + curved.range) : moment(curve),
  );
  const tension = statistics.estimate(tensions);
  const whole = terms.length === allTerms.length;
  const globalTensions = blocks.map(({ resolve, globalPressure, width, position: bins }) => {
    const { normal, lateral } = resolve(globalPressure);
    return toEnergy * width * bins.length * (normal - lateral);
  });
  const summary = summarise(terms);
  const balance = balanceOf(curves, statistics, curvatures);
  return {
    geometry: shape.kind,
    axis: shape.kind === 'box' ? AXIS_NAMES[axis] : 'r',
    units: description.units,
    dimension: description.dimension,
    blocks: statistics.count,
    frames: total(blocks.map(({ frames }) => frames)),
    position,
    pressure: byName(summary.map(({ values }) => values)),
    error: byName(summary.map(({ errors }) => errors)),
    terms: Object.fromEntries(terms.map((term) => [term, byName(summarise([term]).map(({ values }) => values))])),
    density: Object.fromEntries(blocks[0].density.map((_, row) => [row + 1, mean((block) => block.density[row])])),
    deformation:
      description.strained &&
      Object.fromEntries(
        DEFORMATION_NAMES.map((name, part) => [
          name,
          statistics.profile(blocks.map((block) => block.deformation[part])),
        ]),
      ),
    tension: tension.value,
    tensionError: tension.error,
    globalTension:
      curvatures === 0 && whole && description.group === 'all' ? statistics.estimate(globalTensions) : undefined,
    flat,
    curved,
    balance,
    warnings: [
      ...fieldWarnings(description, blocks, whole, place !== undefined),
      ...(balance.balanced === false && whole && !imbalanceOf(description) ? [imbalanceCauses(description)] : []),
      ...statisticalWarnings(statistics, curves, tensions),
    ],
  };
}

type MembranePlace = Pick<FlatMembrane, 'midplane' | 'range' | 'pivot'>;

function measureMembrane(
  { shape, periodic, smoothing: kernel }: FieldDescription,
  axis: Axis,
  curves: readonly StressCurve[],
  statistics: BlockStatistics,
  place: MembranePlace,
): Partial<Pick<StressAnalysis, 'flat' | 'curved'>> {
  const { midplane, range } = place;
  if (shape.kind !== 'box')
    return {
      curved: curvedMembrane(curves, statistics, { radius: midplane, range, curvatures: CURVATURES[shape.kind] }),
    };
  const dimensions = resolvedAxes(shape).length;
  // The variance of the kernel, of a tent, or of a slab.
  const smoothing = kernel ? varianceOf(kernel, dimensions) / curves[0].width ** 2 : dimensions > 1 ? 1 / 6 : 1 / 12;
  const unrolled = periodic[axis] ? curves.map((curve) => unrolledAround(curve, midplane)) : curves;
  return { flat: flatMembrane(unrolled, statistics, { ...place, smoothing }) };
}

/** The components, then the normal and lateral pressures and their difference. */
function sumOfTerms({ terms, resolve, position }: ProfileBlock, chosen: readonly string[]): number[][] {
  const [example] = terms.values();
  const columns = position.map((_, bin) => {
    const tensor = example.map((_, part) => total(chosen.map((term) => terms.get(term)?.[part][bin] ?? 0)));
    const { normal, lateral } = resolve(tensor);
    return [...tensor, normal, lateral, normal - lateral];
  });
  return columns[0].map((_, part) => columns.map((column) => column[part]));
}

function locateMembrane(
  { center, shape }: FieldDescription,
  { middle, range, pivot }: StressAnalysisOptions,
  { position, width }: Pick<StressCurve, 'position' | 'width'>,
  density: readonly number[],
  cutoff: number,
): MembranePlace | undefined {
  // A group that is spread along the whole profile marks no membrane.
  const peak = largest(density);
  const found = center !== undefined && density.some((value) => value < peak / 2);
  if (!found && middle === undefined) return undefined;
  const meanRadius = total(density.map((value, bin) => value * position[bin])) / total(density);
  const extent = (otherwise: number): number => (found ? extentOf(position, density, 0.5) : otherwise);
  const span = width * position.length;
  const [start, end] = [position[0] - width / 2, position[0] - width / 2 + span];
  if (middle !== undefined && !(middle >= start - width && middle <= end + width)) {
    throw new LamellaError(
      `the middle is ${middle}`,
      `Give a place in the profile, from ${start.toPrecision(4)} to ${end.toPrecision(4)}.`,
    );
  }
  return {
    midplane: checkNumber('the middle', middle ?? (shape.kind === 'box' ? 0 : meanRadius)),
    range: checkNumber('the range', Math.min(span / 2, range ?? extent(Infinity) + 2.5 * cutoff), 'positive'),
    pivot: checkNumber('the pivot', pivot ?? extent(0), 'nonNegative'),
  };
}
