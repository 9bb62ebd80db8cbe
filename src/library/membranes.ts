export { analyseMembrane, type MembraneAnalysis } from '../analysis/membrane/membrane-analysis.js';
export type { MembraneOptions } from '../analysis/membrane/options.js';
export type { MembraneHistory } from '../analysis/membrane/tally.js';
export type { UndulationSpectrum } from '../analysis/membrane/undulations.js';
