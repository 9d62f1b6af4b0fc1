import { effect, type ReadonlySignal, signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import { numberText } from "../../src/io/pictures/wording.ts";

const darkness = matchMedia("(prefers-color-scheme: dark)");
const isDark = signal(darkness.matches);
darkness.addEventListener("change", () => {
  isDark.value = darkness.matches;
});

/** A chart is redrawn at most this often. */
const REDRAW_MS = 120;
export const FONT = "11px Inter, system-ui, sans-serif";

/** A colour of the style sheet, such as "accent". */
export function themeColour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

interface ChartProps {
  title: string;
  /** Shown beside the title. */
  children?: ComponentChildren;
  about?: string;
  xLabel: string;
  /** Read once; give the chart a new `key` to change them. */
  options(): Partial<uPlot.Options>;
  data(): uPlot.AlignedData;
  /** The chart is drawn again when one of these changes. */
  follows: readonly ReadonlySignal<unknown>[];
}

export function Chart({ title, children, about, xLabel, options, data, follows }: ChartProps): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const element = holder.current as HTMLDivElement;
    const plot = new uPlot({ ...commonOptions(xLabel), ...options() }, data(), element);
    const resizing = new ResizeObserver(([{ contentRect }]) => plot.setSize(contentRect));
    resizing.observe(element);
    let timer: number | undefined;
    const stop = effect(() => {
      for (const cause of follows) cause.value;
      timer ??= window.setTimeout(() => {
        timer = undefined;
        plot.setData(data());
      }, REDRAW_MS);
    });
    return () => {
      stop();
      clearTimeout(timer);
      resizing.disconnect();
      plot.destroy();
    };
  }, [isDark.value]);
  return (
    <figure class="chart">
      <figcaption title={about}>
        <b>{title}</b>
        {about && <small>{about}</small>}
        {children}
      </figcaption>
      <div ref={holder} />
    </figure>
  );
}

function commonOptions(xLabel: string): uPlot.Options {
  const axis: uPlot.Axis = {
    font: FONT,
    stroke: themeColour("faint"),
    grid: { stroke: themeColour("grid"), width: 1 },
    ticks: { show: false },
    gap: 4,
    values: (_, ticks) => ticks.map((tick) => numberText(tick, 9)),
  };
  const widest = (labels: string[] | null): number =>
    Math.max(4, ...(labels ?? []).map(({ length }) => length));
  return {
    width: 100,
    height: 100,
    pxAlign: false,
    padding: [8, 14, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false } },
    series: [],
    axes: [
      { ...axis, size: 18, label: xLabel, labelFont: FONT, labelSize: 14 },
      { ...axis, space: 18, size: (_, labels) => 8 + 7 * widest(labels) },
    ],
  };
}

/** uPlot leaves a gap at null. */
export function plottable(values: ArrayLike<number>): (number | null)[] {
  return Array.from(values, (value) => (Number.isFinite(value) ? value : null));
}

/** Values that differ only by rounding are drawn as a level line. */
export function valueRange(low: number | null, high: number | null): uPlot.Range.MinMax {
  if (low === null || high === null) return [0, 1];
  const size = Math.max(-low, high);
  if (high - low <= 1e-9 * size) return size === 0 ? [0, 1] : [low - 0.1 * size, high + 0.1 * size];
  const margin = 0.06 * (high - low);
  return [low >= 0 ? Math.max(0, low - margin) : low - margin, high + margin];
}

/** A dashed line across the chart at a value of x. */
export function markAt(plot: uPlot, x: number): void {
  const { ctx, bbox } = plot;
  ctx.fillStyle = themeColour("faint");
  const left = Math.round(plot.valToPos(x, "x", true));
  for (let top = 0; top < bbox.height; top += 6 * devicePixelRatio)
    ctx.fillRect(left, bbox.top + top, devicePixelRatio, 3 * devicePixelRatio);
}
