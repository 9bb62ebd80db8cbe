import type { LamellaError, SourceLocation } from '../../errors.js';
import { UNKNOWN } from '../words.js';

/** A fault that checking a script has found. */
export interface Finding {
  /** Whether the script cannot end without meeting it. Otherwise it is a warning. */
  readonly certain: boolean;
  readonly error: LamellaError;
}

/** @internal Holds each fault once, however often a loop goes over its line. */
export class Findings {
  private readonly found = new Map<string, Finding>();

  add(error: LamellaError, location: SourceLocation, certain: boolean): void {
    if (error.problem.includes(UNKNOWN)) return;
    const placed = error.at(location);
    const key = `${placed.location?.file}:${placed.location?.line}:${placed.problem}`;
    if (!this.found.get(key)?.certain) this.found.set(key, { certain, error: placed });
  }

  get all(): Finding[] {
    return [...this.found.values()];
  }
}
