import type { ValidationCase } from './case.js';

export const PORE_CASES: ValidationCase[] = [];
