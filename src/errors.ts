/** A line of a file that a user wrote. */
export interface SourceLocation {
  readonly file: string;
  readonly line: number;
  readonly text?: string;
}

/** A fault in the user's input or simulation, as opposed to a bug: it has a cause and a remedy. */
export class LamellaError extends Error {
  override readonly name = 'LamellaError';

  constructor(
    readonly problem: string,
    readonly remedy: string,
    readonly location?: SourceLocation,
  ) {
    const place = location ? `${location.file}:${location.line}: ` : '';
    const quoted = location?.text ? `\n    ${shorten(location.text.trim(), 160)}` : '';
    super(`${place}${shorten(problem, 400)}${quoted}\n${remedy}`);
  }

  /** The same error with a place, unless it has one already. */
  at(location: SourceLocation): LamellaError {
    return this.location ? this : new LamellaError(this.problem, this.remedy, location);
  }
}

/** Runs `action`, and places any LamellaError that has no place yet. */
export function located<T>(location: SourceLocation, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof LamellaError ? error.at(location) : error;
  }
}

function shorten(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most)}...` : text;
}

/** Which numbers a parameter may take. */
export type Domain = 'real' | 'positive' | 'nonNegative';

const DOMAINS: Record<Domain, { holds(value: number): boolean; wanted: string }> = {
  real: { holds: () => true, wanted: 'a finite number' },
  positive: { holds: (value) => value > 0, wanted: 'a number above zero' },
  nonNegative: { holds: (value) => value >= 0, wanted: 'zero or a positive number' },
};

export function checkNumber(name: string, value: number, domain: Domain = 'real'): number {
  if (Number.isFinite(value) && DOMAINS[domain].holds(value)) return value;
  throw new LamellaError(`${name} is ${value}`, `Give ${DOMAINS[domain].wanted}.`);
}

export function checkInteger(name: string, value: number, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  const range = most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`;
  throw new LamellaError(`${name} is ${value}`, `Give a whole number ${range}.`);
}

/** Where warnings go if nobody has asked for them. */
export const warnOnConsole = (message: string): void => console.warn(`Warning: ${message}`);
