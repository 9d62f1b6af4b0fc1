import { log10 } from "../../core/maths/index.ts";
import type { Column } from "../../model/observables.ts";
import { clockOf, onRisingClocks, rowsOf } from "../../model/series.ts";
import { isInSample } from "../../studies/designs.ts";
import type { Concluded } from "../../studies/study.ts";
import type { SweepResult } from "../../studies/sweep.ts";
import { type Markup, markup } from "../markup.ts";
import { type Curve, drawAxes, drawChart, PALETTE, type Span, spanOf } from "../pictures/chart.ts";
import { type ColourScale, colourTable, scaleFor, stepOf } from "../pictures/colours.ts";
import { cssColour, type Drawing, flow } from "../pictures/drawing.ts";
import { colourBar } from "../pictures/keys.ts";
import { captionText, numberText } from "../pictures/wording.ts";
import { figure, gallery, note, plot, type ReportPage, table } from "./page.ts";
import { closeStudyPage, type StudyContext, studyPage } from "./study.ts";

const MOST_OBSERVABLES = 30;
const MOST_ROWS = 30;
const MOST_DOTS = 1000;
const MOST_TILES = 10_000;
const MOST_LINES = 6;

/** A parameter as it is plotted: by its logarithm, if its values crowd at the low end. */
interface Axis {
  name: string;
  label: string;
  /** For each point. */
  places: number[];
  /** The distinct places, rising. */
  levels: number[];
}

export function sweepReport(result: Concluded<SweepResult>, context: StudyContext): ReportPage {
  const { design, replicates, count, points, mean, sd } = result;
  const { columns } = context.sample;
  const parameters = context.sample.parameters();
  const axes = Object.keys(points)
    .map((name) => axisOf(name, parameters.find((own) => own.name === name)?.unit ?? "", points[name]))
    .filter(({ levels }, k) => levels.length > 1 || (k === 0 && count.length === 1));
  const page = studyPage("Sweep", result, context, {
    facts: {
      Design: design === "grid" ? "Grid" : "Latin hypercube",
      Points: count.length,
      Replicates: replicates,
    },
  });

  const names = Object.keys(mean).slice(0, MOST_OBSERVABLES);
  for (const name of names) {
    const column = columns.find((own) => own.name === name) as Column;
    const parts = onRisingClocks(
      column,
      result.courses.map((course) => course.mean),
    );
    const figures = [
      ...lastValues(result, column, axes),
      ...parts.flatMap((part) => courses(result, part, columns[0], axes)),
    ];
    page.add(captionText(name, column.unit), column.about && note(column.about), gallery(figures));
  }

  const rows = count.slice(0, MOST_ROWS).map((runs, row) => [
    ...Object.values(points).map((values) => numberText(values[row])),
    ...names.map((name) => {
      if (runs === 0) return "failed";
      return `${numberText(mean[name][row])}${runs > 1 ? ` ± ${numberText(sd[name][row], 2)}` : ""}`;
    }),
  ]);
  const headings = [...Object.keys(points), ...names.map((name) => `last ${name}`)];
  page.add(
    "Points",
    replicates > 1 &&
      note(`Each value is the mean of ${replicates} runs. Bands, bars and ± are one standard deviation.`),
    table(Object.fromEntries(headings.map((heading) => [heading, "number"])), rows),
    count.length > MOST_ROWS &&
      note(`These are the first ${MOST_ROWS} of ${count.length}; points.csv has them all.`),
  );
  const vary = Object.entries(result.vary).map(([name, text]) => [
    name,
    design === "grid" ? levelsText(points[name]) : text,
  ]);
  return closeStudyPage(page, Object.fromEntries(vary), context);
}

function levelsText(values: readonly number[]): string {
  const levels = [...new Set(values)].map((value) => numberText(value, 6));
  return levels.length > 12
    ? `${levels.length} values from ${levels[0]} to ${levels.at(-1)}`
    : levels.join(", ");
}

function axisOf(name: string, unit: string, values: readonly number[]): Axis {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  const [low, middle, high] = [sorted[0], sorted[sorted.length >> 1], sorted[sorted.length - 1]];
  const isLog = low > 0 && high >= 50 * low && middle < 0.2 * high;
  const place = (value: number): number => (isLog ? log10(value) : value);
  const label = `${isLog ? "log₁₀ of " : ""}${captionText(name, unit)}`;
  return { name, label, places: values.map(place), levels: sorted.map(place) };
}

/** Lines for a grid of one or two parameters, a map as well for two, and else a cloud of dots against each. */
function lastValues(result: SweepResult, { name }: Column, axes: readonly Axis[]): Markup[] {
  const [mean, sd] = [result.mean[name], result.sd[name]];
  const all = [...mean.keys()];
  const through = (axis: Axis, rows: readonly number[]): Curve => {
    const order = rows.toSorted((a, b) => axis.places[a] - axis.places[b]);
    const [x, y, spread] = [axis.places, mean, sd].map((values) => order.map((row) => values[row]));
    return { x, y, spread, marks: rows.length <= 30 };
  };
  const against = (axis: Axis, curves: Curve[], caption?: string | false): Markup =>
    plot({ title: `Last ${name}`, xLabel: axis.label }, curves, caption);

  if (axes.length === 1) return [against(axes[0], [through(axes[0], all)])];
  if (axes.length === 2 && result.design === "grid" && mean.length <= MOST_TILES) {
    const [along, across] = axes.toSorted((a, b) => b.levels.length - a.levels.length);
    const lines = across.levels.map((level, k): Curve => {
      const rows = all.filter((row) => across.places[row] === level);
      const label = `${across.name} = ${numberText(result.points[across.name][rows[0]])}`;
      return { ...through(along, rows), label, colour: PALETTE[k] };
    });
    const map = figure(
      drawTiles(`Last ${name}`, along, across, mean),
      `${name} against ${along.name} and ${across.name}`,
    );
    return lines.length <= MOST_LINES ? [against(along, lines), map] : [map];
  }
  const shown = all.filter((row) => isInSample(row, all.length, MOST_DOTS));
  const caption = shown.length < all.length && `${shown.length} of the ${all.length} points.`;
  return axes.map((axis) => against(axis, [{ ...through(axis, shown), marks: "only" }], caption));
}

function drawTiles(title: string, across: Axis, up: Axis, values: readonly number[]): Drawing {
  const scale = scaleFor(spanOf([{ y: values }]));
  const [xEdges, yEdges] = [edgesOf(across.levels), edgesOf(up.levels)];
  const spanning = (edges: readonly number[]): Span => [edges[0], edges[edges.length - 1]];
  const axes = {
    title,
    xLabel: across.label,
    yLabel: up.label,
    xSpan: spanning(xEdges),
    ySpan: spanning(yEdges),
  };
  const map = drawAxes(axes, ({ x, y }) =>
    values.map((value, row) => {
      const [i, j] = [across, up].map(({ levels, places }) => levels.indexOf(places[row]));
      const [left, top] = [x(xEdges[i]), y(yEdges[j + 1])];
      return (
        Number.isFinite(value) &&
        markup`<rect x="${left}" y="${top}" width="${x(xEdges[i + 1]) - left}" height="${y(yEdges[j]) - top}" fill="${shade(value, scale)}" shape-rendering="crispEdges"/>`
      );
    }),
  );
  return flow([map, colourBar("", scale)], map.width, 0);
}

/** Half way between neighbours. */
function edgesOf(levels: readonly number[]): number[] {
  const last = levels.length - 1;
  const padded = [2 * levels[0] - levels[1], ...levels, 2 * levels[last] - levels[last - 1]];
  return padded.slice(1).map((level, k) => (level + padded[k]) / 2);
}

/** Coloured by the parameter that goes most closely with the last value. */
function courses(result: SweepResult, column: Column, time: Column, axes: readonly Axis[]): Markup[] {
  const { name } = column;
  const closeness = ({ places }: Axis): number => Math.abs(correlation(places, result.mean[name])) || 0;
  const axis = axes.reduce((best, own) => (closeness(own) > closeness(best) ? own : best));
  const scale: ColourScale = {
    map: "viridis",
    low: axis.levels[0],
    high: axis.levels[axis.levels.length - 1],
  };
  const isFew = axes.length === 1 && result.count.length <= MOST_LINES;
  const curves = result.courses.map(({ point, mean, sd }, k): Curve => {
    const own = rowsOf(mean, column);
    if (!isFew) return { x: own.t, y: own[name], colour: shade(axis.places[point], scale) };
    const label = `${axis.name} = ${numberText(result.points[axis.name][point])}`;
    return { x: own.t, y: own[name], spread: rowsOf(sd, column)[name], label, colour: PALETTE[k] };
  });
  if (!curves.some(({ x }) => x.length > 2)) return [];

  const clock = clockOf(column, time);
  const chart = drawChart(
    { title: `${name} over time`, xLabel: captionText(clock.name, clock.unit) },
    curves,
  );
  const drawing = isFew ? chart : flow([chart, colourBar(axis.label, scale)], chart.width, 0);
  const caption =
    curves.length < result.count.length && `${curves.length} of the ${result.count.length} points.`;
  return [figure(drawing, `${name} over time at each point`, caption)];
}

function correlation(xs: readonly number[], ys: readonly number[]): number {
  const rows = [...ys.keys()].filter((row) => Number.isFinite(ys[row]));
  const average = (term: (row: number) => number): number =>
    rows.reduce((sum, row) => sum + term(row), 0) / rows.length;
  const [x0, y0] = [average((row) => xs[row]), average((row) => ys[row])];
  const [dx, dy] = [(row: number): number => xs[row] - x0, (row: number): number => ys[row] - y0];
  return (
    average((row) => dx(row) * dy(row)) /
    Math.sqrt(average((row) => dx(row) * dx(row)) * average((row) => dy(row) * dy(row)))
  );
}

function shade(value: number, scale: ColourScale): string {
  return cssColour(colourTable(scale.map)[stepOf(value, scale)]);
}
