/** What one run shows. */
import { withPlusMinus } from '../../report/thermo.js';
import { BeadView } from '../shared/bead-view.js';
import { block, button, element } from '../shared/dom.js';
import { Plots } from '../shared/plot.js';
import type { News, Notice, StressView } from './messages.js';

const MOST_PRINTED = 200_000;

export interface ResultEvents {
  /** The beads are to be coloured by another column. */
  recolour(): void;
  read(path: string): Promise<Uint8Array<ArrayBuffer>>;
}

const section = (title: string, ...children: Node[]): HTMLElement =>
  element('section', { hidden: true, ariaLabel: title }, element('h2', {}, title), ...children);

const noticeElement = ({ text, isFault }: Notice): HTMLElement =>
  element('p', { className: isFault ? 'notice fault' : 'notice', role: isFault ? 'alert' : null }, text);

const sizeOf = (bytes: number): string =>
  bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;

export class Results {
  readonly element: HTMLElement;
  private readonly view: BeadView;
  private readonly notices = block('notices');
  private readonly profile = new Plots(290);
  private readonly waiting = element('p', { className: 'waiting', hidden: true });
  private readonly stressPlots = new Plots(170);
  private readonly numbers = block('numbers');
  private readonly thermoPlots = new Plots(150);
  private readonly output = element('pre', { tabIndex: 0 });
  private readonly fileList = block('files');
  private readonly beads: HTMLElement;
  private readonly sections = {
    stress: section('Local stress', this.stressPlots.element, this.numbers),
    thermo: section('Thermo output', this.thermoPlots.element),
    files: section('Files', this.fileList),
    output: section('Output', this.output),
  };

  constructor(private readonly events: ResultEvents) {
    this.view = new BeadView({ inScrollingPage: true, onColumn: events.recolour });
    const controls = element('details', {}, element('summary', {}, 'Colours and clipping'), this.view.controls);
    this.beads = element('div', { className: 'beads', hidden: true }, this.view.scene.element, controls);
    this.element = block(
      'results',
      this.notices,
      block('lead', this.waiting, this.profile.element, this.beads),
      ...Object.values(this.sections),
    );
  }

  get column(): string | undefined {
    return this.view.column;
  }

  /** A browser allows few scenes at a time, and frees them late. */
  close(): void {
    const context = this.view.scene.element.querySelector('canvas')?.getContext('webgl2');
    context?.getExtension('WEBGL_lose_context')?.loseContext();
    this.element.remove();
  }

  notify(notices: readonly Notice[]): void {
    if (this.notices.textContent !== notices.map(({ text }) => text).join(''))
      this.notices.replaceChildren(...notices.map(noticeElement));
  }

  show({ status, notices, beads, stress, thermo, printed, files }: News): void {
    this.notify(notices);
    this.beads.hidden &&= !beads;
    if (beads) this.view.show(beads);
    if (stress) this.showStress(stress, status !== 'running');
    if (thermo) {
      this.sections.thermo.hidden = thermo.length === 0;
      this.thermoPlots.show(thermo);
    }
    if (printed) this.print(printed);
    this.sections.files.hidden = files.length === 0;
    this.fileList.replaceChildren(...files.map(({ path, size }) => this.downloader(path, size)));
  }

  /** Warnings about too few blocks would only flicker while blocks are still coming. */
  private showStress({ file, charts, quantities, balance, warnings }: StressView, isFinal: boolean): void {
    const isEmpty = charts.length === 0;
    [this.waiting.hidden, this.sections.stress.hidden] = [!isEmpty, isEmpty];
    this.waiting.textContent = isFinal
      ? warnings.join('\n')
      : `The stress profile comes with the first block of ${file}.`;
    this.profile.show(charts.slice(0, 1));
    this.stressPlots.show(charts.slice(1));
    const rows = quantities.map((quantity) =>
      element(
        'tr',
        {},
        element('th', { scope: 'row' }, quantity.name),
        ...[withPlusMinus(quantity), quantity.unit].map((text) => element('td', {}, text)),
      ),
    );
    this.numbers.replaceChildren(
      element('table', {}, element('tbody', {}, ...rows)),
      element('p', {}, element('b', {}, 'Balance: '), balance ?? ''),
      ...(isFinal ? warnings : []).map((text) => noticeElement({ text, isFault: false })),
    );
  }

  private print(text: string): void {
    const { output } = this;
    const follows = output.scrollTop + output.clientHeight >= output.scrollHeight - 4;
    const whole = output.textContent + text;
    output.textContent =
      whole.length > MOST_PRINTED ? `The start is in log.lammps alone.\n...${whole.slice(-MOST_PRINTED / 2)}` : whole;
    this.sections.output.hidden = false;
    if (follows) output.scrollTop = output.scrollHeight;
  }

  private downloader(path: string, size: number): HTMLElement {
    const made = button(
      path,
      async () => {
        const href = URL.createObjectURL(
          new Blob([await this.events.read(path)], { type: 'application/octet-stream' }),
        );
        element('a', { href, download: path.replace(/.*\//, '') }).click();
        setTimeout(() => URL.revokeObjectURL(href), 60_000);
      },
      `Save ${path}`,
    );
    made.append(' ', element('small', {}, sizeOf(size)));
    return made;
  }
}
