import { LamellaError } from '../../errors.js';
import type { ComputeStyles } from '../computes.js';
import { CHUNK_ATOM } from '../measuring/chunk-atom.js';
import { CHUNK_STYLES } from '../measuring/chunks.js';
import { ENERGY_STYLES } from '../measuring/energies.js';
import { FORCE_STYLES } from '../measuring/forces.js';
import { LOCAL_STYLES } from '../measuring/local.js';
import { BORN_STYLES } from '../measuring/moduli.js';
import { MOTION_STYLES } from '../measuring/motion.js';
import { ORDER_STYLES } from '../measuring/order.js';
import { REDUCTION_STYLES } from '../measuring/reductions.js';
import { STRUCTURE_STYLES } from '../measuring/structure.js';
import { TEMPERATURE_STYLES } from '../measuring/temperatures.js';
import { keysOf } from '../words.js';
import type { Commands } from './command.js';

const STYLES: ComputeStyles = {
  ...TEMPERATURE_STYLES,
  ...ENERGY_STYLES,
  ...REDUCTION_STYLES,
  ...FORCE_STYLES,
  ...BORN_STYLES,
  ...STRUCTURE_STYLES,
  ...ORDER_STYLES,
  ...LOCAL_STYLES,
  ...MOTION_STYLES,
  'chunk/atom': CHUNK_ATOM,
  ...CHUNK_STYLES,
};

export const COMPUTE_COMMANDS: Commands = {
  compute: {
    usage: 'ID GROUP STYLE ...',
    summary:
      'Defines a measurement, which is made when something reads c_ID. thermo_temp, thermo_press and thermo_pe exist from the start.',
    differs: 'Between runs a compute can be read even if the last step did not use it.',
    styles: STYLES,
    read(words) {
      const [id, group] = [words.define('compute'), words.use('group')];
      if (!/^\w+$/.test(id)) {
        throw new LamellaError(`"${id}" cannot name a compute`, 'Use letters, digits and underscores.');
      }
      const style = words.style('the compute style', keysOf(STYLES));
      words.usage = `compute ID GROUP ${style} ${STYLES[style].usage}`;
      const create = STYLES[style].read(words, { id, group });
      return async (session) => {
        session.system.groups.test(group);
        const compute = await create(session);
        session.computes.define(id, style, compute);
        session.inheritance.handOn('computes', id, style, compute);
      };
    },
  },
  compute_modify: {
    usage: 'ID [extra/dof N] [dynamic/dof yes|no] [temp ID]',
    summary: 'Sets the degrees of freedom that a temperature leaves out, or the temperature that a pressure uses.',
    differs: 'The particles are always counted anew, as with `dynamic/dof yes`.',
    read(words) {
      const id = words.use('compute');
      let [constraints, temperature]: [number?, string?] = [];
      const extra = (): number => (constraints = words.number('the degrees of freedom'));
      const dynamic = (): boolean => words.yesNo('dynamic/dof');
      const temp = (): string => (temperature = words.use('compute'));
      words.keywords({ 'extra/dof': extra, extra, 'dynamic/dof': dynamic, dynamic, temp });
      return ({ computes }) => {
        computes.get(id);
        if (constraints !== undefined) Object.assign(computes.thermometer(id), { constraints });
        if (temperature === undefined) return;
        computes.thermometer(temperature);
        computes.part(id, 'useTemperature', 'pressure')(temperature);
      };
    },
  },
  uncompute: {
    usage: 'ID',
    summary: 'Removes a compute.',
    read(words) {
      const id = words.use('compute');
      return ({ computes }) => computes.remove(id);
    },
  },
};
