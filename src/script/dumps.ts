import type { ColumnFormats, Observer, Trajectory } from '../library.js';

export interface ScriptDump {
  readonly style: 'atom' | 'custom' | 'xyz';
  readonly trajectory: Trajectory;
  formats: ColumnFormats;
  scaled: boolean;
  images: boolean;
}

export class Dumps extends Map<string, ScriptDump> {
  observers(): Observer[] {
    return [...this.values()].map(({ trajectory }) => trajectory);
  }

  close(): void {
    for (const { trajectory } of this.values()) trajectory.close();
  }
}
