import { LamellaError } from '../errors.js';
import { Uniforms } from '../kernel/uniforms.js';
import { AXES, triple } from '../kernel/vector.js';
import { double } from '../kernel/wasm/lanes.js';
import { MatrixUniform } from '../pairs/matrix-uniform.js';
import { type Box, type Matrix, type Point, product, transform } from '../system/box.js';
import { vectorAt } from '../system/particles.js';
import type { ForceContext } from './contracts.js';
import type { BoxControl } from './operations.js';
import type { SweepStep } from './quartet.js';

/** position -> stretch x position + shift keeps fractional coordinates. */
function affineMap(from: Box, to: Box): { stretch: Matrix; shift: Point } {
  const stretch = product(to.matrix, from.inverse);
  const movedOrigin = transform(stretch, from.lo);
  return { stretch, shift: triple((axis) => to.lo[axis] - movedOrigin[axis]) };
}

const IDENTITY: Matrix = triple((row) => triple((column) => Number(row === column)));

/**
 * The box as stages and observers see it. Kernels catch up with it when the particles next move, so that a replay
 * still finds the shape that the forces were worked out in.
 */
export class BoxMotion implements BoxControl {
  current: Box;
  /** The steps that carry particles along at the start of a step. */
  readonly carriers: SweepStep[] = [];
  moves = false;
  dragsImages = false;
  /** Whether the positions of the step's end are in the staging buffer. */
  private carriedLate = false;
  private readonly claims = new Map<string, string>();

  constructor(
    private readonly context: ForceContext,
    private readonly groupBit: (group: string) => number,
  ) {
    this.current = context.space.geometry.box;
  }

  claim(parts: readonly string[], by: string): void {
    for (const part of parts) {
      const earlier = this.claims.get(part);
      if (earlier) {
        throw new LamellaError(
          `the ${earlier} and the ${by} both change ${part} of the box`,
          'Leave it to one of them.',
        );
      }
      this.claims.set(part, by);
    }
  }

  mover(carried?: string): (next: Box) => void {
    this.moves = true;
    const carry = carried === undefined ? undefined : this.addCarrier(this.groupBit(carried));
    return (next) => {
      carry?.(next);
      this.current = next;
    };
  }

  private addCarrier(groupBit: number): (next: Box) => void {
    const { arena, system } = this.context;
    const [stretch, shift] = [new MatrixUniform(arena), new Uniforms(arena, 3)];
    const use = (map: ReturnType<typeof affineMap>): void => {
      stretch.set(map.stretch);
      for (const axis of AXES) shift.set(axis, map.shift[axis]);
    };
    const rest = (): void => use({ stretch: IDENTITY, shift: [0, 0, 0] });
    rest();
    this.carriers.push({
      write(particles) {
        const position = particles.get('position');
        const [stretched, members] = [stretch.times(double, 'upper', position), particles.doubleMembers(groupBit)];
        particles.set(
          'position',
          triple((axis) =>
            axis < system.box.dimension
              ? double.select(members, double.add(stretched[axis], shift.read(double, axis)), position[axis])
              : position[axis],
          ),
        );
      },
      after: rest,
    });
    return (next) => use(affineMap(this.current, next));
  }

  lateMover(carried?: string): (next: Box) => void {
    this.moves = true;
    const groupBit = carried === undefined ? 0 : this.groupBit(carried);
    return (next) => {
      if (groupBit) this.carryLate(next, groupBit);
      this.current = next;
    };
  }

  private carryLate(next: Box, groupBit: number): void {
    const { count, indexAt } = this.context.space.store;
    const [positions, { groupMasks }] = [this.latePositions(), this.context.system.particles];
    const { stretch, shift } = affineMap(this.current, next);
    const [[xx, xy, xz], [, yy, yz], [, , zz]] = stretch;
    for (let slot = 0, at = 0; slot < count; slot++, at += 4) {
      if (!(groupMasks[indexAt[slot]] & groupBit)) continue;
      positions[at] = xx * positions[at] + xy * positions[at + 1] + xz * positions[at + 2] + shift[0];
      positions[at + 1] = yy * positions[at + 1] + yz * positions[at + 2] + shift[1];
      if (next.dimension === 3) positions[at + 2] = zz * positions[at + 2] + shift[2];
    }
  }

  /** The positions of the step's end, to be changed. */
  latePositions(): Float64Array {
    const { sorted, staged } = this.context.space.store.position;
    if (!this.carriedLate) staged.set(sorted);
    this.carriedLate = true;
    return staged;
  }

  get positions(): Float64Array {
    return this.context.space.store.position[this.carriedLate ? 'staged' : 'sorted'];
  }

  /** Whether the box has changed since the forces were worked out. */
  get isAhead(): boolean {
    return this.current !== this.context.space.geometry.box;
  }

  /** At the start of a step. */
  settle(): undefined {
    const { sorted, staged } = this.context.space.store.position;
    if (this.carriedLate) sorted.set(staged);
    this.carriedLate = false;
  }

  reset(box: Box): void {
    this.current = box;
    this.carriedLate = false;
  }

  dragImages(): void {
    this.dragsImages = true;
  }

  renumberImages(renumbering: Matrix): void {
    const { images, count } = this.context.space.store;
    for (let index = 0; index < count; index++) images.set(transform(renumbering, vectorAt(images, index)), 3 * index);
  }
}
