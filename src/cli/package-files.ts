import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);

export const MANIFEST = require('lamella/package.json') as Readonly<Record<'version' | 'description', string>>;

/** The place of a file that the package ships, wherever it is installed. */
export const inPackage = (...parts: string[]): string =>
  join(dirname(require.resolve('lamella/package.json')), ...parts);
