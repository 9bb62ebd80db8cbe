export { deformBox } from '../../integrators/deform-box.js';
export { type LangevinOptions, langevin } from '../../integrators/thermostats/langevin.js';
export { type VelocityVerletOptions, velocityVerlet } from '../../integrators/velocity-verlet.js';
export type { Force, Frame, IntegratorStage, Observer, RunSpan, Snapshot } from '../engine/contracts.js';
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
export type { SymmetricTensor, TermKind, Thermo, ThermoTerm } from '../engine/thermo.js';
export { type Domain, LamellaError, type SourceLocation } from '../errors.js';
