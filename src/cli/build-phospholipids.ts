import { type Command, Option } from 'commander';
import { BEAD_NAMES, PHOSPHOLIPID_DEFAULTS, phospholipidCommands, TAILS } from '../builders/phospholipids.js';
import { saveLines } from '../formats/text.js';
import { buildPhospholipids, type PhospholipidOptions } from '../index.js';
import { integerArgument, realArgument } from './arguments.js';
import { saveSystem } from './build-output.js';

export function addPhospholipidCommand(build: Command): void {
  const defaults = PHOSPHOLIPID_DEFAULTS;
  build
    .command('lipids')
    .description('phospholipids in water for particle-field runs, in nm, with their coefficients')
    .option('-o, --output <file>', 'the data file; the coefficients get the ending .coeff', 'lipids.data')
    .addOption(new Option('--lipid <name>', 'the kind').choices(Object.keys(TAILS)).default(defaults.lipid))
    .option('--lipids <n>', 'in both leaflets together', integerArgument, defaults.lipids)
    .option('--area-per-lipid <area>', 'in a leaflet', realArgument, defaults.areaPerLipid)
    .option('--height <length>', 'of the box, along the normal', realArgument, defaults.height)
    .option('--density <beads>', 'in a cubic nm', realArgument, defaults.density)
    .option('--dispersed', 'scatter the lipids through the same box')
    .option('--seed <n>', 'for the random placement', integerArgument, defaults.seed)
    .action(async ({ output, ...options }: Required<PhospholipidOptions> & { output: string }) => {
      const system = buildPhospholipids(options);
      const types = [...BEAD_NAMES.slice(0, system.typeCount)].map((name, row) => `${row + 1} ${name}`).join(', ');
      const [contents, coefficients] = [
        `${options.lipids} ${options.lipid}, types ${types}`,
        `${output.replace(/\.data(\.gz)?$/, '')}.coeff`,
      ];
      await saveSystem(output, system, { title: `Lipids built by Lamella: ${contents}`, atomStyle: 'angle' }, contents);
      saveLines(coefficients, 'replace', phospholipidCommands(options.lipid));
      console.log(
        `Read it with "units nm-ps-bar" and "atom_style angle", and include ${coefficients} after "pair_style hpf".`,
      );
    });
}
