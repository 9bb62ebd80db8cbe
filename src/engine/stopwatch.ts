/** Divides the time of a run among its sections. Nothing that is computed depends on it. */
export class Stopwatch {
  private milliseconds: Record<string, number> = {};
  private started = 0;
  private lastLap = 0;

  restart(): void {
    this.milliseconds = {};
    this.started = this.lastLap = performance.now();
  }

  /** Books the time since the last lap. */
  lap(section: string): void {
    const now = performance.now();
    this.milliseconds[section] = (this.milliseconds[section] ?? 0) + now - this.lastLap;
    this.lastLap = now;
  }

  /** Up to the last lap. */
  get seconds(): number {
    return (this.lastLap - this.started) / 1000;
  }

  get sections(): Record<string, number> {
    return Object.fromEntries(Object.entries(this.milliseconds).map(([section, time]) => [section, time / 1000]));
  }
}
