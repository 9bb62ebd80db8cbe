import type { Frame, Observer } from '../library.js';
import type { Source } from './references.js';
import type { Session } from './session.js';
import { thermoKeywords, thermoValue } from './thermo-keywords.js';
import { ThermoTable } from './thermo-table.js';

/** What the thermo commands have said. */
export class ThermoOutput {
  table = new ThermoTable();
  interval = 0;

  constructor(private readonly session: Session) {}

  /** For one run. It leaves the session's `measured` and `lastRun` at the last step. */
  observer(): Observer {
    return this.table.observer(this.session, this.interval);
  }

  /** A named quantity, such as temp or lx, as a formula sees it. */
  keyword(name: string): Source<number> {
    const { session } = this;
    const [keyword] = thermoKeywords(name, session);
    const value = async (_frame: Frame): Promise<number> => thermoValue(keyword, session, 'formula');
    return { name, extensive: false, needsEnergies: true, value };
  }
}
