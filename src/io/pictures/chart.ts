import { type Content, markup } from "../markup.ts";
import { type Drawing, FAINT, moved, text, textWidth } from "./drawing.ts";
import { ticks } from "./wording.ts";

export type Span = readonly [number, number];

export interface Curve {
  /** In rising order. */
  x: ArrayLike<number>;
  /** A value that is not finite leaves a gap. */
  y: ArrayLike<number>;
  /** A band reaches this far above and below. */
  spread?: ArrayLike<number>;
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
const GRID = "#e8e7e3";
const MARGIN = { top: 28, right: 14, bottom: 40 };

/** Curves on shared axes. The size of the drawing does not grow with their length. */
export function drawChart(axes: Axes, curves: readonly Curve[]): Drawing {
  const xSpan = axes.xSpan ?? spanOf(curves.map(({ x }) => ({ y: x })));
  const [low, high] = opened(axes.ySpan ?? spanOf(curves));
  const margin = 0.05 * (high - low);
  const ySpan: Span = [low >= 0 && low < 4 * margin ? 0 : low - margin, high + margin];
  return drawAxes({ ...axes, xSpan, ySpan }, (plot) =>
    curves.map((curve) => {
      const { colour = LINE } = curve;
      const line = linePath(curve, plot);
      const band =
        curve.spread &&
        markup`<path d="${bandPath(curve, curve.spread, plot)}" fill="${colour}" fill-opacity="0.2"/>`;
      return markup`${band}<path d="${line}" fill="none" stroke="${colour}" stroke-width="${curve.x.length > 1 ? 1.8 : 6}" stroke-linejoin="round" stroke-linecap="round"/>`;
    }),
  );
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
export function spanOf(curves: readonly Pick<Curve, "y" | "spread">[]): Span {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const { y, spread } of curves) {
    for (let k = 0; k < y.length; k++) {
      if (!isDrawable(y[k])) continue;
      const reach = reachAt(spread, k);
      if (y[k] - reach < low) low = y[k] - reach;
      if (y[k] + reach > high) high = y[k] + reach;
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

function bandPath(curve: Curve, spread: ArrayLike<number>, plot: Plot): string {
  const { x, y } = curve;
  const [upper, lower]: string[][] = [[], []];
  eachColumn(curve, plot, (first, last) => {
    let [low, high] = [y[first], y[first]];
    for (let row = first; row <= last; row++) {
      if (!isDrawable(y[row])) continue;
      low = Math.min(low, y[row] - reachAt(spread, row));
      high = Math.max(high, y[row] + reachAt(spread, row));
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

function reachAt(spread: ArrayLike<number> | undefined, row: number): number {
  return spread && isDrawable(spread[row]) ? spread[row] : 0;
}
