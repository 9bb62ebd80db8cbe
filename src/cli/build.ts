import type { Command } from 'commander';
import { BILAYER_DEFAULTS } from '../builders/bilayer.js';
import { leafletCounts, VESICLE_DEFAULTS } from '../builders/vesicle.js';
import { type BilayerOptions, buildBilayer, buildVesicle, type System, type VesicleOptions } from '../index.js';
import { integerArgument, realArgument } from './arguments.js';
import { addCopolymerCommands } from './build-copolymers.js';
import { addMixtureCommands } from './build-mixture.js';
import { saveSystem } from './build-output.js';
import { addPhospholipidCommand } from './build-phospholipids.js';

type Flags<Options> = Required<Options> & { readonly output: string };

function lipidCommand(
  build: Command,
  name: string,
  what: string,
  defaults: Required<Pick<BilayerOptions, 'areaPerLipid' | 'density' | 'seed'>>,
): Command {
  return build
    .command(name)
    .description(`${what} of DPD lipids in water (types: 1 head, 2 tail, 3 water)`)
    .option('-o, --output <file>', 'the data file', `${name}.data`)
    .option('--area-per-lipid <area>', 'the default gives no tension', realArgument, defaults.areaPerLipid)
    .option('--density <beads>', 'in a unit of volume', realArgument, defaults.density)
    .option('--seed <n>', 'for the random placement', integerArgument, defaults.seed);
}

async function save(
  name: string,
  system: System,
  { output, ...options }: { readonly output: string },
  lipids: string,
): Promise<void> {
  const settings = Object.entries(options).map(([option, value]) => `${option} ${value}`);
  const atomStyle = system.particles.charges.some((charge) => charge !== 0) ? 'full' : 'angle';
  await saveSystem(
    output,
    system,
    { title: `DPD ${name} built by Lamella: ${settings.join(', ')}`, atomStyle },
    lipids,
  );
  console.log(`Read it with "atom_style ${atomStyle}" and "special_bonds lj/coul 1 1 1".`);
}

export function addBuildCommand(program: Command): void {
  const build = program.command('build').description('write a starting state as a LAMMPS data file');
  lipidCommand(build, 'bilayer', 'a flat bilayer', BILAYER_DEFAULTS)
    .option('--lipids <n>', 'in both leaflets together', integerArgument, BILAYER_DEFAULTS.lipids)
    .option('--height <length>', 'of the box, along the normal', realArgument, BILAYER_DEFAULTS.height)
    .option(
      '--charged <fraction>',
      'of the lipids whose outermost bead has the charge -1 (types: 4 cation, 5 anion)',
      realArgument,
    )
    .option('--salt <pairs>', 'of monovalent ions, beside the counterions', integerArgument)
    .action((flags: Flags<BilayerOptions>) => save('bilayer', buildBilayer(flags), flags, `${flags.lipids} lipids`));
  lipidCommand(build, 'vesicle', 'a vesicle', VESICLE_DEFAULTS)
    .option('--radius <length>', 'of the surface between the leaflets', realArgument, VESICLE_DEFAULTS.radius)
    .option(
      '--pivot <length>',
      'from there to where the area of a lipid is counted',
      realArgument,
      VESICLE_DEFAULTS.pivot,
    )
    .option('--box <length>', 'the edge of the cube (default: room for water around the vesicle)', realArgument)
    .action((flags: Flags<VesicleOptions>) => {
      const [outer, inner] = leafletCounts(flags.radius, flags.pivot, flags.areaPerLipid);
      return save('vesicle', buildVesicle(flags), flags, `${outer} outer and ${inner} inner lipids`);
    });
  addCopolymerCommands(build);
  addPhospholipidCommand(build);
  addMixtureCommands(build);
}
