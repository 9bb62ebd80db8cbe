export { type BilayerOptions, buildBilayer } from '../builders/bilayer.js';
export { type FillOptions, fillLattice, fillRandomly } from '../builders/fill.js';
export { Lattice, type LatticeStyle } from '../builders/lattice.js';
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
export { Box, type BoxOptions, type BoxShape, type Face, type Point } from '../system/box.js';
export type { TypeKind, TypeLabels } from '../system/labels.js';
export type { NewParticle, ParticleArrays } from '../system/particles.js';
export { blockRegion, outsideOf, prismRegion, type Region, sphereRegion } from '../system/regions.js';
export { System, type SystemOptions } from '../system/system.js';
export { UNITS, type Units } from '../system/units.js';
