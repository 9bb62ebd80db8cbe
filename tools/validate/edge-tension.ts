/** The edge tension of the DPD bilayer in two ways that share no analysis: from pores, and from a ribbon. */
import * as lamella from '../../src/index.js';
import { inRepository, inScratchFolder, LAMELLA, runProgram } from '../programs.js';
import { blockError, type Check, mean, within } from './case.js';
import { lipidSimulation, sample } from './dpd.js';

/** The example, as a user runs it. */
function fromPores(folder: string): lamella.EdgeTension {
  const run = (...words: string[]): string => runProgram([...LAMELLA, ...words], folder);
  run(...'build bilayer --lipids 400 --height 14'.split(' '));
  run('run', inRepository('inputs/edge-tension/in.edge-tension'));
  const printed = run(...'analyze edge tails.lammpstrj --tension tension.dat --tails 2 --json'.split(' '));
  return JSON.parse(printed) as lamella.EdgeTension;
}

/** Two straight edges along y pull on the box: 2 edge tension = Lx Lz [(Pxx + Pzz) / 2 - Pyy]. */
async function fromRibbon(): Promise<lamella.Estimate> {
  const [gap, height] = [6, 10];
  const system = lamella.buildBilayer({ lipids: 288, height });
  const [side] = system.box.lengths;
  system.particles.positions.set(system.unwrappedPositions());
  system.particles.images.fill(0);
  system.box = new lamella.Box({ hi: [side + gap, side, height] });
  system.settle();
  const region = lamella.blockRegion([side, 0, 0], [side + gap, side, height]);
  lamella.fillRandomly(system, { type: 3, region, count: Math.round(3 * gap * side * height), seed: 1 });
  const states = await sample(lipidSimulation(system, 0.02), [5000, 100_000]);
  // The random force averages to zero, and would only widen the error.
  const pulls = states.map(({ terms }) =>
    terms
      .filter(({ kind }) => kind !== 'noise')
      .reduce((sum, { pressureTensor: { xx, yy, zz } }) => sum + (((xx + zz) / 2 - yy) * (side + gap) * height) / 2, 0),
  );
  return { value: mean(pulls), error: blockError(pulls, 20) };
}

export async function edgeChecks(): Promise<Check[]> {
  const [{ product }, ribbon] = [await inScratchFolder(fromPores), await fromRibbon()];
  const tolerance = 3 * Math.hypot(ribbon.error, product.error);
  return [
    within('radius times tension, against a ribbon', ribbon.value, product.value, tolerance),
    within('relative error of the ribbon', 0, ribbon.error / ribbon.value, 0.1),
  ];
}
