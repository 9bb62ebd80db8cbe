/** The Born term: the second derivative of the potential energy in a uniform strain. */
import type { Frame, Probe, ProbeContext } from '../../engine/contracts.js';
import type { Term } from '../../engine/interactions.js';
import { COMPONENTS, type TermKind } from '../../engine/thermo.js';
import { checkNumber, LamellaError } from '../../errors.js';
import type { Centre } from '../binning.js';
import { meshTermsOf } from '../mesh/gauges.js';
import { BORN_LENGTH, BornInstrument, type Slicing } from './born-instrument.js';
import { NO_CENTRE } from './slab-stress.js';
import { StrainedCopy } from './strained-copy.js';

/** The kinds of term that hold an energy which strain changes. */
export const ELASTIC_KINDS: readonly TermKind[] = [
  'pair',
  'coulomb',
  'kspace',
  'field',
  'bond',
  'angle',
  'dihedral',
  'improper',
];
/** The places in COMPONENTS of xx, yy, zz, yz, xz and xy. */
export const VOIGT = [0, 1, 2, 5, 4, 3];

const SMOOTH_STRAIN = 1e-5;
/** With a jump in the force, a strain must carry enough pairs across it. */
const JUMPING_STRAIN = 1e-3;

export interface BornOptions {
  /** By default, every force between particles. */
  readonly kinds?: readonly TermKind[];
  /** Counts the terms whose members are all in it. */
  readonly group?: string;
  /** Takes central differences with this strain, in place of the derivatives of the formulas. */
  readonly strain?: number;
}

interface LocalBornOptions extends BornOptions {
  readonly jumps?: boolean;
  readonly slicing?: Slicing;
  readonly centre?: Centre;
}

/** @internal */
export const termsOf = (frame: Frame): Promise<Term[]> =>
  frame.use(
    {
      key: 'terms',
      prepare: (context) => ({
        compile: () => undefined,
        terms: [...context.providers.flatMap(({ terms }) => terms), ...meshTermsOf(context)],
      }),
    },
    ({ terms }) => terms,
  );

/** @internal */
export function checkConservative(terms: readonly Term[]): void {
  const term = terms.find(({ form }) => form === 'not conservative');
  if (!term) return;
  throw new LamellaError(
    `the force of ${term.name} is not the slope of an energy, so there is no second derivative to take`,
    'Strain the box, and measure the change of the pressure.',
  );
}

const COPY: Probe<StrainedCopy> = {
  key: 'strained copy',
  prepare: ({ reacts }: ProbeContext) => new StrainedCopy(reacts.includes(true)),
};

/** The copy splits the Coulomb force in its own way, so it must give both parts. */
const lacksFormula = ({ kind, form }: Term, all: readonly Term[]): boolean =>
  !!form || kind === 'field' || (['kspace', 'coulomb'].includes(kind) && all.some((term) => term.kind === 'kspace'));

/** @internal For each slab, or for the whole box, in a unit of volume. */
export async function bornTerms(frame: Frame, options: LocalBornOptions): Promise<Float64Array> {
  const { kinds = ELASTIC_KINDS, group = 'all', strain, jumps = false, slicing, centre = NO_CENTRE } = options;
  const { box, system } = frame;
  const all = await termsOf(frame);
  const terms = all.filter(({ kind }) => kinds.includes(kind) && ELASTIC_KINDS.includes(kind));
  checkConservative(terms);
  const rough = terms.filter((term) => strain !== undefined || lacksFormula(term, all));
  const differenced = [...new Set(rough.map(({ kind }) => kind))];
  const exact = [...new Set(terms.map(({ kind }) => kind))].filter((kind) => !differenced.includes(kind));
  const settings = { kinds: exact, jumps, groupBit: system.groups.bit(group), slicing };
  const born = await frame.use(
    { key: `born ${JSON.stringify(settings)}`, prepare: (context) => new BornInstrument(context, settings) },
    (instrument) => instrument.measure(centre),
  );
  if (rough.length === 0) return born;
  if (group !== 'all') {
    throw new LamellaError(`the Born term of ${rough[0].name} is that of the whole box`, 'Use the group "all".');
  }
  if (differenced.includes('kspace') && !box.axes.every((axis) => box.isPeriodic(axis))) {
    throw new LamellaError(
      'the sum over modes of a slab cannot be sheared',
      'Make the box periodic, with a gap if need be.',
    );
  }
  const isStepwise = rough.some(({ form }) => form === 'stepwise');
  const size = strain ?? (jumps || isStepwise ? JUMPING_STRAIN : SMOOTH_STRAIN);
  const rest = await frame.use(COPY, (copy) =>
    copy.measure(frame, { kinds: differenced, strain: size, slicing, centre }),
  );
  return born.map((value, at) => value + rest[at]);
}

/** @internal Six rows of six, in the order of Voigt, from a Born term that starts at some place. */
export const inVoigtOrder = <T>(values: ArrayLike<T>, start = 0): T[][] =>
  VOIGT.map((row) => VOIGT.map((column) => values[start + COMPONENTS.length * row + column]));

/**
 * d2U / d(strain)^2, as an energy, in six rows and columns: xx yy zz yz xz xy. As in LAMMPS, it leaves out tail corrections
 * and any jump of a force at its cutoff.
 */
export async function bornMatrix(frame: Frame, { kinds, group, strain }: BornOptions = {}): Promise<number[][]> {
  if (strain !== undefined && checkNumber('the strain', strain, 'positive') > 0.01) {
    throw new LamellaError(`a strain of ${strain} is too large for a derivative`, 'Use 0.01 at most; 1e-6 is usual.');
  }
  const density = await bornTerms(frame, { kinds, group, strain });
  return inVoigtOrder(density.subarray(0, BORN_LENGTH).map((value) => value * frame.box.volume));
}
