import { LamellaError } from '../../errors.js';
import { readDataSections } from '../../formats/data-reader.js';
import { writeDataFile } from '../../library.js';
import { coefficientSections, readCoefficients } from '../coefficient-sections.js';
import type { DirectCommands } from './command.js';
import { describeBox, roomKeywords } from './geometry.js';

const KINDS = ['bond', 'angle', 'dihedral', 'improper'] as const;

export const DATA_COMMANDS: DirectCommands = {
  read_data: {
    usage: 'FILE [nocoeff]',
    run(words, session) {
      if (session.created)
        throw new LamellaError('the box exists already', 'Use one read_data or create_box in a script.');
      const { log, atomStyle, units, dimension, boundaries } = session;
      const path = words.next('the file name');
      let withCoefficients = true;
      words.keywords({ nocoeff: () => (withCoefficients = false), ...roomKeywords(words) });
      const onWarning = (message: string): void => log.warn(message);
      const { system, coefficients } = readDataSections(path, { atomStyle, units, dimension, boundaries, onWarning });
      const counts = KINDS.filter((kind) => system.terms(kind).count > 0).map(
        (kind) => `${system.terms(kind).count} ${kind}s`,
      );
      log.print(`Read ${[`${system.particles.count} atoms`, ...counts].join(', ')}`);
      log.print(`  ${describeBox(system.box)}`);
      session.adopt(system);
      if (withCoefficients) for (const [section, rows] of coefficients) readCoefficients(section, rows, session);
    },
  },
  write_data: {
    usage: 'FILE [nocoeff] [pair ii|ij]',
    run(words, session) {
      const { system, simulation, atomStyle, units } = session;
      const path = words.next('the file name').replace('*', String(simulation.step));
      let [withCoefficients, everyPair] = [true, false];
      words.keywords({
        nocoeff: () => (withCoefficients = false),
        pair: () => (everyPair = words.choice('pair', ['ii', 'ij']) === 'ij'),
        nofix: () => undefined,
      });
      writeDataFile(path, system, {
        atomStyle,
        title: `LAMMPS data file written by Lamella, timestep = ${simulation.step}, units = ${units.name}`,
        coefficients: withCoefficients ? coefficientSections(session, everyPair) : undefined,
      });
    },
  },
};
