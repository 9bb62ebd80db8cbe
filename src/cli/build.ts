import { type Command, Option } from 'commander';
import { BILAYER_DEFAULTS } from '../builders/bilayer.js';
import { LIPID_MODELS, type LipidModel } from '../builders/lipid.js';
import { leafletCounts, VESICLE_DEFAULTS } from '../builders/vesicle.js';
import { type BilayerOptions, buildBilayer, buildVesicle, type System, type VesicleOptions } from '../index.js';
import { integerArgument, realArgument } from './arguments.js';
import { addCopolymerCommands } from './build-copolymers.js';
import { addMixtureCommands } from './build-mixture.js';
import { saveSystem } from './build-output.js';
import { addPhospholipidCommand } from './build-phospholipids.js';
import { withExamplesOf } from './subcommand-examples.js';

interface LipidFlags {
  readonly output: string;
  readonly model: LipidModel;
}

function lipidCommand(
  build: Command,
  name: string,
  what: string,
  { density, seed }: { density: number; seed: number },
): Command {
  return build
    .command(name)
    .description(`${what} of model lipids (types: 1 head, 2 tail, 3 water)`)
    .option('-o, --output <file>', 'the data file', `${name}.data`)
    .addOption(
      new Option('--model <name>', 'DPD lipids in water, or three beads without it')
        .choices(Object.keys(LIPID_MODELS))
        .default('dpd'),
    )
    .option('--area-per-lipid <area>', `(default: that of no tension, ${byModel('areaPerLipid')})`, realArgument)
    .option('--density <beads>', `in a unit of volume, with water (default: ${density})`, realArgument)
    .option('--seed <n>', 'for the random placement', integerArgument, seed);
}

const byModel = (setting: 'areaPerLipid' | 'pivot'): string =>
  [...new Set(Object.values(LIPID_MODELS).map((lipid) => lipid[setting]))].join(' or ');

async function save(name: string, system: System, { output, ...options }: LipidFlags, lipids: string): Promise<void> {
  const settings = Object.entries(options).map(([option, value]) => `${option} ${value}`);
  const atomStyle = system.particles.charges.some((charge) => charge !== 0)
    ? 'full'
    : system.angles.count > 0
      ? 'angle'
      : 'bond';
  await saveSystem(output, system, { title: `A ${name} built by Lamella: ${settings.join(', ')}`, atomStyle }, lipids);
  console.log(`Read it with "atom_style ${atomStyle}" and "special_bonds lj/coul ${system.specialWeights.join(' ')}".`);
}

/** By the name of the command. */
const EXAMPLES: Readonly<Record<string, readonly string[]>> = {
  bilayer: ['--lipids 200 --area-per-lipid 1.3', '--model cooke-deserno --lipids 1000 --height 30'],
  vesicle: ['--radius 8 --box 29'],
  polymersome: ['--box 24 --extra-types 2'],
  micelle: ['--sequence A8B8 --micelles 8 --chains 40'],
  lipids: ['--lipid DPPC --lipids 200'],
  melt: ['100xA12B48'],
  solution: ['20xA30 20xB30 --charge A=1,B=-1 --salt 50 --box 10x10x30'],
  gcm: ['--output gcm.inc'],
};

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
    .action((flags: BilayerOptions & LipidFlags) =>
      save('bilayer', buildBilayer(flags), flags, `${flags.lipids} lipids`),
    );
  lipidCommand(build, 'vesicle', 'a vesicle', VESICLE_DEFAULTS)
    .option('--radius <length>', 'of the surface between the leaflets', realArgument, VESICLE_DEFAULTS.radius)
    .option(
      '--pivot <length>',
      `from there to where the area of a lipid is counted (default: ${byModel('pivot')})`,
      realArgument,
    )
    .option('--box <length>', 'the edge of the cube (default: room for water around the vesicle)', realArgument)
    .action((flags: VesicleOptions & LipidFlags) => {
      const [outer, inner] = leafletCounts(flags);
      return save('vesicle', buildVesicle(flags), flags, `${outer} outer and ${inner} inner lipids`);
    });
  addCopolymerCommands(build);
  addPhospholipidCommand(build);
  addMixtureCommands(build);
  withExamplesOf(build, EXAMPLES);
}
