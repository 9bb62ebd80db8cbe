import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { runScript } from '../../src/index.js';

export async function outputOf(script, options = {}) {
  let output = '';
  await runScript(script, { ...options, screen: (text) => (output += text) });
  return output;
}

/** A folder that lasts as long as the test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'lamella-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The same, made the working folder. */
export function enterScratchFolder() {
  const [before, folder] = [process.cwd(), scratchFolder()];
  process.chdir(folder);
  onTestFinished(() => process.chdir(before));
  return folder;
}

/** Eight lines that leave a small DPD fluid ready to run. */
export const FLUID = `region cube block 0 4 0 4 0 4
create_box 2 cube
create_atoms 1 random 100 1 NULL
create_atoms 2 random 92 2 NULL
mass * 1
pair_style dpd 1 1 3
pair_coeff * * 25 4.5
fix move all nve
`;
