/** Reduces each block of a field to a profile along one axis, or along the radius. */
import { LamellaError } from '../errors.js';
import { AXES, AXIS_NAMES, type Axis } from '../kernel/vector.js';
import { COMPONENT_NAMES } from '../stress/binning.js';
import type { FieldBlock, FieldDescription } from '../stress/field.js';
import { shellVolume } from '../stress/shells.js';
import { Box, dotProduct, type Point } from '../system/box.js';

/** One array for each component. */
export type Components = readonly (readonly number[])[];

export interface ProfileBlock extends Pick<FieldBlock, 'frames' | 'step' | 'cutoff' | 'capped' | 'assumedTemperature'> {
  /** Of the middle of each bin: from the centre if there is one, and otherwise in the coordinates of the box. */
  readonly position: readonly number[];
  readonly width: number;
  /** Each bin's share of the volume, up to a factor. */
  readonly volumes: readonly number[];
  readonly terms: ReadonlyMap<string, Components>;
  /** By type. */
  readonly density: Components;
  readonly centerDensity: readonly number[];
  readonly globalPressure: readonly number[];
  /** The three components of displacement and the six of strain, if there are any. */
  readonly deformation: Components;
  /** The pressure across the bins, and the mean of those along them. */
  resolve(tensor: readonly number[]): { normal: number; lateral: number };
}

export function chooseAxis({ shape, dimension }: FieldDescription, wanted: string | undefined): Axis {
  const resolved = shape.kind === 'box' ? AXES.filter((axis) => shape.counts[axis] > 1) : [];
  if (wanted === undefined) return resolved.at(-1) ?? AXES[dimension - 1];
  const axis = resolved.find((each) => AXIS_NAMES[each] === wanted);
  if (axis !== undefined) return axis;
  const remedy =
    resolved.length > 0 ? `Use ${resolved.map((each) => AXIS_NAMES[each]).join(' or ')}.` : 'Name no axis.';
  throw new LamellaError(`the grid has no profile along ${wanted}`, remedy);
}

/** Averages an array of `width` numbers a cell over all axes but those kept. The last one kept runs fastest. */
export function project(values: Float64Array, width: number, counts: Point, kept: readonly Axis[]): number[][] {
  const bins = kept.reduce<number>((product, axis) => product * counts[axis], 1);
  const parts = Array.from({ length: width }, () => new Array<number>(bins).fill(0));
  const [cells, strides] = [values.length / width, [counts[1] * counts[2], counts[2], 1]];
  for (let cell = 0; cell < cells; cell++) {
    let bin = 0;
    for (const axis of kept) bin = bin * counts[axis] + (Math.floor(cell / strides[axis]) % counts[axis]);
    for (let part = 0; part < width; part++) parts[part][bin] += (values[width * cell + part] * bins) / cells;
  }
  return parts;
}

export const DEFORMATION_NAMES = ['ux', 'uy', 'uz', 'exx', 'eyy', 'ezz', 'exy', 'exz', 'eyz'] as const;

/** The same for those, over the cells that hold matter. It is NaN where none does. */
export function deformationOf({ displacement, strain }: FieldBlock, counts: Point, kept: readonly Axis[]): number[][] {
  if (!displacement || !strain) return [];
  const known = (values: Float64Array, width: number): number[][] =>
    project(
      values.map((value) => value || 0),
      width,
      counts,
      kept,
    );
  const [filled] = known(
    displacement.map((value) => Number(!Number.isNaN(value))),
    3,
  );
  return [...known(displacement, 3), ...known(strain, COMPONENT_NAMES.box.length)].map((part) =>
    part.map((sum, bin) => sum / filled[bin]),
  );
}

type Layout = Pick<ProfileBlock, 'position' | 'width' | 'volumes' | 'resolve'>;

export function planarLayout(
  { dimension, center }: FieldDescription,
  { lo, lengths, tilt }: FieldBlock,
  count: number,
  axis: Axis,
): Layout {
  const box = new Box({ hi: lengths, tilt });
  const [x, y, z] = box.inverse[axis].map((part) => part * box.widths[axis]);
  const width = box.widths[axis] / count;
  const start = center === undefined ? dotProduct(lo, [x, y, z]) : -box.widths[axis] / 2;
  return {
    width,
    position: Array.from({ length: count }, (_, bin) => start + (bin + 0.5) * width),
    volumes: new Array<number>(count).fill(1),
    resolve([xx, yy, zz, xy, xz, yz]) {
      const normal = xx * x * x + yy * y * y + zz * z * z + 2 * (xy * x * y + xz * x * z + yz * y * z);
      return { normal, lateral: (xx + yy + zz - normal) / (dimension - 1) };
    },
  };
}

export function profileOf(description: FieldDescription, block: FieldBlock, along: Axis): ProfileBlock {
  const { shape, typeCount } = description;
  const [counts, axis]: [Point, Axis] = shape.kind === 'box' ? [shape.counts, along] : [[shape.shells, 1, 1], 0];
  const reduce = (values: Float64Array, width: number): number[][] => project(values, width, counts, [axis]);
  const bins = [...new Array(counts[axis]).keys()];
  const layout: Layout =
    shape.kind === 'box'
      ? planarLayout(description, block, counts[axis], axis)
      : {
          width: shape.radius / shape.shells,
          position: bins.map((shell) => ((shell + 0.5) * shape.radius) / shape.shells),
          volumes: bins.map((shell) => shellVolume(shape, shell)),
          resolve: ([normal, lateral]) => ({ normal, lateral }),
        };
  const { frames, step, cutoff, capped, assumedTemperature, globalPressure } = block;
  return {
    ...{ ...layout, frames, step, cutoff, capped, assumedTemperature, globalPressure },
    terms: new Map(
      [...block.pressure].map(([term, values]) => [term, reduce(values, COMPONENT_NAMES[shape.kind].length)]),
    ),
    density: reduce(block.density, typeCount),
    centerDensity: reduce(block.centerDensity, 1)[0],
    deformation: deformationOf(block, counts, [axis]),
  };
}
