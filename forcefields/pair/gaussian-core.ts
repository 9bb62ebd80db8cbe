/** Beads whose mass is a Gaussian (Stillinger 1976), as Ye and others (2024) parametrise them. */

import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import { checkNumber, LamellaError } from '../../src/errors.js';
import { exp, ifLess } from '../../src/kernel/expr.js';
import * as Portable from '../../src/portable/math.js';

/** The squares of two radii add, so that of an unlike pair is the mean of those of the like pairs. */
export const rootMeanSquare = (a: number, b: number): number => (a === b ? a : Math.sqrt((a * a + b * b) / 2));

/** A (beta / pi)^1.5 exp(-beta r^2), with beta = 3 / 2 sigma^2. sigma^2 is the sum of the squares of two radii. */
export const gaussianCore: PairPotential<'strength' | 'sigma'> = definePairPotential({
  name: 'gcm',
  parameters: { strength: 'real', sigma: 'nonNegative' },
  energy(r, { strength, sigma }) {
    const beta = ifLess(0, sigma, sigma.pow(-2).mul(1.5), 0);
    return strength.mul(beta.div(Math.PI).pow(1.5)).mul(exp(beta.mul(r.pow(2)).neg()));
  },
  mix: (a, b, mixer) => ({ strength: mixer.energy(a.strength, b.strength), sigma: rootMeanSquare(a.sigma, b.sigma) }),
});

export interface GaussianCoreOptions {
  /** In kelvin. */
  readonly temperature?: number;
  /** Beads in a cube of one diameter. */
  readonly density?: number;
  readonly moleculesPerBead?: number;
  readonly permittivity?: number;
  /** That of the liquid, 1 / (n kT kappa_T), for its number density n. */
  readonly inverseCompressibility?: number;
}

/** Those of water at room temperature. */
export const GAUSSIAN_CORE_DEFAULTS = {
  temperature: 300,
  density: 2.5,
  moleculesPerBead: 4,
  permittivity: 78,
  inverseCompressibility: 15.9835,
} as const satisfies Required<GaussianCoreOptions>;

/** In units of a bead's diameter and mass, and of kT. */
export interface GaussianCoreParameters {
  readonly strength: number;
  /** Of a pair of like beads, for mass and charge alike. */
  readonly sigma: number;
  /** Where the core has fallen to 1e-3. */
  readonly cutoff: number;
  readonly bjerrumLength: number;
  /** The units themselves. */
  readonly nanometres: number;
  readonly daltons: number;
  readonly kilojoulesPerMole: number;
  readonly picoseconds: number;
  /** kT over the elementary charge. */
  readonly volts: number;
}

const WATER = { nanometres: 0.275, daltons: 18.01528 };
const [GAS_CONSTANT, COULOMB_CONSTANT, FARADAY] = [8.314462618e-3, 138.935458, 96.48533212];
/** The excess pressure tends to this times A density^2. */
const OMEGA = 0.499;

/** Matches the compressibility of water with beads that each stand for several molecules. */
export function gaussianCoreParameters(options: GaussianCoreOptions = {}): GaussianCoreParameters {
  const setting = (name: keyof GaussianCoreOptions): number =>
    checkNumber(name, options[name] ?? GAUSSIAN_CORE_DEFAULTS[name], 'positive');
  const [density, molecules, kT] = [
    setting('density'),
    setting('moleculesPerBead'),
    GAS_CONSTANT * setting('temperature'),
  ];
  const strength = (setting('inverseCompressibility') * molecules - 1) / (2 * OMEGA * density);
  const contact = strength * Portable.pow(3 / Math.PI, 1.5);
  if (contact < 1e-2) throw new LamellaError('such beads would not repel', 'Let each stand for more molecules.');
  const [nanometres, daltons] = [WATER.nanometres * Portable.cbrt(molecules * density), WATER.daltons * molecules];
  return {
    ...{ strength, sigma: Math.SQRT1_2, nanometres, daltons, kilojoulesPerMole: kT, volts: kT / FARADAY },
    cutoff: Math.sqrt(Portable.log(contact / 1e-3) / 3),
    bjerrumLength: COULOMB_CONSTANT / (setting('permittivity') * kT * nanometres),
    picoseconds: nanometres * Math.sqrt(daltons / kT),
  };
}
