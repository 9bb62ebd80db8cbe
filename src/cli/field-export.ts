import type { Command } from 'commander';
import { type Crystal, crystalNamed } from '../fields/periodic/crystals.js';
import { type FieldFile, type FieldTheoryModel, LamellaError, readFieldFile, writePscfGrid } from '../index.js';
import { makeFolderFor } from './build-output.js';
import { namedAfter, protect, warn } from './field-files.js';
import { withExample } from './help.js';

export function addExportCommand(field: Command): void {
  withExample(field.command('export'), 'lamella field export gyroid.h5')
    .description("write fields and densities as PSCF's grid files, NAME.w.rf and NAME.c.rf")
    .argument('<fields>', 'the HDF5 file')
    .option('--output <name>', "in place of the file's own")
    .action(exportGrids);
}

/** That whose space group the fields were held to. */
function crystalOf({ model, result }: FieldFile): Crystal | undefined {
  const { cell: { phase = '', symmetry } = {}, post } = (model ?? {}) as Partial<FieldTheoryModel>;
  const crystal = crystalNamed(phase.toLowerCase());
  return !symmetry && !post && crystal?.lattice === result?.lattice ? crystal : undefined;
}

async function exportGrids(
  path: string,
  { output = namedAfter(path, '') }: { readonly output?: string },
): Promise<void> {
  const file = await readFieldFile(path);
  if (file.geometry !== 'periodic')
    throw new LamellaError(`"${path}" holds a ${file.geometry} mesh`, "PSCF's grid files hold periodic cells.");
  if (file.result?.converged === false) warn(`the fields in "${path}" have not converged.`);
  const [types, lattice] = [Object.keys(file.densities), file.result?.lattice];
  await makeFolderFor(output);
  for (const [letter, arrays] of Object.entries({ w: file.fields, c: file.densities })) {
    const name = `${output}.${letter}.rf`;
    protect(name, path);
    const columns = types.map((type) => arrays[type]);
    writePscfGrid(name, {
      ...file,
      columns,
      group: crystalOf(file)?.groupName,
      lattice: typeof lattice === 'string' ? lattice : undefined,
    });
    console.log(`Wrote ${name}: the ${letter === 'w' ? 'fields' : 'densities'} of ${types.join(', ')}.`);
  }
}
