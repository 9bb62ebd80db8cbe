import { DELETE_ATOMS_COMMANDS } from './delete-atoms.js';
import { GEOMETRY_COMMANDS } from './geometry.js';
import { GROUP_COMMANDS } from './groups.js';
import { PARTICLE_COMMANDS } from './particles.js';
import { SET_COMMANDS } from './set.js';
import { VELOCITY_COMMANDS } from './velocity.js';

export const BUILDING_COMMANDS = {
  ...GEOMETRY_COMMANDS,
  ...PARTICLE_COMMANDS,
  ...GROUP_COMMANDS,
  ...SET_COMMANDS,
  ...VELOCITY_COMMANDS,
  ...DELETE_ATOMS_COMMANDS,
};
