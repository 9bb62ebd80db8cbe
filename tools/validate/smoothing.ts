/** Smooth displacement on a lattice, against Table 3 of Yang, Wu and Li (2012). */
import * as lamella from '../../src/index.js';
import type { FieldBlock } from '../../src/stress/field.js';
import { StressGrid } from '../../src/stress/stress-grid.js';
import { type Check, type ValidationCase, within } from './case.js';

const [CELL, SITE, AMPLITUDE] = [4.032, 20.16, 0.2016];
const SPLINE = { kernel: 'spline', radius: 4 * CELL } as const;
const HYBRID = { ...SPLINE, hybrid: { kernel: 'cosine', weight: 'moment' } } as const;
const TABLE: readonly (readonly [string, lamella.SmoothingOptions, readonly number[]])[] = [
  ['spline', SPLINE, [0.013831333, 0.041493998, 0.085350211]],
  ['cosine', { ...SPLINE, kernel: 'cosine' }, [0.016859664, 0.050578993, 0.10454843]],
  ['hybrid', HYBRID, [0, 0, 0.0023340091]],
];

/** The box is nine cells wide, and its middle node lies on a site. */
async function errorsOf(smoothing: lamella.SmoothingOptions): Promise<{ errors: number[]; weight?: number }> {
  const [lo, hi] = [SITE - 4.5 * CELL, SITE + 4.5 * CELL];
  const system = new lamella.System({ box: new lamella.Box({ lo: [lo, lo, lo], hi: [hi, hi, hi] }), particleTypes: 1 });
  system.setMass(1, 1);
  lamella.fillLattice(system, { type: 1, lattice: new lamella.Lattice('fcc', { constant: CELL }) });
  const [start, blocks] = [system.particles.positions.slice(), [] as FieldBlock[]];
  const shape = { kind: 'box', counts: [3, 3, 3] } as const;
  const options = { shape, every: 1, blockSteps: 1, smoothing, strain: true, onWarning: (): void => undefined };
  const grid = new StressGrid(system, options, (block) => void blocks.push(block));
  const frames = [2, 3, 4].map((power) => ({
    step: power,
    positions: start.map((x, at) => (at % 3 === 0 ? x + AMPLITUDE * (x / SITE) ** power : x)),
  }));
  await new lamella.Simulation(system, { observers: [grid], threads: 1 }).rerun(frames, { temperature: 0 });
  return {
    errors: blocks.map(({ displacement = [] }) => Math.abs(displacement[3 * 13] - AMPLITUDE)),
    weight: grid.description.smoothing?.hybrid?.weight,
  };
}

export async function caseK(): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [name, smoothing, expected] of TABLE) {
    const { errors, weight } = await errorsOf(smoothing);
    checks.push(
      ...errors.map((error, place) =>
        within(`${name}, power ${place + 2}`, expected[place], error, expected[place] ? 1e-8 : 1e-12),
      ),
    );
    if (weight !== undefined) checks.push(within('weight of the spline', 5.573718, weight, 1e-6));
  }
  return checks;
}

export const SMOOTHING_CASES: ValidationCase[] = [{ name: 'membranes/K', run: caseK }];
