import { readdirSync, readFileSync } from 'node:fs';

function licenceIn(folder: string): string {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  const text = file
    ? readFileSync(`${folder}/${file}`, 'utf8')
    : /^(?:#+ )?licen[cs]e[^\n]*\n(?:-+\n)?(.+)/ims.exec(readFileSync(`${folder}/README.md`, 'utf8'))?.[1];
  if (!text) throw new Error(`${folder} has no licence text, so it cannot be bundled.`);
  return text.replaceAll('\r', '').trim();
}

/** A comment with the licences of the packages that these files belong to. It goes wherever a page is copied. */
export function licenceNotices(paths: readonly string[]): string {
  const folders = new Set(paths.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8')) as Record<string, string>;
    return `Includes ${name} ${version}:\n\n${licenceIn(folder)}`;
  });
  const text = [`Lamella:\n\n${licenceIn('.')}`, ...notices].join('\n\n');
  return `/*!\n${text.replaceAll('*/', '* /')}\n*/\n`;
}
