import { COMPUTE_COMMANDS } from './computes.js';
import { THERMO_COMMANDS } from './thermo.js';

export const MEASURING_COMMANDS = { ...COMPUTE_COMMANDS, ...THERMO_COMMANDS };
