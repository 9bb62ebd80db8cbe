import { LamellaError } from '../../errors.js';
import { type ComputedColumn, Trajectory } from '../../library.js';
import type { Computes } from '../computes.js';
import type { ScriptDump } from '../dumps.js';
import { byId } from '../words.js';
import type { DirectCommands } from './command.js';
import { readFormat } from './thermo.js';

function atomColumns({ scaled, images }: Pick<ScriptDump, 'scaled' | 'images'>): string[] {
  return ['id', 'type', ...(scaled ? ['xs', 'ys', 'zs'] : ['x', 'y', 'z']), ...(images ? ['ix', 'iy', 'iz'] : [])];
}

function customColumns(word: string, computes: Computes): (string | ComputedColumn)[] {
  const references = computes.resolve(word, 'per-atom');
  return (
    references?.map((reference) => ({
      name: reference.name,
      values: (frame) => computes.column(reference, frame),
    })) ?? [word]
  );
}

export const DUMP_COMMANDS: DirectCommands = {
  dump: {
    usage: 'ID GROUP atom|xyz INTERVAL FILE | ID GROUP custom INTERVAL FILE COLUMNS...',
    run(words, { dumps, system, computes }) {
      const [id, group] = [words.next('the id'), words.next('the group')];
      if (dumps.has(id)) throw new LamellaError(`the dump "${id}" exists already`, `Put "undump ${id}" first.`);
      const style = words.choice('the dump style', ['atom', 'custom', 'xyz']);
      const every = words.integer('the interval', 1);
      // LAMMPS gives each process a file of its own for a %, and this is process 0.
      const path = words.next('the file name').replace('%', '0');
      const look = { scaled: true, images: false };
      const columns =
        style === 'custom'
          ? words.list('a column').flatMap((word) => customColumns(word, computes))
          : style === 'atom'
            ? atomColumns(look)
            : undefined;
      const trajectory = new Trajectory(system, path, {
        every,
        group,
        columns,
        layout: style === 'xyz' ? 'xyz' : 'lammps',
      });
      dumps.set(id, { style, trajectory, formats: {}, ...look });
    },
  },
  dump_modify: {
    usage: 'ID KEYWORD VALUE...',
    run(words, { dumps, system }) {
      const dump = byId('dump', dumps, words.next('the id'));
      const { trajectory } = dump;
      const changeLook = (keyword: string, setting: 'scaled' | 'images'): void => {
        if (dump.style !== 'atom')
          throw new LamellaError(`"${keyword}" is for dump atom`, 'With dump custom, name the columns.');
        dump[setting] = words.yesNo(keyword);
      };
      words.keywords({
        every: () => trajectory.modify({ every: words.integer('the interval', 1) }),
        append: () => trajectory.modify({ append: words.yesNo('append') }),
        first: () => trajectory.modify({ first: words.yesNo('first') }),
        delay: () => trajectory.modify({ from: words.integer('the delay') }),
        pad: () => trajectory.modify({ pad: words.integer('the padding', 0, 64) }),
        element: () =>
          trajectory.modify({
            elements: Array.from({ length: system.typeCount }, () => words.next('a name for each type')),
          }),
        format: () => (dump.formats = readFormat(words, dump.formats)),
        scale: () => changeLook('scale', 'scaled'),
        image: () => changeLook('image', 'images'),
        // Frames are always in order of id, wrapped, and flushed.
        sort: () => words.choice('the order', ['id', 'off']),
        pbc: () => words.yesNo('pbc'),
        flush: () => words.yesNo('flush'),
        buffer: () => words.yesNo('buffer'),
      });
      trajectory.modify({ formats: dump.formats, ...(dump.style === 'atom' && { columns: atomColumns(dump) }) });
    },
  },
  undump: {
    usage: 'ID',
    run(words, { dumps }) {
      const id = words.next('the id');
      byId('dump', dumps, id).trajectory.close();
      dumps.delete(id);
    },
  },
};
