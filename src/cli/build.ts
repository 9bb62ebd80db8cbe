import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import { BILAYER_DEFAULTS } from '../builders/bilayer.js';
import { type BilayerOptions, buildBilayer, writeDataFile } from '../index.js';
import { integerArgument, realArgument } from './arguments.js';

export function addBuildCommand(program: Command): void {
  const { lipids, areaPerLipid, height, density, seed } = BILAYER_DEFAULTS;
  program
    .command('build')
    .description('write a starting state as a LAMMPS data file')
    .command('bilayer')
    .description('a flat bilayer of DPD lipids in water (types: 1 head, 2 tail, 3 water)')
    .option('-o, --output <file>', 'the data file', 'bilayer.data')
    .option('--lipids <n>', 'in both leaflets together', integerArgument, lipids)
    .option('--area-per-lipid <area>', 'sets the width of the box', realArgument, areaPerLipid)
    .option('--height <length>', 'of the box, along the normal', realArgument, height)
    .option('--density <beads>', 'in a unit of volume', realArgument, density)
    .option('--seed <n>', 'for the random placement', integerArgument, seed)
    .action(async ({ output, ...options }: Required<BilayerOptions> & { output: string }) => {
      const system = buildBilayer(options);
      // If the folder cannot be made, writing the file says why.
      await mkdir(dirname(output), { recursive: true }).catch(() => undefined);
      const settings = Object.entries(options).map(([name, value]) => `${name} ${value}`);
      writeDataFile(output, system, { title: `DPD bilayer built by Lamella: ${settings.join(', ')}` });
      const box = system.box.lengths.map((length) => Number(length.toFixed(3))).join(' x ');
      console.log(`Wrote ${output}: ${options.lipids} lipids, ${system.particles.count} beads in all, box ${box}.`);
      console.log('Read it with "atom_style angle" and "special_bonds lj/coul 1 1 1".');
    });
}
