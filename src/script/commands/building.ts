import type { Commands } from './command.js';
import { CREATE_ATOMS_COMMANDS } from './create-atoms.js';
import { DELETE_ATOMS_COMMANDS } from './delete-atoms.js';
import { GEOMETRY_COMMANDS } from './geometry.js';
import { GROUP_COMMANDS } from './groups.js';
import { REGION_COMMANDS } from './regions.js';
import { RESHAPING_COMMANDS } from './reshaping.js';
import { SET_COMMANDS } from './set.js';
import { TOPOLOGY_COMMANDS } from './topology.js';
import { TYPE_COMMANDS } from './types.js';
import { VELOCITY_COMMANDS } from './velocity.js';

export const BUILDING_COMMANDS: Commands = {
  ...GEOMETRY_COMMANDS,
  ...REGION_COMMANDS,
  ...CREATE_ATOMS_COMMANDS,
  ...TYPE_COMMANDS,
  ...GROUP_COMMANDS,
  ...SET_COMMANDS,
  ...VELOCITY_COMMANDS,
  ...DELETE_ATOMS_COMMANDS,
  ...RESHAPING_COMMANDS,
  ...TOPOLOGY_COMMANDS,
};
