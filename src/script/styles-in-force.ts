/** What must be known to read a coefficient command: the last style command of its kind. It starts empty. */
export type StylesInForce = Record<string, never>;
