/** The phases that are known by name. */
import type { CRYSTALS } from '../model/description.js';

export interface Crystal {
  readonly lattice: string;
  readonly dimension: number;
  /** The space group, as PSCF spells it, and operations that generate it. */
  readonly groupName: string;
  readonly generators: readonly string[];
  /** The edge of the cell over the wavelength of its first reflection. */
  readonly wavelengths: number;
  /** A fraction of the first edge at which the group has a second origin, unlike the first. */
  readonly otherOrigin?: number;
  /** Highest in the core of the structure. It takes 2 pi times the fractions of the cell. */
  level(x: number, y: number, z: number): number;
}

const { cos, sin } = Math;
const CUBIC = ['-x,-y,z', 'z,x,y', 'y,x,z', '-x,-y,-z'];
const BODY_CENTRE = 'x+1/2,y+1/2,z+1/2';

export const CRYSTAL_TABLE: Readonly<Record<(typeof CRYSTALS)[number], Crystal>> = {
  lamellar: { lattice: 'lamellar', dimension: 1, groupName: 'P_-1', generators: ['-x'], wavelengths: 1, level: cos },
  hexagonal: {
    ...{ lattice: 'hexagonal', dimension: 2, groupName: 'p_6_m_m', generators: ['x-y,x', 'y,x'] },
    wavelengths: 2 / Math.sqrt(3),
    level: (x, y) => cos(x) + cos(y) + cos(x - y),
  },
  bcc: {
    ...{ lattice: 'cubic', dimension: 3, groupName: 'I_m_-3_m', generators: [...CUBIC, BODY_CENTRE] },
    wavelengths: Math.SQRT2,
    level: (x, y, z) => cos(x) * cos(y) + cos(y) * cos(z) + cos(z) * cos(x),
  },
  fcc: {
    ...{ lattice: 'cubic', dimension: 3, groupName: 'F_m_-3_m', generators: [...CUBIC, 'x,y+1/2,z+1/2'] },
    wavelengths: Math.sqrt(3),
    otherOrigin: 0.5,
    level: (x, y, z) => cos(x) * cos(y) * cos(z) + (cos(2 * x) + cos(2 * y) + cos(2 * z)) / 6,
  },
  gyroid: {
    ...{ lattice: 'cubic', dimension: 3, groupName: 'I_a_-3_d' },
    generators: ['-x+1/2,-y,z+1/2', 'z,x,y', 'y+3/4,x+1/4,-z+1/4', '-x,-y,-z', BODY_CENTRE],
    wavelengths: Math.sqrt(6),
    level: (x, y, z) => (sin(x) * cos(y) + sin(y) * cos(z) + sin(z) * cos(x)) ** 2,
  },
};

export const crystalNamed = (name: string): Crystal | undefined =>
  Object.entries(CRYSTAL_TABLE).find(([key]) => key === name)?.[1];
