import { DATA_COMMANDS } from './data.js';
import { DUMP_COMMANDS } from './dumps.js';
import { READ_DUMP_COMMANDS } from './read-dump.js';
import { RERUN_COMMANDS } from './rerun.js';

export const FILE_COMMANDS = { ...DATA_COMMANDS, ...DUMP_COMMANDS, ...READ_DUMP_COMMANDS, ...RERUN_COMMANDS };
