import type { FixStyle, FixStyles } from '../fix.js';
import { AVE_CHUNK } from '../measuring/ave-chunk.js';
import { AVE_CORRELATE } from '../measuring/ave-correlate.js';
import { AVE_CORRELATE_LONG } from '../measuring/ave-correlate-long.js';
import { histogramStyle } from '../measuring/ave-histo.js';
import { AVE_TIME } from '../measuring/ave-time.js';
import { HALT } from '../measuring/halt.js';
import { MODULUS_FIXES } from '../measuring/moduli.js';
import { PRINT } from '../measuring/print.js';
import { STORING_FIXES } from '../measuring/stores.js';
import { STRESS_GRID } from './stress-grid.js';

const BALANCE: FixStyle = {
  usage: 'NFREQ THRESHOLD ...',
  summary: 'Does nothing: threads share out the work by themselves. Its values are those of one process.',
  read(words) {
    words.integer('Nfreq');
    words.number('the threshold');
    words.list('the style');
    return () => ({
      scalar: { value: () => 1 },
      vector: { length: 3, value: ({ system }) => Float64Array.of(system.particles.count, 0, 1) },
    });
  },
};

/** The fixes that only look. */
export const MEASURING_FIXES: FixStyles = {
  'ave/time': AVE_TIME,
  'ave/chunk': AVE_CHUNK,
  'ave/correlate': AVE_CORRELATE,
  'ave/correlate/long': AVE_CORRELATE_LONG,
  'ave/histo': histogramStyle(false),
  'ave/histo/weight': histogramStyle(true),
  ...STORING_FIXES,
  print: PRINT,
  halt: HALT,
  'stress/grid': STRESS_GRID,
  ...MODULUS_FIXES,
  balance: BALANCE,
};
