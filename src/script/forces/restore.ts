import { LamellaError } from '../../errors.js';
import type { PotentialTable, Saved } from '../../library.js';
import { FORCE_COMMANDS } from '../commands/forces.js';
import { HINT_COMMANDS } from '../commands/hints.js';
import type { SavedForceField } from '../force-field.js';
import type { Session } from '../session.js';
import { Words } from '../words.js';
import { FORCE_KINDS } from './style.js';

const damaged = (): LamellaError => new LamellaError('the saved force field is damaged', 'Use an earlier checkpoint.');

/** Carries out what `ForceField.save` gave, and nothing but force commands. The system and its groups must be there. */
export async function restoreForceField(saved: Saved, session: Session): Promise<void> {
  const { commands, tables } = Object(saved) as SavedForceField;
  if (!Array.isArray(commands) || !Array.isArray(tables)) throw damaged();
  const known = new Map(Object.entries({ ...FORCE_COMMANDS, neigh_modify: HINT_COMMANDS.neigh_modify }));
  const plain = tables.map((table): PotentialTable => {
    const columns = [table?.positions, table?.energies, table?.forces];
    if (!columns.every((column) => column instanceof Float64Array)) throw damaged();
    const [positions, energies, forces] = columns.map((column) => [...column]);
    return { positions, energies, forces, forceSlopes: table.forceSlopes ?? undefined };
  });
  const { forceField, stylesInForce } = session;
  forceField.savedTables = (place) => {
    if (plain[Number(place)]) return plain[Number(place)];
    throw damaged();
  };
  // A style that is named again would keep its coefficients.
  for (const kind of FORCE_KINDS)
    if (forceField.choiceOf(kind) && commands.some((line) => line?.[0] === `${kind}_style`))
      forceField.choose(kind, null);
  for (const line of commands) {
    const command = Array.isArray(line) && known.get(line[0]);
    if (!command) throw damaged();
    const words = new Words(line.slice(1).map(String), `${line[0]} ${command.usage}`);
    const action = command.read(words, stylesInForce);
    words.end();
    await action(session);
  }
  forceField.savedTables = undefined;
}
