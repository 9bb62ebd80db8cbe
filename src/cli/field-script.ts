/** The field model of a LAMMPS script, as it stands before its first run. */
import { LamellaError } from '../errors.js';
import { type FieldTheoryModel, fieldModelOf } from '../index.js';
import type { SavedForceField } from '../script/force-field.js';
import { Interpreter } from '../script/interpreter.js';
import type { ScriptOptions } from '../script/session.js';
import { Script } from '../script/source.js';
import { givenVariables } from '../script/variable-styles.js';

const RUNS = /^(run|minimize|rerun|calibrate_hpf)$/;
/** These would write files or use what does. Of the fixes, thermostats alone are needed, for their temperature. */
const PASSED_OVER =
  /^(dump|dump_modify|undump|log|print|info|shell|restart|write_\w+|fix|fix_modify|unfix|thermo\w*|velocity)$/;
const THERMOSTATS = /^(langevin|nvt|npt|brownian|temp\/\w+)$/;

class SetUpReader extends Interpreter {
  override async execute(text: string): Promise<void> {
    const [name, , , style] = text.trim().split(/\s+/);
    if (RUNS.test(name)) this.status = 0;
    else if (!PASSED_OVER.test(name) || (name === 'fix' && THERMOSTATS.test(style))) await super.execute(text);
  }
}

function harmonicBonds({ commands }: SavedForceField): { k: number; r0: number }[] {
  const style = commands.find(([name]) => name === 'bond_style')?.[1];
  if (style !== 'harmonic')
    throw new LamellaError(`the bond style is ${style ?? 'missing'}`, 'A field model needs "bond_style harmonic".');
  const bonds: { k: number; r0: number }[] = [];
  for (const [name, type, k, r0] of commands)
    if (name === 'bond_coeff') bonds[Number(type) - 1] = { k: Number(k), r0: Number(r0) };
  return bonds;
}

export async function fieldModelOfScript(
  path: string,
  options: Pick<ScriptOptions, 'variables'> & { readonly temperature?: number; warn(message: string): void },
): Promise<FieldTheoryModel> {
  const reader = new SetUpReader(path, { threads: 1 });
  try {
    for (const [name, definition] of givenVariables(options.variables)) reader.variables.define(name, definition);
    await reader.include(Script.read(path));
    const { system, forceField, statedTemperature } = reader.session;
    const temperature = options.temperature ?? statedTemperature;
    if (temperature === undefined)
      throw new LamellaError(`"${path}" sets no one temperature before its first run`, 'Give it with --temperature.');
    forceField.forcesFor(system, options.warn);
    const bonds = system.bonds.count > 0 ? harmonicBonds(forceField.save(system) as SavedForceField) : [];
    return fieldModelOf(system, { forces: forceField.forcesInUse('pair'), bonds, temperature, warn: options.warn });
  } finally {
    reader.session.close();
  }
}
