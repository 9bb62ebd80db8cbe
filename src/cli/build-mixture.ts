/** `lamella build melt`, `solution` and `gcm`. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { GAUSSIAN_CORE_DEFAULTS } from '../../forcefields/pair/gaussian-core.js';
import { MIXTURE_DEFAULTS } from '../builders/mixture.js';
import { saveLines } from '../formats/text.js';
import { buildMixture, type GaussianCoreOptions, gaussianCoreParameters, type MixtureOptions } from '../index.js';
import { boxArgument, integerArgument, realArgument } from './arguments.js';
import { makeFolderFor, saveSystem } from './build-output.js';

type Chains = NonNullable<MixtureOptions['chains']>;
type Charges = NonNullable<MixtureOptions['charges']>;

function chainArgument(word: string, earlier: Chains = []): Chains {
  const [, count, sequence] = /^(\d+)[x*:](.*)$/s.exec(word) ?? [];
  if (count) return [...earlier, { count: Number(count), sequence }];
  throw new InvalidArgumentError('Write the number of chains and their sequence, such as 100xA12B48.');
}

function chargeArgument(word: string, earlier: Charges = {}): Charges {
  const entries = word.split(',').map((entry) => {
    const [, letter, charge] = /^([A-Z])=(.*)$/s.exec(entry) ?? [];
    if (letter) return [letter, realArgument(charge)];
    throw new InvalidArgumentError('Write a letter and its charge, such as A=-1 or A=1,B=-1.');
  });
  return { ...earlier, ...Object.fromEntries(entries) };
}

function addMixture(build: Command, name: 'melt' | 'solution', description: string): void {
  const solvent = name === 'solution';
  const box = new Option(
    '--box <edges>',
    `such as 20 or 10x10x30${solvent ? '' : ' (default: a cube at the density)'}`,
  );
  build
    .command(name)
    .description(description)
    .argument(
      solvent ? '[chains...]' : '<chains...>',
      'numbers and sequences, such as 100xA12B48 or 20xC(AB2)10',
      chainArgument,
    )
    .option('-o, --output <file>', 'the data file', `${name}.data`)
    .option('--charge <letter=q>', 'of a kind of bead; may be repeated', chargeArgument)
    .addOption(
      new Option('--counterions <for>', 'each chain, the net charge, or none')
        .choices(['each', 'net', 'none'])
        .default(MIXTURE_DEFAULTS.counterions),
    )
    .option('--salt <pairs>', 'of monovalent ions', integerArgument, MIXTURE_DEFAULTS.salt)
    .addOption(box.argParser(boxArgument).makeOptionMandatory(solvent))
    .option('--density <beads>', 'in a unit of volume', realArgument, MIXTURE_DEFAULTS.density)
    .option('--walls', 'put sheets of beads in the two z faces')
    .option('--layer <thickness>', 'start the chains within it, across the middle of z', realArgument)
    .option('--bond-length <length>', 'of each step of a chain', realArgument, MIXTURE_DEFAULTS.bondLength)
    .option('--seed <n>', 'for the random placement', integerArgument, MIXTURE_DEFAULTS.seed)
    .action(async (chains: Chains, flags: MixtureOptions & { charge?: Charges; output: string }) => {
      const { system, typeNames } = buildMixture({ ...flags, chains, solvent, charges: flags.charge });
      const counts = typeNames.map(
        (own, row) => `${row + 1} ${own} (${system.particles.types.filter((type) => type === row + 1).length})`,
      );
      await saveSystem(
        flags.output,
        system,
        { title: `A ${name} built by Lamella: types ${counts.join(', ')}`, atomStyle: 'full' },
        `types ${counts.join(', ')}`,
      );
      console.log(`Read it with "atom_style full"${flags.walls ? ' and "boundary p p f"' : ''}.`);
    });
}

function* parameterLines(options: Required<GaussianCoreOptions>): Generator<string> {
  const own = gaussianCoreParameters(options);
  const [strength, sigma, cutoff, bjerrum, ...units] = [
    ...[own.strength, own.sigma, own.cutoff, own.bjerrumLength],
    ...[own.nanometres, own.daltons, own.kilojoulesPerMole, own.picoseconds, own.volts],
  ].map((value) => Number(value.toPrecision(6)));
  yield `# Gaussian-core beads of ${options.moleculesPerBead} molecules at ${options.temperature} K and density ${options.density} (Ye and others 2024).`;
  yield `# The lj units are ${['nm', 'u', 'kJ/mol', 'ps', 'V'].map((unit, place) => `${units[place]} ${unit}`).join(', ')}.`;
  for (const [name, value] of Object.entries({ A: strength, sigma, cutoff, bjerrum }))
    yield `variable ${name} index ${value}`;
  // biome-ignore-start lint/suspicious/noTemplateCurlyInString: these are variables of the script
  yield 'dielectric $(1/v_bjerrum)';
  yield 'pair_style gcm/coul/long ${cutoff}';
  yield 'pair_coeff * * ${A} ${sigma} ${sigma}';
  // biome-ignore-end lint/suspicious/noTemplateCurlyInString: these are variables of the script
}

export function addMixtureCommands(build: Command): void {
  addMixture(build, 'melt', 'chains, with their ions');
  addMixture(build, 'solution', 'chains and salt in solvent');
  const defaults = GAUSSIAN_CORE_DEFAULTS;
  build
    .command('gcm')
    .description('the parameters of the Gaussian core model, as lines for a script to include')
    .option('-o, --output <file>', 'write them to a file as well')
    .option('--temperature <kelvin>', 'of the model', realArgument, defaults.temperature)
    .option('--density <beads>', 'in a cube of one diameter', realArgument, defaults.density)
    .option('--molecules-per-bead <n>', 'of water', realArgument, defaults.moleculesPerBead)
    .option('--permittivity <value>', 'relative, at that temperature', realArgument, defaults.permittivity)
    .option(
      '--inverse-compressibility <value>',
      'dimensionless, at that temperature',
      realArgument,
      defaults.inverseCompressibility,
    )
    .action(async ({ output, ...options }: Required<GaussianCoreOptions> & { output?: string }) => {
      const lines = [...parameterLines(options)];
      console.log(lines.join('\n'));
      if (!output) return;
      await makeFolderFor(output);
      saveLines(output, 'replace', lines);
    });
}
