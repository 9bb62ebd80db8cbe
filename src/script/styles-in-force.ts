import type { ForceKind, StyleChoice } from './forces/style.js';

/** What must be known to read a coefficient command: the last style command of its kind, with null for "none". */
export type StylesInForce = Partial<Record<ForceKind, StyleChoice | null>>;
