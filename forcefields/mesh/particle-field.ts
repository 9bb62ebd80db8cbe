/** Hybrid particle-field forces, in the Hamiltonian and alias-free form of Bore and Cascella (2020). */

import type { EquivalentPairs, Force, ForceContext } from '../../src/engine/contracts.js';
import { PairLayer, type TypePair } from '../../src/engine/forces/pair-layer.js';
import type { PairPotential } from '../../src/engine/forces/pair-potential.js';
import type { Coefficients } from '../../src/engine/forces/parameters.js';
import { checkInteger, checkNumber, LamellaError } from '../../src/errors.js';
import { differentiate } from '../../src/kernel/calculus.js';
import { constant, type Expr, exp, isZero, symbol } from '../../src/kernel/expr.js';
import { type Coefficient, presentValue } from '../../src/kernel/parameter-table.js';
import * as Portable from '../../src/portable/math.js';
import type { System } from '../../src/system/system.js';
import { type FieldModel, gaussianShape, gradientShape, type LocalFunctional } from './field/model.js';
import { wideningOf } from './field/profile.js';
import { fieldProviders } from './field/provider.js';
import { checkMeshOptions, type MeshOptions } from './field/tuner.js';

export interface FieldCoefficients {
  /** Every pair of types, like ones too, if left out. */
  readonly types?: TypePair;
  /** Adds chi phi_t phi_u / rho0 for unlike types, and half of that for like ones. */
  readonly chi?: Coefficient;
  /** K, which does the same with the two gradients (Bore and others 2020). */
  readonly gradient?: Coefficient;
}

export interface ParticleFieldOptions extends MeshOptions {
  /** The standard deviation of the Gaussian that smooths the densities. */
  readonly sigma: number;
  /** Adds (phi - a)^2 / 2 kappa rho0, for the sum phi of all densities. Only a functional can stand in for it. */
  readonly kappa?: number;
  readonly rho0: number;
  /** It shifts energy and pressure, and no force. By default it is rho0. */
  readonly a?: number;
  /** Later entries replace earlier ones, and pairs that are left out have zero. */
  readonly coefficients?: readonly FieldCoefficients[];
  /** What a particle of each type adds to its density. Types that are left out have 1. */
  readonly weights?: readonly number[];
  /** A further energy in a unit of volume, from the density of each type. */
  functional?(densities: readonly Expr[], parameters: Readonly<Record<string, Expr>>): Expr;
  /** What the functional is given beside the densities. */
  readonly parameters?: Readonly<Record<string, Coefficient>>;
}

/** In units of 1 / sigma: the wave number at which the filter is lost in rounding. */
const REACH = 8.5;
/** In units of sigma: where its pair potential has fallen to 1e-7. */
const PAIR_RANGE = 8;

const checkCoefficient = (name: string, value: Coefficient = 0): Coefficient =>
  typeof value === 'number' ? checkNumber(name, value) : () => checkNumber(name, value());

/** Types in which the functional has the same slope enter through their sum alone, and share a density. */
function functionalOf(
  { functional, parameters = {} }: ParticleFieldOptions,
  context: ForceContext,
  weights: readonly number[],
): LocalFunctional | undefined {
  if (!functional) return undefined;
  const symbols = Object.fromEntries(
    Object.entries(parameters).map(([name, given]) => {
      const value = checkCoefficient(`${name} of the functional`, given);
      return [name, typeof value === 'number' ? constant(value) : context.uniform(value)];
    }),
  );
  const names = weights.map((_, type) => symbol(`phi${type}`));
  const formula = functional(names, symbols);
  const slopes = names.map((name) => differentiate(formula, name));
  const distinct = [...new Set(slopes)].filter((slope) => !isZero(slope));
  if (distinct.length === 0) throw new LamellaError('the functional depends on no density', 'Check its formula.');
  return {
    weights: distinct.map((own) => slopes.map((slope, type) => (slope === own ? weights[type] : 0))),
    energy: (densities) =>
      functional(
        slopes.map(
          (slope, type) => (slopes.indexOf(slope) === type && densities[distinct.indexOf(slope)]) || constant(0),
        ),
        symbols,
      ),
  };
}

interface Matrices extends Record<'plain' | 'gradient', Coefficient[][]> {
  readonly weights: readonly number[];
}

/** U = (plain + gradient k^2) exp(-sigma^2 k^2), by pair of types. */
function matricesOf(options: ParticleFieldOptions, typeCount: number): Matrices {
  const { kappa = Infinity, rho0, coefficients = [] } = options;
  checkInteger('the number of weights', options.weights?.length ?? 0, 0, typeCount);
  const weights = Array.from({ length: typeCount }, (_, type) => options.weights?.[type] ?? 1);
  const matrixOf = (name: 'chi' | 'gradient', common: number): Coefficient[][] => {
    const given = weights.map(() => weights.map((): Coefficient => 0));
    for (const { types, [name]: value = 0 } of coefficients) {
      const [i, j] = types?.map((type) => checkInteger('the particle type', type, 1, typeCount) - 1) ?? [];
      if (types) given[i][j] = given[j][i] = value;
      else for (const row of given) row.fill(value);
    }
    return given.map((row, i) =>
      row.map((value, j) => {
        const strength = (): number => (weights[i] * weights[j] * (common + presentValue(value))) / rho0;
        return typeof value === 'number' ? strength() : strength;
      }),
    );
  };
  return { weights, plain: matrixOf('chi', 1 / kappa), gradient: matrixOf('gradient', 0) };
}

function modelOf(options: ParticleFieldOptions, context: ForceContext): FieldModel {
  const { sigma, kappa = Infinity, rho0, a = rho0 } = options;
  const { weights, plain, gradient } = matricesOf(options, context.system.typeCount);
  const local = functionalOf(options, context, weights);
  return {
    name: local ? 'functional' : 'hpf',
    couplings: [
      { shape: gaussianShape(sigma ** 2), strengths: plain },
      { shape: gradientShape(sigma ** 2), strengths: gradient },
    ].filter(({ strengths }) => strengths.flat().some((strength) => strength !== 0)),
    local,
    filter: sigma,
    reach: REACH / sigma,
    background: {
      byType: weights.map((weight) => (-a * weight) / (kappa * rho0)),
      perVolume: a ** 2 / (2 * kappa * rho0),
    },
  };
}

/** The transform of U is a Gaussian of the variance 2 sigma^2, and k^2 is minus its Laplacian. */
function pairsOf(
  options: ParticleFieldOptions,
  { mesh, window }: MeshOptions,
  { typeCount, box }: System,
): EquivalentPairs {
  const [{ sigma, kappa = Infinity, rho0, a = rho0 }, { weights, plain, gradient }] = [
    options,
    matricesOf(options, typeCount),
  ];
  const spread = sigma ** 2 + (mesh && window === 'cic' ? wideningOf({ plain: true, counts: mesh }, box, box.axes) : 0);
  const [height, curvature] = [Portable.pow(4 * Math.PI * spread, -box.dimension / 2), box.dimension / (2 * spread)];
  const potential: PairPotential<'plain' | 'gradient'> = {
    name: 'hpf',
    parameters: { plain: 'real', gradient: 'real' },
    energy: (r, own) =>
      own.gradient
        .mul(
          r
            .pow(2)
            .div(-4 * spread ** 2)
            .add(curvature),
        )
        .add(own.plain)
        .mul(exp(r.pow(2).div(-4 * spread)))
        .mul(height),
  };
  const coefficients = plain.flatMap((row, i) =>
    row.map((each, j) =>
      Object.assign({ types: [i + 1, j + 1] as const }, {
        plain: each,
        gradient: gradient[i][j],
      } as Coefficients<string>),
    ),
  );
  return {
    layer: new PairLayer(potential, { cutoff: PAIR_RANGE * Math.sqrt(spread), coefficients }),
    ownEnergy: (type) =>
      (height * (presentValue(plain[type][type]) + curvature * presentValue(gradient[type][type]))) / 2 -
      (a * weights[type]) / (kappa * rho0),
  };
}

/** Particles feel the gradient of a functional of their smoothed densities. Every pair takes part, bonded or not. */
export function particleField(given: ParticleFieldOptions): Force {
  const { sigma, kappa, rho0, a, functional } = given;
  if (kappa === undefined && !functional)
    throw new LamellaError('hpf has no kappa', 'Give the compressibility, or a functional.');
  const options: ParticleFieldOptions = {
    sigma: checkNumber('sigma of hpf', sigma, 'positive'),
    kappa: kappa === undefined ? kappa : checkNumber('kappa of hpf', kappa, 'positive'),
    rho0: checkNumber('rho0 of hpf', rho0, 'positive'),
    a: a === undefined ? a : checkNumber('a of hpf', a),
    coefficients: given.coefficients?.map(({ types, chi, gradient }) => ({
      types: types && [...types],
      chi: checkCoefficient('chi of hpf', chi),
      gradient: checkCoefficient('the gradient coefficient of hpf', gradient),
    })),
    weights: given.weights?.map((weight) => checkNumber('a weight of hpf', weight, 'nonNegative')),
    functional,
    parameters: { ...given.parameters },
  };
  const mesh = checkMeshOptions(given);
  return {
    name: 'hpf',
    cutoffIn: () => 0,
    asPairs: (system) => (functional ? undefined : pairsOf(options, mesh, system)),
    prepare: (context) => fieldProviders(context, modelOf(options, context), mesh),
  };
}
