import { type Command, Option } from 'commander';
import { checkInteger, checkNumber } from '../errors.js';
import { type ChargeProfileOptions, chargeProfile, openTrajectory, readDataFile, UNITS } from '../index.js';
import { AXIS_NAMES, triple } from '../kernel/vector.js';
import { chargeCsv, chargeText } from '../report/charge-text.js';
import { after } from './analyze-frames.js';
import { integerArgument, listOf, realArgument } from './arguments.js';
import { checkOutputFlags, handOver, type OutputFlags, withOutputOptions } from './profile-output.js';

interface ChargeFlags extends ChargeProfileOptions, OutputFlags {
  readonly data: string;
  readonly axis: 'x' | 'y' | 'z';
  readonly units: keyof typeof UNITS;
  readonly dielectric: number;
  readonly skip: number;
}

export function addChargeCommand(analyze: Command): void {
  const command = analyze
    .command('charge')
    .alias('potential')
    .description('profiles of the density of charge and of the electrostatic potential')
    .argument('<trajectory>', 'a dump, XYZ, DCD or H5MD file with at least the charged particles')
    .requiredOption('--data <file>', 'the data file of the run, for types and charges')
    .addOption(
      new Option('--boundary <kind>', 'beyond the faces').choices(['periodic', 'slab', 'plates']).makeOptionMandatory(),
    )
    .option('--voltage <potential>', 'of the lower plate', realArgument)
    .option('--dielectric <value>', 'as in the script', realArgument, 1)
    .addOption(new Option('--units <style>', 'as in the script').choices(Object.keys(UNITS)).default('lj'))
    .option(
      '--radii <lengths>',
      'of Gaussian charges: one, or one for each type (default: points)',
      listOf(realArgument),
    )
    .addOption(new Option('--axis <axis>', 'of the profile').choices(['x', 'y', 'z']).default('z'))
    .option('--bins <n>', 'along it', integerArgument, 100)
    .option('--center <types>', 'keep these in the middle, such as 1,2', listOf(integerArgument))
    .option('--skip <frames>', 'leave out the first frames', integerArgument, 0);
  withOutputOptions(command, 'draw the profiles').action(reportCharge);
}

async function reportCharge(path: string, flags: ChargeFlags): Promise<void> {
  const { data, axis, units, dielectric, boundary, center = [], radii } = flags;
  checkOutputFlags(flags, path, data);
  const warnings: string[] = [];
  const onWarning = (message: string): void => void warnings.push(message);
  const boundaries = triple((each) => (AXIS_NAMES[each] === axis && boundary !== 'periodic' ? 'fixed' : 'periodic'));
  const system = await readDataFile(data, { units: UNITS[units], boundaries, onWarning });
  system.dielectric = checkNumber('the dielectric constant', dielectric, 'positive');
  const { charges, types } = system.particles;
  const needed = (index: number): boolean => charges[index] !== 0 || center.includes(types[index]);
  const frames = await openTrajectory(path, system, { velocities: false, needed, onWarning });
  const profile = chargeProfile(after(checkInteger('--skip', flags.skip, 0), frames), system, flags);
  const assumptions = `${units} units, dielectric ${dielectric}, boundary ${boundary}, ${radii ? 'Gaussian' : 'point'} charges`;
  await handOver(flags, {
    ...{ result: profile, warnings, headline: `Taking ${assumptions}` },
    text: () => chargeText(profile, axis, assumptions),
    csv: () => chargeCsv(profile, axis),
    figure: async () => (await import('../report/charge-figure.js')).chargeFigure(profile, axis),
  });
}
