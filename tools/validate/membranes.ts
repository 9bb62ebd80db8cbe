import type { ValidationCase } from './case.js';

export const MEMBRANE_CASES: ValidationCase[] = [];
