/** Divides the time of a run among its sections. Nothing that is computed depends on it. */
export class Stopwatch {
  private readonly spent = new Map<string, { milliseconds: number }>();
  private started = 0;
  private lastLap = 0;

  restart(): void {
    this.spent.clear();
    this.started = this.lastLap = performance.now();
  }

  /** Books the time since the last lap. */
  lap(section: string): void {
    const now = performance.now();
    const spent = this.spent.get(section);
    if (spent) spent.milliseconds += now - this.lastLap;
    else this.spent.set(section, { milliseconds: now - this.lastLap });
    this.lastLap = now;
  }

  /** Up to the last lap. */
  get seconds(): number {
    return (this.lastLap - this.started) / 1000;
  }

  get sections(): Record<string, number> {
    return Object.fromEntries([...this.spent].map(([section, { milliseconds }]) => [section, milliseconds / 1000]));
  }
}
