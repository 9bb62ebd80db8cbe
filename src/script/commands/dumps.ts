import { LamellaError } from '../../errors.js';
import { Trajectory } from '../../library.js';
import type { ScriptDump } from '../dumps.js';
import type { Session } from '../session.js';
import { byId, type Words } from '../words.js';
import type { Commands } from './command.js';
import { DUMP_KEYWORDS_USAGE, type DumpChange, readDumpChanges } from './dump-keywords.js';
import { DUMP_STYLES, readDumpStyle } from './dump-styles.js';

/** Reads the file name and the style's own words. */
function readDump(words: Words, style: string, group: string, every: number): (session: Session) => ScriptDump {
  // LAMMPS gives each process a file of its own for a %, and this is process 0.
  const path = words.next('the file name').replace('%', '0');
  if (style.endsWith('/gz') && !path.endsWith('.gz'))
    throw new LamellaError(`dump ${style} compresses "${path}"`, 'Give a name that ends in .gz.');
  const lookIn = DUMP_STYLES[style].read(words);
  return (session) => {
    const look = lookIn(session);
    const options = { ...look, every, group, onWarning: (message: string) => session.log.warn(message) };
    const trajectory = look && new Trajectory(session.system, path, options);
    return { style: style.replace('/gz', ''), options, thresholds: [], trajectory };
  };
}

function modify(dump: ScriptDump, changes: readonly DumpChange[], session: Session): void {
  if (!dump.trajectory) return;
  for (const change of changes) change(dump, session);
  const filters = [...dump.thresholds, ...(dump.region ? [dump.region] : [])];
  dump.trajectory.modify({
    ...dump.options,
    select:
      filters.length === 0
        ? undefined
        : async (frame) => {
            const tests = await Promise.all(filters.map((filter) => filter(frame)));
            return (index) => tests.every((test) => test(index));
          },
  });
}

export const DUMP_COMMANDS: Commands = {
  dump: {
    usage: 'ID GROUP STYLE INTERVAL FILE ...',
    summary: 'Writes frames. A * in the name gives a file for each, and text is compressed if the name ends in .gz.',
    differs: 'Particles are wrapped and in order of id, and each frame is flushed.',
    styles: DUMP_STYLES,
    read(words) {
      const [id, group, style] = [words.define('dump'), words.use('group'), readDumpStyle(words)];
      words.usage = `dump ID GROUP ${style} INTERVAL FILE ${DUMP_STYLES[style].usage}`;
      const create = readDump(words, style, group, words.integer('the interval', 1));
      return (session) => {
        if (session.dumps.has(id))
          throw new LamellaError(`the dump "${id}" exists already`, `Put "undump ${id}" first.`);
        session.dumps.set(id, create(session));
      };
    },
  },
  dump_modify: {
    usage: `ID ${DUMP_KEYWORDS_USAGE}`,
    summary: 'Changes when a dump writes, which particles, and how.',
    differs: 'Regions and thresholds work with every style but `local`. The last two sets of keywords change nothing.',
    read(words) {
      const [id, changes] = [words.use('dump'), readDumpChanges(words)];
      return (session) => modify(byId('dump', session.dumps, id), changes, session);
    },
  },
  write_dump: {
    usage: 'GROUP STYLE FILE ... [modify KEYWORD VALUE...]',
    summary: 'Writes one frame now, in any style of dump, with the keywords of dump_modify.',
    read(words) {
      const [group, style] = [words.use('group'), readDumpStyle(words)];
      const create = readDump(words, style, group, 1);
      const changes = words.take('modify') ? readDumpChanges(words) : [];
      return async (session) => {
        const dump = create(session);
        modify(dump, changes, session);
        await dump.trajectory?.write(session.now()).finally(() => dump.trajectory?.close());
      };
    },
  },
  undump: {
    usage: 'ID',
    summary: 'Ends a dump.',
    read(words) {
      const id = words.use('dump');
      return ({ dumps }) => {
        byId('dump', dumps, id).trajectory?.close();
        dumps.delete(id);
      };
    },
  },
};
