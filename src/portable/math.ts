/**
 * Math's functions, with the same bits in every JavaScript engine. The language leaves their last bit open, and a
 * trajectory soon makes much of it. These use only operations that IEEE 754 fixes, and round once from a wider result.
 */
export { acos, asin, atan, atan2, cos, sin, tan } from './angles.js';
export { cbrt, exp, expm1, hypot, log, log1p, log2, log10, pow, tanh } from './powers.js';
