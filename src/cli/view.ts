import { basename } from 'node:path';
import type { Command } from 'commander';
import type { AtomStyle } from '../index.js';
import { atomStyleOption, portOption } from './arguments.js';
import { withExample } from './help.js';

interface ViewFlags {
  readonly data?: string;
  readonly atomStyle?: AtomStyle;
  readonly port?: number;
}

export function addViewCommand(program: Command): void {
  const command = program
    .command('view')
    .description('show a trajectory, a data file or a gridded field in a browser')
    .argument('<file>', 'a dump, XYZ, DCD or H5MD file, a data file, a stress file or a field file')
    .option('--data <file>', 'the data file of the run, for bonds and for what the trajectory lacks')
    .addOption(atomStyleOption())
    .addOption(portOption())
    .action(view);
  withExample(command, 'lamella view bilayer.lammpstrj --data bilayer.data', 'lamella view bilayer-stress.h5');
}

async function view(path: string, flags: ViewFlags): Promise<void> {
  const [{ showFile }, { routesOf }, { assetsOf, readStretch }, { servePage }] = await Promise.all([
    import('../viewer/file-showing.js'),
    import('../viewer/routes.js'),
    import('./page-files.js'),
    import('./page-server.js'),
  ]);
  const onWarning = (message: string): void => console.error(`WARNING: ${message}`);
  const showing = await showFile(path, basename(path), { ...flags, readStretch, onWarning });
  const { address } = await servePage(routesOf(showing, assetsOf('viewer')), flags.port);
  console.log(`Open ${address} in a browser. Ctrl-C ends the viewer.`);
}
