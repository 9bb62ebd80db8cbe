/** Phosphatidylcholines in water, with four heavy atoms to a bead (Marrink and others 2007). Lengths are in nm. */

import seedrandom from 'seedrandom';
import { checkInteger, checkNumber, LamellaError } from '../errors.js';
import { triple } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';
import { Box, crossProduct, type Point } from '../system/box.js';
import { System } from '../system/system.js';
import { UNITS } from '../system/units.js';

/** By type: choline, phosphate, glycerol, tail, water, and unsaturated tail. */
export const BEAD_NAMES = 'NPGCWD';
export const TAILS = { DMPC: 'CCC', DPPC: 'CCCC', DSPC: 'CCCCC', DOPC: 'CDCC' } as const;
export type Phospholipid = keyof typeof TAILS;

export interface PhospholipidOptions {
  readonly lipid?: Phospholipid;
  /** In both leaflets together. */
  readonly lipids?: number;
  readonly areaPerLipid?: number;
  readonly height?: number;
  /** Beads of all kinds in a cubic nanometre. */
  readonly density?: number;
  /** Scatters the lipids through the same box. */
  readonly dispersed?: boolean;
  readonly seed?: number;
}

/** The area is that at which the model's DPPC has no tension, with a filter of 0.5 nm. */
export const PHOSPHOLIPID_DEFAULTS = {
  ...{ lipid: 'DPPC', lipids: 288, areaPerLipid: 0.535, height: 12, density: 8.33, dispersed: false, seed: 1 },
} as const satisfies Required<PhospholipidOptions>;

const [BEAD_MASS, BOND_LENGTH, GLYCEROL_LENGTH, JITTER, MAX_BEADS] = [72, 0.47, 0.37, 0.1, 2e7];

/** Beads by name, sideways place and depth below the choline; then the bonds and the angles, each with its type first. */
function templateOf(tail: string): { beads: [string, number, number][]; bonds: number[][]; angles: number[][] } {
  const sides = [-GLYCEROL_LENGTH / 2, GLYCEROL_LENGTH / 2];
  const beads: [string, number, number][] = [
    ['N', sides[0], 0],
    ['P', sides[0], 1],
    ['G', sides[0], 2],
    ['G', sides[1], 2],
  ];
  const chains = sides.map((side, place) => [
    2 + place,
    ...[...tail].map((name, at) => beads.push([name, side, 3 + at]) - 1),
  ]);
  const runs = (length: number, chain: readonly number[]): number[][] =>
    chain.slice(length - 1).map((_, start) => chain.slice(start, start + length));
  const straight = [[1, ...chains[0]], chains[1]].flatMap((chain) => runs(3, chain));
  return {
    beads,
    bonds: [
      [2, 2, 3],
      ...[[0, 1, ...chains[0]], chains[1]].flatMap((chain) => runs(2, chain).map((bond) => [1, ...bond])),
    ],
    angles: [[2, 1, 2, 3], ...straight.map((angle) => [beads[angle[1]][0] === 'D' ? 3 : 1, ...angle])],
  };
}

/**
 * A flat bilayer across the middle of z, or the same lipids at random. Bond types are the usual one and that between
 * glycerols. Angle types are straight, at the glycerol, and at a double bond.
 */
export function buildPhospholipids(options: PhospholipidOptions = {}): System {
  const { lipid, lipids, areaPerLipid, height, density, dispersed, seed } = {
    ...PHOSPHOLIPID_DEFAULTS,
    ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
  } as Required<PhospholipidOptions>;
  if (!Object.hasOwn(TAILS, lipid))
    throw new LamellaError(`there is no lipid "${lipid}"`, `Use one of: ${Object.keys(TAILS).join(', ')}.`);
  if (checkInteger('the number of lipids', lipids, 2) % 2) {
    throw new LamellaError(`${lipids} lipids cannot fill two leaflets alike`, 'Give an even number.');
  }
  const edge = Math.sqrt((checkNumber('the area for each lipid', areaPerLipid, 'positive') * lipids) / 2);
  const count = Math.round(
    checkNumber('the density', density, 'positive') * edge ** 2 * checkNumber('the height', height, 'positive'),
  );
  checkInteger('the number of beads', count, 1, MAX_BEADS);
  const [{ beads, bonds, angles }, random] = [
    templateOf(TAILS[lipid]),
    seedrandom(String(checkInteger('the seed', seed, 0))),
  ];
  const thickness = (lipids * beads.length) / (density * edge ** 2);
  if (height < thickness) {
    throw new LamellaError(
      `a height of ${height} leaves no room for the lipids`,
      `Give more than ${thickness.toFixed(2)}, and leave space for water.`,
    );
  }
  const kinked = TAILS[lipid].includes('D');
  const system = new System({
    ...{ box: new Box({ hi: [edge, edge, height] }), units: UNITS['nm-ps-bar'] },
    ...{ particleTypes: kinked ? 6 : 5, bondTypes: 2, angleTypes: kinked ? 3 : 2 },
  });
  for (let type = 1; type <= system.typeCount; type++) system.setMass(type, BEAD_MASS);
  system.particles.reserve(count);
  const [deepest, rows] = [TAILS[lipid].length + 2.5, Math.round(Math.sqrt(lipids / 2))];
  const direction = (z: number, turn = 2 * Math.PI * random()): Point => [
    Math.sqrt(1 - z * z) * Portable.cos(turn),
    Math.sqrt(1 - z * z) * Portable.sin(turn),
    z,
  ];
  for (let molecule = 0; molecule < lipids; molecule++) {
    const along = (((molecule >> 1) + 0.5) * rows) / (lipids / 2);
    const foot: Point = dispersed
      ? [edge * random(), edge * random(), height * random()]
      : [edge * (along % 1), (edge * (Math.floor(along) + 0.5)) / rows, height / 2];
    const outwards = direction(dispersed ? 2 * random() - 1 : molecule % 2 ? 1 : -1);
    const across = crossProduct(outwards, direction(0));
    // In a leaflet, bonds are short enough to give the beads their density.
    const step = dispersed ? BOND_LENGTH : Math.min(BOND_LENGTH, thickness / (2 * deepest));
    const ids = beads.map(([name, side, depth]) => {
      const offset = (axis: number): number =>
        (side * across[axis]) / Portable.hypot(...across) + step * (deepest - depth) * outwards[axis];
      const position = triple((axis) => foot[axis] + offset(axis) + JITTER * (random() - 0.5));
      return system.addParticle({ type: BEAD_NAMES.indexOf(name) + 1, molecule: molecule + 1, position });
    });
    for (const [type, ...members] of bonds)
      system.bonds.add(
        type,
        members.map((bead) => ids[bead]),
      );
    for (const [type, ...members] of angles)
      system.angles.add(
        type,
        members.map((bead) => ids[bead]),
      );
  }
  const gap = dispersed ? 0 : thickness;
  while (system.particles.count < count) {
    const z = ((height + gap) / 2 + (height - gap) * random()) % height;
    system.addParticle({ type: BEAD_NAMES.indexOf('W') + 1, position: [edge * random(), edge * random(), z] });
  }
  return system;
}

/** In kJ/mol, by pair of beads: the sets that come with HyMD (Ledum and others 2023). */
const CHI: Record<'saturated' | 'unsaturated', Record<string, number>> = {
  saturated: {
    NP: -9.34,
    NG: 1.97,
    NC: 13.56,
    NW: -3.77,
    PG: 8.04,
    PC: 14.72,
    PW: -1.51,
    GC: 10.47,
    GW: 4.53,
    CW: 42.24,
  },
  unsaturated: {
    ...{ NP: -3.4, NG: 4.92, NC: 14.39, NW: -2.46, PG: 8.45, PC: 12.52, PW: -1.27, GC: 14.61, GW: 9.07, CW: 35 },
    ...{ ND: 7.2, PD: 11.7, GD: 6.3, WD: 23.25 },
  },
};

/** The coefficients of the particle-field model of a lipid, as lines of a script that has chosen `pair_style hpf`. */
export function* phospholipidCommands(lipid: Phospholipid): Generator<string> {
  const kinked = TAILS[lipid].includes('D');
  yield `# ${lipid} for pair_style hpf with kappa 0.05, in units nm-ps-bar. Chi is that of HyMD (Ledum and others 2023).`;
  for (const [names, chi] of Object.entries(CHI[kinked ? 'unsaturated' : 'saturated'])) {
    yield `pair_coeff ${[...names].map((name) => BEAD_NAMES.indexOf(name) + 1).join(' ')} ${chi}  # ${names}`;
  }
  yield* ['bond_style harmonic', `bond_coeff 1 625 ${BOND_LENGTH}`, `bond_coeff 2 625 ${GLYCEROL_LENGTH}`];
  yield* [
    'angle_style harmonic',
    'angle_coeff 1 12.5 180',
    'angle_coeff 2 12.5 120',
    ...(kinked ? ['angle_coeff 3 22.5 120'] : []),
  ];
}
