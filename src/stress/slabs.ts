import type { Axis, Triple } from '../kernel/vector.js';
import { when } from '../kernel/wasm/control.js';
import type { Int } from '../kernel/wasm/int.js';
import { double, type Real } from '../kernel/wasm/lanes.js';
import { quad } from '../kernel/wasm/simd.js';
import type { Box } from '../system/box.js';
import { type BinnedPoints, type Binning, type Centre, RECORD_BYTES, RECORD_LENGTH } from './binning.js';
import type { BoxCells } from './box-cells.js';
import { addRecords, addressesOf, recordsOf } from './records.js';

/**
 * Slabs along one axis. A segment is shared by how much of it lies in each, at a cost that does not grow with their
 * number: those that it crosses whole get equal shares, so only the change at either end of that stretch is stored.
 * The records are the slabs themselves, then the changes after each, then one for what all slabs get.
 */
export class Slabs implements Binning {
  readonly cells: number;
  readonly storedCells: number;

  constructor(
    private readonly grid: BoxCells,
    private readonly axis: Axis,
  ) {
    this.cells = grid.count;
    this.storedCells = 2 * this.cells + 1;
  }

  setFrame(box: Box, centre: Centre): void {
    this.grid.setFrame(box, centre);
  }

  private slabOf(coordinate: Real): Real {
    return this.grid.clamped(double.floor(coordinate), this.axis);
  }

  at(position: Triple<Real>): BinnedPoints {
    const { grid, axis } = this;
    const { cell } = grid.wrapped(this.slabOf(grid.coordinate(position, axis)), axis);
    return { forCells: (visit) => visit(cell, grid.perVolume()), tensor: (same) => same, vector: (same) => same };
  }

  addSegment(plane: Int, start: Triple<Real>, step: Triple<Real>, tensor: readonly Real[]): void {
    const { grid, axis, cells } = this;
    const one = double.constant(1);
    const from = grid.coordinate(start, axis);
    const to = double.add(from, grid.steps(step, axis));
    const [low, high] = [double.min(from, to), double.max(from, to)];
    const [first, last] = [this.slabOf(low), this.slabOf(high)];
    const second = double.add(first, one);
    const whole = grid.perVolume();
    const perSlab = double.div(whole, double.sub(high, low));
    const inFirst = double.choose(first, last, double.mul(double.sub(second, low), perSlab), whole);
    const inEach = double.choose(second, last, perSlab);
    const inRest = double.sub(double.sub(whole, inFirst), double.mul(inEach, double.sub(last, first)));

    const records = recordsOf(tensor);
    const [opening, closing] = [grid.wrapped(first, axis), grid.wrapped(last, axis)];
    for (const [{ cell }, own, beyond] of [
      [opening, inFirst, inEach],
      [closing, inRest, double.neg(inEach)],
    ] as const) {
      const addresses = addressesOf(plane, cell, RECORD_BYTES);
      addRecords(addresses, records, own);
      addRecords(addresses, records, beyond, RECORD_BYTES * cells);
    }
    const inAll = double.mul(inEach, double.sub(closing.laps, opening.laps));
    when(double.any(double.abs(inAll)), () =>
      addRecords(
        quad(() => plane),
        records,
        inAll,
        2 * RECORD_BYTES * cells,
      ),
    );
  }

  fold(stored: Float64Array, target: Float64Array): void {
    const length = RECORD_LENGTH * this.cells;
    for (let part = 0; part < RECORD_LENGTH; part++) {
      let crossing = stored[2 * length + part];
      for (let at = part; at < length; at += RECORD_LENGTH) {
        target[at] += stored[at] + crossing;
        crossing += stored[length + at];
      }
    }
  }
}
