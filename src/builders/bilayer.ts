import seedrandom from 'seedrandom';
import { checkInteger, checkNumber, LamellaError } from '../errors.js';
import type { System } from '../system/system.js';
import {
  ANION,
  addLipid,
  CATION,
  emptyLipidSystem,
  type Lipid,
  type LipidModel,
  lipidOf,
  reachOf,
  WATER,
} from './lipid.js';

export interface BilayerOptions {
  /** `dpd` by default. The lipids of `cooke-deserno` have no water, and so no density, charges or salt. */
  readonly model?: LipidModel;
  /** In both leaflets together. */
  readonly lipids?: number;
  /** By default, that at which the model's membrane has no tension. */
  readonly areaPerLipid?: number;
  /** The box's length along z, the normal of the membrane. */
  readonly height?: number;
  /** Beads of all kinds in a unit of volume. */
  readonly density?: number;
  /** The fraction of each leaflet's lipids whose outermost bead has the charge -1. Each brings a cation. */
  readonly charged?: number;
  /** Further pairs of monovalent ions. Ions replace water, and have the types 4 and 5. */
  readonly salt?: number;
  readonly seed?: number;
}

export const BILAYER_DEFAULTS = {
  lipids: 512,
  height: 16,
  density: 3,
  charged: 0,
  salt: 0,
  seed: 1,
} as const;

/**
 * A flat bilayer across the middle of a box with a square base. The types are 1 head, 2 tail and 3 water, all of mass
 * 1. The bonded beads of DPD lipids keep their pair forces.
 */
export function buildBilayer(options: BilayerOptions = {}): System {
  const model = lipidOf(options.model, { density: options.density, charged: options.charged, salt: options.salt });
  const setting = (name: keyof typeof BILAYER_DEFAULTS): number => options[name] ?? BILAYER_DEFAULTS[name];
  const lipids = checkInteger('the number of lipids', setting('lipids'), 2);
  if (lipids % 2) throw new LamellaError(`${lipids} lipids cannot fill two leaflets alike`, 'Give an even number.');
  const area =
    (checkNumber('the area for each lipid', options.areaPerLipid ?? model.areaPerLipid, 'positive') * lipids) / 2;
  const height = checkNumber('the height', setting('height'), 'positive');
  const density = checkNumber('the density', setting('density'), 'positive');
  const random = seedrandom(String(checkInteger('the seed', setting('seed'), 0)));
  const thickness = (lipids * model.beads.length) / (density * area);
  const leastHeight = model.inWater ? Math.max(thickness, 2 * reachOf(model)) : 2 * reachOf(model) + 1;
  if (height < leastHeight) {
    throw new LamellaError(
      `a height of ${height} leaves no room for the membrane`,
      `Give more than ${leastHeight.toFixed(2)}, and leave space for ${model.inWater ? 'water' : 'undulations'}.`,
    );
  }

  const edge = Math.sqrt(area);
  const beads = model.inWater ? Math.round(density * area * height) : lipids * model.beads.length;
  if (checkNumber('the charged fraction', setting('charged'), 'nonNegative') > 1) {
    throw new LamellaError(`the charged fraction is ${setting('charged')}`, 'Give 0 to 1.');
  }
  const [charged, water] = [
    Math.round((setting('charged') * lipids) / 2),
    Math.max(0, beads - lipids * model.beads.length),
  ];
  const anions = checkInteger('the number of salt pairs', setting('salt'), 0);
  const cations = 2 * charged + anions;
  if (cations + anions > water)
    throw new LamellaError(`${cations + anions} ions do not fit in ${water} beads of water`, 'Raise the height.');
  const system = emptyLipidSystem(model, [edge, edge, height], beads, cations > 0);
  for (const outwards of [1, -1]) addLeaflet(system, model, lipids / 2, outwards, random);
  for (let lipid = 0; lipid < 2 * charged; lipid++) {
    system.particles.charges[model.beads.length * Math.floor(((lipid + 0.5) * lipids) / (2 * charged))] = -1;
  }
  for (let added = 0; added < water; added++) {
    const z = ((height + thickness) / 2 + (height - thickness) * random()) % height;
    const [type, charge] = added < cations ? [CATION, 1] : added < cations + anions ? [ANION, -1] : [WATER, 0];
    system.addParticle({ type, charge, position: [edge * random(), edge * random(), z] });
  }
  return system;
}

function addLeaflet(system: System, model: Lipid, lipids: number, outwards: number, random: () => number): void {
  const [edge, , height] = system.box.lengths;
  const rows = Math.round(Math.sqrt(lipids));
  for (let lipid = 0; lipid < lipids; lipid++) {
    // Evenly spaced along all the rows laid end to end, so that any number covers the plane evenly.
    const along = ((lipid + 0.5) * rows) / lipids;
    const row = Math.floor(along);
    // Hard beads must also keep their distance where a row meets itself through the box.
    const [first, next] = [row, row + 1].map((own) => Math.ceil((own * lipids) / rows - 0.5));
    const share = model.inWater ? along % 1 : (lipid - first + 0.5) / (next - first);
    const [x, y] = [edge * share, (edge * (row + 0.5)) / rows];
    addLipid(
      system,
      model,
      [x, y, height / 2],
      [
        [1, 0, 0],
        [0, 1, 0],
        [0, 0, outwards],
      ],
      random,
    );
  }
}
