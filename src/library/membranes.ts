export { analyseMembrane, type MembraneAnalysis } from '../analysis/membrane/membrane-analysis.js';
export type { MembraneOptions } from '../analysis/membrane/options.js';
export {
  analyseStretching,
  type Stretching,
  type StretchOptions,
  type TensionSample,
} from '../analysis/membrane/stretching.js';
export type { MembraneHistory } from '../analysis/membrane/tally.js';
export type { UndulationSpectrum } from '../analysis/membrane/undulations.js';
export type { LipidModel } from '../builders/lipid.js';
export { openTensionFiles, type TensionFileOptions } from '../formats/stretch-samples.js';
