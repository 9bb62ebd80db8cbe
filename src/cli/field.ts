import type { Command } from 'commander';
import type { ScriptOptions } from '../index.js';
import { addBridgeCommands } from './field-bridge.js';
import { addExportCommand } from './field-export.js';
import { addSolveCommand } from './field-solve.js';
import { withExample } from './help.js';

export function addFieldCommand(program: Command, variables: ScriptOptions['variables']): void {
  const field = withExample(
    program.command('field'),
    'lamella field gyroid.toml',
    'lamella field solve --help',
  ).description('field theory of polymers: solve a MODEL.toml, and go between fields and particles');
  addSolveCommand(field);
  addExportCommand(field);
  addBridgeCommands(field, variables);
}
