export { type BilayerOptions, buildBilayer } from '../builders/bilayer.js';
export { type BondingOptions, bondNeighbours, type MoleculeNumbering, numberMolecules } from '../builders/bonding.js';
export type { CopolymerOptions } from '../builders/copolymer/model.js';
export {
  type FillOptions,
  fillLattice,
  fillRandomly,
  fillWhere,
  type LatticeFillOptions,
  type RandomFillOptions,
} from '../builders/fill.js';
export { Lattice, type LatticeOptions, type LatticeStyle, type UnitCell } from '../builders/lattice.js';
export { buildMicelles, type MicelleOptions } from '../builders/micelle.js';
export { buildMixture, type Mixture, type MixtureOptions } from '../builders/mixture.js';
export { addMolecule, type MoleculeOptions, type MoleculeTemplate } from '../builders/molecule.js';
export { buildPhospholipids, type PhospholipidOptions } from '../builders/phospholipids.js';
export { buildPolymersome, type PolymersomeOptions } from '../builders/polymersome.js';
export {
  changeBox,
  type Displacement,
  displaceParticles,
  type ReplicateOptions,
  remapParticles,
  replicate,
} from '../builders/reshape.js';
export {
  type OverlapOptions,
  type RandomChoice,
  selectInRegion,
  selectMolecules,
  selectOverlapping,
  selectRandomly,
} from '../builders/selection.js';
export {
  drawVelocities,
  removeDrift,
  removeSpin,
  type ScalingOptions,
  scaleVelocities,
  type VelocityOptions,
} from '../builders/velocities.js';
export { buildVesicle, type VesicleOptions } from '../builders/vesicle.js';
export { type ReadMoleculeOptions, readMoleculeFile } from '../formats/molecule-reader.js';
export { Box, type BoxOptions, type BoxShape, type Face, type Point } from '../system/box.js';
export type { TypeKind, TypeLabels } from '../system/labels.js';
export type { NewParticle, ParticleArrays } from '../system/particles.js';
export {
  blockRegion,
  coneRegion,
  cylinderRegion,
  ellipsoidRegion,
  intersectionOf,
  movedRegion,
  outsideOf,
  planeRegion,
  prismRegion,
  type Region,
  type Shaft,
  sphereRegion,
  unionOf,
} from '../system/regions.js';
export { RigidMotion } from '../system/rigid-motion.js';
export type { Rotation } from '../system/rotation.js';
export { System, type SystemOptions } from '../system/system.js';
export { UNITS, type Units } from '../system/units.js';
