/** The examples are found in inputs/, and describe themselves, so a new one needs no entry anywhere. */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { openingComment } from '../formats/opening-comment.js';
import { inPackage } from './package-files.js';

export type ExampleKind = 'script' | 'model' | 'program';

export interface Example {
  /** Its folder's, or FOLDER/STEM if it is one of several there. */
  readonly name: string;
  readonly kind: ExampleKind;
  readonly folder: string;
  readonly file: string;
  readonly summary: string;
  /** To be typed in a copy of the folder. */
  readonly commands: readonly string[];
}

const KINDS: readonly { kind: ExampleKind; pattern: RegExp; command(stem: string): string }[] = [
  { kind: 'script', pattern: /^in\.(.+)/, command: (stem) => `lamella run in.${stem}` },
  { kind: 'model', pattern: /(.+)\.toml$/, command: (stem) => `lamella field ${stem}.toml` },
  { kind: 'program', pattern: /(.+)\.ts$/, command: (stem) => `node ${stem}.mjs` },
];

function examplesIn(folder: string): Example[] {
  const files = readdirSync(inPackage('inputs', folder)).sort();
  const found = KINDS.flatMap(({ kind, pattern, command }) =>
    files.flatMap((file) => {
      const stem = pattern.exec(file)?.[1];
      if (!stem) return [];
      const { summary, commands } = openingComment(readFileSync(inPackage('inputs', folder, file), 'utf8'));
      return { stem, kind, folder, file, summary, commands: commands.length > 0 ? commands : [command(stem)] };
    }),
  );
  return found.map(({ stem, ...example }, place) => {
    if (found.findIndex((other) => other.stem === stem) < place)
      return { ...example, name: `${folder}/${example.file}` };
    return { ...example, name: stem === folder || found.length === 1 ? folder : `${folder}/${stem}` };
  });
}

export const allExamples = (): Example[] =>
  readdirSync(inPackage('inputs'), { withFileTypes: true })
    .flatMap((entry) => (entry.isDirectory() ? entry.name : []))
    .sort()
    .flatMap(examplesIn);

/** All the files of an example's folder, by name. A program also comes compiled, since Node 20 runs no TypeScript. */
export function exampleFiles(folder: string): Map<string, Buffer> {
  const source = inPackage('inputs', folder);
  const files = new Map<string, Buffer>();
  for (const path of readdirSync(source, { recursive: true, encoding: 'utf8' }).sort()) {
    if (!statSync(join(source, path)).isFile()) continue;
    const name = path.replaceAll('\\', '/');
    files.set(name, readFileSync(join(source, name)));
    if (name.endsWith('.ts'))
      files.set(name.replace(/ts$/, 'mjs'), readFileSync(inPackage('dist/inputs', folder, name.replace(/ts$/, 'js'))));
  }
  return files;
}
