import type { Force } from '../../src/engine/contracts.js';
import { NeighbourhoodKernel } from '../../src/engine/forces/neighbourhood-force.js';
import type { NeighbourhoodPotential } from '../../src/engine/forces/neighbourhood-potential.js';
import { pairForce } from '../../src/engine/forces/pair-force.js';
import { definePairPotential } from '../../src/engine/forces/pair-potential.js';
import { checkNumber, LamellaError } from '../../src/errors.js';
import { abs, constant, type Expr, exp, log, max } from '../../src/kernel/expr.js';
import * as Portable from '../../src/portable/math.js';

export interface MeshlessOptions {
  /** The strength of repulsion and attraction, which sets the edge tension. */
  readonly epsilon: number;
  /** The energy of aplanarity, which sets the bending modulus. */
  readonly kAlpha: number;
  /** The diameter of a particle. The default is 1. */
  readonly sigma?: number;
  /** The number of neighbours at which the attraction levels off. The default is 6. */
  readonly saturation?: number;
  /** The types that make up the membrane. All, by default. */
  readonly types?: readonly number[];
}

/** exp[-x / (1 - (r / end)^12)]. Before the divisor vanishes, the result has. */
const fading = (x: Expr, r: Expr, end: number): Expr =>
  exp(x.neg().div(max(constant(1).sub(r.div(end).pow(12)), 1e-3)));

const cutoffFunction = (r: Expr, steepness: number, end: number): Expr =>
  fading(r.div(end).pow(12).mul(steepness), r, end);

/** ln(1 + exp x), without overflow. */
const softPlus = (x: Expr): Expr =>
  x
    .add(abs(x))
    .div(2)
    .add(log(exp(abs(x).neg()).add(1)));

const repulsion = (sigma: number) =>
  definePairPotential({
    name: 'meshless/repulsion',
    parameters: { epsilon: 'nonNegative' },
    energy: (r, { epsilon }) =>
      epsilon.mul(exp(r.div(sigma).sub(1).mul(-20).add(0.126))).mul(cutoffFunction(r, 1, 1.2 * sigma)),
  });

function cohesion({
  epsilon,
  kAlpha,
  sigma,
  saturation,
}: Required<Omit<MeshlessOptions, 'types'>>): NeighbourhoodPotential {
  const attraction = (count: Expr): Expr => softPlus(count.sub(saturation).mul(-4)).mul(epsilon / 4);
  return {
    name: 'meshless',
    cutoff: 3 * sigma,
    // It has halved at 1.8 sigma.
    count: (r) => cutoffFunction(r, Math.LN2 * (Portable.pow(2.1 / 1.8, 12) - 1), 2.1 * sigma),
    weight: (r) => fading(r.div(1.5 * sigma).pow(2), r, 3 * sigma),
    energy(count, [trace, minors, determinant]) {
      // The aplanarity of a point or a line is 0 / 0, and these floors make it zero.
      const size = max(trace.div(sigma ** 2), 1e-4);
      const spread = max(minors.div(Portable.pow(sigma, 4)), size.pow(2).mul(1e-3));
      const aplanarity = determinant
        .mul(9 / Portable.pow(sigma, 6))
        .div(size)
        .div(spread);
      return attraction(count)
        .sub(attraction(constant(0)))
        .add(aplanarity.mul(kAlpha));
    },
  };
}

/**
 * The meshless membrane of Noguchi and Gompper (2006), as in Noguchi (2020): a fluid sheet one particle thick, with no
 * solvent. Particles repel, attract up to a number of neighbours, and pay for neighbours that do not lie in a plane.
 */
export function meshlessMembrane({ epsilon, kAlpha, sigma = 1, saturation = 6, types }: MeshlessOptions): Force {
  for (const [name, value] of Object.entries({ epsilon, kAlpha }))
    checkNumber(`${name} of meshless`, value, 'nonNegative');
  for (const [name, value] of Object.entries({ sigma, saturation }))
    checkNumber(`${name} of meshless`, value, 'positive');
  const [potential, chosen] = [cohesion({ epsilon, kAlpha, sigma, saturation }), types && [...types]];
  const between = chosen?.flatMap((first) => chosen.map((second) => [first, second] as const));
  const core = pairForce(repulsion(sigma), { cutoff: 1.2 * sigma, coefficients: [{ epsilon }], between });
  return {
    name: potential.name,
    cutoffIn: () => potential.cutoff,
    prepare(context) {
      const { box, masses } = context.system;
      if (box.dimension === 2)
        throw new LamellaError('a meshless membrane needs three dimensions', 'Use "dimension 3".');
      const members = masses.map((_, row) => chosen?.includes(row + 1) ?? true);
      return [...core.prepare(context), new NeighbourhoodKernel(context, potential, members)];
    },
  };
}
