import type { ForceContext } from '../../src/engine/contracts.js';
import { Charges } from '../../src/engine/forces/charges.js';
import { pairLayersIn } from '../../src/engine/forces/pair-force.js';
import type { PairLayer, Row } from '../../src/engine/forces/pair-layer.js';
import { asConstants, present } from '../../src/engine/forces/parameters.js';
import { LamellaError } from '../../src/errors.js';
import { differentiate, evaluate } from '../../src/kernel/calculus.js';
import { constant, symbol } from '../../src/kernel/expr.js';
import { truncationError } from './ewald-error.js';

interface Law {
  readonly layer: PairLayer;
  readonly row: Row;
  /** The share of the pairs of charges that follow it, weighted by their squares. */
  share: number;
}

const SHELLS = 64;

/** The error of stopping short of the cutoff, for a law that is 1 / r from there on. */
function tabulatedError({ layer, row }: Law): (range: number) => number {
  const [r, width] = [symbol('r'), row.cutoff / SHELLS];
  const energy = layer.potential.energy?.(r, asConstants(row), constant(0)) ?? constant(0);
  const slope = differentiate(energy.sub(r.pow(-1)), r);
  const beyond = new Float64Array(SHELLS + 1);
  for (let shell = SHELLS - 1; shell >= 0; shell--) {
    const radius = (shell + 0.5) * width;
    beyond[shell] = beyond[shell + 1] + 4 * Math.PI * width * (radius * evaluate(slope, new Map([[r, radius]]))) ** 2;
  }
  return (range) => beyond[Math.min(SHELLS, Math.floor(range / width))];
}

const alphaOf = ({ layer, row }: Pick<Law, 'layer' | 'row'>): number | undefined =>
  layer.potential.gaussian?.(present(row));

/** How the pair forces between the charges that are present differ from 1 / r. */
export class Smearing {
  /** The longest of those pair forces. */
  readonly cutoff: number;
  /** If every pair has erf(alpha r) / r with the same finite alpha, which modes can carry alone. */
  readonly common: { readonly alpha: number; readonly error: number } | undefined;
  /** The error of taking the force to be that of points beyond a range. */
  readonly errorBeyond: (range: number) => number;
  /** By pair of types. */
  private readonly laws = new Map<number, Law>();

  constructor(
    private readonly context: ForceContext,
    splittingIsGiven: boolean,
  ) {
    const { typeCount } = context.system;
    const { byType, chargedRows } = Charges.of(context);
    const squares = byType.reduce((total, own) => total + own.squares, 0);
    const layers = pairLayersIn(context.forces).filter(({ potential }) => potential.charges === 'long');
    const [tables, distinct] = [layers.map((layer) => layer.rowsFor(typeCount)), new Map<string, Law>()];
    for (const at of chargedRows) {
      const [i, j] = [Math.floor(at / typeCount), at % typeCount];
      const acting = [...layers.keys()].filter((place) => layers[place].rangeOf(tables[place][at]) > 0);
      if (acting.length === 0 && splittingIsGiven) continue;
      if (acting.length !== 1) throw mismatch(i + 1, j + 1, acting.length);
      const [layer, row] = [layers[acting[0]], tables[acting[0]][at] as Row];
      const key = JSON.stringify([acting, present(row)]);
      const law = distinct.get(key) ?? { layer, row, share: 0 };
      law.share += (byType[i].squares * byType[j].squares) / squares ** 2;
      distinct.set(key, law);
      this.laws.set(at, law);
    }
    if (layers.some(({ exclude }) => exclude.length > 0)) {
      context.warn('excluded pairs of charges still feel the part of their force that is summed over modes');
    }
    const laws = [...distinct.values()];
    const weighted = (errorOf: (law: Law, place: number) => number): number =>
      laws.reduce((total, law, place) => total + law.share * errorOf(law, place), 0);
    const errors = laws.map((law): ((range: number) => number) => {
      const [alpha, { potential }] = [alphaOf(law), law.layer];
      if (alpha === undefined) return tabulatedError(law);
      return (range) => (potential.ignoresCutoff || range < law.row.cutoff ? truncationError(alpha, range) : 0);
    });
    this.errorBeyond = (range) => weighted((_, place) => errors[place](range));
    this.cutoff = Math.max(0, ...laws.map(({ row }) => row.cutoff));
    const [alpha = Infinity] = laws.map(alphaOf);
    if (alpha < Infinity && laws.every((law) => Math.abs((alphaOf(law) ?? 0) / alpha - 1) < 1e-12)) {
      const error = weighted(({ layer, row }) =>
        layer.potential.ignoresCutoff ? 0 : truncationError(alpha, row.cutoff),
      );
      this.common = { alpha, error };
    }
  }

  /** Of the pair of these types, counted from 0. */
  private alphaBetween(i: number, j: number, unbounded = false): number {
    const law = this.laws.get(i * this.context.system.typeCount + j);
    return (law && (!unbounded || law.layer.potential.ignoresCutoff) && alphaOf(law)) || Infinity;
  }

  get bornEnergy(): number {
    const [{ subset, coupling }, { particles, typeCount }] = [Charges.of(this.context), this.context.system];
    const [{ charges, types }, byType] = [particles, new Array<number>(typeCount).fill(0)];
    for (const index of subset.indices) byType[types[index] - 1] += charges[index] ** 2;
    const ofType = byType.map((squares, type) => (squares * this.alphaBetween(type, type)) / Math.sqrt(Math.PI));
    return coupling * ofType.filter(Number.isFinite).reduce((a, b) => a + b, 0);
  }

  /** The sum of q / alpha^2 over the partners of a particle of this type: smearing changes its energy in a background. */
  widthsSeenBy(type: number, chargesByType: Float64Array): number {
    return chargesByType.reduce(
      (sum, total, other) => (total ? sum + total / this.alphaBetween(type, other, true) ** 2 : sum),
      0,
    );
  }
}

function mismatch(i: number, j: number, count: number): LamellaError {
  const types = `types ${i} and ${j} are charged, and have ${count || 'no'} long-range Coulomb ${count ? 'forces' : 'force'} as a pair`;
  return new LamellaError(
    `${types}, so their force would depend on how the sum is split`,
    count
      ? 'Give them one.'
      : 'Give them one, such as coul/long. If a table holds that part, state its splitting with "kspace_modify gewald".',
  );
}
