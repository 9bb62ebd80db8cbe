import { expect, test } from 'vitest';
import { formatNumber } from '../../src/formats/printf.js';

test.each([
  ['%g', 0, '0'],
  ['%g', 100000, '100000'],
  ['%g', 999999.7, '1e+06'],
  ['%g', 1234567, '1.23457e+06'],
  ['%g', 0.0001, '0.0001'],
  ['%g', -0.00001234, '-1.234e-05'],
  ['%g', 1e-100, '1e-100'],
  ['%g', Number.NaN, 'nan'],
  ['%.17g', 0.1, '0.10000000000000001'],
  ['%.20g', 98304, '98304'],
  ['%.20g', 100, '100'],
  ['%#.3g', 2, '2.00'],
  ['%10.3f', -1.23456, '    -1.235'],
  ['%-8.2f|', 1, '1.00    |'],
  ['%+08.2f', 1.5, '+0001.50'],
  ['%.0f', 1e22, '10000000000000000000000'],
  ['%.2E', 12345, '1.23E+04'],
  ['%6ld', 42, '    42'],
])('%s of %s is "%s", as in C', (format, value, text) => {
  expect(formatNumber(format, value)).toBe(text);
});

test.each(['plain', '%g %g', '%n', '%99999999g'])('"%s" is refused', (format) => {
  expect(() => formatNumber(format, 1)).toThrow('is not a format');
});
