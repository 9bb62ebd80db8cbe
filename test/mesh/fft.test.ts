import seedrandom from 'seedrandom';
import { describe, expect, test } from 'vitest';
import { double, single } from '../../src/kernel/wasm/lanes.js';
import { Fft } from '../../src/mesh/fft/fft.js';
import { goodSize } from '../../src/mesh/fft/sizes.js';
import { Modes } from '../../src/mesh/modes.js';
import { withKernels } from '../support/kernels.js';

/** Transforms a random field there and back. Numbers are listed with x fastest, as pairs of real and imaginary parts. */
const transformed = (counts, lanes, kind, threads = 1) =>
  withKernels(threads, async (arena, run) => {
    const [modes, random] = [new Modes(arena, lanes, counts, kind), seedrandom(counts.join())];
    const fft = new Fft(arena, modes, { threads, slack: 3 });
    const [field, back, spectrum] = [fft.field(), fft.field(), modes.spectrum()];
    for (const at of field.keys()) field[at] = random() - 0.5;
    await run((program) => [...fft.forward(program, field, spectrum), ...fft.inverse(program, spectrum, back)]);
    const listed = (values) =>
      nodesOf(counts)
        .map(([x, y, z]) => x + y * fft.rowStride + z * fft.planeStride)
        .map((at) => [values[at], kind === 'real' ? 0 : values[at + fft.partLength]]);
    const places = nodesOf([counts[0], counts[1], modes.planes]).map((mode) => modes.placeOf(...mode));
    return { field: listed(field), back: listed(back), spectrum: places.map((at) => [spectrum[at], spectrum[at + 4]]) };
  });

const nodesOf = ([nx, ny, nz]) =>
  Array.from({ length: nx * ny * nz }, (_, at) => [at % nx, Math.floor(at / nx) % ny, Math.floor(at / (nx * ny))]);

/** The defining sum, one axis at a time. */
function plainTransform(field, counts) {
  const nodes = nodesOf(counts);
  return counts.reduce((values, count, axis) => {
    const stride = counts.slice(0, axis).reduce((a, b) => a * b, 1);
    return nodes.map((node, at) => {
      const total = [0, 0];
      for (let j = 0; j < count; j++) {
        const [re, im] = values[at + (j - node[axis]) * stride];
        const angle = (-2 * Math.PI * ((j * node[axis]) % count)) / count;
        total[0] += re * Math.cos(angle) - im * Math.sin(angle);
        total[1] += re * Math.sin(angle) + im * Math.cos(angle);
      }
      return total;
    });
  }, field);
}

const worst = (measured, expected, scale) =>
  measured.reduce(
    (most, [re, im], at) => Math.max(most, Math.hypot(re - scale * expected[at][0], im - scale * expected[at][1])),
    0,
  );

const SHAPES = [
  [1, 1, 1],
  [2, 3, 4],
  [5, 6, 7],
  [8, 9, 10],
  [16, 18, 15],
  [11, 13, 17],
  [19, 34, 3],
  [3, 23, 12],
  [210, 1, 1],
  [1, 1, 512],
  [1, 17 * 19, 1],
  [49, 1, 64],
  [75, 27, 1],
];

describe.each([
  ['f32', single, 2e-6],
  ['f64', double, 1e-14],
])('%s', (_, lanes, tolerance) => {
  test.each(['real', 'complex'])('%s transforms are the defining sums, and invert', async (kind) => {
    for (const counts of SHAPES) {
      const { field, back, spectrum } = await transformed(counts, lanes, kind);
      const size = field.length;
      expect(worst(spectrum, plainTransform(field, counts), 1) / Math.sqrt(size), `${counts}`).toBeLessThan(tolerance);
      expect(worst(back, field, size) / size, `${counts}`).toBeLessThan(tolerance);
    }
  });
});

test('threads do not change a bit', async () => {
  const counts = [20, 21, 18];
  expect(await transformed(counts, single, 'real', 3)).toEqual(await transformed(counts, single, 'real'));
});

test('good sizes are products of 2, 3, 5 and 7, and not much too large', () => {
  for (let least = 1; least < 600; least++) {
    const size = goodSize(least);
    expect(size / least).toBeGreaterThanOrEqual(1);
    expect(size / least).toBeLessThan(1.15);
    expect(210n ** 10n % BigInt(size)).toBe(0n);
  }
});
