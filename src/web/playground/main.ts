/** The page of `lamella playground`. */
import type { PlaygroundContents } from '../../report/playground-contents.js';
import { block, button, element, wholeNumber } from '../shared/dom.js';
import type { News } from './messages.js';
import { Closed, RemoteEngine, unpackEngine } from './remote-engine.js';
import { Results } from './results.js';
import { Workbench } from './workbench.js';
import './playground.css';

const MILLISECONDS_BETWEEN_LOOKS = 100;
const STATUS_NAMES = { running: 'Running', finished: 'Finished', stopped: 'Stopped', failed: 'Failed' };

const textIn = (id: string): string => document.getElementById(id)?.textContent ?? '';
const { version, examples } = JSON.parse(textIn('contents')) as PlaygroundContents;
const engineAddress = unpackEngine(textIn('engine'));

const complaint = element('p', { className: 'notice fault', role: 'alert', hidden: true });
const workbench = new Workbench(examples, complain);
const control = Object.assign(button('Run', toggle, 'Ctrl+Enter'), { className: 'primary' });
const [state, subject, pace] = [element('b', { role: 'status' }), element('code'), element('span')];
const bar = element('progress', { hidden: true, ariaLabel: 'Progress of this run' });
const welcome = block(
  'welcome',
  element('h2', {}, 'Molecular dynamics, in this page'),
  element(
    'p',
    {},
    'Choose an example, change what you like, and press Run. The beads, the thermo output and the stress profile appear here as it goes.',
  ),
  element(
    'p',
    {},
    'It is the engine of the command line, and it runs on your own processor. Nothing is sent anywhere.',
  ),
  element('small', {}, `Lamella ${version}`),
);
const stage = element('main', {}, complaint, welcome);

let current: { engine: RemoteEngine; results: Results; phase: 'running' | 'stopping' | 'ended' } | undefined;

function complain(message: string): void {
  [complaint.textContent, complaint.hidden] = [message, false];
  complaint.scrollIntoView({ block: 'nearest' });
}

function threadsNote(): HTMLElement {
  const cores = navigator.hardwareConcurrency;
  const [text, title] = crossOriginIsolated
    ? [cores > 1 ? `up to ${cores} threads` : '1 thread', 'Results do not depend on the number of threads.']
    : ['1 thread', 'Threads need a cross-origin isolated page, such as "lamella playground" serves.'];
  return element('small', { className: 'threads', title }, text);
}

function describe({ status, progress }: Pick<News, 'status' | 'progress'>): void {
  const name = STATUS_NAMES[status];
  if (state.textContent !== name) [state.textContent, state.className] = [name, status];
  const { done = 0, steps = 1, seconds = 0 } = progress ?? {};
  [bar.hidden, bar.value] = [status !== 'running', done / steps];
  pace.textContent =
    status === 'running' && seconds > 0
      ? `${wholeNumber(done)} of ${wholeNumber(steps)} steps, ${wholeNumber(Math.round(done / seconds))} a second`
      : '';
}

async function follow(engine: RemoteEngine, results: Results): Promise<void> {
  const { job } = workbench;
  subject.textContent = job.script;
  await engine.call('start', job);
  for (;;) {
    const news = await engine.call('news', results.column);
    results.show(news);
    describe(news);
    if (news.status !== 'running') {
      for (const { isFault, location } of news.notices.toReversed())
        if (isFault && location) workbench.markFault(location);
      return;
    }
    await new Promise((resolve) => setTimeout(resolve, MILLISECONDS_BETWEEN_LOOKS));
  }
}

async function run(): Promise<void> {
  control.disabled = true;
  const engine = new RemoteEngine(await engineAddress);
  current?.engine.close();
  current?.results.close();
  const results: Results = new Results({
    read: (path) => engine.call('read', path),
    async recolour() {
      if (own.phase === 'ended' && engine.isOpen) results.show(await engine.call('news', results.column));
    },
  });
  const own: NonNullable<typeof current> = { engine, results, phase: 'running' };
  current = own;
  Object.assign(control, { textContent: 'Stop', className: '', disabled: false });
  complaint.hidden = true;
  workbench.clearFaults();
  stage.replaceChildren(complaint, results.element);
  stage.scrollIntoView({ behavior: 'smooth', block: 'start' });
  describe({ status: 'running' });
  try {
    await follow(engine, results);
  } catch (error) {
    engine.close();
    describe({ status: error instanceof Closed ? 'stopped' : 'failed' });
    if (!(error instanceof Closed)) complain((error as Error).message);
  }
  own.phase = 'ended';
  Object.assign(control, { textContent: 'Run', className: 'primary' });
}

/** The first stop ends the run on a whole step, and keeps its files. The second is for an engine that is too busy to hear. */
function toggle(): void {
  if (current?.phase === 'running') {
    [current.phase, control.textContent] = ['stopping', 'Stop now'];
    current.engine.call('stop').catch(() => undefined);
  } else if (current?.phase === 'stopping') current.engine.close();
  else run().catch((error: Error) => complain(`This browser cannot run the engine: ${error.message}`));
}

addEventListener('keydown', (event) => {
  if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  control.click();
});

const heading = element('h1', {}, 'Lamella ', element('span', {}, 'playground'));
document.body.append(
  element('header', {}, heading, workbench.choice, control, block('status', state, subject, pace), threadsNote(), bar),
  workbench.element,
  stage,
);
