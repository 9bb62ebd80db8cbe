/** Periodic phases: the pseudo-spectral method, spinodals and published free energies. */
import { amplitudeOf } from '../../src/fields/equations.js';
import { readPlan } from '../../src/fields/model/plan.js';
import { iterate } from '../../src/fields/numerics/iteration.js';
import { tabulate } from '../../src/fields/numerics/vectors.js';
import { Solver } from '../../src/fields/solver.js';
import { Watch } from '../../src/fields/watch.js';
import type { FieldPhase, FieldTheoryModel } from '../../src/index.js';
import { type Check, type ValidationCase, within } from './case.js';
import {
  diblock,
  EXACT_PARTITION,
  holds,
  homopolymer,
  PERIOD,
  propagated,
  RG,
  sineField,
  solved,
  solvedExample,
  withSpace,
} from './scft-models.js';

async function propagatorErrors(): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [propagator, steps, expected] of [
    ['split', 50, 2.77e-3],
    ['split', 100, 6.93e-4],
    ['richardson', 50, 6.45e-6],
    ['richardson', 100, 4.32e-7],
  ] as const) {
    const { partition } = await propagated(
      homopolymer({ size: PERIOD, mesh: 64 }, { solver: { propagator, step: 1 / steps } }),
      sineField,
    );
    checks.push(
      within(
        `error of Q, ${propagator}, ${steps} steps`,
        expected,
        Math.abs(partition / EXACT_PARTITION - 1),
        0.02 * expected,
      ),
    );
  }
  return checks;
}

const triblockBlend = (chi: number, f: number, fraction: number, size?: number): FieldTheoryModel => ({
  method: 'scft',
  chiN: { 'A-B': chi },
  molecule: [
    {
      blocks: [
        { type: 'A', length: f / 2 },
        { type: 'B', length: 1 - f },
        { type: 'A', length: f / 2 },
      ],
    },
    { blocks: [{ type: 'A', length: 0.5 }], fraction },
  ],
  cell: { size, mesh: 16 },
});

/** Whether a weak wave as long as the cell grows under plain mixing, once its first adjustment is over. */
const waveGrows = (model: FieldTheoryModel): Promise<boolean> =>
  withSpace(model, async (space) => {
    const equations = new Solver(space, new Watch({})).pose(readPlan(model));
    const wave = tabulate(
      space.size,
      (site) => 1e-3 * Math.cos((2 * Math.PI * space.positionOf(site)[0]) / space.parameters[0]),
    );
    const amplitudes: number[] = [];
    await iterate(equations, equations.unknownsFrom([wave, wave.map((value) => -value)]), {
      ...{ tolerance: 0, iterations: 200, descent: 200, history: 1 },
      onEvaluation: async () => amplitudes.push(amplitudeOf(equations)) > 0,
    });
    return amplitudes[199] > amplitudes[99];
  });

async function spinodals(): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [f, fraction, chi, x] of [
    [0.5, 0, 17.9958, 6.938],
    [0.3, 0.2, 11.2887, 1.019],
  ]) {
    const { factor = NaN, wavenumber = NaN } = (await solved(triblockBlend(1, f, fraction))).spinodal ?? {};
    const grows = (depth: number): Promise<boolean> =>
      waveGrows(triblockBlend(depth * factor, f, fraction, (2 * Math.PI) / wavenumber));
    checks.push(
      within(`chi N, f = ${f}, homopolymer ${fraction}`, chi, factor, 1e-3),
      within('  k^2 Rg^2', x, (wavenumber * RG) ** 2, 1e-3),
      within('  a wave grows 2% below (1: yes)', 0, Number(await grows(0.98)), 0),
      within('  and 2% above', 1, Number(await grows(1.02)), 0),
    );
  }
  return checks;
}

/** The connected sets of the nodes of a periodic square that are inside. */
function domainsOf(edge: number, isInside: (node: number) => boolean): number[][] {
  const [seen, domains] = [new Set<number>(), [] as number[][]];
  for (let first = 0; first < edge * edge; first++) {
    const domain = isInside(first) && !seen.has(first) ? [first] : [];
    seen.add(domain[0]);
    for (const node of domain) {
      const [x, y] = [node % edge, Math.floor(node / edge)];
      for (const [dx, dy] of [
        [1, 0],
        [edge - 1, 0],
        [0, 1],
        [0, edge - 1],
      ]) {
        const other = ((x + dx) % edge) + edge * ((y + dy) % edge);
        if (isInside(other) && !seen.has(other)) seen.add(domain[domain.push(other) - 1]);
      }
    }
    if (domain.length > 0) domains.push(domain);
  }
  return domains;
}

async function quenchedBlend(): Promise<Check[]> {
  const { densities, others = {}, counts } = (await solvedExample('blend.toml')).snapshot;
  const domains = domainsOf(counts[0], (node) => densities.A[node] > 0.5).sort((a, b) => a.length - b.length);
  const homopolymerIn = (nodes: readonly number[]): number =>
    nodes.reduce((sum, node) => sum + others['molecule 2'][node], 0) / nodes.length;
  const [small, large] = [domains[domains.length >> 2], domains[domains.length - 1]];
  return [
    holds(
      `the largest of ${domains.length} domains has ${large.length} nodes, over 4 times a small one's ${small.length}`,
      large.length > 4 * small.length,
    ),
    holds(`it is mostly homopolymer, ${homopolymerIn(large).toFixed(2)}`, homopolymerIn(large) > 0.5),
    holds(`the small one is mostly triblock, with ${homopolymerIn(small).toFixed(2)}`, homopolymerIn(small) < 0.5),
  ];
}

/** Phase, chi N, f, mesh, free energy and cell. All but the third are PSCF's. */
export const PUBLISHED: readonly (readonly [FieldPhase, number, number, number, number, number])[] = [
  ['lamellar', 12, 0.56, 40, 1.925675, 1.383595],
  ['lamellar', 15, 0.5, 32, 2.4293254, 1.516109],
  ['lamellar', 20, 0.5, 96, 2.9846826, 1.651307],
  ['hexagonal', 15, 0.3, 24, 2.1244352, 1.544978],
  ['hexagonal', 20, 0.3, 24, 2.802221, 1.690867],
  ['bcc', 15, 0.39, 20, 2.4071046, 2.084065],
  ['bcc', 20, 0.25, 32, 2.6145889, 1.9232],
  ['gyroid', 15, 0.4, 24, 2.3868284, 3.654377],
  ['gyroid', 15, 0.35, 32, 2.293925, 3.509536],
];

async function publishedPhases(): Promise<Check[]> {
  const checks: Check[] = [];
  // As differences, since the table shows five digits.
  const miss = (quantity: string, expected: number, measured: number, tolerance: number): number =>
    checks.push(within(`${quantity} less ${expected}`, 0, measured - expected, tolerance));
  for (const [phase, chi, f, mesh, freeEnergy, cell] of PUBLISHED) {
    const result = await solved(diblock(chi, f, { phase, mesh }));
    miss(`${phase}, chi N = ${chi}, f = ${f}: F`, freeEnergy, result.freeEnergy, 2e-5);
    miss('  cell', cell, result.cell[0], 3e-4);
  }
  for (const [phase, freeEnergy] of [
    ['lamellar', 2.388045],
    ['hexagonal', 2.393764],
  ] as const)
    miss(`${phase}, chi N = 15, f = 0.4: F`, freeEnergy, (await solved(diblock(15, 0.4, { phase }))).freeEnergy, 2e-5);
  // Those of langevin-fts.
  for (const [phase, chi, f, gain] of [
    ['hexagonal', 15, 1 / 3, -0.0891607],
    ['gyroid', 15, 0.4, -0.2131824],
    ['bcc', 18.1, 24 / 90, -0.0899204],
  ] as const) {
    const { freeEnergy, uniformFreeEnergy } = await solved(diblock(chi, f, { phase }));
    miss(
      `${phase}, chi N = ${chi}, f = ${f.toFixed(3)}: F - F of disorder`,
      gain,
      freeEnergy - uniformFreeEnergy,
      2e-5,
    );
  }
  const { factor = NaN, wavenumber = NaN } = (await solved(diblock(1, 0.5, {}))).spinodal ?? {};
  miss('order-disorder point: chi N', 10.494868, factor, 2e-5);
  miss('  period', 1.318432, (2 * Math.PI) / wavenumber, 3e-4);
  for (const [beads, chi] of [
    [10, 9.9438],
    [20, 10.3537],
    [100, 10.4892],
  ]) {
    const blocks = ['A', 'B'].map((type) => ({ type, length: 0.5, beads: beads / 2 }));
    miss(
      `  chi N for ${beads} beads`,
      chi,
      (await solved(diblock(1, 0.5, {}, { molecule: [{ blocks }] }))).spinodal?.factor ?? NaN,
      1e-4,
    );
  }
  return checks;
}

export const PHASE_CASES: ValidationCase[] = [
  { name: 'scft/2A', run: propagatorErrors },
  { name: 'scft/2B', run: spinodals },
  { name: 'scft/2C', run: quenchedBlend },
  { name: 'scft/8', run: publishedPhases },
];
