import type { Command } from 'commander';

export function addFieldCommand(_program: Command): void {}
