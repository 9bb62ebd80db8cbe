/** Named phases converge from the name alone. */
import { type FieldMoleculeOptions, type FieldPhase, type FieldTheoryModel, solveFields } from '../../src/index.js';
import { type Check, type ValidationCase, within } from './case.js';
import { diblock, solved } from './scft-models.js';

/** Points at which each phase is stable or nearly so, and their mirror images, as chi N and f. */
const WINDOWS: Readonly<Record<string, readonly (readonly number[])[]>> = {
  lamellar: [
    [10.6, 0.5],
    [12, 0.44],
    [20, 0.63],
    [40, 0.32],
    [80, 0.5],
  ],
  hexagonal: [
    [11, 0.44],
    [14, 0.33],
    [20, 0.75],
    [40, 0.17],
    [60, 0.3],
  ],
  gyroid: [
    [11.5, 0.44],
    [14, 0.6],
    [20, 0.34],
    [40, 0.31],
  ],
  bcc: [
    [11, 0.42],
    [14, 0.7],
    [20, 0.22],
    [40, 0.14],
  ],
  fcc: [
    [18, 0.235],
    [25, 0.82],
    [40, 0.125],
  ],
};

/** With every default. A warning would say that the mesh is coarse, the structure another, or disorder lower. */
async function plainDiblocks(): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [phase, points] of Object.entries(WINDOWS)) {
    let good = 0;
    for (const [chi, f] of points) {
      const { converged, ordered, warnings } = await solveFields(diblock(chi, f, { phase: phase as FieldPhase }));
      good += Number(converged && ordered && warnings.every((warning) => warning.startsWith('the step')));
    }
    checks.push(
      within(
        `${phase} states from the name alone, chi N = ${points[0][0]} to ${points[points.length - 1][0]}`,
        points.length,
        good,
        0,
      ),
    );
  }
  return checks;
}

interface Melt {
  readonly beads?: number;
  readonly zetaN?: number;
  readonly smearing?: number;
  /** A homopolymer of A, a neutral solvent, or one that repels A as B does. */
  readonly added?: 'homopolymer' | 'neutral solvent' | 'selective solvent';
  /** Of what is added. */
  readonly fraction?: number;
  readonly mesh?: number;
}

/** That of inputs/fields/gyroid.toml. */
export const SMEARED_BEADS = { beads: 20, zetaN: 100, smearing: 0.1118034 } as const;

export function meltOf(phase: FieldPhase, chi: number, f: number, melt: Melt): FieldTheoryModel {
  const { beads, zetaN, smearing, added, fraction = 0.1, mesh } = melt;
  const chain = (lengths: Readonly<Record<string, number>>): FieldMoleculeOptions => ({
    blocks: Object.entries(lengths).map(([type, length]) => ({
      ...{ type, length },
      beads: beads && Math.round(beads * length),
    })),
  });
  const other = added === 'homopolymer' ? chain({ A: 0.5 }) : { solvent: 'S', size: 0.05 };
  return {
    ...{ method: 'scft', zetaN, smearing, cell: { phase, mesh } },
    chiN: { 'A-B': chi, ...(added === 'selective solvent' ? { 'A-S': chi } : {}) },
    molecule: [chain({ A: f, B: 1 - f }), ...(added ? [{ ...other, fraction }] : [])],
  };
}

/** Phase, chi N, f, the melt, and a chi N from which a sweep comes to the same state. */
const OTHER_MELTS: readonly (readonly [FieldPhase, number, number, Melt, number])[] = [
  ['lamellar', 12, 0.5, { beads: 20, zetaN: 100 }, 16],
  ['lamellar', 40, 0.35, { zetaN: 20 }, 20],
  ['lamellar', 40, 0.5, { ...SMEARED_BEADS, added: 'neutral solvent' }, 25],
  ['hexagonal', 40, 0.3, { zetaN: 100 }, 20],
  ['hexagonal', 30, 0.3, { beads: 20 }, 20],
  ['hexagonal', 40, 0.3, { ...SMEARED_BEADS, added: 'selective solvent' }, 25],
  ['hexagonal', 33, 0.3, { ...SMEARED_BEADS, added: 'homopolymer' }, 22],
  ['hexagonal', 70, 0.3, { ...SMEARED_BEADS, added: 'neutral solvent', fraction: 0.5 }, 45],
  ['bcc', 40, 0.25, { ...SMEARED_BEADS, zetaN: 20 }, 28],
  ['bcc', 26, 0.25, { beads: 20, zetaN: 100 }, 20],
  ['fcc', 40, 0.2, SMEARED_BEADS, 34],
  ['gyroid', 15, 0.4, { beads: 20 }, 13],
  ['gyroid', 24, 0.35, { beads: 20, zetaN: 100 }, 18],
  ['gyroid', 30, 0.35, SMEARED_BEADS, 25],
  ['gyroid', 40, 0.35, { ...SMEARED_BEADS, mesh: 32 }, 25],
  ['gyroid', 26, 0.35, { zetaN: 100, smearing: 0.1118034, mesh: 32 }, 20],
];

async function otherMelts(): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [phase, chi, f, melt, from] of OTHER_MELTS) {
    const model = meltOf(phase, chi, f, melt);
    const named = await solved(model);
    const swept = await solved({
      ...meltOf(phase, from, f, { ...melt, mesh: named.mesh[0] }),
      solver: { step: named.step },
      sweep: { steps: 3, to: { chiN: model.chiN } },
    });
    const doubts = [...named.warnings, ...swept.warnings].filter((warning) => !/^the (step|mesh)/.test(warning));
    const label = Object.entries(melt).map((entry) => entry.join(' '));
    checks.push(
      within(`${phase}, chi N = ${chi}, f = ${f}, ${label.join(', ')}: warnings`, 0, doubts.length, 0),
      within(`  F less that of a sweep from ${from}`, 0, named.freeEnergy - swept.freeEnergy, 1e-6),
      within('  cell less that of the sweep', 0, named.cell[0] - swept.cell[0], 1e-4),
    );
  }
  return checks;
}

export const NAME_CASES: ValidationCase[] = [
  { name: 'scft/names', run: async () => [...(await plainDiblocks()), ...(await otherMelts())] },
];
