/** The molecules of a model and how their monomers interact. Every method of field theory starts from this. */

interface PartOf<Kind extends string> {
  readonly kind: Kind;
  readonly type: number;
  /** Its volume, over that of the reference chain. */
  readonly length: number;
  /** The vertices of its molecule that it joins. Vertex 0 is a free end, and `from` is nearer to it. */
  readonly from: number;
  readonly to: number;
}

/** A spread s stands for the Gaussian exp(-s k^2), whose mean square length is 6 s. */
export type Part =
  | (PartOf<'coil'> & { readonly spread: number })
  | (PartOf<'beads'> & { readonly count: number; readonly spread: number })
  | (PartOf<'bond'> & { readonly spread: number })
  | (PartOf<'stiff'> & { readonly contour: number; readonly persistence: number });

export type PartOfKind<Kind extends Part['kind']> = Extract<Part, { kind: Kind }>;

/** A tree of parts. A solvent is one bead. */
export interface Species {
  readonly name: string;
  readonly size: number;
  readonly parts: readonly Part[];
  /** One of these two is given. */
  readonly fraction?: number;
  readonly mu?: number;
}

export interface Mixture {
  readonly types: readonly string[];
  readonly species: readonly Species[];
  /** All of these carry the factor N. Without zeta the melt is incompressible. */
  readonly chi: readonly (readonly number[])[];
  readonly zeta?: number;
  readonly eta: number;
  /** By type. */
  readonly smearing: readonly number[];
}

export const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

export const isClosed = ({ species }: Mixture): boolean => species.every(({ mu }) => mu === undefined);

export const partsOf = ({ species }: Mixture): Part[] => species.flatMap(({ parts }) => parts);

export const hasStiffParts = (mixture: Mixture): boolean => partsOf(mixture).some(({ kind }) => kind === 'stiff');

/** The share of a molecule that is of one type. */
export const shareOf = ({ parts, size }: Species, type: number): number =>
  sum(parts.map((part) => (part.type === type ? part.length : 0))) / size;

/** The mean density of each type, from the fraction of each species. */
export const compositionOf = ({ types, species }: Mixture, fractions: readonly number[]): number[] =>
  types.map((_, type) => sum(species.map((each, place) => fractions[place] * shareOf(each, type))));

/** The largest chi between two types, once what they have with themselves is taken off. */
export const strongestChi = ({ chi }: Mixture): number =>
  Math.max(0, ...chi.flatMap((row, i) => row.map((value, j) => value - (row[i] + chi[j][j]) / 2)));
