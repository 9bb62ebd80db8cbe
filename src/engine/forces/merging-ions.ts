import { evaluate } from '../../kernel/calculus.js';
import { constant } from '../../kernel/expr.js';
import type { ForceContext } from '../contracts.js';
import { rounded } from '../diagnosis.js';
import { Charges } from './charges.js';
import type { PairLayer } from './pair-layer.js';
import { asConstants } from './parameters.js';

/** Contact is taken to be at this share of the longest cutoff. */
const CONTACT = 1e-4;
/** How many times the attraction a core has to be. */
const MARGIN = 2;

/** The energy at a short distance, by row of the table of pairs. */
function contactEnergies(layers: readonly PairLayer[], typeCount: number, r: number): (row: number) => number {
  const energies = layers.map((layer) => {
    const [rows, { energy, closest }] = [layer.rowsFor(typeCount), layer.potential];
    return (at: number): number => {
      const row = rows[at];
      if (!row || !energy || layer.rangeOf(row) <= r) return 0;
      return closest ? Infinity : evaluate(energy(constant(r), asConstants(row), constant(0)), new Map());
    };
  });
  return (row) => energies.reduce((total, energy) => total + energy(row), 0);
}

/** Warns if the cores of opposite ions are too soft to keep them apart. */
export function warnOfMerging(context: ForceContext, charged: readonly PairLayer[], all: readonly PairLayer[]): void {
  const { typeCount } = context.system;
  const { byType, coupling, chargedRows } = Charges.of(context);
  const onMesh = context.forces.flatMap((force) => (force.asPairs ? [force.asPairs(context.system)?.layer] : []));
  // What a functional adds depends on the surroundings.
  if (onMesh.includes(undefined)) return;
  const r = CONTACT * Math.max(...all.map((layer) => layer.longestRange(typeCount)));
  const cores = [...all.filter(({ potential }) => !potential.charges), ...(onMesh as PairLayer[])];
  const [lawOf, coreOf] = [charged, cores].map((layers) => contactEnergies(layers, typeCount, r));
  for (const row of chargedRows) {
    const [i, j] = [Math.floor(row / typeCount), row % typeCount];
    const product = byType[i].most * byType[j].least;
    const [attraction, core] = product < 0 ? [-coupling * product * lawOf(row), coreOf(row)] : [0, 0];
    if (!(attraction > 0 && core < MARGIN * attraction)) continue;
    const pull =
      attraction * r > -0.5 * coupling * product ? 'without limit' : `with the energy ${rounded(attraction)}`;
    context.warn(
      `opposite ions of types ${i + 1} and ${j + 1} can merge: at contact they attract ${pull}, and their cores ` +
        `repel with ${rounded(core)}. Make the cores stronger, or smear the charges more widely`,
    );
    return;
  }
}
