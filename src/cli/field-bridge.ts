import type { Command } from 'commander';
import { fieldModelLines, placed } from '../formats/field-model.js';
import { saveLines } from '../formats/text.js';
import { currentHost } from '../host/host.js';
import { LamellaError, type Point, readFieldFile, type ScriptOptions, sampleParticles } from '../index.js';
import { boxArgument, integerArgument, realArgument } from './arguments.js';
import { makeFolderFor, saveSystem } from './build-output.js';
import { iterationLine, loadModel, namedAfter, protect, warn } from './field-files.js';
import { fieldModelOfScript } from './field-script.js';
import { withExample } from './help.js';

export function addBridgeCommands(field: Command, variables: ScriptOptions['variables']): void {
  withExample(field.command('derive'), 'lamella field derive in.melt --output melt.toml')
    .description("write the field model of a script's particle-field or Gaussian-core system")
    .argument('<script>', 'it is read up to its first run, and writes nothing')
    .option('--output <model.toml>', 'where the model goes (default: standard output)')
    .option('--temperature <T>', "in the script's units (default: that of its thermostats)", realArgument)
    .option('--var <name value...>', 'set an index variable')
    .action((path: string, flags: DeriveFlags) => derive(path, flags, variables));
  withExample(field.command('particles'), 'lamella field particles gyroid.toml --cells 2')
    .description('draw chains of beads from the fields of a solved model, into a LAMMPS data file')
    .argument('<model>', 'the TOML file, with a table [particles]')
    .option('--fields <file.h5>', "(default: the model's name)")
    .option('--cells <n>', 'copies of the cell, such as 2 or 3x1x1', boxArgument)
    .option('--seed <n>', 'of the random numbers', integerArgument, 1)
    .option('--output <file>', "the data file (default: the model's name)")
    .action(particles);
}

interface DeriveFlags {
  readonly output?: string;
  readonly temperature?: number;
}

async function derive(
  path: string,
  { output, temperature }: DeriveFlags,
  variables: ScriptOptions['variables'],
): Promise<void> {
  // A model is edited by hand once it is there.
  if (output && currentHost().fileSize(output))
    throw new LamellaError(`"${output}" is there already`, 'Remove it, or give another name.');
  const warnings: string[] = [];
  const model = await fieldModelOfScript(path, {
    variables,
    temperature,
    warn: (message) => void warnings.push(message),
  });
  const comments = [
    `The field model of ${JSON.stringify(path)}. To find an ordered phase, name it in [cell] and leave the size out.`,
    ...warnings.map((message) => `Note: ${message}`),
  ];
  const lines = [...comments.map((comment) => `# ${comment}`), ...fieldModelLines(model)];
  for (const message of warnings) warn(message);
  if (!output) return console.log(lines.join('\n'));
  await makeFolderFor(output);
  saveLines(output, 'replace', lines);
  console.log(`Wrote ${output}.`);
}

interface ParticleFlags {
  readonly fields?: string;
  readonly cells?: Point;
  readonly seed: number;
  readonly output?: string;
}

async function particles(path: string, flags: ParticleFlags): Promise<void> {
  const { fields = namedAfter(path, '.h5'), output = namedAfter(path, '.data') } = flags;
  protect(output, path, fields);
  if (!currentHost().exists(fields))
    throw new LamellaError(`there are no fields in "${fields}"`, `Solve the model first, with: lamella field ${path}`);
  const file = await readFieldFile(fields);
  if (file.result?.converged === false)
    throw new LamellaError(`the fields in "${fields}" have not converged`, 'Go on with --resume first.');
  const model = loadModel(path, file);
  if (model.sweep)
    throw new LamellaError(
      `"${path}" is a sweep of many models`,
      'Leave [sweep] out, and set the values of the point that is wanted.',
    );
  const { system, typeNames, bondLengths } = await sampleParticles(model, file, {
    ...flags,
    onProgress: iterationLine.show,
  })
    .catch((error: unknown) => Promise.reject(placed(error, path)))
    .finally(iterationLine.clear);
  const types = Object.entries(typeNames).map(([type, name]) => `${type} ${name}`);
  await saveSystem(
    output,
    system,
    { title: 'Chains drawn from self-consistent fields by Lamella' },
    `types ${types.join(', ')}`,
  );
  for (const [row, length] of bondLengths.entries())
    console.log(
      `Bond type ${row + 1} is harmonic, with K = ${Number((1.5 / length ** 2).toPrecision(6))} kT and r0 = 0.`,
    );
}
