/** The public library, apart from the script runner, which is built on it. Whatever is exported here is kept. */
export { cosineAngle } from '../forcefields/bonded/cosine-angle.js';
export { feneBond } from '../forcefields/bonded/fene-bond.js';
export { harmonicAngle } from '../forcefields/bonded/harmonic-angle.js';
export { harmonicBond } from '../forcefields/bonded/harmonic-bond.js';
export { harmonicDihedral } from '../forcefields/bonded/harmonic-dihedral.js';
export { harmonicImproper } from '../forcefields/bonded/harmonic-improper.js';
export { multiHarmonicDihedral } from '../forcefields/bonded/multi-harmonic-dihedral.js';
export { oplsDihedral } from '../forcefields/bonded/opls-dihedral.js';
export { dpd, dpdThermostat } from '../forcefields/pair/dpd.js';
export { gauss } from '../forcefields/pair/gauss.js';
export { lennardJones } from '../forcefields/pair/lennard-jones.js';
export { soft } from '../forcefields/pair/soft.js';
export { deformBox } from '../integrators/deform-box.js';
export { type LangevinOptions, langevin } from '../integrators/thermostats/langevin.js';
export { type VelocityVerletOptions, velocityVerlet } from '../integrators/velocity-verlet.js';
export type { Balance } from './analysis/balance.js';
export type { Estimate } from './analysis/block-statistics.js';
export type { CurvedMembrane, FlatMembrane, Leaflet } from './analysis/membrane-stress.js';
export type { StressAnalysis, StressAnalysisOptions } from './analysis/stress-analysis.js';
export { type BilayerOptions, buildBilayer } from './builders/bilayer.js';
export { type FillOptions, fillLattice, fillRandomly } from './builders/fill.js';
export { Lattice, type LatticeStyle } from './builders/lattice.js';
export { drawVelocities, removeDrift, scaleVelocities, type VelocityOptions } from './builders/velocities.js';
export { buildVesicle, type VesicleOptions } from './builders/vesicle.js';
export type { Force, Frame, IntegratorStage, Observer, RunSpan, Snapshot } from './engine/contracts.js';
export { type AnglePotential, angleForce, defineAnglePotential } from './engine/forces/angle-force.js';
export { type BondPotential, bondForce, defineBondPotential } from './engine/forces/bond-force.js';
export type { BondedCoefficients } from './engine/forces/bonded-loop.js';
export { overlay, type PairForce, pairForce } from './engine/forces/pair-force.js';
export type { PairCoefficients, PairOptions, TypePair } from './engine/forces/pair-layer.js';
export {
  definePairPotential,
  type Mixer,
  type MixingRule,
  type PairPotential,
} from './engine/forces/pair-potential.js';
export {
  defineTorsionPotential,
  dihedralForce,
  improperForce,
  type TorsionPotential,
} from './engine/forces/torsion-force.js';
export { every } from './engine/observers.js';
export {
  type Precision,
  type RerunOptions,
  type RunOptions,
  type RunReport,
  Simulation,
  type SimulationOptions,
} from './engine/simulation.js';
export type { Temperature } from './engine/step-values.js';
export type { StoredFrame } from './engine/stored-frame.js';
export type { SymmetricTensor, TermKind, Thermo, ThermoTerm } from './engine/thermo.js';
export { type Domain, LamellaError, type SourceLocation } from './errors.js';
export type { AtomStyle } from './formats/atom-styles.js';
export { type ReadDataOptions, readDataFile } from './formats/data-reader.js';
export { type WriteDataOptions, writeDataFile } from './formats/data-writer.js';
export { type ReadTrajectoryOptions, readTrajectory } from './formats/dump-reader.js';
export type { ColumnFormats } from './formats/printf.js';
export { analyseStressFile } from './formats/stress-reader.js';
export { StressRecorder } from './formats/stress-recorder.js';
export { type ComputedColumn, Trajectory, type TrajectoryOptions } from './formats/trajectory.js';
export { abs, constant, cos, type Expr, exp, ifLess, log, max, min, sin, sqrt } from './kernel/expr.js';
export type { GridShape } from './stress/binning.js';
export type { Decomposition } from './stress/decompositions.js';
export { type GroupStress, type GroupStressOptions, groupStress } from './stress/group-stress.js';
export {
  type PerParticleOptions,
  type PerParticleStressOptions,
  perParticleEnergy,
  perParticleStress,
} from './stress/per-particle.js';
export type { StressGridOptions } from './stress/stress-grid.js';
export { Box, type BoxOptions, type BoxShape, type Face, type Point } from './system/box.js';
export type { NewParticle, ParticleArrays } from './system/particles.js';
export { blockRegion, outsideOf, prismRegion, type Region, sphereRegion } from './system/regions.js';
export { System, type SystemOptions } from './system/system.js';
export { UNITS, type Units } from './system/units.js';
