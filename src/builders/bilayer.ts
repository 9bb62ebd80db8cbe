import seedrandom from 'seedrandom';
import { checkInteger, checkNumber, LamellaError } from '../errors.js';
import type { System } from '../system/system.js';
import { ANION, addLipid, CATION, emptyLipidSystem, LIPID_BEADS, LIPID_REACH, WATER } from './lipid.js';

export interface BilayerOptions {
  /** In both leaflets together. */
  readonly lipids?: number;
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

/** The area is that at which the model's membrane has no tension. */
export const BILAYER_DEFAULTS = {
  lipids: 512,
  areaPerLipid: 1.26,
  height: 16,
  density: 3,
  charged: 0,
  salt: 0,
  seed: 1,
} as const;

/**
 * A flat bilayer of DPD lipids in water, across the middle of a box with a square base. The types are 1 head, 2 tail
 * and 3 water, all of mass 1, and bonded beads keep their pair forces.
 */
export function buildBilayer(options: BilayerOptions = {}): System {
  const setting = (name: keyof BilayerOptions): number => options[name] ?? BILAYER_DEFAULTS[name];
  const lipids = checkInteger('the number of lipids', setting('lipids'), 2);
  if (lipids % 2) throw new LamellaError(`${lipids} lipids cannot fill two leaflets alike`, 'Give an even number.');
  const area = (checkNumber('the area for each lipid', setting('areaPerLipid'), 'positive') * lipids) / 2;
  const height = checkNumber('the height', setting('height'), 'positive');
  const density = checkNumber('the density', setting('density'), 'positive');
  const random = seedrandom(String(checkInteger('the seed', setting('seed'), 0)));
  const thickness = (lipids * LIPID_BEADS.length) / (density * area);
  const leastHeight = Math.max(thickness, 2 * LIPID_REACH);
  if (height < leastHeight) {
    throw new LamellaError(
      `a height of ${height} leaves no room for the membrane`,
      `Give more than ${leastHeight.toFixed(2)}, and leave space for water.`,
    );
  }

  const edge = Math.sqrt(area);
  const beads = Math.round(density * area * height);
  if (checkNumber('the charged fraction', setting('charged'), 'nonNegative') > 1) {
    throw new LamellaError(`the charged fraction is ${setting('charged')}`, 'Give 0 to 1.');
  }
  const [charged, water] = [
    Math.round((setting('charged') * lipids) / 2),
    Math.max(0, beads - lipids * LIPID_BEADS.length),
  ];
  const anions = checkInteger('the number of salt pairs', setting('salt'), 0);
  const cations = 2 * charged + anions;
  if (cations + anions > water)
    throw new LamellaError(`${cations + anions} ions do not fit in ${water} beads of water`, 'Raise the height.');
  const system = emptyLipidSystem([edge, edge, height], beads, cations > 0 ? ANION : WATER);
  for (const outwards of [1, -1]) addLeaflet(system, lipids / 2, outwards, random);
  for (let lipid = 0; lipid < 2 * charged; lipid++) {
    system.particles.charges[LIPID_BEADS.length * Math.floor(((lipid + 0.5) * lipids) / (2 * charged))] = -1;
  }
  for (let added = 0; added < water; added++) {
    const z = ((height + thickness) / 2 + (height - thickness) * random()) % height;
    const [type, charge] = added < cations ? [CATION, 1] : added < cations + anions ? [ANION, -1] : [WATER, 0];
    system.addParticle({ type, charge, position: [edge * random(), edge * random(), z] });
  }
  return system;
}

function addLeaflet(system: System, lipids: number, outwards: number, random: () => number): void {
  const [edge, , height] = system.box.lengths;
  const rows = Math.round(Math.sqrt(lipids));
  for (let lipid = 0; lipid < lipids; lipid++) {
    // Evenly spaced along all the rows laid end to end, so that any number covers the plane evenly.
    const along = ((lipid + 0.5) * rows) / lipids;
    const [x, y] = [edge * (along % 1), (edge * (Math.floor(along) + 0.5)) / rows];
    addLipid(
      system,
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
