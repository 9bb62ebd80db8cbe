import type { ValidationCase } from './case.js';

export const SCFT_CASES: ValidationCase[] = [];
