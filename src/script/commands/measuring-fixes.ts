import type { FixStyles } from '../fix.js';
import { STRESS_GRID } from './stress-grid.js';

/** The fixes that only look. */
export const MEASURING_FIXES: FixStyles = { 'stress/grid': STRESS_GRID };
