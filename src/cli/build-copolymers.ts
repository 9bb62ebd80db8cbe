/** `lamella build polymersome` and `micelle`. */
import { type Command, Option } from 'commander';
import type { CopolymerOptions } from '../builders/copolymer/model.js';
import { MICELLE_DEFAULTS } from '../builders/micelle.js';
import { POLYMERSOME_DEFAULTS, planPolymersome } from '../builders/polymersome.js';
import {
  buildMicelles,
  buildPolymersome,
  type MicelleOptions,
  type PolymersomeOptions,
  type System,
} from '../index.js';
import { boxArgument, integerArgument, realArgument } from './arguments.js';
import { saveSystem } from './build-output.js';

interface Output {
  readonly output: string;
}

const copolymerCommand = (build: Command, name: string, what: string, defaults: Required<CopolymerOptions>): Command =>
  build
    .command(name)
    .description(`${what} of DPD diblock copolymers (types: 1 solvophilic A, 2 solvophobic B, 3 solvent)`)
    .option('-o, --output <file>', 'the data file', `${name}.data`)
    .option('--sequence <blocks>', 'such as A12B48', defaults.sequence)
    .option('--box <edges>', 'such as 24 or 24x24x30 (default: room for solvent around the chains)', boxArgument)
    .option('--density <beads>', 'in a unit of volume, over the whole box', realArgument, defaults.density)
    .option('--extra-types <n>', 'further types without beads, for reactions', integerArgument, defaults.extraTypes)
    .option('--seed <n>', 'for the random placement', integerArgument, defaults.seed);

async function save(path: string, system: System, contents: string): Promise<void> {
  await saveSystem(path, system, { title: `Built by Lamella: ${contents}`, atomStyle: 'bond' }, contents);
  console.log('Read it with "atom_style bond" and "special_bonds lj 1 1 1".');
}

export function addCopolymerCommands(build: Command): void {
  const { innerRadius, chains } = POLYMERSOME_DEFAULTS;
  copolymerCommand(build, 'polymersome', 'a vesicle', POLYMERSOME_DEFAULTS)
    .option('--chains <n>', `any two of this and the radii give the third (default: ${chains})`, integerArgument)
    .option('--inner-radius <length>', `of the shell of B (default: ${innerRadius})`, realArgument)
    .option('--outer-radius <length>', 'of the shell of B', realArgument)
    .option('--inner-share <fraction>', 'of the chains whose A is inside (default: by area)', realArgument)
    .action((flags: PolymersomeOptions & Output) => {
      const shell = planPolymersome(flags).aggregate;
      const radii = [shell.innerRadius, shell.outerRadius].map((radius) => radius.toFixed(2)).join(' to ');
      const contents = `${shell.outerChains} outer and ${shell.innerChains} inner chains ${flags.sequence}`;
      return save(flags.output, buildPolymersome(flags), `${contents}, with B at radii ${radii}`);
    });
  copolymerCommand(build, 'micelle', 'micelles', MICELLE_DEFAULTS)
    .addOption(
      new Option('--shape <shape>', 'a cylinder runs along z')
        .choices(['sphere', 'cylinder'])
        .default(MICELLE_DEFAULTS.shape),
    )
    .option('--micelles <n>', 'on a grid', integerArgument, MICELLE_DEFAULTS.micelles)
    .option('--chains <n>', 'in each', integerArgument, MICELLE_DEFAULTS.chains)
    .action((flags: MicelleOptions & Output) =>
      save(
        flags.output,
        buildMicelles(flags),
        `${flags.micelles} ${flags.shape}${flags.micelles === 1 ? '' : 's'} of ${flags.chains} chains ${flags.sequence}`,
      ),
    );
}
