export { type CentreDistanceOptions, centreDistance } from '../../forcefields/collective/centre-distance.js';
export { measureVariable, type VariableMeasurement } from '../../forcefields/collective/measure-variable.js';
export { type PoreCoordinateOptions, poreCoordinate } from '../../forcefields/collective/pore-coordinate.js';
export {
  type Restraint,
  type RestraintOptions,
  type RestraintReading,
  restraint,
} from '../../forcefields/collective/restraint.js';
export {
  type SampledWindow,
  type Umbrella,
  type UmbrellaOptions,
  type UmbrellaSchedule,
  type UmbrellaWindow,
  umbrella,
} from '../../forcefields/collective/umbrella.js';
export type {
  CollectiveVariable,
  GroupSums,
  Layer,
  Members,
  Site,
  VariableContext,
  VariableEvaluator,
} from '../../forcefields/collective/variable.js';
export type { AreaStage, MembraneState, TensionRun, TensionSeries } from '../analysis/pores/area-stages.js';
export {
  type EdgeFit,
  type EdgeStage,
  type EdgeTension,
  type EdgeTensionOptions,
  edgeTension,
} from '../analysis/pores/edge-tension.js';
export type { HoleOptions } from '../analysis/pores/holes.js';
export {
  type FreeEnergyProfile,
  type Hysteresis,
  type WhamOptions,
  type WindowSet,
  wham,
} from '../analysis/pores/wham.js';
export type { WindowSummary } from '../analysis/pores/windows.js';
export { readTensionFile } from '../formats/tension-series.js';
export { readUmbrellaFiles, type UmbrellaSamples, writeUmbrellaFile } from '../formats/umbrella-file.js';
