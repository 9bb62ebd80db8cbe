/** The samples of umbrella windows, as text: a few lines about them, then a row for each sample. */
import { MOST_WINDOWS, type SampledWindow } from '../../forcefields/collective/umbrella.js';
import { checkNumber, LamellaError, warnOnConsole } from '../errors.js';
import { currentHost } from '../host/host.js';
import { readNumberTable } from './number-table.js';
import { parseReal } from './numbers.js';
import { saveLines } from './text.js';

export interface UmbrellaSamples {
  /** Its name. */
  readonly variable: string;
  readonly kT: number;
  readonly windows: readonly SampledWindow[];
}

const FORMAT = 'lamella-umbrella';
const VERSION = 1;
const COLUMNS = ['sample', 'centre', 'stiffness', 'value'];

/** @internal */
export const umbrellaHeader = (variable: string, kT: number): string[] => [
  `# ${FORMAT} ${VERSION}`,
  `# variable ${variable.replace(/\s+/g, ' ')}`,
  `# kT ${kT}`,
  `# ${COLUMNS.join(' ')}`,
];

/** @internal The rows of the samples from `first` on. They count from 1 in each window. */
export function* umbrellaRows(windows: readonly SampledWindow[], first = 0): Generator<string> {
  let skipped = first;
  for (const { centre, stiffness, values } of windows) {
    for (let at = skipped; at < values.length; at++)
      yield `${at + 1} ${centre} ${stiffness} ${Number(values[at].toPrecision(9))}`;
    skipped = Math.max(0, skipped - values.length);
  }
}

export function writeUmbrellaFile(path: string, { variable, kT, windows }: UmbrellaSamples): void {
  saveLines(path, 'replace', [...umbrellaHeader(variable, kT), ...umbrellaRows(windows)]);
}

/** @internal Samples can be joined or compared only if they are of one variable at one temperature. */
export function checkAlike(a: Omit<UmbrellaSamples, 'windows'>, b: Omit<UmbrellaSamples, 'windows'>): void {
  if (a.variable === b.variable && Math.abs(a.kT - b.kT) < 1e-6 * a.kT) return;
  throw new LamellaError(
    `some samples are of "${a.variable}" at kT ${a.kT}, and others of "${b.variable}" at kT ${b.kT}`,
    'Analyse them apart.',
  );
}

/** The windows of all the files together. A window ends where the centre or the stiffness changes, or the count starts again. */
export function readUmbrellaFiles(
  paths: readonly string[],
  { onWarning = warnOnConsole }: { onWarning?(message: string): void } = {},
): UmbrellaSamples {
  const twice = paths.find((path, at) => paths.slice(0, at).some((other) => currentHost().isSameFile(path, other)));
  if (twice) throw new LamellaError(`"${twice}" is named twice`, 'Name it once, or its errors would be too small.');
  const windows: { centre: number; stiffness: number; values: number[] }[] = [];
  let common: Omit<UmbrellaSamples, 'windows'> | undefined;
  for (const path of paths) {
    let header: { variable?: string; kT?: number } | undefined;
    let lastSample = Infinity;
    readNumberTable(path, {
      warn: onWarning,
      comment(text) {
        const [key, ...words] = text.split(/[\s;]+|,(?!\d)|(?<!\d),/).filter(Boolean);
        if (key === FORMAT && Number(words[0]) !== VERSION)
          throw new LamellaError(
            `the file has the version ${words[0]}, and this Lamella reads ${VERSION}`,
            'Update Lamella.',
          );
        if (key === FORMAT) header = {};
        else if (header && key === 'variable') header.variable ??= words.join(' ');
        else if (header && key === 'kT') header.kT ??= checkNumber('kT', parseReal('kT', words.join(' ')), 'positive');
      },
      row(numbers) {
        const { variable, kT } = header ?? {};
        if (variable === undefined || kT === undefined || numbers.length !== COLUMNS.length) {
          throw new LamellaError(
            'this is not a file of umbrella samples',
            `Name one that fix umbrella wrote. It starts with "# ${FORMAT} ${VERSION}", "# variable NAME" and "# kT NUMBER", and its columns are: ${COLUMNS.join(' ')}.`,
          );
        }
        common ??= { variable, kT };
        checkAlike(common, { variable, kT });
        const [sample, centre, stiffness, value] = numbers;
        const last = windows.at(-1);
        if (last && sample > lastSample && centre === last.centre && stiffness === last.stiffness)
          last.values.push(value);
        else if (windows.length < 2 * MOST_WINDOWS) windows.push({ centre, stiffness, values: [value] });
        else
          throw new LamellaError(
            `there are over ${2 * MOST_WINDOWS} windows`,
            'Keep the rows of each window together, in order of time.',
          );
        lastSample = sample;
      },
    });
  }
  if (!common) throw new LamellaError('no file of umbrella samples is named', 'Name at least one.');
  return { ...common, windows: windows.map((window) => ({ ...window, values: Float64Array.from(window.values) })) };
}
