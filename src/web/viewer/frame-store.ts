import type { ScalarGrid } from '../../formats/grid-series.js';
import type { BeadPicture } from '../../report/bead-picture.js';
import { ask } from './server.js';

export type Picture = BeadPicture | ScalarGrid;

const MOST_BYTES = 2 ** 28;

/** Frames that have been asked for, so that playing again or scrubbing back waits for nothing. The oldest go first. */
export class FrameStore {
  private readonly held = new Map<string, { picture: Promise<Picture | null>; bytes: number }>();
  private bytes = 0;

  get(place: string, name: string): Promise<Picture | null> {
    const key = `${place} ${name}`;
    const entry = this.held.get(key) ?? { picture: ask<Picture | null>('frame', { place, name }), bytes: 0 };
    if (this.held.has(key)) return entry.picture;
    this.held.set(key, entry);
    const keep = (picture: Picture | null): void => {
      if (!picture || this.held.get(key) !== entry) return;
      // All the arrays of a picture lie in one buffer.
      entry.bytes = ('values' in picture ? picture.values : picture.positions).buffer.byteLength;
      this.bytes += entry.bytes;
      for (const [oldest, { bytes }] of this.held) {
        if (this.bytes <= MOST_BYTES || oldest === key) break;
        this.held.delete(oldest);
        this.bytes -= bytes;
      }
    };
    // Whoever awaits a frame is told if it fails.
    entry.picture.then(keep, () => this.held.delete(key));
    return entry.picture;
  }

  clear(): void {
    this.held.clear();
    this.bytes = 0;
  }
}
