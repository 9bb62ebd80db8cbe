import { checkInteger } from '../errors.js';
import { triple } from '../kernel/vector.js';
import type { Point } from '../system/box.js';
import { MAX_ID } from '../system/particles.js';
import { Ranmar } from '../system/ranmar.js';
import { checkRotationFits, type Rotation, rotator } from '../system/rotation.js';
import type { System } from '../system/system.js';
import { BONDED_KINDS, type BondedKind } from '../system/topology.js';

export interface TemplateParticle {
  readonly type: number;
  readonly position: Point;
  readonly charge?: number;
  readonly mass?: number;
  /** Which of the template's molecules it is in, from 1. */
  readonly molecule?: number;
}

export interface TemplateTerm {
  readonly type: number;
  /** Places among the template's particles, from 1. */
  readonly members: readonly number[];
}

/** One or more molecules to make copies of. The masses of a system go by type, whatever it says. */
export interface MoleculeTemplate {
  readonly particles: readonly TemplateParticle[];
  readonly terms: Readonly<Partial<Record<BondedKind, readonly TemplateTerm[]>>>;
}

export interface MoleculeOptions {
  readonly template: MoleculeTemplate;
  /** Each copy is turned about its geometric centre: alike, or at random as in LAMMPS. It is not by default. */
  readonly orientation?: Omit<Rotation, 'about'> | { readonly seed: number };
}

/** @internal Adds copies of a template to a system, each with new molecule ids. */
export class MoleculeCopier {
  private readonly template: MoleculeTemplate;
  private readonly arms: readonly Point[];
  private readonly nextRotation: () => Rotation;
  private readonly moleculesInCopy: number;
  private lastMolecule: number;

  constructor(
    private readonly system: System,
    { template, orientation = { axis: [0, 0, 1], angle: 0 } }: MoleculeOptions,
    private readonly typeOffset: number,
  ) {
    const { particles } = template;
    const { dimension } = system.box;
    this.template = template;
    checkInteger('the number of particles in the template', particles.length, 1);
    for (const { type } of particles) system.checkType(type + typeOffset);
    for (const kind of BONDED_KINDS)
      for (const { type } of template.terms[kind] ?? []) system.terms(kind).checkType(type);
    const centre = triple(
      (axis) => particles.reduce((sum, { position }) => sum + position[axis], 0) / particles.length,
    );
    this.arms = particles.map(({ position }) => triple((axis) => position[axis] - centre[axis]));
    this.moleculesInCopy = particles.reduce((most, { molecule = 1 }) => Math.max(most, molecule), 1);
    this.lastMolecule = system.particles.molecules.reduce((most, id) => Math.max(most, id), 0);
    if ('seed' in orientation) {
      const random = Ranmar.seeded(orientation.seed);
      this.nextRotation = () => ({
        axis: dimension === 2 ? [0, 0, 1] : triple(() => random.uniform() - 0.5),
        angle: 2 * Math.PI * random.uniform(),
      });
    } else {
      checkRotationFits(orientation, dimension);
      this.nextRotation = () => orientation;
    }
  }

  /** Where the particles of the next copy would go. */
  positionsAround(centre: Point): Point[] {
    return this.arms.map(rotator(this.nextRotation())).map((arm) => triple((axis) => arm[axis] + centre[axis]));
  }

  add(positions: readonly Point[]): void {
    const { system, template, typeOffset, lastMolecule } = this;
    this.lastMolecule = checkInteger('the molecule id', lastMolecule + this.moleculesInCopy, 1, MAX_ID);
    const { box, particles } = system;
    const ids = template.particles.map(({ type, charge, molecule = 1 }, place) => {
      const [x, y, z] = positions[place];
      // A copy that reaches through a fixed face is kept, since it may yet be deleted. A run would refuse it.
      const wrapped = box.wrap([x, y, box.dimension === 2 ? 0 : z]);
      return particles.push({ ...wrapped, type: type + typeOffset, charge, molecule: lastMolecule + molecule });
    });
    for (const kind of BONDED_KINDS) {
      for (const { type, members } of template.terms[kind] ?? []) {
        system.terms(kind).add(
          type,
          members.map((place) => ids[place - 1]),
        );
      }
    }
  }
}

/** Adds one copy of a template, with its geometric centre at a position. `typeOffset` is added to its particle types. */
export function addMolecule(
  system: System,
  position: Point,
  options: MoleculeOptions & { readonly typeOffset?: number },
): void {
  const copier = new MoleculeCopier(system, options, options.typeOffset ?? 0);
  copier.add(copier.positionsAround(position));
}
