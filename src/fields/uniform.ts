/** The state in which nothing varies. */
import { compositionOf, isClosed, type Mixture, shareOf, sum } from './mixture.js';

export interface UniformState {
  readonly fractions: readonly number[];
  /** By type. */
  readonly densities: readonly number[];
  readonly fields: readonly number[];
  readonly freeEnergy: number;
  /** The free energy less mu N of the open species: the least of all states is the stable one. */
  readonly potential: number;
}

const contactFields = ({ chi }: Mixture, densities: readonly number[]): number[] =>
  chi.map((row) => sum(row.map((value, type) => value * densities[type])));

/** The fractions that these contact fields give, and the pressure field that fills the volume. */
function filled(mixture: Mixture, contact: readonly number[]): { fractions: number[]; pressure: number } {
  const { species, zeta } = mixture;
  const means = species.map((each) => sum(contact.map((field, type) => field * shareOf(each, type))));
  const at = (pressure: number): number[] =>
    species.map(({ fraction, mu = 0, size }, place) => fraction ?? Math.exp(mu - size * (means[place] + pressure)));
  let [low, high] = [-1e7, 1e7];
  for (let round = 0; round < 90; round++) {
    const middle = (low + high) / 2;
    const excess = sum(at(middle)) - 1;
    if (zeta === undefined ? excess > 0 : zeta * Math.min(excess, 1e300) > middle) low = middle;
    else high = middle;
  }
  return { fractions: at(high), pressure: high };
}

function stateAt(mixture: Mixture, fractions: readonly number[], pressure: number): UniformState {
  const { species, zeta = 0 } = mixture;
  const densities = compositionOf(mixture, fractions);
  const contact = contactFields(mixture, densities);
  const entropy = sum(
    species.map(({ size }, place) => fractions[place] && (fractions[place] / size) * (Math.log(fractions[place]) - 1)),
  );
  const freeEnergy =
    entropy + sum(contact.map((field, type) => (field * densities[type]) / 2)) + (zeta * (sum(densities) - 1) ** 2) / 2;
  const potential = freeEnergy - sum(species.map(({ mu = 0, size }, place) => (mu * fractions[place]) / size));
  return { fractions, densities, fields: contact.map((field) => field + pressure), freeEnergy, potential };
}

/** An open mixture may have several. This is the one that is reached from a melt rich in one species. */
export function uniformStateNear(mixture: Mixture, richIn: number): UniformState {
  let fractions = mixture.species.map(({ fraction }, place) => fraction ?? Number(place === richIn));
  if (isClosed(mixture)) return stateAt(mixture, fractions, 0);
  for (let round = 1; ; round++) {
    const next = filled(mixture, contactFields(mixture, compositionOf(mixture, fractions)));
    const change = Math.max(...fractions.map((fraction, place) => Math.abs(next.fractions[place] - fraction)));
    if (change < 1e-14 || round > 2000) return stateAt(mixture, next.fractions, next.pressure);
    const share = round < 100 ? 0.5 : 0.05;
    fractions = fractions.map((fraction, place) => fraction + share * (next.fractions[place] - fraction));
  }
}

export function uniformState(mixture: Mixture): UniformState {
  const open = [...mixture.species.keys()].filter((place) => mixture.species[place].mu !== undefined);
  const states = (open.length ? open : [0]).map((richIn) => uniformStateNear(mixture, richIn));
  return states.reduce((best, state) => (state.potential < best.potential ? state : best));
}
