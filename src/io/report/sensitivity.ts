import type { Column } from "../../model/observables.ts";
import { clockOf, rowsOf } from "../../model/series.ts";
import { ranked, type SensitivityResult } from "../../studies/sensitivity/sensitivity.ts";
import type { Concluded } from "../../studies/study.ts";
import type { Markup } from "../markup.ts";
import { type Bars, drawBars } from "../pictures/bars.ts";
import { type Curve, PALETTE, type Span } from "../pictures/chart.ts";
import { colourTable, stepOf } from "../pictures/colours.ts";
import { cssColour } from "../pictures/drawing.ts";
import { captionText, numberText } from "../pictures/wording.ts";
import { doubtsOf, indexTable, MEASURES, stepsIn } from "./indices.ts";
import { figure, gallery, note, plot, type ReportPage, table } from "./page.ts";
import { closeStudyPage, type StudyContext, studyPage } from "./study.ts";

const METHODS = {
  sobol: {
    name: "Sobol indices",
    span: [0, 1],
    meaning:
      "The first-order index is the share of an observable's variance that a parameter explains alone. The total index adds what it explains together with others, so a parameter with a total near 0 can be held fixed.",
  },
  prcc: {
    name: "Partial rank correlation",
    span: [-1, 1],
    meaning:
      "The PRCC is near 1 or −1 if an observable steadily rises or falls with a parameter, once the others are allowed for. It misses an effect that turns round. p is the chance of so large a value without any effect.",
  },
  oat: {
    name: "One at a time",
    span: [0, 0],
    meaning:
      "Each parameter is moved alone, and the change of the observable is given in its own unit. The elasticity is the change in per cent for one per cent of the parameter, from the smallest step. All of this holds only near the present values.",
  },
} as const;

const CHANCE = "The row for chance is the total index of the seed; more replicates make it smaller.";
const MOST_OBSERVABLES = 30;

export function sensitivityReport(result: Concluded<SensitivityResult>, context: StudyContext): ReportPage {
  const { method, samples, replicates, level, observables } = result;
  const { columns } = context.sample;
  const page = studyPage("Sensitivity", result, context, {
    facts: {
      Method: METHODS[method].name,
      Samples: method === "oat" ? undefined : samples,
      Replicates: replicates,
    },
    alerts: doubtsOf(result).map((doubt) => `${doubt[0].toUpperCase()}${doubt.slice(1)}.`),
  });
  const names = Object.keys(observables);
  page.add(
    "How to read this",
    note(METHODS[method].meaning),
    observables[names[0]].chance !== undefined && note(CHANCE),
    (method !== "oat" || samples > 1) &&
      note(`Whiskers and bands are ${numberText(100 * level)} % confidence intervals.`),
    names.length > MOST_OBSERVABLES &&
      note(`These are the first ${MOST_OBSERVABLES} of ${names.length} observables.`),
  );
  for (const name of names.slice(0, MOST_OBSERVABLES)) {
    const column = columns.find((own) => own.name === name) as Column;
    const { headings, rows } = indexTable(result, name);
    const kinds = headings.map((heading, k) => [heading, k === 0 ? "name" : "number"] as const);
    page.add(
      captionText(name, column.unit),
      column.about && note(column.about),
      gallery([finalBars(result, column), ...courses(result, column, columns[0])]),
      table(Object.fromEntries(kinds), rows),
    );
  }
  return closeStudyPage(page, result.vary, context);
}

function finalBars({ observables, measure, method }: SensitivityResult, { name, unit }: Column): Markup {
  const { indices } = observables[name];
  const order = ranked(indices, measure);
  const valuesOf = (key: string): number[] => order.map((parameter) => indices[parameter][key]);
  const steps = stepsIn(indices[order[0]]);
  const reach = Math.max(...steps.map(Number.parseFloat));
  const stepBars = steps.map((step): Bars => {
    const shade = stepOf(Number.parseFloat(step), { map: "diverging", low: -1.2 * reach, high: 1.2 * reach });
    return {
      label: step.replace("-", "−"),
      colour: cssColour(colourTable("diverging")[shade]),
      values: valuesOf(step),
    };
  });
  const measureBars = Object.entries(MEASURES[method]).map(([key, label], k): Bars => {
    const intervals = order.map(
      (parameter): Span => [indices[parameter][`${key}Low`], indices[parameter][`${key}High`]],
    );
    return { label, colour: ["#5b9bd0", "#e9b44c"][k], values: valuesOf(key), intervals };
  });
  const title = method === "oat" ? captionText("Change at the end", unit) : "At the end";
  const drawing = drawBars(title, order, method === "oat" ? stepBars : measureBars, METHODS[method].span);
  return figure(drawing, `The effect of each parameter on the last value of ${name}`);
}

/** A plot over time for each measure. With many parameters, it has those that are ever the largest. */
function courses(result: SensitivityResult, column: Column, time: Column): Markup[] {
  const { indices } = result.observables[column.name].overTime;
  const peak = (name: string): number =>
    Math.max(0, ...indices[name][result.measure].map((value) => Math.abs(value) || 0));
  const all = Object.keys(indices);
  const leaders = all.toSorted((a, b) => peak(b) - peak(a)).slice(0, PALETTE.length);
  const shown = all.filter((name) => leaders.includes(name));
  const own = (values: number[]): number[] => rowsOf({ ...result.rows, values }, column).values;
  const x = rowsOf(result.rows, column).t;
  const clock = clockOf(column, time);
  if (x.length < 3) return [];

  return Object.entries(MEASURES[result.method]).map(([key, title]) => {
    const curves = shown.map((name, k): Curve => {
      const [y, low, high] = [key, `${key}Low`, `${key}High`].map((part) => own(indices[name][part]));
      return { x, y, band: [low, high], label: name, colour: PALETTE[k] };
    });
    const axes = {
      title: `${title[0].toUpperCase()}${title.slice(1)} over time`,
      xLabel: captionText(clock.name, clock.unit),
    };
    return plot(
      axes,
      curves,
      shown.length < all.length && `The ${shown.length} of ${all.length} parameters that matter most.`,
    );
  });
}
