import { DATA_COMMANDS } from './data.js';
import { DUMP_COMMANDS } from './dumps.js';
import { RERUN_COMMANDS } from './rerun.js';

export const FILE_COMMANDS = { ...DATA_COMMANDS, ...DUMP_COMMANDS, ...RERUN_COMMANDS };
