import {
  type AnglePotential,
  angleForce,
  type BondedCoefficients,
  type BondPotential,
  bondForce,
  cosineAngle,
  type Domain,
  dihedralForce,
  type Force,
  feneBond,
  harmonicAngle,
  harmonicBond,
  harmonicDihedral,
  harmonicImproper,
  improperForce,
  multiHarmonicDihedral,
  oplsDihedral,
  type TorsionPotential,
} from '../library.js';
import { keysOf, type Words } from './words.js';

interface Parameterised {
  readonly name: string;
  readonly parameters: Readonly<Record<string, Domain>>;
  check?(values: Readonly<Record<string, number>>): void;
}

interface StyleEntry extends Parameterised {
  force(coefficients: readonly BondedCoefficients<string>[]): Force;
}

function styles<P extends Parameterised>(
  force: (potential: P, rows: readonly BondedCoefficients<string>[]) => Force,
  ...potentials: P[]
): StyleEntry[] {
  return potentials.map((potential) => ({ ...potential, force: (rows) => force(potential, rows) }));
}

export const BONDED_STYLES = {
  bond: styles<BondPotential>(bondForce, harmonicBond, feneBond),
  angle: styles<AnglePotential>(angleForce, harmonicAngle, cosineAngle),
  dihedral: styles<TorsionPotential>(dihedralForce, harmonicDihedral, oplsDihedral, multiHarmonicDihedral),
  improper: styles<TorsionPotential>(improperForce, harmonicImproper),
};

export type BondedKind = keyof typeof BONDED_STYLES;

export function readParameters(words: Words, { name, parameters, check }: Parameterised): Record<string, number> {
  const values = Object.fromEntries(
    Object.entries(parameters).map(([key, domain]) => [key, words.number(`${key} of ${name}`, domain)]),
  );
  check?.(values);
  return values;
}

/** What bond_style and bond_coeff have said so far, or their twins for another kind of term. */
export class BondedStyle {
  private readonly coefficients = new Map<number, Record<string, number>>();
  private built: Force | undefined;

  constructor(
    private readonly kind: BondedKind,
    private readonly entry: StyleEntry,
  ) {}

  get name(): string {
    return this.entry.name;
  }

  setCoefficients(words: Words, typeCount: number): void {
    words.usage = `${this.kind}_coeff TYPE ${keysOf(this.entry.parameters).join(' ').toUpperCase()}`;
    const types = words.types(`the ${this.kind} type`, typeCount);
    const values = readParameters(words, this.entry);
    for (const type of types) this.coefficients.set(type, values);
    this.built = undefined;
  }

  force(): Force {
    this.built ??= this.entry.force([...this.coefficients].map(([type, values]) => ({ ...values, type })));
    return this.built;
  }

  /** The rows of a data file's section, if the coefficients are all known. */
  dataRows(typeCount: number): string[] | undefined {
    if (this.coefficients.size < typeCount) return undefined;
    return [...this.coefficients]
      .sort(([a], [b]) => a - b)
      .map(([type, values]) => [type, ...Object.values(values)].join(' '));
  }
}
