import { LamellaError } from '../errors.js';
import type { BoxOptions, Frame, Lattice, MoleculeTemplate, Point, Region } from '../library.js';
import { byId } from './words.js';

export interface ScriptRegion {
  /** The ids of the regions that it is made of. They are looked up anew, since a script may replace them. */
  readonly parts: readonly string[];
  /** Those that it reads itself. */
  readonly variables: readonly string[];
  /** Of a prism, for a box that is made from it. */
  readonly cell?: Pick<BoxOptions, 'lo' | 'hi' | 'tilt'>;
  at(frame: Frame, parts: readonly Region[]): Region | Promise<Region>;
}

/** A group whose members are chosen anew during runs, from among those of its parent. */
export interface DynamicGroup {
  readonly parent: string;
  readonly region?: string;
  /** An atom-style variable, which is not 0 for members. */
  readonly variable?: string;
  readonly every: number;
}

const MAX_REGION_PARTS = 10_000;

/** What a script has defined to build a system from. */
export class Layout {
  lattice: Lattice | undefined;
  spacings: Point = [1, 1, 1];
  readonly regions = new Map<string, ScriptRegion>();
  /** One template for each file of a molecule command. */
  readonly molecules = new Map<string, readonly MoleculeTemplate[]>();
  readonly dynamicGroups = new Map<string, DynamicGroup>();

  /** Whether a region, or a part of it, depends on a variable. */
  regionChanges(id: string): boolean {
    return this.variablesOf(id).length > 0;
  }

  variablesOf(region: string): string[] {
    return this.withParts(region).flatMap(({ variables }) => variables);
  }

  /** A region as it is on the step of a frame. A plain shape that does not change is always the same object. */
  async regionAt(id: string, frame: Frame): Promise<Region> {
    const built: Region[] = [];
    // Backwards, each region comes after its parts, and the parts of the first are at the front of the queue.
    for (const { parts, at } of this.withParts(id).reverse())
      built.push(await at(frame, built.splice(0, parts.length)));
    return built[0];
  }

  /** A region, then its parts, then theirs. */
  private withParts(id: string): ScriptRegion[] {
    const all = [byId('region', this.regions, id)];
    for (const { parts } of all) {
      for (const part of parts) all.push(byId('region', this.regions, part));
      if (all.length <= MAX_REGION_PARTS) continue;
      throw new LamellaError(
        `the region "${id}" is a part of itself, or has over ${MAX_REGION_PARTS} parts`,
        'Check its unions and intersections.',
      );
    }
    return all;
  }
}
