/** What the writer and the reader of stress files agree on. docs/stress.md describes the layout. */
import { COMPONENT_NAMES, countsOf } from '../stress/binning.js';
import type { FieldBlock, FieldDescription } from '../stress/field.js';

export const STRESS_FORMAT = 'lamella-stress';
/** Version 2 has smooth fields. Other files are still written as version 1, which older releases can read. */
export const STRESS_VERSIONS = [1, 2];

/** A block counts once its step is in this dataset, which is extended last. */
export const STEP_DATASET = 'step';
export const PRESSURE_GROUP = 'pressure';

type Stored = Exclude<keyof FieldBlock, 'step' | 'pressure' | 'displacement' | 'strain'>;

/** The name of each dataset, and its shape for one block. */
export function datasetsOf({ shape, typeCount }: FieldDescription): Record<Stored, { name: string; shape: number[] }> {
  const cells = countsOf(shape);
  return {
    frames: { name: 'frames', shape: [] },
    lo: { name: 'box_lo', shape: [3] },
    lengths: { name: 'box_lengths', shape: [3] },
    tilt: { name: 'box_tilt', shape: [3] },
    cutoff: { name: 'cutoff', shape: [] },
    capped: { name: 'capped_terms', shape: [] },
    assumedTemperature: { name: 'assumed_temperature', shape: [] },
    globalPressure: { name: 'global_pressure', shape: [6] },
    density: { name: 'density', shape: [...cells, typeCount] },
    centerDensity: { name: 'center_density', shape: [...cells] },
    velocity: { name: 'velocity', shape: [...cells, 3] },
  };
}

export const pressureShapeOf = ({ shape }: FieldDescription): number[] => [
  ...countsOf(shape),
  COMPONENT_NAMES[shape.kind].length,
];

/** The datasets of a file that has strain, which are named as in a block. */
export const deformationDatasetsOf = ({
  shape,
  strained,
}: FieldDescription): ['displacement' | 'strain', number[]][] =>
  strained
    ? [
        ['displacement', [...countsOf(shape), 3]],
        ['strain', [...countsOf(shape), COMPONENT_NAMES.box.length]],
      ]
    : [];
