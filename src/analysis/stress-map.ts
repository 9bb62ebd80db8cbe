import { LamellaError } from '../errors.js';
import { AXES, AXIS_NAMES } from '../kernel/vector.js';
import { COMPONENT_NAMES } from '../stress/binning.js';
import type { StressField } from '../stress/field.js';
import { resolvedAxes } from '../stress/grid-instrument.js';
import { chooseAxis, DEFORMATION_NAMES, deformationOf, planarLayout, project } from './profile-blocks.js';
import { blocksUsed, chooseTerms, type StressAnalysisOptions } from './stress-analysis.js';

export const MAP_QUANTITIES = [
  'difference',
  'normal',
  'lateral',
  ...COMPONENT_NAMES.box,
  ...DEFORMATION_NAMES,
] as const;

export interface StressMapOptions extends StressAnalysisOptions {
  /** Two axes, such as xz. By default, the first and last that the grid resolves. */
  readonly plane?: string;
  readonly quantity: (typeof MAP_QUANTITIES)[number];
}

export interface StressMap {
  readonly axes: readonly string[];
  /** For each axis, the middles of the cells. */
  readonly positions: readonly (readonly number[])[];
  /** With the second axis running fastest. */
  readonly values: readonly number[];
}

/** A quantity on a plane, averaged over the third axis and over the blocks. */
export function stressMap(field: StressField, options: StressMapOptions): StressMap {
  const { description } = field;
  const { shape } = description;
  const resolved = resolvedAxes(shape);
  const plane = options.plane ?? [resolved[0], resolved[resolved.length - 1]].map((axis) => AXIS_NAMES[axis]).join('');
  const axes = AXES.filter((axis) => resolved.includes(axis) && plane.includes(AXIS_NAMES[axis]));
  if (shape.kind !== 'box' || axes.length !== 2 || plane.length !== 2) {
    throw new LamellaError(
      `the grid has no map in the plane "${plane}"`,
      'A heat map needs two axes along which the grid has more than one cell.',
    );
  }
  const deformed = (DEFORMATION_NAMES as readonly string[]).indexOf(options.quantity);
  if (deformed >= 0 && !description.strained) {
    throw new LamellaError(`the file has no "${options.quantity}"`, 'Record it with a kernel and "strain yes".');
  }
  const normal = chooseAxis(description, options.axis);
  const sums = new Array<number>(shape.counts[axes[0]] * shape.counts[axes[1]]).fill(0);
  const positions = axes.map((axis) => new Array<number>(shape.counts[axis]).fill(0));
  let frames = 0;
  for (const place of blocksUsed(field, options)) {
    const block = field.block(place);
    const { resolve } = planarLayout(description, block, shape.counts[normal], normal);
    frames += block.frames;
    for (const [side, axis] of axes.entries()) {
      const { position } = planarLayout(description, block, shape.counts[axis], axis);
      for (const [cell, middle] of position.entries()) positions[side][cell] += block.frames * middle;
    }
    if (deformed >= 0) {
      for (const [cell, value] of deformationOf(block, shape.counts, axes)[deformed].entries())
        sums[cell] += block.frames * value;
      continue;
    }
    const terms = chooseTerms([...block.pressure.keys()], options.terms);
    for (const [, values] of [...block.pressure].filter(([term]) => terms.includes(term))) {
      const parts = project(values, COMPONENT_NAMES.box.length, shape.counts, axes);
      for (const cell of sums.keys()) {
        const tensor = parts.map((part) => part[cell]);
        const { normal: across, lateral } = resolve(tensor);
        sums[cell] +=
          block.frames * [across - lateral, across, lateral, ...tensor][MAP_QUANTITIES.indexOf(options.quantity)];
      }
    }
  }
  const mean = (totals: readonly number[]): number[] => totals.map((value) => value / frames);
  return { axes: axes.map((axis) => AXIS_NAMES[axis]), positions: positions.map(mean), values: mean(sums) };
}
