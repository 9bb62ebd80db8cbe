import UPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import type { Chart, Curve, Numbers } from '../../report/chart.js';
import { colourOfKind, cssColour } from './colours.js';
import { block, element, shortNumber } from './dom.js';

const FONT = '12px system-ui, sans-serif';
const [MUTED, GRID, SHADE, MEAN] = ['#5b6575', '#eceff3', '#009e7316', '#00684c'];
/** The first point is left off the scale if it lies further from the rest than this many times their span. */
const FAR_OFF = 4;

const withGaps = (values: Numbers): (number | null)[] =>
  Array.from(values, (value) => (Number.isFinite(value) ? value : null));

/** The curves, then the two edges of each band. */
function dataOf({ x, curves }: Chart): UPlot.AlignedData {
  const edges = curves.flatMap(({ values, errors }) =>
    errors ? [1, -1].map((side) => Array.from(values, (value, at) => value + side * errors[at])) : [],
  );
  return [Array.from(x), ...[...curves.map(({ values }) => values), ...edges].map(withGaps)];
}

/** With the digits that the spacing needs, and a true minus sign. */
function tickLabels(_: UPlot, ticks: number[]): string[] {
  const [largest, spacing] = [Math.max(...ticks.map(Math.abs)), ticks[1] - ticks[0] || 1];
  const decimals = Math.max(...ticks.map((value) => value.toFixed(12).replace(/0+$/, '').split('.')[1]?.length ?? 0));
  const label = (value: number): string =>
    largest >= 1e6 || largest < 1e-4
      ? Number(value.toPrecision(12))
          .toExponential()
          .replace(/^0e.*|\+/, (part) => (part === '+' ? '' : '0'))
      : value.toFixed(Math.min(decimals, Math.max(0, 1 - Math.floor(Math.log10(spacing)))));
  return ticks.map((value) => label(value).replace(/^-/, '−'));
}

/** A chart that fills the width that it is given. Drag to zoom, and double-click to go back. */
export class Plot {
  readonly element: HTMLElement;
  private readonly caption = element('figcaption');
  private readonly area = block('plot-area');
  private drawn: UPlot | undefined;
  private chart: Chart;

  constructor(
    chart: Chart,
    private readonly height = 200,
  ) {
    this.chart = chart;
    this.element = element('figure', { className: 'plot' }, this.caption, this.area);
    this.area.style.minHeight = `${height}px`;
    this.show(chart);
    // It is first drawn when it has a width, so those in closed sections cost nothing.
    new ResizeObserver(() => requestAnimationFrame(() => this.fit())).observe(this.area);
  }

  /** Keeps the zoom and the hidden curves, if the curves are the same ones. */
  show(chart: Chart): void {
    const kindOf = ({ xLabel, curves }: Chart): string =>
      JSON.stringify([xLabel, curves.map(({ label, errors }) => [label, !errors])]);
    const [{ drawn }, before] = [this, this.chart];
    this.chart = chart;
    this.caption.replaceChildren(element('b', {}, chart.title), element('span', {}, chart.remark ?? ''));
    if (!drawn) return;
    if (kindOf(before) === kindOf(chart)) {
      const { min, max } = drawn.scales.x;
      const zoomed = (min ?? -Infinity) > before.x[0] || (max ?? Infinity) < before.x[before.x.length - 1];
      drawn.setData(dataOf(chart), !zoomed);
      if (zoomed) drawn.redraw();
    } else {
      drawn.destroy();
      this.drawn = undefined;
      this.fit();
    }
  }

  private fit(): void {
    const size = { width: this.area.clientWidth, height: this.height };
    if (size.width === 0 || size.width === this.drawn?.width) return;
    if (this.drawn) this.drawn.setSize(size);
    else this.drawn = new UPlot({ ...size, ...this.options() }, dataOf(this.chart), this.area);
  }

  private options(): Omit<UPlot.Options, 'width' | 'height'> {
    const { xLabel, curves } = this.chart;
    const plain = curves.filter(({ colour }) => !colour);
    const colourOf = (curve: Curve): string => curve.colour ?? cssColour(colourOfKind(1 + plain.indexOf(curve)));
    const value = (_: UPlot, at: number | null): string =>
      at === null ? '' : Number.isInteger(at) ? String(at) : shortNumber(at, 5);
    const banded = curves.filter(({ errors }) => errors);
    const edge = { class: 'band-edge', width: 0, points: { show: false } };
    const axis = {
      font: FONT,
      stroke: MUTED,
      values: tickLabels,
      grid: { stroke: GRID, width: 1 },
      ticks: { show: false },
    };
    return {
      padding: [8, 22, 0, 0],
      cursor: { y: false, points: { show: false } },
      legend: { markers: { width: 0, fill: (_, place) => (curves[place - 1] ? colourOf(curves[place - 1]) : '') } },
      scales: { x: { time: false }, y: { range: (_, least, most) => this.rangeOf(least, most) } },
      axes: [
        { ...axis, label: xLabel, labelFont: FONT, labelSize: 16, size: 24, space: 70 },
        {
          ...axis,
          space: 30,
          size: (_, labels) => 14 + 7.5 * Math.max(5, ...(labels ?? []).map(({ length }) => length)),
        },
      ],
      series: [
        { label: xLabel, value, class: 'abscissa' },
        ...curves.map((curve) => ({
          ...{ label: curve.label, value, stroke: colourOf(curve), width: curve.bold ? 2 : 1.25 },
          points: { size: 4, space: 12, fill: colourOf(curve), ...(curves.length > 1 && { show: false }) },
          class: curves.length === 1 ? 'only-curve' : undefined,
        })),
        ...banded.flatMap(() => [{ ...edge }, { ...edge }]),
      ],
      bands: banded.map((curve, band) => ({
        series: [1 + curves.length + 2 * band, 2 + curves.length + 2 * band],
        fill: `${colourOf(curve)}30`,
      })),
      hooks: {
        drawAxes: [(plot) => this.mark(plot)],
        setSeries: [
          (plot, place, { show }) => {
            const band = place ? banded.indexOf(curves[place - 1]) : -1;
            if (band >= 0) for (const side of [1, 2]) plot.setSeries(side + curves.length + 2 * band, { show });
          },
        ],
      },
    };
  }

  private rangeOf(least: number | null, most: number | null): UPlot.Range.MinMax {
    if (least === null || most === null) return [0, 1];
    const { startsFarOff, curves, x } = this.chart;
    if (startsFarOff && x.length > 3 && [least, most].includes(curves[0].values[0])) {
      const rest = Array.from(curves[0].values).slice(1).filter(Number.isFinite);
      const [low, high] = [Math.min(...rest), Math.max(...rest)];
      if (high > low && most - least > (1 + FAR_OFF) * (high - low))
        [least, most] = [Math.max(least, low - (high - low) / 4), Math.min(most, high + (high - low) / 4)];
    }
    const margin = (most - least) / 12 || Math.abs(most) / 10 || 1;
    return [least - margin, most + margin];
  }

  private mark(plot: UPlot): void {
    const [{ ctx: pen, bbox }, { means = [], breaks = [] }] = [plot, this.chart];
    const [xOf, yOf] = ['x', 'y'].map((scale) => (value: number) => plot.valToPos(value, scale, true));
    const thickness = UPlot.pxRatio;
    pen.save();
    pen.beginPath();
    pen.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    pen.clip();
    for (const { from, to, value, error } of means) {
      const [left, width] = [xOf(from), xOf(to) - xOf(from)];
      pen.fillStyle = SHADE;
      pen.fillRect(left, bbox.top, width, bbox.height);
      pen.fillStyle = `${MEAN}30`;
      pen.fillRect(left, yOf(value + error), width, yOf(value - error) - yOf(value + error));
      pen.fillStyle = MEAN;
      pen.fillRect(left, yOf(value) - thickness / 2, width, thickness);
    }
    pen.fillStyle = `${MUTED}80`;
    for (const at of breaks) pen.fillRect(Math.round(xOf(at)), bbox.top, thickness, bbox.height);
    pen.restore();
  }
}

/** A grid of plots that follows a list of charts. */
export class Plots {
  readonly element = block('plots');
  private readonly plots: Plot[] = [];

  constructor(private readonly height?: number) {}

  show(charts: readonly Chart[]): void {
    for (const plot of this.plots.splice(charts.length)) plot.element.remove();
    for (const [place, chart] of charts.entries()) {
      if (this.plots[place]) this.plots[place].show(chart);
      else {
        this.plots[place] = new Plot(chart, this.height);
        this.element.append(this.plots[place].element);
      }
    }
  }
}
