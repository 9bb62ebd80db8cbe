import { LamellaError } from '../errors.js';
import type { Frame, Snapshot } from '../library.js';
import { equip } from './running.js';
import type { Session } from './session.js';

/**
 * The state between runs, for formulas and computes. Particles are as the script has left them; energies and pressure
 * are those of the last step that was run. Nothing is asked of the system until it is needed, so there may be none.
 */
export function restFrame(session: Session): Frame {
  const step = session.created?.step ?? 0;
  const inspect = <T>(look: (frame: Frame) => Promise<T>): Promise<T> => equip(session).inspect(look);
  return {
    get forces() {
      return equip(session).forces;
    },
    get stages() {
      return equip(session).stages;
    },
    step,
    time: session.created?.time ?? 0,
    progress: 0,
    run: session.lastRun ?? { firstStep: step, lastStep: step },
    get system() {
      return session.system;
    },
    get box() {
      return session.system.box;
    },
    thermo: async () => {
      if (session.measured) return session.measured;
      throw new LamellaError('energies, temperature and pressure are not known before a run', 'Put "run 0" first.');
    },
    glance: async (): Promise<Snapshot> => session.simulation.stateAtRest(),
    snapshot: async (): Promise<Snapshot> => session.simulation.stateAtRest(),
    checkpoint: () => session.simulation.progress(),
    use: (probe, work) => inspect((frame) => frame.use(probe, work)),
  };
}
