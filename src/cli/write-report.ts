import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { LamellaError } from '../errors.js';
import { saveLines } from '../formats/text.js';
import { currentHost } from '../host/host.js';
import { reportPage } from '../report/html/page.js';
import { draftReport, type ReportOptions, type RunFile } from '../report/html/report.js';
import { MANIFEST } from './package-files.js';
import { assetsOf, readStretch } from './page-files.js';

export interface ReportFlags extends Pick<ReportOptions, 'data' | 'atomStyle' | 'skip' | 'merge' | 'middle'> {
  readonly output?: string;
  readonly title?: string;
  readonly frame?: string;
}

const runFile = (path: string): RunFile => ({
  path,
  name: basename(path),
  modified: existsSync(path) ? statSync(path).mtimeMs : 0,
});

export async function writeReport(path: string, flags: ReportFlags): Promise<void> {
  const host = currentHost();
  const isFile = host.fileSize(path) !== undefined;
  const { output = join(isFile ? dirname(path) : path, 'report.html'), title = basename(resolve(path)) } = flags;
  if (!/\.html?$/i.test(output))
    throw new LamellaError(`"${output}" would hold HTML`, 'Use a name that ends in .html.');
  const inFolder = (): string[] =>
    host.namesIn(path).flatMap((name) => (/^\.|\.(html?|part)$/i.test(name) ? [] : join(path, name)));
  const files = (isFile ? [path] : inFolder()).filter((each) => host.fileSize(each)).map(runFile);
  const draft = await draftReport(files, {
    ...flags,
    frame: flags.frame === undefined ? undefined : runFile(flags.frame),
    readStretch,
    onWarning: (message) => console.error(`WARNING: ${message}`),
  });
  if (!draft) {
    throw new LamellaError(
      `"${path}" holds no log, stress file, field file, results, trajectory or data file that can be read`,
      'Name the folder that the run wrote to, or its log. Folders within it are not searched.',
    );
  }
  saveLines(output, 'replace', [reportPage(draft, title, MANIFEST.version, assetsOf('report'))]);
  console.log(`Wrote the report to ${resolve(output)}`);
}
