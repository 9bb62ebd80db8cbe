import type { Thermo } from '../../src/engine/thermo.js';
import { checkInteger, checkNumber } from '../../src/errors.js';
import { type Axis, triple } from '../../src/kernel/vector.js';
import { type Box, type Point, product, transform } from '../../src/system/box.js';
import { vectorAt } from '../../src/system/particles.js';
import type { System } from '../../src/system/system.js';
import { Coupling, type PressureTargets } from '../barostats/coupling.js';
import { largestOf } from './descent.js';

export interface BoxRelaxationOptions extends PressureTargets<{ readonly pressure: number }> {
  /** The largest strain in an iteration. The default is 1e-4. */
  readonly largestStrain?: number;
  /** Unequal targets are held as a strain from a reference box, which is renewed every so many iterations. */
  readonly resetEvery?: number;
  /** Told the work against the target pressure, at each evaluation. */
  onEnergy?(energy: number): void;
}

/** @internal Adds the strains of the box to what is minimised, and p (V - V0) and a strain energy (Parrinello and Rahman 1981). */
export class BoxRelaxation {
  private readonly coupling: Coupling<{ readonly pressure: number }>;
  /** The axes that each strain stretches. */
  private readonly strains: Axis[][];
  private reference: Box;

  constructor(
    private readonly options: BoxRelaxationOptions,
    private readonly system: System,
  ) {
    checkNumber('the largest strain', options.largestStrain ?? 1, 'positive');
    checkInteger('the interval', options.resetEvery ?? 0, 0);
    this.coupling = new Coupling(options, system.box);
    const { sets, axes } = this.coupling;
    this.strains = sets[0].length === system.box.dimension ? sets : axes.map((axis) => [axis]);
    this.reference = system.box;
  }

  evaluate({ box, terms }: Thermo): { energy: number; forces: Float64Array } {
    const { coupling, reference } = this;
    const tensors = terms
      .filter(({ kind }) => kind !== 'kinetic')
      .map(({ pressureTensor }) => Object.values(pressureTensor));
    const atRest = triple((axis) => tensors.reduce((sum, tensor) => sum + tensor[axis], 0));
    const [pressures, mean] = [coupling.followed(atRest), coupling.meanTarget(0)];
    const stretch = (axis: Axis): number => box.lengths[axis] / reference.lengths[axis];
    const strainWork = (axis: Axis): number =>
      reference.volume * (coupling.target(axis, 0) - mean) * stretch(axis) ** 2;
    const forceOn = (axis: Axis): number => ((pressures[axis] - mean) * box.volume - strainWork(axis)) / stretch(axis);
    const total = (axes: readonly Axis[], part: (axis: Axis) => number): number =>
      axes.reduce<number>((sum, axis) => sum + part(axis), 0) / this.system.units.pressurePerEnergyDensity;
    const energy = total([0], () => mean * (box.volume - reference.volume)) + total(coupling.axes, strainWork) / 2;
    this.options.onEnergy?.(energy);
    return { energy, forces: Float64Array.from(this.strains, (axes) => total(axes, forceOn)) };
  }

  longestStep(direction: Float64Array): number {
    return (this.options.largestStrain ?? 1e-4) / largestOf(direction);
  }

  /** Returns what strains the present box, and positions in it, by a step along a direction. */
  beginLine(): (start: Float64Array, direction: Float64Array, step: number) => { box: Box; positions: Float64Array } {
    const from = this.system.box;
    return (start, direction, step) => {
      const factors = triple((axis) => {
        const strain = direction[this.strains.findIndex((axes) => axes.includes(axis))] ?? 0;
        return 1 + (step * strain * this.reference.lengths[axis]) / from.lengths[axis];
      });
      const box = this.coupling.scaled(from, factors);
      const [map, positions] = [product(box.matrix, from.inverse), start.slice()];
      const corner: Point = transform(map, from.lo);
      for (let index = 0; index < start.length / 3; index++) {
        const mapped = transform(map, vectorAt(start, index));
        for (const axis of box.axes) positions[3 * index + axis] = mapped[axis] - corner[axis] + box.lo[axis];
      }
      return { box, positions };
    };
  }

  renewsReference(iteration: number): boolean {
    const { resetEvery = 0 } = this.options;
    if (resetEvery === 0 || iteration % resetEvery !== 0) return false;
    this.reference = this.system.box;
    return true;
  }
}
