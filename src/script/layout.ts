import type { BoxOptions, Frame, Lattice, Point, Region } from '../library.js';
import { byId } from './words.js';

export interface ScriptRegion {
  readonly region: Region;
  /** Its shape, if a box can be made from it. */
  readonly shape?: Pick<BoxOptions, 'lo' | 'hi' | 'tilt'>;
}

/** What a script has defined to build a system from. */
export class Layout {
  lattice: Lattice | undefined;
  spacings: Point = [1, 1, 1];
  readonly regions = new Map<string, ScriptRegion>();

  /** A region as it is on the step of a frame. */
  async regionAt(id: string, _frame: Frame): Promise<Region> {
    return byId('region', this.regions, id).region;
  }
}
