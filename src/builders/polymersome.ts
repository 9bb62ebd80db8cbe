import { checkInteger, checkNumber, LamellaError } from '../errors.js';
import type { Point } from '../system/box.js';
import type { System } from '../system/system.js';
import {
  type Aggregate,
  buildAggregates,
  edgesOf,
  type Plan,
  planAggregates,
  widthsFor,
} from './copolymer/aggregates.js';
import { type Copolymer, type CopolymerOptions, copolymerOf, INTERFACE_GAP } from './copolymer/model.js';
import { SPHERE } from './geometry.js';

/** Any two of the radii and the number of chains give the third. */
export interface PolymersomeOptions extends CopolymerOptions {
  /** Of the shell of B. */
  readonly innerRadius?: number;
  readonly outerRadius?: number;
  readonly chains?: number;
  /** The share of the chains whose A block is inside. By default, chains have the same area on both faces. */
  readonly innerShare?: number;
  /** One edge or three. By default, a cube with solvent 3 deep around the corona. */
  readonly box?: number | Point;
}

export const POLYMERSOME_DEFAULTS = {
  ...{ sequence: 'A2B8', innerRadius: 5, chains: 490 },
  ...{ density: 3, extraTypes: 0, seed: 1 },
} as const;

/** A shell thinner than the range of the forces does not hold solvent back. */
const THINNEST_SHELL = 1;

function shellOf(options: PolymersomeOptions, polymer: Copolymer): Aggregate {
  const given = (name: 'innerRadius' | 'outerRadius', words: string): number | undefined =>
    options[name] === undefined ? undefined : checkNumber(words, options[name], 'positive');
  const [inner, outer] = [given('innerRadius', 'the inner radius'), given('outerRadius', 'the outer radius')];
  if (inner && outer && options.chains !== undefined) {
    throw new LamellaError(
      'both radii and the number of chains are given',
      'Give two of them. The third follows from the density of the melt.',
    );
  }
  const perChain = polymer.core / polymer.meltDensity;
  const filling = inner && outer && Math.round(Math.max(0, SPHERE.volume(outer) - SPHERE.volume(inner)) / perChain);
  const chains = filling ?? checkInteger('the number of chains', options.chains ?? POLYMERSOME_DEFAULTS.chains, 1);
  const innerRadius =
    inner ?? (outer ? SPHERE.radius(SPHERE.volume(outer) - chains * perChain) : POLYMERSOME_DEFAULTS.innerRadius);
  const outerRadius = outer ?? SPHERE.radius(SPHERE.volume(innerRadius) + chains * perChain);
  const share = checkNumber(
    'the inner share',
    options.innerShare ?? innerRadius ** 2 / (innerRadius ** 2 + outerRadius ** 2),
    'nonNegative',
  );
  if (share > 1) throw new LamellaError(`the inner share is ${share}`, 'Give a number from 0 to 1.');
  const innerChains = Math.round(share * chains);
  const radii = `from ${Math.max(0, innerRadius).toFixed(2)} to ${outerRadius.toFixed(2)}`;
  if (SPHERE.volume(innerRadius - INTERFACE_GAP) <= (innerChains * polymer.corona) / polymer.meltDensity) {
    throw new LamellaError(
      `a shell ${radii} leaves no room for the inner corona`,
      'Give a larger radius or fewer chains, or build a micelle.',
    );
  }
  if (outerRadius - innerRadius < THINNEST_SHELL) {
    throw new LamellaError(
      `a shell ${radii} is too thin to be closed`,
      `Give more chains, or radii at least ${THINNEST_SHELL} apart.`,
    );
  }
  return { geometry: SPHERE, innerRadius, outerRadius, innerChains, outerChains: chains - innerChains };
}

/** @internal */
export const planPolymersome = (options: PolymersomeOptions): Plan =>
  planAggregates(copolymerOf(options, POLYMERSOME_DEFAULTS), (polymer) => {
    const shell = shellOf(options, polymer);
    return [shell, { lengths: edgesOf(options.box ?? widthsFor(shell, polymer).ample), cells: [1, 1, 1], count: 1 }];
  });

/** A vesicle of diblock copolymers in the middle of a box of solvent. The types are 1 A, 2 B and 3 solvent. */
export function buildPolymersome(options: PolymersomeOptions = {}): System {
  return buildAggregates(planPolymersome(options));
}
