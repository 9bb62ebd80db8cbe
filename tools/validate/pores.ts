/** Collective variables, umbrella sampling and edge tension. */
import * as lamella from '../../src/index.js';
import type { ValidationCase } from './case.js';
import { dimerBilayer } from './dimer-bilayer.js';

const evenWindows = (count: number, first: number, last: number, stiffness: number): lamella.UmbrellaWindow[] =>
  Array.from({ length: count }, (_, place) => ({ centre: first + ((last - first) * place) / (count - 1), stiffness }));

/** Opens a pore in the two-bead bilayer window by window, and closes it again. */
export async function openAndClose(): Promise<lamella.SampledWindow[][]> {
  const simulation = dimerBilayer(1);
  await simulation.run(5000);
  const variable = lamella.poreCoordinate({ polar: 'polar', tails: 'tails', slices: 8, thickness: 0.25, radius: 1 });
  const [windows, integrator] = [evenWindows(24, 0.15, 1, 1000), simulation.stages];
  const sets: lamella.SampledWindow[][] = [];
  for (const order of [windows, windows.toReversed()]) {
    const stage = lamella.umbrella({ variable, windows: order, settle: 2000, steps: 18_000 });
    simulation.stages = [...integrator, stage];
    await simulation.run(stage.stepsLeft);
    sets.push(stage.sampled());
  }
  simulation.close();
  return sets;
}

export const PORE_CASES: ValidationCase[] = [];
