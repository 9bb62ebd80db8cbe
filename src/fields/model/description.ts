/**
 * A model as its author gives it, in a program or as TOML. Lengths are in b sqrt(N), for a reference chain of N segments
 * of the length b, and the lengths of blocks are shares of N. docs/field-theory.md explains every key.
 */
import type { Geometry } from '../snapshot.js';

export type ByType = Readonly<Record<string, number>>;

export interface FieldBlockOptions {
  readonly type: string;
  readonly length: number;
  /** The block, counted from 1, at whose end this one starts. By default it is the one before. */
  readonly after?: number;
  /** Makes it a run of so many beads on Gaussian springs. */
  readonly beads?: number;
  /** The root mean square length of the springs that lead to its beads. By default it follows from `segment`. */
  readonly bond?: number;
  /** Makes it a stiff block of this length in space. */
  readonly contour?: number;
  /** The persistence length of a stiff block. Without one it is a rigid rod. */
  readonly persistence?: number;
}

export interface FieldMoleculeOptions {
  readonly name?: string;
  readonly blocks?: readonly FieldBlockOptions[];
  /** In place of blocks: the type of a point-like molecule, whose volume over that of the reference chain is `size`. */
  readonly solvent?: string;
  readonly size?: number;
  /** Of the volume. One molecule may leave it out, and takes the rest. */
  readonly fraction?: number;
  /** In place of a fraction: the chemical potential, in kT. */
  readonly mu?: number;
}

export const CRYSTALS = ['lamellar', 'hexagonal', 'bcc', 'fcc', 'gyroid'] as const;
export const PHASES = [...CRYSTALS, 'disordered', 'random', 'micelle'] as const;
export type FieldPhase = (typeof PHASES)[number];

export const ENDS = ['mirror', 'wall', 'periodic'] as const;
export type End = (typeof ENDS)[number];

export interface FieldCellOptions {
  readonly phase?: FieldPhase;
  /** The type at the origin of lamellae, and inside cylinders, spheres, networks and micelles. */
  readonly core?: string;
  /** Of lamellae across the cell. */
  readonly periods?: number;
  /** Of a random start. */
  readonly seed?: number;
  readonly geometry?: Geometry;
  readonly lattice?: string;
  /** The parameters of the lattice, with angles in degrees, or the extent of a line. */
  readonly size?: number | readonly number[];
  /** Nodes along each edge, or intervals of a line. */
  readonly mesh?: number | readonly number[];
  readonly relax?: boolean;
  /** Operations that generate a space group, such as "-x+1/2,y,z". */
  readonly symmetry?: readonly string[];
  /** The radius at which a cylindrical or spherical mesh starts. */
  readonly inner?: number;
  /** The two ends of a line, or for lattice Boltzmann the faces across each axis. */
  readonly ends?: readonly End[];
  /** From -1 to 1. Above zero it crowds the nodes of a line in the middle, and below zero at the ends. */
  readonly grading?: number;
  /** Moves the nodes of a line to where the densities bend. */
  readonly adapt?: boolean;
}

export const PROPAGATORS = [
  'richardson',
  'split',
  'bdf4',
  'crank-nicolson',
  'lattice-boltzmann',
  'lattice-boltzmann-source',
] as const;
export type PropagatorName = (typeof PROPAGATORS)[number];

export interface FieldSolverOptions {
  readonly propagator?: PropagatorName;
  /** Along the contour. */
  readonly step?: number;
  readonly tolerance?: number;
  /** The most that one state may take. */
  readonly iterations?: number;
  /** Of Anderson mixing. */
  readonly history?: number;
  /** The relaxation time of lattice Boltzmann. */
  readonly tau?: number;
  readonly refine?: number;
}

type Vectors = readonly (readonly number[])[];

export interface FieldTheoryModel {
  readonly method: 'scft';
  readonly version?: 1;
  /** By pair of types, such as "A-B". */
  readonly chiN?: ByType;
  /** Makes the melt compressible. */
  readonly zetaN?: number;
  /** The standard deviation of a Gaussian that smooths the densities of a compressible melt. */
  readonly smearing?: number | ByType;
  /** The Maier-Saupe attraction between stiff blocks. */
  readonly etaN?: number;
  /** Statistical segment lengths over b. */
  readonly segment?: ByType;
  readonly molecule: readonly FieldMoleculeOptions[];
  readonly cell?: FieldCellOptions;
  /** The repulsive part of a Lennard-Jones potential, from each end of a line that is a wall. */
  readonly wall?: { readonly sigma: number; readonly strength?: ByType };
  /** A potential that is `strength` within a slab, cylinder or sphere, for one, two or three coordinates. */
  readonly post?: readonly {
    readonly center: readonly number[];
    readonly radius: number;
    readonly width?: number;
    readonly strength: ByType;
  }[];
  /** Boxes in which lattice Boltzmann is `solver.refine` times finer. */
  readonly patch?: readonly { readonly lo: readonly number[]; readonly hi: readonly number[] }[];
  readonly solver?: FieldSolverOptions;
  /** `to` names numbers of the model by their paths, such as "chiN.A-B" or "molecule.1.blocks.2.length". */
  readonly sweep?: { readonly steps: number; readonly to: Readonly<Record<string, unknown>> };
  readonly response?: {
    readonly wavevectors?: Vectors;
    /** Puts this many intervals between each wavevector and the next. */
    readonly between?: number;
    readonly bands?: number;
    readonly scattering?: Vectors;
    readonly contrast?: ByType;
  };
  readonly bilayer?: {
    /** The type in its middle. */
    readonly core: string;
    readonly route?: 'fit' | 'expansion' | 'both';
    readonly radii?: readonly number[];
    /** From the middle to either end of the mesh. */
    readonly reach?: number;
    readonly spacing?: number;
  };
  /** What the field stands for as particles, in their units. */
  readonly particles?: {
    /** In the reference chain. */
    readonly beads: number;
    /** Of beads. */
    readonly density: number;
    /** b sqrt(N). */
    readonly unit: number;
    /** The type of particle for each monomer. By default they are numbered as they first appear. */
    readonly types?: ByType;
    /** The lengths of the first types of bond. Others are added as they appear. */
    readonly bonds?: readonly number[];
  };
}
