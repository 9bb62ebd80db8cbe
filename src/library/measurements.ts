export { PARTICLE_ATTRIBUTES, particleAttribute, unwrappedPositions } from '../analysis/attributes.js';
export type { Balance } from '../analysis/balance.js';
export type { BeadFrame, Beads } from '../analysis/beads.js';
export { Bins, type LayerOptions, layers, type Ruler, type ShellOptions, shells } from '../analysis/bins.js';
export type { Estimate, Profile } from '../analysis/block-statistics.js';
export { type BondedTerm, coordinateOf, type TermEnergy, termEnergy, termsWithin } from '../analysis/bonded-terms.js';
export {
  type ChargeProfile,
  type ChargeProfileOptions,
  chargeProfile,
} from '../analysis/charge-profile.js';
export {
  type Chunks,
  centresOfMass,
  chunkMeans,
  chunkSums,
  chunksWithin,
  chunkTensors,
  type GyrationShape,
  gyrationShape,
  gyrationTensors,
  relativeToChunks,
} from '../analysis/chunks.js';
export { type DensityOptions, type DensityProfile, densityProfile } from '../analysis/density-profile.js';
export { type Diffusion, type DiffusionOptions, diffusion } from '../analysis/diffusion.js';
export { alignRows, meanProducts, meanSquareDisplacement, type RowsById } from '../analysis/displacement.js';
export {
  ElasticConstants,
  type ElasticOptions,
  type ElasticResults,
  type ElasticTensors,
} from '../analysis/elasticity/elastic-constants.js';
export type { FluctuationOptions } from '../analysis/elasticity/fluctuations.js';
export {
  type BendingResults,
  VirtualBending,
  type VirtualBendingOptions,
} from '../analysis/elasticity/virtual-bending.js';
export type { CurvedMembrane, FlatMembrane, Leaflet } from '../analysis/membrane-stress.js';
export { forEachPair, type NeighbourOptions } from '../analysis/neighbours.js';
export {
  type OrderOptions,
  planarOrder,
  type SphericalOrderOptions,
  sphericalOrder,
} from '../analysis/orientational-order.js';
export { type PairCorrelation, type PairCorrelationOptions, pairCorrelation } from '../analysis/pair-correlation.js';
export type { Quantity, Results } from '../analysis/results.js';
export { type ClusterShape, clusterShape, type Shape, type ShapeOptions } from '../analysis/shape/cluster-shape.js';
export type { Outline } from '../analysis/shape/outline.js';
export { type ShapeHistory, type ShapeQuantity, shapeHistory } from '../analysis/shape/shape-history.js';
export type { StressAnalysis, StressAnalysisOptions } from '../analysis/stress-analysis.js';
export {
  clusterIds,
  coordinationNumbers,
  type RadialDistribution,
  type RadialOptions,
  radialDistribution,
} from '../analysis/structure.js';
export { type StructureFactor, type StructureOptions, structureFactor } from '../analysis/structure-factor.js';
export { measureHeat } from '../analysis/temperature.js';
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
export {
  type GroupInteraction,
  groupInteraction,
  groupMeshInteraction,
  type MoleculeFilter,
} from '../stress/between-groups.js';
export type { GridShape } from '../stress/binning.js';
export type { Decomposition } from '../stress/decompositions.js';
export { type GroupStress, type GroupStressOptions, groupStress } from '../stress/group-stress.js';
export {
  type PerParticleOptions,
  type PerParticleStressOptions,
  perParticleEnergy,
  perParticleStress,
} from '../stress/per-particle.js';
export { type PlaneOptions, pressureOnPlanes } from '../stress/planes.js';
export { type BornOptions, bornMatrix } from '../stress/response/born.js';
export type { KernelName, SmoothingOptions } from '../stress/smooth/kernels.js';
export type { StressGridOptions } from '../stress/stress-grid.js';
export { type Heat, heatOf, thermalVelocities } from '../system/heat.js';
export type { Configuration, Streaming, Thermometer } from '../system/thermometer.js';
