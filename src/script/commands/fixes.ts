import { LamellaError } from '../../errors.js';
import type { FixSettings, FixStyles } from '../fix.js';
import { ADAPT } from '../fixes/adapt.js';
import { APPLIED_FORCE_FIXES } from '../fixes/applied-forces.js';
import { BIAS } from '../fixes/bias.js';
import { COLVAR_FIXES } from '../fixes/colvars.js';
import { ENSEMBLE_FIXES } from '../fixes/ensembles.js';
import { FLOW_FIXES } from '../fixes/flows.js';
import { INTEGRATOR_FIXES } from '../fixes/integrators.js';
import { REACTION_FIXES } from '../fixes/reactions.js';
import { REGION_WALL } from '../fixes/region-wall.js';
import { THERMOSTAT_FIXES } from '../fixes/thermostats.js';
import { UMBRELLA } from '../fixes/umbrella.js';
import { WALL_FIXES } from '../fixes/walls.js';
import { byId, keysOf, type Words } from '../words.js';
import type { Action, Commands } from './command.js';
import { MEASURING_FIXES } from './measuring-fixes.js';

const FIX_STYLES: FixStyles = {
  ...INTEGRATOR_FIXES,
  ...THERMOSTAT_FIXES,
  ...ENSEMBLE_FIXES,
  ...FLOW_FIXES,
  ...APPLIED_FORCE_FIXES,
  ...COLVAR_FIXES,
  bias: BIAS,
  umbrella: UMBRELLA,
  ...WALL_FIXES,
  'wall/region': REGION_WALL,
  adapt: ADAPT,
  ...REACTION_FIXES,
  ...MEASURING_FIXES,
};

function readModify(words: Words): Action {
  const id = words.use('fix');
  const changes: [keyword: keyof FixSettings, apply: (settings: FixSettings) => void][] = [];
  const readSwitch = (keyword: 'energy' | 'virial') => (): void => {
    const counts = words.yesNo(keyword);
    changes.push([keyword, (settings) => settings[keyword]?.(counts)]);
  };
  const readCompute = (keyword: 'temp' | 'press') => (): void => {
    const compute = words.use('compute');
    changes.push([keyword, (settings) => settings[keyword]?.(compute)]);
  };
  words.keywords({
    ...{ temp: readCompute('temp'), press: readCompute('press') },
    ...{ energy: readSwitch('energy'), virial: readSwitch('virial') },
    'dynamic/dof': () => words.yesNo('dynamic/dof'),
  });
  return ({ fixes }) => {
    const { style, modify = {} } = byId('fix', fixes, id);
    for (const [keyword, apply] of changes) {
      if (modify[keyword]) apply(modify);
      else {
        const known = keysOf(modify).join(', ');
        throw new LamellaError(
          `the fix "${id}", of the style ${style}, has no setting "${keyword}"`,
          keyword === 'energy' && modify.temp
            ? 'For the energy with that of the thermostat, print "econserve".'
            : `Remove the keyword${known && `, or use: ${known}`}.`,
        );
      }
    }
  };
}

export const FIX_COMMANDS: Commands = {
  fix: {
    usage: 'ID GROUP STYLE ...',
    summary: 'Adds something that acts on each step. One with the same id and style is replaced.',
    styles: FIX_STYLES,
    read(words) {
      const [id, group] = [words.define('fix'), words.use('group')];
      const style = words.style('the fix style', keysOf(FIX_STYLES));
      words.usage = `fix ID GROUP ${style} ${FIX_STYLES[style].usage}`;
      const create = FIX_STYLES[style].read(words, { id, group });
      return async (session) => {
        session.system.groups.test(group);
        const earlier = session.fixes.get(id);
        if (earlier && earlier.style !== style) {
          throw new LamellaError(
            `the fix "${id}" has the style ${earlier.style} already`,
            `Put "unfix ${id}" first, or use another id.`,
          );
        }
        const fix = await create(session);
        earlier?.close?.();
        session.inheritance.handOn('fixes', id, style, fix);
        session.fixes.set(id, Object.assign(fix, { id, group, style }));
      };
    },
  },
  fix_modify: {
    usage: 'ID [temp COMPUTE] [press COMPUTE] [energy yes|no] [virial yes|no] [dynamic/dof yes|no]',
    summary:
      'Gives a thermostat or barostat other computes, or counts the energy and virial of an external force in the totals.',
    differs: 'Particles are always counted anew. The compute of `press` must have every term.',
    read: readModify,
  },
  unfix: {
    usage: 'ID',
    summary: 'Removes a fix.',
    read(words) {
      const id = words.use('fix');
      return ({ fixes }) => {
        byId('fix', fixes, id).close?.();
        fixes.delete(id);
      };
    },
  },
};
