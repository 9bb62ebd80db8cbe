/**
 * Shortens a power series on -1 to 1, by trading its highest terms for Chebyshev polynomials as far as the tolerance allows
 * (Lanczos 1956).
 */
export function economised(series: readonly number[], tolerance: number): number[] {
  const coefficients = [...series];
  for (let degree = series.length - 1; Math.abs(coefficients[degree]) < tolerance * 2 ** (degree - 1); degree--) {
    let term = coefficients[degree];
    coefficients.pop();
    for (let j = 1; 2 * j <= degree; j++) {
      term *= (-(degree - 2 * j + 2) * (degree - 2 * j + 1)) / (4 * j * (degree - j));
      coefficients[degree - 2 * j] -= term;
    }
  }
  return coefficients;
}
