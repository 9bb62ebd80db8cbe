/** The moduli of bilayers (Wang, Li and Cai 2021), and the order of rods. */
import type { BilayerProperties, FieldBlockOptions, FieldResult, FieldTheoryModel } from '../../src/index.js';
import { type Check, type ValidationCase, within } from './case.js';
import { bilayer, crossing, RG, solved } from './scft-models.js';

const MESH = { reach: 5 * RG, spacing: 0.05 * RG, radii: [12, 20, 40].map((radius) => radius * RG) };
const NONE = { bending: NaN, gaussian: NaN };

async function propertiesOf(
  core: Partial<FieldBlockOptions>,
  options: Partial<FieldTheoryModel['bilayer']> = {},
): Promise<BilayerProperties> {
  const { bilayer: properties } = await solved(bilayer(core, { ...MESH, ...options }));
  if (!properties) throw new Error('No bilayer was found.');
  return properties;
}

const share = (quantity: string, expected: number, measured: number, tolerance: number): Check =>
  within(quantity, expected, measured, tolerance * Math.abs(expected));

const routesAgree = ({
  fit = NONE,
  expansion = NONE,
}: Pick<BilayerProperties, 'expansion'> & { fit?: typeof NONE }): Check[] => [
  share('  kM by expansion, against the fit', fit.bending / RG ** 3, expansion.bending / RG ** 3, 0.02),
  share('  kG by expansion, against the fit', fit.gaussian / RG ** 3, expansion.gaussian / RG ** 3, 0.02),
];

/** Moduli are in kT rho0 Rg^3 / N. */
async function moduli(): Promise<Check[]> {
  const [flexible, rigid] = [await propertiesOf({}), await propertiesOf({ contour: 0.5 })];
  const [soft, hard] = [flexible.fit ?? NONE, rigid.fit ?? NONE];
  return [
    within('flexible: ln z', 4.62, flexible.mu, 0.003),
    within('  thickness / Rg', 4.31, flexible.thickness / RG, 0.01),
    share('  kM', 4.73, soft.bending / RG ** 3, 0.02),
    share('  kG', -2.68, soft.gaussian / RG ** 3, 0.02),
    within('  sign of the quartic term, cylinder', 1, Math.sign(flexible.fit?.cylinder.quartic ?? NaN), 0),
    within('  and sphere', -1, Math.sign(flexible.fit?.sphere.quartic ?? NaN), 0),
    ...routesAgree(flexible),
    within('rigid: ln z', 4.46, rigid.mu, 0.01),
    within('  thickness / Rg', 3.24, rigid.thickness / RG, 0.01),
    share('  kM', 2.1, hard.bending / RG ** 3, 0.05),
    share('  kG', -0.55, hard.gaussian / RG ** 3, 0.05),
    ...routesAgree(rigid),
    share('ratio of the two kM', 2.25, soft.bending / hard.bending, 0.05),
  ];
}

/** The two kinds of stiff block share no numerics, so a worm that hardly bends tries both. */
async function wormlike(): Promise<Check[]> {
  const options = { reach: 4 * RG, route: 'expansion' } as const;
  const [rod, stiff] = [
    await propertiesOf({ contour: 0.5 }, options),
    await propertiesOf({ contour: 0.5, persistence: 1e4 }, options),
  ];
  const [straight, nearly] = [rod.expansion ?? NONE, stiff.expansion ?? NONE];
  const bent = await propertiesOf({ contour: 1, persistence: 0.25 }, { reach: 4.5 * RG });
  return [
    within('a worm that hardly bends, against the rod: ln z', rod.mu, stiff.mu, 0.01),
    share('  kM', straight.bending / RG ** 3, nearly.bending / RG ** 3, 0.02),
    share('  kG', straight.gaussian / RG ** 3, nearly.gaussian / RG ** 3, 0.05),
    within(
      'a worm of four persistence lengths: both routes ran (1: yes)',
      1,
      Number(Boolean(bent.fit && bent.expansion)),
      0,
    ),
    ...routesAgree(bent),
  ];
}

export async function nematicTransition(): Promise<Check[]> {
  const at = (etaN: number): Promise<FieldResult> =>
    solved({
      method: 'scft',
      etaN,
      molecule: [{ blocks: [{ type: 'A', length: 1, contour: 1 }] }],
      cell: { size: 1, mesh: 4 },
    });
  const gain = async (etaN: number): Promise<number[]> => {
    const { freeEnergy, uniformFreeEnergy } = await at(etaN);
    return [etaN, freeEnergy - uniformFreeEnergy];
  };
  const near = crossing(await gain(6.8), await gain(6.85));
  const eta = crossing(await gain(near), await gain(near + 0.002));
  return [
    within('nematic transition: eta N', 6.8122, eta, 1e-3),
    within('  order', 0.429, (await at(eta)).nematicOrder ?? NaN, 1e-3),
  ];
}

export const BILAYER_CASES: ValidationCase[] = [
  { name: 'scft/7', run: async () => [...(await moduli()), ...(await nematicTransition())] },
  { name: 'scft/7-wormlike', run: wormlike },
];
