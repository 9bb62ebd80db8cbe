/** From the files of a run to one page. */
import type { StressAnalysisOptions } from '../../analysis/stress-analysis.js';
import { LamellaError } from '../../errors.js';
import { type FileKind, kindOfFile } from '../../formats/file-kind.js';
import { type RunLog, readLog } from '../../formats/log-reader.js';
import type { BeadSeriesOptions } from '../bead-series.js';
import { Draft } from './draft.js';
import { addLastFrame, type FrameFile } from './frame-section.js';
import { addField, addStress } from './grid-sections.js';
import { addLog, headlineFacts } from './log-sections.js';
import { notice } from './markup.js';
import { addResults, addSpeciesCounts } from './result-sections.js';

export interface RunFile {
  readonly path: string;
  /** What the report calls it. */
  readonly name: string;
  /** When it was last written, on any scale. */
  readonly modified: number;
}

export interface ReportOptions extends BeadSeriesOptions, Pick<StressAnalysisOptions, 'skip' | 'merge' | 'middle'> {
  /** The file for the last frame. By default it is the newest that has beads. */
  readonly frame?: RunFile;
}

type KnownFile = RunFile & { readonly kind: FileKind | undefined };

/** Of each kind. The newest are kept. */
const MOST_FILES = 24;

/** A file that cannot be read is named in the report, and the rest go on. Gives nothing if no file was of use. */
export async function draftReport(given: readonly RunFile[], options: ReportOptions): Promise<Draft | undefined> {
  const [draft, problems]: [Draft, string[]] = [new Draft(), []];
  const attempt = async <T>({ name }: RunFile, work: () => T | Promise<T>): Promise<T | undefined> => {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof LamellaError)) throw error;
      problems.push(`${name} is left out: ${error.message}`);
      return undefined;
    }
  };
  const files: KnownFile[] = [];
  for (const file of given.toSorted((a, b) => b.modified - a.modified))
    files.push({ ...file, kind: await attempt(file, () => kindOfFile(file.path)) });
  const chosen = (what: string, found: readonly KnownFile[]): KnownFile[] => {
    if (found.length > MOST_FILES)
      problems.push(`Only the newest ${MOST_FILES} of ${found.length} ${what} files were read.`);
    return found.slice(0, MOST_FILES).sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
  };
  const ofKind = (kind: FileKind): KnownFile[] =>
    chosen(
      kind,
      files.filter((file) => file.kind === kind),
    );

  const read: [RunFile, RunLog][] = [];
  for (const file of ofKind('log')) await attempt(file, () => read.push([file, readLog(file.path)]));
  const logs = withoutCopies(read);
  for (const [{ name }, log] of logs) addLog(draft, log, logs.length > 1 ? name : undefined);
  if (logs.length === 1) draft.facts.push(['Log', logs[0][0].name], ...headlineFacts(logs[0][1]));
  else if (logs.length > 1) draft.facts.push(['Logs', logs.map(([{ name }]) => name).join(', ')]);
  for (const file of ofKind('stress')) await attempt(file, () => addStress(draft, file.path, file.name, options));
  for (const file of ofKind('field')) await attempt(file, () => addField(draft, file.path, file.name));
  for (const file of ofKind('json')) await attempt(file, () => addResults(draft, file.path, file.name));
  for (const file of chosen(
    'CSV',
    files.filter(({ name }) => /\.csv$/i.test(name)),
  ))
    await attempt(file, () => addSpeciesCounts(draft, file.path, file.name));

  const { frame } = options;
  if (frame) {
    const named = withBeads({ ...frame, kind: await kindOfFile(frame.path) });
    if (!named) throw new LamellaError(`"${frame.path}" holds no beads`, 'Give --frame a trajectory or a data file.');
    await addLastFrame(draft, named, options);
  } else {
    const [newest] = outputsFirst(files, logs);
    if (newest) await attempt(newest, () => addLastFrame(draft, newest, options));
  }

  for (const problem of problems) options.onWarning(problem);
  if (draft.sections.size === 0) return undefined;
  if (problems.length > 0)
    draft.add(
      'Warnings',
      undefined,
      problems.map((problem) => notice(problem)),
    );
  return draft;
}

function withBeads(file: KnownFile): (RunFile & FrameFile) | undefined {
  const kind = (['data', 'lammps', 'xyz', 'dcd', 'h5md'] as const).find((each) => each === file.kind);
  return kind && { ...file, kind };
}

/** What a script read is no last frame, however new a copy has made it look. */
function outputsFirst(files: readonly KnownFile[], logs: readonly [RunFile, RunLog][]): (KnownFile & FrameFile)[] {
  const commands = logs.flatMap(([, { script }]) => script.commands);
  const namedBy = (command: string, { name }: RunFile): boolean =>
    commands.some(([first, path]) => first === command && path?.replace(/^\.\//, '') === name);
  // DCD has no types.
  const rank = ({ isInput, kind }: FrameFile): number => (isInput ? 2 : Number(kind === 'dcd'));
  return files
    .flatMap((file) => withBeads(file) ?? [])
    .map((file) => ({ ...file, isInput: namedBy('read_data', file) && !namedBy('write_data', file) }))
    .sort((a, b) => rank(a) - rank(b));
}

/** Saved screen output repeats a log, timings and all, without its script. */
function withoutCopies(logs: readonly [RunFile, RunLog][]): [RunFile, RunLog][] {
  const timings = ({ runs }: RunLog): string => runs.map(({ loop }) => loop?.seconds ?? '').join('');
  const repeats = (log: RunLog, other: RunLog): boolean =>
    timings(log) !== '' &&
    timings(log) === timings(other) &&
    log.script.commands.length === 0 &&
    other.script.commands.length > 0;
  return logs.filter(([, log]) => !logs.some(([, other]) => repeats(log, other)));
}
