import { GEOMETRY_COMMANDS } from './geometry.js';
import { GROUP_COMMANDS } from './groups.js';
import { PARTICLE_COMMANDS } from './particles.js';

export const BUILDING_COMMANDS = { ...GEOMETRY_COMMANDS, ...PARTICLE_COMMANDS, ...GROUP_COMMANDS };
