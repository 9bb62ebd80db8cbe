export { type DeriveOptions, fieldModelOf } from '../bridge/derive.js';
export { type SampledParticles, type SampleOptions, sampleParticles } from '../bridge/sample.js';
export type { BilayerProperties } from '../fields/bilayer/bilayer.js';
export type {
  FieldBlockOptions,
  FieldCellOptions,
  FieldMoleculeOptions,
  FieldPhase,
  FieldSolverOptions,
  FieldTheoryModel,
} from '../fields/model/description.js';
export type { LinearResponse } from '../fields/response/linear-response.js';
export type { FieldResult, SweepPoint } from '../fields/result.js';
export type { FieldSnapshot } from '../fields/snapshot.js';
export { type FieldOptions, solveFields } from '../fields/solve.js';
export type { FieldState } from '../fields/solver.js';
export type { FieldProgress } from '../fields/watch.js';
export { type FieldFile, readFieldFile, writeFieldFile } from '../formats/field-file.js';
export { type ReadModelOptions, readFieldModel } from '../formats/field-model.js';
export { type PscfGrid, readPscfGrid, writePscfGrid } from '../formats/pscf-grid.js';
