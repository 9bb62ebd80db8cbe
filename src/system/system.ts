import { checkInteger, checkNumber, LamellaError } from '../errors.js';
import { AXIS_NAMES } from '../kernel/vector.js';
import type { Box, Point } from './box.js';
import { marksOf } from './columns.js';
import { Groups } from './groups.js';
import { type TypeKind, TypeLabels } from './labels.js';
import { MAX_ID, type NewParticle, Particles, vectorAt } from './particles.js';
import { BONDED_KINDS, type BondedKind, BondedTerms } from './topology.js';
import { UNITS, type Units } from './units.js';

/** Pair tables grow as the square of this. */
const MAX_TYPES = 1000;
const MAX_BONDED_TYPES = 1_000_000;

export interface SystemOptions {
  readonly box: Box;
  /** Types are numbered from 1. */
  readonly particleTypes: number;
  readonly bondTypes?: number;
  readonly angleTypes?: number;
  readonly dihedralTypes?: number;
  readonly improperTypes?: number;
  readonly units?: Units;
}

/** What is simulated: a box, particles and their topology. A simulation brings it up to date when a run ends. */
export class System {
  box: Box;
  readonly units: Units;
  readonly typeCount: number;
  readonly particles = new Particles();
  readonly groups = new Groups(this.particles);
  readonly bonds: BondedTerms;
  readonly angles: BondedTerms;
  readonly dihedrals: BondedTerms;
  readonly impropers: BondedTerms;
  readonly labels: Readonly<Record<TypeKind, TypeLabels>> = {
    atom: new TypeLabels('atom'),
    bond: new TypeLabels('bond'),
    angle: new TypeLabels('angle'),
    dihedral: new TypeLabels('dihedral'),
    improper: new TypeLabels('improper'),
  };
  /** How much of the pair forces acts between particles one, two and three bonds apart. None, by default. */
  specialWeights: Point = [0, 0, 0];
  /** The same for the forces between charges. */
  coulombWeights: Point = [0, 0, 0];
  /** The relative permittivity, which divides those forces. */
  dielectric = 1;
  /** @internal Indexed by type - 1. */
  readonly masses: (number | undefined)[];

  constructor({ box, particleTypes, units = UNITS.lj, ...bonded }: SystemOptions) {
    this.box = box;
    this.units = units;
    this.typeCount = checkInteger('the number of particle types', particleTypes, 1, MAX_TYPES);
    this.masses = Array.from({ length: particleTypes }, () => undefined);
    [this.bonds, this.angles, this.dihedrals, this.impropers] = BONDED_KINDS.map((kind) => {
      const types = checkInteger(`the number of ${kind} types`, bonded[`${kind}Types`] ?? 0, 0, MAX_BONDED_TYPES);
      return new BondedTerms(kind, types, this.particles);
    });
  }

  setMass(type: number, mass: number): void {
    this.masses[this.checkType(type) - 1] = checkNumber(`the mass of type ${type}`, mass, 'positive');
  }

  massOf(type: number): number {
    const mass = this.masses[this.checkType(type) - 1];
    if (mass !== undefined) return mass;
    throw new LamellaError(`type ${type} has no mass`, `Set one, for example with "mass ${type} 1.0".`);
  }

  /** @internal Each type's mass, in units of energy / velocity^2. */
  inertias(): number[] {
    return this.masses.map((_, row) => this.massOf(row + 1) * this.units.energyPerMassSpeedSquared);
  }

  /** Adds a particle, wrapped into the box along periodic axes, and returns its id. */
  addParticle(particle: NewParticle): number {
    return this.particles.push(this.fitted(particle));
  }

  /**
   * Removes the particles at these indices, and every term that one of them is in. To `renumber` is to fill each gap
   * with the last particle, as LAMMPS does, and to give ids from 1.
   */
  removeParticles(indices: Iterable<number>, { renumber = false } = {}): void {
    const { particles } = this;
    const doomed = marksOf(particles.count, indices);
    const gaps = particles.where((index) => doomed[index] === 1);
    for (const kind of BONDED_KINDS) this.terms(kind).remove(this.terms(kind).among(gaps, 'any'));
    const kept = particles.where((index) => !doomed[index]);
    if (!renumber) return void particles.keep(kept);
    let last = kept.length;
    this.renumberParticles(kept.map((_, place) => (doomed[place] ? kept[--last] : place)));
  }

  /** Gives ids from 1, with no gaps, in the present order. */
  closeIdGaps(): void {
    this.renumberParticles(this.particles.where(() => true));
  }

  private renumberParticles(order: Int32Array): void {
    const newIds = new Int32Array(this.particles.count);
    for (let place = 0; place < order.length; place++) newIds[order[place]] = place + 1;
    for (const terms of BONDED_KINDS.map((kind) => this.terms(kind))) {
      terms.members.set(terms.memberIndices().map((index) => newIds[index]));
    }
    this.particles.keep(order, true);
  }

  /** Brings the particles inside along periodic axes, and counts the crossings into their image flags. */
  wrapParticles(): void {
    const { box } = this;
    const { count, ids, positions, images } = this.particles;
    const periodic = box.axes.filter((axis) => box.isPeriodic(axis));
    for (let index = 0; index < count; index++) {
      let outside = false;
      for (const axis of periodic) {
        let share = 0;
        for (let other = axis; other < 3; other++) {
          share += box.inverse[axis][other] * (positions[3 * index + other] - box.lo[other]);
        }
        outside ||= share < 0 || share >= 1;
      }
      if (!outside) continue;
      const { position, image } = box.wrap(vectorAt(positions, index), vectorAt(images, index));
      for (const flag of image) checkInteger(`an image flag of particle ${ids[index]}`, flag, -MAX_ID, MAX_ID);
      positions.set(position, 3 * index);
      images.set(image, 3 * index);
    }
  }

  /** @internal After particles have been moved: wraps them, and lets shrink-wrapped faces follow. */
  settle(): void {
    this.wrapParticles();
    this.box = this.box.wrappedAround(this.particles.positions, 3, this.particles.count);
  }

  /** @internal Where the particles would be had they never been wrapped. */
  unwrappedPositions(): Float64Array {
    const [{ positions, images }, { matrix }] = [this.particles, this.box];
    return positions.map((value, at) => {
      const [row, start] = [matrix[at % 3], at - (at % 3)];
      return value + (row[0] * images[start] + row[1] * images[start + 1] + row[2] * images[start + 2]);
    });
  }

  /** @internal Checks a particle, and wraps it. */
  fitted(particle: NewParticle): NewParticle {
    this.checkType(particle.type);
    const [x, y, z] = particle.position;
    for (let axis = 0; axis < 3; axis++) checkNumber(AXIS_NAMES[axis], particle.position[axis]);
    const { position, image } = this.box.wrap([x, y, this.box.dimension === 2 ? 0 : z], particle.image);
    if (image.some((flag) => flag !== (flag | 0))) {
      throw new LamellaError(
        `the position ${x} ${y} ${z} has the image flags ${image.join(' ')}`,
        'Check both, and the box.',
      );
    }
    const face = this.box.faceCrossedBy(position);
    if (face) {
      throw new LamellaError(
        `the position ${x} ${y} ${z} is beyond the fixed ${face} face of the box`,
        'Move the particle, enlarge the box, or make that face shrink-wrapped.',
      );
    }
    const { type, velocity, molecule, charge, id } = particle;
    checkInteger('the molecule id', molecule ?? 0, 0, MAX_ID);
    return { type, position, image, velocity, molecule, charge, id };
  }

  /** @internal The arrays are open to the user, and kernels trust what is in them. */
  check(): void {
    const { count, ids, types, charges, positions, velocities } = this.particles;
    checkNumber('the dielectric constant', this.dielectric, 'positive');
    for (let index = 0; index < count; index++) {
      if (!Number.isFinite(charges[index])) checkNumber(`the charge of particle ${ids[index]}`, charges[index]);
      if (types[index] < 1 || types[index] > this.typeCount) {
        checkInteger(`the type of particle ${ids[index]}`, types[index], 1, this.typeCount);
      }
    }
    for (const [name, values] of Object.entries({ position: positions, velocity: velocities })) {
      const at = values.findIndex((value) => !Number.isFinite(value));
      if (at >= 0) checkNumber(`the ${name} of particle ${ids[Math.floor(at / 3)]}`, values[at]);
    }
    for (const kind of BONDED_KINDS) this.terms(kind).check();
  }

  /** @internal This very system, but for a box and positions of its own. */
  withOwnPlaces(): System {
    const particles = Object.create(this.particles, { positions: { value: this.particles.positions.slice() } });
    return Object.assign(Object.create(this), { box: this.box, particles });
  }

  /** @internal */
  terms(kind: BondedKind): BondedTerms {
    return this[`${kind}s`];
  }

  /** @internal */
  typeCountOf(kind: TypeKind): number {
    return kind === 'atom' ? this.typeCount : this.terms(kind).typeCount;
  }

  /** @internal */
  checkType(type: number): number {
    return checkInteger('the particle type', type, 1, this.typeCount);
  }

  /** @internal Temperature from twice the kinetic energy. Momentum takes one degree of freedom on each axis. */
  temperatureOf(twiceKineticEnergy: number, particles: number): number {
    const freedoms = this.box.dimension * (particles - 1);
    return freedoms > 0 ? twiceKineticEnergy / (freedoms * this.units.boltzmann) : 0;
  }
}
