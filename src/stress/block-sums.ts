import { COMPONENTS, type Thermo } from '../engine/thermo.js';
import { triple } from '../kernel/vector.js';
import { COMPONENT_NAMES, RECORD_LENGTH } from './binning.js';
import type { FieldBlock, FieldDescription } from './field.js';
import {
  CENTRED_ENTRY,
  densityPlane,
  FLOW_PLANE,
  type GridSums,
  KINETIC_PLANE,
  MASS_ENTRY,
} from './grid-instrument.js';
import { isThermostat } from './replay.js';

export type SavedBlock = Pick<
  BlockSums,
  'dueStep' | 'capped' | 'frames' | 'lastStep' | 'cutoff' | 'assumedTemperature'
> & {
  readonly scalars: Float64Array;
  readonly moves?: Float64Array;
  readonly planes: readonly (readonly [string, Float64Array])[];
};

/** What a block of frames adds up to. */
export class BlockSums implements GridSums {
  readonly planes = new Map<string, Float64Array>();
  capped = 0;
  frames = 0;
  lastStep = 0;
  cutoff = 0;
  assumedTemperature = Number.NaN;
  /** Of each particle since a reference state, if strain is measured. */
  moves: Float64Array | undefined;
  /** lo, lengths and tilt, then the global tensor. */
  private readonly scalars = new Float64Array(15);

  constructor(readonly dueStep: number) {}

  save(): SavedBlock {
    const { dueStep, capped, frames, lastStep, cutoff, assumedTemperature, scalars, moves } = this;
    const planes = [...this.planes];
    return structuredClone({ dueStep, capped, frames, lastStep, cutoff, assumedTemperature, scalars, moves, planes });
  }

  static restored(saved: SavedBlock): BlockSums {
    const { planes, ...numbers } = structuredClone(saved);
    return Object.assign(new BlockSums(saved.dueStep), numbers, { planes: new Map(planes) });
  }

  /** `kinetic` replaces the kinetic pressure of the thermodynamic state. */
  count({ step, box, terms }: Thermo, withThermostat: boolean, kinetic?: readonly number[]): void {
    const counted = terms.filter(
      (term) => (withThermostat || !isThermostat(term)) && !(kinetic && term.kind === 'kinetic'),
    );
    const tensor = COMPONENT_NAMES.box.map((part, place) =>
      counted.reduce((total, term) => total + term.pressureTensor[part], kinetic?.[place] ?? 0),
    );
    for (const [at, value] of [...box.lo, ...box.lengths, ...box.tilt, ...tensor].entries()) this.scalars[at] += value;
    this.frames++;
    this.lastStep = step;
  }

  /** Uses up the sums. */
  means({ shape, typeCount, pressurePerEnergyDensity, streamingSubtracted }: FieldDescription): FieldBlock {
    const { frames } = this;
    const plane = (name: string): Float64Array => this.planes.get(name) ?? new Float64Array(0);
    const flow = plane(FLOW_PLANE);
    const cells = flow.length / RECORD_LENGTH;
    const table = (width: number, value: (record: number, entry: number) => number): Float64Array => {
      const values = new Float64Array(cells * width);
      for (let cell = 0; cell < cells; cell++) {
        for (let entry = 0; entry < width; entry++) values[width * cell + entry] = value(RECORD_LENGTH * cell, entry);
      }
      return values;
    };
    const speed = (record: number, axis: number): number =>
      flow[record + MASS_ENTRY] > 0 ? flow[record + axis] / flow[record + MASS_ENTRY] : 0;
    const pressureOf = (name: string): Float64Array => {
      const [sums, streams] = [plane(name), streamingSubtracted && name === KINETIC_PLANE];
      return table(COMPONENT_NAMES[shape.kind].length, (record, part) => {
        const carried = streams ? flow[record + COMPONENTS[part][0]] * speed(record, COMPONENTS[part][1]) : 0;
        return ((sums[record + part] - carried) * pressurePerEnergyDensity) / frames;
      });
    };
    const densities = Array.from({ length: typeCount }, (_, row) => plane(densityPlane(row)));
    const scalars = [...this.scalars].map((total) => total / frames);
    const [lo, lengths, tilt] = [0, 3, 6].map((start) => triple((axis) => scalars[start + axis]));
    const terms = [...this.planes.keys()].filter((name) => !name.startsWith(':'));
    const { lastStep: step, cutoff, capped, assumedTemperature } = this;
    return {
      ...{ step, frames, lo, lengths, tilt, cutoff, capped, assumedTemperature },
      globalPressure: scalars.slice(9),
      pressure: new Map(terms.map((name) => [name, pressureOf(name)])),
      density: table(typeCount, (record, row) => densities[row][record + (row % RECORD_LENGTH)] / frames),
      centerDensity: table(1, (record) => flow[record + CENTRED_ENTRY] / frames),
      velocity: table(3, speed),
    };
  }
}
