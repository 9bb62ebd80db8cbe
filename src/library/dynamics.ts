export {
  type AppliedForceOptions,
  addedForce,
  averagedForce,
  confinedForce,
  electricField,
  gravity,
  setForce,
  viscousDrag,
} from '../../forcefields/external/applied-forces.js';
export type { ExternalOptions } from '../../forcefields/external/external-field.js';
export {
  type GroupSpringOptions,
  groupSpring,
  type TetherOptions,
  tethers,
} from '../../forcefields/external/springs.js';
export {
  halfSpaceWall,
  harmonicWall,
  lennardJonesWall,
  morseWall,
  steeleWall,
  type WallPotential,
} from '../../forcefields/external/wall-potentials.js';
export {
  indenter,
  type Mirror,
  planeOf,
  reflectingWalls,
  type Surface,
  type Wall,
  walls,
} from '../../forcefields/external/walls.js';
export type { Reaction, Species } from '../../forcefields/reactions/network.js';
export { type ReactionOptions, type Reactions, reactions } from '../../forcefields/reactions/reactions.js';
export { type RetypingOptions, retyping } from '../../forcefields/reactions/retyping.js';
export type { ReactionStatistics } from '../../forcefields/reactions/statistics.js';
export { adjustEvery, dynamicGroup } from '../../integrators/adjustments.js';
export type { AxisPressure, BarostatOptions, PressureTargets } from '../../integrators/barostats/coupling.js';
export type { PistonOptions } from '../../integrators/barostats/piston.js';
export {
  berendsenBarostat,
  type CellRescalingOptions,
  cellRescaling,
  type RescalingBarostatOptions,
} from '../../integrators/barostats/rescaling.js';
export { type BrownianOptions, brownian } from '../../integrators/brownian.js';
export { deformBox } from '../../integrators/deform-box.js';
export type { BoxRelaxationOptions } from '../../integrators/minimizers/box-relaxation.js';
export {
  conjugateGradients,
  type LineMinimiserOptions,
  steepestDescent,
} from '../../integrators/minimizers/conjugate-gradients.js';
export type { MinimiserOptions } from '../../integrators/minimizers/descent.js';
export { type FireOptions, fire } from '../../integrators/minimizers/fire.js';
export { holdMomentum, type MomentumOptions, type RecentreOptions, recentre } from '../../integrators/momentum.js';
export { type MomentumExchangeOptions, momentumExchange } from '../../integrators/momentum-exchange.js';
export { type NoseHooverOptions, noseHoover } from '../../integrators/nose-hoover.js';
export { type MotionLaw, prescribedMotion } from '../../integrators/prescribed-motion.js';
export { type StrainLaw, type StrainOptions, strainBox } from '../../integrators/strain.js';
export type { ThermostatOptions } from '../../integrators/thermal-motion.js';
export { type LangevinOptions, langevin } from '../../integrators/thermostats/langevin.js';
export {
  berendsenThermostat,
  type CsvrOptions,
  csvrThermostat,
  type RescalingOptions,
  rescaleThermostat,
} from '../../integrators/thermostats/rescaling.js';
export { shardlow } from '../../integrators/thermostats/shardlow.js';
export { type VelocityVerletOptions, velocityVerlet } from '../../integrators/velocity-verlet.js';
export type { Force, Frame, IntegratorStage, Observer, Reads, RunSpan, Snapshot } from '../engine/contracts.js';
export type { Control, Driver, ParticleControl } from '../engine/controls.js';
export type { MinimiseReport, Minimiser } from '../engine/landscape.js';
export { every } from '../engine/observers.js';
export type { Saved } from '../engine/saved.js';
export {
  type Precision,
  type RerunOptions,
  type RunOptions,
  type RunReport,
  Simulation,
  type SimulationOptions,
} from '../engine/simulation.js';
export type { Temperature } from '../engine/step-values.js';
export type { StoredFrame } from '../engine/stored-frame.js';
export type { Substeps } from '../engine/substeps.js';
export type { SymmetricTensor, TermKind, Thermo, ThermoTerm } from '../engine/thermo.js';
export { type Domain, LamellaError, type SourceLocation } from '../errors.js';
