export { PARTICLE_ATTRIBUTES, particleAttribute, unwrappedPositions } from '../analysis/attributes.js';
export type { Balance } from '../analysis/balance.js';
export type { Estimate } from '../analysis/block-statistics.js';
export type { CurvedMembrane, FlatMembrane, Leaflet } from '../analysis/membrane-stress.js';
export type { StressAnalysis, StressAnalysisOptions } from '../analysis/stress-analysis.js';
export { type Heat, heatOf, measureHeat, thermalVelocities } from '../analysis/temperature.js';
export {
  comovingThermometer,
  type ProfileOptions,
  profileTemperatures,
  profileThermometer,
  type RampOptions,
  rampThermometer,
  regionThermometer,
} from '../analysis/thermometers.js';
export { analyseStressFile } from '../formats/stress-reader.js';
export { StressRecorder } from '../formats/stress-recorder.js';
export type { GridShape } from '../stress/binning.js';
export type { Decomposition } from '../stress/decompositions.js';
export { type GroupStress, type GroupStressOptions, groupStress } from '../stress/group-stress.js';
export {
  type PerParticleOptions,
  type PerParticleStressOptions,
  perParticleEnergy,
  perParticleStress,
} from '../stress/per-particle.js';
export type { StressGridOptions } from '../stress/stress-grid.js';
export type { Configuration, Streaming, Thermometer } from '../system/thermometer.js';
