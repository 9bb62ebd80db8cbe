import { LamellaError } from '../errors.js';
import type { Particles } from './particles.js';

const MAX_GROUPS = 32;

/** Named sets of particles. The group `all` always exists. */
export class Groups {
  private readonly names = ['all'];

  /** @internal */
  constructor(private readonly particles: Particles) {}

  /** Adds the particles, by index, that pass the test. The group is made if it is new. */
  add(name: string, test: (index: number) => boolean): void {
    if (!this.names.includes(name)) {
      if (this.names.length === MAX_GROUPS) {
        throw new LamellaError(`there are ${MAX_GROUPS} groups already`, 'Use fewer groups.');
      }
      this.names.push(name);
    }
    const bit = this.bit(name);
    const { groupMasks } = this.particles;
    for (let index = 0; index < groupMasks.length; index++) if (test(index)) groupMasks[index] |= bit;
  }

  /** A test of whether the particle at an index is in the group. */
  test(name: string): (index: number) => boolean {
    const bit = this.bit(name);
    return (index) => (this.particles.groupMasks[index] & bit) !== 0;
  }

  /** The places of the members in the particle arrays. */
  indices(name: string): Int32Array {
    const [bit, { groupMasks }] = [this.bit(name), this.particles];
    const members = new Int32Array(groupMasks.reduce((count, mask) => count + Number((mask & bit) !== 0), 0));
    for (let index = 0, found = 0; found < members.length; index++)
      if (groupMasks[index] & bit) members[found++] = index;
    return members;
  }

  /** @internal For what makes no sense without members. */
  filledBit(name: string): number {
    const bit = this.bit(name);
    if (this.particles.groupMasks.some((mask) => mask & bit)) return bit;
    throw new LamellaError(
      `the group "${name}" is empty`,
      'Check its definition, and that it comes after the particles.',
    );
  }

  /** @internal */
  bit(name: string): number {
    const place = this.names.indexOf(name);
    if (place >= 0) return 1 << place;
    throw new LamellaError(`there is no group "${name}"`, `Define it first, or use one of: ${this.names.join(', ')}.`);
  }
}
