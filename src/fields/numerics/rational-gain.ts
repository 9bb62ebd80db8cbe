/** (constant + slope k^2) / (1 + damping k^2), which a mesh without transforms can apply with one implicit solve. */
export interface RationalGain {
  readonly constant: number;
  readonly slope: number;
  readonly damping: number;
}

/** Agrees with a monotonic gain at zero, at the largest k^2, and if it can at the size of a chain. */
export function rationalGain(gain: (k2: number) => number, largest: number): RationalGain {
  const middle = Math.min(200, largest / 4);
  const [constant, near, far] = [0, middle, largest].map(gain);
  const [nearRise, farRise] = [(near - constant) / middle, (far - constant) / largest];
  const damping = Math.max(0, (nearRise - farRise) / (far - near) || 0);
  return { constant, slope: farRise + damping * far, damping };
}
