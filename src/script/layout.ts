import type { BoxOptions, Frame, Lattice, Point, Region } from '../library.js';
import { byId } from './words.js';

export interface ScriptRegion {
  readonly region: Region;
  /** Its shape, if a box can be made from it. */
  readonly shape?: Pick<BoxOptions, 'lo' | 'hi' | 'tilt'>;
}

/** A group whose members are chosen anew during runs, from among those of its parent. */
export interface DynamicGroup {
  readonly parent: string;
  readonly region?: string;
  /** An atom-style variable, which is not 0 for members. */
  readonly variable?: string;
  readonly every: number;
}

/** What a script has defined to build a system from. */
export class Layout {
  lattice: Lattice | undefined;
  spacings: Point = [1, 1, 1];
  readonly regions = new Map<string, ScriptRegion>();
  readonly dynamicGroups = new Map<string, DynamicGroup>();

  /** Whether a region depends on a variable. */
  regionChanges(id: string): boolean {
    return !byId('region', this.regions, id);
  }

  /** A region as it is on the step of a frame. */
  async regionAt(id: string, _frame: Frame): Promise<Region> {
    return byId('region', this.regions, id).region;
  }
}
