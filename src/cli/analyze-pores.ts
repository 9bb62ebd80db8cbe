import type { Command } from 'commander';

export function addPoreCommands(_program: Command): void {}
