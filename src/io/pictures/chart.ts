import { type Content, markup } from "../markup.ts";
import { CATEGORICAL } from "./colours.ts";
import { type Drawing, FAINT, flow, moved, text, textWidth } from "./drawing.ts";
import { ticks } from "./wording.ts";

export type Span = readonly [number, number];

export interface Curve {
  /** In rising order. */
  x: ArrayLike<number>;
  /** A value that is not finite leaves a gap. */
  y: ArrayLike<number>;
  /** A band reaches this far above and below. */
  spread?: ArrayLike<number>;
  /** In place of `spread`, the lower and upper edges of a band. */
  band?: readonly [ArrayLike<number>, ArrayLike<number>];
  /** Draws a dot at each value. With "only" there is no line, `x` may be in any order, and a band becomes bars. */
  marks?: boolean | "only";
  /** Names the curve in a key below the chart. */
  label?: string;
  colour?: string;
}

export interface Axes {
  /** Names the vertical axis, unless `yLabel` does. */
  title: string;
  xLabel: string;
  yLabel?: string;
  xSpan?: Span;
  ySpan?: Span;
  width?: number;
  height?: number;
}

const LINE = "#0f66a8";
/** For several curves in one chart. */
export const PALETTE: readonly string[] = [LINE, ...CATEGORICAL.filter((_, k) => k !== 1 && k !== 6)];
const GRID = "#e8e7e3";
const MARGIN = { top: 28, right: 14, bottom: 40 };

/** Curves on shared axes. The size of the drawing does not grow with their length. */
export function drawChart(axes: Axes, curves: readonly Curve[]): Drawing {
  const xSpan = axes.xSpan ?? spanOf(curves.map(({ x }) => ({ y: x })));
  const [low, high] = opened(axes.ySpan ?? spanOf(curves));
  const margin = 0.05 * (high - low);
  const ySpan: Span = [low >= 0 && low < 4 * margin ? 0 : low - margin, high + margin];
  const chart = drawAxes({ ...axes, xSpan, ySpan }, (plot) => [
    curves.map((curve) => drawBand(curve, plot)),
    curves.map((curve) => drawCurve(curve, plot)),
  ]);
  return withKey(chart, curves);
}

/** Puts the labels, each with its colour, below a drawing. */
export function withKey(chart: Drawing, entries: readonly Pick<Curve, "label" | "colour">[]): Drawing {
  const labels = entries.flatMap(({ label, colour = LINE }) => {
    if (label === undefined) return [];
    const body = markup`<rect y="4" width="10" height="10" rx="2" fill="${colour}"/>${text(15, 13, label)}`;
    return { width: 15 + textWidth(label), height: 16, body };
  });
  if (labels.length === 0) return chart;
  const key = flow(labels, chart.width, 12);
  const body = markup`${chart.body}${moved(0, chart.height + 2, key.body)}`;
  return { width: chart.width, height: chart.height + 4 + key.height, body };
}

function drawCurve(curve: Curve, plot: Plot): Content {
  const { x, y, marks, colour = LINE } = curve;
  const stroke = (path: string, width: number): Content =>
    markup`<path d="${path}" fill="none" stroke="${colour}" stroke-width="${width}" stroke-linejoin="round" stroke-linecap="round"/>`;
  const dots = Array.from(marks ? x : [], (at, row) =>
    isDrawable(y[row]) ? `M${plot.x(at).toFixed(1)} ${plot.y(y[row]).toFixed(1)}h0` : "",
  );
  return [
    marks !== "only" && stroke(linePath(curve, plot), x.length > 1 ? 1.8 : 6),
    dots.length > 0 && stroke([...new Set(dots)].join(""), x.length > 100 ? 3 : 6),
  ];
}

function drawBand(curve: Curve, plot: Plot): Content {
  const { x, spread, band, marks, colour = LINE } = curve;
  if (!spread && !band) return false;
  if (marks !== "only" && x.length > 1)
    return markup`<path d="${bandPath(curve, plot)}" fill="${colour}" fill-opacity="0.2"/>`;
  const bars = Array.from(x, (at, row) => {
    const [low, high] = edgesAt(curve, row).map((edge) => plot.y(edge).toFixed(1));
    return isDrawable(curve.y[row]) ? `M${plot.x(at).toFixed(1)} ${low}V${high}` : "";
  });
  return markup`<path d="${bars.join("")}" stroke="${colour}" stroke-opacity="0.5" stroke-width="1.5"/>`;
}

/** The rectangle within the axes, and where values fall in it. */
export interface Plot {
  width: number;
  height: number;
  x(value: number): number;
  y(value: number): number;
}

/** The room that axes take round their plot. */
export function marginsOf({ yLabel, ySpan }: Axes & { ySpan: Span }): { width: number; height: number } {
  const numbers = ticks(...opened(ySpan), 7).map((tick) => textWidth(tick.text));
  return {
    width: (yLabel ? 22 : 8) + Math.max(30, ...numbers) + MARGIN.right,
    height: MARGIN.top + MARGIN.bottom,
  };
}

/** Labelled axes round whatever `fill` draws. */
export function drawAxes(axes: Axes & { xSpan: Span; ySpan: Span }, fill: (plot: Plot) => Content): Drawing {
  const { width = 350, height = 220 } = axes;
  const [[left, right], [bottom, top]] = [opened(axes.xSpan), opened(axes.ySpan)];
  const yTicks = ticks(bottom, top, 7);
  const margins = marginsOf(axes);
  const inset = margins.width - MARGIN.right;
  const plot: Plot = {
    width: width - margins.width,
    height: height - margins.height,
    x: (value) => (plot.width * (value - left)) / (right - left),
    y: (value) => (plot.height * (top - value)) / (top - bottom),
  };
  const rules = yTicks.map((tick) => {
    const y = plot.y(tick.value);
    return markup`<path d="M0 ${y}H${plot.width}" stroke="${GRID}"/>${text(-7, y + 4.5, tick.text, { anchor: "end", colour: FAINT })}`;
  });
  const longest = Math.max(0, ...ticks(left, right, 7).map((tick) => textWidth(tick.text)));
  const marks = ticks(left, right, Math.min(7, plot.width / (longest + 12))).map((tick) => {
    const x = plot.x(tick.value);
    const centre = Math.min(x, plot.width + MARGIN.right - textWidth(tick.text) / 2);
    return markup`<path d="M${x} 0v4" stroke="${FAINT}"/>${text(centre, 18, tick.text, { anchor: "middle", colour: FAINT })}`;
  });
  const xAxis = markup`<path d="M0 0H${plot.width}" stroke="${FAINT}"/>${marks}${text(plot.width / 2, 35, axes.xLabel, { anchor: "middle", colour: FAINT })}`;
  const yLabel =
    axes.yLabel &&
    markup`<g transform="rotate(-90)">${text(-MARGIN.top - plot.height / 2, 12, axes.yLabel, { anchor: "middle", colour: FAINT })}</g>`;
  const body = markup`${text(0, 14, axes.title, { weight: 600 })}${yLabel}${moved(inset, MARGIN.top, [rules, fill(plot), moved(0, plot.height, xAxis)])}`;
  return { width, height, body };
}

/** The least and greatest finite values, bands included. */
export function spanOf(curves: readonly Pick<Curve, "y" | "spread" | "band">[]): Span {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const curve of curves) {
    for (let k = 0; k < curve.y.length; k++) {
      if (!isDrawable(curve.y[k])) continue;
      const [bottom, top] = edgesAt(curve, k);
      low = Math.min(low, bottom, curve.y[k]);
      high = Math.max(high, top, curve.y[k]);
    }
  }
  return low <= high ? [low, high] : [0, 0];
}

/** A span that is no more than rounding error reaches out to 0. */
function opened([low, high]: Span): Span {
  const reach = Math.max(-low, high);
  if (high - low > 1e-9 * reach && reach > 1e-300) return [low, high];
  return reach > 1e-300 ? [Math.min(low, 0), Math.max(high, 0)] : [0, 1];
}

/** Calls `visit` for the rows in each half unit of the plot's width, from a finite one to a finite one. */
function eachColumn({ x, y }: Curve, plot: Plot, visit: (first: number, last: number) => void): void {
  for (let row = 0; row < x.length; ) {
    const first = row++;
    if (!isDrawable(y[first])) continue;
    const limit = plot.x(x[first]) + 0.5;
    let last = first;
    for (; row < x.length && plot.x(x[row]) < limit; row++) if (isDrawable(y[row])) last = row;
    visit(first, last);
  }
}

/** Keeps the extremes of each column, so that no spike is lost. */
function linePath(curve: Curve, plot: Plot): string {
  const { x, y } = curve;
  const point = (row: number): string => `${plot.x(x[row]).toFixed(1)} ${plot.y(y[row]).toFixed(1)}`;
  let path = "";
  eachColumn(curve, plot, (first, last) => {
    let [least, most] = [first, first];
    for (let row = first; row <= last; row++) {
      if (!isDrawable(y[row])) continue;
      if (y[row] < y[least]) least = row;
      if (y[row] > y[most]) most = row;
    }
    if (!isDrawable(y[first - 1])) path += `M${point(first)}`;
    for (const row of new Set([Math.min(least, most), Math.max(least, most), last])) path += `L${point(row)}`;
  });
  return path;
}

function bandPath(curve: Curve, plot: Plot): string {
  const { x, y } = curve;
  const [upper, lower]: string[][] = [[], []];
  eachColumn(curve, plot, (first, last) => {
    let [low, high] = edgesAt(curve, first);
    for (let row = first; row <= last; row++) {
      if (!isDrawable(y[row])) continue;
      const [bottom, top] = edgesAt(curve, row);
      [low, high] = [Math.min(low, bottom), Math.max(high, top)];
    }
    const at = plot.x(x[first]).toFixed(1);
    upper.push(`${at} ${plot.y(high).toFixed(1)}`);
    lower.push(`${at} ${plot.y(low).toFixed(1)}`);
  });
  return upper.length > 0 ? `M${[...upper, ...lower.reverse()].join(" ")}Z` : "";
}

/** Finite, with room to be scaled. */
function isDrawable(value: number): boolean {
  return Math.abs(value) < 1e300;
}

/** Of the band; where there is none, the value itself twice. */
function edgesAt({ y, spread, band }: Pick<Curve, "y" | "spread" | "band">, row: number): Span {
  if (band && isDrawable(band[0][row]) && isDrawable(band[1][row])) return [band[0][row], band[1][row]];
  const reach = spread && isDrawable(spread[row]) ? spread[row] : 0;
  return [y[row] - reach, y[row] + reach];
}
