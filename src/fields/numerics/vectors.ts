export function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at] * b[at];
  return total;
}

export const norm = (values: Float64Array): number => Math.sqrt(dot(values, values));

/** out += scale values. */
export function addScaled(out: Float64Array, scale: number, values: Float64Array): void {
  for (let at = 0; at < out.length; at++) out[at] += scale * values[at];
}

export function scale(values: Float64Array, factor: number): Float64Array {
  for (let at = 0; at < values.length; at++) values[at] *= factor;
  return values;
}

export function largestSize(values: Float64Array): number {
  let largest = 0;
  for (let at = 0; at < values.length; at++) largest = Math.max(largest, Math.abs(values[at]));
  return largest;
}

export const range = (length: number): number[] => Array.from({ length }, (_, place) => place);

export const tabulate = (length: number, valueAt: (place: number) => number): Float64Array =>
  new Float64Array(length).map((_, place) => valueAt(place));
