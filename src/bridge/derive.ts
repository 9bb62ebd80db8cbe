/** The field model whose mean-field theory is that of a system of soft particles. */
import type { Force } from '../engine/contracts.js';
import { checkNumber, LamellaError, warnOnConsole } from '../errors.js';
import type { FieldTheoryModel } from '../fields/model/description.js';
import { MONOMER_NAME } from '../fields/model/read-mixture.js';
import { checkFieldModel } from '../fields/solve.js';
import type { System } from '../system/system.js';
import { smearedContacts } from './gaussian-pairs.js';
import { moleculeKinds } from './topology.js';

export interface DeriveOptions {
  /** The forces between pairs: particle fields, Gaussian cores and pair thermostats. */
  readonly forces: readonly Force[];
  /** For each type of bond, the coefficients of k (r - r0)^2. */
  readonly bonds?: readonly { readonly k: number; readonly r0?: number }[];
  readonly temperature: number;
  warn?(message: string): void;
}

const tidy = (value: number): number => Number(value.toPrecision(10));

/** Of a harmonic bond in three dimensions. It is 3 kT / 2 k if the bond has no length at rest. */
function meanSquareLength(k: number, r0: number, kT: number): number {
  const [width, steps] = [Math.sqrt(kT / (2 * k)), 2000];
  const [from, to] = [Math.max(0, r0 - 10 * width), r0 + 10 * width];
  let [second, fourth] = [0, 0];
  for (let step = 0.5; step < steps; step++) {
    const r = from + ((to - from) * step) / steps;
    const weight = r * r * Math.exp(-(((r - r0) / width) ** 2) / 2);
    [second, fourth] = [second + weight, fourth + weight * r * r];
  }
  return fourth / second;
}

function checkSystem({ box, particles, ...system }: System, warn: (message: string) => void): void {
  if (particles.count === 0) throw new LamellaError('there are no particles', 'Read or create them first.');
  if (box.dimension !== 3 || box.boundaries.flat().some((face) => face !== 'periodic'))
    throw new LamellaError('a field model is derived from a periodic box in three dimensions', 'Use "boundary p p p".');
  if (particles.charges.some((charge) => charge !== 0))
    throw new LamellaError('these particles have charges, and the fields have none', 'Set the charges to zero.');
  for (const { kind, count } of [system.angles, system.dihedrals, system.impropers])
    if (count > 0)
      warn(`the ${count} ${kind}s are left out, so the chains of the field model are more flexible than these.`);
}

/** The longest molecule is the reference chain. The cell is the box, with a random start. */
export function fieldModelOf(
  system: System,
  { forces, bonds = [], temperature, ...options }: DeriveOptions,
): FieldTheoryModel {
  const said = new Set<string>();
  const warn = (message: string): void => void said.add(message);
  checkSystem(system, warn);
  const kT = system.units.boltzmann * checkNumber('the temperature', temperature, 'positive');
  const lengths = Array.from({ length: system.bonds.count && system.bonds.typeCount }, (_, row) => {
    if (!bonds[row]) throw new LamellaError(`bond type ${row + 1} has no coefficients`, 'Give k and r0 for each type.');
    const { k, r0 = 0 } = bonds[row];
    if (r0 !== 0) warn('bonds with a length at rest become Gaussian springs of the same mean square length.');
    return Math.sqrt(
      meanSquareLength(checkNumber('k of a bond', k, 'positive'), checkNumber('r0 of a bond', r0, 'nonNegative'), kT),
    );
  });
  const kinds = moleculeKinds(system).sort((a, b) => b.beads - a.beads);
  const used = [...new Set(kinds.flatMap(({ runs }) => runs.map(({ type }) => type - 1)))].sort((a, b) => a - b);
  const { strengths, widths } = smearedContacts(system, forces, used, warn);
  const labels = used.map((type) => system.labels.atom.labelOf(type + 1) ?? '');
  const nameOf = (type: number): string =>
    labels.every((label) => MONOMER_NAME.test(label))
      ? labels[used.indexOf(type)]
      : type < 26
        ? String.fromCharCode(65 + type)
        : `T${type + 1}`;
  const [{ beads }, density] = [kinds[0], system.particles.count / system.box.volume];
  const unit =
    Math.sqrt(beads) * (lengths[(kinds[0].runs.find(({ bond }) => bond)?.bond ?? 0) - 1] ?? density ** (-1 / 3));
  // chi + zeta is N rho u / kT, for the integral u of the potential.
  const contact = (i: number, j: number): number => (beads * density * strengths[i][j]) / kT;
  const zeta = Math.max(0, Math.min(...used.map((type) => contact(type, type))));
  const pairs = used.flatMap((i) =>
    used.flatMap((j) => (j >= i && Math.abs(contact(i, j) - zeta) > 1e-8 * (1 + zeta) ? [[i, j]] : [])),
  );
  const { box } = system;
  const edges = [0, 1, 2].map((column) => box.matrix.map((row) => row[column]));
  const sides = edges.map((edge) => Math.hypot(...edge));
  const angle = (i: number, j: number): number =>
    (180 / Math.PI) *
    Math.acos(edges[i].reduce((total, value, axis) => total + value * edges[j][axis], 0) / (sides[i] * sides[j]));
  const tilted = box.tilt.some((tilt) => tilt !== 0);
  const model: FieldTheoryModel = {
    ...{ method: 'scft', version: 1, zetaN: tidy(zeta) },
    chiN: Object.fromEntries(pairs.map(([i, j]) => [`${nameOf(i)}-${nameOf(j)}`, tidy(contact(i, j) - zeta)])),
    smearing: Object.fromEntries(used.map((type) => [nameOf(type), tidy(widths[type] / unit)])),
    molecule: kinds.map(({ runs, count, beads: own }) => ({
      fraction: tidy((count * own) / system.particles.count),
      blocks: runs.map(({ type, beads: length, bond, parent }, place) => ({
        ...{ type: nameOf(type - 1), length: tidy(length / beads), beads: length },
        ...(bond && { bond: tidy(lengths[bond - 1] / unit) }),
        ...(parent !== undefined && parent !== place - 1 && { after: parent + 1 }),
      })),
    })),
    cell: {
      phase: 'random',
      ...(tilted && { lattice: 'triclinic' }),
      size: [...sides.map((side) => side / unit), ...(tilted ? [angle(1, 2), angle(0, 2), angle(0, 1)] : [])].map(tidy),
    },
    particles: {
      ...{ beads, density: tidy(density), unit: tidy(unit) },
      types: Object.fromEntries(used.map((type) => [nameOf(type), type + 1])),
      bonds: lengths.map((length) => tidy(length / unit)),
    },
  };
  checkFieldModel({ ...model, cell: {} });
  for (const message of said) (options.warn ?? warnOnConsole)(message);
  return model;
}
