const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';
/** Shorter runs end before a bar could be read. */
const QUIET_SECONDS = 0.3;

export function clockTime(seconds: number): string {
  const whole = Math.round(seconds);
  const twoDigits = (value: number): string => String(Math.floor(value) % 60).padStart(2, '0');
  return `${Math.floor(whole / 3600)}:${twoDigits(whole / 60)}:${twoDigits(whole)}`;
}

/** One line at the foot of a terminal. Anywhere else it shows nothing. */
export class ProgressBar {
  private shown = false;

  constructor(private readonly stream: Pick<NodeJS.WriteStream, 'isTTY' | 'columns' | 'write'>) {}

  show(done: number, steps: number, seconds: number): void {
    if (!this.stream.isTTY || seconds < QUIET_SECONDS) return;
    const bar = '#'.repeat(Math.floor((BAR_WIDTH * done) / steps)).padEnd(BAR_WIDTH, '.');
    const left = clockTime((seconds * (steps - done)) / done);
    const line = `[${bar}] ${Math.floor((100 * done) / steps)}%  ${done} of ${steps} steps  ${left} left`;
    this.stream.write(CLEAR_LINE + line.slice(0, (this.stream.columns || 80) - 1));
    this.shown = true;
  }

  clear(): void {
    if (this.shown) this.stream.write(CLEAR_LINE);
    this.shown = false;
  }
}
